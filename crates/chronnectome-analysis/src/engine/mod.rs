//! One runner for every study of a cohort, and for a task of your own.
//!
//! A [`Task`] says what to compute from one subject. The [`Runner`] does the rest: it loads the subjects, matches their
//! regions, uses all threads, skips failures, shows progress, takes shards, saves each result and gathers the notes.
//!
//! ```
//! use chronnectome_analysis::engine::{Runner, Stages, Task};
//! use chronnectome_analysis::{BoxError, SyntheticBold};
//!
//! struct Contacts;
//!
//! impl Task for Contacts {
//!     type Output = usize;
//!
//!     fn name(&self) -> &str {
//!         "contacts"
//!     }
//!
//!     fn settings(&self) -> String {
//!         "version 1".into()
//!     }
//!
//!     fn compute(&self, subject: &Stages) -> Result<usize, BoxError> {
//!         Ok(subject.network()?.contact_count())
//!     }
//! }
//!
//! let run = Runner::new().skip_failures().run(&Contacts, &SyntheticBold::new(20, 200, 2.0)?.cohort(0..4))?;
//! let values = run.values(["contacts"], |&count| [count as f64]);
//! assert_eq!(values.values.dim(), (4, 1));
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod cancel;
pub(crate) mod cohort_test;
pub(crate) mod ensemble;
pub(crate) mod measure_value;
pub(crate) mod null_test;
mod outline;
pub(crate) mod parallel;
mod pass;
mod results;
mod runner;
mod stages;
pub(crate) mod store;
mod task;

pub use cancel::Cancel;
pub(crate) use ensemble::Ensemble;
pub use ensemble::tune_allocator;
pub(crate) use measure_value::{MeasureValue, MeasureValues};
pub(crate) use null_test::{NullTest, NullTestResult};
pub use outline::{Measured, Outline};
pub(crate) use pass::Pass;
pub use results::{CohortRun, SubjectRun};
pub use runner::Runner;
pub(crate) use runner::runner_settings;
pub use stages::Stages;
pub(crate) use store::{ResultStore, Saved};
pub use task::{Regions, Task};
