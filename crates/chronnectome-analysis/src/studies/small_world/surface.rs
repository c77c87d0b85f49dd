//! A model's curves at any parameters, interpolated between those that were drawn.
//!
//! The curves change smoothly with the parameters, so one grid of draws serves every search. What a
//! fit reports comes from fresh draws at the parameters that it chose.

use std::sync::Arc;

use chronnectome_internal::Reporter;
use chronnectome_metrics::SmallWorldness;

use super::Source;
use super::sampler::{Networks, Parameters, Sampler};
use crate::Error;
use crate::engine::parallel;

// The anchors span every range that is searched, and lie closest where the curves bend most.
const ALPHAS: &[f64] = &[0.4, 0.5, 0.62, 0.77, 0.95, 1.2, 1.6, 2.4, 4.0];
const HYPERBOLIC_SPEEDS: &[f64] = &[0.01, 0.025, 0.06, 0.14, 0.3, 0.55, 0.9, 1.4, 2.2, 3.7, 6.4];
const PLANE_SPEEDS: &[f64] = &[
    0.01, 0.018, 0.03, 0.05, 0.08, 0.12, 0.17, 0.24, 0.33, 0.45, 0.6, 0.8, 1.1, 1.6, 2.5, 4.0, 6.4,
];

// RTH's cubics err by up to 3 % beyond these values. Few fits end there, so only those draw further anchors.
const COARSE_ALPHAS: Coarse = Coarse { beyond: 1.6, further: &[1.85, 2.1, 2.8, 3.3] };
const COARSE_SPEEDS: Coarse = Coarse { beyond: 1.4, further: &[1.75, 2.85, 4.5, 5.4] };

struct Coarse {
    beyond: f64,
    further: &'static [f64],
}

impl Coarse {
    /// The anchors that this value needs, with those that there are.
    fn anchors_for(&self, value: f64, anchors: &[f64]) -> Vec<f64> {
        let mut all = anchors.to_vec();
        all.extend(
            self.further.iter().filter(|further| value > self.beyond && !anchors.contains(further)),
        );
        all.sort_by(f64::total_cmp);
        all
    }
}

#[derive(Clone)]
pub(super) struct Surface {
    pub(super) model: Source,
    sampler: Arc<Sampler>,
    /// It is empty for a model without an α.
    alphas: Vec<f64>,
    speeds: Vec<f64>,
    /// The draws as `[α][speed][degree]`. A model without an α has one row.
    anchors: Vec<Vec<Vec<Networks>>>,
}

impl Surface {
    pub(super) fn draw(
        sampler: Sampler,
        degrees: &[f64],
        reporter: &Reporter,
    ) -> Result<Self, Error> {
        let (alphas, speeds) = match sampler.model {
            Source::Rth => (ALPHAS, HYPERBOLIC_SPEEDS),
            _ => (&[][..], PLANE_SPEEDS),
        };
        Self::with_anchors(
            alphas.to_vec(),
            speeds.to_vec(),
            None,
            Arc::new(sampler),
            degrees,
            reporter,
        )
    }

    /// A surface with further anchors, if this one is too coarse at these parameters.
    pub(super) fn finer_at(
        &self,
        parameters: Parameters,
        degrees: &[f64],
    ) -> Result<Option<Self>, Error> {
        let Some(alpha) = parameters.alpha else { return Ok(None) };
        let alphas = COARSE_ALPHAS.anchors_for(alpha, &self.alphas);
        let speeds = COARSE_SPEEDS.anchors_for(parameters.speed, &self.speeds);
        if alphas == self.alphas && speeds == self.speeds {
            return Ok(None);
        }
        Self::with_anchors(
            alphas,
            speeds,
            Some(self),
            self.sampler.clone(),
            degrees,
            &Reporter::default(),
        )
        .map(Some)
    }

