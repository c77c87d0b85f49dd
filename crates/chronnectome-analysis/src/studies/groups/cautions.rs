//! What a cohort's values show before any test: measures that follow length, values that hardly vary, and lost regions.

#![allow(clippy::exhaustive_structs, reason = "only siblings use this module")]

use chronnectome_signal::{Connectivity, Note, TimeSeries};
use chronnectome_stats::quantile;
use ndarray::Array2;

use crate::methods::Measure;

/// Beyond this share of the atlas, a note says who costs the most regions.
const MANY_LOST: f64 = 0.2;
/// In a smaller cohort, half can share a value by chance.
const FEWEST_SUBJECTS: usize = 8;
/// Measures that lie from 0 to 1.
const SHARES: [&str; 8] = [
    "clustering",
    "local_clustering",
    "temporal_correlation",
    "efficiency",
    "reachability_ratio",
    "fluctuability",
    "flexibility",
    "promiscuity",
];
/// Measures of how things recur, which need several visits or contacts.
const OF_RECURRENCE: [&str; 5] =
    ["burstiness", "dwell_time", "switching_rate", "recurrence_deviation", "promiscuity"];

/// How long a cohort's recordings are.
#[derive(Debug, Clone, Default)]
pub struct Lengths {
    /// Each one's volumes, and its repetition time.
    pub recordings: Vec<(usize, Option<f64>)>,
    /// The method that makes steps of those. Without one, each volume is a step.
    pub method: Option<Connectivity>,
}

impl Lengths {
    fn steps(&self) -> Option<usize> {
        let seconds = |&(volumes, tr): &(usize, Option<f64>)| volumes as f64 * tr.unwrap_or(1.0);
        let mut sorted = self.recordings.clone();
        sorted.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        let &(volumes, tr) = sorted.get(sorted.len() / 2)?;
        let Some((method, tr)) = self.method.zip(tr) else { return Some(volumes) };
        method
            .step_count(
                &TimeSeries::new(&Array2::<f64>::zeros((volumes, 2)))
                    .ok()?
                    .with_repetition_time(tr)
                    .ok()?,
            )
            .ok()
    }

    /// How the recordings differ, if they do by more than a volume or two would.
    fn difference(&self) -> Option<String> {
        let range = |values: Vec<f64>| {
            quantile(&values, 0.0)
                .zip(quantile(&values, 1.0))
                .filter(|(least, most)| *most > 1.02 * least)
        };
        let volumes = range(self.recordings.iter().map(|&(volumes, _)| volumes as f64).collect());
        let times = range(self.recordings.iter().filter_map(|&(_, tr)| tr).collect());
        let times = times.map(|(least, most)| format!("TRs from {least} to {most} s"));
        volumes.map(|(least, most)| format!("from {least} to {most} volumes")).or(times)
    }

    /// The notes of some named variables, each with a value for every subject.
    pub fn notes<'a>(&self, variables: impl Iterator<Item = (&'a str, Vec<f64>)>) -> Vec<Note> {
        let (steps, difference, mut notes) = (self.steps(), self.difference(), Vec::new());
        for (name, values) in variables {
            let measure = name.strip_suffix("_area").unwrap_or(name).parse::<Measure>().ok();
            let counts_visits = name.starts_with("visits_") || name.starts_with("dwell_time_");
            let changes =
                counts_visits || measure.is_some_and(|measure| measure.about().changes_with_length);
            if let Some(difference) = difference.as_ref().filter(|_| changes) {
                let message = format!(
                    "the recordings have {difference}, and {name} changes with the length of a recording: crop the recordings to one length"
                );
                notes.push(Note::warning("length_matters", message).of_measure(name));
            }
            let least_steps = if OF_RECURRENCE.contains(&name) {
                8
            } else if changes {
                4
            } else {
                0
            };
            let too_few = steps.filter(|&steps| steps < least_steps).map(|steps| {
                format!("a typical recording has {steps} steps, but {name} says little with under {least_steps}: shorten the windows or their step")
            });
            notes.extend(
                too_few.map(|message| Note::warning("too_few_steps", message).of_measure(name)),
            );
            notes.extend(
                degenerate(name, values)
                    .map(|message| Note::warning("degenerate_measure", message).of_measure(name)),
            );
        }
        notes
    }
}

fn degenerate(name: &str, mut values: Vec<f64>) -> Option<String> {
    values.retain(|value| !value.is_nan());
    values.sort_by(f64::total_cmp);
    let (count, median) = (values.len(), quantile(&values, 0.5)?);
    let commonest = values.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len())?;
    let is_at_bound = SHARES.contains(&name) && !(0.005..0.995).contains(&median);
    if count < FEWEST_SUBJECTS {
        None
    } else if 2 * commonest.len() >= count {
        Some(format!(
            "{name} is exactly {} in {} of {count} subjects, so it hardly tells them apart: choose another measure, or other settings",
            commonest[0],
            commonest.len()
        ))
    } else {
        is_at_bound.then(|| format!("{name} sits at its bound, with a median of {median:.4}, so it hardly tells subjects apart: choose another density"))
    }
}

/// Says who costs the most, if the regions that subjects have lost add up to much of the atlas.
pub fn many_lost_regions(mut counts: Vec<(usize, &str)>, lost: usize, all: usize) -> Option<Note> {
    counts.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    let most: Vec<String> = counts
        .iter()
        .take(5)
        .filter(|(count, _)| *count > 0)
        .map(|(count, name)| format!("{name} ({count})"))
        .collect();
    let message = format!(
        "{lost} of the {all} regions lack signal in at least one subject, and so are left out of everyone. These subjects have lost the most: {}. To keep more regions, leave such subjects out",
        most.join(", ")
    );
    (lost as f64 > MANY_LOST * all as f64).then(|| Note::warning("many_lost_regions", message))
}
