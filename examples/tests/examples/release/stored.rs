//! What the releases stored opens, with every value.

use chronnectome::analysis::groups::SubjectValues;
use chronnectome::analysis::small_world::{self, SweepStore};
use chronnectome::analysis::{self, ResultStore, Saved, conditions, lagged, structure};
use chronnectome::io::{self, SweepDirectory, TemporalReader};
use chronnectome::prelude::*;
use chronnectome::{metrics, stats};
use serde_json::{Value, from_value, json, to_value};

use super::{assert_holds, fixture, read_json, with_inputs};

const COHORT: &str = "--participants participants.tsv --files cohort/{participant}.tsv --tr 2 --censor-gaps --window 30 --step 14";

fn saved_in(folder: &str) -> Vec<Value> {
    let files = std::fs::read_dir(fixture(folder)).unwrap();
    files.map(|file| read_json(&file.unwrap().path())).collect()
}

#[test]
fn saved_sweeps_of_both_versions_open() {
    for (version, folder, count) in
        [(1, "0.1.0/subjects", 2), (2, "0.2.0/saved/small_worldness", 4)]
    {
        let (store, files) = (SweepDirectory::new(fixture(folder)), saved_in(folder));
        assert_eq!(files.len(), count);
        for file in files {
            assert_eq!(file["format_version"], version);
            let opened = store.load(file["sweep"]["result"]["name"].as_str().unwrap()).unwrap();
            assert_holds(&to_value(opened).unwrap(), &file["sweep"]);
        }
    }
}

#[test]
fn saved_values_of_a_group_study_open() {
    let store = SweepDirectory::new(fixture("0.2.0/saved/group_test"));
    let files = saved_in("0.2.0/saved/group_test");
    for subject in 1..=8 {
        let opened: Saved<SubjectValues> =
            store.fetch(&format!("values of sub-0{subject}")).unwrap().unwrap();
        let file = files.iter().find(|file| file["saved"]["input"] == opened.input).unwrap();
        assert_holds(&to_value(opened).unwrap(), &file["saved"]);
    }
}

fn assert_resumes(name: &'static str, flags: &str, table: &str, subjects: usize) {
    let (afresh, resumed) = (with_inputs(name), with_inputs(name));
    crate::copy_folder(&fixture("0.2.0/saved").join(name), &resumed.path("out/subjects"));
    afresh.run(&format!("{COHORT} {flags}"));
    let said = resumed.run(&format!("{COHORT} {flags}"));
    assert!(said.contains(&format!("Resumed {subjects} subjects")), "{said}");
    assert_eq!(resumed.table(table), afresh.table(table));
}

#[test]
fn a_sweep_resumes_from_the_subjects_of_the_release() {
    let flags = "--threshold 0.3 --threshold 0.6 --no-fit --select site=A";
    assert_resumes("small_worldness", flags, "subjects.csv", 4);
}

#[test]
fn a_group_test_resumes_from_the_subjects_of_the_release() {
    let flags = "--test group --covariate age --edges mean --permutations 9";
    assert_resumes("group_test", flags, "values.csv", 8);
}

#[test]
fn a_network_opens_with_the_gaps_and_names_of_its_json_file() {
    let folder = fixture("0.2.0/results/connectivity-gaps");
    let names: Vec<String> = (0..10).map(|region| format!("R{region}")).collect();
    let network = TemporalReader::new().read(folder.join("graph.npy")).unwrap().network;
    assert_eq!((network.unobserved_steps(), network.names()), (&[5, 6, 7][..], Some(&names[..])));
    let weights = TemporalReader::new().read_weights(folder.join("weights.npy")).unwrap();
    assert_eq!(ContactSequence::from(&weights.threshold(0.5)), network);

    let folder = fixture("0.2.0/results/null_model-square");
    let listed = TemporalReader::new().read(folder.join("graph.npy")).unwrap().network;
    assert_eq!((listed.node_count(), listed.step_count()), (12, 5));
}

#[test]
fn centres_open_with_their_names() {
    let (centres, names) = io::read_centres(fixture("inputs/centres.npy")).unwrap();
    assert_eq!(centres.shape(), [3, 10, 10]);
    assert_eq!(json!(names), read_json(&fixture("inputs/centres.json"))["names"]);
}

#[test]
fn everything_that_serde_saved_opens() {
    let mut saved = read_json(&fixture("0.2.0/saved/serde.json"));
    let saved = saved.as_object_mut().unwrap();
    macro_rules! assert_open {
        ($($name:literal: $kind:ty,)*) => {$(
            let stored = saved.remove($name).expect($name);
            let opened: $kind = from_value(stored.clone()).expect($name);
            assert_holds(&to_value(opened).unwrap(), &stored);
        )*};
    }
    assert_open! {
        "Convention": Vec<Convention>,
        "Graph": Graph,
        "DirectedGraph": DirectedGraph,
        "TemporalGraph": TemporalGraph,
        "ContactSequence": ContactSequence,
        "WeightedTemporalGraph": WeightedTemporalGraph,
        "SmallWorldness": metrics::SmallWorldness,
        "BootstrapResult": stats::BootstrapResult,
        "Correlation": stats::Correlation,
        "CurveDistances": stats::CurveDistances,
        "Quartiles": stats::Quartiles,
        "KsResult": stats::KsResult,
        "PermutationResult": stats::PermutationResult,
        "NullTestResult": analysis::NullTestResult,
        "Observation": analysis::Observation,
        "SubjectFailure": analysis::SubjectFailure,
        "Saved": Saved<SubjectValues>,
        "SubjectValues": SubjectValues,
        "MeasureComparison": Vec<conditions::MeasureComparison>,
        "Difference": conditions::Difference,
        "NetworkMeasure": Vec<conditions::NetworkMeasure>,
        "Descriptor": Vec<lagged::Descriptor>,
        "StaticRow": structure::StaticRow,
        "StaticMeasures": structure::StaticMeasures,
        "StaticSource": Vec<structure::StaticSource>,
        "Sweep": small_world::Sweep,
        "Fit": small_world::Fit,
        "SavedSweep": small_world::SavedSweep,
        "SubjectSweep": small_world::SubjectSweep,
        "SweepRow": small_world::SweepRow,
        "CurvePoint": small_world::CurvePoint,
        "ModelFit": small_world::ModelFit,
        "DegreeFit": small_world::DegreeFit,
        "JointFit": small_world::JointFit,
        "Uncertainty": small_world::Uncertainty,
        "Source": Vec<small_world::Source>,
        "SmallWorldMeasure": Vec<SmallWorldMeasure>,
        "JointTarget": Vec<small_world::JointTarget>,
    }
    assert!(saved.is_empty(), "{:?} were not opened", saved.keys());
}
