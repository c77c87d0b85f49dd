use approx::assert_relative_eq;
use chronnectome_internal::TaskKey;
use chronnectome_internal::math::normal_pair;
use chronnectome_stats::{Design, LinearResult, LinearTest, NetworkBasedStatistic};
use ndarray::{Array2, Axis};
use rand::Rng;

use crate::{assert_fails, fixture};

pub(crate) fn noise(rows: usize, columns: usize, seed: u64) -> Array2<f64> {
    let mut stream = TaskKey::new(seed, "noise").stream();
    Array2::from_shape_simple_fn((rows, columns), || normal_pair(stream.next_u64())[0])
}

pub(crate) fn pairs(nodes: usize) -> Vec<(usize, usize)> {
    (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b))).collect()
}

fn groups(rows: usize) -> Vec<f64> {
    (0..rows).map(|row| f64::from(2 * row >= rows)).collect()
}

/// Groups that differ in age, and values that age alone moves.
fn confounded(rows: usize, columns: usize, seed: u64) -> (Design, Array2<f64>) {
    let age = noise(rows, 1, !seed) + Array2::from_shape_vec((rows, 1), groups(rows)).unwrap();
    (
        Design::new(groups(rows)).covariate("age", age.clone()),
        noise(rows, columns, seed) + 2.0 * age,
    )
}

/// The share at 5 % must lie within 3.5 standard errors, or for a discrete test below that.
#[track_caller]
fn assert_level(p_values: &[f64], is_discrete: bool) {
    let count = p_values.len() as f64;
    let (share, reach) = (
        p_values.iter().filter(|&&p| p <= 0.05).count() as f64 / count,
        3.5 * (0.05 * 0.95 / count).sqrt(),
    );
    assert!(
        share < 0.05 + reach && share > if is_discrete { 0.01 } else { 0.05 - reach },
        "{share}"
    );
}

#[test]
fn effects_intervals_and_t_equal_statsmodels() {
    let values = Array2::from_shape_vec((24, 3), fixture("values")).unwrap();
    let mut gapped = values.clone();
    for row in [3, 10, 11] {
        gapped.row_mut(row).fill(f64::NAN);
    }
    let alone = Design::new(fixture("x"));
    let site = |level| fixture("site").into_iter().map(move |site| f64::from(site == level));
    let aged = alone.clone().covariate("age", fixture("age"));
    // The third indicator follows from the others.
    let adjusted = aged
        .clone()
        .covariate("site", site(1.0))
        .covariate("site", site(2.0))
        .covariate("site", site(0.0));
    let within = aged.within((0..24).map(|row| row / 2));
    for (name, design, values) in [
        ("alone", &alone, &values),
        ("adjusted", &adjusted, &values),
        ("gapped", &adjusted, &gapped),
        ("within", &within, &values),
    ] {
        for (found, expected) in LinearTest::new(9)
            .run(design, values)
            .unwrap()
            .into_iter()
            .flatten()
            .zip(fixture(name).chunks(5))
        {
            let reported = [
                found.effect,
                *found.interval.start(),
                *found.interval.end(),
                found.t,
                found.degrees_of_freedom as f64,
            ];
            assert_relative_eq!(reported[..], expected, max_relative = 1e-9);
        }
    }
}

/// Freedman and Lane's steps as they are written, over all 720 permutations of six rows.
#[test]
fn p_values_approach_those_of_every_permutation() {
    let (design, mut values) = confounded(6, 2, 3);
    values.slice_axis_mut(Axis(0), (3..).into()).column_mut(0).mapv_inplace(|value| value + 3.0);
    let age = noise(6, 1, !3).remove_axis(Axis(1)) + ndarray::Array1::from(groups(6));
    let age = &age - age.mean().unwrap();
    let fitted = Array2::from_shape_fn((6, 2), |(row, column)| {
        values.column(column).mean().unwrap()
            + age[row] * age.dot(&values.column(column)) / age.dot(&age)
    });
    let residuals = &values - &fitted;
    let sizes = |values: &Array2<f64>| -> Vec<f64> {
        LinearTest::new(1)
            .run(&design, values)
            .unwrap()
            .iter()
            .flatten()
            .map(|of_draw| of_draw.t.abs())
            .collect()
    };
    let orders = (0..6usize.pow(6))
        .map(|code| (0..6).map(|place| code / 6usize.pow(place) % 6).collect::<Vec<_>>());
    let null: Vec<Vec<f64>> = orders
        .filter(|order| (0..6).all(|row| order.contains(&row)))
        .map(|order| sizes(&(&fitted + &residuals.select(Axis(0), &order))))
        .collect();
    for (variable, found) in
        LinearTest::new(40_000).run(&design, &values).unwrap().into_iter().flatten().enumerate()
    {
        let share = |size: &dyn Fn(&Vec<f64>) -> f64| {
            null.iter().filter(|of_draw| size(of_draw) >= found.t.abs() - 1e-9).count() as f64
                / 720.0
        };
        assert!((found.p_value - share(&|of_draw| of_draw[variable])).abs() < 0.01);
        assert!((found.p_familywise - share(&|of_draw| of_draw[0].max(of_draw[1]))).abs() < 0.01);
    }
}

