//! Resamples of the subjects and of the models' draws, in which every candidate is scored again.

use chronnectome_internal::TaskKey;
use chronnectome_stats::Curve;
use rand::{Rng, RngExt};

use super::curves::{Quantity, Span, area_under, spanning};
use super::sampler::Networks;
use crate::engine::parallel;

/// Ten lie beyond each end of a 95 % interval.
const RESAMPLES: usize = 400;

/// For each of two costs, its value in the sample itself and then in each resample.
pub(super) type Scores = [Vec<f64>; 2];

#[derive(Clone, Copy)]
pub(super) enum Costs {
    /// The areas for S and for S_SB.
    Areas,
    /// The mean relative errors of C and L, and of those and TC.
    Joint,
}

/// What the indices of a curve's networks count.
#[derive(Clone, Copy)]
pub(super) enum Members {
    /// A curve that was made from the subjects is resampled with them.
    Subjects,
    /// Draws are independent from one degree to the next, and are resampled at each.
    Draws,
}

pub(super) struct Resampling {
    span: Span,
    /// The first is the sample itself.
    rounds: Vec<Round>,
}

struct Round {
    /// How often each subject is picked.
    subjects: Vec<u32>,
    /// The same for the draws at each degree. All candidates share them, as they share their random numbers.
    draws: Vec<Vec<u32>>,
    /// For each quantity, the data's curve and the area under it.
    data: [Option<(Curve, f64)>; 5],
}

impl Resampling {
    /// A single subject has no resamples.
    pub(super) fn new(
        data: &[Networks],
        subjects: usize,
        (degrees, draws): (usize, usize),
        span: Span,
        key: TaskKey,
    ) -> Self {
        let sorted = Sorted::new(data);
        let round = |index: usize| {
            let mut rng = key.with_index(index).stream();
            let mut picks =
                |count: usize| if index == 0 { vec![1; count] } else { pick(count, &mut rng) };
            let (subjects, draws) = (picks(subjects), (0..degrees).map(|_| picks(draws)).collect());
            let curves = sorted.curves(Quantity::ALL, |_| &subjects, span);
            let data = curves.map(|curve| {
                curve.and_then(|curve| Some((curve.clone(), area_under(&curve, span).ok()?)))
            });
            Round { subjects, draws, data }
        };
        let resamples = if subjects > 1 { RESAMPLES } else { 0 };
        Self { span, rounds: parallel::map(resamples + 1, round) }
    }

    pub(super) fn scores(&self, networks: &[Networks], members: Members, costs: Costs) -> Scores {
        let sorted = Sorted::new(networks);
        let scores = self.rounds.iter().map(|round| match costs {
            Costs::Areas => {
                let [s, s_sb] = self.areas(&sorted, round, members, [Quantity::S, Quantity::SSb]);
                (s.0, s_sb.0)
            }
            Costs::Joint => {
                let parts =
                    [Quantity::Clustering, Quantity::PathLength, Quantity::TemporalCorrelation];
                let [c, l, tc] = self
                    .areas(&sorted, round, members, parts)
                    .map(|(between, under)| between / under);
                ((c + l) / 2.0, (c + l + tc) / 3.0)
            }
        });
        let (first, second) = scores.unzip();
        [first, second]
    }

    /// The area between each curve and the data's, and that under the data's. The first is NaN in
    /// a resample that lacks the quantity.
    fn areas<const N: usize>(
        &self,
        sorted: &Sorted,
        round: &Round,
        members: Members,
        quantities: [Quantity; N],
    ) -> [(f64, f64); N] {
        let counts = |point: usize| match members {
            Members::Subjects => &round.subjects[..],
            Members::Draws => &round.draws[point][..],
        };
        let curves = sorted.curves(quantities, counts, self.span);
        std::array::from_fn(|place| {
            match (&curves[place], &round.data[quantities[place] as usize]) {
                (Some(curve), Some((data, under))) => (
                    curve.area_between(data, self.span.0..=self.span.1).unwrap_or(f64::NAN),
                    *under,
                ),
                _ => (f64::NAN, 1.0),
            }
        })
    }
}

/// How often each of `count` is picked in as many picks.
fn pick(count: usize, rng: &mut impl Rng) -> Vec<u32> {
    let mut counts = vec![0; count];
    for _ in 0..count {
        counts[rng.random_range(0..count)] += 1;
    }
    counts
}

/// Values with their members' indices, sorted once so that a resample's median takes no sorting.
type Ranked = Vec<(f64, usize)>;

/// For each point, the degrees and each quantity.
struct Sorted(Vec<(Ranked, [Ranked; 5])>);

impl Sorted {
    fn new(points: &[Networks]) -> Self {
        let point = |networks: &Networks| {
            let ranked = |value: &dyn Fn(&chronnectome_metrics::SmallWorldness) -> Option<f64>| {
                let values = networks
                    .iter()
                    .filter_map(|(member, network)| Some((value(network)?, *member)));
                let mut values: Ranked = values.filter(|(value, _)| !value.is_nan()).collect();
                values.sort_by(|a, b| a.0.total_cmp(&b.0));
                values
            };
            (
                ranked(&|network| Some(network.average_degree)),
                Quantity::ALL.map(|quantity| ranked(&|network| quantity.of_network(network))),
            )
        };
        Self(points.iter().map(point).collect())
    }

    fn curves<'a, const N: usize>(
        &self,
        quantities: [Quantity; N],
        counts: impl Fn(usize) -> &'a [u32],
        span: Span,
    ) -> [Option<Curve>; N] {
        let mut curves = quantities.map(|_| Vec::with_capacity(self.0.len()));
        for (point, (degrees, values)) in self.0.iter().enumerate() {
            let Some(degree) = median(degrees, counts(point)) else { continue };
            for (curve, &quantity) in curves.iter_mut().zip(&quantities) {
                curve.extend(
                    median(&values[quantity as usize], counts(point)).map(|value| (degree, value)),
                );
            }
        }
        curves.map(|points| spanning(points, span).ok())
    }
}

/// The median when each value stands as often as its member was picked.
fn median(values: &Ranked, counts: &[u32]) -> Option<f64> {
    let total: u32 = values.iter().map(|&(_, member)| counts[member]).sum();
    let (mut passed, mut lower) = (0, None);
    for &(value, member) in values {
        passed += counts[member];
        if passed > 0 && 2 * passed >= total {
            let lower = *lower.get_or_insert(value);
            if 2 * passed > total {
                return Some((lower + value) / 2.0);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_median_by_counts_is_that_of_the_values_written_out() {
        let mut rng = chronnectome_models::seeded_rng(0);
        for members in (1..12).cycle().take(300) {
            // Some members have no value.
            let values: Ranked = (0..members)
                .filter(|member| member % 5 != 4)
                .map(|member| ((member * member) as f64, member))
                .collect();
            let counts = pick(members, &mut rng);
            let written: Vec<f64> = values
                .iter()
                .flat_map(|&(value, member)| vec![value; counts[member] as usize])
                .collect();
            assert_eq!(median(&values, &counts), chronnectome_stats::quantile(&written, 0.5));
        }
    }
}
