//! A path with places for a participant's name, a run's, and anything.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use chronnectome_analysis::Participants;
use chronnectome_internal::names::normalised;

use crate::bids;
use crate::error::{Outcome, bail};

#[derive(Debug, Clone, PartialEq)]
enum Part {
    Text(String),
    /// `*`
    Anything,
    /// `?`
    Character,
    /// `{run}`, which matches as `*` does.
    Run,
    /// `{participant}`
    Participant,
    /// The name of another column in braces.
    Column(String),
    /// One of these, as a whole word where it touches a wildcard.
    Spellings(Vec<String>),
}

pub(super) struct Pattern {
    parts: Vec<Part>,
}

impl Pattern {
    pub(super) fn new(text: &str, participants: &Participants) -> Outcome<Self> {
        let pattern = Self::for_anybody(text, participants)?;
        if !pattern.has_participant() {
            bail!("the pattern must have {{participant}} where a participant's name stands");
        }
        Ok(pattern)
    }

    /// A pattern that need not name the participant.
    pub(super) fn for_anybody(text: &str, participants: &Participants) -> Outcome<Self> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some(start) = rest.find(['*', '?', '{']) {
            if start > 0 {
                parts.push(Part::Text(rest[..start].into()));
            }
            let (mark, after) = rest[start..].split_at(1);
            let (part, later) = match (mark, after.split_once('}')) {
                ("*", _) => (Part::Anything, after),
                ("?", _) => (Part::Character, after),
                (_, Some(("participant" | "participant_id" | "subject", later))) => {
                    (Part::Participant, later)
                }
                (_, Some((name, later))) if participants.column(name).is_some() => {
                    (Part::Column(name.into()), later)
                }
                (_, Some(("run", later))) => (Part::Run, later),
                _ => bail!(
                    "braces in a pattern must hold participant, run, or a column of the table of participants"
                ),
            };
            parts.push(part);
            rest = later;
        }
        parts.push(Part::Text(rest.into()));
        Ok(Self { parts })
    }

    pub(super) fn has_participant(&self) -> bool {
        self.parts.contains(&Part::Participant)
    }

    pub(super) fn has_runs(&self) -> bool {
        self.parts.contains(&Part::Run)
    }

    /// The files that match for anybody, in the order of their names.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        let mut levels = vec![Vec::new()];
        for part in &self.parts {
            let Part::Text(text) = part else {
                levels.last_mut().expect("there is a level").push(part.clone());
                continue;
            };
            for (index, piece) in text.split(std::path::is_separator).enumerate() {
                if index > 0 {
                    levels.push(Vec::new());
                }
                levels.last_mut().expect("there is a level").push(Part::Text(piece.into()));
            }
        }
        // Paths stay as they were typed, so that the whole pattern matches them.
        let mut paths = vec![String::new()];
        for (depth, level) in levels.iter().enumerate() {
            let mut longer = Vec::new();
            for path in paths {
                let folder = if depth == 0 { path } else { path + "/" };
                match &level[..] {
                    [Part::Text(name)] => longer.push(folder + name),
                    _ => {
                        let level = &composed(level);
                        let names = bids::entries(Path::new(&folder)).into_iter().map(|entry| {
                            entry.file_name().unwrap_or_default().to_string_lossy().into_owned()
                        });
                        longer.extend(
                            names
                                .filter(|name| {
                                    !name.starts_with('.')
                                        && matches(level, &normalised(name), None)
                                })
                                .map(|name| format!("{folder}{name}")),
                        );
                    }
                }
            }
            paths = longer;
        }
        paths
            .into_iter()
            .map(PathBuf::from)
            .filter(|path| path.symlink_metadata().is_ok() && !path.is_dir())
            .collect()
    }

    /// Those of the `files` that are each row's.
    pub(super) fn files_by_row<'a>(
        &self,
        files: &'a [PathBuf],
        participants: &Participants,
    ) -> Vec<Vec<&'a PathBuf>> {
        let paths: Vec<_> =
            files.iter().map(|file| normalised(file.to_str().unwrap_or_default())).collect();
        let rows = 0..participants.names().len();
        // Trying every file for every row would take the square of their number, so a row tries those with its label.
        let mut holders: HashMap<&str, Vec<usize>> =
            rows.clone().map(|row| (participants.label(row), Vec::new())).collect();
        let lengths: BTreeSet<usize> = holders.keys().map(|label| label.len()).collect();
        for (index, path) in paths.iter().enumerate() {
            let pieces = lengths.iter().flat_map(|length| {
                (0..path.len()).filter_map(move |start| path.get(start..start + length))
            });
            for piece in pieces {
                if let Some(files) =
                    holders.get_mut(piece).filter(|files| files.last() != Some(&index))
                {
                    files.push(index);
                }
            }
        }
        let all: Vec<usize> = (0..files.len()).collect();
        let files_of = |row: usize| {
            let candidates =
                if self.has_participant() { &holders[participants.label(row)] } else { &all };
            let filled = self.filled(participants, row);
            candidates
                .iter()
                .filter(|&&index| matches(&filled, &paths[index], None))
                .map(|&index| &files[index])
                .collect()
        };
        rows.map(files_of).collect()
    }

    /// The parts with a row's name and cells in their places.
    fn filled(&self, participants: &Participants, row: usize) -> Vec<Part> {
        let label = participants.label(row);
        let filled = self.parts.iter().map(|part| match part {
            Part::Participant => Part::Spellings(vec![
                label.into(),
                format!("sub-{label}"),
                participants.identifiers()[row].clone(),
            ]),
            Part::Column(name) => Part::Spellings(
                participants.column(name).map(|cells| cells[row].clone()).into_iter().collect(),
            ),
            Part::Text(text) => Part::Text(text.replace(std::path::is_separator, "/")),
            other => other.clone(),
        });
        composed(&filled.collect::<Vec<_>>())
    }
}

