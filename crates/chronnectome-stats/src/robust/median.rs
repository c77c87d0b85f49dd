//! One p-value for several analyses of the same people (Simonsohn, Simmons and Nelson 2020).

use ndarray::Array2;

use super::draws::Kind;
use super::tally::TIE;
use super::test::{Exact, in_batches};
use crate::descriptive::median_in_place;
use crate::error::check_count;
use crate::linear::test::checked_values;
use crate::{Design, Error, RobustTest};

/// A design with its `[row, variable]` values. The analyses of one test have the same variables and contrasts.
pub type Analysis = (Design, Array2<f64>);

/// The median of a t or an F over the analyses, with its p-value. Both are NaN if no analysis has that statistic.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "only siblings use it")]
pub struct MedianResult {
    pub median: f64,
    pub p_value: f64,
}

impl RobustTest {
    /// Tests each statistic's median over the analyses against the same median in each draw: for each variable its F if it
    /// has one, and then its contrasts. A cluster has the same sign in all analyses.
    #[doc(hidden)]
    pub fn of_medians(&self, analyses: &[Analysis]) -> Result<Vec<MedianResult>, Error> {
        check_count("the number of draws", self.draws)?;
        let fit = |(design, values): &Analysis| {
            Exact::new(design, checked_values(design, values)?.view())
        };
        let all: Vec<Exact> = analyses.iter().map(fit).collect::<Result<_, _>>()?;
        let Some(first) = all.first() else { return Ok(Vec::new()) };
        let observed: Vec<Vec<f64>> = all.iter().map(Exact::observed).collect();
        for other in &observed {
            crate::error::same_length(
                "the statistics of two analyses",
                observed[0].len(),
                other.len(),
            )?;
        }
        let medians: Vec<f64> = (0..observed[0].len())
            .map(|place| median(observed.iter().map(|row| row[place])))
            .collect();
        let kinds = first.exchange.kinds(&first.model, self.draws);
        let stage = self.reporter.stage("draws", kinds.len() * self.draws);
        let mut most = vec![0; medians.len()];
        for (kind, _) in kinds {
            // Patterns count clusters by their places, which differ between analyses that leave out different people.
            let kind = if kind == Kind::Patterns { Kind::Signs } else { kind };
            let count = |draws: std::ops::Range<usize>| {
                let drawn: Vec<Array2<f64>> = all
                    .iter()
                    .map(|fitted| fitted.drawn((kind, self.seed), draws.clone()))
                    .collect();
                let as_large = |place: usize| {
                    let size =
                        |draw: usize| median(drawn.iter().map(|rows| rows[(draw, place)])).abs();
                    (0..draws.len())
                        .filter(|&draw| size(draw) >= TIE * medians[place].abs())
                        .count()
                };
                (0..medians.len()).map(as_large).collect::<Vec<_>>()
            };
            let mut counts = vec![0; medians.len()];
            in_batches(self.draws, &stage, &count, &mut |more| {
                for (sum, more) in counts.iter_mut().zip(more) {
                    *sum += more;
                }
            });
            for (most, count) in most.iter_mut().zip(counts) {
                *most = count.max(*most);
            }
        }
        let result = |(median, count): (f64, usize)| MedianResult {
            median,
            p_value: if median.is_nan() {
                median
            } else {
                (count + 1) as f64 / (self.draws + 1) as f64
            },
        };
        Ok(medians.into_iter().zip(most).map(result).collect())
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut defined: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    if defined.is_empty() { f64::NAN } else { median_in_place(&mut defined) }
}
