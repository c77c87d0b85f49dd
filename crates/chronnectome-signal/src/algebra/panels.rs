//! The sums of products of pairs of regions.
//!
//! Each pair's sum runs through the rows in order, so it has the same bits whichever other pairs
//! are asked for. A general matrix product does not promise that.

use std::ops::Range;

use chronnectome_internal::{InstructionSet, Level};

use crate::lanes::{LANES, Lanes, Real};

/// The rows of a strip, which are a whole number of every tile's.
const STRIP_ROWS: usize = 8;

/// A few consecutive higher regions, whose sums with all lower ones are computed together.
pub(crate) struct Strip {
    pub(crate) highs: Range<usize>,
}

impl Strip {
    /// Cuts a range of higher regions at the multiples of [`STRIP_ROWS`].
    pub(crate) fn all(highs: Range<usize>) -> impl Iterator<Item = Self> {
        let firsts = (highs.start / STRIP_ROWS * STRIP_ROWS..highs.end).step_by(STRIP_ROWS);
        firsts.map(move |first| Self {
            highs: first.max(highs.start)..highs.end.min(first + STRIP_ROWS),
        })
    }

    /// The cells that its sums take.
    pub(crate) fn len(&self) -> usize {
        STRIP_ROWS * self.width()
    }

    /// The cells of one higher region: a sum for each lower one, and any numbers up to the end of a panel.
    #[inline(always)]
    pub(crate) fn row(&self, high: usize) -> Range<usize> {
        let start = (high - self.first()) * self.width();
        start..start + high.div_ceil(LANES)
    }

    fn first(&self) -> usize {
        self.highs.start / STRIP_ROWS * STRIP_ROWS
    }

    fn width(&self) -> usize {
        self.highs.start / LANES + 1
    }
}

/// A `[row, region]` matrix, cut into panels of [`LANES`] regions that each lie together in memory.
#[derive(Default)]
pub(crate) struct Panels<T = f64> {
    rows: usize,
    cells: Vec<Lanes<T>>,
}

