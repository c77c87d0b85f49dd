//! A subject's input as it is loaded, and the hashes that stand for it.

use chronnectome_graph::{ContactSequence, TemporalNetwork, WeightedTemporalGraph, raw};
use chronnectome_internal::TaskKey;
use chronnectome_signal::Recording;

use super::regions::Glance;

/// What a subject holds.
pub(crate) enum Input {
    Signals(Recording),
    Weights(WeightedTemporalGraph),
    Network(ContactSequence),
}

pub(crate) struct Loaded {
    pub(crate) input: Input,
    pub(crate) hashes: Hashes,
}

impl Input {
    pub(crate) fn glance(&self) -> Glance {
        let (regions, names, lost) = match self {
            Self::Signals(recording) => {
                let series = recording.series();
                (series.region_count(), series.names(), series.lost_regions())
            }
            Self::Weights(input) => {
                (input.node_count(), input.names(), input.lost_nodes().to_vec())
            }
            Self::Network(input) => {
                (input.node_count(), input.names(), input.lost_nodes().to_vec())
            }
        };
        let is_network = matches!(self, Self::Network(_));
        Glance { regions, names: names.map(<[String]>::to_vec), lost, is_network }
    }

    pub(crate) fn byte_count(&self) -> usize {
        match self {
            Self::Signals(recording) => {
                8 * (recording.series().values().len() + recording.confounds().len())
            }
            Self::Weights(weights) => 8 * raw::weights(weights).len(),
            Self::Network(network) => 16 * network.contact_count(),
        }
    }

    pub(crate) fn hashes(&self) -> Hashes {
        let Glance { regions, names, lost, .. } = self.glance();
        let mut key = TaskKey::new(0, "recording").with_index(regions - lost.len());
        let (values, observed, gaps) = match self {
            Self::Weights(weights) => {
                for &weight in raw::weights(weights).iter().filter(|weight| !weight.is_nan()) {
                    key = key.with_number(weight);
                }
                (key, key, [weights.unobserved_steps().to_vec(), weights.run_starts().to_vec()])
            }
            Self::Network(network) => {
                key = with_contacts(TaskKey::new(0, "network"), network);
                let sized = key.with_index(regions).with_index(network.step_count());
                (key, sized, [network.unobserved_steps().to_vec(), network.run_starts().to_vec()])
            }
            Self::Signals(recording) => {
                let series = recording.series();
                let censored = series.censored_volumes();
                let kept = (0..series.volume_count())
                    .filter(|volume| censored.binary_search(volume).is_err());
                let present: Vec<usize> =
                    (0..series.region_count()).filter(|region| !lost.contains(region)).collect();
                let (signals, confounds) = (series.values(), recording.confounds());
                for volume in kept.clone().map(|volume| signals.row(volume)) {
                    key = present.iter().fold(key, |key, &region| key.with_number(volume[region]));
                }
                let others = kept
                    .flat_map(|volume| confounds.row(volume))
                    .copied()
                    .chain(series.repetition_time());
                (
                    key,
                    others.fold(key, TaskKey::with_number),
                    [censored.clone(), series.run_starts().to_vec()],
                )
            }
        };
        let mut whole = observed;
        for indices in gaps.iter().chain([&lost]) {
            whole = whole.with_numbers(indices.iter().map(|&index| index as f64));
        }
        for name in names.unwrap_or_default() {
            whole = whole.with_bytes(name.as_bytes());
        }
        if let Self::Weights(weights) = self {
            whole = whole.with_numbers(
                raw::weights(weights).iter().map(|weight| f64::from(weight.is_nan())),
            );
        }
        Hashes { values: values.digest(), observed: observed.digest(), whole: whole.digest() }
    }
}

/// Hashes of ever more of an input.
#[derive(Clone, Copy)]
pub(crate) struct Hashes {
    /// The observed signals or weights, which tell that two inputs are the same data.
    pub(crate) values: u64,
    /// With the confounds and the repetition time. It keys a subject's draws, which then depend
    /// neither on its name or its place, nor on gaps that change no measure.
    pub(crate) observed: u64,
    /// With the gaps and the names, and so all that a result depends on.
    pub(crate) whole: u64,
}

pub(crate) fn with_contacts(mut key: TaskKey, network: &impl TemporalNetwork) -> TaskKey {
    for (step, a, b) in network.contacts() {
        key = key.with_index(step).with_index(a).with_index(b);
    }
    key
}

/// Whether weights are only 0 and 1, and so a network in disguise.
pub(crate) fn are_binary(weights: &WeightedTemporalGraph) -> bool {
    let is_binary = |&weight: &f64| weight == 0.0 || weight == 1.0 || weight.is_nan();
    weights.observed_step_count() > 0 && raw::weights(weights).iter().all(is_binary)
}
