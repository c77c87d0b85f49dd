//! Fits to the parts of small-worldness, whose errors cannot cancel as they can in its ratio.

use std::fmt;

use chronnectome_internal::Stage;

use super::curves::{Quantity, relative_error};
use super::lattice::Lattice;
use super::resampling::{Costs, Members};
use super::sampler::{Parameters, Sampler, curve_of};
use super::surface::Surface;
use super::target::Target;
use super::uncertainty::Contest;
use super::{CurvePoint, Fit, Source, Sweep, Uncertainty};
use crate::Error;
use crate::methods::NullModel;

pub(super) const TARGETS: [JointTarget; 2] = [JointTarget::CL, JointTarget::CLTc];

/// The measures that a joint fit follows at once. It displays as `c_l` or `c_l_tc`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum JointTarget {
    /// Clustering and path length, the parts of S.
    CL,
    /// Those and the temporal correlation.
    CLTc,
}

impl fmt::Display for JointTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::CL => "c_l",
            Self::CLTc => "c_l_tc",
        })
    }
}

/// One model fitted to several curves at once.
///
/// A curve's *relative error* is its mean absolute difference from the data's curve, over the mean
/// of the data's, on the [degrees](Fit::degrees) of the fit.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct JointFit {
    /// What was fitted.
    pub target: JointTarget,
    /// The model, or the surrogates.
    pub model: Source,
    /// The best α, for RTH.
    pub alpha: Option<f64>,
    /// The best speed, for the geometric models.
    pub speed: Option<f64>,
    /// Whether a parameter lies at an end of the range searched.
    pub on_boundary: bool,
    /// The mean of the target's relative errors.
    pub error: f64,
    /// The relative error of C.
    pub clustering_error: f64,
    /// The relative error of L.
    pub path_length_error: f64,
    /// The relative error of TC, whether it was fitted or not.
    pub temporal_correlation_error: f64,
    /// The intervals and the share of wins, or `None` for a single subject.
    pub uncertainty: Option<Uncertainty>,
    /// The model's curve, from draws that took no part in the search.
    pub curve: Vec<CurvePoint>,
}

impl Fit {
    /// The models for one target, from the smallest error to the largest. Surrogates are not among
    /// them, since they copy the data's correlations.
    pub fn joint_ranking(&self, target: JointTarget) -> Vec<&JointFit> {
        let mut models: Vec<_> = self
            .joint
            .iter()
            .filter(|fit| fit.target == target && fit.model != Source::Phase)
            .collect();
        models.sort_by(|a, b| a.error.total_cmp(&b.error));
        models
    }

    /// One model with the parameters that were fitted to a target, ready to be tested against.
    ///
    /// # Errors
    /// If the fit does not have that model.
    pub fn null_model(&self, target: JointTarget, model: Source) -> Result<NullModel, Error> {
        let fit = self.joint.iter().find(|fit| fit.target == target && fit.model == model);
        let fit = fit.ok_or_else(|| Error::Choice {
            problem: format!("the joint fit does not have {model}"),
        })?;
        Ok(NullModel::named(&model.to_string(), fit.alpha, fit.speed)?.convention(self.convention))
    }
}

/// Each geometric model has a surface to search, and a sampler of fresh draws. `stage` counts their fits.
pub(super) fn fit_jointly(
    sweep: &Sweep,
    data: &Target,
    models: &[(Surface, Sampler)],
    stage: &Stage,
) -> Result<Vec<JointFit>, Error> {
    let (mut fits, mut contests) =
        ([Vec::new(), Vec::new()], [Contest::default(), Contest::default()]);
    for (surface, fresh) in models {
        let lattice = Lattice::search(surface, data)?;
        for (cost, target) in TARGETS.into_iter().enumerate() {
            let (best, on_boundary) = lattice.best(cost);
            let fit = compare(
                data,
                target,
                surface.model,
                Some(best),
                fresh.curve(best, &data.degrees)?,
            )?;
            contests[cost].enter(surface.model, &lattice.scored(cost), fit.error);
            fits[cost].push(JointFit { on_boundary, ..fit });
            stage.advance(1);
        }
    }
    // Those with yardsticks are everyone or a random sample. If only some of them have surrogates,
    // these are no fair sample to hold against the curve of all.
    let has_surrogates = sweep
        .subjects
        .iter()
        .filter(|subject| subject.rows.iter().any(|row| row.source == Source::Rte))
        .all(|subject| !subject.surrogate_rows.is_empty());
    for model in
        [Source::Rtpt, Source::Rte].into_iter().chain(has_surrogates.then_some(Source::Phase))
    {
        let networks = sweep.by_threshold(model);
        let scores = data.resampling.scores(&networks, Members::Subjects, Costs::Joint);
        for (cost, target) in TARGETS.into_iter().enumerate() {
            let fit = compare(data, target, model, None, curve_of(&networks))?;
            contests[cost].enter(model, &[(None, &scores[cost])], fit.error);
            fits[cost].push(fit);
        }
    }
    for (fits, contest) in fits.iter_mut().zip(&contests) {
        for fit in fits {
            fit.uncertainty = contest.uncertainty(fit.model);
        }
    }
    Ok(fits.concat())
}

fn compare(
    data: &Target,
    target: JointTarget,
    model: Source,
    best: Option<Parameters>,
    curve: Vec<CurvePoint>,
) -> Result<JointFit, Error> {
    let error = |quantity| relative_error(&curve, &data.data, quantity, data.span);
    let (c, l, tc) = (
        error(Quantity::Clustering)?,
        error(Quantity::PathLength)?,
        error(Quantity::TemporalCorrelation)?,
    );
    Ok(JointFit {
        target,
        model,
        alpha: best.and_then(|best| best.alpha),
        speed: best.map(|best| best.speed),
        on_boundary: false,
        error: match target {
            JointTarget::CL => (c + l) / 2.0,
            JointTarget::CLTc => (c + l + tc) / 3.0,
        },
        clustering_error: c,
        path_length_error: l,
        temporal_correlation_error: tc,
        uncertainty: None,
        curve,
    })
}