    /// Draws those that are not `known`.
    fn with_anchors(
        alphas: Vec<f64>,
        speeds: Vec<f64>,
        known: Option<&Self>,
        sampler: Arc<Sampler>,
        degrees: &[f64],
        reporter: &Reporter,
    ) -> Result<Self, Error> {
        let rows: Vec<Option<f64>> =
            if alphas.is_empty() { vec![None] } else { alphas.iter().copied().map(Some).collect() };
        let name = format!("{} search", sampler.model);
        let stage = reporter.stage(&name, rows.len() * speeds.len());
        let (&fastest, slower) = speeds.split_last().expect("there are anchors");
        let anchor = |parameters: Parameters, whole: Option<&[Networks]>| {
            let networks = match (known.and_then(|known| known.anchor(parameters)), whole) {
                (Some(networks), _) => Ok(networks.to_vec()),
                (None, Some(whole)) => sampler.with_clustering_of(whole, parameters, degrees),
                (None, None) => sampler.networks(parameters, degrees),
            };
            stage.advance(1);
            networks
        };
        let row = |&alpha: &Option<f64>| {
            // C costs most, and its mean is the same at every speed, as a step's positions are.
            // It varies least at the fastest, whose steps are independent.
            let whole = anchor(Parameters { alpha, speed: fastest }, None)?;
            let mut row = parallel::try_map(slower.len(), |index| {
                anchor(Parameters { alpha, speed: slower[index] }, Some(&whole))
            })?;
            row.push(whole);
            Ok(row)
        };
        let anchors = parallel::try_map::<_, Error>(rows.len(), |index| row(&rows[index]))?;
        Ok(Self { model: sampler.model, sampler, alphas, speeds, anchors })
    }

    fn anchor(&self, Parameters { alpha, speed }: Parameters) -> Option<&[Networks]> {
        let row = self.alphas.iter().position(|&anchor| Some(anchor) == alpha)?;
        Some(&self.anchors[row][self.speeds.iter().position(|&anchor| anchor == speed)?])
    }

    /// Each draw at each degree, by cubics in the logarithms of the parameters.
    pub(super) fn networks(&self, Parameters { alpha, speed }: Parameters) -> Vec<Networks> {
        let rows = alpha.map_or(vec![(0, 1.0)], |alpha| cubic_weights(&self.alphas, alpha));
        let columns = cubic_weights(&self.speeds, speed);
        let mut terms = Vec::new();
        for &(row, across) in &rows {
            terms.extend(
                columns.iter().map(|&(column, up)| (&self.anchors[row][column], across * up)),
            );
        }
        let mut curve = terms[0].0.clone();
        for (degree, networks) in curve.iter_mut().enumerate() {
            for (draw, network) in networks {
                let mixed = |part: fn(&SmallWorldness) -> Option<f64>| -> Option<f64> {
                    let sum: Option<f64> = terms
                        .iter()
                        .map(|(anchor, weight)| Some(weight * part(&anchor[degree][*draw].1)?))
                        .sum();
                    // A cubic can overshoot.
                    sum.map(|sum| sum.max(0.0))
                };
                let defined = |part| mixed(part).expect("every network has it");
                network.average_degree = defined(|of| Some(of.average_degree));
                network.clustering = defined(|of| Some(of.clustering));
                network.path_length = defined(|of| Some(of.path_length)).max(1.0);
                network.temporal_correlation = mixed(|of| of.temporal_correlation);
                network.s = network.clustering / network.path_length;
                network.s_sb = network
                    .temporal_correlation
                    .map(|correlation| correlation / network.path_length);
            }
        }
        curve
    }
}

/// The places of the four anchors around a value, with Lagrange's weights.
fn cubic_weights(anchors: &[f64], value: f64) -> Vec<(usize, f64)> {
    let first = anchors.partition_point(|&anchor| anchor < value).saturating_sub(2);
    let first = first.min(anchors.len() - 4);
    let weight = |anchor_place: usize| -> f64 {
        let others =
            (first..first + 4).filter(|&other| other != anchor_place).map(|other| anchors[other]);
        others.map(|other| (value / other).ln() / (anchors[anchor_place] / other).ln()).product()
    };
    (first..first + 4).map(|anchor_place| (anchor_place, weight(anchor_place))).collect()
}

