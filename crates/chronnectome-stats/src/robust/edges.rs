//! The network-based statistic by the draws of a robust test.

use ndarray::Array2;
use statrs::distribution::ContinuousCDF;

use super::fitted::Fitted;
use super::test::{Exact, in_batches};
use crate::linear::components::Components;
use crate::{Design, Error, NetworkBasedStatistic, NetworkResult};

impl NetworkBasedStatistic {
    pub(crate) fn run_robust(
        &self,
        design: &Design,
        mut values: Array2<f64>,
        pairs: &[(usize, usize)],
        nodes: usize,
    ) -> Result<NetworkResult, Error> {
        // As with permutations, a pair that any row lacks is not tested.
        for mut column in values
            .columns_mut()
            .into_iter()
            .filter(|column| !column.iter().all(|value| value.is_finite()))
        {
            column.fill(0.0);
        }
        let exact = Exact::new(design, values.view())?;
        let (model, mut effects, mut t) =
            (&exact.model, vec![f64::NAN; pairs.len()], vec![f64::NAN; pairs.len()]);
        let ((student, fisher), has_f) = (model.scales(), model.tested_count() > 1);
        let mut statistics = vec![0.0; model.statistic_count()];
        exact.visit_data(|seen| {
            seen.fit.statistics(seen.lane, &mut statistics);
            if has_f {
                t[seen.variable] =
                    -student.inverse_cdf(model.tail(statistics[0], true).max(1e-300) / 2.0);
            } else {
                t[seen.variable] = statistics[0];
                effects[seen.variable] =
                    seen.length * model.contrasts.row(0).dot(&seen.fit.estimates(seen.lane));
            }
        });
        let threshold = if has_f {
            fisher.inverse_cdf(1.0 - model.tail(self.threshold, false))
        } else {
            self.threshold
        };
        let kinds = exact.exchange.kinds(model, self.permutations);
        drop(exact);

        // A draw only tells which pairs pass, so single precision is enough, and it is twice as fast.
        let rough = Fitted::<f32, 16>::new(design, values.view())?;
        let stage = self.reporter.stage("draws", kinds.iter().map(|(_, count)| count).sum());
        let mut nulls = Vec::new();
        for (kind, count) in kinds {
            let largest = |draws: std::ops::Range<usize>| {
                let mut joined =
                    vec![[Components::new(nodes), Components::new(nodes)]; draws.len()];
                let mut statistics = vec![0.0; rough.model.statistic_count()];
                rough.visit_draws((kind, self.seed), draws, |place, seen| {
                    seen.fit.statistics(seen.lane, &mut statistics);
                    if statistics[0].abs() > threshold {
                        joined[place][usize::from(statistics[0] > 0.0)].join(pairs[seen.variable]);
                    }
                });
                joined
                    .iter()
                    .map(|[negative, positive]| negative.largest.max(positive.largest))
                    .collect::<Vec<_>>()
            };
            let mut null = Vec::new();
            in_batches(count, &stage, &largest, &mut |sizes| null.extend(sizes));
            nulls.push(null);
        }
        Ok(NetworkResult {
            components: self.components(&t, pairs, nodes, &nulls),
            effects,
            t,
            null: nulls.swap_remove(0),
        })
    }
}
