//! Everyone whom a plan names, with what a first reading shows of them.

use std::sync::Arc;

use chronnectome_analysis::engine::{CohortRun, Regions, Runner, Stages, Task};
use chronnectome_analysis::{
    self as analysis, BoxError, RegionTable, Subject, SubjectFailure, Table, TableOf,
};
use chronnectome_io::SweepDirectory;
use chronnectome_signal::{Cleaning, Pipeline, Recording, TimeSeries};

use super::motion::HeadMotion;
use super::reading::NeedsKey;
use super::{Cause, Found, Input};
use crate::error::{Error, Result};
use crate::plan::choices::ScrubBy;

/// One row of `subjects.csv`.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) participant: String,
    pub(crate) session: String,
    /// Its row among the participants.
    pub(crate) row: Option<usize>,
    /// Why it is left out, if it is.
    pub(crate) exclusion: Option<(Cause, String)>,
    pub(crate) look: Option<Look>,
    /// The volumes that are left after cropping, censored ones included.
    pub(crate) volumes: Option<usize>,
    pub(crate) usable_volumes: Option<usize>,
    pub(crate) mean_motion: Option<f64>,
    pub(super) motion: HeadMotion,
    pub(super) subject: Option<Subject>,
}

/// What a first reading shows.
#[derive(Debug, Default)]
pub(crate) struct Look {
    pub(crate) tr: Option<f64>,
    pub(crate) regions: usize,
    pub(crate) lost_regions: Vec<usize>,
    pub(super) names: Option<Vec<String>>,
    pub(super) volumes: usize,
    pub(super) censored: Vec<usize>,
    pub(crate) run_starts: Vec<usize>,
    /// For each region, the number of volumes at the start in which it has no signal.
    pub(super) flat_volumes: Vec<usize>,
}

pub(crate) struct Roster {
    pub(crate) entries: Vec<Entry>,
    /// The cohort's regions, in the order of its first subject.
    pub(crate) regions: RegionTable,
    /// The seconds that every recording is cropped to.
    pub(crate) crop: Option<f64>,
}

/// Finds a subject's censored volumes, the starts of its runs and its regions' flat volumes. The runner itself sees the rest.
struct Looking;

impl Task for Looking {
    type Output = [Vec<usize>; 3];

    fn name(&self) -> &str {
        "first look"
    }

    fn settings(&self) -> String {
        "version 1".into()
    }

    fn pipeline(&self) -> Pipeline {
        Pipeline::new().cleaning(Cleaning::new())
    }

    fn regions(&self) -> Regions {
        Regions::Own
    }

    fn compute(&self, subject: &Stages) -> Result<Self::Output, BoxError> {
        let (Ok(signals), Some(uncleaned)) = (subject.signals(), subject.uncleaned_signals())
        else {
            return Ok(Default::default());
        };
        Ok([signals.censored_volumes(), signals.run_starts().to_vec(), flat_volumes(uncleaned)])
    }
}

/// The number of volumes before each region first changes. Censored volumes are NaN, and are no change.
fn flat_volumes(signals: &TimeSeries) -> Vec<usize> {
    let values = signals.values();
    let counts = values.columns().into_iter().map(|region| {
        let first = region.iter().find(|value| !value.is_nan());
        region.iter().take_while(|&value| value.is_nan() || Some(value) == first).count()
    });
    counts.collect()
}

