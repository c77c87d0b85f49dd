//! A design for some of its rows, as the kernel takes it.

use std::collections::BTreeMap;

use chronnectome_internal::TaskKey;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use crate::cholesky::Cholesky;
use crate::error::{check_sample, same_length};
use crate::linear::basis::{Basis, LEAST_LEFT, centre, length, remove_span};
use crate::{Design, Error};

/// A leverage this close to 1 is 1 but for rounding.
const LEAST_PIVOT: f64 = 1e-9;

pub(super) struct Model {
    /// Its rows are sorted by cluster.
    pub(super) basis: Basis,
    pub(super) is_within: bool,
    pub(super) clusters: Vec<Cluster>,
    /// Orthonormal, as `[row, column]`. The first span what the covariates leave of the tested columns.
    pub(super) columns: Array2<f64>,
    /// As `[row, tested column]`. Summed over a cluster, these times the residuals are how far the estimates move when
    /// that cluster is left out.
    pub(super) influence: Array2<f64>,
    /// Each contrast as weights of the first orthonormal columns.
    pub(super) contrasts: Array2<f64>,
    pub(super) degrees_of_freedom: usize,
}

pub(super) struct Cluster {
    /// A hash of its name, from which its random numbers follow.
    pub(super) key: u64,
    pub(super) rows: std::ops::Range<usize>,
}

impl Design {
    pub(super) fn tested_columns(&self) -> impl Iterator<Item = &Vec<f64>> {
        [&self.tested].into_iter().chain(&self.more_tested)
    }

    fn cluster_of(&self, row: usize) -> String {
        match (&self.clusters, &self.blocks) {
            (Some(names), _) => names[row].clone(),
            (None, Some(people)) => people[row].to_string(),
            (None, None) => row.to_string(),
        }
    }

    /// The model of all rows.
    pub(super) fn robust_model(&self) -> Result<Model, Error> {
        self.basis()?;
        let rows = self.tested.len();
        for column in &self.more_tested {
            same_length("the rows of the tested columns", rows, column.len())?;
            check_sample("a tested column", column, 0)?;
        }
        for weights in &self.contrasts {
            same_length(
                "the tested columns and a contrast's weights",
                1 + self.more_tested.len(),
                weights.len(),
            )?;
            check_sample("a contrast", weights, 0)?;
        }
        same_length(
            "the rows and their clusters",
            rows,
            self.clusters.as_ref().map_or(rows, Vec::len),
        )?;
        let mut homes = BTreeMap::new();
        for (row, person) in self.blocks.iter().flatten().enumerate() {
            let cluster = self.cluster_of(row);
            let stays = *homes.entry(person).or_insert(cluster.clone()) == cluster;
            crate::error::require(
                stays,
                "the person of a row",
                *person as f64,
                "in one cluster with all their rows",
            )?;
        }
        Model::of(self, (0..rows).collect())
    }

    /// Finds what a [`RobustTest`](crate::RobustTest) would refuse.
    #[doc(hidden)]
    pub fn check_for_bootstrap(&self) -> Result<(), Error> {
        self.robust_model().map(drop)
    }
}

impl Model {
    pub(super) fn of(design: &Design, mut rows: Vec<usize>) -> Result<Self, Error> {
        // A person with one row says nothing of a change within people.
        if let Some(people) = &design.blocks {
            let mut counts = BTreeMap::<usize, usize>::new();
            for &row in rows.iter() {
                *counts.entry(people[row]).or_default() += 1;
            }
            rows.retain(|&row| counts[&people[row]] > 1);
        }
        rows.sort_by_cached_key(|&row| design.cluster_of(row));
        let mut clusters: Vec<Cluster> = Vec::new();
        for members in rows.chunk_by(|&a, &b| design.cluster_of(a) == design.cluster_of(b)) {
            let start = clusters.last().map_or(0, |last| last.rows.end);
            let key = TaskKey::new(0, &design.cluster_of(members[0])).digest();
            clusters.push(Cluster { key, rows: start..start + members.len() });
        }
        let (basis, tested) = (Basis::of(design, rows)?, 1 + design.more_tested.len());
        if clusters.len() <= tested {
            return Err(Error::TooFew {
                what: "the list of clusters",
                count: clusters.len(),
                least: tested + 1,
            });
        } else if basis.degrees_of_freedom < tested {
            let count = basis.rows.len();
            return Err(Error::TooFew {
                what: "a model with these columns",
                count,
                least: count + tested - basis.degrees_of_freedom,
            });
        }
        let (columns, triangle) = orthonormal(design, &basis)?;
        let mut influence = Array2::zeros((basis.rows.len(), tested));
        for Cluster { rows, .. } in &clusters {
            let found = influence_of(columns.slice_axis(Axis(0), rows.clone().into()), tested);
            let lone = || Error::LoneCluster { cluster: design.cluster_of(basis.rows[rows.start]) };
            influence.slice_axis_mut(Axis(0), rows.clone().into()).assign(&found.ok_or_else(lone)?);
        }
        let only_column = [vec![1.0]];
        let wanted = if tested == 1 { &only_column[..] } else { &design.contrasts };
        let mut contrasts = Array2::zeros((wanted.len(), tested));
        for (mut row, weights) in contrasts.outer_iter_mut().zip(wanted) {
            row.assign(&triangle.forward(weights.into()));
        }
        let degrees_of_freedom = basis.degrees_of_freedom + 1 - tested;
        Ok(Self {
            basis,
            is_within: design.blocks.is_some(),
            clusters,
            columns,
            influence,
            contrasts,
            degrees_of_freedom,
        })
    }

