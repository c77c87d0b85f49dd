use ndarray::{Array1, Array2, ArrayView1, ArrayView2, AsArray, Axis, Ix2};
use num_traits::Float;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::error::{check_count, check_sample, same_length};
use crate::family::Family;
use crate::{Alternative, Error};
use chronnectome_internal::TaskKey;

/// Permutation tests of the difference of two means, `a` minus `b`.
///
/// If there are no more relabellings than `permutations`, all are tried and the test is exact.
/// Otherwise one side is (b + 1) / (m + 1) over m random ones. Relabellings that differ from the
/// data by rounding alone count as ties. A test costs O(permutations × values).
///
/// - Phipson and Smyth (2010), [Permutation p-values should never be zero: Calculating exact p-values when permutations are randomly drawn](https://doi.org/10.2202/1544-6115.1585).
/// - Nichols and Holmes (2002), [Nonparametric permutation tests for functional neuroimaging: A primer with examples](https://doi.org/10.1002/hbm.1058).
///
/// ```
/// use chronnectome_stats::{Alternative, PermutationTest};
///
/// let (after, before) = ([2.0; 10], [1.0; 10]);
/// let test = PermutationTest::new(10_000).alternative(Alternative::Greater);
/// assert_eq!(test.paired(&after, &before)?.p_value, 1.0 / 1024.0);
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct PermutationTest {
    permutations: usize,
    alternative: Alternative,
    seed: u64,
}

/// The outcome of a [`PermutationTest`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PermutationResult {
    /// The mean of `a` minus the mean of `b`.
    pub difference: f64,
    /// The p-value of this test alone. Among many, adjust these with [`Fdr`](crate::Fdr).
    pub p_value: f64,
    /// The p-value against the most extreme t statistic of all columns, which controls the chance
    /// of any false positive (Nichols and Holmes 2002).
    pub p_familywise: f64,
    /// Whether every relabelling was tried.
    pub is_exact: bool,
}

type Results = Result<Vec<Option<PermutationResult>>, Error>;

impl PermutationTest {
    /// A two-sided test with up to this many relabellings, and seed 0.
    pub fn new(permutations: usize) -> Self {
        Self { permutations, alternative: Alternative::TwoSided, seed: 0 }
    }

