//! Is a measure more than chance, in each subject and in the cohort?
//!
//! A [`NullStudy`] tests built-in [`Measures`](crate::Measures) against a built-in
//! [`NullModel`](crate::NullModel), from signals, weights or networks. For a measure or a model of
//! your own, use [`NullTest::run_cohort`](crate::NullTest::run_cohort).
//!
//! ```
//! use chronnectome_analysis::nulls::NullStudy;
//! use chronnectome_analysis::{Measures, NullModel, NullTest, SyntheticBold};
//!
//! let subjects = SyntheticBold::new(20, 200, 2.0)?.cohort(0..3);
//! let study = NullStudy::new(Measures::new(["clustering".parse()?]), NullModel::Rte, NullTest::new(99));
//! let results = study.run(&subjects)?;
//! assert_eq!(results.cohort[0].test.as_ref().map(|test| test.p_value), Some(0.02));
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod report;
mod study;
mod sums;
mod testing;
mod weighted;

pub use report::{MeasureTest, NodeTest, NullResults, SubjectTests};
pub use study::NullStudy;
pub use testing::SubjectDraws;
