//! How does a brain's wiring differ from a random graph, and does that show in the activity that
//! it produces? The study of Bayrak, Hövel and Vuksanović.
//!
//! A [`StaticStudy`] answers the first question, and a [`StructureFunctionStudy`] the second. Both
//! start from a matrix of connection probabilities, in which an edge is a probability of at least
//! the threshold. A region whose probabilities are all NaN is lost, and is left out.
//!
//! Bayrak, Hövel and Vuksanović (2016), [Comparison of functional connectivity between empirical and randomized structural brain networks](https://doi.org/10.7287/peerj.preprints.1784v1).
//!
//! ```
//! use chronnectome_analysis::structure::{StaticSource, StaticStudy};
//! use ndarray::Array2;
//!
//! // Regions on a ring, more likely to be joined the closer they are.
//! let ring = Array2::from_shape_fn((40, 40), |(a, b)| 1.0 / a.abs_diff(b).min(40 - a.abs_diff(b)) as f64);
//! let rows = StaticStudy::new().thresholds([0.25]).run(&ring)?;
//! let brain = rows.iter().find(|row| row.source == StaticSource::Data).unwrap();
//! assert!(brain.small_world_index.unwrap() > 1.5);
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod function;
mod inputs;
mod measures;
mod sweep;
mod tables;

pub use function::{GridPoint, SignalComparison, StructureFunctionStudy};
pub use inputs::MissingLengths;
pub use measures::{StaticMeasures, small_world_index};
pub use sweep::{StaticRow, StaticSource, StaticStudy};
pub use tables::{comparison_table, null_models_table, static_table};
