//! Each of a plan's `[[tests]]`, at each level.

use chronnectome_analysis::groups::{CohortValues, Effect, GroupResults, GroupTest};
use chronnectome_analysis::{self as analysis, Participants, Table, TableOf};
use chronnectome_signal::{Events, Note, Severity};

use super::Study;
use super::values::{Level, Values, Variable};
use crate::error::{Mistake, Result};
use crate::plan::choices::{Cell, Inference};
use crate::plan::sections::Test;

/// What one test found.
pub(crate) struct Tested {
    pub(crate) section: Test,
    pub(crate) name: String,
    /// The design, and the test of the edges.
    pub(crate) model: GroupResults,
    /// The places among the values of the rows that took part.
    pub(crate) rows: Vec<usize>,
    /// Each `variable` is a place among all the variables.
    pub(crate) effects: Vec<Effect>,
    pub(crate) notes: Vec<Note>,
}

impl Values {
    /// The rows that a test is of: the conditions if it names them, and otherwise the whole recordings.
    pub(crate) fn tested_by(&self, section: &Test) -> &Self {
        self.by_condition.as_deref().filter(|_| section.names_condition()).unwrap_or(self)
    }

    fn run_test(
        &self,
        test: &GroupTest,
        cohort: &CohortValues,
    ) -> Result<GroupResults, analysis::Error> {
        test.run(self.participants.as_ref().expect("a plan with a test has participants"), cohort)
    }

    /// Tests these variables of these rows, each level as a family of its own.
    pub(super) fn effects(
        &self,
        test: &GroupTest,
        variables: &[Variable],
    ) -> Result<(Vec<Effect>, Vec<Note>), analysis::Error> {
        let (mut effects, mut notes) = (Vec::new(), Vec::new());
        for level in Level::ALL {
            let (places, family): (Vec<usize>, Vec<&Variable>) = variables
                .iter()
                .enumerate()
                .filter(|(_, variable)| variable.level == level)
                .unzip();
            if !places.is_empty() {
                let mut results = self.run_test(test, &self.for_test(&family))?;
                for effect in results.effects.iter_mut() {
                    effect.variable = places[effect.variable];
                }
                effects.extend(results.effects);
                notes.extend(results.notes);
            }
        }
        Ok((effects, notes))
    }
}

impl Study<'_> {
    /// A test of any column with the plan's factors and seed.
    pub(super) fn test_of(&self, column: &str) -> GroupTest {
        let (data, test) =
            (&self.settings().data, GroupTest::new(column).seed(self.settings().seed));
        data.factors
            .iter()
            .chain(&data.site)
            .fold(test.drop_confounded_volumes(), GroupTest::factor)
    }

    pub(super) fn group_test(&self, section: &Test, values: &Values) -> GroupTest {
        let mut test = self
            .test_of(&section.effect)
            .permutations(section.permutations)
            .edge_threshold(section.edge_threshold.unwrap_or(3.0))
            .levels(section.levels.iter().map(Cell::to_string))
            .progress(self.found.plan.reporting("Testing"));
        test = section.covariates.iter().fold(test, GroupTest::covariate);
        test = section.clusters.iter().fold(test, GroupTest::clusters);
        let has_baseline = section.terms().contains(&"condition")
            && values.rows.iter().any(|row| {
                row.condition.as_ref().is_some_and(|(_, name)| name == Events::BASELINE)
            });
        let reference = section
            .reference
            .as_ref()
            .map(Cell::to_string)
            .or(has_baseline.then(|| Events::BASELINE.into()));
        test = reference.into_iter().fold(test, GroupTest::reference);
        if section.inference == Inference::Bootstrap {
            // Sessions are often numbered, but seldom evenly spaced.
            test = self
                .found
                .participants
                .iter()
                .filter_map(Participants::repeated_by)
                .fold(test.bootstrap(), GroupTest::factor);
        }
        if values.rows.iter().any(|row| row.condition.is_some()) {
            test = test.factor("condition");
        }
        if section.ignore_usable_volumes { test.ignore_usable_volumes() } else { test }
    }

    fn test_mistake(&self, index: usize, error: &analysis::Error) -> Mistake {
        let message = error.to_string();
        let keys = [
            ("no column mean_motion", ". Give `motion` in [data], so that the motion is known"),
            ("_volumes", ". `crop` in [cleaning] gives every recording one length"),
        ];
        let endings = [
            ("missing values", " (`missing` in [data])"),
            ("the bootstrap", " (remove `inference`)"),
            ("other levels", " (`levels`)"),
        ];
        let advice = keys
            .into_iter()
            .find(|(words, _)| message.contains(words))
            .or_else(|| endings.into_iter().find(|(words, _)| message.ends_with(words)))
            .map_or("", |(_, advice)| advice);
        let key = if message.contains("covariate") || message.contains("mean_motion") {
            "covariates"
        } else {
            "effect"
        };
        self.found.plan.mistake(&format!("tests.{index}.{key}"), message + advice)
    }
}

