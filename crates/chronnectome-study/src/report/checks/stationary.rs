//! Dynamic or static?

use chronnectome_analysis::TableOf;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};
use chronnectome_stats::pearson;

use super::MOST_PANELS;
use crate::error::Result;
use crate::report::page::Grid;
use crate::report::tests::LEVEL;
use crate::report::verdicts::of_stationarity;
use crate::report::words::{p_value, rounded};
use crate::report::{Output, Results};
use crate::run::checks::repeats::COPIES;
use crate::run::testing::naming;
use crate::run::values::Level;

/// Returns the sentences of the methods.
pub(super) fn write(
    Results { values, tests, checks, .. }: &Results,
    output: &mut Output,
) -> Result<Vec<String>> {
    let copies = match &checks.stationary {
        Ok(copies) => copies,
        Err(lack) => {
            output.paragraph(format!(
                "Whether the findings are dynamic or static was not checked, since {lack}."
            ));
            return Ok(Vec::new());
        }
    };
    let points = |variable: usize| -> Vec<(f64, f64)> {
        let both = copies[variable]
            .values
            .iter()
            .copied()
            .zip(values.variables[variable].values.iter().copied());
        both.filter(|(copy, value)| !copy.is_nan() && !value.is_nan()).collect()
    };
    let correlation = |variable: usize| {
        let (copies, values): (Vec<f64>, Vec<f64>) = points(variable).into_iter().unzip();
        pearson(&copies, &values).ok().flatten().map_or(f64::NAN, |found| found.coefficient)
    };
    let mut rows = Vec::new();
    for (test, [stationary, excess]) in tests
        .iter()
        .zip(&checks.tests)
        .filter_map(|(test, checks)| Some((test, checks.stationary.as_ref().ok()?)))
    {
        for line in test.lines(values) {
            let (stationary, excess) = (&stationary[line.place], &excess[line.place]);
            let verdict = if line.effect.p_value <= LEVEL {
                of_stationarity(line.effect, stationary, excess).1
            } else {
                ""
            };
            rows.push((line, correlation(line.effect.variable), stationary, excess, verdict));
        }
    }
    let table = naming(TableOf::new(&rows), |row| row.0)
        .numbers("r", |row| row.1)
        .numbers("t", |row| row.0.effect.t)
        .numbers("t_stationary", |row| row.2.t)
        .numbers("t_excess", |row| row.3.t)
        .numbers("p_stationary", |row| row.2.p_value)
        .numbers("p_excess", |row| row.3.p_value)
        .text("contrast", |row| row.0.contrast())
        .text("verdict", |row| row.4.to_lowercase());
    output.table("stationary", table.finish())?;

    let panel = |variable: usize| {
        let (points, measure) = (points(variable), values.variables[variable].name());
        let (least, most) = points
            .iter()
            .map(|&(a, b)| (a.min(b), a.max(b)))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let mut panel = Sketch::new(
            &format!("{measure}, r = {}", rounded(correlation(variable))),
            Scale::linear("In stationary copies"),
            Scale::linear("In the data"),
        );
        panel.guide("No excess", [(least, least), (most, most)]);
        panel.points(0, "Subject", points);
        Some(panel)
    };
    let has_network = values.at(Level::Network).next().is_some();
    let shown = (0..copies.len())
        .filter(|&variable| copies[variable].level == Level::Network || !has_network);
    let panels: Vec<Sketch> = shown.filter_map(panel).take(MOST_PANELS).collect();
    if !panels.is_empty() {
        let caption = "Each subject's value against its mean in stationary copies of the subject's signals. The closer r is to 1, the more the differences between people are static.";
        output.figure("check_stationary", sketch::figure(panels, 3, (200.0, 190.0)), caption)?;
    }
    rows.sort_by(|a, b| {
        a.0.effect.p_familywise.min(2.0).total_cmp(&b.0.effect.p_familywise.min(2.0))
    });
    let cells = rows.iter().filter(|row| row.0.effect.contrast.is_some()).map(
        |(line, r, stationary, excess, verdict)| {
            let name = match line.test.model.contrasts.len() {
                1 => line.test.name.clone(),
                _ => format!("{}: {}", line.test.name, line.contrast()),
            };
            let numbers = [*r, line.effect.t, stationary.t, excess.t].map(rounded);
            [name, line.variable.name(), (*verdict).into()]
                .into_iter()
                .chain(numbers)
                .chain([p_value(excess.p_value)])
        },
    );
    let header = [
        "Test",
        "Measure",
        "Verdict",
        "r",
        "t",
        "t of the copies",
        "t of the excess",
        "p of the excess",
    ];
    output.grid(
        Grid::new(
            "Each test on the copies, and on the excess of the data over the copies.",
            "stationary",
            3,
            &header,
        )
        .rows(cells),
    );
    Ok(vec![format!(
        "To tell dynamic from static effects, we measured {COPIES} phase-randomised copies of each recording ({}), which keep its static correlations and spectra. Any test of whole recordings was repeated on the copies' mean, and on the excess of the data over that mean.",
        output.cite(papers::PRICHARD)
    )])
}