    /// Sets the side of the test.
    pub fn alternative(self, alternative: Alternative) -> Self {
        Self { alternative, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Tests two values of each subject, by flipping the signs of their differences.
    ///
    /// # Errors
    /// If the groups are empty or differ in size, a value is not finite, or the number of
    /// permutations is not from 1 to 10⁸.
    pub fn paired(&self, a: &[f64], b: &[f64]) -> Result<PermutationResult, Error> {
        only(self.paired_each(column("group a", a)?, column("group b", b)?)?)
    }

    /// Tests two groups of different subjects, by dealing the subjects out anew.
    ///
    /// # Errors
    /// If a group is empty, a value is not finite, or the number of permutations is not from 1 to 10⁸.
    pub fn unpaired(&self, a: &[f64], b: &[f64]) -> Result<PermutationResult, Error> {
        only(self.unpaired_each(column("group a", a)?, column("group b", b)?)?)
    }

    /// As [`paired`](Self::paired) for each column of `[subject, node]` arrays, with the same
    /// relabellings. A column with a value that is not finite gives `None`.
    ///
    /// # Errors
    /// If the arrays have no rows or differ in shape, or the number of permutations is out of range.
    pub fn paired_each<'a, A: Float + 'a>(
        &self,
        a: impl AsArray<'a, A, Ix2>,
        b: impl AsArray<'a, A, Ix2>,
    ) -> Results {
        let (a, b) = self.checked(a.into(), b.into())?;
        same_length("the subjects of paired groups", a.nrows(), b.nrows())?;
        let subjects = a.nrows();
        let mut test = Tallies::new(&a, &b, &a - &b, vec![1.0; subjects], self.alternative);
        let is_exact = subjects < 40 && 1u64 << subjects <= self.permutations as u64;
        let mut rng = TaskKey::new(self.seed, "paired").stream();
        for pattern in 1..if is_exact { 1 << subjects } else { self.permutations + 1 } {
            let is_flipped = (0..subjects)
                .map(|subject| if is_exact { pattern >> subject & 1 == 1 } else { rng.random() });
            test.add(is_flipped.map(|is_flipped| if is_flipped { -1.0 } else { 1.0 }));
        }
        Ok(test.results(is_exact))
    }

    /// As [`unpaired`](Self::unpaired) for each column of `[subject, node]` arrays, with the same
    /// relabellings. A column with a value that is not finite gives `None`.
    ///
    /// # Errors
    /// If an array has no rows, they differ in columns, or the number of permutations is out of range.
    pub fn unpaired_each<'a, A: Float + 'a>(
        &self,
        a: impl AsArray<'a, A, Ix2>,
        b: impl AsArray<'a, A, Ix2>,
    ) -> Results {
        let (a, b) = self.checked(a.into(), b.into())?;
        let mut pooled =
            ndarray::concatenate(Axis(0), &[a.view(), b.view()]).expect("the columns agree");
        pooled -= &(pooled.sum_axis(Axis(0)) / pooled.nrows() as f64);
        // Once the values are centred, the sum over group a rises with the difference of the means.
        let mut in_a: Vec<f64> =
            (0..pooled.nrows()).map(|subject| f64::from(subject < a.nrows())).collect();
        let mut test = Tallies::new(&a, &b, pooled, in_a.clone(), self.alternative);
        let is_exact = statrs::function::factorial::binomial(in_a.len() as u64, a.nrows() as u64)
            <= self.permutations as f64;
        let mut rng = TaskKey::new(self.seed, "unpaired").stream();
        for _ in 0..self.permutations {
            if !is_exact {
                in_a.shuffle(&mut rng);
            } else if !next_subset(&mut in_a) {
                break;
            }
            test.add(in_a.iter().copied());
        }
        Ok(test.results(is_exact))
    }

    fn checked<A: Float>(
        &self,
        a: ArrayView2<A>,
        b: ArrayView2<A>,
    ) -> Result<(Array2<f64>, Array2<f64>), Error> {
        check_count("the number of permutations", self.permutations)?;
        same_length("the columns of the groups", a.ncols(), b.ncols())?;
        if a.nrows().min(b.nrows()) == 0 {
            return Err(Error::TooFew { what: "a group", count: 0, least: 1 });
        }
        let double =
            |value: A| value.to_f64().filter(|value| value.is_finite()).unwrap_or(f64::NAN);
        Ok((a.mapv(double), b.mapv(double)))
    }
}

fn column<'a>(what: &'static str, values: &'a [f64]) -> Result<ArrayView2<'a, f64>, Error> {
    check_sample(what, values, 1).map(|()| ArrayView1::from(values).insert_axis(Axis(1)))
}

fn only(results: Vec<Option<PermutationResult>>) -> Result<PermutationResult, Error> {
    results[0].ok_or(Error::Parameter {
        name: "the difference",
        value: f64::INFINITY,
        accepted: "finite",
    })
}

/// Moves to the next choice of ones in falling lexical order, and tells whether there was one.
fn next_subset(flags: &mut [f64]) -> bool {
    let Some(last) = flags.windows(2).rposition(|pair| pair[0] > pair[1]) else { return false };
    flags.swap(last, last + 1);
    flags[last + 1..].sort_by(|a, b| b.total_cmp(a));
    true
}

/// Weighted sums of each column under the relabellings so far. Columns are scaled to unit length,
/// which no relabelling changes, so that their sums are ordered as their t statistics are.
struct Tallies {
    values: Array2<f64>,
    differences: Array1<f64>,
    family: Family,
    sums: Array1<f64>,
}

impl Tallies {
    fn new(
        a: &Array2<f64>,
        b: &Array2<f64>,
        mut values: Array2<f64>,
        observed: Vec<f64>,
        alternative: Alternative,
    ) -> Self {
        let differences =
            a.sum_axis(Axis(0)) / a.nrows() as f64 - b.sum_axis(Axis(0)) / b.nrows() as f64;
        let mut statistics = Vec::new();
        for (index, mut column) in values.columns_mut().into_iter().enumerate() {
            let rounding =
                1e-14 * a.column(index).iter().chain(b.column(index)).map(|x| x.abs()).sum::<f64>();
            let length = column.dot(&column).sqrt();
            // A column that is undefined, or constant but for rounding, takes no part.
            let scale = if length > rounding { length.recip() } else { 0.0 };
            column.mapv_inplace(|value| if scale > 0.0 { value * scale } else { 0.0 });
            let (sum, slack) = (column.dot(&ArrayView1::from(&observed)), 1e-13 + rounding * scale);
            statistics.push((if differences[index].is_finite() { sum } else { f64::NAN }, slack));
        }
        let family = Family::new(&statistics, alternative);
        let mut tallies = Self { sums: Array1::zeros(values.ncols()), values, differences, family };
        tallies.add(observed.into_iter());
        tallies
    }

    fn add(&mut self, weights: impl Iterator<Item = f64>) {
        self.sums.fill(0.0);
        for (row, weight) in self.values.outer_iter().zip(weights) {
            self.sums.scaled_add(weight, &row);
        }
        self.family.add(self.sums.as_slice().expect("it was made contiguous"));
    }

    fn results(&self, is_exact: bool) -> Vec<Option<PermutationResult>> {
        let result = |(column, &difference)| {
            let (p_value, p_familywise) = self.family.p_values(column)?;
            Some(PermutationResult { difference, p_value, p_familywise, is_exact })
        };
        self.differences.iter().enumerate().map(result).collect()
    }
}
