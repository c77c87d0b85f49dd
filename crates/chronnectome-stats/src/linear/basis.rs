//! A design as orthonormal columns, from which t follows by dot products.
//!
//! Let r be a variable's residuals without the tested column, scaled to length 1, and permuted. With a
//! its product with `tested`, and s the squares of its products with `covariates`, the full model leaves
//! 1 − s − a² unexplained, so t = a √(df / (1 − s − a²)). The intercepts drop out: r sums to 0 in
//! each block, however it is permuted within it.

use std::collections::BTreeMap;

use chronnectome_internal::TaskKey;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use rand::Rng;

use super::Design;
use crate::Error;

/// A column with less of its length left is in the span of the others, but for rounding.
pub(crate) const LEAST_LEFT: f64 = 1e-7;

pub(crate) struct Basis {
    /// The design's rows that take part.
    pub(crate) rows: Vec<usize>,
    all_rows: usize,
    /// The places among `rows` of each person, or of all.
    pub(crate) blocks: Vec<Vec<usize>>,
    /// What the covariates leave of the tested column, and then the covariates, each as a row.
    pub(crate) columns: Array2<f64>,
    /// The length that the first of those had.
    pub(crate) tested_length: f64,
    pub(crate) degrees_of_freedom: usize,
    pub(crate) overlap: f64,
}

pub(crate) fn length(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}

/// Twice, since one pass loses orthogonality on nearly dependent columns.
pub(crate) fn remove_span(vector: &mut Array1<f64>, units: &[Array1<f64>]) {
    for unit in units.iter().chain(units) {
        let overlap = unit.dot(vector);
        vector.scaled_add(-overlap, unit);
    }
}

impl Basis {
    pub(crate) fn of(design: &Design, rows: Vec<usize>) -> Result<Self, Error> {
        let mut blocks = BTreeMap::<usize, Vec<usize>>::new();
        for (place, &row) in rows.iter().enumerate() {
            blocks
                .entry(design.blocks.as_ref().map_or(0, |blocks| blocks[row]))
                .or_default()
                .push(place);
        }
        let blocks: Vec<Vec<usize>> = blocks.into_values().collect();
        let centred = |values: &[f64]| {
            let mut column =
                Array2::from_shape_fn((rows.len(), 1), |(place, _)| values[rows[place]]);
            centre(&mut column, &blocks);
            column.remove_axis(Axis(1))
        };
        let mut tested = centred(&design.tested);
        let (whole, alone) = (length(&tested), tested.clone());
        if whole == 0.0 {
            return Err(Error::Constant { within_blocks: design.blocks.is_some() });
        }
        let mut covariates = Vec::new();
        for (name, values) in &design.covariates {
            let centred_values = centred(values);
            let mut new = centred_values.clone();
            remove_span(&mut new, &covariates);
            if length(&new) > LEAST_LEFT * length(&centred_values) {
                covariates.push(&new / length(&new));
                remove_span(&mut tested, &covariates);
            }
            let least = blocks.len() + covariates.len() + 2;
            if rows.len() < least {
                return Err(Error::TooFew {
                    what: "a model with these columns",
                    count: rows.len(),
                    least,
                });
            } else if length(&tested) <= LEAST_LEFT * whole {
                let needs_others = centred_values.dot(&alone).abs()
                    < (1.0 - 1e-9) * length(&centred_values) * whole;
                return Err(Error::Confounded { covariate: name.clone(), needs_others });
            }
        }
        let least = blocks.len() + covariates.len() + 2;
        if rows.len() < least {
            return Err(Error::TooFew {
                what: "a model with these columns",
                count: rows.len(),
                least,
            });
        }
        let tested_length = length(&tested);
        covariates.insert(0, tested / tested_length);
        Ok(Self {
            columns: Array2::from_shape_fn((covariates.len(), rows.len()), |(column, place)| {
                covariates[column][place]
            }),
            degrees_of_freedom: rows.len() + 1 - least,
            overlap: 1.0 - (tested_length / whole).powi(2),
            all_rows: design.tested.len(),
            rows,
            blocks,
            tested_length,
        })
    }

    /// Turns `[row, variable]` values into their residuals without the tested column, of length 1, and
    /// returns the lengths that those had. A variable with nothing left, or with a NaN, becomes 0 with length 0.
    pub(crate) fn to_residuals(&self, values: &mut Array2<f64>) -> Array1<f64> {
        let lengths = |values: &Array2<f64>| {
            let mut squares = Array1::<f64>::zeros(values.ncols());
            for row in values.rows() {
                squares.zip_mut_with(&row, |sum, value| *sum += value * value);
            }
            squares.sqrt()
        };
        let before = lengths(values);
        centre(values, &self.blocks);
        let covariates = self.columns.slice_axis(Axis(0), (1..).into());
        if !covariates.is_empty() {
            ndarray::linalg::general_mat_mul(
                -1.0,
                &covariates.t(),
                &covariates.dot(values),
                1.0,
                values,
            );
        }
        let mut left = lengths(values);
        left.zip_mut_with(&before, |left, before| {
            *left = if *left > 1e-12 * before { *left } else { 0.0 }
        });
        for mut row in values.rows_mut() {
            row.zip_mut_with(&left, |value, &left| {
                *value = if left > 0.0 { *value / left } else { 0.0 }
            });
        }
        left
    }

    /// The `columns` under each of these permutations in turn. Ordering the rows by random numbers
    /// gives bases of different rows the same permutations, as far as they can be.
    pub(crate) fn permuted(
        &self,
        key: TaskKey,
        permutations: std::ops::Range<usize>,
    ) -> Array2<f64> {
        let width = self.columns.nrows();
        let mut permuted = Array2::zeros((permutations.len() * width, self.rows.len()));
        for (mut target, permutation) in
            permuted.axis_chunks_iter_mut(Axis(0), width).zip(permutations)
        {
            let mut stream = key.with_index(permutation).stream();
            let ranks: Vec<u64> = (0..self.all_rows).map(|_| stream.next_u64()).collect();
            for block in &self.blocks {
                let mut order = block.clone();
                order.sort_unstable_by_key(|&place| ranks[self.rows[place]]);
                for (&to, &from) in block.iter().zip(&order) {
                    for column in 0..width {
                        target[(column, to)] = self.columns[(column, from)];
                    }
                }
            }
        }
        permuted
    }

    /// t of one variable, from its column among the products with one permutation's `columns`.
    pub(crate) fn t(&self, products: ArrayView2<f64>, variable: usize) -> f64 {
        let of_variable = products.column(variable);
        of_variable[0]
            * (self.degrees_of_freedom as f64 / (1.0 - of_variable.dot(&of_variable)).max(0.0))
                .sqrt()
    }
}

pub(crate) fn centre(values: &mut Array2<f64>, blocks: &[Vec<usize>]) {
    for block in blocks {
        // Measured from its first value, a constant is exactly 0.
        let origin = values.row(block[0]).to_owned();
        let mut sums = Array1::zeros(values.ncols());
        for &place in block {
            let mut row = values.row_mut(place);
            row -= &origin;
            sums += &row;
        }
        for &place in block {
            values.row_mut(place).scaled_add(-1.0 / block.len() as f64, &sums);
        }
    }
}
