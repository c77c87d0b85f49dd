//! From a table of participants to the design of a linear model.

use std::collections::BTreeMap;

use chronnectome_internal::names::{lost_zeros, some_of};
use chronnectome_stats::{self as stats, Design};

use super::{GroupTest, doubts};
use crate::Error;
use crate::cohort::Participants;
use crate::cohort::columns::{Cells, Encoded};
use crate::cohort::values::CENSORED_VOLUMES;
use crate::error::{at_least_one, in_table, require};

/// Beyond this share of the tested column's variance, covariates leave a test little power.
const LARGE_OVERLAP: f64 = 0.8;

/// The design, and what it was made of.
pub(super) struct Model {
    pub(super) design: Design,
    /// The subjects that take part.
    pub(super) subjects: Vec<usize>,
    pub(super) tested: Encoded,
    pub(super) covariates: Vec<String>,
    pub(super) is_repeated: bool,
    pub(super) warnings: Vec<String>,
}

impl GroupTest {
    pub(super) fn model(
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
        for factor in &self.factors {
            participants.needed(factor)?;
        }
        // Each column with a cell for each subject.
        let cells = |name: &str| match volumes.iter().find(|(own, _)| *own == name) {
            Some((_, volumes)) => {
                Ok(Cells::Numbers(volumes.iter().map(|&count| count as f64).collect()))
            }
            None => {
                let column = participants.needed(name)?;
                let cells: Vec<String> = rows
                    .iter()
                    .map(|row| row.map(|row| column[row].clone()).unwrap_or_default())
                    .collect();
                if self.factors.iter().any(|factor| factor.eq_ignore_ascii_case(name)) {
                    Ok(Cells::of_levels(&cells))
                } else {
                    Cells::of(name, &cells)
                }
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
        for column @ (name, cells) in
            columns.iter().filter(|(name, _)| participants.column(name).is_some())
        {
            warnings.extend(match cells {
                Cells::Numbers(all) => {
                    let numbers: Vec<f64> = subjects.iter().map(|&subject| all[subject]).collect();
                    doubts::likely_missing_code(name, &numbers)
                        .or_else(|| doubts::likely_categories(name, &numbers))
                }
                Cells::Text(_) => {
                    doubts::likely_missing_level(name, &encoded(column, &subjects)?.levels)
                }
            });
        }
        let used_rows: Vec<usize> = subjects.iter().filter_map(|&subject| rows[subject]).collect();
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
        let (mut people, person_of_row) = (BTreeMap::new(), participants.people());
        let first_of_person = |(&subject, &row): (&usize, &usize)| {
            *people.entry(person_of_row[row]).or_insert(subject)
        };
        let blocks: Vec<usize> = subjects.iter().zip(&used_rows).map(first_of_person).collect();
        let is_repeated = people.len() < subjects.len();
        if is_repeated {
            design = design.within(blocks);
        } else {
            warnings.extend(doubts::relatives(participants, &used_rows));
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
