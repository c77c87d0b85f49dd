use chronnectome_internal::vectorised;
use ndarray::{Array1, Array2, ArrayView2};

use crate::algebra::{add_scaled, product};
use crate::lanes::{LANES, Lanes, change_panels};

/// Orthonormal signals.
#[derive(Debug, Clone)]
pub(crate) struct Basis {
    vectors: Vec<Array1<f64>>,
}

impl Basis {
    pub(crate) fn polynomials(volumes: usize, degree: usize) -> Self {
        let mut basis = Self::intercept(volumes);
        let time = Array1::linspace(-1.0, 1.0, volumes);
        for previous in 0..degree.min(volumes - 1) {
            basis.extend(&basis.vectors[previous] * &time);
        }
        basis
    }

    /// A basis of the columns and an intercept, to which a dependent column adds nothing.
    pub(crate) fn spanning(columns: ArrayView2<f64>) -> Self {
        let mut basis = Self::intercept(columns.nrows());
        for column in columns.columns() {
            basis.extend(&column - column[0]);
        }
        basis
    }

    fn intercept(volumes: usize) -> Self {
        Self { vectors: vec![Array1::from_elem(volumes, (volumes as f64).sqrt().recip())] }
    }

    /// Gram–Schmidt, twice, since one pass loses orthogonality on nearly dependent signals. It tells whether the
    /// vector was independent of the earlier ones, and so was added.
    fn extend(&mut self, mut vector: Array1<f64>) -> bool {
        let length = |vector: &Array1<f64>| vector.dot(vector).sqrt();
        let original = length(&vector);
        for earlier in self.vectors.iter().chain(&self.vectors) {
            let overlap = earlier.dot(&vector);
            vector.scaled_add(-overlap, earlier);
        }
        let left = length(&vector);
        let is_independent = left > 1e-10 * original;
        if is_independent {
            self.vectors.push(vector / left);
        }
        is_independent
    }

    /// The share of white noise that the fit takes from a volume.
    pub(crate) fn leverage(&self, volume: usize) -> f64 {
        self.vectors.iter().map(|vector| vector[volume].powi(2)).sum()
    }

    /// Leaves the least-squares residuals of each column.
    pub(crate) fn remove_from(&self, signals: &mut Array2<f64>) {
        change_panels(signals, 0, |panel| self.remove_from_panel(panel));
    }

    /// The same for a panel of regions, with a row for each volume.
    pub(crate) fn remove_from_panel(&self, panel: &mut [Lanes]) {
        let Lanes(origin) = panel[0];
        let vectors: Vec<&[f64]> = self
            .vectors
            .iter()
            .map(|basis_vector| basis_vector.as_slice().expect("it is contiguous"))
            .collect();
        let (before, after) = vectorised(
            #[inline(always)]
            || {
                let (mut before, mut after) = ([0.0; LANES], [0.0; LANES]);
                for Lanes(row) in panel.iter_mut() {
                    // A copy cannot overlap anything, which lets the compiler vectorise.
                    let mut shifted = *row;
                    add_magnitudes(&mut before, &shifted);
                    add_scaled(&mut shifted, -1.0, &origin);
                    *row = shifted;
                }
                let mut loadings = vec![Lanes::default(); vectors.len()];
                for (loading, vector) in loadings.iter_mut().zip(&vectors) {
                    let mut sums = [0.0; LANES];
                    for (Lanes(row), &value) in panel.iter().zip(*vector) {
                        add_scaled(&mut sums, value, row);
                    }
                    *loading = Lanes(sums);
                }
                for (volume, Lanes(row)) in panel.iter_mut().enumerate() {
                    let mut residuals = *row;
                    for (Lanes(loading), vector) in loadings.iter().zip(&vectors) {
                        add_scaled(&mut residuals, -vector[volume], loading);
                    }
                    add_magnitudes(&mut after, &residuals);
                    *row = residuals;
                }
                (before, after)
            },
        );
        // Rounding error would correlate like any other noise.
        for lane in (0..LANES).filter(|&lane| after[lane] <= 1e-13 * before[lane]) {
            for Lanes(row) in panel.iter_mut() {
                row[lane] = 0.0;
            }
        }
    }
}

/// The `[predictor, target]` coefficients that fit the columns of `targets` best, without an intercept. A predictor that
/// depends on those before it gets 0.
pub(crate) fn least_squares(predictors: &Array2<f64>, targets: &Array2<f64>) -> Array2<f64> {
    let mut basis = Basis { vectors: Vec::new() };
    let mut used = Vec::new();
    for (index, column) in predictors.columns().into_iter().enumerate() {
        if basis.extend(column.to_owned()) {
            used.push(index);
        }
    }
    let vectors = Array2::from_shape_fn((used.len(), predictors.nrows()), |(vector, row)| {
        basis.vectors[vector][row]
    });
    // In this basis the used predictors form a triangle, which is solved from its last row up.
    let triangle = product(vectors.view(), predictors.view());
    let mut unexplained = product(vectors.view(), targets.view());
    let mut coefficients = Array2::zeros((predictors.ncols(), targets.ncols()));
    for (place, &predictor) in used.iter().enumerate().rev() {
        let solved = &unexplained.row(place) / triangle[(place, predictor)];
        for earlier in 0..place {
            unexplained.row_mut(earlier).scaled_add(-triangle[(earlier, predictor)], &solved);
        }
        coefficients.row_mut(predictor).assign(&solved);
    }
    coefficients
}

#[inline(always)]
fn add_magnitudes(sums: &mut [f64], values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value.abs();
    }
}
