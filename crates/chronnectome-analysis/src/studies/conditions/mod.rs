//! Do two conditions differ in their temporal networks? The study of Thompson, Brantefors and
//! Fransson (2017).
//!
//! A [`ConditionStudy`] turns each recording into a network, takes its [`NetworkMeasures`], and
//! compares the two groups by permutation tests.
//!
//! Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
//!
//! ```no_run
//! use chronnectome_analysis::conditions::ConditionStudy;
//! # let (eyes_open, eyes_closed) = (vec![], vec![]);
//!
//! let comparison = ConditionStudy::new().paired().compare(&eyes_open, &eyes_closed)?;
//! for row in &comparison.measures {
//!     println!("{}: p = {:?}", row.measure, row.difference.map(|found| found.p_adjusted));
//! }
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod comparison;
mod measures;
mod report;
mod study;
mod summary;

pub use comparison::{Comparison, Difference, MeasureComparison, SubjectMeasures};
pub use measures::{NetworkMeasure, NetworkMeasures};
pub use study::ConditionStudy;
#[doc(hidden)]
pub use summary::NetworkSummary;
