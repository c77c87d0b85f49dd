//! A sweep and a fit as tables.

use std::ops::RangeInclusive;

use chronnectome_graph::Convention;
use chronnectome_metrics::SmallWorldness;
use chronnectome_stats::Quartiles;

use super::{
    CurvePoint, Fit, JointTarget, SmallWorldMeasure, Source, SubjectSweep, Sweep, SweepRow,
};
use crate::cohort::table::{Table, TableOf};

impl Sweep {
    /// A row for each subject, source and threshold: `subject`, `source`, `threshold`,
    /// `average_degree`, `clustering`, `path_length`, `temporal_correlation`, `s`, `s_sb`, and the
    /// `nodes` and `observed_steps` that were measured.
    pub fn table(&self) -> Table {
        self.table_of(|subject| &subject.rows)
    }

    /// The same for the subjects' phase surrogates.
    pub fn surrogates_table(&self) -> Table {
        self.table_of(|subject| &subject.surrogate_rows)
    }

    fn table_of(&self, rows: fn(&SubjectSweep) -> &[SweepRow]) -> Table {
        let rows = self
            .subjects
            .iter()
            .flat_map(|subject| rows(subject).iter().map(move |row| (subject, row)));
        let table = TableOf::new(rows)
            .text("subject", |&(subject, _)| &subject.name)
            .text("source", |(_, row)| row.source)
            .numbers("threshold", |(_, row)| row.threshold);
        with_measures(table, |(_, row)| row.measures)
            .counts("nodes", |(subject, _)| subject.node_count())
            .counts("observed_steps", |(subject, _)| subject.observed_step_count())
            .finish()
    }
}

/// A row for each draw of a model: `draw` from 0, and the measures as in [`Sweep::table`].
pub fn draws_table(draws: &[SmallWorldness]) -> Table {
    let table = TableOf::new(draws.iter().enumerate()).counts("draw", |&(draw, _)| draw);
    with_measures(table, |&(_, measures)| *measures).finish()
}

fn with_measures<R>(table: TableOf<R>, measures: fn(&R) -> SmallWorldness) -> TableOf<R> {
    table
        .numbers("average_degree", |row| measures(row).average_degree)
        .numbers("clustering", |row| measures(row).clustering)
        .numbers("path_length", |row| measures(row).path_length)
        .numbers("temporal_correlation", |row| measures(row).temporal_correlation)
        .numbers("s", |row| measures(row).s)
        .numbers("s_sb", |row| measures(row).s_sb)
}

impl Fit {
    /// A row for each measure and model: `measure`, `model`, `alpha`, `speed`, the distances `area`,
    /// `min`, `max`, `mean_abs` and `mean_euclidean`, `on_boundary`, and then `area_low`, `area_high`, `wins`,
    /// `alpha_low`, `alpha_high`, `speed_low` and `speed_high`.
    pub fn table(&self) -> Table {
        let table = TableOf::new(&self.models)
            .text("measure", |fit| fit.measure)
            .text("model", |fit| fit.model)
            .numbers("alpha", |fit| fit.alpha)
            .numbers("speed", |fit| fit.speed)
            .numbers("area", |fit| fit.distances.area)
            .numbers("min", |fit| fit.distances.min)
            .numbers("max", |fit| fit.distances.max)
            .numbers("mean_abs", |fit| fit.distances.mean_abs)
            .numbers("mean_euclidean", |fit| fit.distances.mean_euclidean)
            .flags("on_boundary", |fit| fit.on_boundary);
        let table = with_interval(table, "area", |fit| Some(fit.uncertainty.clone()?.error))
            .numbers("wins", |fit| fit.uncertainty.as_ref()?.wins);
        let table = with_interval(table, "alpha", |fit| fit.uncertainty.clone()?.alpha);
        with_interval(table, "speed", |fit| fit.uncertainty.clone()?.speed).finish()
    }

