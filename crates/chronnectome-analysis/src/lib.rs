//! Null tests and whole studies.

#![forbid(unsafe_code)]

pub mod conditions;
mod ensemble;
mod error;
pub mod lagged;
mod null_test;
pub mod small_world;
pub mod structure;
mod subject;

pub use ensemble::Ensemble;
pub use error::{BoxError, Error};
pub use null_test::{MeasureValue, NullTest, NullTestResult};
pub use subject::{Subject, SubjectFailure};
