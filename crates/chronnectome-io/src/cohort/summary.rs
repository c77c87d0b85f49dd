//! What a cohort holds, told before the work.

use std::collections::BTreeSet;

use chronnectome_analysis::Subject;
use chronnectome_signal::TimeSeries;
use rayon::prelude::*;

use super::{Cohort, Member, Run};
use crate::RecordingReader;
use crate::error::Outcome;

struct Timing {
    volumes: usize,
    censored: usize,
    repetition_time: Option<f64>,
    /// Known unless the run is an image of which only the header was read.
    regions: Option<Regions>,
}

/// The number of regions, their names, and the lost ones.
type Regions = (usize, Option<Vec<String>>, Vec<usize>);

impl Cohort {
    /// The subjects and runs, their lengths and repetition times, and their censored shares, in plain
    /// words. Of a NIfTI image it reads only the header.
    pub fn summary(&self, reader: &RecordingReader) -> String {
        self.describe(&self.timings(reader))
    }

    /// The [`summary`](Self::summary) and the [`subjects`](Self::subjects). A study then need not read each table once more, just to
    /// settle the cohort's regions.
    pub fn summary_and_subjects(&self, reader: &RecordingReader) -> (String, Vec<Subject>) {
        let timings = self.timings(reader);
        let with_regions = |(subject, runs): (Subject, &Vec<Option<Timing>>)| {
            let mut regions = runs.iter().map(|run| run.as_ref()?.regions.as_ref());
            match regions.next().flatten() {
                Some(first) if regions.all(|other| other == Some(first)) => {
                    subject.with_regions(first.0, first.1.clone(), first.2.clone())
                }
                _ => subject,
            }
        };
        (
            self.describe(&timings),
            self.subjects(reader).into_iter().zip(&timings).map(with_regions).collect(),
        )
    }

    /// Each subject's volumes and repetition time, unless a run cannot be read. Of a NIfTI image it reads only the header.
    #[doc(hidden)]
    pub fn lengths(&self, reader: &RecordingReader) -> Vec<Option<(usize, Option<f64>)>> {
        let of_runs = |runs: Vec<Option<Timing>>| {
            let runs: Vec<Timing> = runs.into_iter().collect::<Option<_>>()?;
            Some((runs.iter().map(|run| run.volumes).sum(), runs.first()?.repetition_time))
        };
        self.timings(reader).into_iter().map(of_runs).collect()
    }

    /// For each member and each of its runs, unless that cannot be read.
    fn timings(&self, reader: &RecordingReader) -> Vec<Vec<Option<Timing>>> {
        let of_member = |member: &Member| {
            let reader = member.reader(reader);
            member.runs.iter().map(|run| timing(run, &reader).ok()).collect()
        };
        self.members.par_iter().map(of_member).collect()
    }

    fn describe(&self, all: &[Vec<Option<Timing>>]) -> String {
        let runs: Vec<&Option<Timing>> = all.iter().flatten().collect();
        let named = self.members.iter().zip(all);
        let timings: Vec<(&str, &Timing)> = named
            .flat_map(|(member, runs)| {
                runs.iter().flatten().map(|timing| (&member.name[..], timing))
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
            span(timings.iter().map(|(_, timing)| timing.volumes as f64).collect())
        );
        let intervals: Option<Vec<f64>> =
            timings.iter().map(|(_, timing)| timing.repetition_time).collect();
        text += &intervals
            .map_or(", not all with a known TR.".into(), |all| format!(", TR {} s.", span(all)));
        let share = |timing: &Timing| 100.0 * timing.censored as f64 / timing.volumes as f64;
        match timings.iter().max_by(|a, b| share(a.1).total_cmp(&share(b.1))) {
            Some((name, worst)) if worst.censored > 0 => {
                let mean = timings.iter().map(|(_, timing)| share(timing)).sum::<f64>()
                    / timings.len() as f64;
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
    let (mut volumes, repetition_time, series) = reader.signals.timing(&run.signals)?;
    let censored = series.as_ref().map(TimeSeries::censored_volumes).unwrap_or_default();
    let regions = series.map(|signals| {
        (signals.region_count(), signals.names().map(<[String]>::to_vec), signals.lost_regions())
    });
    let mut censored: BTreeSet<usize> = censored.into_iter().collect();
    for (_, mut table) in reader.tables(&run.signals, run.confounds.as_deref())? {
        reader.align(&mut table, volumes);
        volumes = volumes.max(table.volume_count());
        censored.extend(reader.censored(&table)?);
    }
    Ok(Timing { volumes, censored: censored.len(), repetition_time, regions })
}
