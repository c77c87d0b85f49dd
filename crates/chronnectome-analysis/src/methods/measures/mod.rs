//! Measures by name, and several of them with their settings.

mod list;
mod measure;
mod measuring;
mod subject;
pub(super) mod user_defined;

use chronnectome_graph::{Convention, TemporalGraph, TemporalNetwork, WeightedTemporalGraph};
use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_metrics::Hops;
use chronnectome_metrics::communities::CommunitySearch;
use chronnectome_signal::{Connectivity, Needs, Pipeline, Recording, TimeSeries};
use ndarray::Array2;

pub use self::measure::Measure;
pub(crate) use self::measuring::{Measuring, mean_of};
use super::state_search::StateSearch;
use crate::Error;
use crate::cohort::Systems;

/// Several measures with their settings. Those that rest on the same paths find them once.
///
/// ```
/// use chronnectome_analysis::Measures;
/// use chronnectome_graph::TemporalGraph;
///
/// let network = TemporalGraph::from_contacts(3, 2, [(0, 0, 1), (1, 1, 2)])?;
/// let measures = Measures::new(["volatility".parse()?, "fluctuability".parse()?]);
/// assert_eq!(measures.of_network(&network)?, [2.0, 1.0]);
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Measures {
    pub(crate) list: Vec<Measure>,
    hops: Hops,
    convention: Convention,
    communities: CommunitySearch,
    systems: Option<Systems>,
    states: StateSearch,
    lag: Option<usize>,
    usual_lag: usize,
}

/// A network with what it was made of, as far as that is known.
#[derive(Clone)]
pub(crate) struct Evidence {
    pub(crate) network: TemporalGraph,
    pub(crate) weights: Option<WeightedTemporalGraph>,
    /// Cleaned.
    pub(crate) signals: Option<TimeSeries>,
}

impl Evidence {
    pub(crate) fn of_weights(
        weights: WeightedTemporalGraph,
        signals: Option<TimeSeries>,
        pipeline: &Pipeline,
    ) -> Result<Self, Error> {
        Ok(Self { network: pipeline.threshold_of(&weights)?, weights: Some(weights), signals })
    }

    pub(crate) fn of_cleaned(signals: TimeSeries, pipeline: &Pipeline) -> Result<Self, Error> {
        Self::of_weights(pipeline.method().correlate(&signals)?, Some(signals), pipeline)
    }
}

/// Twice the steps after which windows with this overlap share nothing.
pub(crate) fn lag_of(overlap: f64) -> usize {
    2 * ((1.0 - overlap).recip() - 1e-9).ceil() as usize
}

impl Measures {
    /// These measures, each once, with any number of hops and as they are defined.
    pub fn new(measures: impl IntoIterator<Item = Measure>) -> Self {
        let mut list = Vec::new();
        for measure in measures {
            if !list.contains(&measure) {
                list.push(measure);
            }
        }
        Self {
            list,
            hops: Hops::UNLIMITED,
            convention: Convention::Defined,
            communities: CommunitySearch::new().runs(10),
            systems: None,
            states: StateSearch::new(5),
            lag: None,
            usual_lag: 4,
        }
    }

    /// Limits the edges that a path takes in a step. L and betweenness always take one.
    pub fn hops(self, hops: Hops) -> Self {
        Self { hops, ..self }
    }

    /// Sets the convention of the whole network's L and TC, and so of S and S_SB.
    pub fn convention(self, convention: Convention) -> Self {
        Self { convention, ..self }
    }

    /// Sets the steps between the two networks that `edge_persistence` and `hub_persistence` compare. By default they are
    /// twice the steps after which a study's windows share no volume, which makes 4 for windows that overlap by half.
    pub fn lag(self, steps: usize) -> Self {
        Self { lag: Some(steps), ..self }
    }

    /// Takes the default lag from this method.
    #[doc(hidden)]
    pub fn of_method(self, method: Connectivity) -> Self {
        Self { usual_lag: lag_of(method.overlap()), ..self }
    }

    /// Replaces the search for communities, which has 10 runs by default.
    pub fn communities(self, communities: CommunitySearch) -> Self {
        Self { communities, ..self }
    }

    /// Gives the systems that `segregation`, `recruitment` and `integration` need.
    pub fn systems(self, systems: Systems) -> Self {
        Self { systems: Some(systems), ..self }
    }

    /// Replaces the search for five states in the default windows, which `switching_rate` and `dwell_time` run
    /// on each recording by itself.
    pub fn states(self, states: StateSearch) -> Self {
        Self { states, ..self }
    }

    /// Each measure of the whole network, which is NaN where it is undefined or has no such value.
    ///
    /// # Errors
    /// If a measure needs weights or signals, or the network is too large for it.
    pub fn of_network(&self, network: &impl TemporalNetwork) -> Result<Vec<f64>, Error> {
        Ok(self.take(Measuring::new(network, self), false)?.0)
    }

    /// Those, and the same for each node as `[measure, node]`.
    ///
    /// # Errors
    /// As [`of_network`](Self::of_network).
    pub fn of_network_and_nodes(
        &self,
        network: &impl TemporalNetwork,
    ) -> Result<(Vec<f64>, Array2<f64>), Error> {
        self.take(Measuring::new(network, self), true)
    }