    /// A row for each of [`joint`](Self::joint): `target`, `model`; `alpha`, `speed` and `error`, each
    /// followed by its `_low` and `_high`; `wins`, `on_boundary`, `clustering_error`, `path_length_error`,
    /// `temporal_correlation_error`, and the `convention`, which is `defined` or `published`.
    pub fn joint_table(&self) -> Table {
        let table = TableOf::new(&self.joint)
            .text("target", |fit| fit.target)
            .text("model", |fit| fit.model);
        let table = with_interval(table.numbers("alpha", |fit| fit.alpha), "alpha", |fit| {
            fit.uncertainty.clone()?.alpha
        });
        let table = with_interval(table.numbers("speed", |fit| fit.speed), "speed", |fit| {
            fit.uncertainty.clone()?.speed
        });
        with_interval(table.numbers("error", |fit| fit.error), "error", |fit| {
            Some(fit.uncertainty.clone()?.error)
        })
        .numbers("wins", |fit| fit.uncertainty.as_ref()?.wins)
        .flags("on_boundary", |fit| fit.on_boundary)
        .numbers("clustering_error", |fit| fit.clustering_error)
        .numbers("path_length_error", |fit| fit.path_length_error)
        .numbers("temporal_correlation_error", |fit| fit.temporal_correlation_error)
        .text("convention", |_| {
            if self.convention == Convention::Published { "published" } else { "defined" }
        })
        .finish()
    }

    /// A row for each point and measure of every curve: `source`, `fitted_to`, `average_degree`,
    /// `measure`, `lower_quartile`, `median` and `upper_quartile`.
    pub fn curves_table(&self) -> Table {
        let mut curves = vec![(Source::Data, None, &self.data)];
        for fit in &self.models {
            if fit.speed.is_some() {
                curves.push((fit.model, Some(fit.measure), &fit.curve));
            } else if fit.measure == SmallWorldMeasure::S {
                // A model without parameters has the same curve for both measures.
                curves.push((fit.model, None, &fit.curve));
            }
        }
        table_of_curves(curves)
    }

    /// The same for the joint fits, whose `fitted_to` is their target.
    pub fn joint_curves_table(&self) -> Table {
        let mut curves = vec![(Source::Data, None, &self.data)];
        for fit in
            self.joint.iter().filter(|fit| fit.speed.is_some() || fit.target == JointTarget::CL)
        {
            curves.push((fit.model, fit.speed.map(|_| fit.target), &fit.curve));
        }
        table_of_curves(curves)
    }

    /// A row for each of [`per_degree`](Self::per_degree): `measure`, `model`, `average_degree`,
    /// `observed`, `fitted`, `alpha`, `speed` and `on_boundary`.
    pub fn per_degree_table(&self) -> Table {
        TableOf::new(&self.per_degree)
            .text("measure", |fit| fit.measure)
            .text("model", |fit| fit.model)
            .numbers("average_degree", |fit| fit.average_degree)
            .numbers("observed", |fit| fit.observed)
            .numbers("fitted", |fit| fit.fitted.median)
            .numbers("alpha", |fit| fit.alpha)
            .numbers("speed", |fit| fit.speed)
            .flags("on_boundary", |fit| fit.on_boundary)
            .finish()
    }
}

fn with_interval<R>(
    table: TableOf<R>,
    name: &str,
    interval: impl Fn(&R) -> Option<RangeInclusive<f64>>,
) -> TableOf<R> {
    table
        .numbers(&format!("{name}_low"), |row| interval(row).map(|interval| *interval.start()))
        .numbers(&format!("{name}_high"), |row| interval(row).map(|interval| *interval.end()))
}

/// One measure at one point of a curve.
struct CurveRow {
    source: Source,
    fitted_to: String,
    average_degree: f64,
    measure: &'static str,
    spread: Option<Quartiles>,
}

/// Each curve has its source, and what it was fitted to.
fn table_of_curves(curves: Vec<(Source, Option<impl ToString>, &Vec<CurvePoint>)>) -> Table {
    let mut rows = Vec::new();
    for (source, fitted_to, curve) in curves {
        let fitted_to = fitted_to.map(|target| target.to_string()).unwrap_or_default();
        for point in curve {
            let spreads = [
                ("clustering", Some(point.clustering)),
                ("path_length", Some(point.path_length)),
                ("temporal_correlation", point.temporal_correlation),
                ("s", Some(point.s)),
                ("s_sb", point.s_sb),
            ];
            let average_degree = point.average_degree;
            rows.extend(spreads.map(|(measure, spread)| CurveRow {
                source,
                fitted_to: fitted_to.clone(),
                average_degree,
                measure,
                spread,
            }));
        }
    }
    TableOf::new(&rows)
        .text("source", |row| row.source)
        .text("fitted_to", |&row| &row.fitted_to)
        .numbers("average_degree", |row| row.average_degree)
        .text("measure", |row| row.measure)
        .numbers("lower_quartile", |row| row.spread.map(|spread| spread.lower))
        .numbers("median", |row| row.spread.map(|spread| spread.median))
        .numbers("upper_quartile", |row| row.spread.map(|spread| spread.upper))
        .finish()
}
