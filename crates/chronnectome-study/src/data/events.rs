//! The events of a task, and when things happened in each recording.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chronnectome_analysis::BoxError;
use chronnectome_internal::names::some_of;
use chronnectome_io as io;
use chronnectome_signal::{Connectivity, Events, Recording, TimeSeries};
use ndarray::Array2;

use super::companions::Companions;
use super::reading::NeedsKey;
use super::{Entry, Found};
use crate::error::Result;

/// Every subject's events.
#[derive(Debug)]
pub(crate) struct TaskEvents {
    /// Those that are measured, with the baseline first.
    pub(crate) conditions: Vec<String>,
    /// By the subject's name, or why its events cannot be read.
    by_subject: BTreeMap<String, Result<Events, String>>,
    removes_evoked: bool,
}

impl TaskEvents {
    pub(crate) fn of(&self, subject: &str) -> Option<&Events> {
        self.by_subject.get(subject)?.as_ref().ok()
    }

    /// Text that changes whenever `apply` would give this subject another recording.
    pub(super) fn settings(&self, subject: &str) -> String {
        format!("{:?} {}", self.by_subject.get(subject), self.removes_evoked)
    }

    /// Checks a subject's events against its recording, and takes out their responses.
    pub(super) fn apply(&self, subject: &str, recording: Recording) -> Result<Recording, BoxError> {
        let blame = |key, message: String| NeedsKey { key, message };
        let events = self.by_subject[subject]
            .as_ref()
            .map_err(|cause| blame("data.events", cause.clone()))?;
        events
            .check(recording.series())
            .map_err(|cause| blame("data.events", cause.to_string()))?;
        if !self.removes_evoked {
            return Ok(recording);
        }
        let advice = |cause| {
            blame(
                "conditions.remove_evoked",
                format!("{cause} (remove_evoked = false in [conditions])"),
            )
        };
        Ok(events.without_evoked(recording).map_err(advice)?)
    }
}

impl Found<'_> {
    pub(super) fn read_events(&mut self) -> Result<()> {
        let Some(section) = self.settings.conditions.clone() else { return Ok(()) };
        let (plan, files) = (self.plan, self.event_files()?);
        if self.participants.as_ref().is_some_and(|table| table.column("condition").is_some()) {
            let message = "the participants have a column `condition`, which the conditions of the task would hide: rename that column";
            return Err(plan.mistake("conditions", message).into());
        }
        let read = |files: &Companions| {
            let files = files.as_ref().map_err(String::clone)?;
            let runs: Vec<Events> = files
                .iter()
                .map(io::read_events)
                .collect::<Result<_, _>>()
                .map_err(|cause| cause.to_string())?;
            let events =
                Events::concatenate(&runs).lag(section.lag).map_err(|cause| cause.to_string());
            if files.is_empty() {
                Err("no file of events was found for it: give `events` in [data]".into())
            } else {
                events
            }
        };
        let by_subject: BTreeMap<_, _> =
            self.names().into_iter().map(String::from).zip(files.iter().map(read)).collect();
        let types: BTreeSet<&str> =
            by_subject.values().flatten().flat_map(Events::conditions).collect();
        let others = types.iter().filter(|name| **name != Events::BASELINE);
        let mut conditions: Vec<String> =
            [&Events::BASELINE].into_iter().chain(others).map(|&name| name.into()).collect();
        if let Some(unknown) =
            section.only.iter().find(|name| !conditions.contains(name) && !types.is_empty())
        {
            return Err(plan
                .mistake(
                    "conditions.only",
                    format!(
                        "there is no condition {unknown:?}: the events have {}",
                        some_of(&conditions)
                    ),
                )
                .into());
        }
        conditions.retain(|name| section.only.is_empty() || section.only.contains(name));
        self.other_files.extend(files.into_iter().flatten().flatten());
        self.task = Some(Arc::new(TaskEvents {
            conditions,
            by_subject,
            removes_evoked: section.remove_evoked,
        }));
        Ok(())
    }

    fn event_files(&self) -> Result<Vec<Companions>> {
        match (&self.settings.data.events, self.cohort()) {
            (Some(pattern), _) if pattern.contains(['{', '*', '?']) => {
                self.files_of("data.events", pattern)
            }
            (Some(file), _) => Ok(vec![Ok(vec![self.plan.path(file)]); self.names().len()]),
            (None, Some(cohort)) => {
                let beside = |runs: Vec<&std::path::Path>| {
                    runs.into_iter().map(io::events_of).collect::<Option<_>>().unwrap_or_default()
                };
                Ok(cohort.members().map(|(_, runs)| Ok(beside(runs))).collect())
            }
            (None, None) => {
                Err(self.plan.mistake("conditions", "[conditions] needs `events` in [data]").into())
            }
        }
    }
}

/// When a subject's volumes were taken and how far its head moved, without its signals.
pub(crate) struct Timeline {
    /// All 0, with the recording's repetition time, runs and censoring.
    pub(crate) series: TimeSeries,
    displacements: Option<Vec<f64>>,
}

impl Timeline {
    /// Stands for any method that has a step for each volume.
    pub(crate) const EACH_VOLUME: Connectivity = Connectivity::PhaseSynchrony;

    pub(crate) fn of(entry: &Entry) -> Option<Self> {
        let (look, volumes) = entry.look.as_ref().zip(entry.volumes)?;
        let kept = |all: &[usize]| {
            all.iter().copied().filter(|&volume| volume < volumes).collect::<Vec<_>>()
        };
        let series = TimeSeries::new(&Array2::<f64>::zeros((volumes, 2)))
            .ok()?
            .with_repetition_time(look.tr?)
            .ok()?;
        let series = series
            .with_run_starts(kept(&look.run_starts))
            .ok()?
            .censor(kept(&look.censored))
            .ok()?;
        Some(Self {
            series,
            displacements: entry.motion.by_volume(look.volumes, &look.run_starts).ok(),
        })
    }

    /// The mean displacement in these volumes, if each volume's is known.
    pub(crate) fn motion(&self, volumes: impl IntoIterator<Item = usize>) -> Option<f64> {
        let all = self.displacements.as_ref()?;
        chronnectome_stats::mean(&volumes.into_iter().map(|volume| all[volume]).collect::<Vec<_>>())
    }
}

impl Found<'_> {
    /// Whether anybody's displacement is known for each volume.
    pub(crate) fn has_displacements(&self) -> bool {
        self.motion.iter().any(|motion| matches!(motion, super::HeadMotion::Runs(_)))
    }
}
