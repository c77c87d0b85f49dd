use chronnectome_internal::vectorised;
use ndarray::{Array2, ArrayView2, Axis};

use super::add_scaled;
use super::panels::Panels;
use crate::cells_mut;
use crate::lanes::{LANES, Lanes, Real};

/// The sums of products of each two columns, over rows that arrive in slabs.
pub(crate) struct SumsOfProducts<T = f64> {
    slab: Panels<T>,
    lower: Array2<f64>,
}

impl<T: Real> SumsOfProducts<T> {
    /// A slab of this many rows stays in the cache.
    pub(crate) const SLAB: usize = 2048 / size_of::<T>();

    pub(crate) fn new(columns: usize) -> Self {
        Self { slab: Panels::default(), lower: Array2::zeros((columns, columns)) }
    }

    pub(crate) fn clear(&mut self) {
        self.lower.fill(0.0);
    }

    /// The sums, on and below the diagonal only.
    pub(crate) fn lower(&self) -> &Array2<f64> {
        &self.lower
    }

    pub(crate) fn into_lower(self) -> Array2<f64> {
        self.lower
    }

    pub(crate) fn add_rows(&mut self, rows: ArrayView2<f64>) {
        for slab in rows.axis_chunks_iter(Axis(0), Self::SLAB) {
            let slab = slab.as_standard_layout();
            self.add_slab(slab.nrows(), |panel, cells| {
                for (lanes, row) in cells.iter_mut().zip(slab.rows()) {
                    lanes.0 = Lanes::of(row.as_slice().expect("its order is standard"), panel)
                        .0
                        .map(T::rounded);
                }
            });
        }
    }

    /// Adds at least one row. `fill(panel, cells)` writes the rows of each panel of columns.
    pub(crate) fn add_slab(&mut self, rows: usize, mut fill: impl FnMut(usize, &mut [Lanes<T>])) {
        let columns = self.lower.nrows();
        let lower = cells_mut(&mut self.lower);
        for (panel, cells) in self.slab.reshape(rows, columns).enumerate() {
            fill(panel, cells);
            // The panels' products leave out the diagonal.
            for (column, square) in (panel * LANES..columns).zip(sums_of_squares(cells)) {
                lower[column * columns + column] += square.into();
            }
        }
        self.slab.products(0..columns, |strip, sums| {
            for high in strip.highs.clone() {
                let panels = lower[high * columns..][..high].chunks_mut(LANES);
                for (panel, Lanes(sums)) in panels.zip(&sums[strip.row(high)]) {
                    add_scaled(panel, 1.0, &sums.map(Into::into));
                }
            }
        });
    }
}

fn sums_of_squares<T: Real>(rows: &[Lanes<T>]) -> [T; LANES] {
    vectorised(
        #[inline(always)]
        || {
            let mut squares = [T::zero(); LANES];
            for Lanes(row) in rows {
                for lane in 0..LANES {
                    squares[lane] += row[lane] * row[lane];
                }
            }
            squares
        },
    )
}
