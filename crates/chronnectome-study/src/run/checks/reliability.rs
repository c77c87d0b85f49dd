//! How well a person's value agrees with their own value at another time.

use std::collections::{BTreeMap, HashSet};

use chronnectome_stats::{IntraclassCorrelation, intraclass_correlation, mean, standard_deviation};
use ndarray::{Array2, Array3, Axis};

use super::repeats::Repeated;
use super::{Lack, TURNED_OFF, excess};
use crate::data::Input;
use crate::error::Mistake;
use crate::report::words::listed;
use crate::run::Study;
use crate::run::values::{Level, Values, Variable};

/// Identification compares every two people, and means less the more there are.
const MOST_IDENTIFIED: usize = 1000;

pub(crate) struct Reliability {
    /// "halves", or the sessions.
    pub(crate) between: String,
    /// For each variable, that of its values and that of its excess.
    pub(crate) of_variables: Vec<[Option<IntraclassCorrelation>; 2]>,
    /// For each level, the share of people whose nearest neighbour at the other time is themselves, and how many there are.
    pub(crate) identified: Vec<(Level, f64, usize)>,
}

impl Reliability {
    pub(crate) fn is_of_halves(&self) -> bool {
        self.between == "halves"
    }
}

fn is_session(session: &str, given: &str) -> bool {
    session.trim_start_matches("ses-") == given.trim_start_matches("ses-")
}

/// The rows of each person who has all the sessions that the plan names.
fn retested(study: &Study, values: &Values) -> Vec<Vec<usize>> {
    let sessions: Vec<String> =
        study.settings().checks().retest.iter().map(ToString::to_string).collect();
    let mut people = BTreeMap::<&str, Vec<Option<usize>>>::new();
    for (place, row) in values.rows.iter().enumerate() {
        if let Some(session) = sessions.iter().position(|given| is_session(&row.session, given)) {
            people.entry(&row.person).or_insert(vec![None; sessions.len()])[session] = Some(place);
        }
    }
    people.into_values().filter_map(|rows| rows.into_iter().collect()).collect()
}

pub(in crate::run) fn mistake(study: &Study) -> Option<Mistake> {
    let (values, wanted) = (Values::of(study), study.settings().checks().retest);
    let known: std::collections::BTreeSet<&String> =
        values.rows.iter().map(|row| &row.session).filter(|name| !name.is_empty()).collect();
    let found = if known.is_empty() {
        "the participants have no column session_id".into()
    } else {
        format!("the sessions are {}", listed(known))
    };
    let message =
        format!("under three people have all of the sessions {}: {found}", listed(&wanted));
    (!wanted.is_empty() && retested(study, &values).len() < 3)
        .then(|| study.found.plan.mistake("checks.retest", message))
}

pub(super) fn run(
    study: &Study,
    values: &Values,
    stationary: Option<&[Variable]>,
    repeated: Repeated,
) -> Result<Reliability, Lack> {
    let (settings, count) = (study.settings().checks(), values.variables.len());
    // As `[variable, person, time]`.
    if !settings.reliability {
        return Err(TURNED_OFF);
    }
    let (between, [plain, beyond]): (String, [Option<Array3<f64>>; 2]) = if !settings
        .retest
        .is_empty()
    {
        let people = retested(study, values);
        let of = |all: &[Variable]| {
            Array3::from_shape_fn(
                (count, people.len(), settings.retest.len()),
                |(variable, person, time)| all[variable].values[people[person][time]],
            )
        };
        (
            listed(&settings.retest),
            [
                Some(of(&values.variables)),
                stationary.map(|copies| of(&excess(&values.variables, copies))),
            ],
        )
    } else if matches!(study.found.input, Input::Values(_)) {
        return Err("it needs recordings, or `retest` in [checks]");
    } else {
        let mut seen = HashSet::new();
        let firsts: Vec<usize> =
            (0..values.rows.len()).filter(|&row| seen.insert(&values.rows[row].person)).collect();
        let of = |all: &[Vec<Variable>; 2]| {
            Array3::from_shape_fn((count, firsts.len(), 2), |(variable, person, half)| {
                all[half][variable].values[firsts[person]]
            })
        };
        let [halves, copies] = [repeated.halves, repeated.stationary_halves]
            .map(|both| both.map(|half| values.matched(half, values.rows.len())));
        (
            "halves".into(),
            [Some(of(&halves)), Some(of(&[0, 1].map(|half| excess(&halves[half], &copies[half]))))],
        )
    };
    let agreement = |all: &Option<Array3<f64>>, variable: usize| {
        intraclass_correlation(all.as_ref()?.index_axis(Axis(0), variable))
    };
    let of_variables: Vec<_> = (0..count)
        .map(|variable| [agreement(&plain, variable), agreement(&beyond, variable)])
        .collect();
    if of_variables.iter().all(|[found, _]| found.is_none()) {
        return Err("under three people have values at both times");
    }
    let of_level = |level: Level| {
        let places: Vec<usize> = (0..count)
            .filter(|&place| {
                values.variables[place].level == level && of_variables[place][0].is_some()
            })
            .collect();
        let (share, people) =
            identified(&plain.as_ref().filter(|_| !places.is_empty())?.select(Axis(0), &places));
        Some((level, share, people))
    };
    Ok(Reliability {
        between,
        identified: Level::ALL.into_iter().filter_map(of_level).collect(),
        of_variables,
    })
}

/// Compares the first two times, with each variable standardised at each. A missing value counts as average.
fn identified(values: &Array3<f64>) -> (f64, usize) {
    let people = values.len_of(Axis(1)).min(MOST_IDENTIFIED);
    let [first, second] = [0, 1].map(|time| {
        let mut scores =
            Array2::from_shape_fn((values.len_of(Axis(0)), people), |(variable, person)| {
                values[(variable, person, time)]
            });
        for mut row in scores.outer_iter_mut() {
            let (middle, spread) = (
                mean(&row.to_vec()).unwrap_or(0.0),
                standard_deviation(&row.to_vec()).unwrap_or(0.0),
            );
            row.mapv_inplace(|value| {
                Some((value - middle) / spread).filter(|score| score.is_finite()).unwrap_or(0.0)
            });
        }
        scores
    });
    // The squared distances, but for what is the same along a row.
    let distances = second.pow2().sum_axis(Axis(0)) - 2.0 * first.t().dot(&second);
    let is_found = |&person: &usize| {
        distances
            .row(person)
            .iter()
            .enumerate()
            .all(|(other, &distance)| other == person || distance > distances[(person, person)])
    };
    ((0..people).filter(is_found).count() as f64 / people as f64, people)
}
