use std::collections::BTreeMap;

use chronnectome_internal::Reporter;
use chronnectome_internal::names::{lost_zeros, some_of};
use chronnectome_stats::{self as stats, Design, LinearTest, NetworkBasedStatistic, Progress};
use ndarray::Axis;

use super::columns::{Cells, Encoded};
use super::values::{CENSORED_VOLUMES, USABLE_VOLUMES};
use super::{CohortValues, EdgeResults, GroupResults};
use crate::error::{at_least_one, in_table, require};
use crate::{Error, Participants};

/// Beyond this share of the tested column's variance, covariates leave a test little power.
const LARGE_OVERLAP: f64 = 0.8;

/// Tests one column of a table of participants in each variable of a cohort, by a [`LinearTest`], and in
/// its edges by the [`NetworkBasedStatistic`]. See the [module](super) for its use.
///
/// The tested column is a number or has two levels, and then the effect is the later in sorted order minus
/// the earlier. A covariate of text becomes an indicator for each level. The usable volumes are a covariate
/// wherever they vary, since they move most measures. If runs differ in length too, so are the censored
/// volumes, since a short run is not like a censored one. Subjects with a missing cell are left out, and a person's
/// several rows are compared [within](Design::within) that person.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct GroupTest {
    tested: String,
    covariates: Vec<String>,
    adjusts_for_volumes: bool,
    permutations: usize,
    threshold: f64,
    seed: u64,
    reporter: Reporter,
}

/// The design, and what it was made of.
struct Model {
    design: Design,
    /// The subjects that take part.
    subjects: Vec<usize>,
    tested: Encoded,
    covariates: Vec<String>,
    is_repeated: bool,
    warnings: Vec<String>,
}

