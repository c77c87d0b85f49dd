use chronnectome_signal::{Note, Synchrony};
use chronnectome_stats::mean;
use ndarray::{ArrayD, Axis};

use super::{HiddenStates, StateSequence, SubjectMoments};
use crate::cohort::RegionTable;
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
    /// Each number of states that was [compared](super::StateStudy::compare) or [chosen from](super::StateStudy::choose).
    pub counts: Vec<StateCount>,
    /// What stands for a step: `window`, `coactivation`, `leading_eigenvector` or `hidden_markov`.
    pub kind: String,
    /// The distance between steps: `euclidean`, `city_block` or `cosine`.
    pub distance: String,
    /// The cleaning in words.
    pub cleaning: String,
    /// The hidden Markov model, if the states are its. The `centres` are then its means.
    pub hidden: Option<HiddenStates>,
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
    /// Its probabilities, means and covariances, if the states are of a hidden Markov model.
    pub moments: Option<SubjectMoments>,
}

/// How well one number of states fits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StateCount {
    /// The number of states.
    pub states: usize,
    /// See [`Clusters::inertia`](chronnectome_stats::Clusters::inertia). It is NaN unless this number was compared.
    pub inertia: f64,
    /// See [`KMeans::silhouette`](chronnectome_stats::KMeans::silhouette).
    pub silhouette: Option<f64>,
    /// The log-likelihood, or for k-means the inertia, for each step of people who were not in the fit.
    pub held_out: Option<f64>,
    /// The mean adjusted Rand index between fits from three seeds.
    pub seed_agreement: Option<f64>,
    /// The mean correlation of the centres that two halves of the people give, matched one to one, after taking off the mean centre.
    pub half_agreement: Option<f64>,
    /// The same for phase-randomised copies of the signals, in which states also come back.
    pub stationary_half_agreement: Option<f64>,
    /// Whether this number was chosen.
    pub chosen: bool,
}

impl StateCount {
    pub(super) fn blank(states: usize) -> Self {
        let (silhouette, held_out, seed_agreement, half_agreement, stationary_half_agreement) =
            Default::default();
        Self {
            states,
            inertia: f64::NAN,
            silhouette,
            held_out,
            seed_agreement,
            half_agreement,
            stationary_half_agreement,
            chosen: false,
        }
    }
}

impl StateResults {
    /// Each subject's `switching_rate` and `dwell_time`; for each state K its `occupancy_K`, `visits_K` and
    /// `dwell_time_K`; and for phases `synchrony` and `metastability`.
    pub fn values(&self) -> CohortValues {
        values_of(&self.subjects)
    }

