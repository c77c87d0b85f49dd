//! Fits a model to one draw of several variables side by side.

use chronnectome_internal::vectorised;
use ndarray::{Array1, Array2};
use num_traits::Float;

use super::draws::Moves;
use super::model::Model;

/// A model's numbers in the precision of the draws.
pub(super) struct Weights<A> {
    columns: Vec<A>,
    influence: Vec<A>,
    contrasts: Vec<A>,
    ends_cluster: Vec<bool>,
}

/// The last fit, with a lane for each variable.
pub(super) struct Fit<A, const LANES: usize> {
    /// Of each orthonormal column.
    coefficients: Vec<[A; LANES]>,
    /// How far the tested ones move without the current cluster.
    shifts: Vec<[A; LANES]>,
    /// The sums of those shifts' products, which are the jackknife's covariance: its lower triangle, row by row.
    covariance: Vec<[A; LANES]>,
    statistics: Vec<[A; LANES]>,
    scratch: Vec<[A; LANES]>,
}

pub(super) fn narrowed<A: Float>(value: f64) -> A {
    A::from(value).unwrap_or(A::nan())
}

impl<A: Float> Weights<A> {
    pub(super) fn of(model: &Model) -> Self {
        let mut ends_cluster = vec![false; model.basis.rows.len()];
        for cluster in model.clusters.iter() {
            ends_cluster[cluster.rows.end - 1] = true;
        }
        let [columns, influence, contrasts] = [&model.columns, &model.influence, &model.contrasts]
            .map(|all| all.iter().map(|&value| narrowed(value)).collect());
        Self { columns, influence, contrasts, ends_cluster }
    }
}

#[inline(always)]
fn add_product<A: Float, const LANES: usize>(sums: &mut [A; LANES], a: [A; LANES], b: [A; LANES]) {
    // A copy cannot overlap anything, which lets the compiler vectorise.
    let mut found = *sums;
    for lane in 0..LANES {
        found[lane] = found[lane] + a[lane] * b[lane];
    }
    *sums = found;
}

#[inline(always)]
fn drawn<A: Float, const LANES: usize>(
    (row, factor): (u32, u32),
    [residuals, factors]: [&[[A; LANES]]; 2],
) -> [A; LANES] {
    let (mut values, factor) = (residuals[row as usize], &factors[factor as usize]);
    for lane in 0..LANES {
        values[lane] = values[lane] * factor[lane];
    }
    values
}

impl<A: Float, const LANES: usize> Fit<A, LANES> {
    pub(super) fn new(model: &Model) -> Self {
        let (zeros, tested) = (|count| vec![[A::zero(); LANES]; count], model.tested_count());
        Self {
            coefficients: zeros(model.columns.ncols()),
            shifts: zeros(tested),
            covariance: zeros(cell(tested, 0)),
            statistics: zeros(model.statistic_count()),
            scratch: zeros(cell(tested, tested)),
        }
    }

    /// Fits the values that `moves` makes of these residuals and factors.
    pub(super) fn run(&mut self, weights: &Weights<A>, moves: &Moves, sources: [&[[A; LANES]]; 2]) {
        vectorised(
            #[inline(always)]
            || {
                self.estimate(weights, moves, sources);
                self.studentise(weights);
            },
        );
    }

