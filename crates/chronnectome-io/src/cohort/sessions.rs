//! BIDS's `sub-*/sub-*_sessions.tsv`, which hold what differs between a person's sessions.

use std::path::Path;

use chronnectome_analysis::Participants;

use super::tables::{columns, invalid};
use crate::error::{Outcome, bail, in_file};

type Columns = Vec<(String, Vec<String>)>;

/// The table with a row for each session and those files' columns, if they have one of the `wanted` columns. Each
/// person's file is taken from the first of the `folders` that has it.
pub(super) fn with_sessions(
    people: &Participants,
    folders: &[&Path],
    wanted: &[&String],
) -> Outcome<Option<Participants>> {
    let mut tables: Vec<Option<Columns>> = Vec::new();
    for row in 0..people.names().len() {
        let subject = format!("sub-{}", people.label(row));
        let mut files = folders
            .iter()
            .map(|folder| folder.join(&subject).join(format!("{subject}_sessions.tsv")));
        let read = |file: &Path| {
            let table = columns(file, "session")?;
            if !table.iter().any(|(name, _)| name == "session_id") {
                bail!("it has no column session_id");
            }
            Ok(table)
        };
        let file = files.find(|file| file.symlink_metadata().is_ok());
        tables.push(file.map(|file| in_file(&file, || read(&file))).transpose()?);
    }
    let mut added: Vec<&String> = Vec::new();
    for (name, _) in tables.iter().flatten().flatten() {
        if people.column(name).is_none() && !added.contains(&name) {
            added.push(name);
        }
    }
    if !wanted.iter().any(|wanted| added.iter().any(|name| name.eq_ignore_ascii_case(wanted))) {
        return Ok(None);
    }
    // Each row of the result, as a row of the people and one of that person's file.
    let mut rows = Vec::new();
    for (person, table) in tables.iter().enumerate() {
        let sessions =
            table.iter().flatten().find(|(name, _)| name == "session_id").map(|(_, cells)| cells);
        match (people.column("session_id"), sessions) {
            (Some(listed), Some(sessions)) => {
                let bare = |session: &String| session.trim_start_matches("ses-").to_owned();
                rows.push((
                    person,
                    sessions.iter().position(|session| bare(session) == bare(&listed[person])),
                ));
            }
            (None, Some(sessions)) => {
                rows.extend((0..sessions.len()).map(|session| (person, Some(session))))
            }
            (_, None) => rows.push((person, None)),
        }
    }
    let mut joined = Columns::new();
    for name in people.column_names() {
        let cells = people.column(name).unwrap_or_default();
        joined.push((name.into(), rows.iter().map(|&(person, _)| cells[person].clone()).collect()));
    }
    for name in added {
        let cell = |&(person, session): &(usize, Option<usize>)| {
            let column = tables[person].iter().flatten().find(|(other, _)| other == name);
            column.zip(session).map_or("n/a".into(), |((_, cells), session)| cells[session].clone())
        };
        joined.push((name.clone(), rows.iter().map(cell).collect()));
    }
    Participants::new(joined).map(Some).map_err(invalid)
}
