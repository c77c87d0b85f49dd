use chronnectome_graph::TemporalNetwork;
use chronnectome_internal::{Reporter, names};
use chronnectome_signal::Pipeline;
use chronnectome_signal::surrogate::SurrogateNetworks;
use chronnectome_stats::Progress;
use rayon::prelude::*;

use super::prepared::{Network, Prepared};
use super::report::{measure_tests, node_tests};
use super::{NullResults, SubjectTests};
use crate::cohort_test::CohortSum;
use crate::error::at_least_one;
use crate::null_model::AnyModel;
use crate::{Error, Measures, NullModel, NullTest, NullTestResult, Subject};

/// Tests measures against a null model, in each subject and in the cohort. See the [module](super)
/// for its use, and [`NullTest::run_cohort`] for the cohort's test.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NullStudy {
    pub(super) measures: Measures,
    pub(super) null: NullModel,
    pub(super) test: NullTest,
    pub(super) pipeline: Pipeline,
    pub(super) tests_nodes: bool,
    reporter: Reporter,
}

/// For each measure the whole network's test, and then, if asked for, each node's.
pub(super) type Tests = Vec<Option<NullTestResult>>;

struct Regions {
    /// Where the cohort's regions stand in each subject.
    orders: Vec<Vec<usize>>,
    names: Option<Vec<String>>,
}

impl NullStudy {
    /// `test` gives the number of draws, the seed and the side.
    pub fn new(measures: Measures, null: NullModel, test: NullTest) -> Self {
        Self {
            measures,
            null,
            test,
            pipeline: Pipeline::new(),
            tests_nodes: false,
            reporter: Reporter::default(),
        }
    }

    /// Replaces the default steps from signals to a network. Weights take only the last of them.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Also tests each node, by the measures that have a value for one.
    pub fn each_node(self) -> Self {
        Self { tests_nodes: true, ..self }
    }

    /// Calls `callback` as subjects finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Runs the tests, one subject after another and its draws in parallel. All measures share the draws.
    ///
    /// # Errors
    /// If there are no subjects or measures, a measure is only of nodes and those are not tested, or a
    /// subject cannot be loaded or tested, has no observed step, or has other regions than the first.
    pub fn run(&self, subjects: &[Subject]) -> Result<NullResults, Error> {
        self.check_measures()?;
        self.pipeline.check()?;
        self.measures.check_settings()?;
        at_least_one("the number of subjects", subjects.len())?;
        let Regions { orders, names } = self.match_regions(subjects)?;
        let count = self.measures.list.len();
        let nodes = if self.tests_nodes { orders[0].len() } else { 0 };
        let mut sums = vec![CohortSum::default(); count * (1 + nodes)];

        let stage = self.reporter.stage("subjects", subjects.len());
        let mut tested = Vec::new();
        for (subject, order) in subjects.iter().zip(&orders) {
            let mut prepared = Prepared::of(subject, &self.pipeline)?;
            if self.measures.list.iter().any(|measure| measure.is_of_edges()) {
                prepared.check_density();
            }
            let (mut tests, warning) =
                self.test_subject(&prepared).map_err(|cause| subject.blame(cause))?;
            let mut of_nodes = tests.split_off(count);
            let places = (0..count).flat_map(|measure| {
                order.iter().take(nodes).map(move |node| measure * nodes + node)
            });
            let of_nodes: Tests = places.map(|place| of_nodes[place].take()).collect();
            for (sum, test) in sums.iter_mut().zip(tests.iter().chain(&of_nodes)) {
                if let Some(test) = test {
                    sum.add(test);
                }
            }
            tested.push(SubjectTests {
                name: subject.name().to_owned(),
                censored_volumes: prepared
                    .recording
                    .as_ref()
                    .map_or(0, |own| own.series().censored_volumes().len()),
                regions: prepared.nodes,
                steps: prepared.steps,
                tests: measure_tests(&self.measures, tests),
                nodes: node_tests(&self.measures, of_nodes)?,
                observation: prepared.observation,
                undefined_regions: prepared.undefined_regions,
                null_warning: warning,
            });
            stage.advance(1);
        }
        let mut cohort: Tests = sums.iter().map(|sum| sum.test(&self.test)).collect();
        let cohort_nodes = node_tests(&self.measures, cohort.split_off(count))?;
        NullResults::new(
            self.null,
            tested,
            measure_tests(&self.measures, cohort),
            cohort_nodes,
            names,
        )
    }

