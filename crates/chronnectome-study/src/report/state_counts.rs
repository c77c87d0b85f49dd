//! How many states there are and how well they come back, and what only a hidden Markov model has.

use chronnectome_analysis::states::{HiddenStates, StateCount, StateResults};
use chronnectome_io::write_npy;
use chronnectome_plot::region_matrices;
use chronnectome_plot::sketch::{self, Scale, Sketch};
use ndarray::{Array2, Array3, Array4, Axis};

use super::Output;
use super::page::Grid;
use super::words::{counted, number, rounded};
use crate::error::Result;
use crate::run::Study;

/// Beyond this many numbers, the subjects' covariances are written in components.
const MOST_CELLS: usize = 1 << 25;

pub(super) fn write(results: &StateResults, output: &mut Output) -> Result<()> {
    if results.counts.is_empty() {
        return Ok(());
    }
    output.table("state_counts", results.counts_table())?;
    let shown = |value: Option<f64>| rounded(value.unwrap_or(f64::NAN));
    if let Some(chosen) = results.counts.iter().find(|count| count.chosen) {
        let text = format!(
            "With {}, fits from other seeds agree with an adjusted Rand index of {}. The states of two halves of the people correlate {}, and those of stationary copies {}.",
            counted(chosen.states, "state"),
            shown(chosen.seed_agreement),
            shown(chosen.half_agreement),
            shown(chosen.stationary_half_agreement)
        );
        let is_low = |agreement: Option<f64>| agreement.is_some_and(|value| value < 0.8);
        let doubts = [
            (
                is_low(chosen.seed_agreement),
                "Another seed gives other states, so a finding about one state may not repeat. Try more starts, or fewer states.",
            ),
            (
                is_low(chosen.half_agreement),
                "Other people give other states, so these may not be found in another cohort.",
            ),
            (
                chosen
                    .half_agreement
                    .zip(chosen.stationary_half_agreement)
                    .is_some_and(|(data, copies)| copies > data - 0.1),
                "States come back about as well in stationary copies, so their stability is no evidence of dynamics.",
            ),
        ];
        output.finding(
            text,
            false,
            doubts.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.into()).collect(),
        );
    }
    let score =
        if results.hidden.is_some() { "Held-out log-likelihood" } else { "Held-out inertia" };
    let rows = results.counts.iter().map(|count| {
        let start = [
            format!("{}{}", count.states, if count.chosen { " (chosen)" } else { "" }),
            number(count.held_out.unwrap_or(f64::NAN)),
        ];
        start.into_iter().chain(
            [
                count.seed_agreement,
                count.half_agreement,
                count.stationary_half_agreement,
                count.silhouette,
            ]
            .map(shown),
        )
    });
    output.grid(
        Grid::new(
            "How well each number of states comes back.",
            "state_counts",
            1,
            &["States", score, "Seeds", "Halves", "Halves of copies", "Silhouette"],
        )
        .rows(rows),
    );
    let points = |value: fn(&StateCount) -> Option<f64>| {
        results
            .counts
            .iter()
            .filter_map(|count| Some((count.states as f64, value(count)?)))
            .collect::<Vec<_>>()
    };
    if points(|count| count.held_out).len() > 1 {
        let [mut fit, mut agreement] = [score, "Agreement"]
            .map(|name| Sketch::new("", Scale::whole("States"), Scale::linear(name)));
        fit.series(Sketch::BLACK, "", points(|count| count.held_out));
        agreement.series(2, "Seeds", points(|count| count.seed_agreement));
        agreement.series(0, "Halves", points(|count| count.half_agreement));
        agreement.series(
            1,
            "Halves of stationary copies",
            points(|count| count.stationary_half_agreement),
        );
        output.figure("state_counts", sketch::figure(vec![fit, agreement], 2, (270.0, 190.0)), "The fit to people who were held out, for each step, and how well the states come back. A true number of states shows as a sharp bend on the left.")?;
    }
    Ok(())
}

/// Sentences after a space, or nothing.
pub(super) fn methods(results: &StateResults) -> String {
    let scored: Vec<usize> = results
        .counts
        .iter()
        .filter(|count| count.seed_agreement.is_some())
        .map(|count| count.states)
        .collect();
    let stability = " Stability was the adjusted Rand index between three seeds, and the correlation of matched states between random halves of the people, also in phase-randomised copies.";
    match scored[..] {
        [] => String::new(),
        [_] => stability.into(),
        [least, .., most] => format!(
            " The number of states was chosen from {least} to {most} without regard to any tested effect: the number whose last state improved the fit to held-out people at least three times as much as any further state, or else the number whose halves agreed best.{stability}"
        ),
    }
}

pub(super) fn write_hidden(
    study: &Study,
    results: &StateResults,
    hidden: &HiddenStates,
    output: &mut Output,
) -> Result<()> {
    let (covariances, all): (_, Vec<_>) = (
        hidden.covariances_in_regions(hidden.chain.covariances()),
        results.subjects.iter().flat_map(|subject| &subject.moments).collect(),
    );
    let (states, regions, _) = covariances.dim();
    let side =
        if all.len() * covariances.len() <= MOST_CELLS { regions } else { hidden.axes.nrows() };
    let (mut probabilities, mut means, mut of_subjects) = (
        Array2::zeros((0, states)),
        Array3::zeros((all.len(), states, regions)),
        Array4::zeros((all.len(), states, side, side)),
    );
    for (place, moments) in all.iter().enumerate() {
        probabilities.append(Axis(0), moments.probabilities.view()).expect("the states agree");
        means.index_axis_mut(Axis(0), place).assign(&hidden.means_in_regions(moments.means.view()));
        let found = if side == regions {
            hidden.covariances_in_regions(moments.covariances.view()).mapv(|value| value as f32)
        } else {
            moments.covariances.clone()
        };
        of_subjects.index_axis_mut(Axis(0), place).assign(&found);
    }
    write_npy(output.file("tables/state_covariances.npy"), &covariances)?;
    write_npy(output.file("tables/state_axes.npy"), &hidden.axes)?;
    write_npy(output.file("tables/state_probabilities.npy"), &probabilities)?;
    write_npy(output.file("tables/subject_state_means.npy"), &means)?;
    write_npy(output.file("tables/subject_state_covariances.npy"), &of_subjects)?;
    let matrices: Vec<_> = covariances
        .outer_iter()
        .take(12)
        .enumerate()
        .map(|(state, matrix)| (format!("State {state}"), matrix))
        .collect();
    let figure = region_matrices(
        &study.found.regions.table(regions, results.names.as_deref())?,
        &matrices,
        "Covariance",
    );
    output.figure(
        "state_covariances",
        figure,
        "Each state's covariance of the standardised signals.",
    )
}
