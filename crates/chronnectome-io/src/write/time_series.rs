use std::path::Path;

use chronnectome_signal::TimeSeries;
use serde_json::{Map, Value, json};

use super::{CsvField, CsvTable};
use crate::sidecar::{GAPS_KEY, GAPS_VERSION, SeriesGaps};
use crate::{Error, sidecar};

/// Writes signals as a table that [`TimeSeriesReader`](crate::TimeSeriesReader) reads back, and
/// beside it a BIDS JSON file with the repetition time, the censored volumes and the runs. Columns are
/// headed by the regions' names or indices, and a missing value is `n/a`. Other fields of an existing JSON file stay.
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
    let mut fields = Map::new();
    if let Some(seconds) = series.repetition_time() {
        fields.insert("RepetitionTime".into(), json!(seconds));
    }
    let (censored_volumes, run_starts) = (series.censored_volumes(), series.run_starts().to_vec());
    if !censored_volumes.is_empty() || !run_starts.is_empty() {
        fields.insert(
            GAPS_KEY.into(),
            json!(SeriesGaps { format_version: GAPS_VERSION, censored_volumes, run_starts }),
        );
    }
    // Written even when empty, so that what an earlier series left there cannot stay behind.
    sidecar::update(path.as_ref(), &["RepetitionTime", GAPS_KEY], Value::Object(fields))
}
