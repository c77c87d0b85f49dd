//! Reads the files that fMRI researchers have, and writes CSV and `.npy`.
//!
//! An ordinary file gives the same result as a clean one. A doubtful or broken one gives an
//! [`Error`] with the file, the place and the cause.
//!
//! | To read | Use | From |
//! |---|---|---|
//! | Signals | [`TimeSeriesReader`] | Tables, `.npy`, `.npz`, `.mat`, NIfTI, CIFTI, GIFTI |
//! | Those with their confounds | [`RecordingReader`] | Any of those, and fMRIPrep's or XCP-D's files beside them |
//! | A cohort | `CohortFinder`, with the feature `analysis` | A table of participants and a pattern, or a folder of derivatives |
//! | Regions or a mask | [`AtlasReader`], [`Atlas`] | NIfTI, CIFTI, GIFTI, or a table of spheres |
//! | Confounds | [`Confounds`] | fMRIPrep, DCAN, the HCP, FSL, SPM, AFNI |
//! | A matrix | [`MatrixReader`] | Text or arrays |
//! | A temporal network | [`TemporalReader`] | Contact lists or arrays, with or without weights |
//! | A directed graph | [`EdgeListReader`] | Edge lists |
//!
//! A [`ResultFolder`] puts a run's results in place together, and loses no other file.
//!
//! ```
//! use chronnectome_io::{TimeSeriesReader, write_npy, write_text};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (table, array) = (folder.path().join("bold.csv"), folder.path().join("bold.npy"));
//! write_text(&table, ",V1,V2\r\n0,1.5,n/a\r\n1,0.5,n/a\r\n")?; // as pandas writes on Windows
//! let series = TimeSeriesReader::new().repetition_time(0.72).read(&table)?;
//! assert_eq!((series.region_count(), series.missing_regions()), (2, vec![1]));
//! write_npy(&array, series.values())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Text
//!
//! Cells are separated by commas, tabs, semicolons or spaces, in UTF-8, UTF-16 or Windows-1252,
//! gzipped or not. Quotes, titles, comments, decimal commas and index columns are understood. A
//! missing value is `n/a`, `NA`, `NaN` or an empty cell.
//!
//! # Limits
//!
//! Sizes are checked before memory is taken. Text has up to 1 GiB, and a table of numbers up to 2²⁶
//! cells. An array, or the signals from an image, has up to 2³⁰ values. An image has up to 2²⁷
//! voxels in a volume, and an atlas up to 65,536 regions. Beyond 64 MiB of text or 2²⁵ values at once,
//! compressed data may unpack to at most 250 times their size.

#![forbid(unsafe_code)]

mod array;
mod bids;
#[cfg(feature = "analysis")]
mod cohort;
mod confounds;
mod error;
#[cfg(feature = "analysis")]
mod events;
mod fingerprint;
#[cfg(feature = "analysis")]
mod fitted_model;
mod image;
mod list;
mod matrix;
mod network_sidecar;
mod recording;
#[cfg(feature = "analysis")]
mod regions;
mod result_folder;
#[cfg(feature = "analysis")]
mod saved_json;
mod sidecar;
mod source;
#[cfg(feature = "analysis")]
mod states;
#[cfg(feature = "analysis")]
mod sweep_directory;
#[cfg(feature = "analysis")]
mod systems;
mod table;
mod temporal;
mod time_series;
mod write;

#[cfg(feature = "analysis")]
pub use cohort::{Cohort, CohortFinder, read_participants, read_values};
pub use confounds::{Confounds, MotionFormat, Strategy};
pub use error::{Error, Setting};
#[cfg(feature = "analysis")]
pub use events::{events_of, read_events};
pub use fingerprint::file_fingerprint;
#[cfg(feature = "analysis")]
pub use fitted_model::read_fitted_model;
pub use image::AtlasReader;
pub use image::atlas::Atlas;
pub use list::edges::{EdgeList, EdgeListReader};
pub use matrix::{Matrix, MatrixReader, Symmetrise};
pub use recording::RecordingReader;
#[cfg(feature = "analysis")]
pub use regions::read_regions;
pub use result_folder::{Published, ResultDraft, ResultFolder};
#[cfg(feature = "analysis")]
pub use states::{read_centres, read_states, write_centres};
#[cfg(feature = "analysis")]
pub use sweep_directory::SweepDirectory;
#[cfg(feature = "analysis")]
pub use systems::read_systems;
pub use table::{FirstColumn, Header};
pub use temporal::{Axes, Columns, TemporalData, TemporalReader};
pub use time_series::{Layout, Parcellated, TimeSeriesReader};
pub use write::{
    CsvField, CsvTable, NpyElement, WeightsWriter, write_contacts, write_network, write_npy,
    write_text, write_time_series, write_weights,
};
