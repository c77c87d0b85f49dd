use std::f64::consts::TAU;

use approx::assert_relative_eq;
use chronnectome_graph::{ContactSequence, Convention, Graph, TemporalGraph};
use chronnectome_models::*;
use ndarray::{Array3, s};
use proptest::prelude::*;
use rand::distr::Distribution;

use crate::{assert_uniform, tally};

/// Asserts that pairs are joined by the side of `radius` on which their distance falls.
fn assert_joined_within(
    model: &GeometricModel,
    seed: u64,
    distance: impl Fn([f64; 2], [f64; 2]) -> f64,
) {
    let (network, positions) = model.sample_with_positions(&mut seeded_rng(seed)).unwrap();
    assert_eq!(network, model.sample(&mut seeded_rng(seed)));
    for (graph, places) in network.snapshots().iter().zip(positions.outer_iter()) {
        let at = |node| [places[(node, 0)], places[(node, 1)]];
        for (a, b) in (0..graph.node_count()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let within = distance(at(a), at(b)) <= model.radius();
            assert_eq!([graph.contains_edge(a, b), graph.contains_edge(b, a)], [within; 2]);
        }
    }
}

/// The law of cosines in its half-angle form, which is accurate at any radius.
fn hyperbolic_distance(zeta: f64, [r, phi]: [f64; 2], [q, psi]: [f64; 2]) -> f64 {
    let turn = 2.0 * (zeta * r).sinh() * (zeta * q).sinh() * ((phi - psi) / 2.0).sin().powi(2);
    ((zeta * (r - q)).cosh() + turn).acosh() / zeta
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    #[test]
    fn edges_follow_the_distances(nodes in 2..140usize, speed in 0.0..4.0, share in 0.001..1.0, zeta in 0.5..2.0, seed: u64) {
        let around = |a: f64, b: f64| 0.5 - (0.5 - (a - b).abs()).abs();
        let square = Square::new(speed)?.with_radius(nodes, 3, share * 1.5)?;
        assert_joined_within(&square, seed, |p, q| (p[0] - q[0]).hypot(p[1] - q[1]));
        let torus = Torus::new(speed)?.with_radius(nodes, 3, share * 0.8)?;
        assert_joined_within(&torus, seed, |p, q| around(p[0], q[0]).hypot(around(p[1], q[1])));
        let disk = Hyperbolic::new(0.6, speed)?.zeta(zeta)?.with_radius(nodes, 3, share * 30.0)?;
        assert_joined_within(&disk, seed, |p, q| hyperbolic_distance(zeta, p, q));
    }

    #[test]
    fn large_draws_have_exactly_the_all_pairs_edges(nodes in 2..1500usize, root in 0.001..1.0f64, alpha in 0.1..3.0, seed: u64) {
        fn check(space: impl Geometry, nodes: usize, radius: f64, seed: u64) {
            let packed = space.with_radius(nodes, 2, radius).unwrap().sample(&mut seeded_rng(seed));
            let sparse = space.sparse_with_radius(nodes, 2, radius).unwrap().sample(&mut seeded_rng(seed));
            assert!(sparse == ContactSequence::from(&packed));
        }
        check(Square::new(0.3)?, nodes, root.powi(3), seed);
        check(Torus::new(0.3)?, nodes, root.powi(3), seed);
        check(Hyperbolic::new(alpha, 0.3)?, nodes, 30.0 * root, seed);
    }
}

#[test]
fn nearly_equal_angles_at_the_rim_of_a_large_disk_are_told_apart() {
    // With a large alpha all nodes lie at the rim, where neighbours are under 1e-6 radians apart.
    let (nodes, radius) = (200_000, 30.0);
    let model = Hyperbolic::new(20.0, 0.0).unwrap().sparse_with_radius(nodes, 1, radius).unwrap();
    let (network, positions) = model.sample_with_positions(&mut seeded_rng(1)).unwrap();
    let at = |node| [positions[(0, node, 0)], positions[(0, node, 1)]];
    let mut order: Vec<usize> = (0..nodes).collect();
    order.sort_by(|&a, &b| at(a)[1].total_cmp(&at(b)[1]));
    let near = (0..nodes).flat_map(|rank| (1..8).map(move |ahead| (rank, (rank + ahead) % nodes)));
    let mut expected: Vec<_> = near
        .map(|(a, b)| (0, order[a].min(order[b]), order[a].max(order[b])))
        .filter(|&(_, a, b)| hyperbolic_distance(1.0, at(a), at(b)) <= radius)
        .collect();
    expected.sort();
    assert!(expected.len() > 3000);
    assert!(network.contacts().eq(expected));
}

#[test]
fn degrees_follow_figure_4b() {
    for (radius, degree) in [(0.5, 173.0), (2.5, 118.0), (5.0, 43.0), (7.5, 13.0), (10.0, 3.8)] {
        let model = Hyperbolic::new(1.2, 0.9).unwrap().with_radius(302, 27, radius).unwrap();
        assert_relative_eq!(model.expected_degree(), degree, max_relative = 0.03);
        assert_relative_eq!(mean_degree(&model), model.expected_degree(), max_relative = 0.02);
    }
}

