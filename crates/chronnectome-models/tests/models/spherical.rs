//! The spherical model against its definition.

use chronnectome_graph::{ContactSequence, TemporalNetwork};
use chronnectome_models::rand::RngExt;
use chronnectome_models::rand::distr::Distribution;
use chronnectome_models::{Spherical, seeded_rng};
use ndarray::{Array1, Array2};
use rand_distr::{Exp1, StandardNormal};

#[test]
fn a_draw_has_the_wanted_degree_the_gaps_and_the_threshold_of_its_weights() {
    let sphere = Spherical::new(0.3, 0.7, 0.5, 6.5).unwrap();
    for (nodes, steps, degree) in
        [(2, 1, 1.0), (40, 5, 0.0), (40, 5, 39.0), (70, 12, 7.0), (130, 4, 20.0)]
    {
        assert_eq!(
            sphere
                .with_degree(nodes, steps, degree)
                .unwrap()
                .sample(&mut seeded_rng(1))
                .average_degree(),
            degree
        );
    }
    let network = sphere.with_degree(40, 9, 6.0).unwrap().sample(&mut seeded_rng(2));
    let network = network
        .with_unobserved_steps([0, 4])
        .unwrap()
        .with_run_starts([6])
        .unwrap()
        .with_lost_nodes([3])
        .unwrap();
    let (model, list) = (sphere.matching(&network).unwrap(), ContactSequence::from(&network));
    let draw = model.sample(&mut seeded_rng(3));
    assert_eq!(
        (draw.contact_count(), draw.unobserved_steps(), draw.lost_nodes()),
        (network.contact_count(), &[0, 4][..], &[3][..])
    );
    assert_eq!(
        model
            .sample_weights(&mut seeded_rng(3))
            .unwrap()
            .threshold_density(network.average_degree() / 38.0)
            .unwrap(),
        draw
    );
    assert_eq!(
        sphere.matching(&list).unwrap().sample(&mut seeded_rng(3)),
        ContactSequence::from(&draw)
    );
    assert!(Spherical::new(0.3, 0.7, 0.5, 1.0).is_err() && sphere.with_degree(10, 3, 9.5).is_err());
}

/// One pair's weight in three windows, straight from the definition.
fn plain_weights([shared, decay, noise, samples]: [f64; 4], overlap: f64, seed: u64) -> [f64; 3] {
    let rng = &mut seeded_rng(seed);
    let (start, levels) =
        (rng.random::<f64>(), [(); 2].map(|()| noise * rng.sample::<f64, _>(Exp1)));
    let mut normal = |shape: (usize, usize)| {
        Array2::from_shape_simple_fn(shape, || rng.sample::<f64, _>(StandardNormal))
    };
    let sizes = Array1::from_shape_fn(32, |k| decay.powi(k as i32));
    let loadings = normal((2, 32)) * (&sizes * ((1.0 - shared) / sizes.dot(&sizes)).sqrt());
    let signals = normal((30, 32)).dot(&loadings.t())
        + shared.sqrt() * normal((30, 1))
        + normal((30, 2)) * Array1::from_vec(levels.into());
    [0.0, 1.0, 2.0].map(|step| {
        let from = start + step * samples * (1.0 - overlap);
        let part = Array1::from_shape_fn(30, |s| {
            ((from + samples).min(s as f64 + 1.0) - from.max(s as f64)).max(0.0)
        });
        let product = |a: usize, b: usize| (&signals.column(a) * &signals.column(b)).dot(&part);
        product(0, 1) / (product(0, 0) * product(1, 1)).sqrt()
    })
}

#[test]
fn the_weights_have_the_moments_of_a_plain_version() {
    let (parameters, overlap) = ([0.4, 0.6, 0.5, 4.3], 0.7);
    let model = Spherical::new(0.4, 0.6, 0.5, 4.3)
        .unwrap()
        .overlap(overlap)
        .unwrap()
        .with_degree(2, 3, 1.0)
        .unwrap();
    let ours = |seed| {
        let weights = model.sample_weights(&mut seeded_rng(seed)).unwrap();
        [0, 1, 2].map(|step| weights.weight(step, 0, 1).unwrap())
    };
    let both: [Vec<[f64; 3]>; 2] = [
        (0..8000).map(ours).collect(),
        (0..8000).map(|seed| plain_weights(parameters, overlap, !seed)).collect(),
    ];
    let moments: [fn(&[f64; 3]) -> f64; 4] =
        [|w| w[0], |w| w[0] * w[0], |w| (w[0] - w[1]).powi(2), |w| (w[0] - w[2]).powi(2)];
    for moment in moments {
        let [a, b] = both.each_ref().map(|draws| draws.iter().map(moment).collect::<Array1<f64>>());
        assert!(
            (a.mean().unwrap() - b.mean().unwrap()).abs()
                < 4.0 * ((a.var(1.0) + b.var(1.0)) / 8000.0).sqrt()
        );
    }
}
