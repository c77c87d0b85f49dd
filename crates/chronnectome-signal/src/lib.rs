//! From fMRI signals to connectivity.
//!
//! | Step | Start at |
//! |---|---|
//! | Hold signals | [`TimeSeries`], [`Recording`], [`Parcellation`] |
//! | Clean them | [`Cleaning`], [`Motion`], [`comp_cor`] |
//! | Correlate them over time | [`SlidingWindow`], [`Connectivity`], [`postprocess`] |
//! | Do both, and threshold | [`Pipeline`] |
//! | Correlate them once | [`correlation_matrix`], [`lagged_correlation`], [`PooledBootstrap`] |
//! | Describe each step, for states | [`StateKind`], [`leading_eigenvectors`], [`synchrony`] |
//! | Separate them | [`Ica`], [`Vocabulary`] |
//! | Randomise them | [`surrogate`] |
//!
//! ```
//! use chronnectome_signal::{Cleaning, SlidingWindow, TimeSeries, ndarray::Array2};
//!
//! // Signals are [time, region]. Regions 0 and 1 share a wave, and so do 2 and 3.
//! let values = Array2::from_shape_fn((300, 4), |(t, region)| (t as f64 * [0.3, 0.7][region / 2]).sin());
//! let bold = TimeSeries::new(&values)?.with_repetition_time(2.0)?;
//! let clean = Cleaning::new().detrend().band_pass(0.01, 0.08).apply(&bold)?;
//! let network = SlidingWindow::seconds(60.0, 30.0)?.correlate(&clean)?.threshold(0.9);
//! assert!(network.snapshots().iter().all(|graph| graph.edges().eq([(0, 1), (2, 3)])));
//! # Ok::<(), chronnectome_signal::Error>(())
//! ```

#![forbid(unsafe_code)]

mod about;
mod algebra;
mod cleaning;
mod comp_cor;
mod connectivity;
mod doubts;
mod edges;
mod error;
mod events;
mod ica;
mod lagged;
mod lanes;
mod motion;
mod note;
mod parcellation;
mod phases;
mod pipeline;
pub mod postprocess;
mod recording;
mod running_correlation;
mod runs;
mod select;
mod spectrum;
mod state_vectors;
pub mod surrogate;
mod time_series;

pub use about::{About, Needs};
#[doc(hidden)]
pub use algebra::principal_axes;
pub use cleaning::Cleaning;
pub use comp_cor::comp_cor;
pub use connectivity::Connectivity;
pub use connectivity::steps::WeightSteps;
pub use connectivity::user_defined::{ConnectivityMethod, OwnConnectivity, Weigher};
pub use connectivity::weighted::weighted_correlation;
pub use connectivity::window::{SlidingWindow, Taper};
pub use error::Error;
pub use events::Events;
pub use ica::labels::{TermMatch, Vocabulary};
pub use ica::{Components, Extraction, Ica};
pub use lagged::bootstrap::{LaggedNull, PooledBootstrap};
pub use lagged::lagged_correlation;
pub use motion::{Motion, MotionSet};
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use ndarray;
pub use note::{Note, Severity};
pub use parcellation::Parcellation;
pub use phases::{Synchrony, leading_eigenvectors, synchrony};
pub use pipeline::{EdgeRule, Pipeline};
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use rand;
pub use recording::Recording;
pub use running_correlation::{RunningCorrelation, correlation_matrix};
pub use state_vectors::{StateKind, StateVectors};
pub use time_series::TimeSeries;

/// A copy in double precision and row-major order.
fn to_matrix<A: num_traits::Float>(view: ndarray::ArrayView2<A>) -> ndarray::Array2<f64> {
    let double = |value: &A| value.to_f64().unwrap_or(f64::NAN);
    let values = view.as_slice().map_or_else(
        || view.iter().map(double).collect(),
        |cells| cells.iter().map(double).collect(),
    );
    ndarray::Array2::from_shape_vec(view.dim(), values).expect("there is a value for each cell")
}

/// The cells of a matrix that this crate made, and so is in row-major order.
fn cells(matrix: &ndarray::Array2<f64>) -> &[f64] {
    matrix.as_slice().expect("the matrix is in row-major order")
}

fn cells_mut(matrix: &mut ndarray::Array2<f64>) -> &mut [f64] {
    matrix.as_slice_mut().expect("the matrix is in row-major order")
}
