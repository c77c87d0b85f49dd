//! Matches two lists of region names, and lists names in messages.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Text in Unicode's composed form. macOS and some editors write é as two characters, which would be another name.
pub fn normalised(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// Two names that differ only in case, if there are any.
pub fn case_twins<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<[&'a String; 2]> {
    let mut first_spellings = HashMap::new();
    names.into_iter().find_map(|name| {
        let first = *first_spellings.entry(name.to_lowercase()).or_insert(name);
        (first != name).then_some([first, name])
    })
}

/// The names as numbers, if all are whole numbers.
pub fn as_numbers(names: &[String]) -> Option<Vec<u64>> {
    names.iter().map(|name| name.parse().ok()).collect()
}

/// Whether the names are numbers that do not rise, as 0, 1, 10, 2 after they were sorted as text. Regions without names
/// are counted in order, so the two must not be matched by position.
pub fn are_shuffled_numbers(names: &[String]) -> bool {
    as_numbers(names).is_some_and(|numbers| !numbers.is_sorted())
}

/// For each of the `wanted` names, its place among `own`.
///
/// Equal lists match even if a name repeats, as where an atlas gives both hemispheres the same.
///
/// # Errors
/// With words that follow "it" and show a few of the names, if the lists differ in more than order.
/// `other` is what the wanted names belong to.
pub fn places(given: &[String], wanted: &[String], other: &str) -> Result<Vec<usize>, String> {
    if given == wanted {
        return Ok((0..given.len()).collect());
    }
    let composed = |names: &[String]| -> Vec<String> {
        names.iter().map(|name| normalised(name).into_owned()).collect()
    };
    let (given, wanted) = (&composed(given)[..], &composed(wanted)[..]);
    if given == wanted {
        return Ok((0..given.len()).collect());
    }
    let (given_places, wanted_places) = (index(given), index(wanted));
    let surplus: Vec<&String> =
        given.iter().filter(|name| !wanted_places.contains_key(name)).collect();
    let absent: Vec<&String> =
        wanted.iter().filter(|name| !given_places.contains_key(name)).collect();
    match (surplus.is_empty(), absent.is_empty()) {
        (false, false) => Err(format!(
            "has the regions {}, where {other} has {}",
            a_few(&surplus),
            a_few(&absent)
        )),
        (false, true) => Err(format!("has the regions {}, which {other} lacks", a_few(&surplus))),
        (true, false) => Err(format!("lacks the regions {}, which {other} has", a_few(&absent))),
        _ if given_places.len() < given.len().max(wanted.len()) => {
            Err(format!("has its regions in another order than {other}, and some share a name"))
        }
        _ => Ok(wanted.iter().map(|name| given_places[name]).collect()),
    }
}

fn index(names: &[String]) -> HashMap<&String, usize> {
    names.iter().zip(0..).collect()
}

fn a_few(names: &[&String]) -> String {
    let shown: Vec<String> = names.iter().take(3).map(|name| format!("{name:?}")).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Up to twenty names, in words for a message.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(20).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Explains why a participant's row and a subject did not match, if they differ in leading zeros alone.
/// A subject is a name or a path.
pub fn lost_zeros(rows: &[impl AsRef<str>], subjects: &[impl AsRef<str>]) -> Option<String> {
    fn label(name: &str) -> &str {
        let start = name.rsplit_once("sub-").map(|(_, rest)| rest);
        let start = start.or(name.rsplit(['/', '\\']).next()).unwrap_or(name);
        start.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or(start)
    }
    let labels = subjects.iter().map(|subject| label(subject.as_ref()));
    let by_number: HashMap<u64, &str> =
        labels.filter_map(|label| Some((label.parse().ok()?, label))).collect();
    let (row, subject) = rows.iter().map(|row| label(row.as_ref())).find_map(|row| {
        let subject = *by_number.get(&row.parse().ok()?)?;
        (row != subject).then_some((row, subject))
    })?;
    Some(format!(
        "the table of participants has {row}, but the subject is {subject}: write sub-{subject} there, since a spreadsheet drops leading zeros"
    ))
}
