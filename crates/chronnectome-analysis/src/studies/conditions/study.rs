use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_metrics::Hops;
use chronnectome_signal::{Cleaning, Connectivity, EdgeRule, Pipeline};
use chronnectome_stats::PermutationTest;

use super::{Comparison, NetworkMeasures, SubjectMeasures};
use crate::cohort::{Subject, SubjectFailure};
use crate::engine::store::Saving;
use crate::engine::{
    CohortRun, Measured, Pass, ResultStore, Runner, Stages, SubjectRun, Task, runner_settings,
};
use crate::error::check_count;
use crate::{BoxError, Error};

/// Raise this with any change that gives a recording other measures for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// Compares the temporal networks of two groups of recordings. See the [module](super) for its use.
/// The defaults are those of Thompson, Brantefors and Fransson (2017).
///
/// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct ConditionStudy {
    cleaning: Cleaning,
    connectivity: Connectivity,
    deviations: f64,
    hops: Hops,
    is_paired: bool,
    permutations: usize,
    seed: u64,
    runner: Runner,
}

runner_settings!(ConditionStudy);

impl Default for ConditionStudy {
    fn default() -> Self {
        Self {
            cleaning: Cleaning::new().detrend().band_pass(0.008, 0.1),
            connectivity: Connectivity::DistanceWeighted,
            deviations: 2.0,
            hops: Hops::UNLIMITED,
            is_paired: false,
            permutations: 100_000,
            seed: 0,
            runner: Runner::new(),
        }
    }
}

