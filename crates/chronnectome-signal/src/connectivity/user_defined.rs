//! Methods of connectivity from other crates.

use std::fmt;
use std::panic::RefUnwindSafe;

use ndarray::{Array2, ArrayViewMut2};

use super::{Connectivity, push_pairs, push_unobserved};
use crate::{About, Error, SlidingWindow, TimeSeries, WeightSteps};

/// A method of connectivity of your own. [`Connectivity::own`] makes it usable wherever a built-in one is.
///
/// The method only weighs the pairs of one step. The library keeps steps within runs, leaves out censored volumes and
/// lost regions, and marks a step with too few usable volumes as unobserved.
///
/// ```
/// use chronnectome_signal::ndarray::{Array2, ArrayViewMut2};
/// use chronnectome_signal::{About, Connectivity, ConnectivityMethod, TimeSeries};
///
/// struct Product;
///
/// impl ConnectivityMethod for Product {
///     fn about(&self) -> About {
///         About::new("product", "The product of two signals at each volume.")
///     }
///
///     fn weigh(&self, series: &TimeSeries, volumes: &[usize], mut weights: ArrayViewMut2<f64>) {
///         let values = series.values();
///         for ((a, b), weight) in weights.indexed_iter_mut() {
///             *weight = values[(volumes[0], a)] * values[(volumes[0], b)];
///         }
///     }
/// }
///
/// let series = TimeSeries::new(&Array2::from_shape_fn((4, 3), |(t, region)| (t + region) as f64))?;
/// assert_eq!(Connectivity::own(&Product).correlate(&series)?.weight(2, 0, 1), Some(6.0));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
pub trait ConnectivityMethod: Sync + RefUnwindSafe {
    /// Its name and version. Saved results are keyed by these two, by its window and by its parameters.
    fn about(&self) -> About;

    /// The volumes that make a step. By default each volume is a step. A window's taper is not applied.
    fn window(&self) -> Option<SlidingWindow> {
        None
    }

    /// Whether the weights are correlations, which are taken as their Fisher z before they are averaged or
    /// standardised. By default they are not.
    fn gives_correlations(&self) -> bool {
        false
    }

    /// Fills the `[region, region]` weights of the step that has these usable `volumes`, of which there is at least
    /// one. Only the cells above the diagonal are read. A pair that is not finite, or is left as it is, has no weight.
    fn weigh(&self, series: &TimeSeries, volumes: &[usize], weights: ArrayViewMut2<f64>);

    /// What weighs the steps of one series, which is by default [`weigh`](Self::weigh). Replace it to do some work once for
    /// all steps. Steps mostly come in order, but need not.
    ///
    /// # Errors
    /// If the series does not suit the method.
    fn weigher<'a>(&'a self, series: &'a TimeSeries) -> Result<Weigher<'a>, Error> {
        Ok(Box::new(move |volumes, weights| self.weigh(series, volumes, weights)))
    }

    /// The values of its settings, other than the window. Saved results are keyed by these too.
    fn parameters(&self) -> Vec<f64> {
        Vec::new()
    }
}

/// Fills the weights of the step that has some usable volumes. See [`ConnectivityMethod::weigher`].
pub type Weigher<'a> = Box<dyn FnMut(&[usize], ArrayViewMut2<f64>) + Send + Sync + 'a>;

/// A [`ConnectivityMethod`] inside a [`Connectivity`]. Two are equal if they say the same of themselves.
#[derive(Clone, Copy)]
pub struct OwnConnectivity(pub(crate) &'static dyn ConnectivityMethod);

impl Connectivity {
    /// A method of your own. One whose settings are chosen at run time can be made static by `Box::leak`.
    pub fn own(method: &'static dyn ConnectivityMethod) -> Self {
        Self::Own(OwnConnectivity(method))
    }
}

impl OwnConnectivity {
    /// The volumes of a step, and those from one step to the next.
    pub(super) fn span(self, series: &TimeSeries) -> Result<(usize, usize), Error> {
        self.0.window().map_or(Ok((1, 1)), |window| window.in_volumes(series))
    }

    pub(super) fn steps(self, series: &TimeSeries) -> Result<WeightSteps<'_>, Error> {
        let ((length, stride), regions) = (self.span(series)?, series.region_count());
        let (starts, frame) = series.spans(length, stride);
        let least_share = self.0.window().map_or(1.0, |window| window.least_usable);
        let mut is_lost = vec![false; regions];
        for region in series.lost_regions().into_iter() {
            is_lost[region] = true;
        }
        let mut matrix: Array2<f64> =
            chronnectome_internal::memory::array("a step's weights", (regions, regions), 0.0)?;
        let mut weigh = self.0.weigher(series)?;
        WeightSteps::new(regions, starts.len(), frame, move |step, highs, out| {
            let span = starts[step]..starts[step] + length;
            let volumes: Vec<usize> = span.filter(|&volume| series.is_kept(volume)).collect();
            if volumes.is_empty() || (volumes.len() as f64) < least_share * length as f64 {
                return push_unobserved(highs, out);
            }
            matrix.fill(f64::NAN);
            weigh(&volumes, matrix.view_mut());
            push_pairs(highs, out, |low, high| match matrix[(low, high)] {
                weight if weight.is_finite() && !is_lost[low] && !is_lost[high] => weight,
                _ => f64::NAN,
            });
        })
    }
}

impl PartialEq for OwnConnectivity {
    fn eq(&self, other: &Self) -> bool {
        (self.0.about(), self.0.window(), self.0.parameters())
            == (other.0.about(), other.0.window(), other.0.parameters())
    }
}

impl fmt::Debug for OwnConnectivity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.about().name)?;
        self.0.window().iter().try_for_each(|window| write!(f, " {window:?}"))?;
        self.0.parameters().iter().try_for_each(|value| write!(f, " {value}"))
    }
}
