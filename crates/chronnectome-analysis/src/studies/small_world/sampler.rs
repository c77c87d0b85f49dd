//! Draws of a geometric model at the data's size.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use chronnectome_graph::{Convention, TemporalGraph};
use chronnectome_internal::{TaskKey, interrupt};
use chronnectome_metrics::{SmallWorldness, small_worldness, small_worldness_given};
use chronnectome_models::{GeometricModel, Geometry, Hyperbolic, Square, Torus};
use chronnectome_stats::Quartiles;
use rand::distr::Distribution;

use super::curves::Quantity;
use super::{CurvePoint, SmallWorldMeasure, Source};
use crate::Error;
use crate::engine::parallel;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    pub(super) alpha: Option<f64>,
    pub(super) speed: f64,
}

/// The networks at one point of a curve, each with the index of its subject or draw.
pub(super) type Networks = Vec<(usize, SmallWorldness)>;

/// The random numbers depend on the degree and the draw, but not on the parameters, so that noise
/// does not decide between two candidates that are alike.
pub(super) struct Sampler {
    pub(super) model: Source,
    pub(super) nodes: usize,
    pub(super) steps: usize,
    pub(super) convention: Convention,
    pub(super) key: TaskKey,
    pub(super) draws: usize,
    /// RTH's radius by the bits of α and the degree. It is slow to solve for, and the same at every speed.
    pub(super) radii: Mutex<HashMap<[u64; 2], f64>>,
}

impl Sampler {
    pub(super) fn networks(
        &self,
        parameters: Parameters,
        degrees: &[f64],
    ) -> Result<Vec<Networks>, Error> {
        self.measure(parameters, degrees, |network, _, _| small_worldness(network, self.convention))
    }

    /// As `networks`, but each takes its C from the same draw of `other`.
    pub(super) fn with_clustering_of(
        &self,
        other: &[Networks],
        parameters: Parameters,
        degrees: &[f64],
    ) -> Result<Vec<Networks>, Error> {
        self.measure(parameters, degrees, |network, point, draw| {
            small_worldness_given(other[point][draw].1.clustering, network, self.convention)
        })
    }

    /// One kind of small-worldness at one degree.
    pub(super) fn spread(
        &self,
        measure: SmallWorldMeasure,
        parameters: Parameters,
        degree: f64,
    ) -> Result<Quartiles, Error> {
        let networks = self.measure(parameters, &[degree], |network, _, _| match measure {
            SmallWorldMeasure::S => small_worldness(network, self.convention),
            // It has no use for C, which costs most.
            SmallWorldMeasure::SSb => small_worldness_given(0.0, network, self.convention),
        })?;
        Quantity::from(measure).of_point(&curve_of(&networks)[0])
    }

    /// `measure` takes a network, the place of its degree, and the index of its draw.
    fn measure(
        &self,
        parameters: Parameters,
        degrees: &[f64],
        measure: impl Fn(&TemporalGraph, usize, usize) -> SmallWorldness + Sync,
    ) -> Result<Vec<Networks>, Error> {
        let at_degree = |point: usize| {
            let degree = degrees[point];
            let model = self.build(parameters, degree)?;
            let draws = parallel::map(self.draws, |draw| {
                interrupt::check();
                let mut stream = self.key.with_number(degree).with_index(draw).stream();
                (draw, measure(&model.sample(&mut stream), point, draw))
            });
            Ok(draws)
        };
        parallel::try_map(degrees.len(), at_degree)
    }

    pub(super) fn curve(
        &self,
        parameters: Parameters,
        degrees: &[f64],
    ) -> Result<Vec<CurvePoint>, Error> {
        Ok(curve_of(&self.networks(parameters, degrees)?))
    }

    fn build(
        &self,
        Parameters { alpha, speed }: Parameters,
        degree: f64,
    ) -> Result<GeometricModel, chronnectome_models::Error> {
        let Self { nodes, steps, .. } = *self;
        match alpha {
            // No finite hyperbolic disk is empty, but its limit is any model's empty network.
            Some(alpha) if degree > 0.0 => {
                let space = Hyperbolic::new(alpha, speed)?.convention(self.convention);
                let (key, radii) = ([alpha, degree].map(f64::to_bits), || {
                    self.radii.lock().unwrap_or_else(PoisonError::into_inner)
                });
                let known = radii().get(&key).copied();
                match known {
                    Some(radius) => space.with_radius(nodes, steps, radius),
                    None => space.with_degree(nodes, steps, degree).inspect(|model| {
                        radii().insert(key, model.radius());
                    }),
                }
            }
            _ if self.model == Source::Rtt => Torus::new(speed)?.with_degree(nodes, steps, degree),
            _ => Square::new(speed)?.with_degree(nodes, steps, degree),
        }
    }
}

pub(super) fn curve_of(points: &[Networks]) -> Vec<CurvePoint> {
    points
        .iter()
        .filter_map(|networks| CurvePoint::of(networks.iter().map(|(_, measures)| measures)))
        .collect()
}
