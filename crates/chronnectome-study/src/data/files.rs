//! The files and the columns that a plan names.

use std::path::Path;

use chronnectome_analysis::Participants;
use chronnectome_internal::names::some_of;
use chronnectome_io as io;

use crate::error::{Mistake, Result};
use crate::plan::choices::RepetitionTime;
use crate::plan::{Plan, suggestion};

/// Columns that a run adds to the participants.
const DERIVED: [&str; 4] = ["usable_seconds", "usable_volumes", "censored_volumes", "mean_motion"];

/// Files that are absent, and columns that the table of participants lacks, as far as that shows before a search.
pub(crate) fn mistakes_in_files(plan: &Plan) -> Vec<Mistake> {
    let mut mistakes = Vec::new();
    for (key, written) in plan.settings.clone().paths() {
        let path = plan.path(written);
        if !written.contains(['{', '*', '?'])
            && !written.contains(char::is_control)
            && !path.exists()
        {
            mistakes.push(plan.mistake(&key, absent(written, &path)));
        }
    }
    // In a BIDS folder, the tables of sessions may add columns.
    if plan.settings.data.bids.is_none()
        && let Ok(Some(table)) = participants(plan)
    {
        mistakes.extend(mistakes_in_columns(plan, Some(&table)));
    }
    mistakes
}

fn absent(written: &str, path: &Path) -> String {
    if cfg!(not(windows)) && written.get(1..3) == Some(":/") {
        return format!(
            "{written} is a path on a Windows drive: give the path from the plan's folder"
        );
    }
    let entries =
        path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let names: Vec<String> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    let hint = suggestion(&path.file_name().unwrap_or_default().to_string_lossy(), &names);
    format!("there is no {}, and paths start from the plan's folder{hint}", path.display())
}

pub(super) fn participants(plan: &Plan) -> Result<Option<Participants>> {
    match (&plan.participants, &plan.settings.data.participants) {
        (Some(table), _) => Ok(Some(table.clone())),
        (None, Some(file)) => Ok(Some(io::read_participants(plan.path(file))?)),
        (None, None) => Ok(None),
    }
}

/// Each column of the participants that the plan names, with its key.
pub(super) fn named_columns(plan: &Plan) -> Vec<(String, &str)> {
    let (data, mut columns) = (&plan.settings.data, Vec::new());
    if let Some(RepetitionTime::Column(name)) = &data.tr
        && name.parse::<f64>().is_err()
    {
        columns.push(("data.tr".into(), name.as_str()));
    }
    columns.extend(data.site.iter().map(|name| ("data.site".into(), name.as_str())));
    let motion = data.motion.iter().filter(|text| !text.contains('{'));
    columns.extend(motion.map(|name| ("data.motion".into(), name.as_str())));
    columns.extend(
        plan.settings
            .models
            .iter()
            .filter_map(|section| Some(("models.by".into(), section.by.as_deref()?))),
    );
    for (place, name) in data.factors.iter().enumerate() {
        columns.push((format!("data.factors.{place}"), name));
    }
    for (index, test) in plan.settings.tests.iter().enumerate() {
        columns
            .extend(test.terms().into_iter().map(|name| (format!("tests.{index}.effect"), name)));
        columns.extend(
            test.clusters.iter().map(|name| (format!("tests.{index}.clusters"), name.as_str())),
        );
        for (place, name) in test.covariates.iter().enumerate() {
            columns.push((format!("tests.{index}.covariates.{place}"), name));
        }
    }
    columns.retain(|(key, name)| {
        let is_derived =
            DERIVED.contains(name) || *name == "condition" && plan.settings.has_conditions();
        !(name.is_empty() || key.starts_with("tests") && is_derived)
    });
    columns
}

pub(super) fn mistakes_in_columns(plan: &Plan, table: Option<&Participants>) -> Vec<Mistake> {
    let Some(table) = table else {
        let needs = named_columns(plan)
            .into_iter()
            .map(|(key, _)| key)
            .chain(plan.settings.tests.first().map(|_| "tests".into()));
        let message = "this needs a table of participants: give `participants` in [data]";
        return needs.take(1).map(|key| plan.mistake(&key, message)).collect();
    };
    let known: Vec<&str> = table.column_names().collect();
    let lacking = named_columns(plan).into_iter().filter(|(_, name)| table.column(name).is_none());
    let mistake = |(key, name): (String, &str)| {
        let hint = match suggestion(name, &known) {
            _ if name == "condition" => {
                ": for the conditions of a task, give `events` in [data]".into()
            }
            _ if name == "session_id" => {
                ": to compare sessions, give the table a row for each session, and a column session_id".into()
            }
            _ if name.contains('*') => format!(": write an interaction as {:?}", name.replace('*', ":")),
            hint if hint.is_empty() => format!(": choose from {}", some_of(&known)),
            hint => hint,
        };
        plan.mistake(&key, format!("the participants have no column {name:?}{hint}"))
    };
    lacking.map(mistake).collect()
}

/// The participants that the files of a pattern name, for a plan that has no table of them.
pub(super) fn participants_of_files(pattern: &Path) -> Option<Participants> {
    let (before, after) = pattern.file_name()?.to_str()?.split_once("{participant}")?;
    let mut names = Vec::new();
    for entry in pattern.parent()?.read_dir().ok()?.flatten() {
        let file = entry.file_name().to_string_lossy().into_owned();
        let name = file.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
        names.extend(name.filter(|_| !file.starts_with('.')).map(str::to_owned));
    }
    names.sort();
    Participants::new([("participant_id", names)]).ok()
}
