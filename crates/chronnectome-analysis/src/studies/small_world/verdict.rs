//! A fit's conclusion in plain words.

use super::curves::{Quantity, area_under, median_curve, relative_error};
use super::lattice::RANGES;
use super::{Fit, JointFit, JointTarget, SmallWorldMeasure, Source};
use crate::Error;

/// The share of resamples that a model must win to be called the best.
const DECISIVE: f64 = 0.95;
/// A relative error below this is no fault worth naming.
const NEGLIGIBLE: f64 = 0.02;

const FEW_SUBJECTS: usize = 10;

impl Fit {
    /// What the fit shows, a sentence at a time: which model is best for C and L, or which cannot be
    /// told apart; whether a match in S comes from errors that cancel; how the surrogates compare; and
    /// which parameters the data do not pin down. The wording may change between releases.
    pub fn verdict(&self) -> Vec<String> {
        let ranking = self.joint_ranking(JointTarget::CL);
        let Some(&best) = ranking.first() else { return Vec::new() };
        let mut sentences = vec![winner(&ranking, "C and L")];
        let with_tc = self.joint_ranking(JointTarget::CLTc);
        sentences.extend((!with_tc.is_empty()).then(|| winner(&with_tc, "C, L and TC")));
        if (2..FEW_SUBJECTS).contains(&self.subjects) {
            sentences.push(format!(
                "Resamples of only {} subjects understate how much another cohort could differ.",
                self.subjects
            ));
        }
        sentences.extend(self.match_in_s(best).ok().flatten());
        let surrogates =
            self.joint.iter().find(|fit| fit.target == best.target && fit.model == Source::Phase);
        sentences.extend(surrogates.map(|surrogates| beside_surrogates(best, surrogates)));
        sentences.extend(parameters(best));
        sentences
    }

    fn match_in_s(&self, best: &JointFit) -> Result<Option<String>, Error> {
        let Some(&for_s) = self.ranking(SmallWorldMeasure::S).first() else { return Ok(None) };
        let span = (*self.degrees.start(), *self.degrees.end());
        let error = |quantity| relative_error(&for_s.curve, &self.data, quantity, span);
        let is_high = |quantity| {
            let area = |curve| area_under(&median_curve(curve, quantity, span)?, span);
            Ok::<_, Error>(area(&for_s.curve)? > area(&self.data)?)
        };
        let (c, l, s) =
            (error(Quantity::Clustering)?, error(Quantity::PathLength)?, error(Quantity::S)?);
        let side = is_high(Quantity::Clustering)?;
        let cancel =
            side == is_high(Quantity::PathLength)? && c.min(l) > NEGLIGIBLE && s < c.max(l);
        let (model, [c, l, s]) = (acronym(for_s.model), [c, l, s].map(percent));
        Ok(Some(if cancel {
            let side = if side { "high" } else { "low" };
            format!(
                "For S alone {model} comes closest, within {s}, but by errors that cancel: its C and L are both too {side}, by {c} and {l}."
            )
        } else {
            let also = if for_s.model == best.model { " too" } else { "" };
            format!(
                "For S alone {model} comes closest{also}, within {s}, with errors of {c} in C and {l} in L that do not cancel."
            )
        }))
    }
}

fn winner(ranking: &[&JointFit], target: &str) -> String {
    let (best, model) = (ranking[0], acronym(ranking[0].model));
    let error = percent(best.error);
    let Some(uncertainty) = &best.uncertainty else {
        return format!(
            "For {target}, {model} comes closest, with an error of {error}. One subject gives no intervals, so this may be chance."
        );
    };
    let wins = |fit: &JointFit| {
        fit.uncertainty.as_ref().and_then(|uncertainty| uncertainty.wins).unwrap_or(0.0)
    };
    let share = |fit: &JointFit| format!("{:.0} %", 100.0 * wins(fit));
    let error = format!(
        "an error of {error} ({} to {})",
        percent(*uncertainty.error.start()),
        percent(*uncertainty.error.end())
    );
    match ranking[1..].iter().max_by(|a, b| wins(a).total_cmp(&wins(b))) {
        Some(rival) if wins(best) < DECISIVE => format!(
            "For {target}, the data cannot tell {model} from {}: they win {} and {} of the resamples. {model} has {error}.",
            acronym(rival.model),
            share(best),
            share(rival)
        ),
        _ => format!(
            "For {target}, {model} is the best model: it wins {} of the resamples, with {error}.",
            share(best)
        ),
    }
}

fn beside_surrogates(best: &JointFit, surrogates: &JointFit) -> String {
    let error = percent(surrogates.error);
    if surrogates.error <= best.error {
        format!(
            "Phase-randomised signals come closer in C and L than any model, within {error}: stationary signals with the same correlations suffice to give these curves."
        )
    } else {
        format!("Phase-randomised signals have an error of {error} in C and L.")
    }
}

fn parameters(best: &JointFit) -> Vec<String> {
    let Some(uncertainty) = &best.uncertainty else { return Vec::new() };
    let both = [("α", best.alpha, &uncertainty.alpha), ("speed", best.speed, &uncertainty.speed)];
    let (model, mut sentences) = (acronym(best.model), Vec::new());
    for ((name, value, interval), [least, most]) in both.into_iter().zip(RANGES) {
        let (Some(value), Some(interval)) = (value, interval) else { continue };
        let (low, high) = (*interval.start(), *interval.end());
        let is_open = low <= least || high >= most;
        sentences.push(if is_open || high > 2.0 * low {
            let end = if is_open { ", which reaches the end of the range searched" } else { "" };
            format!("C and L do not pin down {model}'s {name}: it lies from {low} to {high}{end}.")
        } else {
            format!("For C and L, {model}'s {name} is {value} ({low} to {high}).")
        });
    }
    sentences
}

fn acronym(model: Source) -> String {
    model.to_string().to_uppercase()
}

fn percent(share: f64) -> String {
    format!("{:.1} %", 100.0 * share)
}
