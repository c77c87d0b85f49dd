//! From a table of participants to the design of a linear model.

use std::collections::{BTreeMap, BTreeSet};

use chronnectome_internal::names::{lost_zeros, some_of};
use chronnectome_signal::Note;
use chronnectome_stats::{self as stats, Design};

use super::terms::{self, Term, is_level};
use super::{GroupTest, doubts};
use crate::Error;
use crate::cohort::Participants;
use crate::cohort::columns::{Cells, Encoded};
use crate::cohort::participants::is_missing;
use crate::cohort::values::CENSORED_VOLUMES;
use crate::error::{check_count, in_table, require};

/// Beyond this share of the tested column's variance, covariates leave a test little power.
const LARGE_OVERLAP: f64 = 0.8;

type Volumes<'a> = [(&'static str, &'a [usize])];

/// The design, and what it was made of.
pub(super) struct Model {
    pub(super) design: Design,
    /// The subjects that take part.
    pub(super) subjects: Vec<usize>,
    pub(super) terms: Vec<Term>,
    pub(super) covariates: Vec<String>,
    /// Whether rows are compared within each person.
    pub(super) is_repeated: bool,
    /// For each of the `subjects`, the place among them of its person's first.
    pub(super) people: Vec<usize>,
    pub(super) notes: Vec<Note>,
}

