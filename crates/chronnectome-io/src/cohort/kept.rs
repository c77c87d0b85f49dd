//! The regional signals of images, kept so that no scan is inflated twice.
//!
//! A subject has an `.npy` file of `[volume, regions and confounds]`, beside a JSON file of the kind that holds a saved result.

use std::path::PathBuf;
use std::sync::OnceLock;

use chronnectome_analysis::BoxError;
use chronnectome_internal::TaskKey;
use chronnectome_signal::{Recording, TimeSeries};
use ndarray::{Array2, Axis, Ix2, concatenate};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::array::StoredArray;
use crate::{Error, SweepDirectory, write_npy};

pub(super) struct KeptSignals {
    folder: Option<PathBuf>,
    /// Without a folder, the signals last as long as the subjects do.
    temporary: OnceLock<Option<TempDir>>,
}

#[derive(Serialize, Deserialize)]
struct Description {
    digest: String,
    regions: usize,
    censored_volumes: Vec<usize>,
    run_starts: Vec<usize>,
    repetition_time: Option<f64>,
    names: Option<Vec<String>>,
    warnings: Vec<String>,
}

fn digest(values: &Array2<f64>) -> String {
    let key = TaskKey::new(0, "signals").with_index(values.ncols());
    format!("{:016x}", key.with_numbers(values.iter().copied()).digest())
}

impl KeptSignals {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, temporary: OnceLock::new() }
    }

    /// The recording that was kept under this key, or else the one that `read` gives. Keeping only saves time, so a copy that is
    /// damaged or cannot be written is no error.
    pub(super) fn recall_or(
        &self,
        key: &str,
        keeps: bool,
        read: impl FnOnce() -> Result<Recording, Error>,
    ) -> Result<Recording, Error> {
        let folder = match (&self.folder, keeps) {
            (Some(folder), _) => Some(folder.as_path()),
            (None, true) => {
                self.temporary.get_or_init(|| TempDir::new().ok()).as_ref().map(TempDir::path)
            }
            (None, false) => None,
        };
        let Some(store) = folder.map(SweepDirectory::new) else { return read() };
        if let Ok(recording) = recall(&store, key) {
            return Ok(recording);
        }
        let recording = read()?;
        if keeps {
            let _ = keep(&store, key, &recording);
        }
        Ok(recording)
    }
}

fn keep(store: &SweepDirectory, key: &str, recording: &Recording) -> Result<(), BoxError> {
    let series = recording.series();
    let values = concatenate(Axis(1), &[series.values(), recording.confounds()])
        .map_err(|cause| cause.to_string())?;
    write_npy(store.file(key).with_extension("npy"), &values)?;
    let description = Description {
        digest: digest(&values),
        regions: series.region_count(),
        censored_volumes: series.censored_volumes(),
        run_starts: series.run_starts().to_vec(),
        repetition_time: series.repetition_time(),
        names: series.names().map(<[String]>::to_vec),
        warnings: recording.reader_warnings().to_vec(),
    };
    store.write(key, "signals", &description)
}

fn recall(store: &SweepDirectory, key: &str) -> Result<Recording, BoxError> {
    let kept: Description = store.read(key, "signals")?.ok_or("nothing is kept")?;
    let array = StoredArray::read(&store.file(key).with_extension("npy"), 2, None).ok().flatten();
    let values = array.and_then(|array| array.into_array::<_, Ix2>(|value| value).ok());
    let values = values
        .filter(|values| digest(values) == kept.digest && kept.regions <= values.ncols())
        .ok_or("it is damaged")?;
    let (signals, confounds) = values.view().split_at(Axis(1), kept.regions);
    let mut series = TimeSeries::with_gaps_censored(signals)?
        .censor(kept.censored_volumes)?
        .with_run_starts(kept.run_starts)?;
    if let Some(seconds) = kept.repetition_time {
        series = series.with_repetition_time(seconds)?;
    }
    if let Some(names) = kept.names {
        series = series.with_names(names)?;
    }
    Ok(Recording::from(series).with_confounds(confounds)?.with_warnings(kept.warnings))
}
