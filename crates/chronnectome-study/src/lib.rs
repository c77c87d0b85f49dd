//! A plan in, a report out.
//!
//! A [`Plan`] is one TOML file that says everything about a study: where the data are, how they become networks, and what is
//! measured and tested. Running it writes a report, a methods section, tables and figures, and a copy of the plan that gives
//! the same tables again.
//!
//! ```
//! use chronnectome_analysis::SyntheticBold;
//! use chronnectome_study::Plan;
//!
//! # let folder = tempfile::tempdir()?;
//! # let out = folder.path();
//! // `Plan::read("plan.toml")` reads a file, whose section [data] says where the recordings are.
//! let plan = Plan::parse("[measures]\nnetwork = ['clustering']\n[null_test]\nmodel = 'rte'", ".")?;
//! let outcome = plan.subjects(SyntheticBold::new(30, 200, 2.0)?.cohort(0..6)).run(out)?;
//! assert!(outcome.findings[0].starts_with("Clustering is higher than"));
//! assert!(outcome.report.ends_with("report.html"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Plan::check`] finds a plan's mistakes without measuring anything. [`Survey`] writes a first plan for a folder, and
//! [`write_demo`] a synthetic study to try.

#![forbid(unsafe_code)]

mod data;
mod demo;
mod error;
mod forecast;
mod plan;
mod report;
mod run;
mod survey;

pub use demo::write_demo;
pub use error::{Error, Mistake};
pub use forecast::Forecast;
pub use plan::Plan;
pub use run::{Outcome, ShardOutcome};
pub use survey::Survey;
