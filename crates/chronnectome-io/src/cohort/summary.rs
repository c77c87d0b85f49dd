//! What a cohort holds, told before the work.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{Cohort, Member, Run};
use crate::RecordingReader;
use crate::error::Outcome;

struct Timing {
    volumes: usize,
    censored: usize,
    repetition_time: Option<f64>,
}

impl Cohort {
    /// The subjects and runs, their lengths and repetition times, and their censored shares, in plain
    /// words. Of a NIfTI image it reads only the header.
    pub fn summary(&self, reader: &RecordingReader) -> String {
        let runs: Vec<(&Member, &Run)> = self
            .members
            .iter()
            .flat_map(|member| member.runs.iter().map(move |run| (member, run)))
            .collect();
        let timings: Vec<(&str, Timing)> = runs
            .par_iter()
            .filter_map(|&(member, run)| {
                Some((&member.name[..], timing(run, &member.reader(reader)).ok()?))
            })
            .collect();
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let mut text = format!(
            "Found {} with {}",
            counted(self.members.len(), "subject"),
            counted(runs.len(), "run")
        );
        if timings.is_empty() {
            return text + ".";
        }
        let span = |values: Vec<f64>| match values
            .iter()
            .fold((f64::INFINITY, 0.0), |(low, high), &value| (value.min(low), value.max(high)))
        {
            (low, high) if low == high => low.to_string(),
            (low, high) => format!("{low} to {high}"),
        };
        text += &format!(
            " of {} volumes",
            span(timings.iter().map(|(_, own)| own.volumes as f64).collect())
        );
        let intervals: Option<Vec<f64>> =
            timings.iter().map(|(_, own)| own.repetition_time).collect();
        text += &intervals
            .map_or(", not all with a known TR.".into(), |all| format!(", TR {} s.", span(all)));
        let share = |own: &Timing| 100.0 * own.censored as f64 / own.volumes as f64;
        match timings.iter().max_by(|a, b| share(&a.1).total_cmp(&share(&b.1))) {
            Some((name, worst)) if worst.censored > 0 => {
                let mean =
                    timings.iter().map(|(_, own)| share(own)).sum::<f64>() / timings.len() as f64;
                text += &format!(
                    " On average {mean:.1} % of a run is censored, and at most {:.1} %, in {name}.",
                    share(worst)
                );
            }
            _ => text += " None is censored.",
        }
        if timings.len() < runs.len() {
            text += &format!(" {} cannot be read.", counted(runs.len() - timings.len(), "run"));
        }
        text
    }
}

fn timing(run: &Run, reader: &RecordingReader) -> Outcome<Timing> {
    let (mut volumes, censored, repetition_time) = reader.signals.timing(&run.signals)?;
    let mut censored: BTreeSet<usize> = censored.into_iter().collect();
    for (_, mut table) in reader.tables(&run.signals, run.confounds.as_deref())? {
        reader.align(&mut table, volumes);
        volumes = volumes.max(table.volume_count());
        censored.extend(reader.censored(&table)?);
    }
    Ok(Timing { volumes, censored: censored.len(), repetition_time })
}
