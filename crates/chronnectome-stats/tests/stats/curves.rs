use approx::assert_abs_diff_eq;
use chronnectome_stats::{Alternative, Curve, quartiles, standard_deviation};
use proptest::prelude::*;

fn curves() -> impl Strategy<Value = Curve> {
    (prop::collection::vec((0.1..9.9, -1.0..1.0), 0..8), -1.0..1.0, -1.0..1.0).prop_map(
        |(inner, first, last)| {
            Curve::new(inner.into_iter().chain([(0.0, first), (10.0, last)])).unwrap()
        },
    )
}

proptest! {
    #[test]
    fn the_exact_area_equals_a_fine_sum(a in curves(), b in curves()) {
        let xs = (0..40_000).map(|cell| 1.0 + (f64::from(cell) + 0.5) * 2e-4);
        let sum: f64 = xs.map(|x| (a.value_at(x).unwrap() - b.value_at(x).unwrap()).abs() * 2e-4).sum();
        prop_assert!((a.area_between(&b, 1.0..=9.0)? - sum).abs() < 1e-3);
    }
}

#[test]
fn distances_of_crossing_lines() {
    let rising = Curve::new([(4.0, 3.0), (0.0, -1.0)]).unwrap();
    let level = Curve::new([(0.0, -1.0), (0.0, 1.0), (5.0, 0.0)]).unwrap();
    let distances = rising.distances(&level, 0.0..=4.0).unwrap();
    assert_eq!((distances.area, distances.min, distances.max), (5.0, 0.0, 3.0));
    assert_abs_diff_eq!(distances.mean_abs, 1.25, epsilon = 1e-4);
    // The mean of (x - 1)^2 over [0, 4] is 7/3.
    assert_abs_diff_eq!(distances.mean_euclidean, (7.0f64 / 3.0 / 16_861.0).sqrt(), epsilon = 1e-5);
    assert!(rising.distances(&level, 0.0..=5.0).unwrap_err().to_string().contains("0 to 4"));
}

#[test]
fn summaries_skip_nan() {
    let found = quartiles(&[7.0, 1.0, f64::NAN, 3.0, 2.0]).unwrap();
    assert_eq!((found.lower, found.median, found.upper), (1.75, 2.5, 4.0));
    assert_eq!(quartiles(&[f64::NAN]), None);
    assert_eq!(standard_deviation(&[1.0, 3.0, 5.0, f64::NAN]), Some(2.0));
    assert_eq!(standard_deviation(&[0.1; 10]), Some(0.0));
}

#[test]
fn p_values_count_the_observed_value() {
    let null: Vec<f64> = (1..=9).map(f64::from).chain([f64::NAN]).collect();
    let sides = [Alternative::Greater, Alternative::Less, Alternative::TwoSided];
    assert_eq!(sides.map(|side| side.p_value(9.5, &null)), [0.1, 1.0, 0.2].map(Some));
    assert_eq!(sides.map(|side| side.p_value(5.0, &null)), [0.6, 0.6, 1.0].map(Some));
    assert_eq!(Alternative::Less.p_value(f64::NAN, &null), None);
}

#[test]
fn overlap_of_two_normal_distributions() {
    use chronnectome_stats::Histogram;
    use statrs::distribution::{ContinuousCDF, Normal};

    // Unit normals one apart have a Bhattacharyya distance of 1/8.
    let [a, b] = [0.0, 1.0].map(|mean| {
        let quantiles = (0..200_000)
            .map(|rank| mean + Normal::standard().inverse_cdf((f64::from(rank) + 0.5) / 200_000.0));
        Histogram::new(&quantiles.collect::<Vec<_>>(), 200, -5.0..=6.0).unwrap()
    });
    assert_abs_diff_eq!(a.bhattacharyya_distance(&b).unwrap(), 0.125, epsilon = 1e-3);
    assert_abs_diff_eq!(
        a.hellinger_distance(&b).unwrap(),
        (1.0 - (-0.125f64).exp()).sqrt(),
        epsilon = 1e-3
    );
    assert_eq!(a.hellinger_distance(&a), Ok(0.0));
    crate::assert_fails(
        a.hellinger_distance(&Histogram::new(&[0.0], 9, -5.0..=6.0).unwrap()),
        "same bins",
    );
    crate::assert_fails(
        Histogram::new(&[0.0, 7.0], 9, -5.0..=6.0),
        "value 1 of the histogram is 7",
    );
}

#[test]
fn a_tail_equals_that_of_the_powerlaw_package() {
    for name in ["tail_zipf", "tail_log_normal"] {
        let values = crate::fixture(&format!("{name}_values"));
        let tail =
            chronnectome_stats::PowerLawTail::fit(values.iter().map(|&value| value as usize))
                .unwrap();
        let found =
            [tail.start as f64, tail.exponent, tail.against_exponential, tail.against_log_normal];
        approx::assert_abs_diff_eq!(&found[..], &crate::fixture(name)[..], epsilon = 1e-3);
    }
}
