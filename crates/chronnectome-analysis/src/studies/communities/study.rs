use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_metrics::communities::{Communities, CommunitySearch, integration, recruitment};
use chronnectome_signal::{Note, Pipeline};

use super::{CommunityResults, SubjectCommunities};
use crate::cohort::{Subject, Systems};
use crate::engine::{
    CohortRun, Measured, ResultStore, Runner, Stages, SubjectRun, Task, runner_settings,
};
use crate::{BoxError, Error};

/// Raise this with any change that gives a subject other communities for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// Finds each subject's communities over time. See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct CommunityStudy {
    search: CommunitySearch,
    pipeline: Pipeline,
    systems: Option<Systems>,
    runner: Runner,
}

runner_settings!(CommunityStudy);

impl CommunityStudy {
    /// This search, in the weights of the default [`Pipeline`].
    pub fn new(search: CommunitySearch) -> Self {
        Self { search, pipeline: Pipeline::new(), systems: None, runner: Runner::new() }
    }

    /// Replaces the default steps from signals to weights. Its rule for edges is not used.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Also measures recruitment and integration.
    pub fn systems(self, systems: Systems) -> Self {
        Self { systems: Some(systems), ..self }
    }

    /// Searches one subject after another, with its runs in parallel.
    ///
    /// # Errors
    /// If there are no subjects, or one cannot be loaded or searched, or has other regions than most or than the systems.
    pub fn run(&self, subjects: &[Subject]) -> Result<CommunityResults, Error> {
        self.check()?;
        self.gather(self.runner.run(&Searching(self), subjects)?)
    }

    /// As [`run`](Self::run), but saves each subject's result when it is ready, and uses a saved one that has the same
    /// input, settings and regions.
    ///
    /// # Errors
    /// As `run`, or if the store fails.
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<Measured<Communities>>,
    ) -> Result<CommunityResults, Error> {
        self.check()?;
        self.gather(self.runner.resume(&Searching(self), subjects, store)?)
    }

    fn check(&self) -> Result<(), Error> {
        self.search.check()?;
        self.systems.iter().try_for_each(Systems::check)
    }

    fn gather(&self, run: CohortRun<Communities>) -> Result<CommunityResults, Error> {
        let CohortRun { subjects, failures, resumed, outdated, notes, .. } = run;
        let subjects = subjects
            .into_iter()
            .map(|subject_run| self.with_systems(subject_run))
            .collect::<Result<_, _>>()?;
        Ok(CommunityResults {
            subjects,
            warnings: Note::messages(&notes),
            notes,
            failures,
            resumed,
            outdated,
        })
    }

    /// The systems do not change the search, so other systems need no new one.
    fn with_systems(
        &self,
        subject_run: SubjectRun<Communities>,
    ) -> Result<SubjectCommunities, Error> {
        let mut found = SubjectCommunities {
            name: subject_run.name,
            usable_volumes: subject_run.outline.usable_volumes,
            censored_volumes: subject_run.outline.censored_volumes,
            names: subject_run.outline.as_measured().0.names,
            communities: subject_run.output,
            systems: None,
            recruitment: None,
            integration: None,
        };
        if let Some(systems) = &self.systems {
            let (count, names) = (subject_run.outline.regions, found.names.as_deref());
            let (numbers, allegiance) =
                (systems.numbers(count, names)?, found.communities.allegiance.view());
            found.recruitment = Some(recruitment(allegiance, &numbers)?);
            found.integration = Some(integration(allegiance, &numbers)?);
            found.systems =
                Some(systems.names(count, names)?.into_iter().map(Into::into).collect());
        }
        Ok(found)
    }
}

struct Searching<'a>(&'a CommunityStudy);

impl Task for Searching<'_> {
    type Output = Communities;

    fn name(&self) -> &str {
        "communities"
    }

    fn settings(&self) -> String {
        self.0.search.mix_into(TaskKey::new(METHOD_VERSION, "communities")).digest().to_string()
    }

    fn pipeline(&self) -> Pipeline {
        self.0.pipeline.clone()
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn compute(&self, subject: &Stages) -> Result<Communities, BoxError> {
        let weights = subject.weights()?;
        // Systems that do not fit are refused before the long work.
        if let Some(systems) = &self.0.systems {
            systems.numbers(weights.node_count(), weights.names())?;
        }
        Ok(self.0.search.run(weights)?)
    }
}
