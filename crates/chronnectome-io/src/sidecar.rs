//! The BIDS JSON files that describe a run: its repetition time, and the gaps that we saved with it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use std::path::{Path, PathBuf};

use crate::error::{Outcome, bail, in_file};
use crate::table::text;
use crate::{Error, bids, write_text};

pub(crate) const GAPS_KEY: &str = "ChronnectomeGaps";
pub(crate) const GAPS_VERSION: u64 = 1;
/// The folders from a file's own to the top: `func`, a session's, a subject's and the data set's.
const BIDS_DEPTH: usize = 4;

/// `run.nii.gz`, `run.tsv` and `run.dtseries.nii` all have `run.json`.
pub(crate) fn path_for(data: &Path) -> PathBuf {
    let mut stem = data.to_owned();
    let ends_in = |path: &Path, endings: &[&str]| {
        path.extension().is_some_and(|extension| {
            endings.iter().any(|ending| extension.eq_ignore_ascii_case(ending))
        })
    };
    if ends_in(&stem, &["gz"]) {
        stem.set_extension("");
    }
    if ends_in(&stem.with_extension(""), &["dtseries", "ptseries", "func"]) {
        stem.set_extension("");
    }
    stem.with_extension("json")
}

/// The JSON files that apply to a data file under BIDS inheritance, the nearest first: its own, and
/// up to the top of its data set, those whose entities and suffix it has too.
pub(crate) fn inherited(data: &Path) -> Vec<PathBuf> {
    let beside = path_for(data);
    let parts = |path: &Path| -> Vec<String> {
        path.file_stem().unwrap_or_default().to_string_lossy().split('_').map(Into::into).collect()
    };
    let parts_of_recording = parts(&beside);
    let applies = |file: &PathBuf| {
        let parts = parts(file);
        file.extension().is_some_and(|ending| ending == "json")
            && parts.last() == parts_of_recording.last()
            && parts.iter().all(|part| parts_of_recording.contains(part))
    };
    // Not `canonicalize` on the file: in a DataLad data set it is a link to somewhere else.
    let folder =
        data.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = folder.canonicalize().unwrap_or_default();
    let folders: Vec<&Path> = folder.ancestors().take(BIDS_DEPTH).collect();
    let mut files = vec![beside];
    if let Some(top) =
        folders.iter().position(|folder| folder.join("dataset_description.json").is_file())
    {
        for folder in &folders[..=top] {
            let mut found =
                bids::few_entries(folder).unwrap_or_else(|| shortened(folder, &parts_of_recording));
            found.retain(applies);
            found.sort_by_key(|file| (std::cmp::Reverse(parts(file).len()), file.clone()));
            files.extend(
                found
                    .into_iter()
                    .filter(|file| parts(file) != parts_of_recording || *folder != folders[0]),
            );
        }
    }
    files
}

/// The JSON files in a folder whose names are these parts, less any of the entities.
fn shortened(folder: &Path, parts: &[String]) -> Vec<PathBuf> {
    let Some((suffix, entities)) = parts.split_last() else { return Vec::new() };
    let mut starts = vec![String::new()];
    // More would take longer than listing the folder.
    for entity in entities.iter().take(10) {
        let longer: Vec<String> = starts.iter().map(|start| format!("{start}{entity}_")).collect();
        starts.extend(longer);
    }
    let files = starts.iter().map(|start| folder.join(format!("{start}{suffix}.json")));
    files.filter(|file| file.exists()).collect()
}

/// The contents of a JSON file, or null if there is none.
pub(crate) fn fields(path: &Path) -> Result<Value, Error> {
    in_file(path, || {
        if path.symlink_metadata().is_err() {
            return Ok(Value::Null);
        }
        match serde_json::from_str(&text::read(path)?) {
            Ok(fields) => Ok(fields),
            Err(cause) => bail!("it is not valid JSON: {cause}"),
        }
    })
}

/// Sets these fields in the JSON file beside `data`, and removes the `stale` ones. The file may be another program's,
/// such as a scan's BIDS file, so any other fields stay.
pub(crate) fn update(data: &Path, stale: &[&str], new: Value) -> Result<(), Error> {
    let path = path_for(data);
    let mut all = match fields(&path) {
        Ok(Value::Object(all)) => all,
        Ok(Value::Null) => serde_json::Map::new(),
        _ => in_file(&path, || {
            bail!(
                "it is not a JSON object, and would be replaced: remove it, or give {} another name",
                data.display()
            )
        })?,
    };
    all.retain(|name, _| !stale.contains(&name.as_str()));
    all.extend(new.as_object().cloned().unwrap_or_default());
    write_text(path, format!("{:#}\n", Value::Object(all)))
}

pub(crate) fn repetition_time(data: &Path) -> Result<Option<f64>, Error> {
    for path in inherited(data).into_iter().chain(bids::denoised_beside(data)) {
        let value = &fields(&path)?["RepetitionTime"];
        if !value.is_null() {
            return in_file(&path, || match value.as_f64() {
                Some(seconds) => plausible(seconds, "its RepetitionTime").map(Some),
                None => bail!(RepetitionTime, "its RepetitionTime is not a number"),
            });
        }
    }
    Ok(None)
}

/// What a table of signals cannot show, under the key [`GAPS_KEY`].
#[derive(Serialize, Deserialize, Default)]
pub(crate) struct SeriesGaps {
    pub(crate) format_version: u64,
    pub(crate) censored_volumes: Vec<usize>,
    pub(crate) run_starts: Vec<usize>,
}

pub(crate) fn gaps(data: &Path) -> Result<Option<SeriesGaps>, Error> {
    let path = path_for(data);
    // The repetition time may have been given, and then another program's broken file is no obstacle.
    if !text::read(&path).is_ok_and(|text| text.contains(GAPS_KEY)) {
        return Ok(None);
    }
    let gaps = fields(&path)?[GAPS_KEY].clone();
    in_file(&path, || {
        if gaps["format_version"].as_u64() > Some(GAPS_VERSION) {
            bail!(
                "its gaps have format version {}, from a later release than this one",
                gaps["format_version"]
            );
        }
        match serde_json::from_value(gaps) {
            Ok(gaps) => Ok(gaps),
            Err(cause) => bail!("its {GAPS_KEY} is damaged: {cause}"),
        }
    })
}

/// The range catches milliseconds given as seconds, and the reverse.
pub(crate) fn plausible(seconds: f64, origin: &str) -> Outcome<f64> {
    if !(0.02..=30.0).contains(&seconds) {
        bail!(
            RepetitionTime,
            "{origin} is {seconds} s, but a plausible repetition time (TR) is from 0.02 to 30 s"
        );
    }
    Ok(seconds)
}

/// The file of all conditions that belongs to a file named as CONN names its denoised signals.
pub(crate) fn condition_zero(signals: &Path) -> Option<PathBuf> {
    let (subject, _) = signals.file_name()?.to_str()?.split_once("_Condition")?;
    let is_conns = subject.starts_with("ROI_Subject") && signals.extension()? == "mat";
    is_conns.then(|| signals.with_file_name(format!("{subject}_Condition000.mat")))
}
