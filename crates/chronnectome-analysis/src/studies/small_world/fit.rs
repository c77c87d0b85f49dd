use std::ops::RangeInclusive;

use chronnectome_graph::Convention;
use chronnectome_internal::TaskKey;
use chronnectome_models::Hyperbolic;
use chronnectome_stats::{CurveDistances, Quartiles};

use super::joint::fit_jointly;
use super::ratio::fit_ratios;
use super::sampler::Sampler;
use super::surface::Surface;
use super::target::Target;
use super::{
    CurvePoint, JointFit, SmallWorldMeasure, SmallWorldStudy, Source, SubjectSweep, Sweep,
    Uncertainty,
};
use crate::Error;
use crate::error::check_count;

/// How closely each null model can follow a cohort.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The average degrees over which curves were compared: the data's, up to 0.565 (N − 1).
    pub degrees: RangeInclusive<f64>,
    /// The convention of the measures and of RTH.
    pub convention: Convention,
    /// The data's curve.
    pub data: Vec<CurvePoint>,
    /// For each measure, the five models with the parameters that give the least area.
    pub models: Vec<ModelFit>,
    /// For each measure, geometric model and degree of the data, the parameters that come closest.
    pub per_degree: Vec<DegreeFit>,
    /// For each target, the five models with the parameters that give the least joint error, and the
    /// surrogates if every subject has signals. Draw conclusions from these.
    pub joint: Vec<JointFit>,
    /// The number of subjects.
    pub subjects: usize,
}

/// One model fitted to the whole curve of one measure.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ModelFit {
    /// What was fitted.
    pub measure: SmallWorldMeasure,
    /// The model.
    pub model: Source,
    /// The best α, for RTH.
    pub alpha: Option<f64>,
    /// The best speed, for the geometric models.
    pub speed: Option<f64>,
    /// Whether a parameter lies at an end of the range searched, so that better ones may lie beyond.
    pub on_boundary: bool,
    /// The distances between the model's median curve and the data's.
    pub distances: CurveDistances,
    /// The model's curve, from draws that took no part in the search.
    pub curve: Vec<CurvePoint>,
    /// The intervals and the share of wins, or `None` for a single subject.
    #[cfg_attr(feature = "serde", serde(default))]
    pub uncertainty: Option<Uncertainty>,
}

/// One geometric model fitted at one of the data's degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DegreeFit {
    /// What was fitted.
    pub measure: SmallWorldMeasure,
    /// The model.
    pub model: Source,
    /// The data's median average degree, which is the model's expected one.
    pub average_degree: f64,
    /// The data's median.
    pub observed: f64,
    /// The best α, for RTH.
    pub alpha: Option<f64>,
    /// The best speed.
    pub speed: f64,
    /// Whether a parameter lies at an end of the range searched.
    pub on_boundary: bool,
    /// The model's value, from draws that took no part in the search.
    pub fitted: Quartiles,
}

impl Fit {
    /// The models for one measure, from the smallest area to the largest. A model can match a ratio
    /// by being wrong in both its parts, so prefer [`joint_ranking`](Self::joint_ranking).
    pub fn ranking(&self, measure: SmallWorldMeasure) -> Vec<&ModelFit> {
        let mut models: Vec<_> = self.models.iter().filter(|fit| fit.measure == measure).collect();
        models.sort_by(|a, b| a.distances.area.total_cmp(&b.distances.area));
        models
    }

    /// The RTH that was fitted to one measure, ready to be matched to a network.
    ///
    /// # Errors
    /// Only if [`models`](Self::models) was changed so that it holds no valid RTH.
    pub fn hyperbolic(&self, measure: SmallWorldMeasure) -> Result<Hyperbolic, Error> {
        let parameters = self.ranking(measure).iter().find_map(|fit| fit.alpha.zip(fit.speed));
        let (alpha, speed) = parameters.ok_or(Error::Undefined { what: "a fit without RTH" })?;
        Ok(Hyperbolic::new(alpha, speed)?.convention(self.convention))
    }
}

impl SmallWorldStudy {
    /// Fits RTH, RTS and RTT to a sweep, under its convention, and compares all five models.
    ///
    /// For S and S_SB, as in the paper, it searches α from 0.4 to 1.6 and speeds from 0.01 to 1.2, to
    /// 0.01. The per-degree fit chooses among all candidates tried. The joint fits search α up to 4 and
    /// speeds up to 6.4, to 5 % or as finely as the data tell them apart.
    ///
    /// The models have the subjects' median numbers of measured regions and observed steps. The searches
    /// interpolate between 133 sets of parameters, each with [`search_draws`](Self::search_draws) at each
    /// threshold. The 18 curves that are reported take [`report_draws`](Self::report_draws) at each.
    ///
    /// # Errors
    /// If the sweep has no subjects or only one window, a number of draws is 0, or the thresholds
    /// give no range of degrees below 0.565 (N − 1).
    pub fn fit(&self, sweep: &Sweep) -> Result<Fit, Error> {
        self.runner.cancellable(|| self.fit_models(sweep))
    }

    fn fit_models(&self, sweep: &Sweep) -> Result<Fit, Error> {
        check_count("the number of subjects", sweep.subjects.len())?;
        let median = |count: fn(&SubjectSweep) -> usize| {
            let mut counts: Vec<usize> = sweep.subjects.iter().map(count).collect();
            counts.sort_unstable();
            counts[counts.len() / 2]
        };
        let (nodes, steps) =
            (median(SubjectSweep::node_count), median(SubjectSweep::observed_step_count));
        let draws = self.search_draws.unwrap_or((1000 / nodes.max(1)).clamp(2, 16));
        check_count("the number of draws", draws.min(self.report_draws))?;
        let target = Target::new(sweep, nodes, draws, self.seed)?;
        let mut geometric = Vec::new();
        for model in [Source::Rth, Source::Rts, Source::Rtt] {
            let sampler = |purpose, draws| Sampler {
                model,
                nodes,
                steps,
                convention: sweep.convention,
                key: TaskKey::new(self.seed, purpose),
                draws,
                radii: Default::default(),
            };
            let surface =
                Surface::draw(sampler("search", draws), &target.degrees, &self.runner.reporter)?;
            geometric.push((surface, sampler("report", self.report_draws)));
        }
        // Each has two measures and two targets.
        let stage = self.runner.reporter.stage("fits", 4 * geometric.len());
        let (models, per_degree) = fit_ratios(sweep, &target, &geometric, &stage)?;
        let joint = fit_jointly(sweep, &target, &geometric, &stage)?;
        let degrees = target.span.0..=target.span.1;
        Ok(Fit {
            degrees,
            convention: sweep.convention,
            data: target.data,
            models,
            per_degree,
            joint,
            subjects: sweep.subjects.len(),
        })
    }
}
