//! The two sums that a round spends its time in. Each has eight states in its lanes.
//!
//! A volume is a row of a 1, its signals, and zeros up to a multiple of [`TILE`]. The 1 turns a mean into one more weight.
//! A censored volume is all zeros, and so adds nothing.

use chronnectome_internal::{InstructionSet, Level};

pub(super) const LANES: usize = 8;
/// The sums that are kept in registers together.
pub(super) const TILE: usize = 4;

pub(super) type Lanes = [f64; LANES];

#[inline(always)]
fn add_scaled<const FUSED: bool>(sums: &mut Lanes, lanes: &Lanes, factor: f64) {
    for lane in 0..LANES {
        sums[lane] = if FUSED {
            lanes[lane].mul_add(factor, sums[lane])
        } else {
            lanes[lane] * factor + sums[lane]
        };
    }
}

/// Runs a kernel with as many sums at once as keep the multipliers busy and still fit in registers. Without its instruction,
/// a fused product is very slow.
macro_rules! tuned {
    ($kernel:ident::<$narrow:tt, $wide:tt>($($argument:expr),*)) => {
        match InstructionSet::active() {
            set if set.level() == Level::Avx512 => set.run(
                #[inline(always)]
                || $kernel::<true, $wide>($($argument),*),
            ),
            set if set.level() > Level::Portable || cfg!(target_arch = "aarch64") => set.run(
                #[inline(always)]
                || $kernel::<true, $narrow>($($argument),*),
            ),
            _ => $kernel::<false, $narrow>($($argument),*),
        }
    };
}

/// Each volume's squared distance from each state. `whitening` has the rows of a triangle in pairs, so that each value is
/// loaded once for two rows: 3 pairs of weights, then 5, and so on. The number of volumes is a multiple of [`TILE`].
pub(super) fn distances(rows: &[f64], width: usize, whitening: &[[Lanes; 2]], out: &mut [Lanes]) {
    tuned!(distances_with::<2, TILE>(rows, width, whitening, out))
}

#[inline(always)]
fn distances_with<const FUSED: bool, const VOLUMES: usize>(
    rows: &[f64],
    width: usize,
    whitening: &[[Lanes; 2]],
    out: &mut [Lanes],
) {
    let mut columns = vec![[0.0; VOLUMES]; width];
    for (rows, out) in rows.chunks_exact(VOLUMES * width).zip(out.as_chunks_mut::<VOLUMES>().0) {
        for (volume, row) in rows.chunks_exact(width).enumerate() {
            for (column, &value) in columns.iter_mut().zip(row) {
                column[volume] = value;
            }
        }
        let (mut rest, mut length, mut sums) = (whitening, 3, [[0.0; LANES]; VOLUMES]);
        while let Some(pairs) = rest.split_off(..length) {
            let [mut upper, mut lower] = [[[0.0; LANES]; VOLUMES]; 2];
            for (weights, column) in pairs.iter().zip(&columns) {
                for volume in 0..VOLUMES {
                    add_scaled::<FUSED>(&mut upper[volume], &weights[0], column[volume]);
                    add_scaled::<FUSED>(&mut lower[volume], &weights[1], column[volume]);
                }
            }
            for volume in 0..VOLUMES {
                for lane in 0..LANES {
                    sums[volume][lane] += upper[volume][lane].powi(2) + lower[volume][lane].powi(2);
                }
            }
            length += 2;
        }
        *out = sums;
    }
}

/// Adds the products of each volume's first `used` values with each other, weighted by each state's probability, to the lower
/// triangle of a `[width, width]` matrix. Cells just above the diagonal get sums too.
pub(super) fn add_products(
    rows: &[f64],
    [used, width]: [usize; 2],
    probabilities: &[Lanes],
    sums: &mut [Lanes],
) {
    tuned!(add_products_with::<1, 2>(rows, [used, width], probabilities, sums))
}

#[inline(always)]
fn add_products_with<const FUSED: bool, const ROWS: usize>(
    rows: &[f64],
    [used, width]: [usize; 2],
    probabilities: &[Lanes],
    sums: &mut [Lanes],
) {
    /// So many volumes stay in the nearest cache.
    const BLOCK: usize = 64;
    /// A vector that straddles two lines of the cache is loaded at half the speed.
    #[repr(align(64))]
    struct Aligned<T>(T);
    let mut weighted = Aligned([[[0.0; LANES]; ROWS]; BLOCK]);
    let mut tiles = vec![[[0.0; TILE]; BLOCK]; width / TILE];
    for (rows, probabilities) in rows.chunks(BLOCK * width).zip(probabilities.chunks(BLOCK)) {
        for (volume, row) in rows.chunks_exact(width).enumerate() {
            for (tile, values) in tiles.iter_mut().zip(row.as_chunks::<TILE>().0) {
                tile[volume] = *values;
            }
        }
        for (first, sums) in (0..used).step_by(ROWS).zip(sums.chunks_exact_mut(ROWS * width)) {
            let weighted = &mut weighted.0[..probabilities.len()];
            for ((targets, probability), values) in
                weighted.iter_mut().zip(probabilities).zip(&tiles[first / TILE])
            {
                for (row, target) in targets.iter_mut().enumerate() {
                    let value = values[(first + row) % TILE];
                    *target = std::array::from_fn(|lane| probability[lane] * value);
                }
                // Without this, the compiler vectorises over the volumes, with AVX-512's slow gathers and scatters.
                std::hint::black_box(());
            }
            let cells = sums.as_chunks_mut::<TILE>().0;
            for (column, tile) in tiles.iter().enumerate().take(first / TILE + 1) {
                let place = |row: usize| row * (width / TILE) + column;
                let mut found: [_; ROWS] = std::array::from_fn(|row| cells[place(row)]);
                for (weights, values) in weighted.iter().zip(tile) {
                    for row in 0..ROWS {
                        for low in 0..TILE {
                            add_scaled::<FUSED>(&mut found[row][low], &weights[row], values[low]);
                        }
                    }
                }
                for row in 0..ROWS {
                    cells[place(row)] = found[row];
                }
            }
        }
    }
}

/// Adds `factor` times each of `lanes` to `sums`.
#[inline(always)]
pub(super) fn add_row(sums: &mut [Lanes], lanes: &[Lanes], factor: f64) {
    for (sums, lanes) in sums.iter_mut().zip(lanes) {
        let mut found = *sums;
        add_scaled::<false>(&mut found, lanes, factor);
        *sums = found;
    }
}

/// The `rows` of a matrix with `out.len()` groups of lanes, each times its factor, summed.
#[inline(always)]
pub(super) fn mix(out: &mut [Lanes], rows: &[Lanes], factors: &[f64]) {
    let groups = out.len();
    for (group, out) in out.iter_mut().enumerate() {
        let mut sums = [0.0; LANES];
        for (row, &factor) in factors.iter().enumerate() {
            add_scaled::<false>(&mut sums, &rows[row * groups + group], factor);
        }
        *out = sums;
    }
}
