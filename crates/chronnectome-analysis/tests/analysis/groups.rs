use approx::assert_relative_eq;
use chronnectome_analysis::groups::{CohortValues, EdgeSummary, GroupStudy, GroupTest};
use chronnectome_analysis::nulls::NullStudy;
use chronnectome_analysis::{Measures, NullModel, NullTest, Participants, Subject};
use chronnectome_signal::{Cleaning, EdgeRule, Pipeline, Recording, TimeSeries};

use crate::{assert_fails, noise, series};

fn named(seed: u64) -> TimeSeries {
    series(&(noise(120, 6, seed) + noise(120, 1, !seed)))
        .with_names(["a", "b", "c", "d", "e", "f"])
        .unwrap()
}

fn study() -> GroupStudy {
    GroupStudy::new(Measures::new(
        ["s", "volatility", "average_degree"].map(|name| name.parse().unwrap()),
    ))
}

fn table(columns: &[(&str, &str)]) -> Participants {
    Participants::new(columns.iter().map(|(name, cells)| (*name, cells.split(' ')))).unwrap()
}

#[test]
fn regions_are_matched_by_name_and_one_that_any_subject_lacks_is_left_out_of_all() {
    let measure = |all: [TimeSeries; 3]| {
        study()
            .edges(EdgeSummary::Mean)
            .measure(&all.map(|signals| Subject::new("x", signals)))
            .unwrap()
    };
    let messy = measure([
        named(0),
        named(1).select_regions([5, 3, 1, 0, 2, 4]).unwrap(),
        named(2).with_missing_regions([1]).unwrap(),
    ]);
    let tidy = measure([0, 1, 2].map(|seed| named(seed).select_regions([0, 2, 3, 4, 5]).unwrap()));
    assert_relative_eq!(
        messy.values.as_slice().unwrap(),
        tidy.values.as_slice().unwrap(),
        epsilon = 1e-12
    );
    assert_relative_eq!(
        messy.edges.unwrap().as_slice().unwrap(),
        tidy.edges.unwrap().as_slice().unwrap(),
        epsilon = 1e-12
    );
    assert_eq!(messy.pairs[..2], [(0, 2), (0, 3)]);
}

#[test]
fn an_edge_is_the_mean_or_the_deviation_of_its_fisher_z_over_the_observed_steps() {
    let signals = named(4).censor(20..50).unwrap();
    let weights = Pipeline::new().weights(&signals.clone().into()).unwrap();
    let z: Vec<f64> = (0..weights.step_count())
        .filter_map(|step| weights.weight(step, 0, 2))
        .map(f64::atanh)
        .collect();
    assert!(z.len() < weights.step_count());
    for (summary, expected) in [
        (EdgeSummary::Mean, chronnectome_stats::mean(&z)),
        (EdgeSummary::Variability, chronnectome_stats::standard_deviation(&z)),
    ] {
        let values = study().edges(summary).measure(&[Subject::new("x", signals.clone())]).unwrap();
        assert_relative_eq!(values.edges.unwrap()[(0, 1)], expected.unwrap(), epsilon = 1e-12);
        assert_eq!(values.usable_volumes.unwrap(), [90]);
    }
}

#[test]
fn an_area_is_taken_at_matched_degrees_whatever_the_strength_of_the_weights() {
    let subjects = [0.2, 3.0]
        .map(|shared| Subject::new("x", series(&(noise(165, 21, 1) + shared * noise(165, 1, 2)))));
    let values = study().areas().measure(&subjects).unwrap();
    assert_eq!(values.variables[2], "average_degree_area");
    assert_relative_eq!(values.values.column(2).to_vec()[..], [0.175 * 20.0; 2], epsilon = 1e-12);
}