impl<T: Real> Panels<T> {
    /// Makes room for at least one row, and gives each panel to be filled.
    pub(crate) fn reshape(
        &mut self,
        rows: usize,
        regions: usize,
    ) -> std::slice::ChunksExactMut<'_, Lanes<T>> {
        let count = rows * regions.div_ceil(LANES);
        self.rows = rows;
        self.cells.resize(count.max(self.cells.len()), Lanes::default());
        self.cells[..count].chunks_exact_mut(rows)
    }

    /// Calls `take(strip, sums)` for each strip of `highs` in turn.
    pub(crate) fn products(&self, highs: Range<usize>, mut take: impl FnMut(&Strip, &[Lanes<T>])) {
        let mut sums = vec![Lanes::default(); STRIP_ROWS * highs.end.div_ceil(LANES)];
        for strip in Strip::all(highs) {
            self.multiply(&strip, &mut sums[..strip.len()]);
            take(&strip, &sums[..strip.len()]);
        }
    }

    /// Keeps the sums of those strips end to end, in place of what `sums` held.
    pub(crate) fn keep_products(&self, highs: Range<usize>, sums: &mut Vec<Lanes<T>>) {
        sums.resize(Strip::all(highs.clone()).map(|strip| strip.len()).sum(), Lanes::default());
        let mut done = 0;
        for strip in Strip::all(highs) {
            self.multiply(&strip, &mut sums[done..][..strip.len()]);
            done += strip.len();
        }
    }

    /// Fills the [`len`](Strip::len) cells of a strip with its sums.
    fn multiply(&self, strip: &Strip, sums: &mut [Lanes<T>]) {
        self.multiply_with(InstructionSet::active(), strip, sums);
    }

    fn multiply_with(&self, set: InstructionSet, strip: &Strip, sums: &mut [Lanes<T>]) {
        // A tile's sums fill half of the registers. Without its instruction, fusing is very slow.
        match set.level() {
            Level::Avx512 => set.run(
                #[inline(always)]
                || self.in_tiles::<8, 16, true>(strip, sums),
            ),
            Level::Avx2 if T::IS_SINGLE => set.run(
                #[inline(always)]
                || self.in_tiles::<4, 16, true>(strip, sums),
            ),
            Level::Avx2 => set.run(
                #[inline(always)]
                || self.in_tiles::<4, 8, true>(strip, sums),
            ),
            Level::Portable if cfg!(target_arch = "aarch64") => {
                self.in_tiles::<4, 8, true>(strip, sums);
            }
            Level::Portable if T::IS_SINGLE => self.in_tiles::<4, 8, false>(strip, sums),
            Level::Portable => self.in_tiles::<4, 4, false>(strip, sums),
        }
    }

    #[inline(always)]
    fn in_tiles<const HIGHS: usize, const LOWS: usize, const FUSED: bool>(
        &self,
        strip: &Strip,
        sums: &mut [Lanes<T>],
    ) {
        let width = strip.width();
        for first_low in (0..strip.highs.end - 1).step_by(LOWS) {
            // The lower regions stay in the nearest cache for all tiles of the strip.
            for first_row in (0..STRIP_ROWS).step_by(HIGHS) {
                let tile = self.tile::<HIGHS, LOWS, FUSED>(strip.first() + first_row, first_low);
                for (row, row_sums) in tile.iter().enumerate() {
                    let Lanes(panel) = &mut sums[(first_row + row) * width + first_low / LANES];
                    panel[first_low % LANES..][..LOWS].copy_from_slice(row_sums);
                }
            }
        }
    }

    /// The sums of `HIGHS` regions with `LOWS` others. Each starts at a multiple of its number.
    #[inline(always)]
    fn tile<const HIGHS: usize, const LOWS: usize, const FUSED: bool>(
        &self,
        first_high: usize,
        first_low: usize,
    ) -> [[T; LOWS]; HIGHS] {
        let panel = |region: usize| &self.cells[region / LANES * self.rows..][..self.rows];
        let mut tile = [[T::zero(); LOWS]; HIGHS];
        for (Lanes(highs), Lanes(lows)) in panel(first_high).iter().zip(panel(first_low)) {
            let highs: [T; HIGHS] = highs.as_chunks().0[first_high % LANES / HIGHS];
            let lows: [T; LOWS] = lows.as_chunks().0[first_low % LANES / LOWS];
            // With these loops the other way round, the compiler gathers and is 30 times slower.
            for low in 0..LOWS {
                for high in 0..HIGHS {
                    let (a, b, sum) = (highs[high], lows[low], tile[high][low]);
                    tile[high][low] = if FUSED { a.mul_add(b, sum) } else { a * b + sum };
                }
            }
        }
        tile
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_plain_sums_of_any_range() {
        check_sums::<f64>();
        check_sums::<f32>();
    }

    fn check_sums<T: Real>() {
        // Whole numbers, whose sums are exact with and without fusing.
        let value =
            |row: usize, region: usize| ((row * 31 + region * region * 7) % 23) as f64 - 11.0;
        let (rows, regions) = (5, 37);
        let mut panels = Panels::<T>::default();
        for (panel, cells) in panels.reshape(rows, regions).enumerate() {
            for (row, lanes) in cells.iter_mut().enumerate() {
                lanes.0 = std::array::from_fn(|lane| T::rounded(value(row, panel * LANES + lane)));
            }
        }
        for set in InstructionSet::available() {
            for highs in [0..37, 1..2, 5..17, 16..32, 33..37] {
                let mut seen = Vec::new();
                for strip in Strip::all(highs.clone()) {
                    let mut cells = vec![Lanes::default(); strip.len()];
                    panels.multiply_with(set, &strip, &mut cells);
                    for high in strip.highs.clone() {
                        let plain =
                            |low| (0..rows).map(|row| value(row, low) * value(row, high)).sum();
                        let sums =
                            cells[strip.row(high)].iter().flat_map(|lanes| lanes.0.map(Into::into));
                        assert_eq!(
                            sums.take(high).collect::<Vec<f64>>(),
                            (0..high).map(plain).collect::<Vec<f64>>()
                        );
                        seen.push(high);
                    }
                }
                assert!(seen.into_iter().eq(highs));
            }
        }
    }
}
