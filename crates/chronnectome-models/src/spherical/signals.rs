//! The spherical model's signals, and their cosines in each window.

use std::collections::VecDeque;

use chronnectome_graph::raw::{Frame, pair_count};
use chronnectome_internal::vectorised;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::Spherical;
use crate::SeededRng;

const FACTORS: usize = 33;
/// The nodes whose sums are kept in registers together.
const LANES: usize = 32;

/// A value for each node, padded with zeros.
type Row = Vec<[f32; LANES]>;

fn row_of(nodes: usize, mut value: impl FnMut(usize) -> f32) -> Row {
    let mut row = vec![[0.0; LANES]; nodes.div_ceil(LANES)];
    row.as_flattened_mut()[..nodes]
        .iter_mut()
        .enumerate()
        .for_each(|(node, cell)| *cell = value(node));
    row
}

/// The loadings on each factor, and each node's level of noise.
fn nodes_of(sphere: &Spherical, nodes: usize, rng: &mut SeededRng) -> (Vec<Row>, Vec<f32>) {
    let sizes: Vec<f64> = (0..FACTORS as i32 - 1).map(|factor| sphere.decay.powi(factor)).collect();
    let scale = ((1.0 - sphere.shared) / sizes.iter().map(|size| size * size).sum::<f64>()).sqrt();
    let mut loadings = vec![row_of(nodes, |_| sphere.shared.sqrt() as f32)];
    for size in sizes {
        // Denormal numbers are slow, and loadings as small as this change nothing.
        let size = if scale * size < 1e-12 { 0.0 } else { (scale * size) as f32 };
        loadings.push(row_of(nodes, |_| size * rng.sample::<f32, _>(StandardNormal)));
    }
    (loadings, (0..nodes).map(|_| sphere.noise as f32 * rng.sample::<f32, _>(Exp1)).collect())
}

/// The weights as `[observed step, pair]`. Sample s takes the same random numbers whatever the parameters are.
pub(super) fn cosines(
    sphere: &Spherical,
    nodes: usize,
    steps: usize,
    frame: &Frame,
    rng: &mut SeededRng,
) -> Vec<f32> {
    let (loadings, levels) = nodes_of(sphere, nodes, rng);
    let (mut start, mut first_held, mut held) = (rng.random::<f64>(), 0, VecDeque::<Row>::new());
    let mut cosines = Vec::with_capacity(frame.step_rank(steps) * pair_count(nodes) + LANES);
    for step in 0..steps {
        if step > 0 {
            start += if frame.starts_run(step) {
                sphere.samples + 1.0
            } else {
                sphere.samples * (1.0 - sphere.overlap)
            };
        }
        let end = start + sphere.samples;
        while first_held + held.len() < end.ceil() as usize {
            let factors: [f32; FACTORS] = std::array::from_fn(|_| rng.sample(StandardNormal));
            held.push_back(mixed(
                row_of(nodes, |node| levels[node] * rng.sample::<f32, _>(StandardNormal)),
                &factors,
                &loadings,
            ));
        }
        held.drain(..start as usize - first_held);
        first_held = start as usize;
        if frame.is_observed(step) {
            let part = |sample: usize| {
                (f64::min(end, sample as f64 + 1.0) - f64::max(start, sample as f64))
                    .max(0.0)
                    .sqrt() as f32
            };
            push_window(
                &held,
                &(first_held..first_held + held.len()).map(part).collect::<Vec<_>>(),
                nodes,
                &mut cosines,
            );
        }
    }
    cosines
}

#[inline(always)]
fn add_scaled(sums: &mut [f32; LANES], factor: f32, values: &[f32; LANES]) {
    for lane in 0..LANES {
        sums[lane] += factor * values[lane];
    }
}

fn mixed(mut noise: Row, factors: &[f32], loadings: &[Row]) -> Row {
    vectorised(
        #[inline(always)]
        || {
            for (panel, cells) in noise.iter_mut().enumerate() {
                let mut sums = *cells;
                for (&factor, row) in factors.iter().zip(loadings) {
                    add_scaled(&mut sums, factor, &row[panel]);
                }
                *cells = sums;
            }
        },
    );
    noise
}

/// Appends each pair's cosine, where `roots` are the square roots of the samples' weights.
fn push_window(samples: &VecDeque<Row>, roots: &[f32], nodes: usize, out: &mut Vec<f32>) {
    let mut units = vec![[0.0; LANES]; nodes.div_ceil(LANES) * roots.len()];
    vectorised(
        #[inline(always)]
        || {
            for (panel, units) in units.chunks_exact_mut(roots.len()).enumerate() {
                let mut squares = [f32::MIN_POSITIVE; LANES];
                for ((unit, sample), &root) in units.iter_mut().zip(samples).zip(roots) {
                    add_scaled(unit, root, &sample[panel]);
                    (0..LANES).for_each(|lane| squares[lane] += unit[lane] * unit[lane]);
                }
                (0..LANES).for_each(|lane| squares[lane] = squares[lane].sqrt().recip());
                units
                    .iter_mut()
                    .for_each(|unit| (0..LANES).for_each(|lane| unit[lane] *= squares[lane]));
            }
            for high in 1..nodes {
                let (end, highs) =
                    (out.len() + high, &units[high / LANES * roots.len()..][..roots.len()]);
                for lows in units.chunks_exact(roots.len()).take(high.div_ceil(LANES)) {
                    let mut sums = [0.0; LANES];
                    for (of_high, of_lows) in highs.iter().zip(lows) {
                        add_scaled(&mut sums, of_high[high % LANES], of_lows);
                    }
                    out.extend_from_slice(&sums);
                }
                out.truncate(end);
            }
        },
    );
}
