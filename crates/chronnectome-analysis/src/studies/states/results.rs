use chronnectome_signal::{Note, Synchrony};
use ndarray::ArrayD;

use super::StateSequence;
use crate::cohort::table::{Table, TableOf};
use crate::cohort::{CohortValues, SubjectFailure};

/// The outcome of a [`StateStudy`](super::StateStudy). States count from 0.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StateResults {
    /// `[state, region]`, or for windows `[state, region, region]` in Fisher z. A lost region and the diagonal are NaN.
    pub centres: ArrayD<f64>,
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// Each subject's states, in the order given.
    pub subjects: Vec<SubjectStates>,
    /// The steps that the centres were fitted on, which are 0 if they were given.
    pub fitted_steps: usize,
    /// Each number of states that was [compared](super::StateStudy::compare).
    pub counts: Vec<StateCount>,
    /// What stands for a step: `window`, `coactivation` or `leading_eigenvector`.
    pub kind: String,
    /// The distance between steps: `euclidean`, `city_block` or `cosine`.
    pub distance: String,
    /// What a reader of the results should know, in plain words.
    pub warnings: Vec<String>,
    /// The same with their codes.
    pub notes: Vec<Note>,
    /// The subjects that were [skipped](super::StateStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects that were computed again, since their saved results were for other settings or input.
    pub outdated: usize,
}

/// One subject's states.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectStates {
    /// The subject's name.
    pub name: String,
    /// Its uncensored volumes.
    pub usable_volumes: usize,
    /// Its censored volumes.
    pub censored_volumes: usize,
    /// Its state at each step.
    pub sequence: StateSequence,
    /// Its synchrony, if the states are of phases.
    pub synchrony: Option<Synchrony>,
}

/// How well one number of states fits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StateCount {
    /// The number of states.
    pub states: usize,
    /// See [`Clusters::inertia`](chronnectome_stats::Clusters::inertia).
    pub inertia: f64,
    /// See [`KMeans::silhouette`](chronnectome_stats::KMeans::silhouette).
    pub silhouette: Option<f64>,
}

impl StateResults {
    /// Each subject's `switching_rate` and `dwell_time`; for each state K its `occupancy_K`, `visits_K` and
    /// `dwell_time_K`; and for phases `synchrony` and `metastability`.
    pub fn values(&self) -> CohortValues {
        let column = |name: String, value: &dyn Fn(&SubjectStates) -> Option<f64>| {
            (name, self.subjects.iter().map(|own| value(own).unwrap_or(f64::NAN)).collect())
        };
        let states = 0..self.subjects.first().map_or(0, |own| own.sequence.count);
        let mut columns = vec![
            column("switching_rate".into(), &|own| own.sequence.switching_rate()),
            column("dwell_time".into(), &|own| own.sequence.mean_dwell_time()),
        ];
        columns.extend(states.clone().map(|state| {
            column(format!("occupancy_{state}"), &|own| Some(own.sequence.occupancy()[state]))
        }));
        columns.extend(states.clone().map(|state| {
            column(format!("visits_{state}"), &|own| Some(own.sequence.visits()[state] as f64))
        }));
        columns.extend(states.map(|state| {
            column(format!("dwell_time_{state}"), &|own| own.sequence.dwell_times()[state])
        }));
        if self.subjects.iter().any(|own| own.synchrony.is_some()) {
            columns.push(column("synchrony".into(), &|own| Some(own.synchrony?.mean)));
            columns.push(column("metastability".into(), &|own| Some(own.synchrony?.metastability)));
        }
        CohortValues::of_columns(
            self.subjects
                .iter()
                .map(|own| (own.name.as_str(), own.usable_volumes, own.censored_volumes)),
            columns,
        )
    }

    /// A row for each step: `subject`, `step` and `state`, which is empty if the step is unobserved.
    pub fn sequence_table(&self) -> Table {
        let rows = self.subjects.iter().flat_map(|own| {
            own.sequence
                .states
                .iter()
                .enumerate()
                .map(move |(step, state)| (&own.name, step, state))
        });
        TableOf::new(rows)
            .text("subject", |row| row.0)
            .counts("step", |row| row.1)
            .text("state", |row| row.2.map(|state| state.to_string()).unwrap_or_default())
            .finish()
    }

    /// A row for each subject and two states: `subject`, `from`, `to`, `count` and `probability`.
    pub fn transitions_table(&self) -> Table {
        let mut rows = Vec::new();
        for own in &self.subjects {
            let probabilities = own.sequence.transition_probabilities();
            rows.extend(
                own.sequence
                    .transitions()
                    .indexed_iter()
                    .map(|(pair, &count)| (&own.name, pair, count, probabilities[pair])),
            );
        }
        TableOf::new(rows)
            .text("subject", |row| row.0)
            .counts("from", |row| row.1.0)
            .counts("to", |row| row.1.1)
            .counts("count", |row| row.2)
            .numbers("probability", |row| row.3)
            .finish()
    }

    /// A row for each number of states that was compared: `states`, `inertia` and `silhouette`.
    pub fn counts_table(&self) -> Table {
        TableOf::new(&self.counts)
            .counts("states", |row| row.states)
            .numbers("inertia", |row| row.inertia)
            .numbers("silhouette", |row| row.silhouette)
            .finish()
    }
}
