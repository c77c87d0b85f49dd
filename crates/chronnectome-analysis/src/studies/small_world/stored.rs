//! A sweep and a fit as serde sees them: under a format version, and checked on the way in.

use std::ops::RangeInclusive;

use chronnectome_graph::Convention;
use chronnectome_metrics::SmallWorldness;
use chronnectome_stats::Quartiles;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    CurvePoint, DegreeFit, Fit, JointFit, ModelFit, Source, SubjectSweep, Sweep, Uncertainty,
};
use crate::cohort::SubjectFailure;

const FORMAT_VERSION: u32 = 1;

type Verdict = Result<(), String>;

#[derive(Serialize, Deserialize)]
struct StoredSweep {
    #[serde(deserialize_with = "known_version")]
    format_version: u32,
    convention: Convention,
    subjects: Vec<SubjectSweep>,
    failures: Vec<SubjectFailure>,
    resumed: usize,
    outdated: usize,
}

impl Serialize for Sweep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { convention, subjects, failures, resumed, outdated } = self.clone();
        StoredSweep {
            format_version: FORMAT_VERSION,
            convention,
            subjects,
            failures,
            resumed,
            outdated,
        }
        .serialize(serializer)
    }
}

/// Refuses values that no sweep gives, such as a clustering above 1 or subjects of different atlases.
impl<'de> Deserialize<'de> for Sweep {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredSweep { convention, subjects, failures, resumed, outdated, .. } =
            StoredSweep::deserialize(deserializer)?;
        for subject in &subjects {
            check_subject(subject, &subjects[0])
                .map_err(|problem| D::Error::custom(format!("{}: {problem}", subject.name)))?;
        }
        Ok(Self { convention, subjects, failures, resumed, outdated })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredFit {
    #[serde(deserialize_with = "known_version")]
    format_version: u32,
    degrees: RangeInclusive<f64>,
    convention: Convention,
    data: Vec<CurvePoint>,
    models: Vec<ModelFit>,
    per_degree: Vec<DegreeFit>,
    #[serde(default)]
    joint: Vec<JointFit>,
    #[serde(default)]
    subjects: usize,
}

impl Serialize for Fit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { degrees, convention, data, models, per_degree, joint, subjects } = self.clone();
        StoredFit {
            format_version: FORMAT_VERSION,
            degrees,
            convention,
            data,
            models,
            per_degree,
            joint,
            subjects,
        }
        .serialize(serializer)
    }
}

/// Refuses values that no fit gives, such as a negative area or an RTH without its α.
impl<'de> Deserialize<'de> for Fit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredFit { degrees, convention, data, models, per_degree, joint, subjects, .. } =
            StoredFit::deserialize(deserializer)?;
        let fit = Self { degrees, convention, data, models, per_degree, joint, subjects };
        check_fit(&fit).map_err(D::Error::custom)?;
        Ok(fit)
    }
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT_VERSION => Ok(FORMAT_VERSION),
        other => Err(D::Error::custom(format!(
            "it has format version {other}, but this release reads version {FORMAT_VERSION}"
        ))),
    }
}

fn check_subject(subject: &SubjectSweep, first: &SubjectSweep) -> Verdict {
    if subject.regions != first.regions {
        return Err(format!(
            "it has {} regions, but {} has {}",
            subject.regions, first.name, first.regions
        ));
    }
    let thresholds = |of: &SubjectSweep, source: Source| -> Vec<f64> {
        of.rows.iter().filter(|row| row.source == source).map(|row| row.threshold).collect()
    };
    let wanted = thresholds(first, Source::Data);
    // In a large cohort, only a sample of the subjects may have RTPT and RTE.
    let sources = match subject.rows.iter().all(|row| row.source == Source::Data) {
        true => &[Source::Data][..],
        false => &[Source::Data, Source::Rtpt, Source::Rte],
    };
    if wanted.is_empty()
        || subject.rows.len() != sources.len() * wanted.len()
        || sources.iter().any(|&source| thresholds(subject, source) != wanted)
    {
        return Err(format!("it must have rows, for the sources and thresholds of {}", first.name));
    }
    let (regions, steps) = (subject.regions as f64, subject.observed_step_count() as f64);
    within("the number of regions", regions, 2.0..=f64::MAX)?;
    within("the number of steps", steps, 1.0..=f64::MAX)?;
    within(
        "the number of censored volumes",
        subject.censored_volumes as f64,
        0.0..=subject.volumes as f64,
    )?;
    for &region in subject.undefined_regions.iter().chain(&subject.observation.lost_regions) {
        within("an undefined region", region as f64, 0.0..=regions - 1.0)?;
    }
    for row in subject.rows.iter().chain(&subject.surrogate_rows) {
        let SmallWorldness {
            average_degree,
            clustering,
            path_length,
            temporal_correlation,
            s,
            s_sb,
            ..
        } = row.measures;
        within("an average degree", average_degree, 0.0..=regions - 1.0)?;
        within("a path length", path_length, 1.0..=steps)?;
        for share in [Some(clustering), temporal_correlation, Some(s), s_sb].into_iter().flatten() {
            within("a value of C, TC, S or S_SB", share, 0.0..=1.0)?;
        }
    }
    Ok(())
}