    fn check_measures(&self) -> Result<(), Error> {
        let list = &self.measures.list;
        at_least_one("the number of measures", list.len())?;
        at_least_one("the number of draws", self.test.ensemble.draws)?;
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

    /// Reads every subject, so that one that does not fit is refused before the long work.
    fn match_regions(&self, subjects: &[Subject]) -> Result<Regions, Error> {
        let stage = self.reporter.stage("reading", subjects.len());
        let looked = subjects.par_iter().with_max_len(1).map(|subject| {
            let Prepared { nodes, observation, is_finished, .. } =
                Prepared::of(subject, &self.pipeline)?;
            stage.advance(1);
            Ok((nodes, observation.names, self.tests_nodes || !is_finished))
        });
        let looked: Vec<_> =
            looked.collect::<Vec<_>>().into_iter().collect::<Result<_, Error>>()?;
        let named = subjects
            .iter()
            .zip(&looked)
            .find_map(|(subject, own)| Some((subject.name(), own.1.as_ref()?)));
        let mut orders = Vec::new();
        for (subject, (nodes, own, must_match)) in subjects.iter().zip(&looked) {
            let (regions, expected) = (*nodes, looked[0].0);
            if *must_match && regions != expected {
                return Err(subject.blame(Error::UnequalRegions {
                    regions,
                    other: subjects[0].name().into(),
                    expected,
                }));
            }
            orders.push(match own.as_ref().zip(named).filter(|_| *must_match) {
                Some((own, (other, wanted))) => names::places(own, wanted, other)
                    .map_err(|problem| subject.blame(Error::RegionNames { problem }))?,
                None => (0..regions).collect(),
            });
        }
        let is_shuffled = named.is_some_and(|(_, names)| names::are_shuffled_numbers(names));
        let unnamed = subjects.iter().zip(&looked).find(|(_, own)| own.1.is_none());
        match unnamed {
            Some((subject, _)) if self.tests_nodes && (is_shuffled || orders.iter().any(|order| !order.is_sorted())) => {
                Err(subject.blame("its regions have no names, and the other subjects have theirs in different orders"))
            }
            _ => Ok(Regions { orders, names: named.map(|(_, names)| names.clone()) }),
        }
    }

    fn test_subject(&self, prepared: &Prepared) -> Result<(Tests, Option<String>), Error> {
        if self.measures.list.iter().any(|measure| !measure.is_of_edges()) {
            return self.test_weights(prepared);
        }
        let network = match &prepared.network {
            Network::Packed(network) => network,
            Network::Listed(network) => {
                return Ok((self.test_network(network, &self.null.of(network)?)?, None));
            }
        };
        let Some(surrogates) = self.surrogates(prepared)? else {
            return Ok((self.test_network(network, &self.null.of(network)?)?, None));
        };
        let warning = surrogates.warning().map(Into::into);
        Ok((self.test_network(network, &AnyModel::new(surrogates))?, warning))
    }

    /// The null model, if it is one of signals and the subject has them.
    pub(super) fn surrogates(
        &self,
        prepared: &Prepared,
    ) -> Result<Option<SurrogateNetworks>, Error> {
        Ok(match (self.null, &prepared.recording) {
            (NullModel::Phase, Some(recording)) => Some(self.pipeline.phase_surrogates(recording)?),
            (NullModel::Autoregression(order), Some(recording)) => {
                Some(self.pipeline.autoregressive_surrogates(recording, order)?)
            }
            _ => None,
        })
    }

    fn test_network<G: TemporalNetwork>(
        &self,
        network: &G,
        model: &AnyModel<G>,
    ) -> Result<Tests, Error> {
        self.test.keyed_by(network).run_each(network, model, |network| {
            if !self.tests_nodes {
                return self.measures.of_network(network);
            }
            let (mut values, of_nodes) = self.measures.of_network_and_nodes(network)?;
            values.extend(of_nodes);

            Ok::<_, Error>(values)
        })
    }
}
