use chronnectome_signal::{Extraction, Ica, Vocabulary};
use ndarray::{Array2, Axis};

use crate::{assert_close, assert_fails, noise, pearson, series};

/// Heavy-tailed, skewed, two-valued and periodic sources.
fn sources(volumes: usize, seed: u64) -> Array2<f64> {
    let normal = noise(volumes, 4, seed);
    Array2::from_shape_fn((volumes, 4), |(volume, source)| {
        let x = normal[(volume, source)];
        [x.powi(3), x * x, x.signum(), (0.3 * volume as f64).sin()][source]
    })
}

#[test]
fn known_sources_and_their_maps_are_recovered() {
    for (seed, volumes, regions) in [(1, 6000, 4), (2, 6000, 30), (3, 1500, 1700)] {
        let (truth, mixing) = (sources(volumes, seed), noise(4, regions, seed + 10));
        let mixed = truth.dot(&mixing) + 100.0;
        let vocabulary = Vocabulary::new(["0", "1", "2", "3"], &mixing).unwrap();
        for extraction in [Extraction::Deflation, Extraction::Symmetric] {
            let found = Ica::new(4).extraction(extraction).seed(seed).fit(&series(&mixed)).unwrap();
            let values = found.sources.values();
            assert_eq!(found.unconverged, [0usize; 0]);
            assert_close(&(values.t().dot(&values) / volumes as f64), &Array2::eye(4), 1e-9);
            assert_close(
                &(values.dot(&found.maps) + mixed.mean_axis(Axis(0)).unwrap()),
                &mixed,
                1e-8,
            );
            let labels = vocabulary.label(&found.maps).unwrap();
            for (index, source) in truth.columns().into_iter().enumerate() {
                let likeness = |component| pearson(source, values.column(component));
                let component = (0..4).find(|&component| likeness(component).abs() > 0.99).unwrap();
                assert!(
                    likeness(component) < 0.0
                        || labels[component].as_ref().unwrap().term == index.to_string()
                );
            }
            assert!(
                found
                    .maps
                    .outer_iter()
                    .all(|map| map.iter().any(|&peak| map.iter().all(|x| x.abs() <= peak)))
            );
        }
    }
}

#[test]
fn too_many_components_and_unsettled_ones_are_reported() {
    let mut mixed = sources(200, 1).dot(&noise(4, 9, 2));
    mixed.column_mut(8).fill(f64::NAN);
    let signals = series(&mixed).censor([5]).unwrap();
    assert_fails(
        Ica::new(5).fit(&signals),
        "5 components were asked for, but the signals have rank 4",
    );
    assert_fails(Ica::new(1).fit(&series(&Array2::from_elem((9, 3), 0.1))), "rank 0");
    let found = Ica::new(4).max_iterations(1).fit(&signals).unwrap();
    assert!(!found.unconverged.is_empty() && found.maps[(0, 8)].is_nan());
    assert_eq!(found.sources.censored_volumes(), [5]);
}
