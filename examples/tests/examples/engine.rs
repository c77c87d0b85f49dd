//! What every study of a cohort gets from the one runner.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use chronnectome::analysis::engine::{Runner, Stages, Task};
use chronnectome::analysis::methods::{self, About, Needs};
use chronnectome::analysis::{BoxError, Measure, NullModel, SyntheticBold};
use chronnectome::io::{AtlasReader, Cohort, RecordingReader, SweepDirectory};
use chronnectome::prelude::*;

use crate::groups::{COHORT, eight_people};
use crate::messy::assert_says;
use crate::{Example, number};

const STUDIES: [(&str, &str); 6] = [
    ("null_test", "--draws 9 --measure s degree --nodes"),
    ("communities", "--runs 2"),
    ("states", "--states 2 --kind leida"),
    ("compare_conditions", "--a group=a --b group=b"),
    ("group_test", "--test group --permutations 9 --edges mean"),
    ("small_worldness", "--no-fit --threshold 0.5"),
];

/// Eight people, of whom one has lost a region.
fn with_a_lost_region() -> Example {
    let example = eight_people();
    let series = SyntheticBold::new(10, 150, 2.0)
        .unwrap()
        .series(5)
        .unwrap()
        .with_missing_regions([3])
        .unwrap();
    chronnectome::io::write_npy(example.path("sub-05.npy"), series.values()).unwrap();
    example
}

fn tables(example: &Example) -> Vec<(PathBuf, Vec<u8>)> {
    let mut results = example.results();
    results.retain(|(name, _)| name.extension().unwrap() != "txt");
    results
}

#[test]
fn every_study_skips_a_bad_subject_and_resumes_and_shards_with_the_same_results() {
    let mut example = with_a_lost_region();
    example.write("sub-08.npy", "broken");
    example.write_signals("sub-09.npy", 11, 9);
    let people = std::fs::read_to_string(example.path("people.csv")).unwrap();
    example.write("more.csv", &people.replacen("00,", "08,a,30,0,f\n09,b,31,1,f\n00,", 1));
    for (name, flags) in STUDIES {
        let flags = format!("{COHORT} {flags}");
        example.switch_to(name);
        example.run(&flags);
        let expected = tables(&example);
        assert_says(&example.run(&flags), "Resumed 8 subjects");
        assert!(tables(&example) == expected, "{name}");

        example.switch_to(name);
        example.fails(&flags.replace("people.csv", "more.csv"), "2 subjects skipped");
        assert!(tables(&example) == expected, "{name}");

        example.switch_to(name);
        for shard in ["0/3", "1/3", "2/3", "8/9"] {
            assert_says(&example.run(&format!("{flags} --shard {shard}")), "is saved in");
        }
        assert!(example.results().is_empty());
        let keeps_regions_per_subject = ["null_test", "small_worldness"].contains(&name);
        assert_says(
            &example.run(&flags),
            if keeps_regions_per_subject { "Resumed 8 subjects" } else { "Resumed 1 subject" },
        );
        assert!(tables(&example) == expected, "{name}");
    }
}

#[test]
fn an_earlier_threshold_is_not_computed_again() {
    let mut example = with_a_lost_region();
    for (name, flags) in [
        ("group_test", "--test group --permutations 9"),
        ("null_test", "--draws 9"),
        ("small_worldness", "--no-fit"),
    ] {
        example.switch_to(name);
        let [first, second, third] = [0.5, 0.4, 0.5].map(|threshold| {
            (example.run(&format!("{COHORT} {flags} --threshold {threshold}")), tables(&example))
        });
        assert_says(&second.0, "Computed 8 subjects again");
        assert_says(&third.0, "Resumed 8 subjects");
        assert!(first.1 == third.1 && first.1 != second.1 && !third.0.contains("Computed"));
    }
}

#[test]
fn a_file_of_weights_can_be_tested_for_a_measure_of_weights() {
    let mut example = Example::new("connectivity");
    example.write_signals("run.npy", 10, 0);
    example.run("run.npy --tr 2 --method window");
    example.switch_to("null_test");
    let [from_weights, from_signals] =
        ["earlier/weights.npy", "run.npy --tr 2 --no-clean"].map(|input| {
            example.run(&format!(
                "{input} --measure modularity --runs 2 --null snapshot_shuffle --draws 9"
            ));
            number(&example.table("tests.csv")[0], "observed")
        });
    approx::assert_abs_diff_eq!(from_weights, from_signals, epsilon = 1e-9);
}

