//! Made-up data, so that every example runs without files.

mod bold;
mod connectome;
mod coupled;
mod scan;

pub use bold::Bold;
use chronnectome::prelude::*;
use chronnectome::rand::{Rng, RngExt};
pub use connectome::connectome;
pub use coupled::coupled_signals;
pub use scan::{nifti_header, write_scan};

/// A generator for one part of the data, so that each part is the same whatever else is made.
fn part_rng(seed: u64, part: usize) -> impl Rng {
    seeded_rng(seeded_rng(seed).next_u64().wrapping_add(part as u64))
}

fn normal(rng: &mut impl Rng) -> f64 {
    rng.sample(rand_distr::StandardNormal)
}
