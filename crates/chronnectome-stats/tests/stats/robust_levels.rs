//! How often the robust test rejects true nulls, and how often it finds a planted effect, in each kind of design.

use chronnectome_stats::{Design, NetworkBasedStatistic, RobustResult, RobustTest};
use ndarray::Array2;
use rayon::prelude::*;

use crate::linear::{noise, pairs};
use crate::robust::three_groups;

const COHORTS: u64 = 2000;
const REGIONS: usize = 96;

/// A design with what makes its noise.
struct Case {
    name: &'static str,
    design: Design,
    /// Each row's standard deviation.
    spreads: Vec<f64>,
    /// Rows with the same number share half of their variance.
    kin: Vec<usize>,
    /// The effect to plant.
    signal: Vec<f64>,
}

fn cases(seed: u64) -> Vec<Case> {
    let column =
        |rows: usize, value: &dyn Fn(usize) -> f64| (0..rows).map(value).collect::<Vec<f64>>();
    let flag =
        |rows: usize, holds: &dyn Fn(usize) -> bool| column(rows, &|row| f64::from(holds(row)));
    let numbers = noise(120, 2, !seed);
    let age = |rows: usize| column(rows, &|row| numbers[(row, 0)]);
    let case = |name,
                design: Design,
                spread: &dyn Fn(usize) -> f64,
                kin: &dyn Fn(usize) -> usize,
                signal: Vec<f64>| {
        let rows = signal.len();
        Case {
            name,
            design: design.covariate("other", column(rows, &|row| numbers[(row, 1)])),
            spreads: column(rows, spread),
            kin: (0..rows).map(kin).collect(),
            signal,
        }
    };
    let (alike, alone) = (&|_| 1.0, &|row| row);
    let first = |count: usize| flag(60, &|row| row < count);
    let wider = |count: usize| move |row: usize| if row < count { 2.0 } else { 1.0 };
    let family = |row: usize| [0, 1, 1, 2, 2, 2][row % 6] + 3 * (row / 6);
    let slopes = column(60, &|row| f64::from(row < 20) * numbers[(row, 0)]);
    let (later, both) = (flag(60, &|row| row % 2 == 1), flag(60, &|row| row % 2 == 1 && row < 24));
    let (session, people) = (
        |wanted: usize| flag(60, &|row| row % 3 == wanted),
        |size: usize| (0..60).map(move |row| row / size),
    );
    let twins = flag(120, &|row| row < 40);
    vec![
        case("12 against 48", Design::new(first(12)), alike, alone, first(12)),
        case(
            "12 against 48, with twice the SD",
            Design::new(first(12)),
            &wider(12),
            alone,
            first(12),
        ),
        case("a slope", Design::new(age(60)), alike, alone, age(60)),
        case(
            "three groups",
            three_groups(first(15), flag(60, &|row| row >= 40)),
            &wider(15),
            alone,
            first(15),
        ),
        case(
            "group by age",
            Design::new(slopes.clone()).covariate("group", first(20)).covariate("age", age(60)),
            alike,
            alone,
            slopes,
        ),
        case(
            "two sessions",
            Design::new(later.clone()).within(people(2)),
            alike,
            &|row| row / 2,
            later.clone(),
        ),
        case(
            "three sessions",
            three_groups(session(1), session(2)).within(people(3)),
            alike,
            &|row| row / 3,
            session(2),
        ),
        case(
            "group by session",
            Design::new(both.clone()).covariate("session", later).within(people(2)),
            &wider(24),
            &|row| row / 2,
            both,
        ),
        case(
            "groups with two sessions",
            Design::new(first(24)).clusters(people(2)),
            alike,
            &|row| row / 2,
            first(24),
        ),
        case(
            "twins",
            Design::new(twins.clone()).clusters((0..120).map(|row| row / 2)),
            alike,
            &|row| row / 2,
            twins.clone(),
        ),
        case(
            "families of unequal size",
            Design::new(flag(120, &|row| row < 42)).clusters((0..120).map(family)),
            alike,
            &family,
            flag(120, &|row| row < 42),
        ),
    ]
}

impl Case {
    fn noise(&self, columns: usize, is_skewed: bool, seed: u64) -> Array2<f64> {
        let rows = self.signal.len();
        // Half the sum of two squared normal numbers is exponential.
        let draw = |seed: u64| match is_skewed {
            true => {
                (noise(rows, columns, 2 * seed).pow2() + noise(rows, columns, 2 * seed + 1).pow2())
                    / 2.0
                    - 1.0
            }
            false => noise(rows, columns, 2 * seed),
        };
        let (private, shared, has_kin) =
            (draw(2 * seed), draw(2 * seed + 1), self.kin[rows - 1] < rows - 1);
        Array2::from_shape_fn((rows, columns), |(row, column)| {
            let value = private[(row, column)];
            self.spreads[row]
                * if has_kin {
                    (value + shared[(self.kin[row], column)]) / 2f64.sqrt()
                } else {
                    value
                }
        })
    }
}

