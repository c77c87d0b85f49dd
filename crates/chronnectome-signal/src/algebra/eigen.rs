//! Eigenvalues of a symmetric matrix, by reflections to a tridiagonal one and then shifted QR steps (Golub and Van
//! Loan, *Matrix Computations*, section 8.3).

use chronnectome_internal::{interrupt, vectorised};
use ndarray::Array2;

use super::{add_scaled, dot, peak, product};
use crate::{cells, cells_mut, to_matrix};

/// All eigenvalues, and the steps that led to them. Retracing those gives each eigenvector in O(n²), so a few leading
/// ones cost much less than all.
pub(crate) struct SymmetricEigen {
    /// Each eigenvalue with its place on the final diagonal, rising.
    sorted: Vec<(f64, usize)>,
    /// Row k starts with the k entries of a mirror's unit normal, or with zeros if there was no reflection.
    mirrors: Array2<f64>,
    rotations: Vec<Rotation>,
}

/// Turns the coordinates `first` and `first + 1`.
struct Rotation {
    first: usize,
    cosine: f64,
    sine: f64,
}

struct Tridiagonal {
    diagonal: Vec<f64>,
    /// Entry k joins the rows k and k + 1.
    beside: Vec<f64>,
}

impl SymmetricEigen {
    /// The memory that a matrix takes for each of its cells, most of it for rotations.
    pub(crate) const BYTES_PER_CELL: f64 = 48.0;

    /// Reads the cells on and below the diagonal. It is `None` if one is not finite, or the steps do not settle.
    pub(crate) fn of(mut lower: Array2<f64>) -> Option<Self> {
        if !lower.iter().all(|cell| cell.is_finite()) {
            return None;
        }
        // With the largest cell at 1, no square overflows, and one bound says what is negligible.
        let scale = peak(&lower).abs().max(f64::MIN_POSITIVE);
        lower /= scale;
        let mut matrix = tridiagonalise(&mut lower);
        let rotations = matrix.diagonalise()?;
        let mut sorted: Vec<_> =
            matrix.diagonal.iter().map(|value| value * scale).zip(0..).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(Self { sorted, mirrors: lower, rotations })
    }

    /// The eigenvalues, rising.
    pub(crate) fn values(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.sorted.iter().map(|&(value, _)| value)
    }

    pub(crate) fn largest(&self) -> f64 {
        self.values().next_back().unwrap_or(0.0)
    }

    /// The unit eigenvectors of the `count` largest eigenvalues as rows, the largest last.
    pub(crate) fn leading_vectors(&self, count: usize) -> Array2<f64> {
        let side = self.sorted.len();
        let mut columns = Array2::zeros((side, count));
        for (column, &(_, place)) in self.sorted[side - count..].iter().enumerate() {
            columns[(place, column)] = 1.0;
        }
        let coordinates = cells_mut(&mut columns);
        vectorised(
            #[inline(always)]
            || {
                for &Rotation { first, cosine, sine } in self.rotations.iter().rev() {
                    let (upper, lower) = coordinates[first * count..].split_at_mut(count);
                    for (a, b) in upper.iter_mut().zip(lower) {
                        (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
                    }
                }
            },
        );
        let mut vectors = to_matrix(columns.t());
        for (length, mirror) in cells(&self.mirrors).chunks_exact(side).enumerate() {
            let (normal, vectors) = (&mirror[..length], cells_mut(&mut vectors));
            vectorised(
                #[inline(always)]
                || {
                    for vector in vectors.chunks_exact_mut(side) {
                        let overlap = dot(&vector[..length], normal);
                        add_scaled(vector, -2.0 * overlap, normal);
                    }
                },
            );
        }
        vectors
    }

    /// The matrix with the same eigenvectors, and each eigenvalue put through `change`.
    pub(crate) fn with_values(&self, change: impl Fn(f64) -> f64) -> Array2<f64> {
        let vectors = self.leading_vectors(self.sorted.len());
        let mut scaled = vectors.clone();
        for (mut vector, value) in scaled.rows_mut().into_iter().zip(self.values()) {
            vector *= change(value);
        }
        product(vectors.t(), scaled.view())
    }
}

/// From the last row up, reflects the leading coordinates so that the row keeps one cell left of the diagonal. The
/// mirror's normal takes the place of the row.
fn tridiagonalise(lower: &mut Array2<f64>) -> Tridiagonal {
    let side = lower.nrows();
    let mut beside = vec![0.0; side.saturating_sub(1)];
    for row in (1..side).rev() {
        interrupt::check();
        let (block, rest) = cells_mut(lower).split_at_mut(row * side);
        let normal = &mut rest[..row];
        let length = dot(normal, normal).sqrt();
        if length < f64::EPSILON.powi(2) {
            normal.fill(0.0);
            continue;
        }
        // With this sign the subtraction below cancels no digits.
        beside[row - 1] = -length.copysign(normal[row - 1]);
        normal[row - 1] -= beside[row - 1];
        let scale = dot(normal, normal).sqrt().recip();
        for entry in normal.iter_mut() {
            *entry *= scale;
        }
        reflect_both_sides(block, side, normal);
    }
    Tridiagonal { diagonal: lower.diag().to_vec(), beside }
}

/// Replaces a symmetric block A by A − n cᵀ − c nᵀ, where c = 2 (A n − (nᵀ A n) n). Its rows are `stride` cells apart.
fn reflect_both_sides(block: &mut [f64], stride: usize, normal: &[f64]) {
    let mut change = vec![0.0; normal.len()];
    vectorised(
        #[inline(always)]
        || {
            // A cell below the diagonal also stands for its twin above.
            for (index, row) in block.chunks_exact(stride).enumerate() {
                change[index] += 2.0 * dot(&row[..=index], &normal[..=index]);
                add_scaled(&mut change, 2.0 * normal[index], &row[..index]);
            }
            let overlap = dot(&change, normal);
            add_scaled(&mut change, -overlap, normal);
            for (index, row) in block.chunks_exact_mut(stride).enumerate() {
                let (row_normal, row_change) = (normal[index], change[index]);
                for ((cell, normal), change) in row[..=index].iter_mut().zip(normal).zip(&change) {
                    *cell -= row_normal * change + row_change * normal;
                }
            }
        },
    );
}

impl Tridiagonal {
    /// Rotates until only the diagonal is left, which takes about two steps for each row.
    fn diagonalise(&mut self) -> Option<Vec<Rotation>> {
        let largest = peak(self.diagonal.iter().chain(&self.beside)).abs();
        let is_negligible = |cell: &f64| cell.abs() <= f64::EPSILON * largest;
        let mut rotations = Vec::new();
        for _ in 0..=30 * self.diagonal.len() {
            let Some(last) = self.beside.iter().rposition(|cell| !is_negligible(cell)) else {
                return Some(rotations);
            };
            let first =
                self.beside[..last].iter().rposition(is_negligible).map_or(0, |cut| cut + 1);
            // Cut for good, or a later step would carry these cells along without rotating them.
            if first > 0 {
                self.beside[first - 1] = 0.0;
            }
            self.step(first, last + 1, &mut rotations);
        }
        None
    }

