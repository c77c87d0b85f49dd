//! File formats.

#![forbid(unsafe_code)]

mod array;
mod contacts;
mod edge_list;
mod error;
mod matrix;
mod sidecar;
mod source;
mod table;
mod temporal;
mod time_series;
mod write;

pub use edge_list::{EdgeList, EdgeListReader};
pub use error::{Error, Setting};
pub use matrix::{Matrix, MatrixReader, Symmetrise};
pub use table::Header;
pub use temporal::{Axes, Columns, TemporalData, TemporalReader};
pub use time_series::{Layout, TimeSeriesReader};
pub use write::{CsvField, CsvTable, NpyElement, write_npy, write_text};
