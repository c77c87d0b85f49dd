use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use chronnectome_internal::{Reporter, TaskKey, interrupt};
use ndarray::{Array2, AsArray, Axis, Ix2};
use num_traits::Float;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Design;
use super::basis::Basis;
use crate::error::{check_count, same_length};
use crate::family::Family;
use crate::{Alternative, Error, Fdr, Progress};

/// Permutations that share one product of matrices.
const BATCH: usize = 64;

/// Tests a [`Design`]'s column in each of several variables, by least squares, on both sides.
///
/// The residuals of the model without that column are permuted, and t is taken from the full model
/// (Freedman and Lane 1983). Rows must be independent, or be declared [`within`](Design::within) people. A test
/// costs O(permutations × rows × variables × columns).
///
/// Freedman and Lane (1983), [A nonstochastic interpretation of reported significance levels](https://doi.org/10.1080/07350015.1983.10509354).
///
/// ```
/// use chronnectome_stats::{Design, LinearTest, ndarray::Array2};
///
/// let age = [8.0, 9.0, 11.0, 10.0, 12.0, 13.0, 11.5, 14.0];
/// let design = Design::new([0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).covariate("age", age);
/// let height = Array2::from_shape_vec((8, 1), vec![128.0, 133.0, 146.0, 139.0, 151.0, 157.0, 147.5, 163.0])?;
/// let result = LinearTest::new(999).run(&design, &height)?.remove(0).unwrap();
/// assert!(result.interval.contains(&0.0) && result.p_value > 0.1); // age explains the difference
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct LinearTest {
    permutations: usize,
    seed: u64,
    reporter: Reporter,
}

/// The outcome of a [`LinearTest`] for one variable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinearResult {
    /// The variable's change for a change of 1 in the tested column.
    pub effect: f64,
    /// The effect's 95 % interval. A [`LinearTest`] takes it from Student's t distribution.
    pub interval: RangeInclusive<f64>,
    /// The effect over its standard error.
    pub t: f64,
    /// The rows that have a value.
    pub rows: usize,
    /// Those, less the model's columns.
    pub degrees_of_freedom: usize,
    /// (b + 1) / (m + 1), where b of the m draws have at least this |t|.
    pub p_value: f64,
    /// That, adjusted over the variables by Benjamini and Hochberg's method.
    pub p_adjusted: f64,
    /// The p-value against the largest |t| of all variables, which controls the chance of any false positive.
    pub p_familywise: f64,
    /// The standard deviation of what the whole model leaves unexplained. For two groups, the effect over this is Cohen's d.
    pub residual_deviation: f64,
}

/// Variables that have values in the same rows.
struct Set {
    basis: Basis,
    variables: Vec<usize>,
    residuals: Array2<f64>,
}

