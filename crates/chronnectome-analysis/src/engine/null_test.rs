use chronnectome_internal::memory;
use chronnectome_stats::{Alternative, Progress, mean, standard_deviation};
use rand::distr::Distribution;

use crate::Error;
use crate::engine::{Ensemble, MeasureValue, MeasureValues};
use crate::error::{check_count, require};

/// Tests any measure against any null model.
///
/// The data can be of any type that the model draws: a temporal, static or directed graph, or a
/// time series with surrogates as its model. A model is any [`Distribution`], and a measure is any
/// function that returns a [`MeasureValue`]. Draws run in parallel as in an [`Ensemble`]. Nothing
/// checks that they have the data's size. For several subjects, use [`run_cohort`](Self::run_cohort).
///
/// Phipson and Smyth (2010), [Permutation p-values should never be zero: Calculating exact p-values when permutations are randomly drawn](https://doi.org/10.2202/1544-6115.1585).
///
/// ```
/// use chronnectome_analysis::NullTest;
/// use chronnectome_metrics::temporal_clustering;
/// use chronnectome_models::{Geometry, RandomisedEdges, Square, rand::prelude::*, seeded_rng};
///
/// let network = Square::new(0.1)?.with_degree(60, 10, 8.0)?.sample(&mut seeded_rng(1));
/// let null = RandomisedEdges::new(&network);
/// let test = NullTest::new(199).seed(7).run(&network, &null, temporal_clustering)?;
/// assert!(test.observed > test.null_mean);
/// assert_eq!(test.p_value, 2.0 / 200.0); // the least that a two-sided test of 199 draws gives
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NullTest {
    pub(crate) ensemble: Ensemble,
    alternative: Alternative,
}

/// An observed value beside its null distribution.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NullTestResult {
    /// The measure of the data.
    pub observed: f64,
    /// The measure of each draw for which it is defined, in order.
    pub null: Vec<f64>,
    /// The draws that were left out because the measure is undefined for them.
    pub undefined_draws: usize,
    /// The mean of `null`.
    pub null_mean: f64,
    /// (observed − mean) / sample standard deviation, or `None` if the null does not vary.
    pub z_score: Option<f64>,
    /// See [`Alternative::p_value`].
    pub p_value: f64,
}

impl NullTest {
    /// A two-sided test with this many draws, and seed 0.
    pub fn new(draws: usize) -> Self {
        Self { ensemble: Ensemble::new(draws), alternative: Alternative::TwoSided }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { ensemble: self.ensemble.seed(seed), ..self }
    }

    /// Sets the side of the test.
    pub fn alternative(self, alternative: Alternative) -> Self {
        Self { alternative, ..self }
    }

    /// Calls `callback` as draws finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { ensemble: self.ensemble.progress(callback), ..self }
    }

    /// Tests one number. It costs a draw and a measure for each draw.
    ///
    /// # Errors
    /// If the number of draws is not from 1 to 10⁸ or too many for the memory, the measure fails, or it is undefined for the
    /// data or for every draw.
    pub fn run<G, V: MeasureValue>(
        &self,
        data: &G,
        model: &(impl Distribution<G> + Sync),
        measure: impl Fn(&G) -> V + Sync,
    ) -> Result<NullTestResult, Error> {
        let observed = number(measure(data))?;
        if observed.is_nan() {
            return Err(Error::Undefined { what: "the data" });
        }
        self.check_memory(1)?;
        let null = self.ensemble.map(model, |draw| number(measure(draw)))?;
        let null = null.into_iter().collect::<Result<_, _>>()?;
        self.compare(observed, null)
            .ok_or(Error::Undefined { what: "every draw of the null model" })
    }

    /// Tests several numbers on the same draws, such as one for each node. A result is `None`
    /// where the measure is undefined for the data or for every draw.
    ///
    /// # Errors
    /// If the number of draws is not from 1 to 10⁸ or too many for the memory, or the measure fails or changes its length.
    pub fn run_each<G, V: MeasureValues>(
        &self,
        data: &G,
        model: &(impl Distribution<G> + Sync),
        measure: impl Fn(&G) -> V + Sync,
    ) -> Result<Vec<Option<NullTestResult>>, Error> {
        let numbers = |of: &G| measure(of).numbers().map_err(|cause| Error::Measure { cause });
        let observed = numbers(data)?;
        self.check_memory(observed.len())?;
        let mut nulls: Vec<Vec<f64>> =
            observed.iter().map(|_| Vec::with_capacity(self.ensemble.draws)).collect();
        for draw in self.ensemble.map(model, numbers)? {
            let (draw, name) = (draw?, "the measure's length for a draw");
            require(
                draw.len() == observed.len(),
                name,
                draw.len() as f64,
                "its length for the data",
            )?;
            for (null, value) in nulls.iter_mut().zip(draw) {
                null.push(value);
            }
        }
        Ok(observed.into_iter().zip(nulls).map(|(value, null)| self.compare(value, null)).collect())
    }

    /// Each value is held twice, by its draw and in its null distribution, beside each draw's outcome.
    fn check_memory(&self, values: usize) -> Result<(), Error> {
        check_count("the number of draws", self.ensemble.draws)?;
        let each = 16 * (values + 1) + size_of::<Result<Vec<f64>, Error>>();
        Ok(memory::check_available(
            "the null distribution",
            each as f64 * self.ensemble.draws as f64,
        )?)
    }

    pub(crate) fn compare(&self, observed: f64, mut null: Vec<f64>) -> Option<NullTestResult> {
        let draws = null.len();
        null.retain(|value| !value.is_nan());
        let null_mean = mean(&null)?;
        // A conserved measure can still differ by rounding, as when its terms are summed in another order.
        let spread = standard_deviation(&null).filter(|&spread| spread > 1e-12 * null_mean.abs());
        Some(NullTestResult {
            observed,
            undefined_draws: draws - null.len(),
            null_mean,
            z_score: spread.map(|spread| (observed - null_mean) / spread),
            p_value: self.alternative.p_value(observed, &null)?,
            null,
        })
    }
}

fn number(value: impl MeasureValue) -> Result<f64, Error> {
    value.number().map_err(|cause| Error::Measure { cause })
}
