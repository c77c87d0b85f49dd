use super::basis::Basis;
use crate::Error;
use crate::error::{check_sample, same_length};

/// The columns of a linear model: an intercept, one that is tested, and any covariates.
///
/// For two groups the tested column is 0 and 1, and its effect is the second group minus the first.
/// A covariate that the earlier ones predict exactly changes nothing.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Design {
    pub(crate) tested: Vec<f64>,
    pub(crate) covariates: Vec<(String, Vec<f64>)>,
    pub(crate) blocks: Option<Vec<usize>>,
    pub(crate) more_tested: Vec<Vec<f64>>,
    pub(crate) contrasts: Vec<Vec<f64>>,
    pub(crate) clusters: Option<Vec<String>>,
}

impl Design {
    /// The tested column alone, with a value for each row.
    pub fn new(tested: impl IntoIterator<Item = f64>) -> Self {
        let (covariates, blocks, more_tested, contrasts, clusters) = Default::default();
        Self {
            tested: tested.into_iter().collect(),
            covariates,
            blocks,
            more_tested,
            contrasts,
            clusters,
        }
    }

    /// Adds a column that a [`RobustTest`](crate::RobustTest) tests together with the first, such as the indicator of a
    /// third group.
    pub fn also_testing(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.more_tested.push(values.into_iter().collect());
        self
    }

    /// Has a [`RobustTest`](crate::RobustTest) also test a weighted sum of the effects of several tested columns. With
    /// indicators of the second and the third group, `[-1.0, 1.0]` is the third group minus the second.
    pub fn contrast(mut self, weights: impl IntoIterator<Item = f64>) -> Self {
        self.contrasts.push(weights.into_iter().collect());
        self
    }

    /// Names each row's cluster for a [`RobustTest`](crate::RobustTest), such as its family or its person. Rows of one
    /// cluster may depend on each other. By default a cluster is a person of [`within`](Self::within), or else a row.
    pub fn clusters(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { clusters: Some(names.into_iter().map(|name| name.to_string()).collect()), ..self }
    }

    /// Adds a column to adjust for. Its name is for messages.
    pub fn covariate(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.covariates.push((name.into(), values.into_iter().collect()));
        self
    }

    /// Gives each row's person, for repeated measures. Each person then has an intercept of their
    /// own, and rows are permuted within a person. For two conditions, t is the paired test's.
    pub fn within(self, people: impl IntoIterator<Item = usize>) -> Self {
        Self { blocks: Some(people.into_iter().collect()), ..self }
    }

    /// The share of the tested column's variance that the covariates explain. Near 1, a test has
    /// little power.
    ///
    /// # Errors
    /// If the columns differ in length or are not finite, the tested one is constant or is predicted
    /// exactly by the covariates, or there are too few rows for the columns.
    pub fn overlap(&self) -> Result<f64, Error> {
        Ok(self.basis()?.overlap)
    }

    pub(crate) fn basis_for_permutations(&self) -> Result<Basis, Error> {
        if self.clusters.is_some() || !self.more_tested.is_empty() {
            return Err(Error::NeedsBootstrap);
        }
        self.basis()
    }

    /// The basis of all rows.
    pub(crate) fn basis(&self) -> Result<Basis, Error> {
        let rows = self.tested.len();
        check_sample("the tested column", &self.tested, 3)?;
        for (_, values) in &self.covariates {
            same_length("the rows of the tested column and of a covariate", rows, values.len())?;
            check_sample("a covariate", values, 0)?;
        }
        same_length(
            "the rows and their people",
            rows,
            self.blocks.as_ref().map_or(rows, Vec::len),
        )?;
        Basis::of(self, (0..rows).collect())
    }
}