impl ConditionStudy {
    /// The default settings for two groups of different subjects, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces detrending and a band-pass from 0.008 to 0.1 Hz. A subject's own confounds are
    /// regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { cleaning, ..self }
    }

    /// Replaces distance-weighted correlation.
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self { connectivity, ..self }
    }

    /// Sets the standard deviations above which an edge is present, which are 2 by default. See
    /// [`Connectivity::peak_network`].
    pub fn deviations(self, deviations: f64) -> Self {
        Self { deviations, ..self }
    }

    /// Limits the edges that a path takes in a step.
    pub fn hops(self, hops: Hops) -> Self {
        Self { hops, ..self }
    }

    /// Says that the two groups are the same subjects, in the same order.
    pub fn paired(self) -> Self {
        Self { is_paired: true, ..self }
    }

    /// Sets the most relabellings that a test tries, which are 100,000 by default.
    pub fn permutations(self, permutations: usize) -> Self {
        Self { permutations, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Measures each recording, in parallel, and compares the groups by two-sided tests.
    ///
    /// Named regions are matched by name, and a region that any recording lacks is left out of all.
    /// Read the comparison's [`warnings`](Comparison::warnings) with its results. If one of a pair is
    /// [skipped](Self::skip_failures), its partner is too. A [shard](Self::shard) only measures, and compares nothing.
    ///
    /// # Errors
    /// If a group is empty, paired groups differ in size, or a subject cannot be loaded or
    /// analysed, has no observed step, or has other regions than most.
    pub fn compare(&self, a: &[Subject], b: &[Subject]) -> Result<Comparison, Error> {
        self.compare_with(a, b, None)
    }

    /// As [`compare`](Self::compare), but saves each subject's result when it is ready, and uses a saved one that has the same
    /// input, settings and regions.
    ///
    /// # Errors
    /// As `compare`, or if the store fails.
    pub fn resume(
        &self,
        a: &[Subject],
        b: &[Subject],
        store: &impl ResultStore<Measured<NetworkMeasures>>,
    ) -> Result<Comparison, Error> {
        self.compare_with(a, b, Some(store))
    }

    fn compare_with(
        &self,
        a: &[Subject],
        b: &[Subject],
        store: Option<&Store<'_>>,
    ) -> Result<Comparison, Error> {
        check_count("the size of each group", a.len().min(b.len()))?;
        check_count("the number of permutations", self.permutations)?;
        if self.is_paired && a.len() != b.len() {
            return Err(Error::UnequalGroups { a: a.len(), b: b.len() });
        }
        self.runner.cancellable(|| {
            let (run, first_of_b) = self.measure([a, b], store)?;
            let (a, b): (Vec<_>, Vec<_>) =
                run.subjects.into_iter().partition(|subject_run| subject_run.index < first_of_b);
            let [a, b] = [a, b].map(|group| group.into_iter().map(subject_measures).collect());
            let comparison = Comparison {
                failures: run.failures,
                resumed: run.resumed,
                outdated: run.outdated,
                ..Comparison::untested(a, b, self.is_paired)
            };
            if self.runner.is_shard() {
                return Ok(comparison);
            }
            comparison.tested(PermutationTest::new(self.permutations).seed(self.seed))
        })
    }

    /// Both groups' measures, and the index at which the second begins.
    fn measure(
        &self,
        [a, b]: [&[Subject]; 2],
        store: Option<&Store<'_>>,
    ) -> Result<(CohortRun<NetworkMeasures>, usize), Error> {
        let pipeline =
            Pipeline::new().cleaning(self.cleaning.clone()).connectivity(self.connectivity);
        let task = Measuring {
            pipeline: pipeline.edges(EdgeRule::Deviations(self.deviations))?,
            hops: self.hops,
        };
        let mut pass = Pass::new(&self.runner, &task, store.map(|store| Saving::of(&task, store)));
        pass.stage = "recordings";
        let mut run = pass.run(&[a, b].concat())?;
        if !self.is_paired || self.runner.is_shard() || run.failures.is_empty() {
            return Ok((run, a.len()));
        }

        let mut measured = vec![0; a.len()];
        for subject_run in run.subjects.iter() {
            measured[subject_run.index % a.len()] += 1;
        }
        let has_partner = |index: usize| measured[index % a.len()] == 2;
        let alone = run.subjects.iter().filter(|subject_run| !has_partner(subject_run.index));
        let mut failures = run.failures;
        failures.extend(alone.map(|subject_run| SubjectFailure {
            name: subject_run.name.clone(),
            cause: "its partner was skipped".into(),
        }));
        let is_alike = run.left_out.is_empty()
            && run.subjects.iter().all(|subject_run| subject_run.order.is_sorted());
        if is_alike || !(0..a.len()).any(has_partner) {
            run.subjects.retain(|subject_run| has_partner(subject_run.index));
            return Ok((CohortRun { failures, ..run }, a.len()));
        }
        // A partner that is dropped may have set the regions or their order.
        let [a, b] = [a, b].map(|group| {
            (0..group.len())
                .filter(|&pair| has_partner(pair))
                .map(|pair| group[pair].clone())
                .collect::<Vec<_>>()
        });
        let (mut again, first_of_b) = self.measure([&a, &b], store)?;
        again.failures.splice(..0, failures);
        Ok((again, first_of_b))
    }
}

type Store<'a> = dyn ResultStore<Measured<NetworkMeasures>> + 'a;

fn subject_measures(subject_run: SubjectRun<NetworkMeasures>) -> SubjectMeasures {
    let (observation, undefined_regions) = subject_run.outline.as_measured();
    SubjectMeasures {
        name: subject_run.name,
        volumes: subject_run.outline.volumes,
        censored_volumes: subject_run.outline.censored_volumes,
        repetition_time: subject_run.outline.repetition_time,
        undefined_regions,
        measures: subject_run.output,
        observation,
    }
}

struct Measuring {
    pipeline: Pipeline,
    hops: Hops,
}

impl Task for Measuring {
    type Output = NetworkMeasures;

    fn name(&self) -> &str {
        "temporal measures"
    }

    fn settings(&self) -> String {
        self.hops.mix_into(TaskKey::new(METHOD_VERSION, "conditions")).digest().to_string()
    }

    fn pipeline(&self) -> Pipeline {
        self.pipeline.clone()
    }

    fn compute(&self, subject: &Stages) -> Result<NetworkMeasures, BoxError> {
        Ok(NetworkMeasures::of(subject.network()?, self.hops)?)
    }
}
