use chronnectome_internal::Reporter;
use chronnectome_internal::names::some_of;
use chronnectome_signal::Note;
use chronnectome_stats::{Analysis, LinearTest, NetworkBasedStatistic, Progress, RobustTest};
use ndarray::{Array2, Axis};

use super::effects::Outcome;
use super::model::Model;
use super::{CohortValues, EdgeResults, GroupResults};
use super::{doubts, terms};
use crate::Error;
use crate::cohort::Participants;
use crate::cohort::values::{CENSORED_VOLUMES, USABLE_VOLUMES};

/// A table of thousands of variables would otherwise give a warning for each.
const MOST_NAMED: usize = 20;

/// Tests one column of a table of participants in each variable of a cohort, by a [`LinearTest`], and in
/// its edges by the [`NetworkBasedStatistic`]. See the [module](super) for its use.
///
/// The tested column is a number or has two levels, and then the effect is the later in sorted order minus the earlier.
/// `"group:age"` tests the interaction of two columns, with both of them in the model. A covariate of text, or a
/// [`factor`](Self::factor), becomes an indicator for each level. The usable volumes are a covariate wherever they vary,
/// since they move most measures. If runs differ in length too, the censored volumes are a second covariate, since a run
/// with gaps behaves differently from a short run. Subjects with a missing cell are left out, and a person's several rows
/// are compared [within](chronnectome_stats::Design::within) that person.
///
/// By default the test assumes unrelated people, and groups with equal spread. Its warnings say where the data suggest
/// otherwise. The [`bootstrap`](Self::bootstrap) assumes neither, and takes more designs.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct GroupTest {
    pub(super) tested: String,
    pub(super) covariates: Vec<String>,
    pub(super) factors: Vec<String>,
    pub(super) adjusts_for_volumes: bool,
    pub(super) permutations: usize,
    pub(super) threshold: f64,
    pub(super) is_robust: bool,
    pub(super) reference: Option<String>,
    pub(super) levels: Vec<String>,
    pub(super) clusters: Option<String>,
    pub(super) drops_confounded_volumes: bool,
    seed: u64,
    reporter: Reporter,
}

