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
//! | [`conditions`] | Do two conditions differ in their temporal networks? |
//! | [`structure`] | How does wiring differ from a random graph, and does it show in activity? |
//! | [`lagged`] | Which signals lead which? |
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

mod cohort_test;
mod common_regions;
pub mod communities;
pub mod conditions;
mod ensemble;
mod error;
pub mod groups;
mod input;
pub mod lagged;
mod measure_value;
mod measures;
mod null_model;
mod null_test;
pub mod nulls;
mod observation;
mod parallel;
mod participants;
pub mod small_world;
pub mod states;
mod streaming;
pub mod structure;
mod subject;
mod synthetic;
mod systems;
mod table;

pub use cohort_test::CohortTestResult;
pub use ensemble::Ensemble;
pub use error::{BoxError, Error};
pub use measure_value::{MeasureValue, MeasureValues};
pub use measures::{Measure, Measures};
pub use null_model::NullModel;
pub use null_test::{NullTest, NullTestResult};
pub use observation::Observation;
pub use participants::Participants;
pub use streaming::{ResultStore, Saved};
pub use subject::{Subject, SubjectFailure};
pub use synthetic::SyntheticBold;
pub use systems::Systems;
pub use table::{Column, Table};