impl Found<'_> {
    /// Reads each subject that `is_taken` by its place, and decides who takes part.
    pub(crate) fn roster(
        &self,
        store: Option<&SweepDirectory>,
        is_taken: &dyn Fn(usize) -> bool,
    ) -> Result<Roster> {
        let mut entries = self.entries();
        let is_shard = !(0..entries.len()).all(is_taken);
        let mut places = 0..;
        entries.retain(|_| places.next().is_some_and(is_taken));
        let subjects: Vec<Subject> =
            entries.iter().filter_map(|entry| entry.subject.clone()).collect();
        if !subjects.is_empty() {
            let runner = self.plan.runner("Reading");
            let runner = if is_shard { runner.given_a_shard() } else { runner };
            // A table must be read to know whether it has changed, so only an image is worth saving.
            let run = match store.filter(|_| self.has_images()) {
                Some(store) => runner.resume(&Looking, &subjects, store),
                None => runner.run(&Looking, &subjects),
            };
            take_looks(&mut entries, run.map_err(|error| self.explained(error))?);
        }
        for entry in &mut entries {
            self.look_past_confounds(entry);
            self.suggest_layout(entry);
        }
        self.judge(entries)
    }

    /// Lets the tables of regions and of systems refuse a file whose columns are in another order than the first subject's.
    pub(super) fn learn_first_order(&mut self) {
        if !self.regions.has_lists() || self.has_images() {
            return;
        }
        let names_of = |subject| {
            Runner::new().run(&Looking, std::slice::from_ref(subject)).ok().map(|run| run.names)
        };
        // If even these cannot be read, the cohort's own reading gives the cause.
        if let Some(names) = self.subjects.iter().take(5).find_map(names_of).flatten() {
            self.regions = Arc::new(self.regions.with_first_order(names));
        }
    }

    /// Someone who moved a lot may have too few volumes left for the confounds. If they also break a limit of `[exclude]`, that
    /// limit is the reason to report.
    fn look_past_confounds(&self, entry: &mut Entry) {
        let (Some(subject), Some((Cause::Failure, cause))) = (&entry.subject, &entry.exclusion)
        else {
            return;
        };
        if !cause.contains("confounds") {
            return;
        }
        let plain = subject
            .clone()
            .map_recording("without confounds", |recording| Ok(recording.series().clone().into()));
        let Ok(run) = Runner::new().run(&Looking, std::slice::from_ref(&plain)) else { return };
        let mut again =
            [Entry { motion: entry.motion.clone(), subject: Some(plain), ..Entry::default() }];
        take_looks(&mut again, run);
        self.apply_limits(&mut again, None);
        if let [
            Entry { exclusion: exclusion @ Some(_), volumes, usable_volumes, mean_motion, .. },
        ] = again
        {
            (entry.exclusion, entry.mean_motion) = (exclusion, mean_motion);
            (entry.volumes, entry.usable_volumes) = (volumes, usable_volumes);
        }
    }

    /// Tables of several lengths that are read the wrong way round seem to have several atlases.
    fn suggest_layout(&self, entry: &mut Entry) {
        if let (Input::Signals { are_images: false, .. }, Some((_, cause))) =
            (&self.input, &mut entry.exclusion)
            && cause.contains(" regions, but ")
            && cause.ends_with("a cohort needs one atlas")
        {
            cause.push_str(" (if those are the numbers of volumes, change `layout` in [data])");
        }
    }

    /// The roster from the headers of images, which show neither censored volumes nor lost regions.
    pub(crate) fn rough_roster(&self) -> Result<Roster> {
        let Input::Signals { cohort, reader, are_images: true } = &self.input else {
            return self.roster(None, &|_| true);
        };
        let names = self
            .regions
            .names_in_atlas()
            .map_err(|needs| self.plan.mistake(needs.key, needs.message))?;
        let mut entries = self.entries();
        for (entry, length) in entries.iter_mut().zip(cohort.lengths(reader)) {
            let regions = names.as_ref().map_or(0, Vec::len);
            match length {
                Some((volumes, tr)) => {
                    entry.look =
                        Some(Look { volumes, tr, regions, names: names.clone(), ..Look::default() })
                }
                None => entry.exclusion = Some((Cause::Failure, "its files cannot be read".into())),
            }
        }
        // Reading one of them whole gives the cause.
        if entries.iter().all(|entry| entry.look.is_none()) {
            self.plan
                .runner("Reading")
                .run(&Looking, &self.subjects[..1])
                .map_err(|error| self.explained(error))?;
        }
        self.judge(entries)
    }

    /// An error that every subject has, as a mistake in the plan if a key would settle it.
    fn explained(&self, error: analysis::Error) -> Error {
        match &error {
            analysis::Error::Subject { cause, .. } => match cause.downcast_ref::<NeedsKey>() {
                Some(needs) => {
                    self.plan.mistake(needs.key, self.without_folder(&error.to_string())).into()
                }
                None => error.into(),
            },
            _ => error.into(),
        }
    }

    /// The subjects in their order, and then the participants who have none.
    fn entries(&self) -> Vec<Entry> {
        let table = self.participants.as_ref();
        let sessions =
            table.and_then(|table| table.column(table.repeated_by().unwrap_or("session_id")));
        let entry = |name: &str, row: Option<usize>| Entry {
            name: name.into(),
            participant: table
                .zip(row)
                .map_or(name, |(table, row)| &table.identifiers()[row])
                .into(),
            session: sessions.zip(row).map(|(cells, row)| cells[row].clone()).unwrap_or_default(),
            row,
            ..Entry::default()
        };
        let mut has_data = vec![false; table.map_or(0, |table| table.names().len())];
        let mut entries = Vec::new();
        for (place, (name, motion)) in self.names().into_iter().zip(&self.motion).enumerate() {
            let row = table.and_then(|table| table.row_of(name));
            if let Some(row) = row {
                has_data[row] = true;
            }
            let subject =
                self.subjects.get(place).map(|subject| self.prepared(subject.clone(), motion));
            entries.push(Entry { motion: motion.clone(), subject, ..entry(name, row) });
        }
        for (row, name) in table
            .iter()
            .flat_map(|table| table.names())
            .enumerate()
            .filter(|(row, _)| !has_data[*row])
        {
            entries.push(Entry {
                exclusion: Some((Cause::NoData, "no data were found".into())),
                ..entry(name, Some(row))
            });
        }
        entries
    }

    /// A subject with the plan's regions, scrubbed by its file of displacements, and without its task's responses.
    fn prepared(&self, subject: Subject, motion: &HeadMotion) -> Subject {
        let (regions, cleaning) = (self.regions.clone(), &self.settings.cleaning);
        let is_expected = cleaning.scrub.is_some() || !matches!(motion, HeadMotion::Unknown);
        let motion = (self.has_motion_files() && is_expected).then(|| motion.clone());
        let (limit, by_spikes) = (cleaning.scrub, cleaning.scrub_by == Some(ScrubBy::Spikes));
        let (task, name) = (self.task.clone(), subject.name().to_owned());
        let of_task = task.as_ref().map(|task| task.settings(&name));
        let settings =
            format!("{} {motion:?} {limit:?} {by_spikes} {of_task:?}", regions.settings());
        let digest = chronnectome_internal::TaskKey::new(0, &settings).digest();
        subject.map_recording(&digest.to_string(), move |recording| {
            let mut recording = regions.apply(recording)?;
            if let Some(motion) = &motion {
                recording = scrubbed(recording, motion, limit, by_spikes)?;
            }
            // This comes last, so that a volume with motion has no part in the fitted responses.
            match &task {
                Some(task) => task.apply(&name, recording),
                None => Ok(recording),
            }
        })
    }
}

