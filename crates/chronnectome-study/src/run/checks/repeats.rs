//! Measures each subject again: in stationary copies of its signals, and in each half of its recording.

use chronnectome_analysis::engine::{CohortRun, Regions, Stages, Task};
use chronnectome_analysis::states::StateResults;
use chronnectome_analysis::{BoxError, Measure, Systems};
use chronnectome_io::SweepDirectory;
use chronnectome_signal::Pipeline;
use serde::{Deserialize, Serialize};

use crate::data::Input;
use crate::error::Result;
use crate::run::measuring::METHOD_VERSION;
use crate::run::probe::{Part, Probe, Taken};
use crate::run::values::{Values, Variable};
use crate::run::{Study, nulls, states};

/// Copies lose the timing of a task, so such a plan has no use for them.
pub(super) fn tests_only_conditions(study: &Study) -> bool {
    let tests = &study.settings().tests;
    !tests.is_empty() && tests.iter().all(|test| test.names_condition())
}

/// The copies behind a stationary value.
pub(crate) const COPIES: usize = 19;

pub(crate) struct Repeating {
    name: &'static str,
    pub(crate) probe: Probe,
    takes_stationary: bool,
    takes_halves: bool,
    /// The copies that the null test needs, which are also those of the stationary values.
    null_draws: usize,
    seed: u64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Repeats {
    /// For the null test: the subject's values of the whole network, those of each copy, and why the copies may not fit.
    pub(crate) observed: Vec<f64>,
    pub(crate) draws: Vec<Vec<f64>>,
    pub(crate) warning: Option<String>,
    stationary: Option<Taken>,
    halves: [Option<Taken>; 2],
    stationary_halves: [Option<Taken>; 2],
}

/// The cohort's repeated values, by the names of its variables.
#[derive(Default)]
pub(crate) struct Repeated {
    pub(super) stationary: Vec<Variable>,
    pub(super) halves: [Vec<Variable>; 2],
    pub(super) stationary_halves: [Vec<Variable>; 2],
}

impl Repeating {
    /// Of the plan's measures and communities. It is `None` if nothing needs them again.
    pub(crate) fn of(study: &Study, systems: Option<Systems>) -> Result<Option<Self>> {
        let mut settings = study.settings().clone();
        let (mut probe, null_draws) =
            (Probe::of(&settings, systems.clone())?.without_edges(), nulls::shared_draws(study));
        if null_draws > 0 {
            probe.add_measures(&settings, settings.null_measures())?;
        }
        if let Some(section) = settings
            .communities
            .as_mut()
            .filter(|_| Self::new(study, "", Probe::default(), 0).is_wanted())
        {
            // The copies together then have as many runs of the search as the data.
            section.runs = section.runs.div_ceil(COPIES);
            let names = [
                "modularity",
                "community_count",
                "flexibility",
                "promiscuity",
                "participation",
                "recruitment",
                "integration",
            ];
            let measures: Vec<Measure> = names[..if systems.is_some() { 7 } else { 5 }]
                .iter()
                .flat_map(|name| name.parse())
                .collect();
            probe.add_measures(&settings, measures)?;
        }
        Ok(Some(Self::new(study, "repeats", probe, null_draws))
            .filter(|task| task.probe.has_work() && task.is_wanted()))
    }

    fn new(study: &Study, name: &'static str, probe: Probe, null_draws: usize) -> Self {
        let (checks, seed) = (study.settings().checks(), study.settings().seed);
        let takes_halves = checks.reliability
            && checks.retest.is_empty()
            && !matches!(study.found.input, Input::Values(_));
        Self {
            name,
            probe,
            takes_stationary: checks.stationary
                && study.found.has_signals()
                && !tests_only_conditions(study),
            takes_halves,
            null_draws,
            seed,
        }
    }

    fn is_wanted(&self) -> bool {
        self.takes_stationary || self.takes_halves || self.null_draws > 0
    }

