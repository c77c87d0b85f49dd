use std::path::Path;

use ndarray::{AsArray, Dimension};
use ndarray_npy::WriteNpyExt;

use super::write_whole;
use crate::Error;

/// An element that [`write_npy`] stores: `bool`, `f32`, `f64` or an integer of fixed width. This
/// trait is sealed.
pub trait NpyElement: sealed::Element {}

mod sealed {
    pub trait Element: ndarray_npy::WritableElement {}
}

macro_rules! elements {
    ($($element:ty),*) => {$(
        impl NpyElement for $element {}
        impl sealed::Element for $element {}
    )*};
}
elements!(bool, f32, f64, u8, u16, u32, u64, i8, i16, i32, i64);

/// Writes an array for NumPy's `load`.
///
/// # Errors
/// If the file cannot be written.
pub fn write_npy<'a, A: NpyElement + 'a, D: Dimension>(
    path: impl AsRef<Path>,
    array: impl AsArray<'a, A, D>,
) -> Result<(), Error> {
    write_whole(path.as_ref(), |file| array.into().write_npy(file).map_err(std::io::Error::other))
}
