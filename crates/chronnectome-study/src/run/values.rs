//! Every value that a run has of each included subject, whichever analysis gave it.

use std::collections::HashMap;
use std::fmt;

use chronnectome_analysis::engine::CohortRun;
use chronnectome_analysis::groups::CohortValues;
use chronnectome_analysis::states::StateResults;
use chronnectome_analysis::{Participants, RegionTable, Table, TableOf};
use chronnectome_graph::raw::pair_index;
use chronnectome_internal::memory;
use chronnectome_signal::Connectivity;
use ndarray::Array2;

use super::measuring::SubjectValues;
use super::probe::{Probe, Taken, View};
use super::{Study, conditions};
use crate::data::Input;
use crate::error::Result;

/// The name that a plan may use, and the one that the checks use, since a user's own column of the first name is kept.
pub(super) const MOTION_COLUMNS: [&str; 2] = ["mean_motion", "the measured motion"];
pub(super) const LENGTH_COLUMNS: [&str; 2] = ["usable_seconds", "the measured length"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Level {
    Network,
    Node,
    System,
}

impl Level {
    pub(crate) const ALL: [Self; 3] = [Self::Network, Self::Node, Self::System];
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Network => "network",
            Self::Node => "node",
            Self::System => "system",
        })
    }
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub(crate) level: Level,
    /// The name of the region, of the system or of two systems, or nothing.
    pub(crate) unit: String,
    /// The places of those two systems, or twice that of the region or the system.
    pub(crate) places: [usize; 2],
    pub(crate) measure: String,
    /// For each row, with NaN where it is undefined.
    pub(crate) values: Vec<f64>,
}

/// The subject, or the subject's condition, that a row of values belongs to.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) participant: String,
    /// The same for all of a person's rows.
    pub(crate) person: String,
    pub(crate) session: String,
    /// Its place among the task's conditions, and its name.
    pub(crate) condition: Option<(usize, String)>,
    /// The subject's place among the included ones, and its row among the participants.
    pub(crate) subject: usize,
    pub(crate) listed: Option<usize>,
    /// Its usable and its censored volumes, if they are known.
    pub(crate) volumes: [Option<usize>; 2],
    pub(crate) tr: Option<f64>,
    pub(crate) motion: Option<f64>,
}

/// A measure at each step of each subject.
#[derive(Clone)]
pub(crate) struct Course {
    pub(crate) measure: String,
    /// What makes the steps.
    pub(crate) method: Connectivity,
    pub(crate) rows: Vec<Vec<f64>>,
}

#[derive(Default)]
pub(crate) struct Values {
    pub(crate) rows: Vec<Row>,
    /// With the columns that a run adds.
    pub(crate) participants: Option<Participants>,
    pub(crate) variables: Vec<Variable>,
    /// The regions that the variables and the pairs count.
    pub(crate) regions: RegionTable,
    pub(crate) pairs: Vec<(usize, usize)>,
    /// `[row, pair]`
    pub(crate) edges: Option<Array2<f64>>,
    pub(crate) courses: Vec<Course>,
    /// The same with a row for each subject and condition, if there is a task.
    pub(crate) by_condition: Option<Box<Values>>,
}

impl Row {
    /// The usable time, in volumes if the repetition time is unknown.
    pub(crate) fn length(&self) -> Option<f64> {
        Some(self.volumes[0]? as f64 * self.tr.unwrap_or(1.0))
    }
}