fn scrubbed(
    recording: Recording,
    motion: &HeadMotion,
    limit: Option<f64>,
    by_spikes: bool,
) -> Result<Recording, BoxError> {
    let series = recording.series();
    let displacements = motion.by_volume(series.volume_count(), series.run_starts())?;
    let Some(limit) = limit else { return Ok(recording) };
    let starts_a_run = |volume: usize| volume == 0 || series.run_starts().contains(&volume);
    if let Some(volume) =
        (0..displacements.len()).find(|&at| displacements[at].is_nan() && !starts_a_run(at))
    {
        return Err(format!(
            "its file of displacements has no value for volume {volume} (counted from 0)"
        )
        .into());
    }
    let moved = (0..displacements.len()).filter(|&volume| displacements[volume] > limit);
    Ok(if by_spikes { recording.with_spikes(moved)? } else { recording.censor(moved)? })
}

fn take_looks(entries: &mut [Entry], run: CohortRun<[Vec<usize>; 3]>) {
    let mut readable: Vec<&mut Entry> =
        entries.iter_mut().filter(|entry| entry.subject.is_some()).collect();
    for seen in run.subjects {
        let ([censored, run_starts, flat_volumes], outline) = (seen.output, seen.outline);
        readable[seen.index].look = Some(Look {
            tr: outline.repetition_time,
            regions: outline.regions,
            lost_regions: outline.observation.lost_regions,
            names: outline.observation.names,
            // Weights have steps in place of volumes.
            volumes: outline.volumes.max(outline.usable_volumes),
            censored,
            run_starts,
            flat_volumes,
        });
    }
    for (entry, failure) in
        readable.into_iter().filter(|entry| entry.look.is_none()).zip(run.failures)
    {
        entry.exclusion = Some((Cause::Failure, failure.cause));
    }
}

impl Roster {
    pub(crate) fn included(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().filter(|entry| entry.exclusion.is_none())
    }

    pub(crate) fn subjects(&self) -> Vec<Subject> {
        self.included().filter_map(|entry| entry.subject.clone()).collect()
    }

    /// Leaves out the subjects that could not be measured.
    pub(crate) fn drop_failed(&mut self, failures: &[SubjectFailure]) {
        let causes: std::collections::HashMap<_, _> =
            failures.iter().map(|failure| (&failure.name, &failure.cause)).collect();
        for entry in &mut self.entries {
            if let Some(&cause) = causes.get(&entry.name) {
                entry.exclusion = Some((Cause::Failure, cause.clone()));
            }
        }
    }

    pub(crate) fn table(&self, found: &Found) -> Table {
        // As text, a count can be absent and still be written whole.
        let count = |count: Option<usize>| count.map(|count| count.to_string()).unwrap_or_default();
        TableOf::new(&self.entries)
            .text("participant", |&entry| &entry.participant)
            .text("session", |&entry| &entry.session)
            .flags("included", |entry| entry.exclusion.is_none())
            .text("reason", |entry| {
                entry
                    .exclusion
                    .as_ref()
                    .map(|(_, reason)| found.without_folder(reason))
                    .unwrap_or_default()
            })
            .numbers("tr", |entry| entry.look.as_ref()?.tr)
            .text("volumes", |entry| count(entry.volumes))
            .text("usable_volumes", |entry| count(entry.usable_volumes))
            .numbers("mean_motion", |entry| entry.mean_motion)
            .text("lost_regions", |entry| {
                count(entry.look.as_ref().map(|look| look.lost_regions.len()))
            })
            .finish()
    }
}
