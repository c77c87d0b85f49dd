use ndarray::ArrayView2;
use num_traits::Float;

use crate::Error;

/// An element of an adjacency array: `bool`, or a number that is 0 or 1. This trait is sealed.
pub trait AdjacencyEntry: Copy + sealed::Number {}

pub(crate) mod sealed {
    pub trait Number {
        fn number(self) -> f64;
    }
}

impl AdjacencyEntry for bool {}

impl sealed::Number for bool {
    fn number(self) -> f64 {
        f64::from(self)
    }
}

macro_rules! numeric_entries {
    ($($number:ty),*) => {$(
        impl AdjacencyEntry for $number {}

        impl sealed::Number for $number {
            fn number(self) -> f64 {
                self as f64
            }
        }
    )*};
}
numeric_entries!(u8, u16, u32, u64, usize, i8, i16, i32, i64, f32, f64);

pub(crate) fn side<A>(matrix: &ArrayView2<A>) -> Result<usize, Error> {
    let (rows, columns) = matrix.dim();
    if rows == columns { Ok(rows) } else { Err(Error::NotSquare { rows, columns }) }
}

/// The weight of a pair, which both triangles must give to within single precision.
pub(crate) fn symmetric_weight<A: Float>(
    matrix: &ArrayView2<A>,
    row: usize,
    column: usize,
) -> Result<f64, Error> {
    let at = |index| A::to_f64(&matrix[index]).unwrap_or(f64::NAN);
    let (value, mirrored) = (at((row, column)), at((column, row)));
    merge_mirrored(value, mirrored).ok_or(Error::NotSymmetric { row, column, value, mirrored })
}

/// The one value that two mirrored entries stand for, if they differ by rounding at most.
pub fn merge_mirrored(value: f64, mirrored: f64) -> Option<f64> {
    if value == mirrored || value.is_nan() && mirrored.is_nan() {
        return Some(value);
    }
    let rounding = 1e-6 * value.abs().min(mirrored.abs()) + 1e-12;
    ((value - mirrored).abs() <= rounding && value.is_finite()).then(|| value.midpoint(mirrored))
}
