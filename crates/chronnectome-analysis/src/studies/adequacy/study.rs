use std::collections::BTreeMap;

use chronnectome_graph::TemporalGraph;
use chronnectome_internal::TaskKey;
use chronnectome_signal::{Note, Pipeline};

use super::contest::{Arena, Group};
use super::profile::{self, SubjectProfile};
use super::rival::{Draws, Rival};
use super::tails::{self, Tails};
use super::{Contest, TailSummary};
use crate::cohort::{Subject, SubjectFailure};
use crate::engine::{
    CohortRun, Measured, Regions, ResultStore, Runner, Stages, Task, runner_settings,
};
use crate::methods::Measures;
use crate::methods::measures::lag_of;
use crate::{BoxError, Error};

/// Raise this with any change that gives a subject another profile for the same input and settings.
const METHOD_VERSION: u64 = 1;
/// Misfits count in the subjects' standard deviations, which fewer cannot give.
const FEWEST_SUBJECTS: usize = 3;
const TAIL_DRAWS: usize = 40;

/// Fits null models to a cohort, and judges them by measures that they were not fitted to. See the [module](super) for its use.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct AdequacyStudy {
    pipeline: Pipeline,
    rivals: Vec<Rival>,
    pub(super) seed: u64,
    runner: Runner,
}

runner_settings!(AdequacyStudy);

/// A cohort's profiles.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Profiles {
    /// Each subject's name and profile, in the order given.
    pub subjects: Vec<(String, SubjectProfile)>,
    /// The subjects that were [skipped](AdequacyStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// What a reader of the results should know.
    pub notes: Vec<Note>,
}

impl Default for AdequacyStudy {
    fn default() -> Self {
        Self {
            pipeline: Pipeline::new(),
            rivals: Rival::ALL.into(),
            seed: 0,
            runner: Runner::new(),
        }
    }
}

impl AdequacyStudy {
    /// A contest of `spherical`, `rth`, `rts` and `rtt`, with the default [`Pipeline`] and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the cleaning and the windows. The rule for edges is not used. For subjects that come as weights, the windows
    /// only tell how far the steps overlap.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Fits only the models of these names.
    ///
    /// # Errors
    /// If there are none, or one is not among the four.
    pub fn models(self, names: &[&str]) -> Result<Self, Error> {
        if let Some(name) = names
            .iter()
            .find(|name| Rival::ALL.iter().all(|rival| rival.name() != **name))
            .or(names.is_empty().then_some(&""))
        {
            return Err(Error::UnknownName {
                what: "model to fit",
                name: (*name).into(),
                known: Rival::ALL.map(Rival::name).join(", "),
            });
        }
        Ok(Self {
            rivals: Rival::ALL.into_iter().filter(|rival| names.contains(&rival.name())).collect(),
            ..self
        })
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(super) fn overlap(&self) -> f64 {
        self.pipeline.method().overlap()
    }

    fn measures(&self) -> Measures {
        profile::measures(lag_of(self.overlap()))
    }

    /// Measures each subject's profile, over the regions that all subjects have.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn measure(&self, subjects: &[Subject]) -> Result<Profiles, Error> {
        self.runner.run(&Profiling(self), subjects).map(gathered)
    }