    /// A copy that cannot be measured is left out.
    fn copies(&self, subject: &Stages, count: usize) -> (Vec<Taken>, Option<String>) {
        let mut copies = Vec::new();
        let warning =
            subject.each_copy(count, self.seed, &mut |copy| copies.extend(self.probe.take(copy)));
        (copies, warning.ok().flatten())
    }
}

impl Task for Repeating {
    type Output = Repeats;

    fn name(&self) -> &str {
        self.name
    }

    fn settings(&self) -> String {
        let Self { probe, takes_stationary, takes_halves, null_draws, seed, .. } = self;
        format!(
            "{METHOD_VERSION} {} {takes_stationary} {takes_halves} {null_draws} {seed}",
            probe.settings()
        )
    }

    fn pipeline(&self) -> Pipeline {
        self.probe.pipeline.clone()
    }

    fn regions(&self) -> Regions {
        Regions::Shared
    }

    /// What cannot be measured again stays undefined. A failure would change the regions that the others share.
    fn compute(&self, subject: &Stages) -> Result<Repeats, BoxError> {
        let (mut repeats, wanted) =
            (Repeats::default(), if self.takes_stationary { COPIES } else { 0 });
        if wanted.max(self.null_draws) > 0 {
            let (copies, warning) = self.copies(subject, wanted.max(self.null_draws));
            (repeats.stationary, repeats.warning) =
                (Taken::mean(&copies[..wanted.min(copies.len())]), warning);
            repeats.draws =
                copies.into_iter().take(self.null_draws).map(|copy| copy.network).collect();
        }
        if self.null_draws > 0 {
            repeats.observed = self.probe.take(subject)?.network;
        }
        for (which, half) in (0..2)
            .filter(|_| self.takes_halves)
            .filter_map(|which| Some((which, subject.half(which).ok()?)))
        {
            repeats.halves[which] = self.probe.take(&half).ok();
            if self.takes_stationary && repeats.halves[which].is_some() {
                repeats.stationary_halves[which] = Taken::mean(&self.copies(&half, COPIES).0);
            }
        }
        Ok(repeats)
    }
}

pub(crate) type RepeatRun = (Repeating, CohortRun<Repeats>);

fn resume(study: &Study, task: Repeating, store: &SweepDirectory) -> Result<RepeatRun> {
    let run = study.runner("Checking").resume(&task, &study.roster.subjects(), store)?;
    Ok((task, run))
}

pub(in crate::run) fn of_measures(
    study: &Study,
    store: &SweepDirectory,
) -> Result<Option<RepeatRun>> {
    Repeating::of(study, study.systems())?.map(|task| resume(study, task, store)).transpose()
}

/// Labels the copies and the halves by the cohort's states.
pub(in crate::run) fn of_states(
    study: &Study,
    results: &StateResults,
    store: &SweepDirectory,
) -> Result<Option<RepeatRun>> {
    let Some(section) = &study.settings().states else { return Ok(None) };
    let mut probe = Probe::through(Pipeline::new().cleaning(study.settings().cleaning()));
    probe.add(
        Part::States(Box::new((states::study_of(study, section)?, results.into()))),
        results.values().variables,
    );
    let task = Repeating::new(study, "repeated states", probe, 0);
    task.is_wanted().then(|| resume(study, task, store)).transpose()
}

impl Repeated {
    pub(in crate::run) fn add(&mut self, values: &Values, (task, run): &RepeatRun) {
        self.stationary
            .extend(values.variables_in(&task.probe, run, |found| found.stationary.as_ref()));
        for which in 0..2 {
            self.halves[which].extend(
                values.variables_in(&task.probe, run, |found| found.halves[which].as_ref()),
            );
            self.stationary_halves[which].extend(
                values.variables_in(&task.probe, run, |found| {
                    found.stationary_halves[which].as_ref()
                }),
            );
        }
    }
}
