//! A model's mean profile as a smooth function of its parameters.
//!
//! A fit is repeated thousands of times, for resampled and for relabelled subjects, which draws could not pay for. So each
//! candidate is drawn once, and a Gaussian process interpolates between the candidates.

use chronnectome_internal::math::exp;
use chronnectome_stats::Cholesky;
use ndarray::{Array1, Array2, Axis};

use super::profile::{Profile, Target};
use super::rival::Point;
use crate::Error;
use crate::engine::parallel;

pub(super) struct Surface {
    points: Vec<Point>,
    profiles: Vec<Profile>,
    /// The distance over which the profile changes, in sides of the cube.
    reach: f64,
    /// `[cell, point]`
    weights: Array2<f64>,
    centre: Array1<f64>,
}

/// Matérn's kernel of order 5/2.
fn likeness(a: &[f64], b: &[f64], reach: f64) -> f64 {
    let distance =
        (5.0 * a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()).sqrt() / reach;
    (1.0 + distance + distance * distance / 3.0) * exp(-distance)
}

/// Halton's sequence, which fills a cube evenly however early it stops. It reaches a little beyond, to cover the faces.
pub(super) fn spread_points(sides: usize, numbers: std::ops::Range<usize>) -> Vec<Point> {
    let digit_sum = |mut number: usize, base: usize| {
        let (mut sum, mut unit) = (0.0, 1.0);
        while number > 0 {
            unit /= base as f64;
            (sum, number) = (sum + unit * (number % base) as f64, number / base);
        }
        f64::clamp(1.1 * sum - 0.05, 0.0, 1.0)
    };
    numbers
        .map(|number| {
            [2, 3, 5, 7][..sides].iter().map(|&base| digit_sum(number + 1, base)).collect()
        })
        .collect()
}

impl Surface {
    pub(super) fn new() -> Self {
        Self {
            points: Vec::new(),
            profiles: Vec::new(),
            reach: 1.0,
            weights: Array2::zeros((0, 0)),
            centre: Array1::zeros(0),
        }
    }

    /// Draws more candidates. One that cannot be drawn is left out, unless none can. `target` gives each cell's importance.
    pub(super) fn add(
        &mut self,
        points: Vec<Point>,
        draw: &(dyn Fn(&[f64]) -> Result<Profile, Error> + Sync),
        target: &Target,
    ) -> Result<(), Error> {
        let mut failure = None;
        for (point, drawn) in
            points.iter().zip(parallel::map(points.len(), |place| draw(&points[place])))
        {
            match drawn {
                Ok(profile) => {
                    self.points.push(point.clone());
                    self.profiles.push(profile);
                }
                Err(error) => failure = Some(error),
            }
        }
        match failure {
            Some(error) if self.points.len() < 3 => Err(error),
            _ => {
                self.interpolate(target);
                Ok(())
            }
        }
    }

    /// Chooses the reach and the noise by how well each candidate is predicted from the others, most of all the close ones.
    fn interpolate(&mut self, target: &Target) {
        let count = self.points.len();
        self.centre = super::profile::moments(self.profiles.iter())[0].clone().into();
        let values = Array2::from_shape_fn((count, self.centre.len()), |(point, cell)| {
            Some(self.profiles[point][cell] - self.centre[cell])
                .filter(|value| !value.is_nan())
                .unwrap_or(0.0)
        });
        let scales: Array1<f64> = target
            .scales
            .iter()
            .map(|&scale| if scale > 1e-12 { scale.powi(-2) } else { 0.0 })
            .collect();
        let costs: Vec<f64> =
            self.profiles.iter().map(|profile| cost(&target.misses(profile))).collect();
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min) + 1.0;
        let importance: Array1<f64> =
            costs.iter().map(|cost| (least / (cost + 1.0)).powi(2)).collect();
        let choices: Vec<(f64, f64)> = [0.5, 1.0, 2.0]
            .into_iter()
            .flat_map(|reach| [1e-7, 1e-5, 1e-3].map(|noise| (reach, noise)))
            .collect();
        let tried = parallel::map(choices.len(), |choice| {
            let (reach, noise) = choices[choice];
            let kernel = Array2::from_shape_fn((count, count), |(a, b)| {
                likeness(&self.points[a], &self.points[b], reach) + noise * f64::from(a == b)
            });
            let root = Cholesky::new(kernel.view(), 0.0).inverse_of_lower();
            let weights = root.t().dot(&root.dot(&values));
            let errors = &weights / &root.pow2().sum_axis(Axis(0)).insert_axis(Axis(1));
            (errors.pow2().dot(&scales).dot(&importance), reach, weights)
        });
        let (_, reach, weights) = tried
            .into_iter()
            .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
            .expect("there are choices");
        (self.reach, self.weights) = (reach, weights.t().as_standard_layout().into_owned());
    }

    pub(super) fn at(&self, point: &[f64]) -> Profile {
        let likenesses: Array1<f64> =
            self.points.iter().map(|other| likeness(point, other, self.reach)).collect();
        (self.weights.dot(&likenesses) + &self.centre).to_vec()
    }

    /// The best of the minima that the three best candidates lead to.
    pub(super) fn best(&self, target: &Target) -> Point {
        let mut ranked: Vec<(f64, &Point)> = self
            .profiles
            .iter()
            .map(|profile| cost(&target.misses(profile)))
            .zip(&self.points)
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let minima = ranked.iter().take(3).map(|(_, start)| self.best_near(target, start));
        minima
            .min_by(|a, b| {
                cost(&target.misses(&self.at(a))).total_cmp(&cost(&target.misses(&self.at(b))))
            })
            .expect("there are candidates")
    }

    /// The least squared misses, by the method of Levenberg and Marquardt within the cube.
    pub(super) fn best_near(&self, target: &Target, start: &[f64]) -> Point {
        let misses = |point: &[f64]| -> Array1<f64> {
            target.misses(&self.at(point)).into_iter().filter(|miss| !miss.is_nan()).collect()
        };
        let (mut point, mut left, mut damping) = (start.to_vec(), misses(start), 1e-2f64);
        for _ in 0..40 {
            let mut slopes = Array2::<f64>::zeros((point.len(), left.len()));
            for (side, mut row) in slopes.outer_iter_mut().enumerate() {
                let mut moved = point.clone();
                moved[side] += 1e-4;
                let slope = (misses(&moved) - &left) / 1e-4;
                // A parameter that presses against a face of the cube stays there.
                let is_stuck =
                    if slope.dot(&left) > 0.0 { point[side] == 0.0 } else { point[side] == 1.0 };
                row.assign(&(slope * f64::from(!is_stuck)));
            }
            let mut attempt = || {
                let curvature = slopes.dot(&slopes.t()) + damping * Array2::<f64>::eye(point.len());
                let step = Cholesky::new(curvature.view(), 0.0).solve(slopes.dot(&left).view());
                let next: Point =
                    point.iter().zip(step).map(|(at, step)| (at - step).clamp(0.0, 1.0)).collect();
                let found = misses(&next);
                let gain = left.dot(&left) - found.dot(&found);
                damping *= if gain > 0.0 { 0.3 } else { 10.0 };
                (gain > 0.0).then_some((next, found, gain))
            };
            let Some((next, found, gain)) = (0..8).find_map(|_| attempt()) else { break };
            (point, left) = (next, found);
            if gain < 1e-6 * (1.0 + left.dot(&left)) {
                break;
            }
        }
        point
    }
}

fn cost(misses: &[f64]) -> f64 {
    misses.iter().filter(|miss| !miss.is_nan()).map(|miss| miss * miss).sum()
}