    /// As [`measure`](Self::measure), but saves each subject's profile, and uses a saved one that still holds.
    ///
    /// # Errors
    /// As [`Runner::resume`].
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<Measured<SubjectProfile>>,
    ) -> Result<Profiles, Error> {
        self.runner.resume(&Profiling(self), subjects, store).map(gathered)
    }

    /// The profiles of subjects who each have a network at each of the [`DENSITIES`](super::DENSITIES). They have no tails.
    ///
    /// # Errors
    /// If a network is too large to measure.
    pub fn of_networks(&self, subjects: &[[TemporalGraph; 3]]) -> Result<Profiles, Error> {
        let key = TaskKey::new(self.seed, "yardsticks");
        let profile = |index: usize| {
            Ok((
                index.to_string(),
                SubjectProfile::of_networks(
                    &self.measures(),
                    &subjects[index],
                    key.with_index(index),
                )?,
            ))
        };
        Ok(Profiles {
            subjects: (0..subjects.len()).map(profile).collect::<Result<_, Error>>()?,
            ..Profiles::default()
        })
    }

    /// Fits each model to everyone. It draws about 10,000 networks of the subjects' size.
    ///
    /// # Errors
    /// If there are under three subjects, or a model cannot be drawn at their size.
    pub fn fit(&self, profiles: &Profiles) -> Result<Contest, Error> {
        self.fit_by(profiles, &vec![None; profiles.subjects.len()])
    }

    /// Also fits each group, and tests whether the groups differ. `groups` has each subject's group, if it has one.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), or if a group has under three subjects, or `groups` has another length.
    pub fn fit_by(&self, profiles: &Profiles, groups: &[Option<&str>]) -> Result<Contest, Error> {
        crate::error::require(
            groups.len() == profiles.subjects.len(),
            "the number of labels",
            groups.len() as f64,
            "that of the subjects",
        )?;
        let mut members = BTreeMap::<&str, Vec<&SubjectProfile>>::new();
        for (group, (_, profile)) in groups.iter().zip(&profiles.subjects) {
            for name in group.iter() {
                members.entry(name).or_default().push(profile);
            }
        }
        let everyone = ("all", profiles.subjects.iter().map(|(_, profile)| profile).collect());
        let groups: Vec<Group> = [everyone]
            .into_iter()
            .chain(members)
            .map(|(name, subjects)| Group { name: name.into(), subjects })
            .collect();
        if let Some(Group { name, subjects }) =
            groups.iter().find(|group| group.subjects.len() < FEWEST_SUBJECTS)
        {
            let problem = format!(
                "the group {name:?} has {} of the {FEWEST_SUBJECTS} subjects that a fit of models needs",
                subjects.len()
            );
            return Err(Error::Choice { problem });
        }
        self.runner.cancellable(|| {
            let stage = self.runner.reporter.stage("models", self.rivals.len());
            let arena = Arena {
                groups: &groups,
                measures: self.measures(),
                overlap: self.overlap(),
                seed: self.seed,
            };
            let (fits, differences) = arena.run(&self.rivals, &|| stage.advance(1))?;
            Ok(Contest { tails: self.tails(&groups[0], &fits[0])?, groups: fits, differences })
        })
    }

    fn tails(&self, everyone: &Group, fit: &super::GroupFit) -> Result<Vec<TailSummary>, Error> {
        let Some(data) = everyone
            .subjects
            .iter()
            .map(|subject| subject.tails.as_ref())
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Vec::new());
        };
        let (mut all, sizes) = (TailSummary::of("data", &data).to_vec(), everyone.sizes());
        let draws = Draws {
            sizes: &sizes,
            degrees: &[tails::DEGREE],
            count: TAIL_DRAWS,
            key: TaskKey::new(self.seed, "tails"),
        };
        for (name, model) in
            fit.models.iter().filter_map(|score| Some((score.model, score.fitted?)))
        {
            // A tiny network cannot have this degree.
            if let Ok(drawn) = draws.of(model, &|networks| Ok(Tails::of(&networks[0]))) {
                all.extend(TailSummary::of(name, &drawn.iter().collect::<Vec<_>>()));
            }
        }
        Ok(all)
    }
}

fn gathered(run: CohortRun<SubjectProfile>) -> Profiles {
    Profiles {
        subjects: run.subjects.into_iter().map(|subject| (subject.name, subject.output)).collect(),
        failures: run.failures,
        notes: run.notes,
    }
}

struct Profiling<'a>(&'a AdequacyStudy);

impl Task for Profiling<'_> {
    type Output = SubjectProfile;

    fn name(&self) -> &str {
        "profile"
    }

    fn settings(&self) -> String {
        format!("{METHOD_VERSION} {}", self.0.seed)
    }

    fn pipeline(&self) -> Pipeline {
        self.0.pipeline.clone()
    }

    fn regions(&self) -> Regions {
        Regions::Shared
    }

    fn compute(&self, subject: &Stages) -> Result<SubjectProfile, BoxError> {
        Ok(SubjectProfile::of(subject, &self.0.measures(), self.0.seed)?)
    }
}
