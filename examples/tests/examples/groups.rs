use std::fmt::Write;

use chronnectome::analysis::groups::{GroupStudy, GroupTest};
use chronnectome::analysis::{Measure, Measures, Participants, Systems};
use chronnectome::io::{self, CohortFinder, RecordingReader};
use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::prelude::*;
use chronnectome::rand::RngExt;
use chronnectome::rand::seq::SliceRandom;

use crate::messy::assert_says;
use crate::{Example, number, reference};

pub const COHORT: &str = "--participants people.csv --files {participant}.npy --tr 2";

pub fn eight_people() -> Example {
    let (example, mut table) =
        (Example::new("group_test"), String::from("id,group,age,site,sex\n"));
    for person in 0..8 {
        example.write_signals(&format!("sub-0{person}.npy"), 10, person);
        writeln!(
            table,
            "0{person},{},{},{},f",
            ["a", "b"][person % 2],
            20 + person * person,
            person % 2
        )
        .unwrap();
    }
    example.write("people.csv", &table);
    example
}

#[test]
fn the_planted_component_is_found_and_age_is_not_taken_for_a_difference() {
    let example = Example::new("group_test");
    example.run("--edges mean --permutations 199");
    let edges: Vec<_> =
        example.table("edges.csv").into_iter().filter(|row| row["component"] == "0").collect();
    assert!(number(&example.table("components.csv")[0], "p") < 0.01);
    assert!(
        edges.iter().filter(|row| number(row, "j") < 15.0 && number(row, "t") > 0.0).count() > 100
    );
    let outside = |flags| {
        example.run(&format!("--edges mean --permutations 199 {flags}"));
        example.table("edges.csv").iter().filter(|row| number(row, "i") >= 15.0).count()
    };
    assert!(outside("--test group") > 10 * outside("--test group --covariate age").max(3));
}

#[test]
fn shards_threads_a_resumed_run_and_ready_values_give_the_same_tests() {
    let (whole, parts) = (eight_people(), eight_people());
    for example in [&whole, &parts] {
        let series = TimeSeriesReader::new().read(example.path("sub-03.npy")).unwrap();
        io::write_npy(
            example.path("sub-03.npy"),
            series.with_missing_regions([4]).unwrap().values(),
        )
        .unwrap();
    }
    let flags = format!(
        "{COHORT} --test group --covariate age --edges variability --edge-threshold 2 --permutations 99"
    );
    whole.assert_same_on_one_thread_and_two(&flags);
    for shard in 0..3 {
        parts.run(&format!("{flags} --shard {shard}/3"));
    }
    parts.run(&flags);
    assert_says(&parts.run(&flags), "Resumed 8 subjects");
    assert!(parts.results() == whole.results());
    parts.run("--participants people.csv --values out/values.csv --test group --covariate age --permutations 99");
    assert_eq!(parts.table("tests.csv"), whole.table("tests.csv"));
}

#[test]
fn what_is_missing_doubled_or_constant_is_named() {
    let example = eight_people();
    example.fails(&format!("{COHORT} --test sex"), "sex is constant");
    example.fails(
        &format!("{COHORT} --test group --covariate site"),
        "group cannot be told apart from the covariate site",
    );
    std::fs::rename(example.path("sub-07.npy"), example.path("sub-70.npy")).unwrap();
    let printed = example.run(&format!("{COHORT} --test age --permutations 9"));
    assert_says(&printed, "no file was found: 07");
    assert_says(&printed, "no row for them: sub-70.npy");
    example.write_signals("02.npy", 10, 9);
    example.fails(&format!("{COHORT} --test group"), "2 files match for 02");
}

#[test]
fn every_example_of_several_recordings_finds_a_cohort() {
    let mut example = eight_people();
    let runs = [
        ("small_worldness", "--no-fit --threshold 0.5 --select group=a", "4 subjects"),
        ("null_test", "--draws 3", "8 subjects"),
        ("compare_conditions", "--a group=a --b group=b", "8 recordings"),
        ("lagged_network", "--select id=sub-03 --block 30 --rounds 20 --draws 9", "150 volumes"),
    ];
    for (name, flags, text) in runs {
        example.switch_to(name);
        assert_says(&example.run(&format!("{COHORT} {flags}")), text);
    }
    example.fails(COHORT, "narrow them with --select");
}

