//! The repetition time, and the BIDS JSON file that holds it.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::error::{Outcome, bail, in_file};
use crate::table::text;

/// `run.nii.gz`, `run.tsv` and `run.dtseries.nii` all have `run.json`.
pub(crate) fn path_for(data: &Path) -> PathBuf {
    let mut stem = data.to_owned();
    let ends_in = |path: &Path, endings: &[&str]| {
        path.extension()
            .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
    };
    if ends_in(&stem, &["gz"]) {
        stem.set_extension("");
    }
    if ends_in(&stem.with_extension(""), &["dtseries", "ptseries"]) {
        stem.set_extension("");
    }
    stem.with_extension("json")
}

pub(crate) fn repetition_time(data: &Path) -> Result<Option<f64>, Error> {
    let path = path_for(data);
    if !path.exists() {
        return Ok(None);
    }
    in_file(&path, || {
        let fields: serde_json::Value = match serde_json::from_str(&text::read(&path)?) {
            Ok(fields) => fields,
            Err(cause) => bail!("it is not valid JSON: {cause}"),
        };
        match &fields["RepetitionTime"] {
            serde_json::Value::Null => Ok(None),
            value => match value.as_f64() {
                Some(seconds) => plausible(seconds, "its RepetitionTime").map(Some),
                None => bail!(RepetitionTime, "its RepetitionTime is not a number"),
            },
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
