//! Random signals that keep some of a series' properties and lose the rest.
//!
//! Each is a [`Distribution`](rand::distr::Distribution) of time series, with the original's names,
//! repetition time, censored volumes, runs, and missing and constant regions. For the null model of a
//! network, use [`Pipeline::phase_surrogates`](crate::Pipeline::phase_surrogates) or its sibling, which
//! randomise before the cleaning. Surrogates of filtered signals reject too often.
//!
//! ```
//! use chronnectome_signal::rand::prelude::*;
//! use chronnectome_signal::{TimeSeries, ndarray::array, surrogate::PhaseRandomisation};
//!
//! # let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
//! let series = TimeSeries::new(&array![[1.0], [4.0], [2.0], [8.0], [5.0]])?;
//! let surrogate = PhaseRandomisation::new(&series).sample(&mut rng);
//! assert!((surrogate.values().std(0.0) - series.values().std(0.0)).abs() < 1e-12);
//! # Ok::<(), chronnectome_signal::Error>(())
//! ```

mod autoregression;
mod diagnostics;
mod networks;
mod phase;
mod shuffle;

pub use autoregression::Autoregression;
use ndarray::{Array2, Axis};
pub use networks::SurrogateNetworks;
#[doc(hidden)]
pub use networks::SurrogateSignals;
pub use phase::PhaseRandomisation;
pub use shuffle::{BlockShuffle, TimeShuffle};

use crate::TimeSeries;

/// The series with new values from its first uncensored volume on, except in the regions that do
/// not vary, where they would be rounding error.
fn replace_values(series: &TimeSeries, new: Array2<f64>) -> TimeSeries {
    let mut values = if new.dim() == series.values.dim() && new.is_standard_layout() {
        new
    } else {
        let mut whole = series.values.clone();
        let volumes = series.kept[0]..series.kept[0] + new.nrows();
        whole.slice_axis_mut(Axis(0), volumes.into()).assign(&new);
        whole
    };
    for volume in series.censored_volumes() {
        values.row_mut(volume).fill(f64::NAN);
    }
    for region in series.lost_regions() {
        values.column_mut(region).assign(&series.values.column(region));
    }
    series.with_values(values)
}