    /// A row for each step: `subject`, `step` and `state`, which is empty if the step is unobserved.
    pub fn sequence_table(&self) -> Table {
        let rows = self.subjects.iter().flat_map(|of_subject| {
            of_subject
                .sequence
                .states
                .iter()
                .enumerate()
                .map(move |(step, state)| (&of_subject.name, step, state))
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
        for of_subject in &self.subjects {
            let probabilities = of_subject.sequence.transition_probabilities();
            rows.extend(
                of_subject
                    .sequence
                    .transitions()
                    .indexed_iter()
                    .map(|(pair, &count)| (&of_subject.name, pair, count, probabilities[pair])),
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

    /// A row for each of the `counts`: `states`, `inertia` and `silhouette`. If a number was chosen, `held_out`,
    /// `seed_agreement`, `half_agreement`, `stationary_half_agreement` and `chosen` follow.
    pub fn counts_table(&self) -> Table {
        let table = TableOf::new(&self.counts)
            .counts("states", |row| row.states)
            .numbers("inertia", |row| row.inertia)
            .numbers("silhouette", |row| row.silhouette);
        if self.counts.iter().all(|row| !row.chosen) {
            return table.finish();
        }
        table
            .numbers("held_out", |row| row.held_out)
            .numbers("seed_agreement", |row| row.seed_agreement)
            .numbers("half_agreement", |row| row.half_agreement)
            .numbers("stationary_half_agreement", |row| row.stationary_half_agreement)
            .flags("chosen", |row| row.chosen)
            .finish()
    }

    /// A name for each state: the one or two systems in which it lies furthest above the other states. A state of phases in
    /// which all regions agree is `global`. A name is empty if no system leads.
    pub fn names_by_systems(&self, regions: &RegionTable) -> Vec<String> {
        // Without means, hidden Markov states show only in their covariances.
        let covariances = self
            .hidden
            .as_ref()
            .filter(|_| self.centres.iter().all(|&mean| mean == 0.0 || mean.is_nan()));
        let centres = covariances.map_or(self.centres.clone(), |hidden| {
            hidden.covariances_in_regions(hidden.chain.covariances()).into_dyn()
        });
        let within = |state: usize, members: &[usize]| {
            let cells = |&a: &usize| {
                if centres.ndim() == 2 {
                    vec![vec![state, a]]
                } else {
                    members.iter().map(|&b| vec![state, a, b]).collect()
                }
            };
            mean(
                &members
                    .iter()
                    .flat_map(cells)
                    .filter_map(|place| centres.get(&place[..]).copied())
                    .collect::<Vec<_>>(),
            )
            .unwrap_or(f64::NAN)
        };
        let (systems, states) = (regions.members(), 0..centres.shape()[0]);
        let name = |state: usize| {
            if self.kind == "leading_eigenvector"
                && centres
                    .index_axis(Axis(0), state)
                    .iter()
                    .all(|&entry| entry <= 0.0 || entry.is_nan())
            {
                return "global".into();
            }
            let lead = |members: &[usize]| {
                within(state, members)
                    - states.clone().map(|other| within(other, members)).sum::<f64>()
                        / states.len() as f64
            };
            let mut leads: Vec<(f64, &str)> = systems
                .iter()
                .map(|(name, members)| (lead(members), *name))
                .filter(|(lead, _)| *lead > 0.0)
                .collect();
            leads.sort_by(|a, b| b.0.total_cmp(&a.0));
            leads
                .iter()
                .take(2)
                .filter(|(lead, _)| *lead >= 0.6 * leads[0].0)
                .map(|(_, name)| *name)
                .collect::<Vec<_>>()
                .join(" and ")
        };
        states.clone().map(name).collect()
    }
}

pub(super) fn values_of(subjects: &[SubjectStates]) -> CohortValues {
    let column = |name: String, value: &dyn Fn(&SubjectStates) -> Option<f64>| {
        (name, subjects.iter().map(|of_subject| value(of_subject).unwrap_or(f64::NAN)).collect())
    };
    let states = 0..subjects.first().map_or(0, |of_subject| of_subject.sequence.count);
    let mut columns = vec![
        column("switching_rate".into(), &|of_subject| of_subject.sequence.switching_rate()),
        column("dwell_time".into(), &|of_subject| of_subject.sequence.mean_dwell_time()),
    ];
    columns.extend(states.clone().map(|state| {
        column(format!("occupancy_{state}"), &|of_subject| {
            Some(of_subject.sequence.occupancy()[state])
        })
    }));
    columns.extend(states.clone().map(|state| {
        column(format!("visits_{state}"), &|of_subject| {
            Some(of_subject.sequence.visits()[state] as f64)
        })
    }));
    columns.extend(states.map(|state| {
        column(format!("dwell_time_{state}"), &|of_subject| {
            of_subject.sequence.dwell_times()[state]
        })
    }));
    if subjects.iter().any(|of_subject| of_subject.synchrony.is_some()) {
        columns.push(column("synchrony".into(), &|of_subject| Some(of_subject.synchrony?.mean)));
        columns.push(column("metastability".into(), &|of_subject| {
            Some(of_subject.synchrony?.metastability)
        }));
    }
    CohortValues::of_columns(
        subjects.iter().map(|of_subject| {
            (of_subject.name.as_str(), of_subject.usable_volumes, of_subject.censored_volumes)
        }),
        columns,
    )
}
