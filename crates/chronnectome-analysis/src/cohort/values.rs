use chronnectome_internal::names::some_of;
use chronnectome_signal::Note;
use ndarray::{Array2, Axis};

use super::columns::Cells;
use crate::Error;
use crate::cohort::table::{Table, TableOf};
use crate::cohort::{Participants, SubjectFailure};
use crate::error::in_table;

pub(crate) const USABLE_VOLUMES: &str = "usable_volumes";
pub(crate) const CENSORED_VOLUMES: &str = "censored_volumes";

/// Columns of the examples' tables that describe a recording, and measure nothing.
const BOOKKEEPING: [&str; 9] = [
    USABLE_VOLUMES,
    "volumes",
    CENSORED_VOLUMES,
    "steps",
    "observed_steps",
    "regions",
    "nodes",
    "repetition_time",
    "threshold",
];

/// The values of some variables for each subject of a cohort.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct CohortValues {
    /// The subjects, in the order given.
    pub subjects: Vec<String>,
    /// Each one's uncensored volumes, or its observed steps if it came as weights, if they are known.
    pub usable_volumes: Option<Vec<usize>>,
    /// Each one's censored volumes, if they are known and any has some.
    pub censored_volumes: Option<Vec<usize>>,
    /// The variables.
    pub variables: Vec<String>,
    /// The values as `[subject, variable]`, which are NaN where they are undefined.
    pub values: Array2<f64>,
    /// The pairs of regions that `edges` has, in the order of the first subject's regions.
    pub pairs: Vec<(usize, usize)>,
    /// Each pair's value as `[subject, pair]`, if those were [asked for](crate::groups::GroupStudy::edges).
    pub edges: Option<Array2<f64>>,
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// The subjects that were [skipped](crate::groups::GroupStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects whose saved result was for other settings or input, and was replaced.
    pub outdated: usize,
    /// What a reader of the results should know, in plain words.
    pub warnings: Vec<String>,
    /// The same with their codes.
    pub notes: Vec<Note>,
}

impl CohortValues {
    /// Named columns of values, for subjects with their usable and their censored volumes.
    pub(crate) fn of_columns<'a>(
        subjects: impl Iterator<Item = (&'a str, usize, usize)>,
        columns: Vec<(String, Vec<f64>)>,
    ) -> Self {
        let (subjects, usable, censored): (Vec<String>, Vec<usize>, Vec<usize>) =
            subjects.map(|(name, usable, censored)| (name.to_owned(), usable, censored)).collect();
        Self {
            values: Array2::from_shape_fn(
                (subjects.len(), columns.len()),
                |(subject, variable)| columns[variable].1[subject],
            ),
            subjects,
            usable_volumes: Some(usable),
            censored_volumes: censored.iter().any(|&count| count > 0).then_some(censored),
            variables: columns.into_iter().map(|(name, _)| name).collect(),
            ..Self::default()
        }
    }

    /// The numbers in a table with a row for each subject. A column of text is left out, with a [warning](Self::warnings) if it
    /// looks like numbers with a unit or a separator. So is a column that
    /// describes the recording, such as `volumes` or `steps`. `usable_volumes` and `censored_volumes` are
    /// kept apart, for covariates.
    ///
    /// # Errors
    /// If it has no column of numbers, or one with a word among them.
    pub fn from_table(table: &Participants) -> Result<Self, Error> {
        let (mut variables, mut columns, mut usable_volumes, mut censored_volumes) =
            (Vec::new(), Vec::new(), None, None);
        let mut warnings = Vec::new();
        for name in table.column_names().filter(|name| !table.is_naming(name)) {
            match Cells::of(name, table.needed(name)?)? {
                Cells::Numbers(numbers)
                    if [USABLE_VOLUMES, CENSORED_VOLUMES].contains(&name)
                        && numbers.iter().any(|count| !count.is_nan()) =>
                {
                    if numbers.iter().any(|count| count.is_nan() || *count < 0.0) {
                        return in_table(format!(
                            "the column {name} must have a count in every row"
                        ));
                    }
                    let counts = if name == USABLE_VOLUMES {
                        &mut usable_volumes
                    } else {
                        &mut censored_volumes
                    };
                    *counts = Some(numbers.iter().map(|&count| count as usize).collect());
                }
                Cells::Numbers(numbers) if !BOOKKEEPING.contains(&name) => {
                    variables.push(name.to_owned());
                    columns.push(numbers);
                }
                Cells::Numbers(_) => {}
                Cells::Text(cells) => warnings.extend(untested(name, &cells)),
            }
        }
        if variables.is_empty() {
            return in_table(
                [vec!["the table has no column of numbers to test".into()], warnings]
                    .concat()
                    .join("; "),
            );
        }
        let values =
            Array2::from_shape_fn((table.names().len(), columns.len()), |(subject, variable)| {
                columns[variable][subject]
            });
        Ok(Self {
            subjects: table.names().to_vec(),
            usable_volumes,
            censored_volumes,
            variables,
            values,
            notes: warnings.iter().map(|text| Note::warning("untested_column", text)).collect(),
            warnings,
            ..Self::default()
        })
    }