impl GroupTest {
    /// A test of this column with 9,999 permutations and seed 0.
    pub fn new(column: impl Into<String>) -> Self {
        Self {
            tested: column.into(),
            covariates: Vec::new(),
            adjusts_for_volumes: true,
            permutations: 9999,
            threshold: 3.0,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Adjusts for this column too.
    pub fn covariate(mut self, column: impl Into<String>) -> Self {
        self.covariates.push(column.into());
        self
    }

    /// Leaves the usable and the censored volumes out of the model.
    pub fn ignore_usable_volumes(self) -> Self {
        Self { adjusts_for_volumes: false, ..self }
    }

    /// Sets the number of permutations.
    pub fn permutations(self, permutations: usize) -> Self {
        Self { permutations, ..self }
    }

    /// Sets the |t| that a pair must exceed to join a component, which is 3 by default.
    pub fn edge_threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as permutations finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Finds what [`run`](Self::run) would refuse for subjects of these names, before they are measured.
    ///
    /// # Errors
    /// As `run`, but for the usable volumes.
    pub fn check(
        &self,
        participants: &Participants,
        subjects: &[impl AsRef<str>],
    ) -> Result<(), Error> {
        let is_awaited = |name: &String| {
            [USABLE_VOLUMES, CENSORED_VOLUMES].contains(&name.as_str())
                && participants.column(name).is_none()
        };
        let known = Self {
            covariates: self.covariates.iter().filter(|name| !is_awaited(name)).cloned().collect(),
            ..self.clone()
        };
        if !is_awaited(&self.tested) {
            known.model(
                participants,
                &subjects.iter().map(|name| name.as_ref().to_owned()).collect::<Vec<_>>(),
                &[],
            )?;
        }
        Ok(())
    }

    /// Runs the tests.
    ///
    /// # Errors
    /// If the table lacks a column, a column is constant, the tested one has more than two levels or cannot be
    /// told apart from the covariates, two subjects share a row, or too few are left.
    pub fn run(
        &self,
        participants: &Participants,
        values: &CohortValues,
    ) -> Result<GroupResults, Error> {
        values.check()?;
        let Model { design, subjects, mut tested, covariates, is_repeated, mut warnings } =
            self.model(participants, &values.subjects, &values.volumes())?;
        let reporter = self.reporter.clone();
        let progress = move |progress: Progress| reporter.report(progress.into());
        let own = values.values.select(Axis(0), &subjects);
        let tests = LinearTest::new(self.permutations)
            .seed(self.seed)
            .progress(progress.clone())
            .run(&design, &own)?;
        for ((name, test), column) in values.variables.iter().zip(&tests).zip(own.columns()) {
            let lacking: Vec<&String> = subjects
                .iter()
                .zip(column)
                .filter(|(_, value)| value.is_nan())
                .map(|(&subject, _)| &values.subjects[subject])
                .collect();
            if test.is_none() {
                warnings.push(format!(
                    "{name} is not tested: it is constant, or is undefined for too many subjects"
                ));
            } else if !lacking.is_empty() {
                warnings.push(format!(
                    "{name} is undefined, and so its test leaves out: {}",
                    some_of(&lacking)
                ));
            }
        }
        let mut edges = None;
        if let Some(all) = &values.edges {
            let statistic = NetworkBasedStatistic::new(self.permutations)
                .threshold(self.threshold)
                .seed(self.seed)
                .progress(progress);
            let result = statistic.run(&design, &all.select(Axis(0), &subjects), &values.pairs)?;
            match result.t.iter().filter(|t| t.is_nan()).count() {
                0 => {}
                count => warnings.push(format!("{count} pairs are not tested: they are constant, or are undefined for some subject")),
            }
            edges = Some(EdgeResults {
                pairs: values.pairs.clone(),
                names: values.names.clone(),
                threshold: self.threshold,
                result,
            });
        }
        Ok(GroupResults {
            column: self.tested.clone(),
            levels: tested.levels.try_into().ok(),
            covariates,
            is_repeated,
            subjects: subjects.iter().map(|&subject| values.subjects[subject].clone()).collect(),
            tested: tested.columns.remove(0),
            values: own,
            tests: values.variables.iter().cloned().zip(tests).collect(),
            edges,
            warnings,
        })
    }

    fn model(
        &self,
        participants: &Participants,
        names: &[String],
        volumes: &[(&'static str, &[usize])],
    ) -> Result<Model, Error> {
        at_least_one("the number of permutations", self.permutations)?;
        require(
            self.threshold > 0.0 && self.threshold < 1e6,
            "the threshold of t",
            self.threshold,
            "positive and finite",
        )?;
        let mut warnings = Vec::new();
        let rows = rows_of(participants, names, &mut warnings)?;
        // Each column with a cell for each subject.
        let cells = |name: &str| match volumes.iter().find(|(own, _)| *own == name) {
            Some((_, volumes)) => {
                Ok(Cells::Numbers(volumes.iter().map(|&count| count as f64).collect()))
            }
            None => {
                let column = participants.needed(name)?;
                Cells::of(
                    name,
                    &rows
                        .iter()
                        .map(|row| row.map(|row| column[row].clone()).unwrap_or_default())
                        .collect::<Vec<_>>(),
                )
            }
        };
        let mut subjects: Vec<usize> =
            (0..names.len()).filter(|&subject| rows[subject].is_some()).collect();
        let mut columns = Vec::new();
        for name in [&self.tested].into_iter().chain(&self.covariates) {
            let own = cells(name)?;
            let lacking: Vec<&String> = subjects
                .extract_if(.., |&mut subject| own.is_missing(subject))
                .map(|subject| &names[subject])
                .collect();
            if subjects.len() < 3 {
                return in_table(format!(
                    "only {} subjects have a value of {name} and of the columns before it, but a test needs at least 3",
                    subjects.len()
                ));
            } else if !lacking.is_empty() {
                warnings
                    .push(format!("left out, since they have no {name}: {}", some_of(&lacking)));
            }
            columns.push((name.as_str(), own));
        }
        for &(name, counts) in volumes.iter().filter(|_| self.adjusts_for_volumes) {
            // In runs of one length, the censored volumes say no more than the usable ones.
            let length = |subject: usize| {
                if name == CENSORED_VOLUMES {
                    counts[subject] + volumes[0].1[subject]
                } else {
                    counts[subject]
                }
            };
            let varies = |count: &dyn Fn(usize) -> usize| {
                subjects.iter().any(|&subject| count(subject) != count(subjects[0]))
            };
            if varies(&|subject| counts[subject])
                && varies(&length)
                && columns.iter().all(|(own, _)| *own != name)
            {
                columns.push((name, cells(name)?));
            }
        }

        let tested = encoded(&columns[0], &subjects)?;
        if tested.columns.len() > 1 {
            return in_table(format!(
                "the tested column {} has {} levels, {}: select two, or test a number",
                self.tested,
                tested.levels.len(),
                some_of(&tested.levels)
            ));
        }
        let (mut design, mut covariates) = (Design::new(tested.columns[0].clone()), Vec::new());
        for column in &columns[1..] {
            let own = encoded(column, &subjects)?;
            let is_number = matches!(column.1, Cells::Numbers(_));
            if let Some(level) = own.lone_level() {
                let advice = if is_number { "" } else { ": check the spelling" };
                warnings.push(format!(
                    "only one subject has {} {level:?}, so it adds nothing to the test{advice}",
                    column.0
                ));
            }
            covariates.push(if is_number {
                column.0.to_owned()
            } else {
                format!("{} ({} levels)", column.0, own.levels.len())
            });
            design = own
                .columns
                .into_iter()
                .fold(design, |design, values| design.covariate(column.0, values));
        }
        let mut people = BTreeMap::new();
        let person = |&subject: &usize| {
            *people.entry(participants.label(rows[subject].unwrap_or_default())).or_insert(subject)
        };
        let blocks: Vec<usize> = subjects.iter().map(person).collect();
        let is_repeated = people.len() < subjects.len();
        if is_repeated {
            design = design.within(blocks);
        }
        let overlap = design.overlap().map_err(|error| self.explained(error))?;
        if overlap > LARGE_OVERLAP {
            warnings.push(format!(
                "the covariates explain {:.0} % of {}, so little is left to test",
                100.0 * overlap,
                self.tested
            ));
        }
        Ok(Model { design, subjects, tested, covariates, is_repeated, warnings })
    }

    fn explained(&self, error: stats::Error) -> Error {
        let tested = &self.tested;
        let problem = match &error {
            stats::Error::Constant { .. } => format!(
                "{tested} is the same in all rows of each person, so those are not independent: select one session"
            ),
            stats::Error::Confounded { covariate, needs_others, .. } => {
                let others = if *needs_others { " and those before it" } else { "" };
                let advice = if covariate.ends_with("_volumes") {
                    "match the groups in length and in censoring"
                } else {
                    "leave it out"
                };
                format!(
                    "{tested} cannot be told apart from the covariate {covariate}{others}, so no test can say which has the effect: {advice}"
                )
            }
            _ => return error.into(),
        };
        Error::Participants { problem }
    }
}

fn encoded((name, cells): &(&str, Cells), subjects: &[usize]) -> Result<Encoded, Error> {
    let own = cells.encoded(name, subjects)?;
    match &own.levels[..] {
        [only] => in_table(format!(
            "the column {name} is constant: it is {only} for all {} subjects",
            subjects.len()
        )),
        _ => Ok(own),
    }
}

/// Each subject's row, if it has one.
fn rows_of(
    participants: &Participants,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Option<usize>>, Error> {
    let rows: Vec<Option<usize>> = names.iter().map(|name| participants.row_of(name)).collect();
    let mut owners = BTreeMap::new();
    for (name, row) in names.iter().zip(&rows) {
        if let Some(other) = row.and_then(|row| owners.insert(row, name)) {
            return in_table(format!(
                "{other} and {name} have the same row in the table of participants: give it a row for each, with a column session_id, or join them if they are one session's runs"
            ));
        }
    }
    let strays: Vec<&String> =
        names.iter().zip(&rows).filter(|(_, row)| row.is_none()).map(|(name, _)| name).collect();
    let absent: Vec<&String> = participants
        .names()
        .iter()
        .enumerate()
        .filter(|(row, _)| !owners.contains_key(row))
        .map(|(_, name)| name)
        .collect();
    if let Some(problem) = lost_zeros(&absent, &strays) {
        return in_table(problem);
    } else if owners.is_empty() {
        return in_table(format!(
            "the table of participants has {}, but none of the subjects {}",
            some_of(&participants.names()[..1]),
            some_of(&strays)
        ));
    } else if !strays.is_empty() {
        warnings.push(format!(
            "left out, since the table of participants has no row for them, or it was not selected: {}",
            some_of(&strays)
        ));
    }
    if !absent.is_empty() {
        warnings.push(format!("left out, since they have no values: {}", some_of(&absent)));
    }
    Ok(rows)
}
