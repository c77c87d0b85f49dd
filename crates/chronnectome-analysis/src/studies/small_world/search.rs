//! The search for the parameters that fit S or S_SB, over the range that the paper suggests.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::resampling::{Costs, Members, Scores};
use super::sampler::{Parameters, curve_of};
use super::surface::Surface;
use super::target::Target;
use super::uncertainty::Scored;
use super::{CurvePoint, Source};
use crate::Error;
use crate::engine::parallel;

// Parameters count in hundredths, so that a candidate that is met twice is scored once.
const ALPHAS: RangeInclusive<i32> = 40..=160;
const SPEEDS: RangeInclusive<i32> = 1..=120;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    alpha: Option<i32>,
    speed: i32,
}

impl Candidate {
    pub(super) fn parameters(self) -> Parameters {
        Parameters {
            alpha: self.alpha.map(|alpha| f64::from(alpha) / 100.0),
            speed: f64::from(self.speed) / 100.0,
        }
    }

    pub(super) fn is_on_boundary(self) -> bool {
        let is_end =
            |value, range: RangeInclusive<i32>| value == *range.start() || value == *range.end();
        is_end(self.speed, SPEEDS) || self.alpha.is_some_and(|alpha| is_end(alpha, ALPHAS))
    }

    /// Slow speeds matter most, so they lie closer together.
    fn grid(model: Source) -> Vec<Self> {
        if model == Source::Rth {
            let speeds = [1, 5, 10, 20, 30, 45, 60, 75, 90, 120];
            ALPHAS
                .step_by(20)
                .flat_map(|alpha| speeds.map(|speed| Self { alpha: Some(alpha), speed }))
                .collect()
        } else {
            let speeds = (1..8)
                .chain((8..20).step_by(2))
                .chain((20..40).step_by(4))
                .chain((40..=120).step_by(10));
            speeds.map(|speed| Self { alpha: None, speed }).collect()
        }
    }

    fn neighbours(self, stride: i32) -> Vec<Self> {
        let moved = |value: i32, by: i32, range: RangeInclusive<i32>| {
            (value + by).clamp(*range.start(), *range.end())
        };
        let moves = [-stride, 0, stride];
        let around = moves.iter().flat_map(|&across| {
            moves.map(|up| Self {
                alpha: self.alpha.map(|alpha| moved(alpha, across, ALPHAS)),
                speed: moved(self.speed, up, SPEEDS),
            })
        });
        around.collect()
    }
}

/// The curves of the candidates tried so far.
pub(super) struct Search<'a> {
    surface: &'a Surface,
    target: &'a Target,
    curves: BTreeMap<Candidate, (Vec<CurvePoint>, Scores)>,
}

impl<'a> Search<'a> {
    /// Starts with a grid over the whole range.
    pub(super) fn new(surface: &'a Surface, target: &'a Target) -> Self {
        let mut search = Self { surface, target, curves: BTreeMap::new() };
        search.try_candidates(Candidate::grid(surface.model));
        search
    }

    /// Walks from the best candidate to better neighbours, in ever shorter strides.
    pub(super) fn refine(
        &mut self,
        cost: impl Fn(&[CurvePoint]) -> Result<f64, Error>,
    ) -> Result<(), Error> {
        for stride in [8, 4, 2, 1] {
            while self.try_candidates(self.best(&cost)?.neighbours(stride)) > 0 {}
        }
        Ok(())
    }

    pub(super) fn best(
        &self,
        cost: impl Fn(&[CurvePoint]) -> Result<f64, Error>,
    ) -> Result<Candidate, Error> {
        let costs =
            self.curves.iter().map(|(&candidate, (curve, _))| Ok((cost(curve)?, candidate)));
        let costs: Vec<_> = costs.collect::<Result<_, Error>>()?;
        Ok(costs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("the grid is not empty").1)
    }

    /// Every candidate, with its areas for S (0) or S_SB (1).
    pub(super) fn scored(&self, cost: usize) -> Vec<Scored<'_>> {
        self.curves
            .iter()
            .map(|(candidate, (_, scores))| (Some(candidate.parameters()), &scores[cost][..]))
            .collect()
    }

    /// Returns how many were new.
    fn try_candidates(&mut self, mut candidates: Vec<Candidate>) -> usize {
        candidates.sort();
        candidates.dedup();
        candidates.retain(|candidate| !self.curves.contains_key(candidate));
        let curves = parallel::map(candidates.len(), |index| {
            let candidate = candidates[index];
            let networks = self.surface.networks(candidate.parameters());
            let scores = self.target.resampling.scores(&networks, Members::Draws, Costs::Areas);
            (candidate, (curve_of(&networks), scores))
        });
        self.curves.extend(curves);
        candidates.len()
    }
}
