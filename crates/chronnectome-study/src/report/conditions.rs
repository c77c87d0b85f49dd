//! A task's section and methods.

use chronnectome_analysis::TableOf;
use chronnectome_analysis::methods::papers;
use chronnectome_plot::sketch::{self, Scale, Sketch};
use chronnectome_signal::Note;
use chronnectome_stats::mean;

use super::page::Grid;
use super::words::{axis_name, listed, number};
use super::{Output, Results};
use crate::error::Result;
use crate::run::Study;
use crate::run::values::Level;

pub(super) const MAY_BE_ACTIVATION: &str = "The evoked response was kept, so a difference between conditions may be activation, and not a change in connectivity.";
pub(super) const MAY_BE_THE_FIT: &str = "The difference is under a tenth of the measure's mean. This method follows the size of the signals, which the removal of the evoked response can change by several per cent between conditions. Check the finding with method = \"phase\".";
const MOST_PANELS: usize = 15;

pub(super) fn write(study: &Study, results: &Results, output: &mut Output) -> Result<()> {
    let (Some(section), Some(task), Some(values)) =
        (&study.settings().conditions, &study.found.task, &results.values.by_condition)
    else {
        return Ok(());
    };
    output.section("conditions", "Conditions");
    let is_in = |row: usize, name: &String| {
        values.rows[row].condition.as_ref().is_some_and(|(_, other)| other == name)
    };
    let present: Vec<&String> = task
        .conditions
        .iter()
        .filter(|name| (0..values.rows.len()).any(|row| is_in(row, name)))
        .collect();
    let rows = values.at(Level::Network).map(|variable| {
        let during = |name: &&String| {
            (0..values.rows.len())
                .filter(|&row| is_in(row, name))
                .map(|row| variable.values[row])
                .collect::<Vec<_>>()
        };
        let means: Vec<String> =
            present.iter().map(|name| number(mean(&during(name)).unwrap_or(f64::NAN))).collect();
        [axis_name(&variable.measure)].into_iter().chain(means)
    });
    let header: Vec<&str> =
        ["Measure"].into_iter().chain(present.iter().map(|name| name.as_str())).collect();
    output.grid(
        Grid::new(
            "Each measure's mean over the subjects, in each condition.",
            "values",
            1,
            &header,
        )
        .rows(rows),
    );
    if !section.remove_evoked {
        output.notes(&[Note::warning("evoked_response_kept", MAY_BE_ACTIVATION)]);
    }
    curves(results, section.lag, output)?;

    let evoked = match section.remove_evoked {
        true => format!(
            "Each condition's mean evoked response was regressed out before any filtering, together with the confounds and slow drifts, by a finite impulse response that lasted 18 s beyond the event or until the next event ({}). Each volume's residual was divided by the square root of one minus its leverage.",
            output.cite(papers::COLE)
        ),
        false => "The evoked response was not removed.".into(),
    };
    output.method(format!(
        "The conditions were {}, where baseline is the time outside all events. Events were shifted by {} s for the haemodynamic lag. {evoked} A step belonged to a condition if at least 80 % of its volumes did, and each condition was measured with all other steps left out. For measures that change with length, a recording's conditions were cut to the same number of steps.",
        listed(&present),
        section.lag
    ));
    Ok(())
}

fn curves(Results { curves, .. }: &Results, lag: f64, output: &mut Output) -> Result<()> {
    let points =
        curves.iter().flat_map(|curve| curve.points.iter().map(move |point| (curve, point)));
    let mut table = TableOf::new(points)
        .text("condition", |&(curve, _)| &curve.condition)
        .text("measure", |&(curve, _)| &curve.measure);
    for (place, name) in ["seconds", "mean", "mean_low", "mean_high"].into_iter().enumerate() {
        table = table.numbers(name, |(_, point)| point[place]);
    }
    output.table("around_onsets", table.finish())?;
    let (mut panels, mut conditions) = (Vec::<(&String, Sketch)>::new(), Vec::new());
    for curve in curves {
        if !conditions.contains(&&curve.condition) {
            conditions.push(&curve.condition);
        }
        let place = panels
            .iter()
            .position(|(measure, _)| **measure == curve.measure)
            .unwrap_or(panels.len());
        if place == panels.len() {
            panels.push((
                &curve.measure,
                Sketch::new(
                    "",
                    Scale::linear("Seconds from the onset"),
                    Scale::linear(&axis_name(&curve.measure)),
                ),
            ));
        }
        panels[place].1.band(conditions.len() - 1, &curve.condition, &curve.points);
    }
    if panels.is_empty() {
        return Ok(());
    }
    let caption = format!(
        "Each measure around the onsets of each condition: the mean over people, with its 95 % interval. Each step is measured by itself, or for a measure of change with the step before. The times do not allow for the lag of {lag} s."
    );
    output.figure(
        "around_onsets",
        sketch::figure(
            panels.into_iter().take(MOST_PANELS).map(|(_, panel)| panel).collect(),
            3,
            (220.0, 160.0),
        ),
        caption,
    )
}
