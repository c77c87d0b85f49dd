//! Head motion in each edge across people, and in each step within a person.

use std::collections::BTreeMap;

use chronnectome_stats::{PermutationTest, mean, pearson, quantile, spearman};

use crate::data::Timeline;
use crate::run::Study;
use crate::run::values::Values;

/// What Ciric et al. (2017) call QC-FC.
pub(crate) struct EdgeMotion {
    /// For each pair, its length in millimetres if that is known, and its correlation with mean displacement.
    pub(crate) pairs: Vec<(f64, f64)>,
    pub(crate) median_size: f64,
    /// The share of those correlations with p ≤ 0.05.
    pub(crate) share: f64,
    /// Their rank correlation with length.
    pub(crate) with_distance: f64,
}

/// A measure at each step against the displacement in that step (Laumann et al. 2017).
pub(crate) struct StepMotion {
    pub(crate) measure: String,
    /// Each person's correlation.
    pub(crate) correlations: Vec<f64>,
    /// Of their mean, by random signs.
    pub(crate) p: f64,
}

fn defined(pairs: impl Iterator<Item = (f64, f64)>) -> (Vec<f64>, Vec<f64>) {
    pairs.filter(|(a, b)| a.is_finite() && b.is_finite()).unzip()
}

pub(super) fn of_edges(values: &Values) -> Option<EdgeMotion> {
    let (mut pairs, mut significant) = (Vec::new(), 0);
    for (column, &(a, b)) in values.edges.as_ref()?.columns().into_iter().zip(&values.pairs) {
        let (motion, weights) = defined(
            values.rows.iter().zip(column).filter_map(|(row, &weight)| Some((row.motion?, weight))),
        );
        let Ok(Some(found)) = pearson(&motion, &weights) else { continue };
        let length = |(a, b): ([f64; 3], [f64; 3])| {
            (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
        };
        pairs.push((
            values.regions.centre(a).zip(values.regions.centre(b)).map_or(f64::NAN, length),
            found.coefficient,
        ));
        significant += usize::from(found.p_value <= 0.05);
    }
    let (lengths, correlations) = defined(pairs.iter().copied());
    Some(EdgeMotion {
        median_size: quantile(&pairs.iter().map(|(_, r)| r.abs()).collect::<Vec<_>>(), 0.5)?,
        share: significant as f64 / pairs.len() as f64,
        with_distance: spearman(&lengths, &correlations)
            .ok()
            .flatten()
            .map_or(f64::NAN, |found| found.coefficient),
        pairs,
    })
}

pub(super) fn of_steps(study: &Study, values: &Values) -> Vec<StepMotion> {
    if !study.found.has_displacements() {
        return Vec::new();
    }
    let timelines: Vec<Option<Timeline>> = study.roster.included().map(Timeline::of).collect();
    let of_course = |course: &crate::run::values::Course| {
        let correlation = |row: usize| {
            let timeline = timelines[row].as_ref()?;
            let spans = course.method.step_volumes(&timeline.series).ok()?.into_iter();
            let (motion, steps) = defined(
                spans
                    .zip(&course.rows[row])
                    .filter_map(|(span, &value)| Some((timeline.motion(span)?, value))),
            );
            Some(pearson(&motion, &steps).ok()??.coefficient)
        };
        let mut people = BTreeMap::<&str, Vec<f64>>::new();
        for (place, row) in values.rows.iter().enumerate() {
            people.entry(&row.person).or_default().extend(correlation(place));
        }
        let correlations: Vec<f64> = people.values().filter_map(|found| mean(found)).collect();
        let test = PermutationTest::new(9999)
            .seed(study.settings().seed)
            .paired(&correlations, &vec![0.0; correlations.len()])
            .ok()?;
        Some(StepMotion { measure: course.measure.clone(), correlations, p: test.p_value })
    };
    values.courses.iter().filter_map(of_course).collect()
}
