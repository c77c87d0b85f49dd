use std::sync::{Mutex, PoisonError};

use chronnectome_signal::Pipeline;

use super::report::{measure_tests, node_tests};
use super::sums::Sums;
use super::testing::Testing;
use super::{NullResults, SubjectDraws, SubjectTests};
use crate::Error;
use crate::cohort::Subject;
use crate::engine::store::Saving;
use crate::engine::{Measured, NullTest, Pass, ResultStore, Runner, SubjectRun, runner_settings};
use crate::error::check_count;
use crate::methods::{Measures, NullModel};

/// Tests measures against a null model, in each subject and in the cohort. See the [module](super)
/// for its use, and [`NullTest::run_cohort`] for the cohort's test.
///
/// Each subject is tested over the regions that it has signal for, since it is compared only with its own draws.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NullStudy {
    pub(super) measures: Measures,
    pub(super) null: NullModel,
    pub(super) test: NullTest,
    pub(super) pipeline: Pipeline,
    pub(super) tests_nodes: bool,
    runner: Runner,
}

runner_settings!(NullStudy);

impl NullStudy {
    /// `test` gives the number of draws, the seed and the side.
    pub fn new(measures: Measures, null: NullModel, test: NullTest) -> Self {
        Self {
            measures,
            null,
            test,
            pipeline: Pipeline::new(),
            tests_nodes: false,
            runner: Runner::new(),
        }
    }

    /// Replaces the default steps from signals to a network. Weights take only the last of them.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { measures: self.measures.of_method(pipeline.method()), pipeline, ..self }
    }

    /// Also tests each node, by the measures that have a value for one.
    pub fn each_node(self) -> Self {
        Self { tests_nodes: true, ..self }
    }

    /// Runs the tests, one subject after another and its draws in parallel. All measures share the draws.
    ///
    /// # Errors
    /// If there are no subjects or measures, a measure is only of nodes and those are not tested, or a
    /// subject cannot be loaded or tested, has no observed step, or has other regions than most.
    pub fn run(&self, subjects: &[Subject]) -> Result<NullResults, Error> {
        self.run_with(subjects, None)
    }

    /// As [`run`](Self::run), but saves each subject's result when it is ready, and uses a saved one that has the same
    /// input, settings and regions.
    ///
    /// # Errors
    /// As `run`, or if the store fails.
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<Measured<SubjectDraws>>,
    ) -> Result<NullResults, Error> {
        self.run_with(subjects, Some(store))
    }

    fn run_with(
        &self,
        subjects: &[Subject],
        store: Option<&dyn ResultStore<Measured<SubjectDraws>>>,
    ) -> Result<NullResults, Error> {
        self.check_measures()?;
        self.measures.check_settings()?;
        let (task, sums) = (Testing(self), Mutex::new(Sums::new(&self.measures)));
        let add = |measured: &mut Measured<SubjectDraws>| {
            sums.lock().unwrap_or_else(PoisonError::into_inner).add(measured)
        };
        let run = self.runner.cancellable(|| {
            let mut pass =
                Pass::new(&self.runner, &task, store.map(|store| Saving::of(&task, store)));
            pass.digest = Some(&add);
            pass.run(subjects)
        })?;
        let (cohort, of_nodes) =
            sums.into_inner().unwrap_or_else(PoisonError::into_inner).tests(&self.test);
        let results = NullResults {
            null: self.null,
            subjects: run
                .subjects
                .into_iter()
                .map(|subject_run| self.subject_tests(subject_run))
                .collect(),
            cohort: measure_tests(&self.measures, cohort),
            cohort_nodes: node_tests(&self.measures, of_nodes)?,
            names: run.names,
            failures: run.failures,
            resumed: run.resumed,
            outdated: run.outdated,
            cohort_notes: run.notes,
        };
        results.adjusted()
    }

    fn subject_tests(&self, subject_run: SubjectRun<SubjectDraws>) -> SubjectTests {
        SubjectTests {
            name: subject_run.name,
            censored_volumes: subject_run.outline.censored_volumes,
            regions: subject_run.outline.regions,
            steps: subject_run.output.steps,
            tests: measure_tests(&self.measures, subject_run.output.tests),
            nodes: subject_run.output.nodes,
            observation: subject_run.outline.observation,
            null_warning: subject_run.output.warning,
        }
    }

    fn check_measures(&self) -> Result<(), Error> {
        let list = &self.measures.list;
        check_count("the number of measures", list.len())?;
        check_count("the number of draws", self.test.ensemble.draws)?;
        self.check_null()?;
        let problem = match list.iter().find(|measure| !measure.is_of_network()) {
            Some(measure) if !self.tests_nodes => format!(
                "{measure} is a measure of each node, and not of the network: ask for the nodes to be tested"
            ),
            _ if self.tests_nodes && !list.iter().any(|measure| measure.is_of_nodes()) => {
                format!(
                    "{} has no value for a node: choose another measure, or test the network alone",
                    list[0]
                )
            }
            _ => return Ok(()),
        };
        Err(Error::Choice { problem })
    }
}
