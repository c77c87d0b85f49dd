//! Intervals and shares of wins, from choosing again in each resample.

use std::ops::RangeInclusive;

use chronnectome_stats::quantile;

use super::Source;
use super::sampler::Parameters;

/// How much a fit depends on which subjects were scanned, and on the noise of the model's own draws.
///
/// The subjects and the draws are resampled 400 times, and each time the best of the candidates is
/// chosen again. Intervals are of 95 %, and err on the wide side: a parameter's reaches to the next
/// candidate beyond its percentiles.
///
/// Efron (1979), [Bootstrap methods: Another look at the jackknife](https://doi.org/10.1214/aos/1176344552).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Uncertainty {
    /// The interval of the area, or of the joint error.
    pub error: RangeInclusive<f64>,
    /// The interval of α, for RTH.
    pub alpha: Option<RangeInclusive<f64>>,
    /// The interval of the speed, for the geometric models.
    pub speed: Option<RangeInclusive<f64>>,
    /// The share of resamples in which this model comes closest. Surrogates have none.
    pub wins: Option<f64>,
}

/// A candidate with its cost in the sample itself, and then in each resample.
pub(super) type Scored<'a> = (Option<Parameters>, &'a [f64]);

/// The index of the best candidate in the sample itself, and then in each resample.
pub(super) fn winners(candidates: &[Scored]) -> Vec<usize> {
    (0..candidates[0].1.len())
        .map(|round| least(candidates.iter().map(|candidate| candidate.1[round])))
        .collect()
}

/// The place of the first of the least costs. NaN is never it, unless all are.
fn least(costs: impl Iterator<Item = f64>) -> usize {
    let defined = costs.enumerate().filter(|(_, cost)| !cost.is_nan());
    defined.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(place, _)| place)
}

/// The two items that enclose the first, which is the estimate, and the middle 95 % of the others.
pub(super) fn central<T: Copy>(items: &[T], value: impl Fn(T) -> f64) -> [T; 2] {
    let mut others = items[1..].to_vec();
    others.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
    let middle = &others[others.len() / 40..others.len() - others.len() / 40];
    let low = middle.first().filter(|&&low| value(low) < value(items[0]));
    let high = middle.last().filter(|&&high| value(high) > value(items[0]));
    [low, high].map(|end| *end.unwrap_or(&items[0]))
}

/// The models that compete for one cost.
#[derive(Default)]
pub(super) struct Contest {
    /// Each with its least cost in each resample.
    entries: Vec<(Source, Vec<f64>, Option<Uncertainty>)>,
}

impl Contest {
    /// `error` is that of the best candidate, from draws that took no part in choosing it.
    pub(super) fn enter(&mut self, model: Source, candidates: &[Scored], error: f64) {
        let winners = winners(candidates);
        let costs: Vec<f64> =
            (1..winners.len()).map(|round| candidates[winners[round]].1[round]).collect();
        let uncertainty = error_interval(&costs, error).map(|error| Uncertainty {
            error,
            alpha: parameter_interval(candidates, &winners, |of| of.alpha, |of| Some(of.speed)),
            speed: parameter_interval(candidates, &winners, |of| Some(of.speed), |of| of.alpha),
            wins: None,
        });
        self.entries.push((model, costs, uncertainty));
    }

    pub(super) fn uncertainty(&self, model: Source) -> Option<Uncertainty> {
        let (_, costs, uncertainty) = self.entries.iter().find(|entry| entry.0 == model)?;
        // Surrogates copy the data's correlations, so they are a yardstick and no rival.
        let rivals: Vec<_> = self.entries.iter().filter(|entry| entry.0 != Source::Phase).collect();
        let is_won =
            |&round: &usize| rivals[least(rivals.iter().map(|rival| rival.1[round]))].0 == model;
        let wins = (0..costs.len()).filter(is_won).count() as f64 / costs.len() as f64;
        Some(Uncertainty { wins: (model != Source::Phase).then_some(wins), ..uncertainty.clone()? })
    }
}

/// Resampling adds noise, which can only add to a distance. So the percentiles lie too high, and the
/// interval also takes in their spread around the estimate.
fn error_interval(costs: &[f64], estimate: f64) -> Option<RangeInclusive<f64>> {
    let costs: Vec<f64> = costs.iter().copied().filter(|cost| !cost.is_nan()).collect();
    let (low, middle, high) =
        (quantile(&costs, 0.025)?, quantile(&costs, 0.5)?, quantile(&costs, 0.975)?);
    Some(low.min(estimate - (middle - low)).max(0.0)..=high.max(estimate + (high - middle)))
}

/// The best value may lie anywhere short of the next candidate that was tried in the same line.
fn parameter_interval(
    candidates: &[Scored],
    winners: &[usize],
    along: fn(Parameters) -> Option<f64>,
    across: fn(Parameters) -> Option<f64>,
) -> Option<RangeInclusive<f64>> {
    let placed = |candidate: &Scored| {
        candidate.0.and_then(|parameters| Some((along(parameters)?, across(parameters))))
    };
    let tried: Vec<(f64, Option<f64>)> = candidates.iter().map(placed).collect::<Option<_>>()?;
    let [low, high] = central(winners, |winner| tried[winner].0).map(|winner| tried[winner]);
    let next = |(end, line): (f64, Option<f64>), direction: f64| {
        let beyond = tried.iter().filter(|other| direction * (other.0 - end) > 0.0);
        let rank = |other: &(f64, Option<f64>)| (other.1 != line, (other.0 - end).abs());
        beyond
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("parameters are finite"))
            .map_or(end, |other| other.0)
    };
    Some(next(low, -1.0)..=next(high, 1.0))
}
