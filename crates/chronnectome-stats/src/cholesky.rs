//! Solves small symmetric systems.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

/// The lower triangle L of a positive semi-definite matrix L Lᵀ.
#[derive(Debug, Clone)]
pub struct Cholesky {
    /// A column that depends on those before it is all 0.
    pub(crate) lower: Array2<f64>,
}

impl Cholesky {
    /// A column counts as dependent if what is left of its diagonal is at most `least_pivot`.
    pub fn new(matrix: ArrayView2<f64>, least_pivot: f64) -> Self {
        let size = matrix.nrows();
        let mut lower = Array2::<f64>::zeros((size, size));
        for column in 0..size {
            let pivot = matrix[(column, column)] - lower.row(column).dot(&lower.row(column));
            if pivot > least_pivot {
                for row in column + 1..size {
                    let left = matrix[(row, column)] - lower.row(row).dot(&lower.row(column));
                    lower[(row, column)] = left / pivot.sqrt();
                }
                lower[(column, column)] = pivot.sqrt();
            }
        }
        Self { lower }
    }

    /// Whether any column is dependent.
    pub fn is_singular(&self) -> bool {
        self.lower.diag().iter().any(|&pivot| pivot == 0.0)
    }

    /// The x of L x = `right`, with 0 for a dependent column.
    pub fn forward(&self, right: ArrayView1<f64>) -> Array1<f64> {
        let mut solution = Array1::zeros(right.len());
        for (place, row) in
            self.lower.outer_iter().enumerate().filter(|(place, row)| row[*place] > 0.0)
        {
            solution[place] = (right[place] - row.dot(&solution)) / row[place];
        }
        solution
    }

    /// L⁻¹, which is lower triangular too. The matrix must not be singular.
    pub fn inverse_of_lower(&self) -> Array2<f64> {
        let mut inverse = Array2::eye(self.lower.nrows());
        for (place, row) in self.lower.outer_iter().enumerate() {
            let (above, mut rest) = inverse.view_mut().split_at(ndarray::Axis(0), place);
            let mut found = rest.row_mut(0);
            for (earlier, &weight) in above.outer_iter().zip(row) {
                found.scaled_add(-weight, &earlier);
            }
            found /= row[place];
        }
        inverse
    }

    /// An x of L Lᵀ x = `right`, if there is any.
    pub fn solve(&self, right: ArrayView1<f64>) -> Array1<f64> {
        let (half, mut solution) = (self.forward(right), Array1::zeros(right.len()));
        for place in (0..right.len()).rev().filter(|&place| self.lower[(place, place)] > 0.0) {
            let column = self.lower.column(place);
            solution[place] = (half[place] - column.dot(&solution)) / column[place];
        }
        solution
    }
}