    #[inline(always)]
    fn estimate(&mut self, weights: &Weights<A>, moves: &Moves, sources: [&[[A; LANES]]; 2]) {
        let Self { coefficients, shifts, covariance, .. } = self;
        let (zero, width, tested) = ([A::zero(); LANES], coefficients.len(), shifts.len());
        coefficients.fill(zero);
        covariance.fill(zero);
        // Two rows at a time halve the reads and writes of the sums.
        let (pairs, odd) = moves.as_chunks::<2>();
        let (of_pairs, of_odd) = weights.columns.split_at(2 * pairs.len() * width);
        for (taken, columns) in pairs.iter().zip(of_pairs.chunks_exact(2 * width)) {
            let values = [drawn(taken[0], sources), drawn(taken[1], sources)];
            for ((sums, &first), &second) in
                coefficients.iter_mut().zip(columns).zip(&columns[width..])
            {
                let mut found = *sums;
                add_product(&mut found, values[0], [first; LANES]);
                add_product(&mut found, values[1], [second; LANES]);
                *sums = found;
            }
        }
        for (taken, columns) in odd.iter().zip(of_odd.chunks_exact(width)) {
            let values = drawn(*taken, sources);
            for (sums, &weight) in coefficients.iter_mut().zip(columns) {
                add_product(sums, values, [weight; LANES]);
            }
        }
        let rows = weights.columns.chunks_exact(width).zip(weights.influence.chunks_exact(tested));
        // One tested column is the usual case, and its sums can stay in registers.
        let (mut shift, mut variance) = (zero, zero);
        for ((taken, (columns, influence)), &is_last) in
            moves.iter().zip(rows).zip(&weights.ends_cluster)
        {
            let mut left = drawn(*taken, sources);
            for (&coefficient, &weight) in coefficients.iter().zip(columns) {
                add_product(&mut left, coefficient, [-weight; LANES]);
            }
            if tested == 1 {
                add_product(&mut shift, left, [influence[0]; LANES]);
                if is_last {
                    add_product(&mut variance, shift, shift);
                    shift = zero;
                }
                continue;
            }
            for (shift, &weight) in shifts.iter_mut().zip(influence) {
                add_product(shift, left, [weight; LANES]);
            }
            if is_last {
                for a in 0..tested {
                    for b in 0..=a {
                        add_product(&mut covariance[cell(a, b)], shifts[a], shifts[b]);
                    }
                }
                shifts.fill(zero);
            }
        }
        if tested == 1 {
            covariance[0] = variance;
        }
    }

    /// One variable's estimates in the tested orthonormal columns.
    pub(super) fn estimates(&self, lane: usize) -> Array1<f64> {
        self.coefficients[..self.shifts.len()].iter().map(|lanes| widened(lanes[lane])).collect()
    }

    pub(super) fn covariance(&self, lane: usize) -> Array2<f64> {
        Array2::from_shape_fn([self.shifts.len(); 2], |(a, b)| {
            widened(self.covariance[cell(a, b)][lane])
        })
    }

    /// Writes one variable's F, if the model has one, and each contrast's t.
    pub(super) fn statistics(&self, lane: usize, out: &mut [f64]) {
        for (value, lanes) in out.iter_mut().zip(&self.statistics) {
            *value = widened(lanes[lane]);
        }
    }

    #[inline(always)]
    fn studentise(&mut self, weights: &Weights<A>) {
        let (zero, tested) = ([A::zero(); LANES], self.shifts.len());
        let of_contrasts = self.statistics[usize::from(tested > 1)..].iter_mut();
        for (t, contrast) in of_contrasts.zip(weights.contrasts.chunks_exact(tested)) {
            let (mut effect, mut variance) = (zero, zero);
            for a in 0..tested {
                add_product(&mut effect, self.coefficients[a], [contrast[a]; LANES]);
                for b in 0..tested {
                    add_product(
                        &mut variance,
                        self.covariance[cell(a, b)],
                        [contrast[a] * contrast[b]; LANES],
                    );
                }
            }
            // No effect without any variance is a t of 0, and not NaN.
            *t = std::array::from_fn(|lane| {
                effect[lane] / variance[lane].max(A::min_positive_value()).sqrt()
            });
        }
        if tested > 1 {
            self.statistics[0] = self.wald();
        }
    }

    /// F, by Gaussian elimination. It is infinite where the covariance is singular.
    #[inline(always)]
    fn wald(&mut self) -> [A; LANES] {
        let (tested, mut sum) = (self.shifts.len(), [A::zero(); LANES]);
        let (matrix, estimates) = self.scratch.split_at_mut(self.covariance.len());
        matrix.copy_from_slice(&self.covariance);
        estimates.copy_from_slice(&self.coefficients[..tested]);
        for a in 0..tested {
            let (pivot, estimate) = (matrix[cell(a, a)], estimates[a]);
            add_product(
                &mut sum,
                estimate,
                std::array::from_fn(|lane| estimate[lane] / pivot[lane].max(A::zero())),
            );
            for b in a + 1..tested {
                let ratio = std::array::from_fn(|lane| -matrix[cell(b, a)][lane] / pivot[lane]);
                add_product(&mut estimates[b], ratio, estimate);
                for c in a + 1..=b {
                    let above = matrix[cell(c, a)];
                    add_product(&mut matrix[cell(b, c)], ratio, above);
                }
            }
        }
        sum.map(|sum| if sum.is_nan() { A::infinity() } else { sum / narrowed(tested as f64) })
    }
}

/// A place in the lower triangle of a symmetric matrix.
#[inline(always)]
fn cell(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

fn widened(value: impl Float) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}
