//! Which column names a row, and which person a name belongs to.

/// The columns that may tell a person's rows apart, each with its short name.
pub(super) const OCCASIONS: [(&str, &str); 8] = [
    ("session_id", "ses"),
    ("session", "ses"),
    ("ses", "ses"),
    ("visit", "visit"),
    ("timepoint", "timepoint"),
    ("task", "task"),
    ("condition", "condition"),
    ("run", "run"),
];

/// Names of a column of identifiers, folded, from the plainest to the vaguest.
const IDENTIFIERS: [&str; 9] = [
    "participantid",
    "participant",
    "subjectid",
    "subject",
    "subjid",
    "subj",
    "subid",
    "sub",
    "id",
];

/// A name's letters and digits in lower case.
pub(crate) fn folded(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn rank_as_identifier(column: &str) -> Option<usize> {
    let column = folded(column);
    IDENTIFIERS.iter().position(|name| *name == column)
}

/// The place of the column that is named as an identifier, if any is. A first column with such a name is trusted over
/// a later one, unless it is a bare `id`, which may only count the rows, or the later one is BIDS's.
pub(super) fn identifier_among<'a>(columns: impl Iterator<Item = &'a str>) -> Option<usize> {
    let ranked = columns.enumerate().filter_map(|(place, name)| {
        let rank = rank_as_identifier(name)?;
        let is_trusted_first = place == 0 && IDENTIFIERS[rank] != "id";
        Some((rank > 0, !is_trusted_first, rank, place))
    });
    ranked.min().map(|(.., place)| place)
}

pub(super) fn without_prefix<'a>(name: &'a str, key: &str) -> &'a str {
    name.split_once('-')
        .filter(|(prefix, _)| prefix.eq_ignore_ascii_case(key))
        .map_or(name, |(_, label)| label)
}

/// The person in a name such as `sub-01_ses-2` or `data/sub-01_task-rest_bold.tsv`, which is `01`.
pub(crate) fn person_in(name: &str) -> &str {
    let name = name.rfind("sub-").map_or(name, |start| &name[start + 4..]);
    let starts_an_entity = |&(place, _): &(usize, &str)| {
        let key = name[place + 1..].split_once('-').map(|(key, _)| key);
        key.is_some_and(|key| {
            ["acq", "dir"].contains(&key) || OCCASIONS.iter().any(|(_, short)| *short == key)
        })
    };
    name.match_indices(['_', '/', '\\'])
        .find(starts_an_entity)
        .map_or(name, |(place, _)| &name[..place])
}

/// What is left of each identifier, if all end in their row's occasion, as `s01_pre` does in the session `pre`.
pub(super) fn without_occasions<'a>(
    identifiers: &'a [String],
    occasions: &[String],
    key: &str,
) -> Option<Vec<&'a str>> {
    let stem = |(identifier, occasion): (&'a String, &String)| {
        let start = identifier
            .strip_suffix(occasion.as_str())
            .or(identifier.strip_suffix(without_prefix(occasion, key)))?;
        start.strip_suffix(['_', '-', '.', ' '])
    };
    identifiers.iter().zip(occasions).map(stem).collect()
}