/// What the tests would refuse, found before anything is measured.
pub(super) fn mistakes(study: &Study) -> Vec<Mistake> {
    let all = Values::of(study);
    let refusal = |(index, section)| {
        let values = all.tested_by(section);
        let outcome = study
            .group_test(section, values)
            .analysis(values.participants.as_ref()?, &values.for_test(&[]));
        outcome.err().map(|error| study.test_mistake(index, &error))
    };
    study.settings().tests.iter().enumerate().filter_map(refusal).collect()
}

pub(super) fn run(study: &Study, all: &Values) -> Result<Vec<Tested>> {
    let mut tests = Vec::new();
    for (index, section) in study.settings().tests.iter().enumerate() {
        tests.push(one(study, section, all.tested_by(section)).map_err(|error| match error {
            analysis::Error::Participants { .. } => study.test_mistake(index, &error).into(),
            other => crate::Error::from(other),
        })?);
    }
    Ok(tests)
}

pub(super) fn one(
    study: &Study,
    section: &Test,
    values: &Values,
) -> Result<Tested, analysis::Error> {
    let (test, mut with_edges) = (study.group_test(section, values), values.for_test(&[]));
    with_edges.pairs.clone_from(&values.pairs);
    with_edges.edges.clone_from(&values.edges);
    with_edges.names = Some(values.regions.names().to_vec());
    let model = values.run_test(&test, &with_edges)?;
    let mut wanted = model.subjects.iter().peekable();
    let rows = (0..values.rows.len())
        .filter(|&row| wanted.next_if_eq(&&values.rows[row].name).is_some())
        .collect();
    let (effects, mut notes) = values.effects(&test, &values.variables)?;
    notes.splice(..0, model.notes.iter().cloned());
    // Someone who never visits a state has no dwell time in it, which is no fault.
    let is_expected = |note: &&mut Note| {
        note.code == "undefined_measure" && note.message.starts_with("dwell_time_")
    };
    for note in notes.iter_mut().filter(is_expected) {
        note.severity = Severity::Notice;
    }
    Ok(Tested {
        section: section.clone(),
        name: section.name.clone().unwrap_or_default(),
        model,
        rows,
        effects,
        notes,
    })
}

/// One row of a table that has a row for each effect.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) test: &'a Tested,
    pub(crate) variable: &'a Variable,
    pub(crate) effect: &'a Effect,
    /// The place of the effect in its test.
    pub(crate) place: usize,
}

impl Tested {
    pub(crate) fn lines<'a>(&'a self, all: &'a Values) -> impl Iterator<Item = Line<'a>> {
        let variables = &all.tested_by(&self.section).variables;
        self.effects.iter().enumerate().map(move |(place, effect)| Line {
            test: self,
            variable: &variables[effect.variable],
            effect,
            place,
        })
    }
}

/// Adds the columns that name a line: `test`, `level`, `unit` and `measure`.
pub(crate) fn naming<'a, R>(table: TableOf<R>, line: impl Fn(&R) -> Line<'a>) -> TableOf<R> {
    table
        .text("test", |row| &line(row).test.name)
        .text("level", |row| line(row).variable.level)
        .text("unit", |row| &line(row).variable.unit)
        .text("measure", |row| &line(row).variable.measure)
}

impl<'a> Line<'a> {
    pub(crate) fn contrast(&self) -> &'a str {
        self.test.model.contrast_name(self.effect.contrast)
    }
}

/// Adds the columns of `tests.csv`.
pub(crate) fn with_effects<'a, R>(
    table: TableOf<R>,
    line: impl Fn(&R) -> Line<'a> + Copy,
) -> Table {
    naming(table, line)
        .text("contrast", |row| line(row).contrast())
        .numbers("effect", |row| line(row).effect.effect)
        .numbers("effect_low", |row| line(row).effect.interval[0])
        .numbers("effect_high", |row| line(row).effect.interval[1])
        .numbers("standardised_effect", |row| line(row).effect.standardised)
        .numbers("t", |row| line(row).effect.t)
        .numbers("f", |row| line(row).effect.f)
        .numbers("p", |row| line(row).effect.p_value)
        .numbers("p_adjusted", |row| line(row).effect.p_adjusted)
        .numbers("p_familywise", |row| line(row).effect.p_familywise)
        .counts("subjects", |row| line(row).effect.subjects)
        .finish()
}

pub(crate) fn table(tests: &[Tested], values: &Values) -> Table {
    with_effects(TableOf::new(tests.iter().flat_map(|test| test.lines(values))), |line| *line)
}
