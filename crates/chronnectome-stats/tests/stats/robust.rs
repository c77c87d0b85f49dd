//! The robust test against statsmodels, a plain jackknife and plain enumeration.

use approx::assert_relative_eq;
use chronnectome_stats::{
    Design, LinearResult, LinearTest, NetworkBasedStatistic, RobustResult, RobustTest,
};
use ndarray::{Array2, Axis};

use crate::linear::{noise, pairs};
use crate::{assert_fails, fixture};

fn tested(design: &Design, values: &Array2<f64>) -> RobustResult {
    RobustTest::new(999).run(design, values).unwrap().remove(0).unwrap()
}

fn only(design: &Design, values: &Array2<f64>) -> LinearResult {
    tested(design, values).contrasts.remove(0)
}

pub(crate) fn three_groups(second: Vec<f64>, third: Vec<f64>) -> Design {
    Design::new(second)
        .also_testing(third)
        .contrast([1.0, 0.0])
        .contrast([0.0, 1.0])
        .contrast([-1.0, 1.0])
}

#[test]
fn t_and_f_equal_those_of_statsmodels_with_hc3() {
    let (age, values) =
        (fixture("robust_age"), Array2::from_shape_vec((30, 1), fixture("robust_y")).unwrap());
    let [second, third] = [1.0, 2.0].map(|level| {
        fixture("robust_g").iter().map(|&g| f64::from(g == level)).collect::<Vec<_>>()
    });
    let with_groups =
        |design: Design| design.covariate("g", second.clone()).covariate("g", third.clone());
    let slope = only(&with_groups(Design::new(age.clone())), &values);
    assert_relative_eq!(
        &[slope.effect, slope.t][..],
        &fixture("robust_slope")[..],
        max_relative = 1e-9
    );

    let times_age = |column: &[f64]| column.iter().zip(&age).map(|(a, b)| a * b).collect();
    let interaction = with_groups(three_groups(times_age(&second), times_age(&third)));
    for (name, design) in [
        ("robust_groups", three_groups(second.clone(), third.clone())),
        ("robust_interaction", interaction),
    ] {
        let result = tested(&design.covariate("age", age.clone()), &values);
        let mut found = vec![result.joint.unwrap().f];
        found.extend(
            result
                .contrasts
                .iter()
                .map(|pair| pair.effect)
                .chain(result.contrasts.iter().map(|pair| pair.t)),
        );
        assert_relative_eq!(&found[..], &fixture(name)[..], max_relative = 1e-9);
    }
}

#[test]
fn the_standard_error_of_clusters_is_that_of_a_plain_jackknife() {
    let (data, families) = (noise(36, 3, 1), |row: usize| (row / 3).isqrt() + row / 6);
    for is_within in [false, true] {
        let design = |rows: &[usize]| {
            let column =
                |place: usize| rows.iter().map(|&row| data[(row, place)]).collect::<Vec<_>>();
            // One family has a site to itself.
            let site = rows.iter().map(|&row| f64::from(families(row) == 0));
            let design = Design::new(column(0)).covariate("age", column(1)).covariate("site", site);
            if is_within { design.within(rows.iter().map(|row| row / 3)) } else { design }
        };
        let values = |rows: &[usize]| data.select(Axis(0), rows).select(Axis(1), &[2]);
        let effect = |rows: Vec<usize>| {
            LinearTest::new(1)
                .run(&design(&rows), &values(&rows))
                .unwrap()
                .remove(0)
                .unwrap()
                .effect
        };
        let all: Vec<usize> = (0..36).collect();
        let without =
            |family: usize| effect((0..36).filter(|&row| families(row) != family).collect());
        let variance: f64 =
            (0..=families(35)).map(|family| (without(family) - effect(all.clone())).powi(2)).sum();
        let found = only(&design(&all).clusters((0..36).map(families)), &values(&all));
        assert_relative_eq!(found.t, effect(all) / variance.sqrt(), max_relative = 1e-8);
    }
}

fn paired(people: usize) -> Design {
    Design::new((0..2 * people).map(|row| (row % 2) as f64))
        .within((0..2 * people).map(|row| row / 2))
}

