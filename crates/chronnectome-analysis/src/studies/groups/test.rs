use chronnectome_internal::Reporter;
use chronnectome_internal::names::some_of;
use chronnectome_stats::{LinearTest, NetworkBasedStatistic, Progress};
use ndarray::Axis;

use super::doubts;
use super::model::Model;
use super::{CohortValues, EdgeResults, GroupResults};
use crate::Error;
use crate::cohort::Participants;
use crate::cohort::values::{CENSORED_VOLUMES, USABLE_VOLUMES};

/// A table of thousands of variables would otherwise give a warning for each.
const MOST_NAMED: usize = 20;

/// Tests one column of a table of participants in each variable of a cohort, by a [`LinearTest`], and in
/// its edges by the [`NetworkBasedStatistic`]. See the [module](super) for its use.
///
/// The tested column is a number or has two levels, and then the effect is the later in sorted order minus
/// the earlier. A covariate of text, or a [`factor`](Self::factor), becomes an indicator for each level. The usable volumes
/// are a covariate wherever they vary, since they move most measures. If runs differ in length too, the censored
/// volumes are a second covariate, since a run with gaps behaves differently from a short run. Subjects with a missing cell are left out, and a person's
/// several rows are compared [within](chronnectome_stats::Design::within) that person.
///
/// The test assumes unrelated people, and groups with equal spread. Its warnings say where the data suggest otherwise.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct GroupTest {
    pub(super) tested: String,
    pub(super) covariates: Vec<String>,
    pub(super) factors: Vec<String>,
    pub(super) adjusts_for_volumes: bool,
    pub(super) permutations: usize,
    pub(super) threshold: f64,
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
        let (mut coded, mut spread) = (Vec::new(), Vec::new());
        for (name, column) in values.variables.iter().zip(own.columns()) {
            let column = column.to_vec();
            coded.extend(doubts::likely_missing_code(name, &column));
            let level = 0.05 / values.variables.len() as f64;
            if !is_repeated
                && tested.levels.len() == 2
                && doubts::has_misleading_spread(&tested.columns[0], &column, level)
            {
                spread.push(name);
            }
        }
        warnings.extend(coded.into_iter().take(MOST_NAMED));
        if !spread.is_empty() {
            warnings.push(format!(
                "the smaller group varies more than the larger one in {}, but the test assumes equal spread, so its p-values are too small: check a finding with Welch's test, or with groups of one size",
                some_of(&spread)
            ));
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
}
