//! The measures that a model is fitted to and judged by.

use chronnectome_graph::{TemporalGraph, TemporalNetwork, WeightedTemporalGraph};
use chronnectome_internal::TaskKey;
use chronnectome_models::{PermutedTimes, RandomisedEdges};
use rand::distr::Distribution;

use super::tails::{self, Tails};
use crate::Error;
use crate::engine::Stages;
use crate::methods::Measures;

/// The shares of the pairs that are joined, on average over a subject's steps.
pub const DENSITIES: [f64; 3] = [0.05, 0.1, 0.2];
/// The measures that the models are fitted to.
pub const FITTED: [&str; 5] =
    ["clustering", "path_length", "temporal_correlation", "edge_persistence", "hub_persistence"];
/// The measures that they are judged by.
pub const HELD_OUT: [&str; 8] = [
    "fluctuability",
    "volatility",
    "core_share",
    "density_variation",
    "degree_variation",
    "peak_degree",
    "isolated_share",
    "assortativity",
];

/// What copies the data, and so shows how close a model could get.
pub(super) const YARDSTICKS: [&str; 3] = ["rtpt", "rte", "phase"];
pub(super) const MEASURES: usize = FITTED.len() + HELD_OUT.len();
pub(super) const CELLS: usize = DENSITIES.len() * MEASURES;

/// For each density, each fitted measure and then each held-out one. It is NaN where a measure is undefined.
pub(super) type Profile = Vec<f64>;

pub(super) fn is_fitted(cell: usize) -> bool {
    cell % MEASURES < FITTED.len()
}

pub(super) fn measures(lag: usize) -> Measures {
    Measures::new(FITTED.iter().chain(&HELD_OUT).flat_map(|name| name.parse())).lag(lag)
}

pub(super) fn of_networks<'a>(
    measures: &Measures,
    networks: impl IntoIterator<Item = &'a TemporalGraph>,
) -> Result<Profile, Error> {
    Ok(networks
        .into_iter()
        .map(|network| measures.of_network(network))
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

/// The steps and gaps that a model's draws take from a subject.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Size {
    pub(super) steps: usize,
    pub(super) nodes: usize,
    pub(super) unobserved: Vec<usize>,
    pub(super) run_starts: Vec<usize>,
}

/// What an [`AdequacyStudy`](super::AdequacyStudy) measures and saves of one subject.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SubjectProfile {
    pub(super) size: Size,
    pub(super) values: Profile,
    /// Of one draw of each yardstick that it has.
    pub(super) yardsticks: Vec<Profile>,
    pub(super) tails: Option<Tails>,
}

impl SubjectProfile {
    pub(super) fn of_networks(
        measures: &Measures,
        networks: &[TemporalGraph],
        key: TaskKey,
    ) -> Result<Self, Error> {
        let (first, rng) = (&networks[0], &mut key.stream());
        let size = Size {
            steps: first.step_count(),
            nodes: first.node_count() - first.lost_nodes().len(),
            unobserved: first.unobserved_steps().to_vec(),
            run_starts: first.run_starts().to_vec(),
        };
        let permuted: Vec<_> =
            networks.iter().map(|network| PermutedTimes::new(network).sample(rng)).collect();
        let rewired: Vec<_> =
            networks.iter().map(|network| RandomisedEdges::new(network).sample(rng)).collect();
        let yardsticks = vec![of_networks(measures, &permuted)?, of_networks(measures, &rewired)?];
        Ok(Self { size, values: of_networks(measures, networks)?, yardsticks, tails: None })
    }

    pub(super) fn of(subject: &Stages, measures: &Measures, seed: u64) -> Result<Self, Error> {
        let cut = |weights: &WeightedTemporalGraph| {
            DENSITIES
                .iter()
                .map(|&density| Ok(weights.threshold_density(density)?))
                .collect::<Result<Vec<_>, Error>>()
        };
        let weights = subject.weights()?;
        if subject.recording.is_none() && crate::cohort::input::are_binary(weights) {
            return Err(Error::Choice { problem: "it is a binary network, which no threshold changes: give its weights or its signals".into() });
        }
        let mut profile = Self::of_networks(
            measures,
            &cut(weights)?,
            TaskKey::new(seed, "yardsticks").with(subject.hashes.observed),
        )?;
        profile.tails = Some(Tails::of(
            &weights
                .threshold_density((tails::DEGREE / (profile.size.nodes - 1) as f64).min(1.0))?,
        ));
        if subject.recording.is_some() {
            let mut copies = Vec::new();
            subject.each_copy(1, seed, &mut |copy| copies.push(copy.weights().and_then(cut)))?;
            for networks in copies {
                profile.yardsticks.push(of_networks(measures, &networks?)?);
            }
        }
        Ok(profile)
    }
}

/// Each cell's mean and sample standard deviation over some profiles.
pub(super) fn moments<'a>(profiles: impl Iterator<Item = &'a Profile> + Clone) -> [Profile; 2] {
    let cells = profiles.clone().next().map_or(0, Vec::len);
    let (mut counts, mut means, mut squares) =
        (vec![0.0; cells], vec![0.0; cells], vec![0.0; cells]);
    for (cell, &value) in
        profiles.flat_map(|profile| profile.iter().enumerate()).filter(|(_, value)| !value.is_nan())
    {
        // Under Welford's update, equal values have a deviation of exactly 0.
        let change = value - means[cell];
        counts[cell] += 1.0;
        means[cell] += change / counts[cell];
        squares[cell] += change * (value - means[cell]);
    }
    let deviations = (0..cells).map(|cell| {
        if counts[cell] > 1.0 { f64::sqrt(squares[cell] / (counts[cell] - 1.0)) } else { f64::NAN }
    });
    [
        (0..cells).map(|cell| if counts[cell] > 0.0 { means[cell] } else { f64::NAN }).collect(),
        deviations.collect(),
    ]
}

/// The subjects' means, and the scale that a miss is measured on.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) means: Profile,
    /// A cell counts only if this is positive.
    pub(super) scales: Profile,
}

impl Target {
    pub(super) fn of<'a>(profiles: impl Iterator<Item = &'a Profile> + Clone) -> Self {
        let [means, scales] = moments(profiles);
        Self { means, scales }
    }

    pub(super) fn misses(&self, model: &[f64]) -> Profile {
        let miss = |cell: usize| {
            if self.scales[cell] > 1e-12 {
                (model[cell] - self.means[cell]) / self.scales[cell]
            } else {
                f64::NAN
            }
        };
        (0..model.len()).map(miss).collect()
    }

    /// The mean over the fitted measures, or the held-out ones, of each one's mean absolute miss over the densities.
    pub(super) fn misfit(&self, model: &[f64], of_fitted: bool) -> f64 {
        let (misses, mean) = (self.misses(model), |values: Vec<f64>| {
            chronnectome_stats::mean(&values).unwrap_or(f64::NAN)
        });
        let of_measure = |measure: usize| {
            mean(misses.iter().skip(measure).step_by(MEASURES).map(|miss| miss.abs()).collect())
        };
        mean(
            (0..MEASURES)
                .filter(|&measure| is_fitted(measure) == of_fitted)
                .map(of_measure)
                .collect(),
        )
    }
}
