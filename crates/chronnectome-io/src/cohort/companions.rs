//! What the names of a cohort's files show, and the files beside them.

use std::collections::BTreeSet;
use std::path::Path;

use chronnectome_analysis::Participants;
use chronnectome_internal::names::some_of;

use crate::bids::{self, Name};
use crate::sidecar::condition_zero;

/// Whether XCP-D or CONN has detrended and filtered these signals.
pub(crate) fn is_cleaned(signals: &Path) -> bool {
    let name = Name::of(signals);
    name.is_denoised()
        || name.is_parcellated() && name.get("stat") == Some("mean")
        || bids::outliers_beside(signals).is_some()
        || !bids::denoised_beside(signals).is_empty()
        || condition_zero(signals).is_some()
}

/// Warnings for the signals that came without theirs.
pub(crate) fn missed(signals: &[&Path]) -> Vec<String> {
    let lacks_outliers = |file: &Path| {
        Name::of(file).is_postprocessed()
            && bids::outliers_beside(file).or(bids::motion_beside(file)).is_none()
    };
    let is_conns_input = |file: &Path| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("ROI_Subject") && name.contains("_Session") && name.ends_with(".mat")
    };
    let lacks_sessions = |file: &Path| condition_zero(file).is_some_and(|whole| !whole.is_file());
    let warning = |problem: &str, lacks: &dyn Fn(&Path) -> bool| {
        let files: Vec<String> = signals
            .iter()
            .filter(|file| lacks(file))
            .map(|file| file.display().to_string())
            .collect();
        (!files.is_empty()).then(|| format!("{problem}: {}", some_of(&files)))
    };
    let warnings = [
        warning(
            "neither *_outliers.tsv nor *_motion.tsv was found, so nothing shows whether XCP-D removed volumes, which would leave no gap: unless it censored nothing, copy those files beside",
            &lacks_outliers,
        ),
        warning(
            "no *_Condition000.mat was found, so any sessions count as one run in",
            &lacks_sessions,
        ),
        warning(
            "CONN's files of sessions hold the signals from before denoising, with all their confounds: take results/preprocessing/ROI_Subject*_Condition*.mat in place of",
            &is_conns_input,
        ),
        several_spaces(signals),
    ];
    warnings.into_iter().flatten().collect()
}

fn several_spaces(signals: &[&Path]) -> Option<String> {
    let spaces: BTreeSet<String> = signals.iter().filter_map(|file| bids::space_of(file)).collect();
    (spaces.len() > 1).then(|| {
        let spaces = some_of(&Vec::from_iter(spaces));
        format!("by their names, the files are in several spaces, so their regions do not lie alike: take one of {spaces}")
    })
}

/// Says so if a run and its confounds are named for different people, sessions, tasks or runs.
pub(crate) fn mismatch(signals: &Path, confounds: &Path) -> Option<String> {
    let label = |file: &Path, key: &str| match key {
        "sub" => Participants::label_in(&file.to_string_lossy()).map(str::to_owned),
        // `run-1` is `run-01`.
        _ => Name::of(file)
            .get(key)
            .map(|value| value.parse::<u64>().map_or(value.into(), |number| number.to_string())),
    };
    ["sub", "ses", "task", "acq", "dir", "run"].into_iter().find_map(|key| {
        let (of_signals, other) = (label(signals, key)?, label(confounds, key)?);
        (of_signals != other).then(|| {
            format!(
                "{} takes its confounds from {}, but they name {key}-{of_signals} and {key}-{other}",
                signals.display(),
                confounds.display()
            )
        })
    })
}
