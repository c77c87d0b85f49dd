//! The section `[checks]`: what else could have given a finding. Checks describe, and change no p-value.

pub(crate) mod confounds;
pub(crate) mod motion;
pub(crate) mod reliability;
pub(crate) mod repeats;

use chronnectome_analysis::groups::Effect;
use chronnectome_analysis::groups::cautions::Lengths;
use chronnectome_signal::Note;

use self::confounds::{Association, Confound, Rival};
use self::motion::{EdgeMotion, StepMotion};
use self::reliability::Reliability;
use self::repeats::Repeated;
use super::Study;
use super::testing::Tested;
use super::values::{Level, Values, Variable};
use crate::data::Input;

/// What a check lacked, as the end of "Not checked, since …".
pub(crate) type Lack = &'static str;

pub(crate) const TURNED_OFF: Lack = "it is turned off in [checks]";
const LOSES_TIMING: &str = "copies lose the timing of a task";

pub(crate) struct Checks {
    /// Each variable's mean in the stationary copies.
    pub(crate) stationary: Result<Vec<Variable>, Lack>,
    pub(crate) reliability: Result<Reliability, Lack>,
    /// Of each measure of the network with each confound that is known.
    pub(crate) associations: Vec<Association>,
    pub(crate) edge_motion: Option<EdgeMotion>,
    pub(crate) step_motion: Vec<StepMotion>,
    pub(crate) tests: Vec<TestChecks>,
    pub(crate) notes: Vec<Note>,
}

/// Its lists of effects are in the order of the test's own.
pub(crate) struct TestChecks {
    /// The test of the copies' values, and that of the excess.
    pub(crate) stationary: Result<[Vec<Effect>; 2], Lack>,
    pub(crate) rivals: Vec<(Confound, Result<Rival, Lack>)>,
}

/// Each value minus its stationary one.
pub(super) fn excess(values: &[Variable], stationary: &[Variable]) -> Vec<Variable> {
    let difference = |(variable, copy): (&Variable, &Variable)| Variable {
        values: variable
            .values
            .iter()
            .zip(&copy.values)
            .map(|(value, copy)| value - copy)
            .collect(),
        ..copy.clone()
    };
    values.iter().zip(stationary).map(difference).collect()
}

pub(super) fn run(study: &Study, values: &Values, tests: &[Tested], repeated: Repeated) -> Checks {
    let settings = study.settings().checks();
    let stationary = if !settings.stationary {
        Err(TURNED_OFF)
    } else if !study.found.has_signals() {
        Err("it needs the signals")
    } else if repeats::tests_only_conditions(study) {
        Err(LOSES_TIMING)
    } else {
        Ok(values.matched(repeated.stationary.clone(), values.rows.len()))
    };
    let of_test = |test: &Tested| {
        let rows = values.tested_by(&test.section);
        let again = |variables: &[Variable]| {
            rows.effects(&study.group_test(&test.section, rows), variables)
                .map(|found| found.0)
                .map_err(|_| "the test failed on the copies")
        };
        let both = match &stationary {
            _ if !std::ptr::eq(rows, values) => Err(LOSES_TIMING),
            Ok(copies) => again(copies)
                .and_then(|first| Ok([first, again(&excess(&values.variables, copies))?])),
            Err(lack) => Err(*lack),
        };
        TestChecks {
            stationary: both,
            rivals: Confound::ALL
                .map(|confound| (confound, confound.rival(study, test, rows)))
                .into(),
        }
    };
    let tests_checks = tests.iter().map(of_test).collect();
    Checks {
        reliability: reliability::run(study, values, stationary.as_deref().ok(), repeated),
        associations: confounds::associations(study, values, tests.first()),
        edge_motion: motion::of_edges(values).filter(|_| settings.motion),
        step_motion: if settings.motion { motion::of_steps(study, values) } else { Vec::new() },
        tests: tests_checks,
        notes: cautions(study, values),
        stationary,
    }
}

fn cautions(study: &Study, values: &Values) -> Vec<Note> {
    let recordings = values
        .rows
        .iter()
        .filter_map(|row| Some((row.volumes[0]? + row.volumes[1].unwrap_or(0), row.tr)));
    let method = study
        .settings()
        .connectivity()
        .ok()
        .filter(|_| !matches!(study.found.input, Input::Weights(_)));
    let of_states = |variable: &&Variable| {
        study.settings().states.is_some()
            && ["dwell_time", "switching_rate", "visits"]
                .iter()
                .any(|start| variable.measure.starts_with(start))
    };
    let (states, others): (Vec<&Variable>, Vec<&Variable>) =
        values.at(Level::Network).partition(of_states);
    let notes = |(variables, method): (Vec<&Variable>, _)| {
        let lengths = Lengths { recordings: recordings.clone().collect(), method };
        lengths.notes(
            variables
                .into_iter()
                .map(|variable| (variable.measure.as_str(), variable.values.clone())),
        )
    };
    [(others, method), (states, study.method_of_states())].into_iter().flat_map(notes).collect()
}
