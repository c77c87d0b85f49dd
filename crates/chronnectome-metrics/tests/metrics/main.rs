//! The measures against plain versions, worked cases and NetworkX.

/// Evaluates a measure of `network` for the case's two stores in turn.
macro_rules! on_both_stores {
    ($case:ident, |$network:ident| $measure:expr) => {
        [
            {
                let $network = &$case.packed;
                $measure
            },
            {
                let $network = &$case.sparse;
                $measure
            },
        ]
    };
}

mod communities;
mod contacts;
mod gaps;
mod paths;
mod profile;
mod small_worldness;
mod statics;
mod weighted;

use chronnectome_graph::TemporalGraph;
use rand::{RngExt, SeedableRng};

/// Independent contacts, with about one step in four left empty.
fn random_network(nodes: usize, steps: usize, density: f64, seed: u64) -> TemporalGraph {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut contacts = Vec::new();
    for step in 0..steps {
        let density = if rng.random_bool(0.25) { 0.0 } else { density.min(1.0) };
        for a in 0..nodes {
            contacts.extend((0..a).filter(|_| rng.random_bool(density)).map(|b| (step, a, b)));
        }
    }
    TemporalGraph::from_contacts(nodes, steps, contacts).unwrap()
}

#[track_caller]
fn assert_close<'a>(
    found: impl IntoIterator<Item = &'a f64>,
    expected: impl IntoIterator<Item = f64>,
) {
    let (found, expected): (Vec<_>, Vec<_>) =
        (found.into_iter().collect(), expected.into_iter().collect());
    let agrees = |(a, b): (&&f64, &f64)| (*a - b).abs() < 1e-12 || a.is_nan() && b.is_nan();
    assert!(
        found.len() == expected.len() && found.iter().zip(&expected).all(agrees),
        "{found:?} {expected:?}"
    );
}
