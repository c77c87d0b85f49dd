//! Brain networks that change in time: from fMRI files to connectivity graphs, their measures, and
//! a test of any measure against any null model.
//!
//! ```
//! # #[cfg(feature = "analysis")] {
//! use chronnectome::{ndarray::Array2, prelude::*};
//!
//! // Synthetic signals, as [time, region]. `TimeSeriesReader` reads yours.
//! let wave = |t: usize, region: usize| (t as f64 * (0.2 + 0.1 * (region / 5) as f64) + 0.1 * region as f64).sin();
//! let bold = TimeSeries::new(&Array2::from_shape_fn((300, 30), |(t, region)| wave(t, region)))?.with_repetition_time(2.0)?;
//! let clean = Cleaning::new().detrend().band_pass(0.01, 0.08).apply(&bold)?;
//! let brain = SlidingWindow::seconds(60.0, 30.0)?.correlate(&clean)?.threshold(0.8);
//!
//! let null = Hyperbolic::new(0.65, 0.6)?.matching(&brain)?; // same nodes, steps and average degree
//! let test = NullTest::new(1000).seed(7).run(&brain, &null, temporal_clustering)?;
//! assert!(test.observed > test.null_mean && test.p_value < 0.01);
//! # }
//! # Ok::<(), chronnectome::Error>(())
//! ```
//!
//! Each module is a crate of its own, behind a feature of the same name. All are on by default but
//! `study`, which runs a plan and writes its report. The
//! features `hdf5` and `xlsx` add two readers that take long to compile, and are on too. The
//! `serde` feature saves and loads graphs and results. Every crate's error converts into one
//! [`Error`]. The versions of ndarray, petgraph and rand that the API uses are re-exported.
//!
//! Signals are `[time, region]`, and temporal arrays `[step, node, node]`. Nodes and steps count
//! from 0. An undefined value is `None`, or NaN in an array.

#![forbid(unsafe_code)]

mod error;
pub mod prelude;

#[cfg(feature = "analysis")]
#[doc(inline)]
pub use chronnectome_analysis as analysis;
#[cfg(feature = "dynamics")]
#[doc(inline)]
pub use chronnectome_dynamics as dynamics;
#[cfg(feature = "graph")]
#[doc(inline)]
pub use chronnectome_graph as graph;
#[cfg(feature = "graph")]
#[doc(no_inline)]
pub use chronnectome_graph::{ndarray, num_traits, petgraph};
#[cfg(feature = "io")]
#[doc(inline)]
pub use chronnectome_io as io;
#[cfg(feature = "metrics")]
#[doc(inline)]
pub use chronnectome_metrics as metrics;
#[cfg(feature = "models")]
#[doc(inline)]
pub use chronnectome_models as models;
#[cfg(feature = "models")]
#[doc(no_inline)]
pub use chronnectome_models::rand;
#[cfg(feature = "plot")]
#[doc(inline)]
pub use chronnectome_plot as plot;
#[cfg(feature = "signal")]
#[doc(inline)]
pub use chronnectome_signal as signal;
#[cfg(feature = "stats")]
#[doc(inline)]
pub use chronnectome_stats as stats;
#[cfg(feature = "study")]
#[doc(inline)]
pub use chronnectome_study as study;
pub use error::Error;
