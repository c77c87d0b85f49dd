//! File formats.

#![forbid(unsafe_code)]

mod array;
mod confounds;
mod contacts;
mod edge_list;
mod error;
mod fingerprint;
mod image;
mod matrix;
mod sidecar;
mod source;
#[cfg(feature = "analysis")]
mod sweep_directory;
mod table;
mod temporal;
mod time_series;
mod write;

pub use chronnectome_graph as graph;
pub use chronnectome_signal as signal;
pub use confounds::{Confounds, MotionFormat};
pub use edge_list::{EdgeList, EdgeListReader};
pub use error::{Error, Setting};
pub use fingerprint::file_fingerprint;
pub use image::atlas::Atlas;
pub use matrix::{Matrix, MatrixReader, Symmetrise};
#[cfg(feature = "analysis")]
pub use sweep_directory::SweepDirectory;
pub use table::Header;
pub use temporal::{Axes, Columns, TemporalData, TemporalReader};
pub use time_series::{Layout, Parcellated, TimeSeriesReader};
pub use write::{CsvField, CsvTable, NpyElement, write_npy, write_text, write_time_series};