impl Values {
    /// The rows, with no values but those of a table of values.
    pub(super) fn of(study: &Study) -> Self {
        let table = study.found.participants.as_ref();
        let people = table.map(Participants::people).unwrap_or_default();
        let rows = study.roster.included().enumerate().map(|(subject, entry)| Row {
            name: entry.name.clone(),
            participant: entry.participant.clone(),
            person: entry.row.map_or(&*entry.name, |row| people[row]).into(),
            session: entry.session.clone(),
            condition: None,
            subject,
            listed: entry.row,
            volumes: [
                entry.usable_volumes,
                entry.volumes.zip(entry.usable_volumes).map(|(all, usable)| all - usable),
            ],
            tr: entry.look.as_ref().and_then(|look| look.tr),
            motion: entry.mean_motion,
        });
        let mut values =
            Self { rows: rows.collect(), regions: study.roster.regions.clone(), ..Self::default() };
        if let Input::Values(given) = &study.found.input {
            let places = values.places_in(given.subjects.iter());
            for (row, place) in values.rows.iter_mut().zip(places) {
                row.volumes = [&given.usable_volumes, &given.censored_volumes]
                    .map(|counts| Some(counts.as_ref()?[place?]));
            }
            values.add(given);
        }
        values.participants = table.map(|table| {
            with_derived(table.clone(), values.rows.iter().map(|row| (row.listed, row)))
        });
        if let Some(task) = &study.found.task {
            let rows = conditions::rows(study, task, &values.rows);
            let listed = || rows.iter().filter(|row| row.listed.is_some());
            let copies: Vec<_> = listed()
                .filter_map(|row| {
                    Some((row.listed?, row.name.as_str(), row.condition.as_ref()?.1.as_str()))
                })
                .collect();
            let participants = table.map(|table| {
                with_derived(table.repeated("condition", &copies), (0..).map(Some).zip(listed()))
            });
            values.by_condition = Some(Box::new(Self {
                rows,
                participants,
                regions: values.regions.clone(),
                ..Self::default()
            }));
        }
        values
    }

