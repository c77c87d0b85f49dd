use chronnectome_analysis::states::StateResults;
use chronnectome_stats::mean;
use ndarray::Ix2;

use crate::Figure;
use crate::chart::style::BLACK;
use crate::chart::{Axis, Mark, Panel};
use crate::heat_map::{add_keys, add_strip, category, matrix_panel};
use crate::violin::violin;

const MOST_SUBJECTS: usize = 40;

/// Each state's centre on one scale: a matrix for windows, and otherwise a bar for each region.
pub fn state_centres(results: &StateResults) -> Figure {
    let defined = results.centres.iter().copied().filter(|value| value.is_finite());
    let range = (defined.clone().fold(0.0, f64::min), defined.fold(1e-9, f64::max));
    let panels = results.centres.outer_iter().enumerate().map(|(state, centre)| {
        let (style, title) = (category("State", state).0, format!("State {state}"));
        if let Ok(matrix) = centre.view().into_dimensionality::<Ix2>() {
            return matrix_panel(&title, matrix, "Region (from 0)", "Fisher z", range);
        }
        let mut panel = Panel::new(
            title,
            Axis::new("Region (from 0)").whole(),
            Axis::new("Entry of the centre").range(range.0, range.1),
        );
        for (region, &value) in centre.iter().enumerate().filter(|(_, value)| value.is_finite()) {
            panel.add(Mark::bar(region as f64 - 0.5, region as f64 + 0.5, value), style);
        }
        panel
    });
    Figure::grid(panels.collect(), 3)
}

/// The state at each step of the first 40 subjects. Gaps are white.
pub fn state_sequences(results: &StateResults) -> Figure {
    let shown = &results.subjects[..results.subjects.len().min(MOST_SUBJECTS)];
    let steps =
        shown.iter().map(|of_subject| of_subject.sequence.states().len()).max().unwrap_or(1);
    let y = Axis::new("Subject (from 0)").range(-0.5, shown.len() as f64 - 0.5).whole();
    let mut panel = Panel::new("", Axis::new("Step").range(-0.5, steps as f64 - 0.5).whole(), y);
    add_keys(
        &mut panel,
        "State",
        shown.iter().flat_map(|of_subject| of_subject.sequence.states()).flatten().copied(),
    );
    for (row, of_subject) in shown.iter().enumerate() {
        add_strip(&mut panel, "State", row as f64, of_subject.sequence.states());
    }
    let figure = Figure::single(panel, (560.0, 60.0 + 9.0 * shown.len() as f64));
    if shown.len() < results.subjects.len() {
        figure.note(format!("The first {MOST_SUBJECTS} of {} subjects.", results.subjects.len()))
    } else {
        figure
    }
}

/// Each state's share of each subject's steps, with the mean.
pub fn state_occupancies(results: &StateResults) -> Figure {
    let shares: Vec<Vec<f64>> =
        results.subjects.iter().map(|of_subject| of_subject.sequence.occupancy()).collect();
    let states = 0..shares.first().map_or(0, Vec::len);
    let mut panel = Panel::new(
        "",
        Axis::categories("State", states.clone().map(|state| state.to_string())),
        Axis::new("Occupancy (share of steps)").range(0.0, 1.0),
    );
    for state in states {
        let (slot, style, of_state): (_, _, Vec<f64>) = (
            state as f64,
            category("State", state).0,
            shares.iter().map(|of_subject| of_subject[state]).collect(),
        );
        panel.add(Mark::Area(violin(&of_state, slot)), style.opacity(0.3));
        panel.add_named(
            Mark::Markers(of_state.iter().map(|&share| (slot, share)).collect()),
            BLACK.weight(0.6).opacity(0.5),
            "Subject",
        );
        panel.add_named(
            Mark::segments(mean(&of_state).map(|mean| [(slot - 0.2, mean), (slot + 0.2, mean)])),
            BLACK,
            "Mean",
        );
    }
    Figure::single(panel, (420.0, 280.0))
}