    /// These variables alone, in the order given.
    ///
    /// # Errors
    /// If there is no such variable.
    pub fn select(self, variables: &[impl AsRef<str>]) -> Result<Self, Error> {
        self.check()?;
        let place = |name: &str| match self.variables.iter().position(|variable| variable == name) {
            Some(place) => Ok(place),
            None => {
                let cause = self
                    .warnings
                    .iter()
                    .find(|warning| warning.starts_with(&format!("the column {name} ")));
                let absent = || {
                    format!(
                        "the values have no column {name}: they have {}",
                        some_of(&self.variables)
                    )
                };
                in_table(cause.cloned().unwrap_or_else(absent))
            }
        };
        let places: Vec<usize> =
            variables.iter().map(|name| place(name.as_ref())).collect::<Result<_, _>>()?;
        Ok(Self {
            variables: places.iter().map(|&place| self.variables[place].clone()).collect(),
            values: self.values.select(Axis(1), &places),
            ..self
        })
    }

    /// A row for each subject: `participant`, `usable_volumes`, a column for each variable, and `censored_volumes`
    /// if there are any.
    pub fn table(&self) -> Table {
        let table = TableOf::new(0..self.subjects.len())
            .text("participant", |&subject| &self.subjects[subject]);
        let mut table = match &self.usable_volumes {
            Some(counts) => {
                table.counts(USABLE_VOLUMES, |&subject| counts.get(subject).copied().unwrap_or(0))
            }
            None => table.numbers(USABLE_VOLUMES, |_| None),
        };
        for (variable, name) in self.variables.iter().enumerate() {
            table = table.numbers(name, |&subject| self.values.get((subject, variable)).copied());
        }
        if let Some(counts) = &self.censored_volumes {
            table = table
                .counts(CENSORED_VOLUMES, |&subject| counts.get(subject).copied().unwrap_or(0));
        }
        table.finish()
    }

    /// The counts of volumes that are known, by name.
    pub(crate) fn volumes(&self) -> Vec<(&'static str, &[usize])> {
        let both =
            [(USABLE_VOLUMES, &self.usable_volumes), (CENSORED_VOLUMES, &self.censored_volumes)];
        both.into_iter().filter_map(|(name, counts)| Some((name, counts.as_deref()?))).collect()
    }

    /// The fields are open, so that a caller may have put them out of step.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let subjects = self.subjects.len();
        let fits = self.values.dim() == (subjects, self.variables.len())
            && self.volumes().iter().all(|(_, counts)| counts.len() == subjects)
            && self.edges.as_ref().is_none_or(|edges| edges.dim() == (subjects, self.pairs.len()));
        if fits {
            Ok(())
        } else {
            in_table("the values must have a row for each subject, and a column for each variable and pair".into())
        }
    }
}

/// Names a column of text in which most cells start as numbers do.
fn untested(column: &str, cells: &[Option<String>]) -> Option<String> {
    let is_numeric = |cell: &&String| {
        cell.trim_start_matches(['-', '+', '−', '.', '<', '>'])
            .starts_with(|first: char| first.is_ascii_digit())
    };
    let present: Vec<&String> = cells.iter().flatten().collect();
    let cell = present.iter().find(|cell| !cell.parse::<f64>().is_ok_and(f64::is_finite))?;
    (2 * present.iter().copied().filter(is_numeric).count() > present.len()).then(|| {
        format!("the column {column} is not tested, since {cell:?} is no number: save it without units or thousands separators")
    })
}
