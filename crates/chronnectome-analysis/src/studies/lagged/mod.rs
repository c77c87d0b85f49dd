//! Which signals lead which, and is that network unusual? The study of Dablander (2017).
//!
//! A [`LaggedStudy`] keeps the lagged correlations that survive false discovery control against a
//! pooled block bootstrap, and tests descriptors of the resulting directed graph.
//!
//! Dablander (2017), *Network Analysis of Brain Activity during Processing of Natural Human Interaction*.
//!
//! ```no_run
//! use chronnectome_analysis::lagged::LaggedStudy;
//! use chronnectome_signal::Ica;
//! # let runs: Vec<chronnectome_signal::TimeSeries> = vec![];
//!
//! let components = Ica::new(50).fit(&LaggedStudy::prepare(&runs)?)?;
//! let study = LaggedStudy::new().lag(3);
//! let network = study.network(&components.sources)?;
//! for (descriptor, test) in study.describe(&network.measured_graph())? {
//!     println!("{descriptor}: p = {:?}", test.map(|test| test.p_value));
//! }
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod descriptors;
mod study;
mod tables;

pub use descriptors::Descriptor;
pub use study::{LaggedNetwork, LaggedStudy};
pub use tables::{descriptors_table, edges_table};
