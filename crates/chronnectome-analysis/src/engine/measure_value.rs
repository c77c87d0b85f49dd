use ndarray::{Array, Dimension};

use crate::BoxError;

/// What a measure can return: a number, or an `Option` or `Result` of one. `None` and NaN mean
/// that the value is undefined. This trait is sealed.
pub trait MeasureValue: sealed::Number {}

/// What a measure of several numbers can return: a vector or an array of [`MeasureValue`]s, or a
/// `Result` of one. An ndarray is taken in row-major order. This trait is sealed.
pub trait MeasureValues: sealed::Numbers {}

impl<V: sealed::Number> MeasureValue for V {}
impl<V: sealed::Numbers> MeasureValues for V {}

mod sealed {
    pub trait Number {
        fn number(self) -> Result<f64, crate::BoxError>;
    }

    pub trait Numbers {
        fn numbers(self) -> Result<Vec<f64>, crate::BoxError>;
    }
}

macro_rules! numeric_values {
    ($($number:ty),*) => {$(
        impl sealed::Number for $number {
            fn number(self) -> Result<f64, BoxError> {
                Ok(self as f64)
            }
        }
    )*};
}
numeric_values!(f64, f32, usize, u64, u32, i64, i32);

impl<V: MeasureValue> sealed::Number for Option<V> {
    fn number(self) -> Result<f64, BoxError> {
        self.map_or(Ok(f64::NAN), V::number)
    }
}

impl<V: MeasureValue, E: Into<BoxError>> sealed::Number for Result<V, E> {
    fn number(self) -> Result<f64, BoxError> {
        self.map_err(Into::into)?.number()
    }
}

impl<V: MeasureValue> sealed::Numbers for Vec<V> {
    fn numbers(self) -> Result<Vec<f64>, BoxError> {
        self.into_iter().map(V::number).collect()
    }
}

impl<V: MeasureValue, const COUNT: usize> sealed::Numbers for [V; COUNT] {
    fn numbers(self) -> Result<Vec<f64>, BoxError> {
        self.into_iter().map(V::number).collect()
    }
}

impl<V: MeasureValue, D: Dimension> sealed::Numbers for Array<V, D> {
    fn numbers(self) -> Result<Vec<f64>, BoxError> {
        self.into_iter().map(V::number).collect()
    }
}

impl<V: MeasureValues, E: Into<BoxError>> sealed::Numbers for Result<V, E> {
    fn numbers(self) -> Result<Vec<f64>, BoxError> {
        self.map_err(Into::into)?.numbers()
    }
}
