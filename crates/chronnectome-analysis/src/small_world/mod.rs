//! Which null model reproduces a cohort's temporal small-worldness? The study of Rossi,
//! Deslauriers-Gauthier and Natale (2024).
//!
//! A [`SmallWorldStudy`] first [sweeps](SmallWorldStudy::sweep) each subject's connectivity over
//! thresholds, which gives a curve of each measure against the average degree. It then
//! [fits](SmallWorldStudy::fit) the geometric models to that curve.
//!
//! ```no_run
//! use chronnectome_analysis::small_world::{SmallWorldMeasure, SmallWorldStudy};
//! # let subjects: Vec<chronnectome_analysis::Subject> = vec![];
//!
//! let study = SmallWorldStudy::new().seed(7);
//! let fit = study.fit(&study.sweep(&subjects)?)?;
//! for model in fit.ranking(SmallWorldMeasure::S) {
//!     println!("{}: area {:.2}", model.model, model.distances.area);
//! }
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod cohort;
mod curves;
mod fit;
mod search;
mod study;
mod sweep;

pub use cohort::{SavedSweep, Sweep, SweepStore};
pub use curves::{CurvePoint, SmallWorldMeasure, Source};
pub use fit::{DegreeFit, Fit, ModelFit};
pub use study::SmallWorldStudy;
pub use sweep::{SubjectSweep, SweepRow};