    /// Where each row stands among these names.
    pub(super) fn places_in<'a>(
        &self,
        names: impl Iterator<Item = &'a String>,
    ) -> Vec<Option<usize>> {
        let places: HashMap<&String, usize> = names.zip(0..).collect();
        self.rows.iter().map(|row| places.get(&row.name).copied()).collect()
    }

    /// Adds measures of the whole network, but for those that are here already.
    pub(super) fn add(&mut self, other: &CohortValues) {
        let places = self.places_in(other.subjects.iter());
        for (measure, column) in other.variables.iter().zip(other.values.columns()) {
            if !self.at(Level::Network).any(|known| known.measure == *measure) {
                self.add_column(
                    measure.clone(),
                    places
                        .iter()
                        .map(|place| place.map_or(f64::NAN, |place| column[place]))
                        .collect(),
                );
            }
        }
    }

    fn add_column(&mut self, measure: String, values: Vec<f64>) {
        self.variables.push(Variable {
            level: Level::Network,
            unit: String::new(),
            places: [0; 2],
            measure,
            values,
        });
    }

    /// Adds the measures of states, and each state's occupancy in each condition.
    pub(super) fn add_states(&mut self, study: &Study, results: &StateResults) {
        self.add(&results.values());
        let (places, timelines) = (
            self.places_in(results.subjects.iter().map(|subject| &subject.name)),
            study.timelines(),
        );
        let Some((conditions, method)) = self.by_condition.as_mut().zip(study.method_of_states())
        else {
            return;
        };
        let steps_of = |row: &Row| {
            let (events, timeline) = timelines[row.subject].as_ref()?;
            events.steps(&row.condition.as_ref()?.1, &timeline.series, method).ok()
        };
        let steps: Vec<Vec<usize>> =
            conditions.rows.iter().map(|row| steps_of(row).unwrap_or_default()).collect();
        for state in 0..results.centres.shape()[0] {
            let is_in_state =
                |step: &Option<usize>| step.map_or(f64::NAN, |found| f64::from(found == state));
            let of_subject = |place: &Option<usize>| {
                place
                    .iter()
                    .flat_map(|&place| results.subjects[place].sequence.states())
                    .map(is_in_state)
                    .collect()
            };
            let course = Course {
                measure: format!("occupancy_{state}"),
                method,
                rows: places.iter().map(of_subject).collect(),
            };
            let occupancy = |(row, steps): (&Row, &Vec<usize>)| {
                let taken: Vec<f64> = steps
                    .iter()
                    .filter_map(|&step| course.rows[row.subject].get(step).copied())
                    .collect();
                chronnectome_stats::mean(&taken).unwrap_or(f64::NAN)
            };
            let column = conditions.rows.iter().zip(&steps).map(occupancy).collect();
            conditions.add_column(course.measure.clone(), column);
            self.courses.push(course);
        }
    }

    /// The variables of a run's results, in which `pick` finds a subject's values.
    pub(super) fn variables_in<'a, O>(
        &self,
        probe: &Probe,
        run: &'a CohortRun<O>,
        pick: impl Fn(&'a O) -> Option<&'a Taken>,
    ) -> Vec<Variable> {
        let places = self.places_in(run.subjects.iter().map(|subject| &subject.name));
        let view = |place: Option<usize>| {
            Some((&run.subjects[place?].order[..], pick(&run.subjects[place?].output)?))
        };
        probe.variables(
            &self.regions,
            &present(run),
            &places.into_iter().map(view).collect::<Vec<_>>(),
        )
    }

    pub(super) fn add_measured<'a, O>(
        &mut self,
        study: &Study,
        probe: &Probe,
        run: &'a CohortRun<O>,
        pick: impl Fn(&'a O) -> Option<&'a SubjectValues>,
    ) -> Result<()> {
        let count = run.subjects.first().map_or(0, |first| first.order.len());
        self.regions = study.found.regions.table(count, run.names.as_deref())?;
        let places = self.places_in(run.subjects.iter().map(|subject| &subject.name));
        let found: Vec<_> = places
            .into_iter()
            .map(|place| {
                Some((&run.subjects[place?].order[..], pick(&run.subjects[place?].output)?))
            })
            .collect();
        let views: Vec<View> =
            found.iter().map(|found| found.map(|(order, values)| (order, &values.whole))).collect();
        self.add_views(probe, &present(run), &views)?;
        for (place, measure) in probe.names.iter().enumerate() {
            let course = |found: &Option<(_, &SubjectValues)>| {
                found.and_then(|(_, values)| values.courses.get(place).cloned()).unwrap_or_default()
            };
            self.courses.push(Course {
                measure: measure.clone(),
                method: probe.pipeline.method(),
                rows: found.iter().map(course).collect(),
            });
        }
        if let Some(conditions) = &mut self.by_condition {
            let view = |row: &Row| {
                found[row.subject].and_then(|(order, values)| {
                    Some((order, values.conditions.get(row.condition.as_ref()?.0)?.as_ref()?))
                })
            };
            let views: Vec<View> = conditions.rows.iter().map(view).collect();
            conditions.regions = self.regions.clone();
            conditions.add_views(probe, &present(run), &views)?;
        }
        Ok(())
    }

    fn add_views(&mut self, probe: &Probe, present: &[usize], views: &[View]) -> Result<()> {
        self.variables.extend(probe.variables(&self.regions, present, views));
        if views.iter().flatten().all(|(_, taken)| taken.edges.is_empty()) {
            return Ok(());
        }
        for (place, &a) in present.iter().enumerate() {
            self.pairs.extend(present[place + 1..].iter().map(|&b| (a, b)));
        }
        let mut edges: Array2<f64> =
            memory::array("the edges", (views.len(), self.pairs.len()), f64::NAN)
                .map_err(chronnectome_analysis::Error::from)?;
        for (mut row, (order, taken)) in
            edges.outer_iter_mut().zip(views).filter_map(|(row, view)| Some((row, (*view)?)))
        {
            for (value, &(a, b)) in row.iter_mut().zip(&self.pairs) {
                let found = taken.edges[pair_index(order[a].min(order[b]), order[a].max(order[b]))];
                *value = if found.is_finite() { found } else { f64::NAN };
            }
        }
        self.edges = Some(edges);
        Ok(())
    }

    pub(crate) fn at(&self, level: Level) -> impl Iterator<Item = &Variable> + Clone {
        self.variables.iter().filter(move |variable| variable.level == level)
    }

    /// These variables with the values of their namesakes among `others`, of which each has `rows` values. A variable without
    /// a namesake is all NaN.
    pub(super) fn matched(&self, others: Vec<Variable>, rows: usize) -> Vec<Variable> {
        let key = |variable: &Variable| {
            (
                variable.level,
                variable.unit.clone(),
                variable.measure.trim_end_matches("_area").to_owned(),
            )
        };
        let mut by_name: HashMap<_, _> =
            others.into_iter().rev().map(|variable| (key(&variable), variable.values)).collect();
        let matched = |variable: &Variable| Variable {
            values: by_name.remove(&key(variable)).unwrap_or_else(|| vec![f64::NAN; rows]),
            unit: variable.unit.clone(),
            measure: variable.measure.clone(),
            ..*variable
        };
        self.variables.iter().map(matched).collect()
    }

    /// These variables as a test takes them.
    pub(super) fn for_test(&self, variables: &[&Variable]) -> CohortValues {
        let counts = |kind: usize| {
            self.rows.iter().map(|row| row.volumes[kind]).collect::<Option<Vec<usize>>>()
        };
        let mut values = CohortValues::default();
        values.subjects = self.rows.iter().map(|row| row.name.clone()).collect();
        values.usable_volumes = counts(0);
        values.censored_volumes = counts(1).filter(|counts| counts.iter().any(|&count| count > 0));
        values.variables = variables.iter().map(|variable| variable.name()).collect();
        values.values =
            Array2::from_shape_fn((self.rows.len(), variables.len()), |(row, place)| {
                variables[place].values[row]
            });
        values
    }

    pub(crate) fn table(&self) -> Table {
        let cells =
            [Some(self), self.by_condition.as_deref()].into_iter().flatten().flat_map(|values| {
                let rows = values.rows.iter().enumerate();
                rows.flat_map(|(place, row)| {
                    values
                        .variables
                        .iter()
                        .map(move |variable| (row, variable, variable.values[place]))
                })
            });
        TableOf::new(cells)
            .text("participant", |&(row, ..)| &row.participant)
            .text("session", |&(row, ..)| &row.session)
            .text("condition", |&(row, ..)| row.condition.as_ref().map_or("", |(_, name)| name))
            .text("level", |(_, variable, _)| variable.level)
            .text("unit", |&(_, variable, _)| &variable.unit)
            .text("measure", |&(_, variable, _)| &variable.measure)
            .numbers("value", |&(.., value)| value)
            .finish()
    }
}

