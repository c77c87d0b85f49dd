//! Do groups differ in a measure or in their edges, once age and the like are allowed for?
//!
//! A [`GroupStudy`] measures each subject, and a [`GroupTest`] tests those [`CohortValues`] against a
//! table of [`Participants`](crate::Participants).
//!
//! ```
//! use chronnectome_analysis::groups::{GroupStudy, GroupTest};
//! use chronnectome_analysis::{Measures, Participants, SyntheticBold};
//!
//! let subjects = SyntheticBold::new(20, 200, 2.0)?.cohort(0..8);
//! let names: Vec<&str> = subjects.iter().map(|subject| subject.name()).collect();
//! let participants = Participants::new([
//!     ("participant_id", names),
//!     ("group", vec!["control", "patient", "control", "patient", "control", "patient", "control", "patient"]),
//!     ("age", vec!["31", "25", "40", "38", "22", "29", "35", "44"]),
//! ])?;
//! let values = GroupStudy::new(Measures::new(["s".parse()?])).measure(&subjects)?;
//! let results = GroupTest::new("group").covariate("age").run(&participants, &values)?;
//! assert_eq!(results.tests[0].1.as_ref().map(|test| test.degrees_of_freedom), Some(5));
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

#[doc(hidden)]
pub mod cautions;
mod doubts;
mod effects;
mod measured;
mod model;
mod results;
mod study;
mod terms;
mod test;

pub use effects::Effect;
pub use measured::{EdgeSummary, SubjectValues};
pub use results::{EdgeResults, GroupResults};
pub use study::GroupStudy;
pub use terms::{Contrast, Term};
pub use test::GroupTest;

pub use crate::cohort::CohortValues;