/// The columns of a model, each with a cell for every subject that was given.
struct Columns<'a> {
    tested: Vec<(&'a str, Cells)>,
    covariates: Vec<(&'a str, Cells)>,
    /// The subjects that take part, and their rows among the participants.
    subjects: Vec<usize>,
    rows: Vec<usize>,
    notes: Vec<Note>,
}

impl GroupTest {
    pub(super) fn model(
        &self,
        participants: &Participants,
        names: &[String],
        volumes: &Volumes,
    ) -> Result<Model, Error> {
        check_count("the number of permutations", self.permutations)?;
        require(
            self.threshold > 0.0 && self.threshold < 1e6,
            "the threshold of t",
            self.threshold,
            "positive and finite",
        )?;
        let refusal = match self.model_of(participants, self.columns(participants, names, volumes)?)
        {
            Err(Error::Stats(refusal)) => refusal,
            outcome => return outcome,
        };
        let is_of_volumes = matches!(&refusal, stats::Error::Confounded { covariate, .. } if covariate.ends_with("_volumes"));
        if !(is_of_volumes && self.drops_confounded_volumes && self.adjusts_for_volumes) {
            return Err(self.explained(refusal));
        }
        let mut model = self.clone().ignore_usable_volumes().model(participants, names, volumes)?;
        let message = format!(
            "the number of volumes cannot be told apart from {}, so it is no covariate, and a difference may come from the recordings' lengths alone: give them one length",
            self.tested
        );
        model.notes.push(Note::warning("confounded_length", message));
        Ok(model)
    }

    /// The tested column, or the two of an interaction.
    fn tested_names(&self, participants: &Participants) -> Result<Vec<&str>, Error> {
        let names: Vec<&str> = self.tested.split(':').map(str::trim).collect();
        match names[..] {
            _ if participants.column(&self.tested).is_some() => Ok(vec![&self.tested]),
            [first, second] if first == second => {
                in_table(format!("{first} cannot interact with itself"))
            }
            [_] | [_, _] => Ok(names),
            _ => in_table(format!(
                "{} has {} columns, but an interaction takes two",
                self.tested,
                names.len()
            )),
        }
    }

    fn columns<'a>(
        &'a self,
        participants: &Participants,
        names: &[String],
        volumes: &Volumes,
    ) -> Result<Columns<'a>, Error> {
        let mut notes = Vec::new();
        let rows = rows_of(participants, names, &mut notes)?;
        for factor in &self.factors {
            participants.needed(factor)?;
        }
        let chosen = || self.levels.iter().chain(&self.reference);
        let tested_names = self.tested_names(participants)?;
        let cells = |name: &str| {
            if let Some((_, counts)) = volumes.iter().find(|(other, _)| *other == name) {
                return Ok(Cells::Numbers(counts.iter().map(|&count| count as f64).collect()));
            }
            let column = participants.needed(name)?;
            let cells: Vec<String> = rows
                .iter()
                .map(|row| row.map(|row| column[row].clone()).unwrap_or_default())
                .collect();
            let is_factor = self.factors.iter().any(|factor| factor.eq_ignore_ascii_case(name))
                || tested_names == [name] && chosen().count() > 0;
            if is_factor { Ok(Cells::of_levels(&cells)) } else { Cells::of(name, &cells) }
        };
        let mut subjects: Vec<usize> =
            (0..names.len()).filter(|&subject| rows[subject].is_some()).collect();
        let mut columns = Vec::new();
        for name in tested_names.iter().copied().chain(self.covariates.iter().map(String::as_str)) {
            let column = cells(name)?;
            let lacking: Vec<&String> = subjects
                .extract_if(.., |&mut subject| column.is_missing(subject))
                .map(|subject| &names[subject])
                .collect();
            if subjects.len() < 3 {
                return in_table(format!(
                    "only {} subjects have a value of {name} and of the columns before it, but a test needs at least 3",
                    subjects.len()
                ));
            } else if !lacking.is_empty() {
                notes.push(Note::notice(
                    "left_out_of_test",
                    format!("left out, since they have no {name}: {}", some_of(&lacking)),
                ));
            }
            columns.push((name, column));
        }
        self.keep_chosen_levels(&columns[..tested_names.len()], &mut subjects)?;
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
                && columns.iter().all(|(other, _)| *other != name)
            {
                columns.push((name, cells(name)?));
            }
        }
        let (covariates, rows) = (
            columns.split_off(tested_names.len()),
            subjects.iter().filter_map(|&subject| rows[subject]).collect(),
        );
        Ok(Columns { tested: columns, covariates, subjects, rows, notes })
    }

    /// In each tested column that has any of the chosen levels, keeps only the subjects with one of them.
    fn keep_chosen_levels(
        &self,
        tested: &[(&str, Cells)],
        subjects: &mut Vec<usize>,
    ) -> Result<(), Error> {
        let mut known = Vec::new();
        for column @ (name, _) in tested {
            let term = Term::new(name, encoded(column, subjects)?, &[]);
            let is_chosen: Vec<bool> = term
                .levels
                .iter()
                .map(|level| self.levels.iter().any(|given| is_level(level, given)))
                .collect();
            if is_chosen.contains(&true) {
                let mut places = term.values.iter();
                subjects.retain(|_| places.next().is_some_and(|&place| is_chosen[place as usize]));
            }
            known.extend(term.levels);
        }
        match self
            .levels
            .iter()
            .chain(&self.reference)
            .find(|given| !known.iter().any(|level| is_level(level, given)))
        {
            Some(given) if known.is_empty() => {
                in_table(format!("{} has numbers, and no level {given:?}", self.tested))
            }
            Some(given) => in_table(format!(
                "{} has no level {given:?}: it has {}",
                self.tested,
                some_of(&known)
            )),
            None => Ok(()),
        }
    }

    fn model_of(&self, participants: &Participants, columns: Columns) -> Result<Model, Error> {
        let Columns { tested, covariates: adjusted, subjects, rows, mut notes } = columns;
        let named: Vec<&String> = self.reference.iter().chain(&self.levels).collect();
        let term =
            |column: &(&str, Cells)| Ok(Term::new(column.0, encoded(column, &subjects)?, &named));
        let terms: Vec<Term> = tested.iter().map(term).collect::<Result<_, Error>>()?;
        for column @ (name, cells) in
            tested.iter().chain(&adjusted).filter(|(name, _)| participants.column(name).is_some())
        {
            notes.extend(match cells {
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
        if let Some(Term { column, levels, .. }) =
            terms.iter().find(|term| term.levels.len() > 2 && !self.is_robust)
        {
            return in_table(format!(
                "the tested column {column} has {} levels, {}: select two, or test a number, or use the bootstrap",
                levels.len(),
                some_of(levels)
            ));
        }
        let (mut design, mut covariates) = (terms::design(&terms), Vec::new());
        for column in &adjusted {
            let (found, is_number) =
                (encoded(column, &subjects)?, matches!(column.1, Cells::Numbers(_)));
            if let Some(level) = found.lone_level() {
                let advice = if is_number { "" } else { ": check the spelling" };
                notes.push(Note::warning(
                    "lone_level",
                    format!(
                        "only one subject has {} {level:?}, so it adds nothing to the test{advice}",
                        column.0
                    ),
                ));
            }
            covariates.push(if is_number {
                column.0.to_owned()
            } else {
                format!("{} ({} levels)", column.0, found.levels.len())
            });
            design = found
                .columns
                .into_iter()
                .fold(design, |design, values| design.covariate(column.0, values));
        }

        let (mut firsts, person_of_row) = (BTreeMap::new(), participants.people());
        let people: Vec<usize> = rows
            .iter()
            .enumerate()
            .map(|(place, &row)| *firsts.entry(person_of_row[row]).or_insert(place))
            .collect();
        let varies_within = |column: &Vec<f64>| {
            people.iter().zip(column).any(|(&first, &value)| value != column[first])
        };
        let is_repeated = firsts.len() < subjects.len()
            && (!self.is_robust || terms::tested_columns(&terms).iter().any(varies_within));
        if is_repeated {
            design = design.within(people.clone());
        } else if self.clusters.is_none() {
            notes.extend(doubts::relatives(participants, &rows));
        }
        if self.is_robust {
            let (clusters, unit) = (
                self.clusters_of(participants, &rows)?,
                self.clusters.as_deref().unwrap_or("person"),
            );
            let smallest = terms::smallest_cell(&terms, &clusters, unit)?;
            let count = clusters.iter().collect::<BTreeSet<_>>().len();
            notes.extend(doubts::few_clusters(count, self.clusters.is_some()));
            notes.extend(smallest.filter(|&(_, size)| size < count).and_then(doubts::small_group));
            design = design.clusters(clusters);
            design.check_for_bootstrap()?;
        } else if self.clusters.is_some() {
            return in_table("permutations take no clusters: use the bootstrap".into());
        }
        let overlap = design.overlap()?;
        // A product is always close to its own terms.
        if overlap > LARGE_OVERLAP && terms.len() == 1 {
            let message = format!(
                "the covariates explain {:.0} % of {}, so little is left to test",
                100.0 * overlap,
                self.tested
            );
            notes.push(Note::warning("overlapping_covariates", message));
        }
        Ok(Model { design, subjects, terms, covariates, is_repeated, people, notes })
    }

    /// Each row's family, or else its person.
    fn clusters_of(
        &self,
        participants: &Participants,
        rows: &[usize],
    ) -> Result<Vec<String>, Error> {
        let (people, mut homes) = (participants.people(), BTreeMap::new());
        let Some(column) = &self.clusters else {
            return Ok(rows.iter().map(|&row| people[row].into()).collect());
        };
        let cells = participants.needed(column)?;
        for &row in rows.iter().filter(|&&row| !is_missing(&cells[row])) {
            if *homes.entry(people[row]).or_insert(&cells[row]) != &cells[row] {
                return in_table(format!(
                    "{} has two values of {column}, but a person must be in one cluster",
                    people[row]
                ));
            }
        }
        let name = |&row: &usize| {
            homes.get(people[row]).map_or(people[row].into(), |cell| format!("{column} {cell}"))
        };
        Ok(rows.iter().map(name).collect())
    }

    fn explained(&self, error: stats::Error) -> Error {
        let tested = &self.tested;
        let problem = match &error {
            stats::Error::Constant { .. } if !self.is_robust => format!(
                "{tested} is the same in all rows of each person, so those are not independent: select one session, or use the bootstrap"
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
            stats::Error::LoneCluster { cluster, .. } => {
                format!(
                    "without {cluster}, the effect of {tested} cannot be estimated, so it cannot be tested: choose other levels, or fewer covariates"
                )
            }
            _ => return error.into(),
        };
        Error::Participants { problem }
    }
}

fn encoded((name, cells): &(&str, Cells), subjects: &[usize]) -> Result<Encoded, Error> {
    let encoded = cells.encoded(name, subjects)?;
    match &encoded.levels[..] {
        [only] => in_table(format!(
            "the column {name} is constant: it is {only} for all {} subjects",
            subjects.len()
        )),
        _ => Ok(encoded),
    }
}

/// Each subject's row, if it has one.
fn rows_of(
    participants: &Participants,
    names: &[String],
    notes: &mut Vec<Note>,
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
        notes.push(Note::notice("left_out_of_test", format!(
            "left out, since the table of participants has no row for them, or it was not selected: {}",
            some_of(&strays)
        )));
    }
    if !absent.is_empty() {
        notes.push(Note::notice(
            "left_out_without_values",
            format!("left out, since they have no values: {}", some_of(&absent)),
        ));
    }
    Ok(rows)
}
