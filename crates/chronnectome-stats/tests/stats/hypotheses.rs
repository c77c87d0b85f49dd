use approx::assert_abs_diff_eq;
use chronnectome_stats::*;
use ndarray::Array2;
use proptest::prelude::*;

use crate::{assert_fails, fixture};

const SIDES: [Alternative; 3] = [Alternative::TwoSided, Alternative::Greater, Alternative::Less];

#[test]
fn permutation_tests_equal_scipy_on_tied_data() {
    let (a, b) = (fixture("a"), fixture("b"));
    for (index, side) in SIDES.into_iter().enumerate() {
        let expected = [fixture("paired")[index], fixture("unpaired")[index]];
        for (permutations, is_exact) in [(20_000, true), (1000, false)] {
            let test = PermutationTest::new(permutations).alternative(side);
            for (found, expected) in
                [test.paired(&a, &b), test.unpaired(&a, &b[..6])].into_iter().zip(expected)
            {
                let found = found.unwrap();
                let sampling_error = (2.0 * expected * (1.0 - expected / 2.0) / 1000.0).sqrt();
                assert_eq!(found.is_exact, is_exact);
                assert_abs_diff_eq!(
                    found.p_value,
                    expected,
                    epsilon = if is_exact { 1e-12 } else { 4.0 * sampling_error }
                );
            }
        }
    }
}

#[test]
fn the_maximum_statistic_equals_scipys_t() {
    let [a, b] = ["nodes_a", "nodes_b"].map(|name| {
        let mut values = Array2::from_shape_vec((6, 4), fixture(name)).unwrap();
        values.push_column(ndarray::aview1(&[f64::NAN; 6])).unwrap();
        values
    });
    let test = PermutationTest::new(1000);
    for (name, results) in
        [("paired_max", test.paired_each(&a, &b)), ("unpaired_max", test.unpaired_each(&a, &b))]
    {
        let found: Vec<f64> =
            results.unwrap().iter().flatten().map(|result| result.p_familywise).collect();
        assert_abs_diff_eq!(found[..], fixture(name)[..], epsilon = 1e-12);
    }
}

#[test]
fn a_p_value_is_never_zero_and_equal_groups_give_one() {
    let (high, low) = ([0.3; 40], [0.1; 40]);
    let greater = PermutationTest::new(999).alternative(Alternative::Greater);
    assert_eq!(greater.paired(&high, &low).unwrap().p_value, 0.001);
    assert_eq!(greater.unpaired(&[0.1 + 0.2; 40], &high).unwrap().p_value, 1.0);
    assert_fails(greater.paired(&high, &low[1..]), "there are 40 and 39");
    assert_fails(greater.unpaired(&high, &[f64::NAN]), "value 0 of group b is NaN");
}

#[test]
fn correlations_equal_scipy() {
    let (a, b) = (fixture("a"), fixture("b"));
    for (name, found) in [("spearman", spearman(&a, &b)), ("pearson", pearson(&a, &b))] {
        let found = found.unwrap().unwrap();
        assert_abs_diff_eq!(
            [found.coefficient, found.p_value][..],
            fixture(name)[..],
            epsilon = 1e-12
        );
    }
    assert_eq!(spearman(&a, &[0.1; 10]), Ok(None));
}

#[test]
fn adjusted_p_values_equal_statsmodels() {
    let p_values = [fixture("p_values"), vec![f64::NAN]].concat();
    for (name, fdr) in
        [("fdr_bh", Fdr::benjamini_hochberg()), ("fdr_by", Fdr::benjamini_yekutieli())]
    {
        let mut adjusted = fdr.adjust(&p_values).unwrap();
        assert!(adjusted.pop().unwrap().is_nan());
        assert_abs_diff_eq!(adjusted[..], fixture(name)[..], epsilon = 1e-13);
        assert_fails(fdr.adjust(&[0.5, 1.5]), "value 1 of the p-values is 1.5");
    }
}

proptest! {
    #[test]
    fn adjustment_raises_p_values_and_keeps_their_order(p in prop::collection::vec(0.0..=1.0f64, 0..30)) {
        let adjusted = Fdr::benjamini_hochberg().adjust(&p)?;
        for (raw, raised) in p.iter().zip(&adjusted) {
            prop_assert!(raw * (1.0 - 1e-15) <= *raised && *raised <= 1.0);
            prop_assert!(p.iter().zip(&adjusted).all(|(other, theirs)| raw > other || raised <= theirs));
        }
    }
}

#[test]
fn the_intraclass_correlation_and_its_interval_equal_pingouins() {
    let values = ndarray::Array2::from_shape_vec((14, 3), crate::fixture("icc_values")).unwrap();
    for sessions in [2, 3] {
        let found = chronnectome_stats::intraclass_correlation(
            values.slice_axis(ndarray::Axis(1), (..sessions).into()),
        )
        .unwrap();
        let numbers = [found.coefficient, *found.interval.start(), *found.interval.end()];
        approx::assert_relative_eq!(
            &numbers[..],
            &crate::fixture(&format!("icc_{sessions}"))[..],
            max_relative = 1e-7
        );
    }
    assert_eq!(
        chronnectome_stats::intraclass_correlation(&ndarray::Array2::from_elem((9, 2), 0.3)),
        None
    );
}