fn check_fit(fit: &Fit) -> Verdict {
    within("the least degree", *fit.degrees.start(), 0.0..=*fit.degrees.end())?;
    check_curve(&fit.data)?;
    for model in &fit.models {
        check_parameters(model.model, model.alpha, model.speed)?;
        within("an area", model.distances.area, 0.0..=f64::MAX)?;
        check_curve(&model.curve)?;
        check_uncertainty(model.uncertainty.as_ref(), model.distances.area)?;
    }
    for model in &fit.joint {
        check_parameters(model.model, model.alpha, model.speed)?;
        within("an error", model.error, 0.0..=f64::MAX)?;
        check_curve(&model.curve)?;
        check_uncertainty(model.uncertainty.as_ref(), model.error)?;
    }
    for point in &fit.per_degree {
        check_parameters(point.model, point.alpha, Some(point.speed))?;
        check_quartiles(point.fitted, 0.0..=1.0)?;
    }
    Ok(())
}

fn check_uncertainty(uncertainty: Option<&Uncertainty>, error: f64) -> Verdict {
    let Some(uncertainty) = uncertainty else { return Ok(()) };
    within("an area or an error", error, uncertainty.error.clone())?;
    within("a share of wins", uncertainty.wins.unwrap_or(0.0), 0.0..=1.0)
}

fn check_parameters(model: Source, alpha: Option<f64>, speed: Option<f64>) -> Verdict {
    let moves = matches!(model, Source::Rth | Source::Rts | Source::Rtt);
    if alpha.is_some() != (model == Source::Rth) || speed.is_some() != moves {
        return Err(format!("{model} has an alpha or a speed too many or too few"));
    }
    within("an alpha", alpha.unwrap_or(1.0), 0.01..=100.0)?;
    within("a speed", speed.unwrap_or(0.0), 0.0..=1e9)
}

fn check_curve(curve: &[CurvePoint]) -> Verdict {
    if curve.is_empty() {
        return Err("a curve has no points".into());
    }
    for point in curve {
        within("an average degree", point.average_degree, 0.0..=f64::MAX)?;
        check_quartiles(point.path_length, 1.0..=f64::MAX)?;
        let shares =
            [Some(point.clustering), point.temporal_correlation, Some(point.s), point.s_sb];
        for spread in shares.into_iter().flatten() {
            check_quartiles(spread, 0.0..=1.0)?;
        }
    }
    Ok(())
}

fn check_quartiles(spread: Quartiles, range: RangeInclusive<f64>) -> Verdict {
    within("a lower quartile", spread.lower, range.clone())?;
    within("an upper quartile", spread.upper, range)?;
    within("a median", spread.median, spread.lower..=spread.upper)
}

/// Sums of shares can pass their bound by rounding.
fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Verdict {
    let (least, most) = range.into_inner();
    if value >= least - 1e-9 && value <= most + 1e-9 {
        Ok(())
    } else if most == f64::MAX {
        Err(format!("{name} is {value}, but must be at least {least}"))
    } else {
        Err(format!("{name} is {value}, but must be from {least} to {most}"))
    }
}
