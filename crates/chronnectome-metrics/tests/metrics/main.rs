//! The measures against plain versions, worked cases and NetworkX.

mod contacts;
mod paths;
mod small_worldness;
mod statics;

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
