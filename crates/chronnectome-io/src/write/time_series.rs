use std::path::Path;

use chronnectome_signal::TimeSeries;

use super::{CsvField, CsvTable, write_text};
use crate::{Error, sidecar};

/// Writes signals as a table that [`TimeSeriesReader`](crate::TimeSeriesReader) reads back, and
/// beside it a BIDS JSON file with the repetition time if that is known. Columns are headed by the
/// regions' names or indices, and a missing value is `n/a`.
///
/// # Errors
/// If a file cannot be written.
pub fn write_time_series(path: impl AsRef<Path>, series: &TimeSeries) -> Result<(), Error> {
    let indices = || (0..series.region_count()).map(|region| region.to_string()).collect();
    let mut table = CsvTable::new(series.names().map_or_else(indices, <[String]>::to_vec));
    for volume in series.values().outer_iter() {
        table.push(
            &volume
                .iter()
                .map(|value| if value.is_nan() { &"n/a" } else { value as &dyn CsvField })
                .collect::<Vec<_>>(),
        );
    }
    table.write(&path)?;
    // Written even when empty, so that an earlier series' repetition time cannot stay behind.
    let field =
        series.repetition_time().map(|seconds| format!("\n  \"RepetitionTime\": {seconds:?}\n"));
    write_text(sidecar::path_for(path.as_ref()), format!("{{{}}}\n", field.unwrap_or_default()))
}