#[cfg(test)]
mod tests {
    use chronnectome_graph::Convention;
    use chronnectome_internal::TaskKey;

    use super::super::curves::Quantity;
    use super::super::lattice::RANGES;
    use super::*;

    #[test]
    fn the_anchors_span_the_search_and_their_weights_are_exact_for_a_cubic() {
        let cubic = |x: f64| x.ln().powi(3) - 2.0 * x.ln() + 1.0;
        for (anchors, [least, most]) in
            [(ALPHAS, RANGES[0]), (HYPERBOLIC_SPEEDS, RANGES[1]), (PLANE_SPEEDS, RANGES[1])]
        {
            assert_eq!([anchors[0], anchors[anchors.len() - 1]], [least, most]);
            for value in (0..=50).map(|at| least * (most / least).powf(f64::from(at) / 50.0)) {
                let terms = cubic_weights(anchors, value).into_iter();
                let found: f64 = terms.map(|(place, weight)| weight * cubic(anchors[place])).sum();
                assert!((found - cubic(value)).abs() < 1e-10);
            }
        }
    }

    /// Midway between anchors, where a cubic errs most. The draws are enough to leave little noise.
    #[test]
    #[ignore = "slow"]
    fn interpolated_curves_are_within_a_hundredth_of_drawn_ones() {
        let degrees = [3.0, 8.0, 16.0, 26.0, 34.0];
        for (model, convention, draws) in [
            (Source::Rth, Convention::Defined, 400),
            (Source::Rth, Convention::Published, 400),
            (Source::Rts, Convention::Defined, 100),
            (Source::Rtt, Convention::Defined, 100),
        ] {
            let key = TaskKey::new(0, "test");
            let sampler = Sampler {
                model,
                nodes: 64,
                steps: 27,
                convention,
                key,
                draws,
                radii: Default::default(),
            };
            let coarse = Surface::draw(sampler, &degrees, &Reporter::default()).unwrap();
            let corner = Parameters { alpha: (model == Source::Rth).then_some(4.0), speed: 6.4 };
            let fine = coarse.finer_at(corner, &degrees).unwrap();
            let fine = fine.as_ref().unwrap_or(&coarse);
            let midway = |anchors: &[f64], place: usize| {
                let place = place % (anchors.len() - 1);
                (anchors[place] * anchors[place + 1]).sqrt()
            };
            for place in 0..28 {
                let alpha = (model == Source::Rth).then(|| midway(&fine.alphas, place));
                let parameters = Parameters { alpha, speed: midway(&fine.speeds, place) };
                // The surface that a fit would end with, from the anchors that are at hand.
                let alphas = COARSE_ALPHAS.anchors_for(alpha.unwrap_or(0.0), &coarse.alphas);
                let speeds = COARSE_SPEEDS.anchors_for(parameters.speed, &coarse.speeds);
                let grid_surface = alpha.map(|_| {
                    Surface::with_anchors(
                        alphas,
                        speeds,
                        Some(fine),
                        coarse.sampler.clone(),
                        &degrees,
                        &Reporter::default(),
                    )
                    .unwrap()
                });
                let found = grid_surface.as_ref().unwrap_or(&coarse).networks(parameters);
                let drawn = coarse.sampler.networks(parameters, &degrees).unwrap();
                let errors =
                    [Quantity::Clustering, Quantity::PathLength, Quantity::TemporalCorrelation]
                        .map(|quantity| relative_error(&found, &drawn, quantity));
                assert!(
                    errors.iter().all(|&error| error < 0.01),
                    "{model} at {parameters:?}: {errors:?}"
                );
            }
        }
    }

    fn relative_error(found: &[Networks], drawn: &[Networks], quantity: Quantity) -> f64 {
        let sum = |networks: &Networks| -> f64 {
            networks.iter().map(|(_, network)| quantity.of_network(network).unwrap()).sum()
        };
        let apart: f64 = found.iter().zip(drawn).map(|(a, b)| (sum(a) - sum(b)).abs()).sum();
        apart / drawn.iter().map(sum).sum::<f64>()
    }
}
