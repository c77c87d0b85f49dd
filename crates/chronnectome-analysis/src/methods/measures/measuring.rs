use std::cell::OnceCell;

use chronnectome_graph::raw::Store;
use chronnectome_graph::{Convention, TemporalGraph, TemporalNetwork, WeightedTemporalGraph};
use chronnectome_metrics::communities::Communities;
use chronnectome_metrics::{self as metrics, Latency, PathSummary, SmallWorldness};
use chronnectome_signal::{self as signal, Synchrony, TimeSeries};
use ndarray::Array1;

use super::list::{Entry, list};
use super::measure::Kind;
use super::user_defined::MeasureInput;
use super::{Measure, Measures};
use crate::Error;
use crate::methods::state_sequence::StateSequence;

/// A network with what it was made of, and what several of its measures share, which is found when it is first needed.
pub(crate) struct Measuring<'a, G> {
    pub(super) network: &'a G,
    pub(super) weights: Option<&'a WeightedTemporalGraph>,
    /// Cleaned.
    pub(super) signals: Option<&'a TimeSeries>,
    settings: &'a Measures,
    /// A listed network as bits, for measures from other crates.
    packed: OnceCell<Option<TemporalGraph>>,
    small_world: OnceCell<SmallWorldness>,
    paths: OnceCell<PathSummary>,
    latency: OnceCell<Result<Latency, metrics::Error>>,
    communities: OnceCell<Option<Communities>>,
    systems: OnceCell<Option<Vec<usize>>>,
    recurrences: OnceCell<Option<Vec<f64>>>,
    states: OnceCell<Option<StateSequence>>,
    synchrony: OnceCell<Option<Synchrony>>,
    /// Kept here, so that the list's lines stay short.
    failure: OnceCell<Error>,
}

pub(crate) fn mean_of<'a>(values: impl IntoIterator<Item = &'a f64>) -> Option<f64> {
    chronnectome_stats::mean(&values.into_iter().copied().collect::<Vec<_>>())
}

impl<'a, G: TemporalNetwork> Measuring<'a, G> {
    pub(crate) fn new(network: &'a G, settings: &'a Measures) -> Self {
        Self {
            network,
            weights: None,
            signals: None,
            settings,
            packed: OnceCell::new(),
            small_world: OnceCell::new(),
            paths: OnceCell::new(),
            latency: OnceCell::new(),
            communities: OnceCell::new(),
            systems: OnceCell::new(),
            recurrences: OnceCell::new(),
            states: OnceCell::new(),
            synchrony: OnceCell::new(),
            failure: OnceCell::new(),
        }
    }

    pub(crate) fn whole(&self, measure: Measure) -> Option<f64> {
        let value = match measure.0 {
            Kind::BuiltIn(place) => Self::entry(place).1?(self),
            Kind::Own(method) => method.of_network(&self.input()?),
        };
        value.filter(|value| !value.is_nan())
    }

    pub(super) fn of_nodes(&self, measure: Measure) -> Option<Array1<f64>> {
        match measure.0 {
            Kind::BuiltIn(place) => Some(Self::entry(place).2?(self)),
            Kind::Own(method) => method.of_nodes(&self.input()?),
        }
    }

    fn entry(place: usize) -> Entry<G> {
        list()[place]
    }

    fn input(&self) -> Option<MeasureInput<'_>> {
        let network = match self.network.store() {
            Store::Packed(network) => network,
            Store::Sparse(list) => {
                self.packed.get_or_init(|| self.checked(TemporalGraph::try_from(list))).as_ref()?
            }
        };
        Some(MeasureInput { network, weights: self.weights, signals: self.signals })
    }

    pub(super) fn checked<T>(&self, outcome: Result<T, impl Into<Error>>) -> Option<T> {
        outcome.map_err(|error| self.failure.get_or_init(|| error.into())).ok()
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        self.failure.into_inner().map_or(Ok(()), Err)
    }

    pub(super) fn latency(&self) -> Option<&Latency> {
        self.checked(self.checked_latency())
    }

    pub(super) fn communities(&self) -> Option<&Communities> {
        let find = || match self.settings.communities.run(self.weights?) {
            Err(metrics::Error::NoPositiveWeight) => None,
            found => self.checked(found),
        };
        self.communities.get_or_init(find).as_ref()
    }

    pub(super) fn systems(&self) -> Option<&[usize]> {
        let find = || {
            self.checked(
                self.settings
                    .systems
                    .as_ref()?
                    .numbers(self.network.node_count(), self.network.names()),
            )
        };
        self.systems.get_or_init(find).as_deref()
    }

    /// The recurrence of each two steps.
    pub(super) fn recurrences(&self) -> Option<&[f64]> {
        let find = || {
            let matrix = self.checked(metrics::weighted::recurrence(self.weights?))?;
            Some(
                matrix
                    .indexed_iter()
                    .filter(|((a, b), _)| a < b)
                    .map(|(_, &value)| value)
                    .collect(),
            )
        };
        self.recurrences.get_or_init(find).as_deref()
    }

    pub(super) fn states(&self) -> Option<&StateSequence> {
        self.states
            .get_or_init(|| {
                self.checked(self.settings.states.sequence_of_one_recording(self.signals?))?
            })
            .as_ref()
    }

    pub(super) fn synchrony(&self) -> Option<&Synchrony> {
        self.synchrony.get_or_init(|| self.checked(signal::synchrony(self.signals?))).as_ref()
    }

    pub(crate) fn paths(&self) -> &PathSummary {
        self.paths.get_or_init(|| metrics::path_summary(self.network, self.settings.hops))
    }

    pub(crate) fn checked_latency(&self) -> Result<&Latency, Error> {
        let latency = self
            .latency
            .get_or_init(|| metrics::reachability_latency(self.network, self.settings.hops, 1.0));
        latency.as_ref().map_err(|error| error.clone().into())
    }

    pub(super) fn small_world(&self) -> &SmallWorldness {
        self.small_world
            .get_or_init(|| metrics::small_worldness(self.network, self.settings.convention))
    }

    pub(super) fn temporal_correlation(&self) -> Option<f64> {
        match self.settings.convention {
            Convention::Defined => metrics::temporal_correlation(self.network),
            _ => self.small_world().temporal_correlation,
        }
    }

    pub(super) fn lag(&self) -> usize {
        self.settings.lag.unwrap_or(self.settings.usual_lag)
    }

    pub(super) fn degrees(&self) -> Array1<f64> {
        let is_blank = self.network.observed_step_count() == 0;
        let mut degrees = metrics::node_temporal_degree(self.network)
            .mapv(|degree| if is_blank { f64::NAN } else { degree as f64 });
        for &node in self.network.lost_nodes() {
            degrees[node] = f64::NAN;
        }
        degrees
    }
}