fn mean_degree(model: &GeometricModel) -> f64 {
    model.sample_iter(seeded_rng(1)).take(100).map(|draw| draw.average_degree()).sum::<f64>()
        / 100.0
}

#[test]
fn a_wanted_degree_is_met_within_two_percent() {
    let check = |model: Result<GeometricModel, Error>, degree: f64| {
        let model = model.unwrap();
        assert_relative_eq!(model.expected_degree(), degree, max_relative = 1e-8);
        assert_relative_eq!(mean_degree(&model), degree, max_relative = 0.02);
    };
    for degree in [2.0, 50.0, 170.0] {
        for (alpha, zeta) in [(0.3, 1.0), (0.65, 1.0), (1.4, 1.0), (1.4, 2.0), (9.0, 1.0)] {
            let disk = Hyperbolic::new(alpha, 0.9).unwrap().zeta(zeta).unwrap();
            check(disk.with_degree(302, 27, degree), degree);
        }
    }
    for degree in [0.0, 2.0, 170.0, 280.0, 298.0, 301.0] {
        check(Square::new(0.1).unwrap().with_degree(302, 27, degree), degree);
        check(Torus::new(0.2).unwrap().with_degree(302, 27, degree), degree);
    }
}

#[test]
fn positions_are_distributed_alike_at_the_first_and_last_step() {
    let check = |model: Result<GeometricModel<ContactSequence>, Error>,
                 unit: &dyn Fn(f64, f64) -> [f64; 2]| {
        let (_, positions): (_, Array3<f64>) =
            model.unwrap().sample_with_positions(&mut seeded_rng(1)).unwrap();
        for places in positions.slice(s![..;26, .., ..]).outer_iter() {
            let cells = places.outer_iter().map(|at| unit(at[0], at[1]).map(|x| (6.0 * x) as i32));
            assert_uniform(tally(cells).into_values(), 36);
        }
    };
    for speed in [0.1, 7.3] {
        check(Square::new(speed).unwrap().sparse_with_radius(9000, 27, 0.0), &|x, y| [x, y]);
        check(Torus::new(speed).unwrap().sparse_with_radius(9000, 27, 0.0), &|x, y| [x, y]);
        let quantile = |r: f64| ((0.8 * r).cosh() - 1.0) / (16f64.cosh() - 1.0);
        let disk = Hyperbolic::new(0.8, speed).unwrap().sparse_with_radius(9000, 27, 20.0);
        check(disk, &|r, angle| [quantile(r), angle / TAU]);
    }
}

#[test]
fn angles_turn_one_way_as_defined_and_both_ways_as_published() {
    for (convention, least) in [(Convention::Defined, 0.0), (Convention::Published, -0.5)] {
        let model =
            Hyperbolic::new(1.0, 0.5).unwrap().convention(convention).with_radius(900, 2, 9.0);
        let (_, at) = model.unwrap().sample_with_positions(&mut seeded_rng(1)).unwrap();
        let turns = (0..900).map(|node| (at[(1, node, 1)] - at[(0, node, 1)]).sin().asin());
        assert_uniform(
            tally(turns.map(|x| (5.0 * (x - least) / (0.5 - least)).floor() as i32)).into_values(),
            5,
        );
    }
}

#[test]
fn a_static_model_is_one_step_of_the_temporal_one() {
    let ring = Graph::from_edges(40, (0..40).map(|node| (node, (node + 1) % 40))).unwrap();
    let disk = Hyperbolic::new(0.8, 0.5).unwrap();
    let temporal: TemporalGraph = disk.with_degree(40, 3, 2.0).unwrap().sample(&mut seeded_rng(1));
    assert_eq!(disk.matching(&ring).unwrap().sample(&mut seeded_rng(1)), temporal.snapshots()[0]);
}

#[test]
fn bad_parameters_name_their_cause() {
    let disk = Hyperbolic::new(0.65, 0.6).unwrap();
    let errors = [
        (disk.with_degree(302, 27, 200.0).err(), "to 176.5"),
        (disk.with_degree(302, 27, f64::NAN).err(), "RTH cannot reach"),
        (disk.with_degree(302, 27, 0.0).err(), "RTH cannot reach"),
        (disk.with_degree(0, 27, 1.0).err(), "number of nodes is 0"),
        (disk.with_radius(302, 0, 1.0).err(), "number of steps is 0"),
        (disk.with_radius(302, 27, -1.0).err(), "the radius is -1"),
        (disk.sparse_with_radius(1_000_000, 27, 1.0).err(), "limit of 8 GiB"),
        (Torus::new(0.1).unwrap().with_degree(10, 2, 9.5).err(), "RTT cannot reach"),
        (Hyperbolic::new(0.0, 0.6).err(), "alpha is 0"),
        (Square::new(f64::NAN).err(), "the speed is NaN"),
    ];
    for (error, cause) in errors {
        let message = error.expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
