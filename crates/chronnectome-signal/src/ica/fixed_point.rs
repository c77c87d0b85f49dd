use chronnectome_internal::math::exp;
use chronnectome_internal::{Reporter, vectorised};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::algebra::{SymmetricEigen, dot, product};
use crate::{Error, cells, cells_mut};

/// FastICA's iteration on whitened `[component, volume]` data. A row of the unmixing matrix is
/// one source's direction. Both methods tell which rows settled.
pub(super) struct Search<'a> {
    pub(super) white: &'a Array2<f64>,
    /// The same as `[volume, component]`, so that both products of an iteration read along rows.
    pub(super) by_volume: Array2<f64>,
    pub(super) tolerance: f64,
    pub(super) iterations: usize,
    pub(super) reporter: &'a Reporter,
}

impl Search<'_> {
    pub(super) fn one_by_one(&self, unmixing: &mut Array2<f64>) -> Vec<bool> {
        let stage = self.reporter.stage("components", unmixing.nrows());
        let mut are_settled = Vec::new();
        for component in 0..unmixing.nrows() {
            let found = unmixing.slice_axis(Axis(0), (..component).into());
            let start = unmixing.row(component);
            let mut direction = apart_from(found, start).unwrap_or_else(|| start.to_owned());
            let mut is_settled = false;
            for _ in 0..self.iterations {
                let improved = self.improved(direction.view().insert_axis(Axis(0)));
                let Some(next) = apart_from(found, improved.row(0)) else { break };
                is_settled = self.has_settled(direction.view(), next.view());
                direction = next;
                if is_settled {
                    break;
                }
            }
            unmixing.row_mut(component).assign(&direction);
            are_settled.push(is_settled);
            stage.advance(1);
        }
        are_settled
    }

    pub(super) fn all_at_once(&self, unmixing: &mut Array2<f64>) -> Result<Vec<bool>, Error> {
        let stage = self.reporter.stage("iterations", self.iterations);
        let mut are_settled = Vec::new();
        *unmixing = nearest_rotation(unmixing.clone())?;
        for done in 0..self.iterations {
            let next = nearest_rotation(self.improved(unmixing.view()))?;
            let rows = unmixing.outer_iter().zip(next.outer_iter());
            are_settled = rows.map(|(before, after)| self.has_settled(before, after)).collect();
            *unmixing = next;
            if !are_settled.contains(&false) {
                stage.advance(self.iterations - done);
                break;
            }
            stage.advance(1);
        }
        Ok(are_settled)
    }

    fn has_settled(&self, before: ArrayView1<f64>, after: ArrayView1<f64>) -> bool {
        1.0 - before.dot(&after).abs() < self.tolerance
    }

    /// Σ x tanh(w·x) − w Σ tanh'(w·x) for each direction w.
    fn improved(&self, directions: ArrayView2<f64>) -> Array2<f64> {
        let volumes = self.white.ncols();
        let mut squashed = product(directions, self.white.view());
        let values = cells_mut(&mut squashed);
        vectorised(
            #[inline(always)]
            || {
                for value in values {
                    *value = 1.0 - 2.0 / (1.0 + exp(2.0 * value.clamp(-20.0, 20.0)));
                }
            },
        );
        let mut improved = product(squashed.view(), self.by_volume.view());
        for (index, squashed) in cells(&squashed).chunks_exact(volumes).enumerate() {
            let slope = volumes as f64 - dot(squashed, squashed);
            improved.row_mut(index).scaled_add(-slope, &directions.row(index));
        }
        improved
    }
}

/// The unit vector along what is left of `direction` beside the orthonormal rows of `found`, if anything is.
fn apart_from(found: ArrayView2<f64>, direction: ArrayView1<f64>) -> Option<Array1<f64>> {
    let mut left = direction.to_owned();
    for earlier in found.outer_iter() {
        let overlap = earlier.dot(&left);
        left.scaled_add(-overlap, &earlier);
    }
    let length = left.dot(&left).sqrt();
    (length > 1e-9 * direction.dot(&direction).sqrt()).then(|| left / length)
}

/// The orthogonal matrix (M Mᵀ)^(−1/2) M. The product squares the condition of M and so loses digits, which a second
/// pass over a poorly conditioned matrix restores.
fn nearest_rotation(mut matrix: Array2<f64>) -> Result<Array2<f64>, Error> {
    for _ in 0..4 {
        let Some(eigen) = SymmetricEigen::of(product(matrix.view(), matrix.t())) else { break };
        let floor = f64::EPSILON * eigen.largest();
        let inverse_root = eigen.with_values(|value| value.max(floor).sqrt().recip());
        matrix = product(inverse_root.view(), matrix.view());
        if eigen.values().all(|value| value > 1e-4 * eigen.largest()) {
            return Ok(matrix);
        }
    }
    Err(Error::NoConvergence { what: "the decorrelation of the components" })
}
