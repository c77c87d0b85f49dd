//! The paper's fits, to S and to S_SB.

use chronnectome_internal::Stage;

use super::curves::{Quantity, median_curve};
use super::resampling::{Costs, Members};
use super::sampler::{Sampler, curve_of};
use super::search::{Candidate, Search};
use super::surface::Surface;
use super::target::Target;
use super::uncertainty::Contest;
use super::{CurvePoint, DegreeFit, ModelFit, SmallWorldMeasure, Source, Sweep};
use crate::Error;

const MEASURES: [SmallWorldMeasure; 2] = [SmallWorldMeasure::S, SmallWorldMeasure::SSb];

/// Each geometric model has a surface to search, and a sampler of fresh draws. `stage` counts their fits.
pub(super) fn fit_ratios(
    sweep: &Sweep,
    target: &Target,
    models: &[(Surface, Sampler)],
    stage: &Stage,
) -> Result<(Vec<ModelFit>, Vec<DegreeFit>), Error> {
    let (mut fits, mut per_degree) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    let mut contests = [Contest::default(), Contest::default()];
    for (surface, fresh) in models {
        let mut search = Search::new(surface, target);
        for measure in MEASURES {
            search.refine(|curve| area(target, measure, curve))?;
        }
        for (cost, measure) in MEASURES.into_iter().enumerate() {
            let best = search.best(|curve| area(target, measure, curve))?;
            let curve = fresh.curve(best.parameters(), &target.degrees)?;
            let fit = compare(target, measure, surface.model, Some(best), curve)?;
            contests[cost].enter(surface.model, &search.scored(cost), fit.distances.area);
            fits[cost].push(fit);
            per_degree[cost].extend(fit_each_degree(target, measure, &search, fresh)?);
            stage.advance(1);
        }
    }
    for model in [Source::Rtpt, Source::Rte] {
        let networks = sweep.by_threshold(model);
        let scores = target.resampling.scores(&networks, Members::Subjects, Costs::Areas);
        for (cost, measure) in MEASURES.into_iter().enumerate() {
            let fit = compare(target, measure, model, None, curve_of(&networks))?;
            contests[cost].enter(model, &[(None, &scores[cost])], fit.distances.area);
            fits[cost].push(fit);
        }
    }
    for (fits, contest) in fits.iter_mut().zip(&contests) {
        for fit in fits {
            fit.uncertainty = contest.uncertainty(fit.model);
        }
    }
    Ok((fits.concat(), per_degree.concat()))
}

fn area(target: &Target, measure: SmallWorldMeasure, curve: &[CurvePoint]) -> Result<f64, Error> {
    let (data, (from, to)) = (median_curve(&target.data, measure, target.span)?, target.span);
    Ok(median_curve(curve, measure, target.span)?.area_between(&data, from..=to)?)
}

fn compare(
    target: &Target,
    measure: SmallWorldMeasure,
    model: Source,
    best: Option<Candidate>,
    curve: Vec<CurvePoint>,
) -> Result<ModelFit, Error> {
    let (data, (from, to)) = (median_curve(&target.data, measure, target.span)?, target.span);
    Ok(ModelFit {
        measure,
        model,
        alpha: best.and_then(|best| best.parameters().alpha),
        speed: best.map(|best| best.parameters().speed),
        on_boundary: best.is_some_and(Candidate::is_on_boundary),
        distances: median_curve(&curve, measure, target.span)?.distances(&data, from..=to)?,
        curve,
        uncertainty: None,
    })
}

fn fit_each_degree(
    target: &Target,
    measure: SmallWorldMeasure,
    search: &Search,
    fresh: &Sampler,
) -> Result<Vec<DegreeFit>, Error> {
    let points = target
        .data
        .iter()
        .filter(|point| point.average_degree > 0.0 && point.average_degree <= target.span.1);
    let quantity = Quantity::from(measure);
    let fits = points.map(|point| {
        let (average_degree, observed) = (point.average_degree, quantity.of_point(point)?.median);
        let best = search.best(|curve| {
            let value = median_curve(curve, measure, target.span)?.value_at(average_degree);
            Ok(value.map_or(f64::INFINITY, |value| (value - observed).abs()))
        })?;
        let parameters = best.parameters();
        Ok(DegreeFit {
            measure,
            model: fresh.model,
            average_degree,
            observed,
            alpha: parameters.alpha,
            speed: parameters.speed,
            on_boundary: best.is_on_boundary(),
            fitted: fresh.spread(measure, parameters, average_degree)?,
        })
    });
    fits.collect()
}
