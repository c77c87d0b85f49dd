//! The little linear algebra that signals need beyond ndarray's matrix product.

mod eigen;
mod growth;
pub(crate) mod panels;
mod products;

use chronnectome_internal::vectorised;
use ndarray::{Array2, ArrayView2};

pub(crate) use self::eigen::SymmetricEigen;
pub(crate) use self::growth::growth_rate;
pub(crate) use self::products::SumsOfProducts;
use crate::cells_mut;
use crate::lanes::{LANES, Real};

#[inline(always)]
pub(crate) fn add_scaled<T: Real>(sums: &mut [T], factor: T, values: &[T]) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// The dot product of two slices of one length. Partial sums side by side let the compiler vectorise.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_panels, a_rest), (b_panels, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_panels.iter().zip(b_panels) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + rest
}

/// Adds each of the `rows`, which are as long as `sums` and stand end to end, times its weight.
pub(crate) fn add_weighted_rows(sums: &mut [f64], weights: &[f64], rows: &[f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (row, &weight) in rows.chunks_exact(sums.len()).zip(weights) {
                add_scaled(sums, weight, row);
            }
        },
    );
}

/// The matrix product, in row-major order whatever the order of its factors.
pub(crate) fn product(a: ArrayView2<f64>, b: ArrayView2<f64>) -> Array2<f64> {
    let mut product = Array2::zeros((a.nrows(), b.ncols()));
    match (a.as_slice(), b.as_slice()) {
        // A general product would first copy all of `b`, which takes longer than using it once.
        (Some(weights), Some(rows)) if a.nrows() == 1 && !rows.is_empty() => {
            add_weighted_rows(cells_mut(&mut product), weights, rows);
        }
        _ => ndarray::linalg::general_mat_mul(1.0, &a, &b, 0.0, &mut product),
    }
    product
}

/// The unit eigenvectors of a symmetric matrix's `count` largest eigenvalues as rows, the largest first. Each has its
/// largest entry positive. It is `None` if a cell is not finite.
pub fn principal_axes(matrix: Array2<f64>, count: usize) -> Option<Array2<f64>> {
    let rising = SymmetricEigen::of(matrix)?.leading_vectors(count);
    let signs: Vec<f64> = rising.outer_iter().map(|axis| peak(axis).signum()).collect();
    Some(Array2::from_shape_fn(rising.dim(), |(axis, entry)| {
        signs[count - 1 - axis] * rising[(count - 1 - axis, entry)]
    }))
}

/// The entry that is furthest from 0.
pub(crate) fn peak<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(0.0, |peak, &value| if value.abs() > peak.abs() { value } else { peak })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_row_is_multiplied_like_several() {
        let a = Array2::from_shape_fn((2, 19), |(row, column)| (3 * row + column) as f64);
        let b = Array2::from_shape_fn((19, 21), |(row, column)| (row * column % 7) as f64);
        let first = a.row(0).insert_axis(ndarray::Axis(0));
        assert_eq!(product(first, b.view()).row(0), a.dot(&b).row(0));
    }
}