#[test]
fn joined_runs_are_cleaned_as_each_would_be_alone() {
    let run = |seed, confounds| {
        Recording::from(named(seed))
            .with_confounds(&noise(120, confounds, 9 + seed))
            .unwrap()
            .with_spikes([7])
            .unwrap()
    };
    let (runs, cleaning) = ([run(0, 2), run(1, 5)], Cleaning::new().detrend().band_pass(0.01, 0.1));
    let alone =
        TimeSeries::concatenate(&runs.each_ref().map(|run| run.clean(&cleaning).unwrap())).unwrap();
    assert_eq!(Recording::concatenate(&runs).unwrap().clean(&cleaning).unwrap(), alone);
    assert!(
        Pipeline::new().warnings(&runs[1]).is_empty()
            && Pipeline::new().warnings(&run(0, 30))[0].contains("31 confounds take nearly all")
    );
}

#[test]
fn an_effect_is_the_later_level_minus_the_earlier_among_those_with_every_cell() {
    let values = CohortValues::from_table(&table(&[
        ("subject", "d/sub-1.tsv sub-2 3 4 5 6 9"),
        ("y", "1 2 7 8 9 50 0"),
    ]))
    .unwrap();
    let people = table(&[
        ("id", "1 2 3 4 5 6 7"),
        ("group", "z z a a a n/a a"),
        ("code", "10 10 2 2 2 n/a 2"),
    ]);
    for column in ["group", "code"] {
        let results = GroupTest::new(column).run(&people, &values).unwrap();
        assert_relative_eq!(results.tests[0].1.as_ref().unwrap().effect, -6.5, epsilon = 1e-12);
        assert_eq!(
            results
                .warnings
                .iter()
                .map(|text| text.rsplit(": ").next().unwrap())
                .collect::<Vec<_>>(),
            ["9", "7", "6"]
        );
    }
}

#[test]
fn a_design_that_cannot_answer_names_its_cause() {
    let ids = ("id", "1 2 3 4 5 6");
    let people = table(&[
        ids,
        ("group", "a a a b b b"),
        ("site", "x x x y y y"),
        ("sex", "f f f f f f"),
        ("age", "1 2 3 4 5 89+"),
        ("hand", "l r R l r l"),
        ("arm", "a b c a b c"),
    ]);
    let values = CohortValues::from_table(&table(&[
        ids,
        ("y", "1 5 2 4 3 7"),
        ("usable_volumes", "90 90 90 120 120 120"),
    ]))
    .unwrap();
    let test = GroupTest::new("group");
    assert_fails(
        test.run(&people, &values),
        "cannot be told apart from the covariate usable_volumes",
    );
    assert!(test.clone().ignore_usable_volumes().run(&people, &values).is_ok());
    for (covariate, cause) in [
        ("site", "from the covariate site"),
        ("sex", "sex is constant"),
        ("age", "\"89+\""),
        ("hand", "spell them alike"),
        ("iq", "no column iq"),
    ] {
        assert_fails(test.clone().covariate(covariate).check(&people, &values.subjects), cause);
    }
    assert_fails(GroupTest::new("arm").run(&people, &values), "3 levels");
}

#[test]
fn a_persons_sessions_are_compared_with_each_other() {
    let people = table(&[
        ("id", "1 1 2 2 3 3"),
        ("session", "pre post pre post pre post"),
        ("group", "a a b b a a"),
    ]);
    let values = CohortValues::from_table(&table(&[
        ("id", &people.names().join(" ")),
        ("y", "10 11 50 53 90 92"),
    ]))
    .unwrap();
    let results = GroupTest::new("session").run(&people, &values).unwrap();
    // The differences are 1, 3 and 2, whose paired t is 2 √3.
    assert_eq!(results.contrast(), "pre minus post");
    assert_relative_eq!(results.tests[0].1.as_ref().unwrap().t, -2.0 * 3f64.sqrt(), epsilon = 1e-9);
    assert_fails(GroupTest::new("group").run(&people, &values), "not independent");
}

