use chronnectome_analysis::lagged::LaggedStudy;
use chronnectome_signal::TimeSeries;
use chronnectome_stats::Fdr;
use ndarray::Array2;

use crate::{noise, on_threads, series};

/// Signals that remember two volumes, of which 0 to 3 lead 4 to 7 by three.
fn planted(strength: f64, seed: u64) -> TimeSeries {
    let white = noise(655, 14, seed);
    let smooth = |volume: usize, region: usize| {
        (0..3).map(|back| white[(volume + back, region)]).sum::<f64>()
    };
    series(&Array2::from_shape_fn((650, 14), |(volume, region)| {
        smooth(volume + 3, region)
            + if (4..8).contains(&region) { strength * smooth(volume, region - 4) } else { 0.0 }
    }))
}

#[test]
fn planted_couplings_are_found_and_false_discoveries_stay_below_the_level() {
    let study = LaggedStudy::new().fdr(Fdr::benjamini_yekutieli().level(0.2).unwrap()).rounds(100);
    let mut false_share = 0.0;
    for seed in 0..200 {
        let graph = study.clone().seed(seed).network(&planted(-0.5, seed)).unwrap().graph;
        assert!(
            (0..4)
                .all(|source| graph.weight(source, source + 4).is_some_and(|weight| weight < 0.0))
        );
        false_share += (1.0 - 4.0 / graph.edge_count() as f64) / 200.0;
    }
    assert!(false_share > 0.0 && false_share < 0.2, "{false_share}");
}

#[test]
fn too_few_rounds_are_reported_with_a_number_that_is_enough() {
    let signals = planted(2.0, 1);
    let needed = LaggedStudy::new().rounds(1).network(&signals).unwrap().rounds_needed.unwrap();
    // 196 tests need p ≤ 0.05 / (196 × 5.858), and a round gives 91 values.
    assert_eq!(needed, 253);
    let run = || LaggedStudy::new().rounds(needed).network(&signals).unwrap();
    assert_eq!(run().rounds_needed, None);
    assert_eq!(on_threads(1, run), on_threads(2, run));
}

#[test]
fn the_check_accepts_long_blocks_and_rejects_ones_that_lose_the_memory() {
    let signals = planted(0.0, 1);
    assert!(LaggedStudy::new().check_null(&signals, 150).unwrap().p_value > 0.01);
    assert!(LaggedStudy::new().block(1).check_null(&signals, 150).unwrap().p_value < 0.01);
}
