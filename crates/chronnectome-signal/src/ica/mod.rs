mod fixed_point;
pub(crate) mod labels;
pub(crate) mod whitening;

use chronnectome_internal::{Reporter, TaskKey};
use chronnectome_stats::Progress;
use ndarray::Array2;
use rand::RngExt;
use rand_distr::StandardNormal;

use self::fixed_point::Search;
use self::whitening::Centred;
use crate::algebra::{peak, product};
use crate::error::{at_least_one, positive};
use crate::{Error, TimeSeries, to_matrix};

/// Temporal independent component analysis by FastICA (Hyvärinen 1999), with PCA whitening and the
/// log-cosh contrast.
///
/// It works on the smaller of the volumes' and the regions' product matrices, without a copy of the
/// data, so the regions may be tens of thousands of voxels. Censored volumes are left out.
///
/// Hyvärinen (1999), [Fast and robust fixed-point algorithms for independent component analysis](https://doi.org/10.1109/72.761722).
///
/// ```
/// use chronnectome_signal::{Ica, TimeSeries, ndarray::Array2};
///
/// let (square, saw) = (|t: usize| (t / 7 % 2) as f64, |t: usize| (t % 11) as f64);
/// let mixed = Array2::from_shape_fn((770, 3), |(t, voxel)| square(t) + voxel as f64 * saw(t));
/// let found = Ica::new(2).fit(&TimeSeries::new(&mixed)?)?;
/// assert!(found.unconverged.is_empty());
/// assert!((found.maps[(1, 0)] - 0.5).abs() < 1e-3); // the square wave's deviation
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Ica {
    components: usize,
    extraction: Extraction,
    tolerance: f64,
    max_iterations: usize,
    seed: u64,
    reporter: Reporter,
}

/// How the components are kept apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extraction {
    /// One at a time, each orthogonal to those before.
    #[default]
    Deflation,
    /// All at once, none preferred.
    Symmetric,
}

/// Independent components, from the one that explains the most variance to the least. Each has the
/// sign that makes the largest entry of its map positive.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Components {
    /// The time courses, with mean 0 and variance 1, and the input's repetition time and censoring.
    pub sources: TimeSeries,
    /// The spatial maps, as `[component, region]`. Sources times maps approximate the centred
    /// data. A missing region is NaN.
    pub maps: Array2<f64>,
    /// The components that had not settled at the last iteration. That is usual for ones that are
    /// close to Gaussian, which no method can separate.
    pub unconverged: Vec<usize>,
}

impl Ica {
    /// This many components by deflation, with seed 0.
    pub fn new(components: usize) -> Self {
        Self {
            components,
            extraction: Extraction::Deflation,
            tolerance: 1e-6,
            max_iterations: 500,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Sets how the components are kept apart.
    pub fn extraction(self, extraction: Extraction) -> Self {
        Self { extraction, ..self }
    }

    /// Sets the 1 − |cosine| between iterations below which a component has settled: 10⁻⁶ by default.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most iterations for a component, which are 500 by default.
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { max_iterations: iterations, ..self }
    }

    /// Sets the seed of the starting point.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as components or iterations finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Finds the components. Whitening costs O(volumes × regions × the smaller of the two).
    ///
    /// # Errors
    /// If there are no components or more than the data's rank, or a setting is not positive.
    pub fn fit(&self, series: &TimeSeries) -> Result<Components, Error> {
        let count = at_least_one("the number of components", self.components)?;
        let tolerance = positive("the tolerance", self.tolerance)?;
        let iterations = at_least_one("the number of iterations", self.max_iterations)?;
        let data = Centred::new(series);
        let white = data.whitened(count)?;
        let mut rng = TaskKey::new(self.seed, "ica").stream();
        let mut unmixing =
            Array2::from_shape_simple_fn((count, count), || rng.sample(StandardNormal));
        let by_volume = to_matrix(white.t());
        let search =
            Search { white: &white, by_volume, tolerance, iterations, reporter: &self.reporter };
        let is_settled = match self.extraction {
            Extraction::Deflation => search.one_by_one(&mut unmixing),
            Extraction::Symmetric => search.all_at_once(&mut unmixing)?,
        };
        let sources = product(unmixing.view(), white.view());
        let maps = data.regressed_on(sources.view());

        let mut order: Vec<usize> = (0..count).collect();
        let variances: Vec<f64> = maps.outer_iter().map(|map| map.dot(&map)).collect();
        order.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        let signs: Vec<f64> =
            order.iter().map(|&component| peak(maps.row(component)).signum()).collect();
        let mut values = Array2::from_elem((series.volume_count(), count), f64::NAN);
        for (row, &volume) in series.kept.iter().enumerate() {
            for rank in 0..count {
                values[(volume, rank)] = signs[rank] * sources[(order[rank], row)];
            }
        }
        let mut maps = Array2::from_shape_fn((count, series.region_count()), |(rank, region)| {
            signs[rank] * maps[(order[rank], region)]
        });
        for region in series.missing_regions() {
            maps.column_mut(region).fill(f64::NAN);
        }
        let unconverged = (0..count).filter(|&rank| !is_settled[order[rank]]).collect();
        Ok(Components { sources: series.with_other_regions(values), maps, unconverged })
    }
}
