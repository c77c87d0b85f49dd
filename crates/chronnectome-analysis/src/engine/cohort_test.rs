//! One test for a whole cohort, from its subjects' own.

use chronnectome_graph::TemporalNetwork;
use chronnectome_internal::{TaskKey, interrupt, memory};
use chronnectome_stats::standard_deviation;
use rand::RngExt;
use rand::distr::Distribution;

use crate::Error;
use crate::cohort::input::with_contacts;
use crate::engine::{MeasureValue, NullTest, NullTestResult};
use crate::error::check_count;

/// A measure of several networks beside its null distributions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CohortTestResult {
    /// The test of each network, in the order given.
    pub subjects: Vec<NullTestResult>,
    /// The test of their mean.
    pub cohort: NullTestResult,
}

impl NullTest {
    /// Tests the mean of a measure over several networks, each with a null model of its own.
    ///
    /// Draw k of the cohort is the mean of every network's k-th draw. Each network's random numbers are
    /// keyed by its contacts, so that its draws depend neither on the others' nor on its place. Calling
    /// [`run`](Self::run) on each would give all the same numbers, and their mean too wide a null.
    ///
    /// The null hypothesis is that every network follows its model. So a small p-value speaks of these
    /// subjects, and one of them alone can cause it.
    ///
    /// ```
    /// use chronnectome_analysis::NullTest;
    /// use chronnectome_metrics::temporal_correlation;
    /// use chronnectome_models::{Geometry, SnapshotShuffle, Square, rand::prelude::*, seeded_rng};
    ///
    /// let brains: Vec<_> = Square::new(0.3)?.with_degree(30, 8, 4.0)?.sample_iter(seeded_rng(1)).take(10).collect();
    /// let cohort = brains.iter().map(|brain| (brain, SnapshotShuffle::new(brain)));
    /// let test = NullTest::new(199).run_cohort(cohort, temporal_correlation)?;
    /// assert_eq!((test.subjects.len(), test.cohort.p_value), (10, 0.01));
    /// # Ok::<(), chronnectome_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no networks, or as `run` for any of them.
    pub fn run_cohort<'a, G: TemporalNetwork + 'a, V: MeasureValue>(
        &self,
        cohort: impl IntoIterator<Item = (&'a G, impl Distribution<G> + Sync)>,
        measure: impl Fn(&G) -> V + Sync,
    ) -> Result<CohortTestResult, Error> {
        let (mut subjects, mut sum) = (Vec::new(), CohortSum::default());
        for (index, (network, model)) in cohort.into_iter().enumerate() {
            let test = self.keyed_by(network).run(network, &model, &measure);
            let test = test.map_err(|cause| Error::Subject {
                name: format!("network {index}"),
                cause: cause.into(),
            })?;
            sum.add(&test);
            subjects.push(test);
        }
        check_count("the number of subjects", subjects.len())?;
        let cohort = sum.test(self).ok_or(Error::Undefined { what: "the cohort" })?;
        Ok(CohortTestResult { subjects, cohort })
    }

    /// Tests a cohort's mean from a few draws of each subject, such as 19.
    ///
    /// Under the null hypothesis, a subject's own value and its draws are exchangeable. So each of this test's draws picks one
    /// of those values at random for every subject, and takes their mean. The p-value can be far smaller than any one
    /// subject's. `null` holds those means, while `null_mean` and `z_score` come from the subjects' draws alone.
    ///
    /// ```
    /// use chronnectome_analysis::NullTest;
    /// use chronnectome_metrics::temporal_correlation;
    /// use chronnectome_models::{Geometry, SnapshotShuffle, Square, rand::prelude::*, seeded_rng};
    ///
    /// let brains: Vec<_> = Square::new(0.3)?.with_degree(30, 8, 4.0)?.sample_iter(seeded_rng(1)).take(10).collect();
    /// let each = NullTest::new(19).run_cohort(brains.iter().map(|brain| (brain, SnapshotShuffle::new(brain))), temporal_correlation)?;
    /// assert_eq!(NullTest::new(9999).pool(&each.subjects)?.p_value, 0.0002);
    /// # Ok::<(), chronnectome_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no subjects, or the number of draws is not from 1 to 10⁸.
    pub fn pool<'a>(
        &self,
        subjects: impl IntoIterator<Item = &'a NullTestResult>,
    ) -> Result<NullTestResult, Error> {
        self.pool_listed(&subjects.into_iter().collect::<Vec<_>>())
    }

    fn pool_listed(&self, subjects: &[&NullTestResult]) -> Result<NullTestResult, Error> {
        check_count("the number of subjects", subjects.len())?;
        check_count("the number of draws", self.ensemble.draws)?;
        let count = subjects.len() as f64;
        let mut sums = memory::filled("the draws", &[self.ensemble.draws], 0.0)?;
        let (mut observed, mut null_mean, mut variance) = (0.0, 0.0, 0.0);
        let mut rng = TaskKey::new(self.ensemble.seed, "pooled test").stream();
        for subject in subjects {
            interrupt::check();
            for sum in &mut sums {
                let pick = rng.random_range(0..=subject.null.len());
                *sum += subject.null.get(pick).unwrap_or(&subject.observed);
            }
            observed += subject.observed;
            null_mean += subject.null_mean;
            variance += standard_deviation(&subject.null).unwrap_or(0.0).powi(2);
        }
        let means = sums.into_iter().map(|sum| sum / count).collect();
        let pooled = self.compare(observed / count, means);
        let varies = subjects.iter().any(|subject| subject.z_score.is_some());
        Ok(NullTestResult {
            null_mean: null_mean / count,
            z_score: varies.then(|| (observed - null_mean) / variance.sqrt()),
            ..pooled.ok_or(Error::Undefined { what: "the cohort" })?
        })
    }

    /// This test with random numbers of the network's own.
    pub(crate) fn keyed_by(&self, network: &impl TemporalNetwork) -> Self {
        let key = with_contacts(TaskKey::new(self.ensemble.seed, "cohort test"), network);

        self.clone().seed(key.digest())
    }
}

/// The sums over subjects of a measure and of each of its draws.
#[derive(Clone, Default)]
pub(crate) struct CohortSum {
    pub(crate) subjects: usize,
    observed: f64,
    null: Vec<f64>,
}

impl CohortSum {
    /// Draws without a value are left out of a subject's null, so the shortest null sets the cohort's length.
    pub(crate) fn add(&mut self, test: &NullTestResult) {
        if self.subjects == 0 {
            self.null = vec![0.0; test.null.len()];
        }
        self.null.truncate(test.null.len());
        for (sum, value) in self.null.iter_mut().zip(&test.null) {
            *sum += value;
        }
        self.observed += test.observed;
        self.subjects += 1;
    }

    pub(crate) fn test(&self, test: &NullTest) -> Option<NullTestResult> {
        let mut null: Vec<f64> = self.null.iter().map(|sum| sum / self.subjects as f64).collect();
        null.resize(test.ensemble.draws, f64::NAN);
        test.compare(self.observed / self.subjects as f64, null)
    }
}
