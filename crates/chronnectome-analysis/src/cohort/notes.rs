//! What there is to note of any cohort, whatever the study.

use std::collections::HashMap;

use chronnectome_signal::Note;

use super::Observation;
use super::participants::person_in;

/// A message that more subjects share is given once, so that it does not bury the others.
const MOST_REPEATS: usize = 5;

/// What the notes need of one subject.
pub(crate) struct Seen<'a> {
    pub(crate) name: &'a str,
    pub(crate) observation: &'a Observation,
    /// The regions that lack weights in any step.
    pub(crate) undefined_regions: &'a [usize],
    pub(crate) repetition_time: Option<f64>,
}

/// Each subject's own notes, and then those of data that stand twice and of mixed repetition times.
pub(crate) fn of_cohort<'a>(subjects: impl Iterator<Item = Seen<'a>>) -> Vec<Note> {
    let subjects: Vec<Seen> = subjects.collect();
    let of_subjects = subjects.iter().flat_map(|seen| {
        seen.observation.notes(seen.undefined_regions).into_iter().map(|note| (seen.name, note))
    });
    let mut notes = naming_subjects(of_subjects.collect(), MOST_REPEATS);
    notes.extend(repeated_data(&subjects));
    notes.extend(mixed_repetition_times(&subjects));
    notes
}

/// Puts its subject's name before each message. A message that over `most_repeats` subjects share is given once.
pub(crate) fn naming_subjects(notes: Vec<(&str, Note)>, most_repeats: usize) -> Vec<Note> {
    let mut repeats = HashMap::<String, (usize, usize)>::new();
    for (place, (_, note)) in notes.iter().enumerate() {
        repeats.entry(note.message.clone()).or_insert((place, 0)).1 += 1;
    }
    let named = |(place, (name, mut note)): (usize, (&str, Note))| match repeats[&note.message] {
        (_, count) if count <= most_repeats => {
            note.message = format!("{name}: {note}");
            Some(note.of_subject(name))
        }
        (first, count) => (place == first).then(|| {
            note.message = format!("{name} and {} more: {note}", count - 1);
            note
        }),
    };
    notes.into_iter().enumerate().filter_map(named).collect()
}

fn repeated_data(subjects: &[Seen]) -> Vec<Note> {
    let (mut first_names, mut notes) = (HashMap::new(), Vec::new());
    for seen in subjects.iter().filter(|seen| !seen.observation.data_hash.is_empty()) {
        match first_names.get(&seen.observation.data_hash) {
            Some(first) => {
                let message = format!("{} holds the same data as {first}", seen.name);
                notes.push(Note::warning("repeated_data", message).of_subject(seen.name));
            }
            None => drop(first_names.insert(&seen.observation.data_hash, seen.name)),
        }
    }
    notes
}

/// Warns if the repetition times differ by more than rounding.
fn mixed_repetition_times(subjects: &[Seen]) -> Option<Note> {
    let (least, most) = subjects
        .iter()
        .filter_map(|seen| seen.repetition_time)
        .fold((f64::INFINITY, 0.0), |(least, most), seconds| {
            (seconds.min(least), seconds.max(most))
        });
    (most > 1.01 * least).then(|| {
        let message = format!("the subjects have TRs from {least} to {most} s, which changes most measures: a test needs the site or the TR as a covariate");
        Note::warning("mixed_repetition_times", message)
    })
}

/// Warns if subjects that a test takes for different people are named for the same one.
pub(crate) fn repeated_people<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<Note> {
    let mut first_names = HashMap::new();
    let (first, second) = names.find_map(|name| {
        let first = *first_names.entry(person_in(name)).or_insert(name);
        (first != name).then_some((first, name))
    })?;
    let message = format!(
        "{first} and {second} are named for one person, but count as independent people, which makes p-values and intervals too small: keep one recording of each person, or pair them"
    );
    Some(Note::warning("repeated_person", message).of_subject(second))
}