impl LinearTest {
    /// A test with this many permutations, and seed 0.
    pub fn new(permutations: usize) -> Self {
        Self { permutations, seed: 0, reporter: Reporter::default() }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as permutations finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Tests each column of `[row, variable]` values. A NaN leaves its row out for that variable. A
    /// result is `None` if the covariates leave nothing of the variable, or its rows cannot bear the design.
    ///
    /// # Errors
    /// As [`Design::overlap`], or if the values have other rows or are infinite, or the permutations are
    /// not from 1 to 10⁸.
    pub fn run<'a, A: Float + 'a>(
        &self,
        design: &Design,
        values: impl AsArray<'a, A, Ix2>,
    ) -> Result<Vec<Option<LinearResult>>, Error> {
        check_count("the number of permutations", self.permutations)?;
        design.basis_for_permutations()?;
        let values = checked_values(design, values)?;
        let mut results = vec![None; values.ncols()];
        let sets = fit(design, &values, &mut results);
        // Permutations that differ from the data by rounding alone are ties.
        let sizes: Vec<f64> = results
            .iter()
            .map(|result| result.as_ref().map_or(f64::NAN, |result| result.t.abs()))
            .collect();
        let observed: Vec<(f64, f64)> = sizes.iter().map(|&size| (size, 1e-9 * size)).collect();
        let uncounted = Family::new(&observed, Alternative::Greater);
        let stage = self.reporter.stage("permutations", self.permutations);
        let batches = (0..self.permutations.div_ceil(BATCH)).into_par_iter().map(|batch| {
            interrupt::check();
            let permutations = batch * BATCH..self.permutations.min((batch + 1) * BATCH);
            let mut family = uncounted.clone();
            for draw in self.sizes(&sets, permutations.clone(), sizes.len()).rows() {
                family.add(draw.as_slice().expect("it is in row-major order"));
            }
            stage.advance(permutations.len());
            family
        });
        let mut family = batches.reduce(|| uncounted.clone(), Family::merged);
        family.add(&sizes);

        let p_values: Vec<(f64, f64)> = (0..sizes.len())
            .map(|variable| family.p_values(variable).unwrap_or((f64::NAN, f64::NAN)))
            .collect();
        let alone: Vec<f64> = p_values.iter().map(|&(alone, _)| alone).collect();
        let adjusted = Fdr::benjamini_hochberg().adjust(&alone)?;
        for (variable, result) in results.iter_mut().enumerate() {
            if let Some(result) = result {
                (result.p_value, result.p_familywise) = p_values[variable];
                result.p_adjusted = adjusted[variable];
            }
        }
        Ok(results)
    }

    /// |t| as `[permutation, variable]`, which is 0 for a variable that is not tested.
    fn sizes(&self, sets: &[Set], permutations: Range<usize>, count: usize) -> Array2<f64> {
        let mut sizes = Array2::zeros((permutations.len(), count));
        for Set { basis, variables, residuals } in sets {
            let products = basis
                .permuted(TaskKey::new(self.seed, "linear model"), permutations.clone())
                .dot(residuals);
            let by_permutation = products.axis_chunks_iter(Axis(0), basis.columns.nrows());
            for (products, mut sizes) in by_permutation.zip(sizes.rows_mut()) {
                for (place, &variable) in variables.iter().enumerate() {
                    sizes[variable] = basis.t(products, place).abs();
                }
            }
        }
        sizes
    }
}

pub(crate) fn checked_values<'a, A: Float + 'a>(
    design: &Design,
    values: impl AsArray<'a, A, Ix2>,
) -> Result<Array2<f64>, Error> {
    let values = values.into().mapv(|value| value.to_f64().unwrap_or(f64::NAN));
    same_length("the rows of the design and of the values", design.tested.len(), values.nrows())?;
    match values.indexed_iter().find(|(_, value)| value.abs() > 1e150) {
        Some(((index, _), &value)) => {
            Err(Error::Value { what: "a variable", index, value, accepted: "finite or NaN" })
        }
        None => Ok(values),
    }
}

/// Fills in the results but for their p-values.
fn fit(design: &Design, values: &Array2<f64>, results: &mut [Option<LinearResult>]) -> Vec<Set> {
    let mut by_rows = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    for (variable, column) in values.columns().into_iter().enumerate() {
        by_rows
            .entry((0..column.len()).filter(|&row| !column[row].is_nan()).collect())
            .or_default()
            .push(variable);
    }
    let mut sets = Vec::new();
    for (rows, variables) in by_rows {
        let Ok(basis) = Basis::of(design, rows) else { continue };
        let mut residuals = values.select(Axis(0), &basis.rows).select(Axis(1), &variables);
        let lengths = basis.to_residuals(&mut residuals);
        let (products, freedom) = (basis.columns.dot(&residuals), basis.degrees_of_freedom as f64);
        let critical = StudentsT::new(0.0, 1.0, freedom)
            .map_or(f64::NAN, |student| student.inverse_cdf(0.975));
        for (place, &variable) in
            variables.iter().enumerate().filter(|(place, _)| lengths[*place] > 0.0)
        {
            let (product, scale) = (products[(0, place)], lengths[place] / basis.tested_length);
            let (effect, reach) = (
                scale * product,
                critical * scale * ((1.0 - product * product).max(0.0) / freedom).sqrt(),
            );
            results[variable] = Some(LinearResult {
                effect,
                interval: effect - reach..=effect + reach,
                t: basis.t(products.view(), place),
                rows: basis.rows.len(),
                degrees_of_freedom: basis.degrees_of_freedom,
                p_value: f64::NAN,
                p_adjusted: f64::NAN,
                p_familywise: f64::NAN,
                residual_deviation: lengths[place]
                    * ((1.0 - product * product).max(0.0) / freedom).sqrt(),
            });
        }
        sets.push(Set { basis, variables, residuals });
    }
    sets
}
