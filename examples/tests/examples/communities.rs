//! The examples `communities` and `states`.

use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::prelude::*;

use crate::groups::{COHORT, eight_people};
use crate::{number, reference};

#[test]
fn their_files_are_the_same_on_one_thread_and_two_and_their_values_can_be_tested() {
    let mut example = eight_people();
    example.write("systems.txt", &"front\nback\n".repeat(5));
    let runs = [
        ("communities", "--runs 4 --systems systems.txt", "recruitment"),
        ("states", "--kind leida --states 3 --compare 2 3", "metastability"),
        ("states", "--kind window --distance city-block", "occupancy_4"),
    ];
    for (name, flags, variable) in runs {
        example.name = name;
        example.assert_same_on_one_thread_and_two(&format!("{COHORT} {flags}"));
        example.switch_to("group_test");
        example.run(
            "--participants people.csv --values earlier/values.csv --test group --permutations 9",
        );
        // The people are in groups a and b by turns.
        let values = crate::read_table(&example.path("earlier/values.csv"));
        let signed = values.iter().zip([-0.25, 0.25].iter().cycle());
        let difference: f64 = signed.map(|(row, weight)| weight * number(row, variable)).sum();
        let test = example.table("tests.csv").into_iter().find(|row| row["variable"] == variable);
        approx::assert_abs_diff_eq!(number(&test.unwrap(), "effect"), difference, epsilon = 1e-12);
    }
}

#[test]
fn named_measures_are_those_of_the_example() {
    let mut example = eight_people();
    example.run(&format!("{COHORT} --test group --measure flexibility modularity --runs 3 --omega 0.2 --permutations 9"));
    let named = example.table("values.csv");
    example.switch_to("communities");
    example.run(&format!("{COHORT} --runs 3 --omega 0.2"));
    assert!(example.path("out/07/labels.npy").is_file());
    for (named, unnamed) in named.iter().zip(example.table("values.csv")) {
        assert!(named.iter().all(|(column, cell)| unnamed[column] == *cell));
    }
}

#[test]
fn saved_centres_label_the_same_subjects_alike() {
    let mut example = eight_people();
    example.name = "states";
    example.run(&format!("{COHORT} --kind cap"));
    let fitted = example.table("sequence.csv");
    example.run(&format!("{COHORT} --kind cap --centres out/centres.npy"));
    assert_eq!(example.table("sequence.csv"), fitted);
}

/// The best of three runs of leidenalg 0.12's `find_partition_temporal` on the same windows, rounded up.
#[test]
#[ignore = "reads the reference data"]
fn the_best_run_is_at_least_as_good_as_leidenalgs() {
    for (subject, rival) in
        [(101309, 0.148946), (102311, 0.137061), (102816, 0.128570), (131217, 0.222123)]
    {
        let reader = TimeSeriesReader::new().repetition_time(0.72).layout(Layout::RegionByTime);
        let weights = Pipeline::new()
            .weights(&reader.read(reference(&format!("data/hcp/{subject}.mat"))).unwrap().into())
            .unwrap();
        let found = CommunitySearch::new().run(&weights).unwrap().modularity;
        assert!(found >= rival, "{subject}: {found}");
    }
}