#[test]
fn censored_volumes_are_a_covariate_only_where_runs_differ_in_length() {
    let ids = ("id", "1 2 3 4 5 6 7");
    let people = table(&[ids, ("group", "a b a b a b a"), ("site", "x x x y y y y.")]);
    let run = |censored| {
        let values = table(&[
            ids,
            ("usable_volumes", "90 80 70 95 85 100 60"),
            ("y", "1 5 2 4 3 7 0"),
            ("censored_volumes", censored),
        ]);
        GroupTest::new("group")
            .run(&people, &CohortValues::from_table(&values).unwrap())
            .unwrap()
            .covariates
    };
    assert_eq!(run("10 20 30 5 15 0 40"), ["usable_volumes"]);
    assert_eq!(run("10 20 0 5 15 0 4"), ["usable_volumes", "censored_volumes"]);
    let values = CohortValues::from_table(&table(&[ids, ("y", "1 5 2 4 3 7 0")])).unwrap();
    assert!(
        GroupTest::new("group").covariate("site").run(&people, &values).unwrap().warnings[0]
            .contains("site \"y.\"")
    );
}

#[test]
fn an_empty_or_a_complete_network_is_reported_where_a_measure_depends_on_it() {
    // Unrelated regions, related ones, and near copies of which one is lost and a step censored.
    let copies = series(&(noise(120, 6, 3) + 100.0 * noise(120, 1, 4)));
    let copies = copies.with_missing_regions([2]).unwrap().censor(0..25).unwrap();
    let subjects = [
        Subject::new("apart", series(&noise(120, 6, 1))),
        Subject::new("usual", series(&(noise(120, 6, 2) + 3.0 * noise(120, 1, 5)))),
        Subject::new("alike", copies),
    ];
    let pipeline = Pipeline::new().edges(EdgeRule::AtLeast(0.95)).unwrap();
    let of_density = |warnings: Vec<String>| -> Vec<String> {
        let on_networks = warnings.iter().filter(|warning| warning.contains("its network"));
        on_networks.map(|warning| warning.split(',').next().unwrap().to_owned()).collect()
    };
    let expected =
        ["apart: its network has no edges", "alike: its network joins all pairs in every step"];
    let groups = study().pipeline(pipeline.clone());
    assert_eq!(of_density(groups.measure(&subjects).unwrap().warnings), expected);
    assert!(of_density(groups.areas().measure(&subjects).unwrap().warnings).is_empty());
    let nulls =
        NullStudy::new(Measures::new(["s".parse().unwrap()]), NullModel::Phase, NullTest::new(3));
    assert_eq!(of_density(nulls.pipeline(pipeline).run(&subjects).unwrap().warnings()), expected);
}

/// The p-values of two groups of 12 that differ by `shift`, in 400 cohorts whose values also follow a covariate.
fn p_values_of_cohorts(shift: f64) -> Vec<f64> {
    let p_value = |seed: u64| {
        let numbers = noise(24, 2, seed);
        let column =
            |cell: &dyn Fn(usize) -> f64| (0..24).map(|row| cell(row).to_string()).collect();
        let (group, age) = (|row: usize| (row % 2) as f64, |row: usize| numbers[(row, 0)]);
        let columns: [(&str, Vec<String>); 4] = [
            ("id", (0..24).map(|row| row.to_string()).collect()),
            ("group", column(&group)),
            ("age", column(&|row| age(row) + 0.5 * group(row))),
            ("y", column(&|row| 2.0 * age(row) + (1.0 + shift) * group(row) + numbers[(row, 1)])),
        ];
        let people = Participants::new(columns).unwrap();
        let values = CohortValues::from_table(&people).unwrap().select(&["y"]).unwrap();
        let test = GroupTest::new("group").covariate("age").permutations(199).seed(seed);
        test.run(&people, &values).unwrap().tests[0].1.as_ref().unwrap().p_value
    };
    (0..400).map(p_value).collect()
}

#[test]
fn a_group_test_keeps_its_level_and_has_the_power_of_students_t() {
    crate::assert_uniform(p_values_of_cohorts(0.0), 0.005);
    // A shift of 1.25 has a noncentrality of about 2.9 here, and so a power of 0.79. The band is 3.5 standard errors.
    let found = p_values_of_cohorts(1.25).iter().filter(|&&p| p <= 0.05).count();
    assert!((287..=345).contains(&found), "{found}");
}
