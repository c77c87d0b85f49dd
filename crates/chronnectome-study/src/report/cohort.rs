//! Who took part, who was left out, and why.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use chronnectome_analysis::Participants;
use chronnectome_signal::Note;

use super::page::Grid;
use super::words::{counted, percent, span, whole};
use super::{Output, Results};
use crate::data::{Cause, Entry};
use crate::error::Result;
use crate::run::Study;

/// A column with more levels is no grouping.
const MOST_LEVELS: usize = 24;

/// "40 subjects", or "9 people in 36 recordings".
pub(super) fn head_count(study: &Study) -> String {
    let people = study.found.participants.as_ref().map(Participants::people).unwrap_or_default();
    let different: HashSet<&str> = study
        .roster
        .included()
        .map(|entry| entry.row.map_or(&*entry.name, |row| people[row]))
        .collect();
    match (different.len(), study.roster.included().count()) {
        (1, recordings @ 2..) => format!("one person in {recordings} recordings"),
        (people, recordings) if people < recordings => {
            format!("{} people in {} recordings", whole(people), whole(recordings))
        }
        (_, subjects) => counted(subjects, "subject"),
    }
}

/// The cohort in a line.
pub(crate) fn summary(study: &Study) -> String {
    let (roster, mut parts) = (&study.roster, vec![head_count(study)]);
    if !roster.regions.names().is_empty() {
        parts.push(counted(roster.regions.names().len(), "region"));
    }
    let noun = if matches!(study.found.input, crate::data::Input::Weights(_)) {
        "steps"
    } else {
        "volumes"
    };
    parts.extend(
        span(roster.included().filter_map(|entry| Some(entry.volumes? as f64)))
            .map(|lengths| format!("{lengths} {noun}")),
    );
    parts.extend(
        span(roster.included().filter_map(|entry| entry.look.as_ref()?.tr))
            .map(|tr| format!("TR {tr} s")),
    );
    match roster.entries.len() - roster.included().count() {
        0 => format!("{}. No recording was left out.", parts.join(", ")),
        1 => format!("{}. One other was left out.", parts.join(", ")),
        more => format!("{}. Another {} were left out.", parts.join(", "), whole(more)),
    }
}

pub(super) fn write(study: &Study, results: &Results, output: &mut Output) -> Result<()> {
    let entries = &study.roster.entries;
    let left_out: Vec<&Entry> = entries.iter().filter(|entry| entry.exclusion.is_some()).collect();
    output.section("left-out", "Who was left out");
    if left_out.is_empty() {
        output.paragraph(format!(
            "Nobody was left out of the measurements, which have {}. A test leaves out anyone who lacks a value that it needs, and gives its own count.",
            head_count(study)
        ));
        return Ok(());
    }
    output.paragraph(format!(
        "{} of {} {} left out. If one group loses more than another, the groups that remain may differ for that reason alone.",
        whole(left_out.len()),
        counted(entries.len(), "recording"),
        if left_out.len() == 1 { "was" } else { "were" },
    ));
    let causes: BTreeSet<Cause> =
        left_out.iter().filter_map(|entry| Some(entry.exclusion.as_ref()?.0)).collect();
    let row = |name: String, members: &[&Entry]| {
        let count = |cause: Option<Cause>| {
            members
                .iter()
                .filter(|entry| entry.exclusion.as_ref().map(|(cause, _)| *cause) == cause)
                .count()
        };
        let mut cells = vec![
            name,
            whole(members.len()),
            whole(count(None)),
            percent(1.0 - count(None) as f64 / members.len() as f64),
        ];
        cells.extend(causes.iter().map(|&cause| whole(count(Some(cause)))));
        cells
    };
    let mut rows = vec![row("All".into(), &entries.iter().collect::<Vec<_>>())];
    let tested = results
        .tests
        .iter()
        .flat_map(|test| &test.model.terms)
        .filter(|term| !term.levels.is_empty())
        .map(|term| &term.column);
    let mut seen = HashSet::new();
    for column in tested.chain(&study.settings().data.site).filter(|&column| seen.insert(column)) {
        let groups = groups_of(study, column);
        rows.extend(
            groups.iter().map(|(level, members)| row(format!("{column}: {level}"), members)),
        );
        output.notes(note_of_uneven_exclusion(column, &groups).as_slice());
    }
    let header: Vec<&str> = ["Group", "Listed", "Included", "Left out"]
        .into_iter()
        .chain(causes.iter().map(|cause| cause.heading()))
        .collect();
    output.grid(
        Grid::new("How many were left out of each group, and why.", "subjects", 1, &header)
            .rows(rows.into_iter()),
    );

    let reasons = left_out.iter().filter_map(|entry| {
        Some([entry.name.clone(), study.found.without_folder(&entry.exclusion.as_ref()?.1)])
    });
    output
        .grid(Grid::new("Each one's reason.", "subjects", 2, &["Subject", "Reason"]).rows(reasons));
    Ok(())
}

fn groups_of<'a>(study: &'a Study, column: &str) -> BTreeMap<&'a str, Vec<&'a Entry>> {
    let cells = study
        .found
        .participants
        .as_ref()
        .and_then(|table| table.column(column))
        .unwrap_or_default();
    let mut groups = BTreeMap::<&str, Vec<&Entry>>::new();
    for entry in &study.roster.entries {
        if let Some(cell) =
            entry.row.and_then(|row| cells.get(row)).filter(|cell| !Participants::is_missing(cell))
        {
            groups.entry(cell).or_default().push(entry);
        }
    }
    if groups.len() > MOST_LEVELS { BTreeMap::new() } else { groups }
}

/// Warns if a group has lost over a tenth more of its members than the others have, and chance would seldom do that.
fn note_of_uneven_exclusion(column: &str, groups: &BTreeMap<&str, Vec<&Entry>>) -> Option<Note> {
    let counts = |members: &Vec<&Entry>| {
        [members.iter().filter(|entry| entry.exclusion.is_some()).count(), members.len()]
            .map(|count| count as f64)
    };
    let [all_lost, all] = groups
        .values()
        .map(counts)
        .fold([0.0; 2], |sum, group| [sum[0] + group[0], sum[1] + group[1]]);
    groups.iter().find_map(|(level, members)| {
        let ([lost, size], share) = (counts(members), all_lost / all);
        let (here, elsewhere) = (lost / size, (all_lost - lost) / (all - size));
        let standard_error = (share * (1.0 - share) * (1.0 / size + 1.0 / (all - size))).sqrt();
        (here - elsewhere > 0.1 && here - elsewhere > 2.0 * standard_error).then(|| {
            let message = format!(
                "the group with {column} {level} lost {} of its members, and the others {}. Those who remain may not be typical of their group, so report both counts",
                percent(here),
                percent(elsewhere)
            );
            Note::warning("uneven_exclusion", message)
        })
    })
}
