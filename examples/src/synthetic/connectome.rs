use chronnectome::ndarray::Array2;
use chronnectome::rand::RngExt;

use super::{normal, part_rng};

const PER_HEMISPHERE: usize = 45;

/// Connection probabilities and fibre lengths of 90 regions in two mirrored hemispheres. A
/// connection is likelier the closer its regions, and between a region and its mirror image.
pub fn connectome(seed: u64) -> (Array2<f64>, Array2<f64>) {
    let rng = &mut part_rng(seed, 0);
    let right: Vec<[f64; 3]> = (0..PER_HEMISPHERE)
        .map(|_| {
            [
                rng.random_range(8.0..60.0),
                rng.random_range(-85.0..55.0),
                rng.random_range(-25.0..55.0),
            ]
        })
        .collect();
    let places: Vec<[f64; 3]> =
        right.iter().copied().chain(right.iter().map(|&[x, y, z]| [-x, y, z])).collect();
    let mut probabilities = Array2::zeros([places.len(); 2]);
    let mut lengths = probabilities.clone();
    for (a, b) in (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let distance =
            places[a].iter().zip(places[b]).map(|(p, q)| (p - q).powi(2)).sum::<f64>().sqrt();
        let affinity = match a - b {
            PER_HEMISPHERE => 2.5,
            _ if a / PER_HEMISPHERE == b / PER_HEMISPHERE => 0.0,
            _ => -1.0,
        };
        let odds = ((52.0 - distance) / 15.0 + affinity + normal(rng)).exp();
        let length = 5.0 + distance * rng.random_range(1.1..1.5);
        for pair in [(a, b), (b, a)] {
            (probabilities[pair], lengths[pair]) = (odds / (1.0 + odds), length);
        }
    }
    (probabilities, lengths)
}
