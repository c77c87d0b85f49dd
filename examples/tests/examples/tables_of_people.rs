//! Tables and cohorts that are easily misread, from the synthetic files in `tests/cases/cohorts`.

use std::fmt::Write;
use std::path::Path;

use approx::assert_abs_diff_eq;
use chronnectome::io;
use chronnectome::prelude::*;

use crate::groups::{COHORT, eight_people};
use crate::messy::assert_says;
use crate::{Example, copy_folder, number, reference};

const SIXTEEN: &str = "--test group --permutations 99 --participants participants16.tsv --values";

fn with_cases(name: &'static str) -> Example {
    let example = Example::new(name);
    copy_folder(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/cohorts"),
        example.folder.path(),
    );
    example
}

/// What `group_test` says on the two tables of a folder, and the t, degrees of freedom and p of its one variable.
fn tested(folder: &str, flags: &str) -> (String, [f64; 3]) {
    let example = with_cases("group_test");
    let said = example.run(&format!(
        "--participants {folder}/participants.tsv --values {folder}/values.csv {flags}"
    ));
    let row = &example.table("tests.csv")[0];
    (said, ["t", "degrees_of_freedom", "p"].map(|column| number(row, column)))
}

#[track_caller]
fn assert_quiet(said: &str) {
    assert!(!said.contains("warning"), "{said}");
}

#[test]
fn a_column_named_as_an_identifier_is_one_wherever_it_stands() {
    let example = with_cases("group_test");
    for values in ["ids-values-first.csv", "ids-values-second.csv"] {
        example.run(&format!(
            "--test group --participants ids-participants.csv --values {values} --measure m"
        ));
        assert_abs_diff_eq!(
            number(&example.table("tests.csv")[0], "effect"),
            2.33,
            epsilon = 0.005
        );
    }
    let [usual, reordered] = ["values16.csv", "values-column-order.csv"].map(|values| {
        assert_quiet(&example.run(&format!("{SIXTEEN} {values} --measure flexibility,edge_count")));
        example.table("tests.csv")
    });
    assert_eq!(reordered, usual);
}