/// The p-value and the familywise one of each of a variable's tests.
fn p_values(result: &RobustResult) -> Vec<[f64; 2]> {
    let joint = result.joint.iter().map(|test| [test.p_value, test.p_familywise]);
    joint.chain(result.contrasts.iter().map(|test| [test.p_value, test.p_familywise])).collect()
}

#[test]
#[ignore = "slow"]
fn no_design_rejects_over_seven_and_a_half_per_cent_of_true_nulls() {
    let mut worst = 0f64;
    for (place, is_skewed) in (0..cases(0).len()).flat_map(|place| [(place, false), (place, true)])
    {
        let rejections = |seed: u64| {
            let case = cases(seed).swap_remove(place);
            let results = RobustTest::new(59)
                .seed(seed)
                .run(&case.design, &case.noise(REGIONS, is_skewed, seed))
                .unwrap();
            let all: Vec<[f64; 2]> = results.iter().flatten().flat_map(p_values).collect();
            let share = |which: usize| {
                all.iter().filter(|test| test[which] <= 0.05).count() as f64 / all.len() as f64
            };
            [share(0), share(1).ceil()].map(|share| share / COHORTS as f64)
        };
        let [each, familywise] = (0..COHORTS)
            .into_par_iter()
            .map(rejections)
            .reduce(|| [0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        println!(
            "{}, skewed {is_skewed}: each {each:.3}, familywise {familywise:.3}",
            cases(0)[place].name
        );
        assert!(each > 0.01);
        worst = worst.max(each).max(familywise);
    }
    assert!(worst <= 0.075, "{worst}");
}

#[test]
#[ignore = "slow"]
fn no_design_finds_a_component_in_over_seven_and_a_half_per_cent_of_true_nulls() {
    let pairs = pairs(12);
    for (place, is_skewed) in (0..cases(0).len()).flat_map(|place| [(place, false), (place, true)])
    {
        let is_found = |&seed: &u64| {
            let (case, test) = (
                cases(seed).swap_remove(place),
                NetworkBasedStatistic::new(19).threshold(2.0).seed(seed),
            );
            let result = test
                .robust()
                .run(&case.design, &case.noise(pairs.len(), is_skewed, seed), &pairs)
                .unwrap();
            result.components.iter().any(|component| component.p_value <= 0.05)
        };
        let share = (0..COHORTS).into_par_iter().filter(is_found).count() as f64 / COHORTS as f64;
        println!("{}, skewed {is_skewed}: components {share:.3}", cases(0)[place].name);
        assert!(share <= 0.075);
    }
}

#[test]
fn each_design_finds_a_planted_effect_in_the_right_region() {
    for place in 0..cases(0).len() {
        let is_found = |&seed: &u64| {
            let case = cases(seed).swap_remove(place);
            let mut values = case.noise(16, false, seed);
            values.column_mut(5).zip_mut_with(&ndarray::aview1(&case.signal), |value, signal| {
                *value += 3.5 * signal
            });
            let results = RobustTest::new(199).seed(seed).run(&case.design, &values).unwrap();
            p_values(results[5].as_ref().unwrap())[0][1] <= 0.05
        };
        let found = (0..20).filter(is_found).count();
        assert!(found >= 16, "{}: {found}", cases(0)[place].name);
    }
}

/// Below this size, a group test gives a warning.
#[test]
#[ignore = "slow"]
fn a_skewed_group_of_ten_keeps_the_level_and_one_of_five_does_not() {
    let level = |size: usize| {
        let design = Design::new((0..48).map(|row| f64::from(row < size)));
        let skewed =
            (noise(48, 8000, size as u64).pow2() + noise(48, 8000, 99 + size as u64).pow2()) / 2.0
                - 1.0;
        let values =
            skewed * Array2::from_shape_fn((48, 1), |(row, _)| if row < size { 2.0 } else { 1.0 });
        let results = RobustTest::new(199).run(&design, &values).unwrap();
        let share =
            results.iter().flatten().filter(|result| result.contrasts[0].p_value <= 0.05).count()
                as f64
                / 8000.0;
        println!("{size} people with twice the SD: {share:.3}");
        share
    };
    let levels = [2, 3, 4, 5, 6, 8, 10].map(level);
    assert!(levels[3] > 0.075 && levels[6] <= 0.075);
}
