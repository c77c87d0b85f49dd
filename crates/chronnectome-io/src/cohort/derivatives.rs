//! The runs in a folder that fMRIPrep or XCP-D wrote.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::bids::{self, Name};
use crate::error::{Outcome, bail};

/// The entities by which one subject's runs may differ.
const OF_RUNS: [&str; 4] = ["sub", "ses", "run", "dir"];

#[derive(Clone)]
pub(super) struct Found {
    pub(super) path: PathBuf,
    pub(super) name: Name,
}

impl Found {
    /// An entity's value, which is `none` if the file lacks it.
    pub(super) fn value(&self, key: &str) -> &str {
        match entity(key) {
            "atlas" => self.name.get("atlas").or(self.name.get("seg")),
            "extension" => Some(self.name.extension.as_str()),
            key => self.name.get(key),
        }
        .unwrap_or("none")
    }

    /// `run=1` is `run-01`, and `sub=sub-01` is `sub-01`.
    pub(super) fn has(&self, key: &str, wanted: &str) -> bool {
        let (key, of_run) = (entity(key), self.value(key));
        let wanted =
            wanted.strip_prefix(key).and_then(|rest| rest.strip_prefix('-')).unwrap_or(wanted);
        of_run == wanted
            || key != "sub"
                && of_run.parse::<u64>().is_ok_and(|number| wanted.parse() == Ok(number))
    }
}

/// The short name of an entity.
pub(super) fn entity(key: &str) -> &str {
    match key {
        "subject" | "participant" | "participant_id" => "sub",
        "session" | "session_id" => "ses",
        "acquisition" => "acq",
        "direction" => "dir",
        "resolution" => "res",
        "seg" => "atlas",
        key => key,
    }
}

pub(super) fn folders(parent: &Path, start: &str) -> Vec<PathBuf> {
    bids::entries(parent)
        .into_iter()
        .filter(|entry| {
            entry.file_name().is_some_and(|name| name.to_string_lossy().starts_with(start))
                && entry.is_dir()
        })
        .collect()
}

fn holds_signals(name: &Name) -> bool {
    match (name.suffix.as_str(), name.extension.as_str()) {
        ("timeseries", "tsv") => {
            name.is_parcellated() && name.get("stat").is_none_or(|statistic| statistic == "mean")
        }
        ("bold", "nii" | "nii.gz") => matches!(name.get("desc"), Some("preproc" | "denoised")),
        ("bold", "dtseries.nii") => matches!(name.get("desc"), None | Some("preproc" | "denoised")),
        // The right hemisphere is read with the left.
        ("bold", "func.gii") => name.get("hemi") == Some("L"),
        _ => false,
    }
}

/// XCP-D writes each run both as an image and as regional signals, of which the signals are taken unless it `wants_images`.
pub(super) fn runs(top: &Path, wants_images: bool) -> Outcome<Vec<Found>> {
    top.read_dir()?;
    let subjects = folders(top, "sub-");
    let sessions = subjects
        .iter()
        .flat_map(|subject| [subject.clone()].into_iter().chain(folders(subject, "ses-")));
    let files = sessions.flat_map(|session| bids::entries(&session.join("func")));
    let mut runs: Vec<Found> = files
        .map(|path| Found { name: Name::of(&path), path })
        .filter(|run| run.name.get("sub").is_some() && holds_signals(&run.name))
        .collect();
    let is_wanted = |run: &Found| {
        if wants_images { run.name.suffix == "bold" } else { !run.name.is_denoised() }
    };
    if runs.iter().any(is_wanted) {
        runs.retain(is_wanted);
    } else if runs.is_empty() {
        let below = [top.to_owned(), top.join("derivatives")]
            .into_iter()
            .flat_map(|parent| folders(&parent, ""));
        let others: Vec<String> = below
            .filter(|folder| !folders(folder, "sub-").is_empty())
            .map(|folder| folder.display().to_string())
            .collect();
        let advice = if others.is_empty() {
            "give a folder that fMRIPrep or XCP-D wrote".into()
        } else {
            format!("try {}", others.join(" or "))
        };
        bail!(
            "it has no sub-*/func with *_desc-preproc_bold.nii.gz, *_bold.dtseries.nii or *_timeseries.tsv of an atlas: {advice}"
        );
    }
    Ok(runs)
}

pub(super) fn values<'a>(runs: &'a [Found], key: &str) -> Vec<&'a str> {
    runs.iter().map(|run| run.value(key)).collect::<BTreeSet<_>>().into_iter().collect()
}

pub(super) fn is_one_for_each_person(runs: &[Found], key: &str) -> bool {
    let pairs: BTreeSet<_> = runs.iter().map(|run| (run.value("sub"), run.value(key))).collect();
    pairs.len() == values(runs, "sub").len()
}

/// Asks for a choice if the runs are of several tasks, spaces, atlases or the like. `free` may vary too.
pub(super) fn check_one_kind(runs: &[Found], free: &[&str]) -> Outcome<()> {
    let keys: BTreeSet<&str> =
        runs.iter().flat_map(|run| &run.name.entities).map(|(key, _)| entity(key)).collect();
    let varies = |key: &&str| {
        !OF_RUNS.contains(key)
            && free.iter().all(|free_key| entity(free_key) != *key)
            && values(runs, key).len() > 1
    };
    let mut open: Vec<&str> = keys.into_iter().filter(varies).collect();
    // These follow from the space.
    if open.contains(&"space") {
        open.retain(|key| !["res", "den", "desc", "hemi", "cohort"].contains(key));
    }
    if open.is_empty() && values(runs, "extension").len() > 1 {
        open.push("extension");
    }
    if !open.is_empty() {
        let choices: Vec<String> =
            open.iter().map(|key| format!("{key}={}", values(runs, key).join("|"))).collect();
        bail!(
            Selection,
            "it has runs of several kinds, so select one of each: {}",
            choices.join(", ")
        );
    }
    Ok(())
}