#[test]
fn a_folder_of_fmriprep_gives_what_its_runs_give_one_by_one() {
    let example = Example::new("group_test");
    let confounds = std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../crates/chronnectome-io/tests/io/sub-01_task-rest_desc-confounds_timeseries.tsv");
    let rows = std::fs::read_to_string(confounds).unwrap();
    let volumes = {
        chronnectome_examples::synthetic::write_scan(
            &example.path("bold.nii"),
            &example.path("atlas.nii"),
            0,
        )
        .unwrap();
        TimeSeriesReader::new()
            .atlas(io::Atlas::read_labels(example.path("atlas.nii")).unwrap())
            .read(example.path("bold.nii"))
            .unwrap()
            .volume_count()
    };
    // Three rows of the table are its header and its two unsteady volumes.
    let table: Vec<&str> =
        rows.lines().take(3).chain(rows.lines().skip(3).cycle()).take(volumes + 1).collect();
    let mut people = String::from("participant_id\tgroup\n");
    for (seed, (person, run)) in (0..).zip([(1, 1), (1, 2), (2, 1), (3, 1), (4, 1), (5, 1)]) {
        let stem = format!("prep/sub-0{person}/func/sub-0{person}_task-rest_run-{run}");
        io::write_text(
            example.path(&format!("{stem}_desc-confounds_timeseries.tsv")),
            table.join("\n"),
        )
        .unwrap();
        chronnectome_examples::synthetic::write_scan(
            &example.path(&format!("{stem}_space-A_desc-preproc_bold.nii")),
            &example.path("unused.nii"),
            seed,
        )
        .unwrap();
        if run == 1 {
            writeln!(people, "sub-0{person}\t{}", ["a", "b"][person % 2]).unwrap();
        }
    }
    example.write("prep/participants.tsv", &people);
    let flags =
        "--bids prep --atlas atlas.nii --test group --measure average_degree --permutations 9";
    assert_says(&example.run(flags), "Found 5 subjects with 6 runs");
    let values = example.table("values.csv");
    assert_eq!(
        [0, 1].map(|row| number(&values[row], "usable_volumes") as usize),
        [2 * (volumes - 2), volumes - 2]
    );
    let reader = RecordingReader::new(
        TimeSeriesReader::new().atlas(io::Atlas::read_labels(example.path("atlas.nii")).unwrap()),
    )
    .strategy(io::Strategy::Simple);
    let degree = |run| {
        Pipeline::new()
            .network(
                &reader
                    .read(example.path(&format!(
                        "prep/sub-01/func/sub-01_task-rest_run-{run}_space-A_desc-preproc_bold.nii"
                    )))
                    .unwrap(),
            )
            .unwrap()
            .average_degree()
    };
    approx::assert_relative_eq!(
        number(&values[0], "average_degree"),
        (degree(1) + degree(2)) / 2.0,
        epsilon = 1e-12
    );
    assert_says(&example.run(flags), "Resumed 5");
    assert_says(&example.run(&format!("{flags} --strategy 36p")), "Computed 5");
}

/// One random group loses 0 to 12 % of its volumes in short bursts, and the other 8 to 30 %.
#[test]
#[ignore = "reads the reference data"]
fn unequal_censoring_makes_few_false_differences_in_real_children() {
    const SPLITS: u64 = 500;
    // With one censoring of each person, all splits would share its chance difference between the groups.
    const DRAWS: usize = 6;
    let table = io::read_participants(reference("data/cni/phenotypic.csv")).unwrap();
    let cohort = CohortFinder::by_pattern(
        table,
        format!("{}/{{participant}}_aal.csv.gz", reference("data/cni").display()),
    )
    .find()
    .unwrap();
    let reader = RecordingReader::new(
        TimeSeriesReader::new().repetition_time(2.5).layout(Layout::RegionByTime),
    );
    let (mut rng, mut subjects) = (seeded_rng(1), Vec::new());
    for (person, run) in cohort.read_runs(&reader).enumerate() {
        let run = run.unwrap();
        for (group, draw) in (0..2).flat_map(|group| (0..DRAWS).map(move |draw| (group, draw))) {
            let shares = if group == 0 { 0.0..0.12 } else { 0.08..0.3 };
            let (volumes, mut censored) =
                (run.series().volume_count(), std::collections::BTreeSet::new());
            let wanted = rng.random_range(shares) * volumes as f64;
            while (censored.len() as f64) < wanted {
                let start = rng.random_range(0..volumes);
                censored.extend(start..volumes.min(start + rng.random_range(1..=5)));
            }
            subjects.push(Subject::new(
                format!("{person}_{group}_{draw}"),
                run.clone().censor(censored).unwrap(),
            ));
        }
    }
    // One run of each search for communities is enough for the level, and the hemispheres stand in for systems.
    let measures = |all: bool| {
        let list = Measure::all()
            .filter(|measure| measure.is_of_network() && (all || measure.is_of_edges()));
        Measures::new(list)
            .communities(CommunitySearch::new().runs(1))
            .systems(Systems::new((0..116).map(|region| region % 2)))
    };
    let windows = Pipeline::new().cleaning(Cleaning::new());
    let by_distance = windows
        .clone()
        .connectivity(Connectivity::DistanceWeighted)
        .edges(EdgeRule::Deviations(2.0))
        .unwrap();
    // Networks by distance take far longer, so they get fewer draws.
    for (name, pipeline, draws) in [("windows", windows, DRAWS), ("distance", by_distance, 2)] {
        let subjects: Vec<Subject> =
            subjects.chunks(DRAWS).flat_map(|of_child| of_child[..draws].to_vec()).collect();
        let values = GroupStudy::new(measures(name == "windows"))
            .pipeline(pipeline)
            .measure(&subjects)
            .unwrap();
        let mut found = vec![0; values.variables.len()];
        for seed in 0..SPLITS {
            let mut people: Vec<usize> = (0..200).collect();
            people.shuffle(&mut rng);
            let groups: Vec<String> = (0..120).map(|place| (place / 60).to_string()).collect();
            let names = people
                .iter()
                .zip(&groups)
                .map(|(person, group)| format!("{person}_{group}_{}", rng.random_range(0..draws)))
                .collect();
            let results = GroupTest::new("group")
                .permutations(199)
                .seed(seed)
                .run(&Participants::new([("id", names), ("group", groups)]).unwrap(), &values)
                .unwrap();
            for (count, (_, test)) in found.iter_mut().zip(results.tests) {
                *count += u64::from(test.is_some_and(|test| test.p_value <= 0.05));
            }
        }
        let rates: Vec<_> = values
            .variables
            .iter()
            .zip(found.iter().map(|&count| count as f64 / SPLITS as f64))
            .collect();
        println!("{name}: {rates:?}");
        assert!(rates.iter().all(|(_, rate)| *rate < 0.12), "{name}: {rates:?}");
    }
}