/// The name of an array with a row's cells in the places of `{participant}` and of columns in braces, or `None` if it has
/// no such place. Other braces are MATLAB's.
pub(super) fn filled_variable(
    pattern: &str,
    participants: &Participants,
    row: usize,
) -> Option<String> {
    let mut name = pattern.replace("{participant}", participants.label(row));
    for place in pattern.split('{').filter_map(|rest| Some(rest.split_once('}')?.0)) {
        if let Some(cells) = participants.column(place).filter(|_| place.parse::<u64>().is_err()) {
            let cell = cells[row].trim_start_matches("sub-").trim_start_matches("ses-");
            name = name.replace(&format!("{{{place}}}"), cell);
        }
    }
    (name != pattern).then_some(name)
}

/// A file system may spell a name in other characters than a table does.
fn composed(parts: &[Part]) -> Vec<Part> {
    let composed = |part: &Part| match part {
        Part::Text(text) => Part::Text(normalised(text).into_owned()),
        other => other.clone(),
    };
    parts.iter().map(composed).collect()
}

/// `skipped` is the last character that a wildcard just before took.
fn matches(parts: &[Part], text: &str, skipped: Option<char>) -> bool {
    let Some((part, later)) = parts.split_first() else { return text.is_empty() };
    match part {
        Part::Text(literal) => {
            text.strip_prefix(literal.as_str()).is_some_and(|rest| matches(later, rest, None))
        }
        Part::Character => text
            .chars()
            .next()
            .is_some_and(|first| first != '/' && matches(later, &text[first.len_utf8()..], None)),
        // `sub-1` must not be found in `sub-10`, nor `1` in `21`.
        Part::Spellings(spellings) => spellings
            .iter()
            .filter_map(|spelling| text.strip_prefix(spelling.as_str()))
            .any(|rest| {
                let runs_on = matches!(later.first(), Some(Part::Anything | Part::Run))
                    && rest.starts_with(char::is_alphanumeric);
                !runs_on
                    && !skipped.is_some_and(char::is_alphanumeric)
                    && matches(later, rest, None)
            }),
        Part::Anything | Part::Run | Part::Participant | Part::Column(_) => {
            let mut taken = text.char_indices().take_while(|&(_, character)| character != '/');
            matches(later, text, None)
                || taken.any(|(place, character)| {
                    matches(later, &text[place + character.len_utf8()..], Some(character))
                })
        }
    }
}
