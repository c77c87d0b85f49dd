//! The registry: every measure, method of connectivity and null model, by name.
//!
//! To add one of your own, implement a trait. The result is then used like a built-in one, in every study.
//!
//! | Kind | Built in | Your own |
//! |---|---|---|
//! | Measure | [`Measure::all`] | [`MeasureMethod`], and [`Measure::own`] |
//! | Connectivity | [`connectivities`] | [`ConnectivityMethod`], and [`Connectivity::own`](chronnectome_signal::Connectivity::own) |
//! | Null model | [`NullModel::all`] | [`NullMethod`], and [`NullModel::own`] |
//!
//! ```
//! use chronnectome_analysis::Measure;
//!
//! let about = "fluctuability".parse::<Measure>()?.about();
//! assert!(about.changes_with_length && about.is_of_nodes);
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod connectivity;
pub(crate) mod measures;
pub(crate) mod null_model;
#[doc(hidden)]
pub mod papers;
pub(crate) mod state_search;
pub(crate) mod state_sequence;

#[doc(no_inline)]
pub use chronnectome_signal::{About, ConnectivityMethod, Needs, Weigher};
pub use connectivity::{MethodParameter, connectivities, connectivity, parameters_of};
pub use measures::user_defined::{MeasureInput, MeasureMethod};
pub(crate) use measures::{Measure, Measures};
pub(crate) use null_model::NullModel;
pub use null_model::{NullMethod, OwnNull};

use crate::Error;

fn is_spelling_of(given: &str, name: &str) -> bool {
    given.replace('-', "_").eq_ignore_ascii_case(name)
}

fn unknown(what: &'static str, name: &str, known: impl Iterator<Item = &'static str>) -> Error {
    Error::UnknownName { what, name: name.into(), known: known.collect::<Vec<_>>().join(", ") }
}
