//! Whether the powers of a square matrix grow, and how fast.

use chronnectome_internal::interrupt;
use ndarray::{Array2, Axis};
use num_complex::Complex64;

use super::{add_scaled, dot, product};
use crate::{Error, cells, cells_mut};

/// The largest magnitude of the eigenvalues, or `None` if that is below 1.
pub(crate) fn growth_rate(matrix: Array2<f64>) -> Result<Option<f64>, Error> {
    // A power with a norm below 1 proves that none grows, and usually turns up long before the eigenvalues would.
    let mut power = matrix.clone();
    for _ in 0..10 {
        match dot(cells(&power), cells(&power)) {
            ..1.0 => return Ok(None),
            ..1e8 => power = product(power.view(), power.view()),
            _ => break,
        }
    }
    let largest = largest_eigenvalue(to_hessenberg(matrix).mapv(Complex64::from))
        .ok_or(Error::NoConvergence { what: "the decomposition of the signals" })?;
    Ok((largest >= 1.0).then_some(largest))
}

/// A matrix with the same eigenvalues, and zeros below its first subdiagonal. From the last row up, a reflection of
/// the leading coordinates clears what stands left of that.
fn to_hessenberg(mut matrix: Array2<f64>) -> Array2<f64> {
    let side = matrix.nrows();
    for cleared in (2..side).rev() {
        interrupt::check();
        let rows = cells_mut(&mut matrix);
        let mut normal = rows[cleared * side..][..cleared].to_vec();
        normal[cleared - 1] += dot(&normal, &normal).sqrt().copysign(normal[cleared - 1]);
        let scale = -2.0 / dot(&normal, &normal);
        if !scale.is_finite() {
            continue;
        }
        let mut overlaps = vec![0.0; side];
        for (index, row) in rows.chunks_exact_mut(side).enumerate().take(cleared + 1) {
            let overlap = dot(&row[..cleared], &normal);
            add_scaled(row, scale * overlap, &normal);
            add_scaled(&mut overlaps, normal.get(index).copied().unwrap_or(0.0), row);
        }
        for (row, entry) in rows.chunks_exact_mut(side).zip(&normal) {
            add_scaled(row, scale * entry, &overlaps);
        }
    }
    matrix
}

/// Shifted QR steps split off one eigenvalue after another, at the lower right corner.
fn largest_eigenvalue(mut matrix: Array2<Complex64>) -> Option<f64> {
    let negligible = f64::EPSILON * matrix.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
    for last in (1..matrix.nrows()).rev() {
        interrupt::check();
        for attempt in 1.. {
            let is_cut = |&row: &usize| matrix[(row, row - 1)].l1_norm() <= negligible;
            let first = (1..=last).rev().find(is_cut).unwrap_or(0);
            if first == last {
                break;
            } else if attempt > 300 {
                return None;
            }
            // Now and then the shift is moved, since the usual one can run in a circle.
            let push = if attempt % 10 == 0 { matrix[(last, last - 1)].norm() } else { 0.0 };
            let shift = corner_eigenvalue(&matrix, last) + Complex64::new(0.6, 0.8) * push;
            qr_step(&mut matrix, first, last, shift);
        }
    }
    Some(matrix.diag().iter().map(|value| value.norm()).fold(0.0, f64::max))
}

/// The eigenvalue of the 2 × 2 block that ends at `last` that is nearer to its last cell.
fn corner_eigenvalue(matrix: &Array2<Complex64>, last: usize) -> Complex64 {
    let half_gap = (matrix[(last - 1, last - 1)] - matrix[(last, last)]) / 2.0;
    let root = (half_gap * half_gap + matrix[(last - 1, last)] * matrix[(last, last - 1)]).sqrt();
    let (sum, difference) = (half_gap + root, half_gap - root);
    matrix[(last, last)] + if sum.norm() < difference.norm() { sum } else { difference }
}

/// Factors the block from `first` to `last`, less the shift, as Q R by rotations, and replaces it by R Q plus the shift.
fn qr_step(matrix: &mut Array2<Complex64>, first: usize, last: usize, shift: Complex64) {
    for index in first..=last {
        matrix[(index, index)] -= shift;
    }
    let mut rotations = Vec::new();
    for row in first..last {
        let (upper, lower) = (matrix[(row, row)], matrix[(row + 1, row)]);
        let length = (upper.norm_sqr() + lower.norm_sqr()).sqrt();
        let (cosine, sine) = (upper / length, lower / length);
        for column in row..=last {
            let (upper, lower) = (matrix[(row, column)], matrix[(row + 1, column)]);
            matrix[(row, column)] = cosine.conj() * upper + sine.conj() * lower;
            matrix[(row + 1, column)] = cosine * lower - sine * upper;
        }
        rotations.push((row, cosine, sine));
    }
    for (index, mut row) in matrix.axis_iter_mut(Axis(0)).enumerate().take(last + 1).skip(first) {
        for &(column, cosine, sine) in &rotations[(index - first).saturating_sub(1)..] {
            let (left, right) = (row[column], row[column + 1]);
            (row[column], row[column + 1]) =
                (left * cosine + right * sine, right * cosine.conj() - left * sine.conj());
        }
        row[index] += shift;
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use ndarray::array;

    use super::*;

    /// The matrix whose eigenvalues are these roots.
    fn companion(roots: &[f64]) -> Array2<f64> {
        let mut polynomial = vec![1.0];
        for root in roots {
            let lower = polynomial.clone();
            polynomial.push(0.0);
            add_scaled(&mut polynomial[1..], -root, &lower);
        }
        let side = roots.len();
        Array2::from_shape_fn((side, side), |(row, column)| {
            if row + 1 == side { -polynomial[side - column] } else { f64::from(column == row + 1) }
        })
    }

    #[test]
    fn a_rotation_and_a_cycle_grow_by_their_scale() {
        let cycle =
            Array2::from_shape_fn((5, 5), |(row, column)| f64::from(column == (row + 1) % 5));
        for matrix in [array![[0.6, -0.8], [0.8, 0.6]], cycle] {
            assert_relative_eq!(
                growth_rate(1.003 * &matrix).unwrap().unwrap(),
                1.003,
                epsilon = 1e-12
            );
            assert_eq!(growth_rate(0.9999 * &matrix).unwrap(), None);
        }
    }

    /// As for band-passed signals, whose powers rise a millionfold before they fall.
    #[test]
    fn roots_that_crowd_near_1_are_told_from_growth() {
        let stable = [0.99, 0.97, 0.95, 0.93, 0.91, 0.89, -0.5];
        assert_eq!(growth_rate(companion(&stable)).unwrap(), None);
        let growing = growth_rate(companion(&[1.01, 0.97, 0.95, 0.93, 0.91, -0.5])).unwrap();
        assert_relative_eq!(growing.unwrap(), 1.01, epsilon = 1e-6);
    }
}
