//! The search for a joint fit's parameters, which refines only as far as the data can tell them apart.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::Source;
use super::resampling::{Costs, Members, Scores};
use super::sampler::Parameters;
use super::surface::Surface;
use super::target::Target;
use super::uncertainty::{Scored, central, winners};
use crate::Error;
use crate::engine::parallel;

/// Values that rise by about 5 % from one to the next.
struct Scale {
    least: f64,
    most: f64,
    last: usize,
    first_stride: usize,
}

const ALPHAS: Scale = Scale { least: 0.4, most: 4.0, last: 48, first_stride: 16 };
/// At a speed of 2π, even RTH's angle is new at every step.
const SPEEDS: Scale = Scale { least: 0.01, most: 6.4, last: 128, first_stride: 32 };

impl Scale {
    /// Rounded to three digits, so that what is printed is what was drawn.
    fn value(&self, index: usize) -> f64 {
        let exact = self.least * (self.most / self.least).powf(index as f64 / self.last as f64);
        format!("{exact:.2e}").parse().expect("it is a number")
    }
}

/// The indices of α and of the speed. A model without an α has 0 for it.
type Point = [usize; 2];

pub(super) struct Lattice<'a> {
    surface: Cow<'a, Surface>,
    target: &'a Target,
    last: Point,
    scores: BTreeMap<Point, Scores>,
}

impl<'a> Lattice<'a> {
    /// Searches, and again on a finer surface for as long as a fit ends where this one is too coarse.
    pub(super) fn search(surface: &'a Surface, target: &'a Target) -> Result<Self, Error> {
        let mut lattice = Self::search_once(Cow::Borrowed(surface), target);
        while let Some(finer) = lattice.finer_surface()? {
            lattice = Self::search_once(Cow::Owned(finer), target);
        }
        Ok(lattice)
    }

    fn finer_surface(&self) -> Result<Option<Surface>, Error> {
        let finer = |cost| self.surface.finer_at(self.best(cost).0, &self.target.degrees);
        (0..2).find_map(|cost| finer(cost).transpose()).transpose()
    }

    /// Searches the whole range, and refines for both costs.
    fn search_once(surface: Cow<'a, Surface>, target: &'a Target) -> Self {
        let last = [if surface.model == Source::Rth { ALPHAS.last } else { 0 }, SPEEDS.last];
        let mut lattice = Self { surface, target, last, scores: BTreeMap::new() };
        let strides = [ALPHAS.first_stride, SPEEDS.first_stride];
        lattice.try_around(last.map(|last| [0, last]), strides);
        for cost in 0..2 {
            lattice.refine(cost, strides);
        }
        lattice
    }

    /// Surrounds the resamples' winners with candidates, and halves a stride while they lie within two of it.
    fn refine(&mut self, cost: usize, mut strides: [usize; 2]) {
        loop {
            let (points, winners) = (self.points(), winners(&self.scored(cost)));
            let ends = [0, 1].map(|axis| {
                central(&winners, |winner| points[winner][axis] as f64)
                    .map(|winner| points[winner][axis])
            });
            if self.try_around(ends, strides) > 0 {
                continue;
            }
            let finer = [0, 1].map(|axis| {
                let is_coarse = ends[axis][1] - ends[axis][0] < 2 * strides[axis];
                if is_coarse { strides[axis].div_ceil(2) } else { strides[axis] }
            });
            if finer == strides {
                return;
            }
            strides = finer;
        }
    }

    /// Tries the points from a stride below the ends on each axis to one above. Returns how many were new.
    fn try_around(&mut self, ends: [[usize; 2]; 2], strides: [usize; 2]) -> usize {
        let [alphas, speeds] = [0, 1].map(|axis| {
            let ([low, high], stride) = (ends[axis], strides[axis]);
            (low.saturating_sub(1) / stride * stride..=self.last[axis].min(high + stride))
                .step_by(stride)
        });
        let all = alphas.flat_map(|alpha| speeds.clone().map(move |speed| [alpha, speed]));
        let new: Vec<Point> = all.filter(|point| !self.scores.contains_key(point)).collect();
        let scored = parallel::map(new.len(), |index| {
            let point = new[index];
            let networks = self.surface.networks(self.parameters(point));
            (point, self.target.resampling.scores(&networks, Members::Draws, Costs::Joint))
        });
        self.scores.extend(scored);
        new.len()
    }

    /// Every candidate, with its errors in C and L (0), or in those and TC (1).
    pub(super) fn scored(&self, cost: usize) -> Vec<Scored<'_>> {
        self.scores
            .iter()
            .map(|(&point, scores)| (Some(self.parameters(point)), &scores[cost][..]))
            .collect()
    }

    /// The best parameters, and whether one is at an end of its range.
    pub(super) fn best(&self, cost: usize) -> (Parameters, bool) {
        let point = self.points()[winners(&self.scored(cost))[0]];
        let is_at_end =
            |axis: usize| self.last[axis] > 0 && [0, self.last[axis]].contains(&point[axis]);
        (self.parameters(point), is_at_end(0) || is_at_end(1))
    }

    fn points(&self) -> Vec<Point> {
        self.scores.keys().copied().collect()
    }

    fn parameters(&self, [alpha, speed]: Point) -> Parameters {
        Parameters {
            alpha: (self.last[0] > 0).then(|| ALPHAS.value(alpha)),
            speed: SPEEDS.value(speed),
        }
    }
}

/// The ranges of α and of the speed that are searched.
pub(super) const RANGES: [[f64; 2]; 2] = [[ALPHAS.least, ALPHAS.most], [SPEEDS.least, SPEEDS.most]];