#[test]
fn a_single_network_without_edges_gets_a_warning() {
    assert_says(
        &Example::new("connectivity").run("--method window --threshold 2"),
        "its network has no edges",
    );
}

/// Gives what JSON lacks, and the signals.
struct Awkward;

impl Task for Awkward {
    type Output = (Vec<f64>, Option<f64>, BTreeMap<(usize, i32), f32>, Vec<f64>);

    fn name(&self) -> &str {
        "awkward"
    }

    fn settings(&self) -> String {
        String::new()
    }

    fn compute(&self, subject: &Stages) -> Result<Self::Output, BoxError> {
        let numbers = vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.1, -3.0];
        Ok((
            numbers,
            Some(f64::NAN),
            [((1, -2), 0.1)].into(),
            subject.signals()?.values().iter().copied().collect(),
        ))
    }
}

#[test]
fn any_result_is_saved_without_loss() {
    let (example, subjects) =
        (Example::new(""), SyntheticBold::new(3, 60, 2.0).unwrap().cohort(0..1));
    let store = SweepDirectory::new(example.path("subjects"));
    let [first, second] =
        [(); 2].map(|()| Runner::new().resume(&Awkward, &subjects, &store).unwrap());
    assert_eq!(
        (second.resumed, format!("{:?}", second.subjects)),
        (1, format!("{:?}", first.subjects))
    );
}

#[test]
fn the_signals_of_an_image_are_kept_unless_they_are_damaged() {
    let example = Example::new("");
    let (image, atlas) = (example.path("bold.nii"), example.path("atlas.nii"));
    chronnectome_examples::synthetic::write_scan(&image, &atlas, 0).unwrap();
    let reader = RecordingReader::new(
        TimeSeriesReader::new().atlas(AtlasReader::new().read(atlas).unwrap()),
    );
    let subjects =
        Cohort::of_files([&image]).keeping_signals(example.path("kept")).subjects(&reader);
    let signals =
        || Runner::new().run(&Awkward, &subjects).map(|mut run| run.subjects.remove(0).output.3);
    let expected = signals().unwrap();
    std::fs::remove_file(image).unwrap();
    assert!(signals().unwrap() == expected);

    let mut kept =
        std::fs::read_dir(example.path("kept")).unwrap().map(|entry| entry.unwrap().path());
    let array = kept.find(|path| path.extension().unwrap() == "npy").unwrap();
    let mut bytes = std::fs::read(&array).unwrap();
    bytes[1000] ^= 1;
    std::fs::write(array, bytes).unwrap();
    assert_says(&signals().unwrap_err().to_string(), "bold.nii");
}

/// The manual's tables, from its first heading of the second level on.
fn list_of_methods() -> String {
    let paper = |about: &About| format!("[{}](https://doi.org/{})", about.citation, about.doi);
    let needs = |about: &About| match about.needs {
        Needs::Network => "Network",
        Needs::Weights => "Weights",
        _ => "Signals",
    };
    let mut text = String::from(
        "## Measures\n\n| Name | Definition | Unit | Needs | Value of | Changes with length | Paper |\n|---|---|---|---|---|---|---|\n",
    );
    for about in Measure::all().map(Measure::about) {
        let levels = match (about.is_of_network, about.is_of_nodes) {
            (true, true) => "Network, nodes",
            (true, false) => "Network",
            (false, _) => "Nodes",
        };
        let length = if about.changes_with_length { "Yes" } else { "No" };
        let About { name, definition, unit, .. } = about;
        writeln!(
            text,
            "| `{name}` | {definition} | {unit} | {} | {levels} | {length} | {} |",
            needs(&about),
            paper(&about)
        )
        .unwrap();
    }
    for (title, list) in [
        ("Connectivity", methods::connectivities().collect::<Vec<_>>()),
        ("Null models", NullModel::all().collect()),
    ] {
        writeln!(text, "\n## {title}\n\n| Name | Definition | Needs | Paper |\n|---|---|---|---|")
            .unwrap();
        for about in list {
            writeln!(
                text,
                "| `{}` | {} | {} | {} |",
                about.name,
                about.definition,
                needs(&about),
                paper(&about)
            )
            .unwrap();
        }
    }
    text
}

#[test]
fn the_manual_lists_the_registry() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/reference/methods.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let current = format!("{}{}", &page[..page.find("## Measures").unwrap()], list_of_methods());
    if std::env::var_os("CHRONNECTOME_REWRITE").is_some() {
        std::fs::write(path, &current).unwrap();
    } else {
        assert!(page == current, "run this test with CHRONNECTOME_REWRITE=1");
    }
}
