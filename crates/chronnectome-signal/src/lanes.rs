//! Regions side by side, in a fixed number that the compiler can keep in vector registers.

use std::ops::AddAssign;

use ndarray::Array2;
use num_traits::Float;

use crate::cells_mut;

/// Two of the widest vectors.
pub(crate) const LANES: usize = 16;

/// The precision of products: `f64` for observed values, and `f32` for null draws, which is twice as fast.
pub(crate) trait Real:
    Float + Default + AddAssign + Into<f64> + Send + Sync + 'static
{
    const IS_SINGLE: bool;

    fn rounded(value: f64) -> Self;

    /// Within the range of a correlation. The generic `clamp` does not vectorise.
    fn clamped(self) -> Self;
}

impl Real for f64 {
    const IS_SINGLE: bool = false;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn clamped(self) -> Self {
        self.clamp(-1.0, 1.0)
    }
}

impl Real for f32 {
    const IS_SINGLE: bool = true;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn clamped(self) -> Self {
        self.clamp(-1.0, 1.0)
    }
}

/// The values of one panel of consecutive regions.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes<T = f64>(pub(crate) [T; LANES]);

impl Lanes {
    /// A panel of a row, with zeros beyond the row's end.
    #[inline(always)]
    pub(crate) fn of(row: &[f64], panel: usize) -> Self {
        let rest = &row[panel * LANES..];
        if let Some(whole) = rest.first_chunk() {
            return Self(*whole);
        }
        let mut padded = [0.0; LANES];
        padded[..rest.len()].copy_from_slice(rest);
        Self(padded)
    }

    /// Writes as many values as the row has room for into its panel.
    #[inline(always)]
    pub(crate) fn store(&self, row: &mut [f64], panel: usize) {
        let rest = &mut row[panel * LANES..];
        match rest.first_chunk_mut() {
            Some(whole) => *whole = self.0,
            None => self.store_part(rest),
        }
    }

    /// Inlined, this would merge with the copy of a whole panel into one slow call.
    #[inline(never)]
    fn store_part(self, part: &mut [f64]) {
        part.copy_from_slice(&self.0[..part.len()]);
    }
}

/// Lets `change` work on one panel of `[time, region]` values after another. It gets a copy that stays in
/// the cache, with `margin` spare rows at each end.
pub(crate) fn change_panels(
    values: &mut Array2<f64>,
    margin: usize,
    mut change: impl FnMut(&mut [Lanes]),
) {
    let (volumes, regions) = values.dim();
    let values = cells_mut(values);
    let mut strip = vec![Lanes::default(); volumes + 2 * margin];
    for panel in 0..regions.div_ceil(LANES) {
        for (lanes, row) in strip[margin..].iter_mut().zip(values.chunks_exact(regions)) {
            *lanes = Lanes::of(row, panel);
        }
        change(&mut strip);
        for (lanes, row) in strip[margin..].iter().zip(values.chunks_exact_mut(regions)) {
            lanes.store(row, panel);
        }
    }
}
