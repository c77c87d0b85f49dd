use chronnectome_internal::memory;
use ndarray::{Array1, Array2, AsArray, Axis, Ix2};
use num_traits::Float;

use crate::algebra::SumsOfProducts;
use crate::error::same_count;
use crate::{Error, TimeSeries, to_matrix};

/// The Pearson correlation of each two regions over the uncensored volumes, in O(volumes × regions²).
/// It is NaN for a region that is constant or missing.
///
/// # Errors
/// If the matrix would exceed 8 GiB.
pub fn correlation_matrix(series: &TimeSeries) -> Result<Array2<f64>, Error> {
    let mut running = RunningCorrelation::new(series.region_count())?;
    running.push(&series.values.select(Axis(0), &series.kept))?;
    Ok(running.correlations())
}

/// Means, deviations and correlations of signals that arrive in chunks, in memory that does not
/// grow with their length. Chunks are centred and then merged (Chan, Golub and LeVeque 1983), so an
/// offset does no harm.
///
/// Chan, Golub and LeVeque (1983), [Algorithms for computing the sample variance: Analysis and recommendations](https://doi.org/10.1080/00031305.1983.10483115).
///
/// ```
/// use chronnectome_signal::{RunningCorrelation, ndarray::array};
///
/// let mut running = RunningCorrelation::new(2)?;
/// running.push(&array![[1.0, 6.0], [2.0, 4.0]])?;
/// running.push(&array![[3.0, 2.0]])?;
/// assert_eq!((running.means()[1], running.correlations()[(0, 1)]), (4.0, -1.0));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct RunningCorrelation {
    count: f64,
    means: Array1<f64>,
    /// Sums of centred products, on and above the diagonal.
    products: Array2<f64>,
}

impl RunningCorrelation {
    /// No volumes yet.
    ///
    /// # Errors
    /// If the matrix would exceed 8 GiB.
    pub fn new(regions: usize) -> Result<Self, Error> {
        let products = memory::array("the correlations", (regions, regions), 0.0)?;
        Ok(Self { count: 0.0, means: Array1::zeros(regions), products })
    }

    /// Adds `[time, region]` values.
    ///
    /// # Errors
    /// If they have another number of regions.
    pub fn push<'a, A: Float + 'a>(
        &mut self,
        chunk: impl AsArray<'a, A, Ix2>,
    ) -> Result<(), Error> {
        let mut chunk = to_matrix(chunk.into());
        let (volumes, regions) = chunk.dim();
        same_count((regions, "regions in the chunk"), (self.means.len(), "in the correlation"))?;
        if chunk.is_empty() {
            return Ok(());
        }
        // Measuring from the first volume makes a constant region exactly 0.
        let origin = chunk.row(0).to_owned();
        chunk -= &origin;
        let offset = chunk.sum_axis(Axis(0)) / volumes as f64;
        chunk -= &offset;
        let mut within = SumsOfProducts::<f64>::new(regions);
        within.add_rows(chunk.view());

        let (shift, share) =
            (origin + offset - &self.means, volumes as f64 / (self.count + volumes as f64));
        for ((a, b), sum) in self.products.indexed_iter_mut().filter(|((a, b), _)| a <= b) {
            *sum += within.lower()[(b, a)] + self.count * share * shift[a] * shift[b];
        }
        self.means.scaled_add(share, &shift);
        self.count += volumes as f64;
        Ok(())
    }

    /// Each region's mean, or NaN before the first volume.
    pub fn means(&self) -> Array1<f64> {
        &self.means * if self.count > 0.0 { 1.0 } else { f64::NAN }
    }

    /// Each region's population standard deviation, or NaN before the first volume.
    pub fn standard_deviations(&self) -> Array1<f64> {
        (&self.products.diag() / self.count).sqrt()
    }

    /// The correlation matrix, with NaN for a region that has been constant or had a NaN.
    pub fn correlations(&self) -> Array2<f64> {
        let squares = self.products.diag();
        let at = |a: usize, b: usize| {
            self.products[(a.min(b), a.max(b))] / (squares[a] * squares[b]).sqrt()
        };
        Array2::from_shape_fn(self.products.dim(), |(a, b)| at(a, b).clamp(-1.0, 1.0))
    }
}