#[test]
fn a_column_that_is_not_tested_is_named_with_its_cell() {
    let example = with_cases("group_test");
    let said = example.run(&format!("{SIXTEEN} values-thousands-spaces.csv"));
    assert_says(&said, r#"edge_count is not tested, since "1\u{a0}658" is no number"#);
    assert_says(
        &example.run(&format!("{SIXTEEN} values-units.csv")),
        "b is not tested, since \"28194 ms\"",
    );
    example.fails(&format!("{SIXTEEN} values-units.csv --measure b"), "\"28194 ms\" is no number");
    example.fails(&format!("{SIXTEEN} values-thousands-points.csv"), "no thousands separators");
}

#[test]
fn a_name_is_one_however_unicode_spells_it() {
    let example = with_cases("group_test");
    let text = std::fs::read_to_string(example.path("participants-nfd.tsv")).unwrap();
    example.write("mixed.tsv", &text.replacen("e\u{301}", "é", 3));
    let said =
        example.run("--test group --participants mixed.tsv --values values16.csv --permutations 9");
    assert_says(&said, "8 patient and 8 Vubuteé subjects");

    let systems_in = |file: &str| {
        let example = with_cases("communities");
        example.write_signals("run.npy", 8, 0);
        example.run(&format!("run.npy --tr 2 --runs 2 --systems {file}"));
        let rows = example.table("nodes.csv");
        rows.iter()
            .map(|row| row["system"].clone())
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    };
    assert_eq!([systems_in("systems-nfd-once.csv"), systems_in("systems-title-rows.csv")], [3, 3]);
    with_cases("communities")
        .fails("--systems systems-value-case.csv", "both \"VISUAL\" and \"Visual\"");
}

#[test]
fn a_code_for_missing_values_is_noticed_and_can_be_named() {
    let (said, _) = tested("missing_code", "--test group --covariate iq");
    assert_says(&said, "iq is -9999 in 3 of its rows");
    assert_says(&said, "(--missing CODE)");
    let (said, [t, _, p]) = tested("missing_code", "--test group --covariate iq --missing -9999");
    assert!(!said.contains("-9999"));
    assert_abs_diff_eq!(t, 1.47, epsilon = 0.005);
    assert_abs_diff_eq!(p, 0.15, epsilon = 0.015);
}

#[test]
fn numbers_that_are_categories_are_noticed_and_can_be_named() {
    assert_says(
        &tested("numeric_levels", "--test group --covariate site").0,
        "site has 3 different whole numbers",
    );
    assert_says(&tested("numeric_levels", "--test dx").0, "(--factor COLUMN)");
    let (said, [t, _, p]) = tested("numeric_levels", "--test group --covariate site --factor site");
    assert_quiet(&said);
    assert_abs_diff_eq!(t, 0.47, epsilon = 0.005);
    assert_abs_diff_eq!(p, 0.64, epsilon = 0.02);
    let tables =
        "--participants numeric_levels/participants.tsv --values numeric_levels/values.csv";
    with_cases("group_test").fails(&format!("{tables} --test dx --factor dx"), "3 levels");
}

#[test]
fn sessions_in_the_identifiers_are_one_persons() {
    let (_, [t, freedom, p]) = tested("sessions_in_ids", "--test session_id");
    assert_eq!(((100.0 * t).round(), freedom), (303.0, 15.0));
    assert_abs_diff_eq!(p, 0.008, epsilon = 0.004);
    let tables =
        "--participants sessions_in_ids/participants.tsv --values sessions_in_ids/values.csv";
    with_cases("group_test")
        .fails(&format!("{tables} --test group"), "the same in all rows of each person");
}

#[test]
fn every_study_warns_of_mixed_repetition_times() {
    let cohort =
        "--participants states_mixed_tr/participants.tsv --files states_mixed_tr/{participant}.npy";
    for (name, flags) in [
        ("states", "--kind cap --states 4"),
        ("communities", "--runs 1"),
        ("small_worldness", "--no-fit --threshold 0.5"),
        ("group_test", "--test group --permutations 9"),
    ] {
        assert_says(&with_cases(name).run(&format!("{cohort} {flags}")), "TRs from 2 to 3 s");
    }
}

#[test]
fn studies_of_independent_people_warn_of_one_who_comes_twice() {
    let names = ["sub-1_task-a.npy", "sub-2_task-a.npy", "sub-1_task-b.npy", "sub-2_task-b.npy"];
    let groups = format!("--a {} {} --b {} {} --tr 2", names[0], names[1], names[2], names[3]);
    let mut example = Example::new("compare_conditions");
    for (subject, name) in names.iter().enumerate() {
        example.write_signals(name, 8, subject);
    }
    assert_says(&example.run(&groups), "are named for one person");
    assert_quiet(&example.run(&format!("{groups} --paired")));
    example.name = "small_worldness";
    std::fs::remove_dir_all(example.path("out")).unwrap();
    assert_says(&example.run_with("--tr 2 --no-fit", names), "are named for one person");
}

#[test]
fn centres_of_another_kind_are_refused() {
    let example = with_cases("states");
    example.run("centres_other_kind/run.npy --tr 2 --kind leida --states 4");
    let labelling = "centres_other_kind/run.npy --tr 2 --centres out/centres.npy";
    example.fails(&format!("{labelling} --kind cap"), "fitted with the kind leading_eigenvector");
    example.fails(
        &format!("{labelling} --kind leida --distance euclidean"),
        "fitted with the distance cosine",
    );
    example.run(&format!("{labelling} --kind leida"));
    // As release 0.2.0 saved them.
    example.write(
        "out/centres.json",
        r#"{"format": "chronnectome-centres", "format_version": 1, "names": null}"#,
    );
    example.fails(&format!("{labelling} --kind cap"), "fitted with the distance cosine");
}

#[test]
fn a_grid_of_cells_is_indexed_as_in_matlab_and_can_be_a_cohort() {
    let example = with_cases("states");
    let read = |variable: &str| {
        let reader = TimeSeriesReader::new().layout(Layout::RegionByTime).variable(variable);
        reader.read(example.path("cell_grid/cohort.mat"))
    };
    assert_eq!(read("runs{2,2}").unwrap(), read("runs{5}").unwrap());
    assert_ne!(read("runs{2, 1}").unwrap(), read("runs{5}").unwrap());
    assert_says(&read("runs{2,3}").unwrap_err().to_string(), "\"runs{3,2}\"");

    example.write("people.csv", "participant_id,session_id\nsub-03,ses-1\nsub-02,ses-2\n");
    let table = io::read_participants(example.path("people.csv")).unwrap();
    let finder =
        io::CohortFinder::by_pattern(table, example.path("cell_grid/cohort.mat").to_str().unwrap());
    let cohort = finder.variable("runs{{participant},{session_id}}").find().unwrap();
    let reader = io::RecordingReader::new(TimeSeriesReader::new().layout(Layout::RegionByTime));
    let found: Vec<_> =
        cohort.read_runs(&reader).map(|run| run.unwrap().series().clone()).collect();
    assert_eq!(found, [read("runs{3}").unwrap(), read("runs{5}").unwrap()]);
}

#[test]
fn a_given_repetition_time_that_a_file_contradicts_is_named_with_both() {
    let example = Example::new("connectivity");
    example.write_signals("run.npy", 6, 0);
    example.write("run.json", r#"{"RepetitionTime": 3}"#);
    assert_says(
        &example.run("run.npy --method window --tr 2"),
        "2 s that was given is used, but its JSON file says 3 s",
    );
    assert_quiet(&example.run("run.npy --method window --tr 3"));

    let series = TimeSeriesReader::new().read(example.path("run.npy")).unwrap();
    for (name, step, is_doubted) in
        [("time", 3, true), ("t", 3000, true), ("time", 2000, false), ("time", 1, false)]
    {
        let mut table = format!("{name},a,b\n");
        for (volume, values) in series.values().outer_iter().enumerate() {
            writeln!(table, "{},{},{}", volume * step, values[0], values[1]).unwrap();
        }
        example.write("timed.csv", &table);
        let said = example.run("timed.csv --method window --tr 2");
        assert_eq!(said.contains("its column of times says 3 s"), is_doubted, "{said}");
    }
}

#[test]
fn the_repetition_time_may_stand_in_a_column() {
    let example = eight_people();
    let values = |flags: &str| {
        example.run(&format!("--participants timed.csv --files {{participant}}.npy --test group --permutations 9 {flags}"));
        example.table("values.csv")
    };
    let rows: String =
        (0..8).map(|person| format!("0{person},{},{}\n", person % 2, 2 + person / 4)).collect();
    example.write("timed.csv", &format!("id,group,TR\n{rows}"));
    let (by_column, two, three) = (values("--tr TR"), values("--tr 2"), values("--tr 3"));
    assert!(by_column[..4] == two[..4] && by_column[4..] == three[4..] && two != three);
    example.fails(
        "--participants timed.csv --files {participant}.npy --test group --tr tempo",
        "neither a number nor a column",
    );
}

#[test]
fn a_second_filter_gets_a_warning_unless_it_is_a_narrow_band() {
    let example = Example::new("connectivity");
    example.write_signals("raw.npy", 8, 0);
    let raw = TimeSeriesReader::new().repetition_time(2.0).read(example.path("raw.npy")).unwrap();
    let filtered = Cleaning::new().band_pass(0.01, 0.1).apply(&raw).unwrap();
    io::write_npy(example.path("filtered.npy"), filtered.values()).unwrap();
    assert_says(
        &example.run("filtered.npy --tr 2 --method window --band 0.01 0.08"),
        "look filtered already",
    );
    for flags in
        ["raw.npy --band 0.01 0.08", "filtered.npy --no-clean", "filtered.npy --band 0.04 0.07"]
    {
        assert_quiet(&example.run(&format!("{flags} --tr 2 --method window")));
    }
}

#[test]
fn a_bad_setting_is_refused_before_any_subject_is_read_and_blames_none() {
    let mut example = eight_people();
    // Reading any subject would give another message.
    for person in 0..8 {
        example.write(&format!("sub-0{person}.npy"), "broken");
    }
    for (name, flags, cause) in [
        (
            "group_test",
            "--test group --measure dwell_time --states 1000000",
            "the number of states",
        ),
        ("group_test", "--test group --measure flexibility --gamma -1", "gamma"),
        ("group_test", "--test group --band 0.08 0.01", "the lower cut-off"),
        ("group_test", "--test group --method derivative --average 0", "average is 0"),
        ("null_test", "--measure dwell_time --states 1000000", "the number of states"),
        ("null_test", "--draws 0", "the number of draws"),
        ("communities", "--runs 0", "the number of runs"),
        ("states", "--starts 0", "the number of starts"),
        ("small_worldness", "--band 0 0.1", "a cut-off"),
        ("compare_conditions", "--a group=a --b group=b --band 0.1 0.1", "the lower cut-off"),
    ] {
        example.name = name;
        example.fails(&format!("{COHORT} {flags}"), &format!("error: {cause}"));
    }
    example.fails("--a a.npy --b b.npy --tr 2000", "error: the repetition time");
}

#[test]
fn displacements_censor_with_or_without_the_first_volumes() {
    let example = Example::new("connectivity");
    example.write_signals("run.npy", 6, 0);
    let reader = io::RecordingReader::new(TimeSeriesReader::new()).scrub(0.5);
    for (header, first) in [("FramewiseDisplacement\n", 1), ("", 1), ("fd\n", 0)] {
        let rows: String =
            (first..150).map(|volume| if volume == 7 { "0.9\n" } else { "0.1\n" }).collect();
        example.write("fd.txt", &format!("{header}{rows}"));
        let recording = reader.read_with(example.path("run.npy"), example.path("fd.txt")).unwrap();
        assert_eq!(recording.series().censored_volumes(), [7]);
        assert_says(
            &example.run("run.npy --tr 2 --method window --confounds fd.txt --scrub 0.5"),
            "1 volume censored",
        );
    }
    example.fails("run.npy --tr 2 --confounds fd.txt --scrub 0.5 --motion 6", "no columns trans_x");
}

#[test]
fn the_built_in_cohorts_give_no_warning() {
    for (name, flags) in [
        ("group_test", "--permutations 99"),
        ("null_test", "--draws 9"),
        ("communities", "--runs 2"),
        ("small_worldness", "--subjects 1 --no-fit --threshold 0.5"),
    ] {
        assert_quiet(&Example::new(name).run(flags));
    }
}

#[test]
fn thousands_of_variables_give_a_figure_and_a_screen_of_few() {
    let example = eight_people();
    let mut table: String = (0..2000).map(|variable| format!(",v{variable}")).collect();
    for person in 0..8 {
        write!(table, "\n0{person}").unwrap();
        for variable in 0..2000 {
            write!(table, ",{}.5", (person * person + 3 * variable * person) % 17).unwrap();
        }
    }
    example.write("wide.csv", &format!("participant{table}"));
    let said =
        example.run("--participants people.csv --values wide.csv --test group --permutations 9");
    assert_says(&said, "1900 rows more");
    assert_eq!(example.table("tests.csv").len(), 2000);
    assert!(
        std::fs::read_to_string(example.path("out/groups.svg"))
            .unwrap()
            .contains("36 of 2000 variables")
    );
}

#[test]
#[ignore = "reads the reference data"]
fn real_children_are_only_warned_of_their_lengths_unless_they_are_filtered_again() {
    let (example, folder) = (Example::new("group_test"), reference("data/cni"));
    let files =
        [folder.join("phenotypic.csv"), "--files".into(), folder.join("{participant}_aal.csv.gz")];
    let flags = "--tr 2.5 --layout region-by-time --test DX --covariate Age,Sex";
    let said = example.run_with(&format!("{flags} --no-clean --participants"), &files);
    // Their scans differ in length, which two of the three measures follow.
    assert_says(&said, "from 122 to 156 volumes, and s changes with the length");
    assert_says(&said, "from 122 to 156 volumes, and volatility changes with the length");
    assert_eq!(said.matches("warning:").count(), 2, "{said}");
    assert_abs_diff_eq!(
        number(&example.table("tests.csv")[1], "p_familywise"),
        0.020,
        epsilon = 0.0005
    );
    assert_says(
        &example.run_with(&format!("{flags} --participants"), &files),
        "look filtered already",
    );
}

#[test]
#[ignore = "reads the reference data"]
fn real_displacements_repetition_times_and_cells_are_read() {
    let displacements = reference("data/pain/sub-02_fd.txt");
    let text = std::fs::read_to_string(&displacements).unwrap();
    let above = text
        .lines()
        .enumerate()
        .filter(|(_, line)| line.parse::<f64>().is_ok_and(|moved| moved > 0.2));
    let expected: Vec<usize> = above.map(|(line, _)| line).collect();
    let reader = io::RecordingReader::new(TimeSeriesReader::new()).scrub(0.2);
    let recording = reader.read_with(reference("data/pain/sub-02.npy"), displacements).unwrap();
    assert!(!expected.is_empty() && recording.series().censored_volumes() == expected);

    let (example, folder) = (Example::new("group_test"), reference("data/abide"));
    let files = [folder.join("phenotypic.csv"), "--files".into(), folder.join("{participant}.npy")];
    let flags = "--tr TR --layout time-by-region --no-clean --test DX_GROUP --covariate FIQ --permutations 9 --participants";
    let said = example.run_with(flags, &files);
    assert_says(&said, "TR 1.5 to");
    assert_says(&said, "FIQ is -9999");

    let example = Example::new("states");
    let rows: String =
        (1..=9).flat_map(|person| (1..=4).map(move |scan| format!("{person},{scan}\n"))).collect();
    example.write("scans.csv", &format!("participant_id,session_id\n{rows}"));
    let (flags, file) = (
        "--tr 3 --layout region-by-time --kind leida --variable",
        [reference("data/psilocybin/psilotc.mat")],
    );
    assert_says(
        &example.run_with(&format!("{flags} tc_aal{{2,4}}"), &file),
        "1 subject of 90 regions x 100 steps",
    );
    let pattern = "tc_aal{{participant},{session_id}} --participants scans.csv --files";
    assert_says(
        &example.run_with(&format!("{flags} {pattern}"), &file),
        "36 subjects of 90 regions x 100 steps",
    );
}