#[test]
fn few_people_get_the_p_value_of_every_pattern_of_signs() {
    let values =
        noise(18, 1, 2) + Array2::from_shape_fn((18, 1), |(row, _)| 0.8 * (row % 2) as f64);
    let sum = |pattern: usize| -> f64 {
        let change = |person: usize| values[(2 * person + 1, 0)] - values[(2 * person, 0)];
        (0..9)
            .map(|person| if pattern >> person & 1 == 1 { -change(person) } else { change(person) })
            .sum()
    };
    let as_large = (0..512).filter(|&pattern| sum(pattern).abs() >= sum(0).abs()).count();
    assert_eq!(only(&paired(9), &values).p_value, as_large as f64 / 512.0);

    let clear = |people: usize| {
        only(
            &paired(people),
            &(noise(2 * people, 1, 3)
                + Array2::from_shape_fn((2 * people, 1), |(row, _)| 50.0 * (row % 2) as f64)),
        )
    };
    assert_eq!(clear(9).p_value, 2.0 / 512.0);
    assert_eq!(clear(5).interval, f64::NEG_INFINITY..=f64::INFINITY);
    assert!(clear(6).interval.contains(&50.0) && !clear(6).interval.contains(&0.0));
}

#[test]
fn an_interval_excludes_zero_exactly_when_p_is_at_most_five_per_cent() {
    let level = |rows: usize, wanted: usize| {
        (0..rows).map(|row| f64::from(row % 3 == wanted)).collect::<Vec<_>>()
    };
    let designs = [
        paired(6),
        paired(12),
        Design::new(level(24, 1)),
        three_groups(level(24, 1), level(24, 2)),
    ];
    for (design, rows) in designs.iter().zip([12, 24, 24, 24]) {
        // Rounded values have ties.
        let mut values = (noise(rows, 300, 4)
            + Array2::from_shape_fn((rows, 1), |(row, _)| 0.5 * (row % 6) as f64))
        .round();
        values[(0, 7)] = f64::NAN;
        for draws in [19, 100, 399] {
            let results = RobustTest::new(draws).run(design, &values).unwrap();
            for test in results.iter().flatten().flat_map(|result| &result.contrasts) {
                assert_eq!(test.interval.contains(&0.0), test.p_value > 0.05, "{test:?}");
                assert!(test.p_value <= test.p_adjusted && test.p_value <= test.p_familywise);
            }
        }
    }
}

#[test]
fn the_order_of_named_rows_changes_nothing() {
    let data = noise(40, 4, 5);
    let [forwards, backwards] =
        [(0..40).collect::<Vec<_>>(), (0..40).rev().collect()].map(|rows| {
            let design = Design::new(rows.iter().map(|&row| f64::from(row < 12))).clusters(&rows);
            RobustTest::new(199).run(&design, &data.select(Axis(0), &rows)).unwrap()
        });
    assert_eq!(forwards, backwards);
}

#[test]
fn a_design_that_cannot_answer_is_refused() {
    let (values, lone) = (noise(10, 1, 6), Design::new((0..10).map(|row| f64::from(row == 4))));
    assert_fails(RobustTest::new(99).run(&lone, &values), "rests on the cluster 4 alone");
    let half: Vec<f64> = (0..10).map(|row| f64::from(row < 5)).collect();
    assert_fails(
        RobustTest::new(99).run(&three_groups(half.clone(), half.clone()), &values),
        "cannot be told apart",
    );
    assert_fails(RobustTest::new(99).run(&paired(5).clusters(0..10), &values), "in one cluster");
    assert_fails(
        LinearTest::new(99).run(&Design::new(half).clusters(0..10), &values),
        "needs the wild bootstrap",
    );
}

#[test]
fn a_component_is_found_among_three_groups_and_has_each_pairs_t_with_two() {
    let (pairs, level) = (pairs(12), |wanted: usize| {
        (0..45).map(|row| f64::from(row % 3 == wanted)).collect::<Vec<_>>()
    });
    let planted = Array2::from_shape_fn((45, 66), |(row, pair)| {
        2.5 * f64::from(row % 3 == 2 && pairs[pair].1 < 4)
    });
    let (values, test) = (noise(45, 66, 7) + planted, NetworkBasedStatistic::new(499).robust());
    let found = test.run(&three_groups(level(1), level(2)), &values, &pairs).unwrap();
    assert!(found.components[0].p_value <= 0.01);
    assert!(
        (0..66)
            .filter(|&pair| pairs[pair].1 < 4)
            .all(|pair| found.components[0].pairs.contains(&pair))
    );
    let design = Design::new(level(2));
    assert_relative_eq!(
        test.run(&design, &values, &pairs).unwrap().t[0],
        only(&design, &values).t,
        max_relative = 1e-12
    );
}