impl GroupTest {
    /// A test of this column with 9,999 permutations and seed 0.
    pub fn new(column: impl Into<String>) -> Self {
        Self {
            tested: column.into(),
            covariates: Vec::new(),
            factors: Vec::new(),
            adjusts_for_volumes: true,
            permutations: 9999,
            threshold: 3.0,
            is_robust: false,
            reference: None,
            levels: Vec::new(),
            clusters: None,
            drops_confounded_volumes: false,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Adjusts for this column too.
    pub fn covariate(mut self, column: impl Into<String>) -> Self {
        self.covariates.push(column.into());
        self
    }

    /// Takes this column's numbers for categories, such as sites, wherever it is tested or adjusted for.
    pub fn factor(mut self, column: impl Into<String>) -> Self {
        self.factors.push(column.into());
        self
    }

    /// Tests by a [`RobustTest`], which allows groups to differ in spread. It also takes three or more levels, groups of
    /// people who have several sessions each, and [`clusters`](Self::clusters).
    pub fn bootstrap(self) -> Self {
        Self { is_robust: true, ..self }
    }

    /// Names the column that tells who is related, such as a family's identifier. This needs the bootstrap.
    pub fn clusters(self, column: impl Into<String>) -> Self {
        Self { clusters: Some(column.into()), ..self }
    }

    /// Names the level that the others are compared with, which is by default the first of the [`levels`](Self::levels), or
    /// else the first in sorted order.
    pub fn reference(self, level: impl Into<String>) -> Self {
        Self { reference: Some(level.into()), ..self }
    }

    /// Tests only the subjects with these levels of the tested column.
    pub fn levels(self, levels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { levels: levels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Leaves the volumes out of the model, with a warning, where they cannot be told apart from the effect.
    #[doc(hidden)]
    pub fn drop_confounded_volumes(self) -> Self {
        Self { drops_confounded_volumes: true, ..self }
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
    /// If the table lacks a column, a column is constant, the tested one has levels that the test cannot take or cannot be
    /// told apart from the covariates, two subjects share a row, or too few are left.
    pub fn run(
        &self,
        participants: &Participants,
        values: &CohortValues,
    ) -> Result<GroupResults, Error> {
        values.check()?;
        let mut model = self.model(participants, &values.subjects, &values.volumes())?;
        let taken = values.values.select(Axis(0), &model.subjects);
        let outcomes: Vec<Option<Outcome>> = if self.is_robust {
            let test =
                RobustTest::new(self.permutations).seed(self.seed).progress(self.reporting());
            test.run(&model.design, &taken)?
                .into_iter()
                .map(|result| result.map(Outcome::from))
                .collect()
        } else {
            let test =
                LinearTest::new(self.permutations).seed(self.seed).progress(self.reporting());
            test.run(&model.design, &taken)?
                .into_iter()
                .map(|result| result.map(Outcome::from))
                .collect()
        };
        let mut notes = std::mem::take(&mut model.notes);
        notes.extend(notes_of_gaps(&model, values, &taken, &outcomes));
        notes.extend(self.notes_of_shapes(&model, &values.variables, &taken, &outcomes));
        let edges = values
            .edges
            .as_ref()
            .map(|all| self.test_edges(&model, values, all, &mut notes))
            .transpose()?;

        let Model { subjects, terms, covariates, is_repeated, people, .. } = model;
        let contrasts = terms::contrasts(&terms);
        let only_test = |outcome: &Option<Outcome>| {
            outcome.as_ref().map(|outcome| outcome.contrasts[0].clone())
        };
        let tests = values.variables.iter().cloned().zip(outcomes.iter().map(only_test));
        Ok(GroupResults {
            column: self.tested.clone(),
            levels: terms[0].levels.clone().try_into().ok().filter(|_| terms.len() == 1),
            covariates,
            is_repeated,
            people,
            subjects: subjects.iter().map(|&subject| values.subjects[subject].clone()).collect(),
            tested: terms[0].values.clone(),
            values: taken,
            tests: tests.filter(|_| contrasts.len() == 1).collect(),
            variables: values.variables.clone(),
            effects: super::effects::of(&terms, contrasts.len(), &outcomes),
            terms,
            contrasts,
            edges,
            warnings: Note::messages(&notes),
            notes,
        })
    }

    /// The design and the values that [`run`](Self::run) would test.
    #[doc(hidden)]
    pub fn analysis(
        &self,
        participants: &Participants,
        values: &CohortValues,
    ) -> Result<Analysis, Error> {
        values.check()?;
        let model = self.model(participants, &values.subjects, &values.volumes())?;
        Ok((model.design, values.values.select(Axis(0), &model.subjects)))
    }

    fn reporting(&self) -> impl Fn(Progress<'_>) + Send + Sync + 'static {
        let reporter = self.reporter.clone();
        move |progress| reporter.report(progress.into())
    }

    /// Warns of values that the chosen test does not suit.
    fn notes_of_shapes(
        &self,
        model: &Model,
        names: &[String],
        values: &Array2<f64>,
        outcomes: &[Option<Outcome>],
    ) -> Vec<Note> {
        let (mut notes, mut spread, mut skewed) = (Vec::new(), Vec::new(), Vec::new());
        let are_two_groups =
            !model.is_repeated && model.terms.len() == 1 && model.terms[0].levels.len() == 2;
        for ((name, column), outcome) in names.iter().zip(values.columns()).zip(outcomes) {
            let (column, level) = (column.to_vec(), 0.05 / names.len() as f64);
            notes.extend(doubts::likely_missing_code(name, &column));
            if !self.is_robust
                && are_two_groups
                && doubts::has_misleading_spread(&model.terms[0].values, &column, level)
            {
                spread.push(name);
            }
            if outcome.as_ref().is_some_and(|outcome| !outcome.allows_for_skew)
                && doubts::is_skewed(&column)
            {
                skewed.push(name);
            }
        }
        notes.truncate(MOST_NAMED);
        if !spread.is_empty() {
            notes.push(Note::warning("unequal_spread", format!(
                "the smaller group varies more than the larger one in {}, but the test assumes equal spread, so its p-values are too small: use the bootstrap, or check a finding with Welch's test",
                some_of(&spread)
            )));
        }
        if !skewed.is_empty() {
            notes.push(Note::warning("skewed_clusters", format!(
                "the values of {} are skewed, and the clusters differ too much in size to be permuted. Random signs assume symmetric values, so the corrected p-values cannot be trusted",
                some_of(&skewed)
            )));
        }
        notes
    }

    fn test_edges(
        &self,
        model: &Model,
        values: &CohortValues,
        all: &Array2<f64>,
        notes: &mut Vec<Note>,
    ) -> Result<EdgeResults, Error> {
        let statistic = NetworkBasedStatistic::new(self.permutations)
            .threshold(self.threshold)
            .seed(self.seed)
            .progress(self.reporting());
        let statistic = if self.is_robust { statistic.robust() } else { statistic };
        let result =
            statistic.run(&model.design, &all.select(Axis(0), &model.subjects), &values.pairs)?;
        if let count @ 1.. = result.t.iter().filter(|t| t.is_nan()).count() {
            notes.push(Note::notice("untested_pairs", format!("{count} pairs are not tested: they are constant, or are undefined for some subject")));
        }
        Ok(EdgeResults {
            pairs: values.pairs.clone(),
            names: values.names.clone(),
            threshold: self.threshold,
            result,
        })
    }
}

/// Names the variables that are not tested, or are tested without some subjects.
fn notes_of_gaps(
    model: &Model,
    values: &CohortValues,
    taken: &Array2<f64>,
    outcomes: &[Option<Outcome>],
) -> Vec<Note> {
    let mut notes = Vec::new();
    for ((name, outcome), column) in values.variables.iter().zip(outcomes).zip(taken.columns()) {
        let undefined = model.subjects.iter().zip(column).filter(|(_, value)| value.is_nan());
        let lacking: Vec<&String> =
            undefined.map(|(&subject, _)| &values.subjects[subject]).collect();
        if outcome.is_none() {
            let message = format!(
                "{name} is not tested: it is constant, or is undefined for too many subjects"
            );
            notes.push(Note::warning("untested_measure", message).of_measure(name));
        } else if !lacking.is_empty() {
            let message =
                format!("{name} is undefined, and so its test leaves out: {}", some_of(&lacking));
            notes.push(Note::warning("undefined_measure", message).of_measure(name));
        }
    }
    notes
}
