use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork};
use chronnectome_models::*;
use proptest::prelude::*;
use rand::distr::Distribution;

use crate::{assert_uniform, tally};

fn networks() -> impl Strategy<Value = TemporalGraph> {
    (prop_oneof![2..8usize, 63..67usize], 1..9usize, 0.0..0.8, any::<u64>()).prop_map(
        |(nodes, steps, radius, seed)| {
            let model = Torus::new(0.2).unwrap().with_radius(nodes, steps, radius).unwrap();
            model.sample(&mut seeded_rng(seed))
        },
    )
}

fn sorted_snapshots(network: &impl TemporalNetwork) -> Vec<Vec<(usize, usize)>> {
    let mut snapshots = vec![vec![]; network.step_count()];
    network.contacts().for_each(|(step, a, b)| snapshots[step].push((a, b)));
    snapshots.sort();
    snapshots
}

fn check_conservation<G: TemporalNetwork>(network: &G, seed: u64) {
    let rng = &mut seeded_rng(seed);
    let per_pair = |network: &G| tally(network.contacts().map(|(_, a, b)| (a, b)));
    let per_step = |network: &G| tally(network.contacts().map(|(step, ..)| step));
    let permuted = PermutedTimes::new(network).sample(rng);
    let rewired = RandomisedEdges::new(network).sample(rng);
    assert_eq!(per_pair(&permuted), per_pair(network));
    assert_eq!(per_step(&rewired), per_step(network));
    assert_eq!(
        sorted_snapshots(&SnapshotShuffle::new(network).sample(rng)),
        sorted_snapshots(network)
    );
    for draw in [permuted, rewired] {
        // A lopsided or looped row of bits would make these differ.
        assert_eq!(draw.contacts().filter(|(_, a, b)| a < b).count(), draw.contact_count());
    }
}

proptest! {
    #[test]
    fn each_model_conserves_what_it_says(network in networks(), seed: u64) {
        check_conservation(&network, seed);
        check_conservation(&ContactSequence::from(&network), seed);
    }
}

fn outcomes<G: TemporalNetwork>(model: impl Distribution<G>) -> Vec<usize> {
    let draws = model.sample_iter(seeded_rng(1)).take(12_000);
    tally(draws.map(|draw| draw.contacts().collect::<Vec<_>>())).into_values().collect()
}

#[test]
fn permutations_are_uniform_and_pairs_independent_only_in_rtpt() {
    let contacts = [(0, 0, 1), (1, 0, 1), (0, 1, 2), (2, 1, 2), (3, 1, 2)];
    let packed = TemporalGraph::from_contacts(3, 4, contacts).unwrap();
    let sparse = ContactSequence::from(&packed);
    assert_uniform(outcomes(PermutedTimes::new(&packed)), 6 * 4);
    assert_uniform(outcomes(PermutedTimes::new(&sparse)), 6 * 4);
    assert_uniform(outcomes(SnapshotShuffle::new(&packed)), 12);
    assert_uniform(outcomes(SnapshotShuffle::new(&sparse)), 12);
}

#[test]
fn rte_moves_either_end_to_any_other_node() {
    // On three nodes most guesses fail, so the direct choice is tested too.
    for nodes in [3, 70] {
        let packed = TemporalGraph::from_contacts(nodes, 1, [(0, 0, 1)]).unwrap();
        assert_uniform(outcomes(RandomisedEdges::new(&packed)), 2 * (nodes - 2));
        assert_uniform(
            outcomes(RandomisedEdges::new(&ContactSequence::from(&packed))),
            2 * (nodes - 2),
        );
    }
}
