//! Which null model reproduces a cohort's temporal small-worldness? The study of Rossi,
//! Deslauriers-Gauthier and Natale (2024).
//!
//! A [`SmallWorldStudy`] first [sweeps](SmallWorldStudy::sweep) each subject's connectivity over
//! thresholds, which gives a curve of each measure against the average degree. It then
//! [fits](SmallWorldStudy::fit) the geometric models to that curve.
//!
//! Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
//!
//! ```no_run
//! use chronnectome_analysis::small_world::{JointTarget, SmallWorldStudy};
//! # let subjects: Vec<chronnectome_analysis::Subject> = vec![];
//!
//! let study = SmallWorldStudy::new().seed(7);
//! let fit = study.fit(&study.sweep(&subjects)?)?;
//! for model in fit.joint_ranking(JointTarget::CL) {
//!     println!("{}: error {:.3}, {:?}", model.model, model.error, model.uncertainty);
//! }
//! println!("{}", fit.verdict().join(" "));

//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```
//!
//! [`Sweep::table`], [`Fit::joint_table`] and their siblings give the results as tables. With the `serde` feature, a sweep
//! and a fit can be saved whole, and are checked when they are loaded. In JSON, turn on serde_json's
//! `float_roundtrip` feature to get the last digit back.

mod cohort;
mod curves;
mod fit;
mod joint;
mod lattice;
mod ratio;
mod resampling;
mod sampler;
mod search;
mod store;
#[cfg(feature = "serde")]
mod stored;
mod study;
mod surface;
mod sweep;
mod tables;
mod target;
mod uncertainty;
mod verdict;

pub use cohort::Sweep;
pub use curves::{CurvePoint, SmallWorldMeasure, Source};
pub use fit::{DegreeFit, Fit, ModelFit};
pub use joint::{JointFit, JointTarget};
pub use store::{SavedSweep, SweepStore};
pub use study::SmallWorldStudy;
pub use sweep::{SubjectSweep, SweepRow};
pub use tables::draws_table;
pub use uncertainty::Uncertainty;
