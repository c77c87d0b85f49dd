//! File formats.

#![forbid(unsafe_code)]

mod array;
mod error;
mod sidecar;
mod source;
mod table;
mod time_series;
mod write;

pub use error::{Error, Setting};
pub use table::Header;
pub use time_series::{Layout, TimeSeriesReader};
pub use write::{CsvField, CsvTable, NpyElement, write_npy, write_text};
