//! The states' section and methods.

use std::collections::HashMap;

use chronnectome_analysis::TableOf;
use chronnectome_analysis::methods::papers;
use chronnectome_analysis::states::StateResults;
use chronnectome_plot::{
    RegionValues, region_matrices, region_values, state_occupancies, state_sequences,
};
use chronnectome_stats::mean;
use ndarray::Ix2;

use super::Output;
use super::page::Grid;
use super::words::{counted, number, percent, whole};
use crate::error::Result;
use crate::plan::choices::{Distance, StateKind};
use crate::plan::sections::States;
use crate::run::Study;

/// The states whose centres are drawn.
const MOST_DRAWN: usize = 12;

pub(super) fn names(study: &Study, results: &StateResults) -> Result<Vec<String>> {
    Ok(results.names_by_systems(
        &study.found.regions.table(results.centres.shape()[1], results.names.as_deref())?,
    ))
}

pub(super) fn write(study: &Study, results: &StateResults, output: &mut Output) -> Result<()> {
    let Some(section) = &study.settings().states else { return Ok(()) };
    chronnectome_io::write_centres(output.file("tables/centres.npy"), results)?;
    let entries: HashMap<&String, _> =
        study.roster.included().map(|entry| (&entry.name, entry)).collect();
    let steps = results.subjects.iter().flat_map(|subject| {
        let entry = entries[&subject.name];
        subject.sequence.states().iter().enumerate().map(move |(step, state)| (entry, step, state))
    });
    let sequence = TableOf::new(steps)
        .text("participant", |&(entry, ..)| &entry.participant)
        .text("session", |&(entry, ..)| &entry.session)
        .counts("step", |&(_, step, _)| step)
        .text("state", |(.., state)| state.map(|state| state.to_string()).unwrap_or_default());
    output.table("sequence", sequence.finish())?;
    output.table("transitions", results.transitions_table())?;
    output.notes(&results.notes);
    output.failures("the states", &results.failures);

    let count = results.centres.shape()[0];
    output.section("states", "States");
    output.paragraph(format!(
        "Each step of {} belongs to one of {}, which are numbered from 0. States are found in noise too, so the states by themselves are no evidence of dynamics. The checks compare each finding with stationary copies of the signals.",
        counted(results.subjects.len(), "subject"),
        counted(count, "state")
    ));
    centres(study, results, output)?;
    if let Some(hidden) = &results.hidden {
        super::state_counts::write_hidden(study, results, hidden, output)?;
    }
    output.figure(
        "state_occupancies",
        state_occupancies(results),
        "The share of each subject's steps that each state takes.",
    )?;
    output.figure(
        "state_sequences",
        state_sequences(results),
        "Each subject's state over time. White steps were not observed.",
    )?;
    let over_subjects =
        |value: &dyn Fn(&chronnectome_analysis::states::StateSequence) -> Option<f64>| {
            mean(
                &results
                    .subjects
                    .iter()
                    .filter_map(|subject| value(&subject.sequence))
                    .collect::<Vec<_>>(),
            )
            .unwrap_or(f64::NAN)
        };
    let rows = (0..count).map(|state| {
        let visitors = results
            .subjects
            .iter()
            .filter(|subject| subject.sequence.occupancy()[state] > 0.0)
            .count();
        let occupancy = over_subjects(&|sequence| Some(sequence.occupancy()[state]));
        [
            state.to_string(),
            output.state_names[state].clone(),
            percent(occupancy),
            number(over_subjects(&|sequence| sequence.dwell_times()[state])),
            whole(visitors),
        ]
    });
    let header = ["State", "Led by", "Occupancy", "Dwell time (s)", "Subjects who visit it"];
    let grid = Grid::new("The means over the subjects.", "values", 2, &header).rows(rows);
    output.grid(grid);
    let names = TableOf::new(output.state_names.clone().into_iter().enumerate())
        .counts("state", |row| row.0)
        .text("systems", |row| row.1.clone());
    output.table("states", names.finish())?;
    super::state_counts::write(results, output)?;
    methods(section, results, output);
    Ok(())
}

fn centres(study: &Study, results: &StateResults, output: &mut Output) -> Result<()> {
    let regions =
        study.found.regions.table(results.centres.shape()[1], results.names.as_deref())?;
    let names = output.state_names.clone();
    let drawn = || {
        results.centres.outer_iter().take(MOST_DRAWN).enumerate().map(|(state, centre)| {
            (format!("State {state} {}", names[state]).trim_end().to_owned(), centre)
        })
    };
    let matrices: Vec<_> = drawn()
        .filter_map(|(title, centre)| Some((title, centre.into_dimensionality::<Ix2>().ok()?)))
        .collect();
    let figure = if matrices.is_empty() {
        let maps: Vec<_> = drawn()
            .map(|(title, centre)| RegionValues::new(title, centre.iter().copied()))
            .collect();
        region_values(&regions, &maps, "Entry of the centre")
    } else {
        region_matrices(&regions, &matrices, "Fisher z")
    };
    let which = if results.centres.shape()[0] > MOST_DRAWN {
        "each of the first twelve states"
    } else {
        "each state"
    };
    output.figure("state_centres", figure, format!("The centre of {which}."))
}

fn methods(section: &States, results: &StateResults, output: &mut Output) {
    let (steps, paper) = match section.kind {
        StateKind::Window => ("the Fisher z of the correlations in each window", papers::ALLEN),
        StateKind::Hmm => ("each volume of the standardised signals", papers::VIDAURRE),
        StateKind::Cap => ("each volume of the standardised signals", papers::LIU),
        StateKind::Leida => {
            ("the leading eigenvector of the phase coherence at each volume", papers::CABRAL)
        }
    };
    let distance = match section.distance {
        Some(Distance::Cosine) => "cosine",
        Some(Distance::CityBlock) => "city-block",
        _ => "Euclidean",
    };
    let (states, paper) = (counted(results.centres.shape()[0], "state"), output.cite(paper));
    let fit = match section.starts {
        Some(starts) if section.kind == StateKind::Hmm => format!(
            "We fitted a hidden Markov model of {states} to {steps} ({paper}), with {} for each state, in {} dimensions. The best of {} was kept, and each volume got the state of the Viterbi path.",
            if section.means == Some(false) {
                "a full covariance and a mean of 0"
            } else {
                "a mean and a full covariance"
            },
            results.hidden.as_ref().map_or(0, |hidden| hidden.axes.nrows()),
            counted(starts, "start")
        ),
        None if section.kind == StateKind::Hmm => format!(
            "We gave {steps} its state in the Viterbi path of an earlier hidden Markov model of {states} ({paper})."
        ),
        Some(starts) => format!(
            "We clustered {steps} into {states} by k-means with the {distance} distance ({paper}). The best of {} was kept, fitted on {} of the whole cohort.",
            counted(starts, "start"),
            counted(results.fitted_steps, "step")
        ),
        None => format!(
            "We assigned {steps} to the nearest of {states} from an earlier fit, by the {distance} distance ({paper})."
        ),
    };
    let chosen = super::state_counts::methods(results);
    output.method(format!("{fit}{chosen} For each subject we took the switching rate, and each state's occupancy, number of visits and mean dwell time."));
}