fn present<O>(run: &CohortRun<O>) -> Vec<usize> {
    (0..run.subjects.first().map_or(0, |first| first.order.len()))
        .filter(|region| !run.left_out.contains(region))
        .collect()
}

/// Adds each row's mean motion and usable time at its place in the table, unless the table has columns of those names.
fn with_derived<'a>(
    mut table: Participants,
    rows: impl Iterator<Item = (Option<usize>, &'a Row)>,
) -> Participants {
    let mut columns = [(); 2].map(|()| vec![String::new(); table.names().len()]);
    for (place, row) in rows.filter_map(|(place, row)| Some((place?, row))) {
        for (cells, number) in columns.iter_mut().zip([row.motion, row.length()]) {
            cells[place] = number.map(|number| number.to_string()).unwrap_or_default();
        }
    }
    for ([for_users, for_checks], cells) in
        [MOTION_COLUMNS, LENGTH_COLUMNS].into_iter().zip(columns)
    {
        if cells.iter().any(|cell| !cell.is_empty()) {
            table = table.with_column(for_users, cells.clone()).with_column(for_checks, cells);
        }
    }
    table
}

impl Variable {
    pub(crate) fn name(&self) -> String {
        if self.unit.is_empty() {
            self.measure.clone()
        } else {
            format!("{} of {}", self.measure, self.unit)
        }
    }
}