    /// The same for any measure, of a recording that goes through a pipeline.
    ///
    /// # Errors
    /// If the pipeline or a measure fails, or the systems are needed and are absent or of other regions.
    pub fn of_recording(
        &self,
        recording: &Recording,
        pipeline: &Pipeline,
    ) -> Result<(Vec<f64>, Array2<f64>), Error> {
        self.of_evidence(&Evidence::of_cleaned(pipeline.signals(recording)?, pipeline)?, true)
    }

    pub(crate) fn of_evidence(
        &self,
        evidence: &Evidence,
        with_nodes: bool,
    ) -> Result<(Vec<f64>, Array2<f64>), Error> {
        let mut measuring = Measuring::new(&evidence.network, self);
        (measuring.weights, measuring.signals) =
            (evidence.weights.as_ref(), evidence.signals.as_ref());
        self.take(measuring, with_nodes)
    }

    /// These settings with those of the measures that `keeps`.
    pub(crate) fn only(&self, keeps: impl Fn(Measure) -> bool) -> Self {
        Self {
            list: self.list.iter().copied().filter(|&measure| keeps(measure)).collect(),
            ..self.clone()
        }
    }

    /// Refuses settings that suit no recording.
    pub(crate) fn check_settings(&self) -> Result<(), Error> {
        let names: Vec<&str> = self.list.iter().map(|measure| measure.name()).collect();
        if let Some(place) = (1..names.len()).find(|&place| names[..place].contains(&names[place]))
        {
            return Err(Error::Choice {
                problem: format!("two measures are named {}: rename your own", names[place]),
            });
        }
        self.communities.check()?;
        self.systems.iter().try_for_each(Systems::check)?;
        if self.states.is_hidden_markov {
            return Err(Error::Choice { problem: "one recording's own states come from k-means: a hidden Markov model needs a StateStudy".into() });
        }
        self.states.check()
    }

    /// Refuses the first measure that needs more than is `at_hand`.
    pub(crate) fn check(&self, at_hand: Needs) -> Result<(), Error> {
        let lacks_systems = |measure: &&Measure| {
            self.systems.is_none()
                && ["segregation", "recruitment", "integration"].contains(&measure.name())
        };
        let problem = match (
            self.list.iter().find(|measure| measure.needs() > at_hand),
            self.list.iter().find(lacks_systems),
        ) {
            (Some(measure), _) if measure.needs() == Needs::Signals => {
                format!("{measure} is a measure of signals, which weights and networks lack")
            }
            (Some(measure), _) => {
                format!("{measure} is a measure of weights, which a binary network lacks")
            }
            (None, Some(measure)) => format!("{measure} needs a system for each region"),
            (None, None) => return Ok(()),
        };
        Err(Error::Choice { problem })
    }

    fn take(
        &self,
        measuring: Measuring<impl TemporalNetwork>,
        with_nodes: bool,
    ) -> Result<(Vec<f64>, Array2<f64>), Error> {
        self.check(match (measuring.weights, measuring.signals) {
            (None, _) => Needs::Network,
            (_, None) => Needs::Weights,
            _ => Needs::Signals,
        })?;
        let whole =
            self.list.iter().map(|&measure| measuring.whole(measure).unwrap_or(f64::NAN)).collect();
        let mut nodes = Array2::from_elem(
            (self.list.len(), if with_nodes { measuring.network.node_count() } else { 0 }),
            f64::NAN,
        );
        for (mut row, measure) in nodes.outer_iter_mut().zip(&self.list).filter(|_| with_nodes) {
            // A measure without values gives an empty array.
            match measuring.of_nodes(*measure).filter(|values| !values.is_empty()) {
                Some(values) if values.len() != row.len() => {
                    let problem =
                        format!("{measure} gave {} values for {} nodes", values.len(), row.len());
                    return Err(Error::Choice { problem });
                }
                Some(values) => row.assign(&values),
                None => {}
            }
        }
        measuring.finish()?;
        Ok((whole, nodes))
    }
}

#[doc(hidden)]
impl Keyed for Measures {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self { list, hops, convention, communities, systems, states, lag, usual_lag } = self;
        let mut key = list.iter().fold(key, |key, measure| {
            let key = key.with_bytes(measure.name().as_bytes());
            match (measure.is_user_defined(), measure.about().version) {
                // The keys of release 0.2.0 have no versions.
                (false, 1) => key,
                (is_user_defined, version) => key.with(is_user_defined.into()).with(version.into()),
            }
        });
        if list.iter().any(|measure| !measure.is_of_edges()) {
            key =
                systems.iter().fold(states.mix_into(communities.mix_into(key)), |key, systems| {
                    systems.mix_into(key)
                });
        }
        if list.iter().any(|measure| measure.name().ends_with("_persistence")) {
            key = key.with_index(lag.unwrap_or(*usual_lag));
        }
        hops.mix_into(key).with(u64::from(*convention == Convention::Published))
    }
}