    pub(super) fn tested_count(&self) -> usize {
        self.influence.ncols()
    }

    /// F comes before the contrasts, if several columns are tested.
    pub(super) fn statistic_count(&self) -> usize {
        usize::from(self.tested_count() > 1) + self.contrasts.nrows()
    }

    /// Student's and Fisher's distributions. They only put t and F on one scale, and give no p-value.
    pub(super) fn scales(&self) -> (StudentsT, FisherSnedecor) {
        let freedom = self.degrees_of_freedom.min(self.clusters.len() - 1) as f64;
        let fisher = FisherSnedecor::new(self.tested_count() as f64, freedom);
        (
            StudentsT::new(0.0, 1.0, freedom).expect("it is positive"),
            fisher.expect("both are positive"),
        )
    }

    /// The chance of a larger |t| or F on those scales, which ranks the two against each other.
    pub(super) fn tail(&self, size: f64, is_f: bool) -> f64 {
        match (size, self.scales()) {
            (1e100.., _) => 0.0,
            (_, (_, fisher)) if is_f => fisher.sf(size),
            (_, (student, _)) => 2.0 * student.sf(size),
        }
    }
}

/// The columns of the whole model, and each tested column as a row of its coordinates in the first of them.
fn orthonormal(design: &Design, basis: &Basis) -> Result<(Array2<f64>, Cholesky), Error> {
    let (count, tested) = (basis.rows.len(), 1 + design.more_tested.len());
    let mut units: Vec<Array1<f64>> =
        basis.columns.outer_iter().map(|unit| unit.to_owned()).collect();
    let mut lower = Array2::zeros((tested, tested));
    lower[(0, 0)] = basis.tested_length;
    for (place, values) in design.tested_columns().enumerate().skip(1) {
        let mut column = Array2::from_shape_fn((count, 1), |(row, _)| values[basis.rows[row]]);
        centre(&mut column, &basis.blocks);
        let whole = column.remove_axis(Axis(1));
        let mut left = whole.clone();
        remove_span(&mut left, &units);
        if length(&left) <= LEAST_LEFT * length(&whole) {
            // The design of this column alone names the covariate that is to blame, if one is.
            Basis::of(&Design { tested: values.clone(), ..design.clone() }, basis.rows.clone())?;
            let covariate =
                design.covariates.last().map_or("another tested column", |(name, _)| name);
            return Err(Error::Confounded { covariate: covariate.into(), needs_others: true });
        }
        units.insert(place, &left / length(&left));
        for earlier in 0..=place {
            lower[(place, earlier)] = units[earlier].dot(&whole);
        }
    }
    // Signs for whole clusters keep each person's mean at 0, but not the mean of all.
    if design.blocks.is_none() {
        units.push(Array1::from_elem(count, (count as f64).sqrt().recip()));
    }
    Ok((
        Array2::from_shape_fn((count, units.len()), |(row, column)| units[column][row]),
        Cholesky { lower },
    ))
}

/// Q (I − QᵀQ)⁻¹ for a cluster's rows Q, in the tested columns. It is `None` if the effects need this cluster.
fn influence_of(rows: ArrayView2<f64>, tested: usize) -> Option<Array2<f64>> {
    let first = rows.slice_axis(Axis(1), (..tested).into());
    let left = 1.0 - rows.row(0).dot(&rows.row(0));
    if rows.nrows() == 1 && left > LEAST_PIVOT {
        return Some(&first / left);
    }
    // A cluster may have a covariate to itself, such as a site. The matrix is then singular, but the effects are still known.
    let others = Array2::eye(rows.ncols()) - rows.t().dot(&rows);
    let (factor, mut influence) = (Cholesky::new(others.view(), LEAST_PIVOT), first.to_owned());
    for (place, mut column) in influence.columns_mut().into_iter().enumerate() {
        let unit = Array1::from_shape_fn(rows.ncols(), |at| f64::from(at == place));
        let solution = factor.solve(unit.view());
        if length(&(others.dot(&solution) - unit)) > 1e-5 {
            return None;
        }
        column.assign(&rows.dot(&solution));
    }
    Some(influence)
}
