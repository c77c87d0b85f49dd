use chronnectome::ndarray::Array2;
use chronnectome::prelude::*;
use chronnectome::rand::RngExt;
use chronnectome::rand::seq::index;

use super::{normal, part_rng};
use crate::Result;

const VOLUMES: usize = 1302;
const SIGNALS: usize = 24;
const LEADERS: usize = 8;

/// Autocorrelated signals, of which each later one follows one of the first eight by `lag` volumes,
/// and those couplings as `(source, target)`.
pub fn coupled_signals(lag: usize, seed: u64) -> Result<(TimeSeries, Vec<(usize, usize)>)> {
    let (rng, lag) = (&mut part_rng(seed, 0), lag.min(VOLUMES));
    // A sum over no more volumes than the lag is autocorrelated, but not at that lag.
    let memory = lag.clamp(1, 3);
    let white = Array2::from_shape_simple_fn((VOLUMES + lag + memory, SIGNALS), || normal(rng));
    let private = |volume: usize, signal: usize| {
        (0..memory).map(|back| white[(volume + back, signal)]).sum::<f64>()
    };
    let mut values =
        Array2::from_shape_fn((VOLUMES, SIGNALS), |(volume, signal)| private(volume + lag, signal));
    let mut couplings = Vec::new();
    for target in
        index::sample(rng, SIGNALS - LEADERS, 12).iter().map(|follower| LEADERS + follower)
    {
        let (source, sign) =
            (rng.random_range(0..LEADERS), if rng.random_bool(0.7) { 1.0 } else { -1.0 });
        let strength = sign * rng.random_range(0.3..0.6);
        for volume in 0..VOLUMES {
            values[(volume, target)] += strength * private(volume, source);
        }
        couplings.push((source, target));
    }
    Ok((TimeSeries::try_from(values)?, couplings))
}