    /// One QR step on the rows from `first` to `last`, with Wilkinson's shift. The first rotation makes a bulge outside
    /// the band, which the others chase down and out.
    fn step(&mut self, first: usize, last: usize, rotations: &mut Vec<Rotation>) {
        let Self { diagonal, beside } = self;
        let (half_gap, link) = ((diagonal[last - 1] - diagonal[last]) / 2.0, beside[last - 1]);
        let shift =
            diagonal[last] - link * link / (half_gap + half_gap.hypot(link).copysign(half_gap));
        let (mut kept, mut bulge) = (diagonal[first] - shift, beside[first]);
        for row in first..last {
            let length = (kept * kept + bulge * bulge).sqrt();
            let (cosine, sine) =
                if length > 0.0 { (kept / length, bulge / length) } else { (1.0, 0.0) };
            if row > first {
                beside[row - 1] = length;
            }
            let (upper, lower, link) = (diagonal[row], diagonal[row + 1], beside[row]);
            let moved = sine * (sine * (lower - upper) + 2.0 * cosine * link);
            (diagonal[row], diagonal[row + 1]) = (upper + moved, lower - moved);
            beside[row] = cosine * sine * (lower - upper) + (cosine * cosine - sine * sine) * link;
            if row + 1 < last {
                (kept, bulge) = (beside[row], sine * beside[row + 1]);
                beside[row + 1] *= cosine;
            }
            rotations.push(Rotation { first: row, cosine, sine });
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use chronnectome_internal::TaskKey;
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;

    fn lower_of(matrix: &Array2<f64>) -> Array2<f64> {
        Array2::from_shape_fn(matrix.dim(), |(a, b)| if b <= a { matrix[(a, b)] } else { 0.0 })
    }

    proptest! {
        #[test]
        fn orthonormal_vectors_rebuild_a_matrix_of_any_rank_and_scale(
            side in 1..40usize,
            rank in 0..45usize,
            exponent in -200..200,
            seed: u64,
        ) {
            let (rng, scale) = (&mut TaskKey::new(seed, "test").stream(), 10f64.powi(exponent));
            let factor = Array2::from_shape_simple_fn((side, rank), || rng.random_range(-1.0..1.0));
            let matrix = factor.dot(&factor.t());
            let eigen = SymmetricEigen::of(lower_of(&matrix) * scale).unwrap();
            let vectors = eigen.leading_vectors(side);
            prop_assert!(peak(&(vectors.dot(&vectors.t()) - Array2::<f64>::eye(side))).abs() < 1e-13);
            prop_assert!(peak(&(eigen.with_values(|value| value / scale) - matrix)).abs() < 1e-12);
            let leading = eigen.leading_vectors(1);
            prop_assert_eq!(leading.row(0), vectors.row(side - 1));
        }
    }

    #[test]
    fn a_path_has_the_cosines_for_eigenvalues() {
        let path = Array2::from_shape_fn((30, 30), |(a, b)| f64::from(a == b + 1));
        for (rank, value) in SymmetricEigen::of(path).unwrap().values().enumerate() {
            let angle = std::f64::consts::PI * (rank + 1) as f64 / 31.0;
            assert_abs_diff_eq!(value, -2.0 * angle.cos(), epsilon = 1e-14);
        }
    }

    #[test]
    fn a_cell_that_is_not_finite_is_refused() {
        assert!(SymmetricEigen::of(Array2::from_elem((2, 2), f64::INFINITY)).is_none());
    }
}
