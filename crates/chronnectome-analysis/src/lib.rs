//! Is a property of a network more than chance? [`NullTest`] tests any measure against any null
//! model, in parallel.
//!
//! Each module is a study, from signals or matrices to its results:
//!
//! | Module | Question |
//! |---|---|
//! | [`nulls`] | Is a measure more than chance, in each subject and in the cohort? |
//! | [`groups`] | Do groups differ in a measure or in their edges, given age and the like? |
//! | [`communities`] | Which regions work together, and how often does that change? |
//! | [`states`] | Which patterns recur, and how long does each subject stay in them? |
//! | [`small_world`] | Which null model reproduces a cohort's temporal small-worldness? |
//! | [`adequacy`] | Which null model also matches the measures that it was not fitted to? |
//! | [`conditions`] | Do two conditions differ in their temporal networks? |
//! | [`structure`] | How does wiring differ from a random graph, and does it show in activity? |
//! | [`lagged`] | Which signals lead which? |
//!
//! The studies of cohorts all run on the [`engine`], which takes a task of your own too. [`methods`] lists the measures,
//! methods of connectivity and null models, and has the traits by which you add one.
//!
//! ```
//! use chronnectome_analysis::NullTest;
//! use chronnectome_graph::Graph;
//! use chronnectome_metrics::average_clustering;
//! use chronnectome_models::DoubleEdgeSwap;
//!
//! let lattice = Graph::from_edges(50, (0..50).flat_map(|a| [(a, (a + 1) % 50), (a, (a + 2) % 50)]))?;
//! let test = NullTest::new(999).run(&lattice, &DoubleEdgeSwap::new(&lattice), average_clustering)?;
//! assert_eq!((test.observed, test.p_value), (0.5, 0.002));
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```
//!
//! Work runs on rayon's threads. Each task has its own random stream, keyed by the seed and by what
//! the task is, so results are the same on any number of threads.

#![forbid(unsafe_code)]

// Each of the four layers uses only those before it: cohort, engine, methods, studies.
mod cohort;
pub mod engine;
mod error;
pub mod methods;
mod studies;

#[doc(no_inline)]
pub use chronnectome_signal::{Note, Severity};
#[doc(hidden)]
pub use cohort::table::TableOf;
pub use cohort::{
    Column, Observation, Participants, RegionTable, Subject, SubjectFailure, SyntheticBold,
    Systems, Table,
};
pub use engine::cohort_test::CohortTestResult;
pub use engine::ensemble::Ensemble;
pub use engine::measure_value::{MeasureValue, MeasureValues};
pub use engine::null_test::{NullTest, NullTestResult};
pub use engine::store::{ResultStore, Saved};
pub use error::{BoxError, Error};
pub use methods::measures::{Measure, Measures};
pub use methods::null_model::NullModel;
pub use studies::{
    adequacy, communities, conditions, groups, lagged, nulls, small_world, states, structure,
};
