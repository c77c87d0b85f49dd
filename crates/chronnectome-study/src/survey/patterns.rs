//! Finds the table of participants in a folder, and the pattern of the files that belong to its rows.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use chronnectome_analysis::Participants;
use chronnectome_io as io;

const DEEPEST: usize = 4;
const TABLES: [&str; 3] = [".tsv", ".csv", ".xlsx"];
const RECORDINGS: [&str; 10] =
    [".npy", ".npz", ".mat", ".tsv", ".csv", ".txt", ".1d", ".netts", ".nii", ".gii"];
/// Words in the names of the files that go with a recording.
const MOTION: [&str; 3] = ["fd", "displacement", "fwd"];
const COMPANIONS: [&str; 7] =
    ["events", "confounds", "motion", "mask", "outliers", "sessions", "scans"];

/// Each pattern with the files that match it.
type Patterns = BTreeMap<String, Vec<PathBuf>>;

pub(super) struct Layout {
    pub(super) participants: Option<(PathBuf, Participants)>,
    /// From the folder.
    pub(super) pattern: String,
    pub(super) files: Vec<PathBuf>,
    pub(super) motion: Option<String>,
    pub(super) regions: Option<PathBuf>,
}

impl Layout {
    pub(super) fn of(root: &Path) -> Option<Self> {
        let mut names = Vec::new();
        list(root, "", &mut names);
        names.retain(|name| {
            ends_with_any(name.trim_end_matches(".gz"), &[&RECORDINGS[..], &TABLES].concat())
        });
        let tables =
            names.iter().filter(|name| !name.contains('/') && ends_with_any(name, &TABLES));
        // Every subject's signals may be a table too, and those have digits in their names.
        let tables: Vec<&String> = tables
            .filter(|name| {
                name.matches(char::is_numeric).count() < 2
                    || has_word(name, &["participants", "phenotypic"])
            })
            .take(20)
            .collect();
        let mut candidates = Vec::new();
        for name in &tables {
            if let Ok(table) = io::read_participants(root.join(name)) {
                let known = Known::of(&table);
                let patterns = patterns_of(root, &names, |name| by_table(name, &known));
                candidates.push((Some((root.join(name), table)), patterns));
            }
        }
        let largest = |patterns: &Patterns| {
            let of_signals = patterns.iter().filter(|(pattern, _)| {
                !has_word(pattern, &MOTION) && !has_word(pattern, &COMPANIONS)
            });
            of_signals
                .max_by_key(|(_, files)| files.len())
                .map(|(pattern, files)| (pattern.clone(), files.clone()))
        };
        let count = |patterns: &Patterns| largest(patterns).map_or(0, |(_, files)| files.len());
        let best = candidates
            .into_iter()
            .filter(|(_, patterns)| count(patterns) > 1)
            .max_by_key(|(_, patterns)| count(patterns));
        let (participants, patterns) =
            best.unwrap_or_else(|| (None, patterns_of(root, &names, by_name_alone)));
        let (pattern, files) = largest(&patterns)?;
        let regions = tables
            .iter()
            .filter(|name| has_word(name, &["regions", "rois", "labels"]))
            .map(|name| root.join(name));
        Some(Self {
            participants,
            pattern,
            files,
            motion: patterns.into_keys().find(|pattern| has_word(pattern, &MOTION)),
            regions: regions.into_iter().find(|file| io::read_regions(file).is_ok()),
        })
    }
}

/// The paths below a folder, with forward slashes.
fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) {
    let mut entries: Vec<_> = folder.read_dir().into_iter().flatten().flatten().collect();
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') || name.starts_with("results") {
            continue;
        } else if !entry.path().is_dir() {
            names.push(format!("{prefix}{name}"));
        } else if prefix.matches('/').count() < DEEPEST {
            list(&entry.path(), &format!("{prefix}{name}/"), names);
        }
    }
}

fn ends_with_any(name: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| name.to_lowercase().ends_with(ending))
}

fn has_word(name: &str, words: &[&str]) -> bool {
    name.to_lowercase()
        .split(|letter: char| !letter.is_alphanumeric())
        .any(|word| words.contains(&word))
}

fn patterns_of(
    root: &Path,
    names: &[String],
    pattern: impl Fn(&str) -> Option<String>,
) -> Patterns {
    let mut patterns = Patterns::new();
    for name in names {
        if let Some(pattern) = pattern(name) {
            patterns.entry(pattern).or_default().push(root.join(name));
        }
    }
    patterns
}

/// What may stand in a path for a table's rows.
struct Known {
    people: HashSet<String>,
    sessions: Option<(String, HashSet<String>)>,
}

impl Known {
    fn of(table: &Participants) -> Self {
        let spellings = |row: usize| {
            [
                table.identifiers()[row].clone(),
                format!("sub-{}", table.label(row)),
                table.label(row).into(),
            ]
        };
        let cells = |column: &str| {
            (
                format!("{{{column}}}"),
                table.column(column).unwrap_or_default().iter().cloned().collect(),
            )
        };
        Self {
            people: (0..table.names().len()).flat_map(spellings).collect(),
            sessions: table.repeated_by().map(cells),
        }
    }
}

fn by_table(name: &str, known: &Known) -> Option<String> {
    let person = longest_word(name, &known.people)?;
    let mut pattern = replace_words(name, person, "{participant}");
    if let Some((place, sessions)) = &known.sessions {
        pattern = replace_words(&pattern, longest_word(&pattern, sessions)?, place);
    }
    let run = pattern.split(['_', '.', '/']).find(|part| part.starts_with("run-"));
    Some(run.map_or(pattern.clone(), |run| pattern.replace(run, "run-{run}")))
}

/// Without a table, a file's name up to its first `_` or `.` is the participant.
fn by_name_alone(name: &str) -> Option<String> {
    let (folder, file) = name.split_at(name.rfind('/').map_or(0, |place| place + 1));
    let rest = if file.starts_with("sub-") { file.find(['_', '.'])? } else { file.find('.')? };
    Some(format!("{folder}{{participant}}{}", &file[rest..]))
}

/// The places at which a word may start or end.
fn borders(name: &str) -> Vec<usize> {
    let is_letter = |letter: Option<char>| letter.is_some_and(char::is_alphanumeric);
    let is_border = |&place: &usize| {
        name.is_char_boundary(place)
            && !(is_letter(name[..place].chars().next_back())
                && is_letter(name[place..].chars().next()))
    };
    (0..=name.len()).filter(is_border).collect()
}

fn longest_word<'a>(name: &'a str, words: &HashSet<String>) -> Option<&'a str> {
    let borders = borders(name);
    let pieces = borders.iter().flat_map(|&from| {
        borders.iter().filter(move |&&to| to > from).map(move |&to| &name[from..to])
    });
    pieces.filter(|piece| words.contains(*piece)).max_by_key(|piece| piece.len())
}

fn replace_words(name: &str, word: &str, place: &str) -> String {
    let (borders, mut text, mut end) = (borders(name), String::new(), 0);
    for (start, _) in name
        .match_indices(word)
        .filter(|(start, _)| borders.contains(start) && borders.contains(&(start + word.len())))
    {
        text += &name[end..start];
        text += place;
        end = start + word.len();
    }
    text + &name[end..]
}