#[test]
fn the_test_keeps_its_level_under_a_confound_and_with_missing_values() {
    let run = |seed| -> Vec<LinearResult> {
        let (design, mut values) = confounded(20, 3, seed);
        values[(seed as usize % 20, 2)] = f64::NAN;
        LinearTest::new(99)
            .seed(seed)
            .run(&design, &values)
            .unwrap()
            .into_iter()
            .flatten()
            .collect()
    };
    let all: Vec<_> = (0..2000).map(run).collect();
    assert_level(&all.iter().map(|of_cohort| of_cohort[2].p_value).collect::<Vec<_>>(), false);
    assert_level(
        &all.iter()
            .map(|of_cohort| of_cohort.iter().map(|test| test.p_familywise).fold(1.0, f64::min))
            .collect::<Vec<_>>(),
        false,
    );
    assert_level(
        &all.iter()
            .map(|of_cohort| f64::from(of_cohort[0].interval.contains(&0.0)))
            .collect::<Vec<_>>(),
        false,
    );
}

#[test]
fn repeated_measures_keep_the_level_and_find_what_people_hide() {
    let design =
        Design::new((0..24).map(|row| f64::from(row % 2))).within((0..24).map(|row| row / 2));
    let p_value = |seed: u64, effect: f64| {
        let (people, of_sessions) = (noise(12, 1, !seed), noise(24, 1, seed));
        let values = Array2::from_shape_fn((24, 1), |(row, _): (usize, usize)| {
            20.0 * people[(row / 2, 0)] + of_sessions[(row, 0)] + effect * (row % 2) as f64
        });
        LinearTest::new(99).seed(seed).run(&design, &values).unwrap().remove(0).unwrap().p_value
    };
    assert_level(&(0..2000).map(|seed| p_value(seed, 0.0)).collect::<Vec<_>>(), false);
    assert!((0..100).filter(|&seed| p_value(seed, 2.0) <= 0.05).count() > 90);
}

#[test]
fn components_equal_bctpys() {
    let edges = Array2::from_shape_vec((20, 91), fixture("edges")).unwrap();
    let found = NetworkBasedStatistic::new(9)
        .threshold(2.0)
        .run(&Design::new(groups(20)), &edges, &pairs(14))
        .unwrap();
    let mut expected = Vec::new();
    for (is_positive, labels) in [(true, fixture("positive")), (false, fixture("negative"))] {
        let component = |label| {
            (
                is_positive,
                (0..91).filter(|&pair| labels[pair] == f64::from(label)).collect::<Vec<_>>(),
            )
        };
        expected.extend((1..14).map(component).filter(|candidate| !candidate.1.is_empty()));
    }
    let mut reported: Vec<_> =
        found.components.into_iter().map(|part| (part.is_positive, part.pairs)).collect();
    reported.sort();
    expected.sort();
    assert!(reported == expected && reported.len() > 1);
}

/// On a star, the largest component has every pair of one sign, so a star of one pair counts what a linear test counts.
#[test]
fn single_precision_changes_no_permutation() {
    let (design, values) = confounded(30, 1, 5);
    let linear = LinearTest::new(4000).run(&design, &values).unwrap().remove(0).unwrap();
    let statistic = NetworkBasedStatistic::new(4000).threshold(linear.t.abs() * (1.0 - 1e-9));
    assert_eq!(
        statistic.run(&design, &values, &[(0, 1)]).unwrap().components[0].p_value,
        linear.p_value
    );
    // With four rows, many permutations tie with the data exactly.
    let (design, values) = (Design::new(groups(4)), noise(4, 1, 2));
    let linear = LinearTest::new(500).run(&design, &values).unwrap().remove(0).unwrap();
    let passes = |factor: f64| {
        NetworkBasedStatistic::new(500)
            .threshold(linear.t.abs() * factor)
            .run(&design, &values, &[(0, 1)])
            .unwrap()
            .null
            .iter()
            .sum::<usize>()
    };
    assert_eq!((passes(1.0 - 1e-10) + 1) as f64 / 501.0, linear.p_value);
    assert!(passes(1.0 + 1e-10) + 100 < passes(1.0 - 1e-10));
}

#[test]
fn the_network_based_statistic_keeps_its_level_and_finds_a_planted_component() {
    let pairs = pairs(30);
    let run = |seed, effect: f64| {
        let (design, mut values) = confounded(40, pairs.len(), seed);
        for ((row, pair), value) in values.indexed_iter_mut() {
            *value += effect * f64::from(row >= 20 && pairs[pair].1 < 6);
        }
        NetworkBasedStatistic::new(99)
            .threshold(2.2)
            .seed(seed)
            .run(&design, &values, &pairs)
            .unwrap()
            .components
    };
    assert_level(
        &(0..1000)
            .map(|seed| run(seed, 0.0).first().map_or(1.0, |largest| largest.p_value))
            .collect::<Vec<_>>(),
        true,
    );
    for seed in 0..10 {
        let largest = run(seed, 2.0).remove(0);
        assert!(
            largest.is_positive
                && largest.p_value <= 0.05
                && largest.pairs.iter().filter(|&&pair| pairs[pair].1 < 6).count() >= 14
        );
    }
}

#[test]
fn what_cannot_be_tested_is_named() {
    let (test, values) = (LinearTest::new(9), noise(6, 1, 1));
    let design = Design::new(groups(6));
    assert_fails(test.run(&Design::new([0.1; 6]), &values), "the same in every row");
    assert_fails(
        test.run(
            &design.clone().covariate("site", groups(6).iter().map(|x| 3.0 - 0.7 * x)),
            &values,
        ),
        "the covariate site",
    );
    assert_fails(test.run(&design.clone().within([0, 0, 0, 1, 1, 1]), &values), "of each person");
    assert_fails(test.run(&design, &noise(5, 1, 1)), "there are 6 and 5");
    assert_eq!(test.run(&design, &Array2::from_elem((6, 1), 0.3)).unwrap(), [None]);
    assert!(
        NetworkBasedStatistic::new(9)
            .threshold(50.0)
            .run(&design, &values, &[(0, 1)])
            .unwrap()
            .components
            .is_empty()
    );
}
