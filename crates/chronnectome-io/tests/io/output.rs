use chronnectome_io::*;
use chronnectome_signal::TimeSeries;
use ndarray::array;

use crate::{Scratch, assert_fails, fixture};

#[test]
fn signals_come_back_as_they_were_written() {
    let values = array![[0.1 + 0.2, f64::NAN, 1e-300, 2.0, 1.0], [1.0, f64::NAN, -7.0, 3.0, 1.0]];
    let plain = TimeSeries::new(&values).unwrap();
    for (name, names) in
        [("a.tsv", ["#1", "<b>&", "a,\"b\"", "=1+1", "-x"]), ("a.csv", ["2", "3", "5", "7", "11"])]
    {
        let (file, series) = (Scratch::new(name, ""), plain.clone().with_names(names).unwrap());
        for series in [series.clone().with_repetition_time(0.72).unwrap(), series] {
            write_time_series(&file, &series).unwrap();
            assert_eq!(TimeSeriesReader::new().read(&file).unwrap(), series);
        }
    }
}

#[test]
fn an_array_has_numpys_own_bytes() {
    let file = Scratch::new("a.npy", "");
    write_npy(
        &file,
        array![[1.0, 0.0, 7.0, 10.0], [0.0, 5.0, 0.0, 11.0], [3.0, 60.0, 0.0, 127.0]].t(),
    )
    .unwrap();
    let [ours, numpys] =
        [file.path.clone(), fixture("table_f8.npy")].map(|path| std::fs::read(path).unwrap());
    let fields = |bytes: &[u8]| {
        bytes[..128].iter().copied().filter(|byte| !b" ,".contains(byte)).collect::<Vec<_>>()
    };
    assert_eq!((fields(&ours), &ours[128..]), (fields(&numpys), &numpys[128..]));
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let (file, mut table) = (Scratch::new("a.csv", "old"), CsvTable::new(["a", "b"]));
    table.push(&[&1.0]);
    assert_fails(table.write(&file), "row 1 has 1 fields");
    std::fs::create_dir(file.path.with_file_name("folder")).unwrap();
    assert_fails(write_text(file.path.with_file_name("folder"), "new"), "folder");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(std::fs::read_dir(file.path.parent().unwrap()).unwrap().count(), 2);
}

/// Files of this version must keep opening in every later release.
#[cfg(feature = "analysis")]
#[test]
fn a_saved_sweep_of_format_version_1_opens() {
    use chronnectome_analysis::small_world::{Source, SweepStore};

    let stored = r#"{"format_version":1,"sweep":{"settings":"1f","input":"2e","result":{"name":"sub-01","volumes":90,
        "censored_volumes":1,"regions":3,"repetition_time":2.0,"steps":5,"undefined_regions":[2],"rows":[{"source":"rtpt",
        "threshold":0.2,"measures":{"average_degree":0.1,"clustering":0.2,"path_length":3.0,"temporal_correlation":0.4,
        "s":0.06666666666666667,"s_sb":null}}]}}}"#;
    let file = Scratch::new("46e09cf4ab40c72a.json", stored);
    let store = SweepDirectory::new(file.path.parent().unwrap());
    let saved = store.load("sub-01").unwrap().unwrap();
    assert_eq!(
        (saved.result.rows[0].source, saved.result.rows[0].measures.s),
        (Source::Rtpt, 0.2 / 3.0)
    );
    store.save(&saved).unwrap();
    assert_eq!(store.load("sub-01").unwrap().unwrap(), saved);
    let rewritten = std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, rewritten.replace("0.4", "0.5")).unwrap();
    assert_eq!(store.load("sub-01").unwrap(), None, "a changed digit must not be resumed");
    std::fs::write(&file, stored.replace("version\":1", "version\":3")).unwrap();
    assert!(store.load("sub-01").unwrap_err().to_string().contains("later release"));
}

#[test]
fn a_series_keeps_its_gaps_and_runs() {
    let values = ndarray::Array2::from_shape_fn((8, 2), |(volume, region)| {
        (volume * volume + region) as f64
    });
    let series = TimeSeries::new(&values).unwrap().with_names(["a", "b"]).unwrap();
    let series = series.censor([0, 5]).unwrap().with_run_starts([3]).unwrap();
    let file = Scratch::new("a.tsv", "");
    write_time_series(&file, &series).unwrap();
    let found = TimeSeriesReader::new().read(&file).unwrap();
    assert_eq!((found.censored_volumes(), found.run_starts()), (vec![0, 5], &[3][..]));
    assert_eq!(found.values().row(7), values.row(7));
}

#[test]
fn a_network_keeps_its_size_gaps_and_names() {
    use chronnectome_graph::{TemporalGraph, TemporalNetwork, WeightedTemporalGraph};

    let contacts = [(1, 0, 1), (3, 1, 2), (4, 0, 3)];
    let plain = TemporalGraph::from_contacts(6, 7, contacts).unwrap();
    let gapped = plain.with_unobserved_steps([0, 2]).unwrap().with_run_starts([4]).unwrap();
    let gapped = gapped.with_lost_nodes([5]).unwrap();
    for names in [["#1", "%2", "//3", "a,\"b\"", "7", "2020-01-01"], ["a", "a", " ", "", "3", "x"]]
    {
        let network = gapped.clone().with_names(names).unwrap();
        let (list, array) = (Scratch::new("a.csv", ""), Scratch::new("a.npy", ""));
        write_contacts(&list, &network).unwrap();
        write_network(&array, &network).unwrap();
        for file in [list, array] {
            let found = TemporalReader::new().read(&file).unwrap().network;
            assert!(found.contacts().eq(contacts));
            assert_eq!((found.node_count(), found.step_count()), (6, 7));
            assert_eq!((found.unobserved_steps(), found.run_starts()), (&[0, 2][..], &[4][..]));
            assert_eq!((found.lost_nodes(), found.names()), (&[5][..], network.names()));
        }
    }

    let mut values =
        ndarray::Array3::from_shape_fn((4, 3, 3), |(step, a, b)| (step + a + b) as f64 / 10.0);
    values.index_axis_mut(ndarray::Axis(0), 1).fill(f64::NAN);
    let weights =
        WeightedTemporalGraph::from_weights(&values).unwrap().with_names(["a", "b", "c"]).unwrap();
    let file = Scratch::new("weights.npy", "");
    write_weights(&file, &weights, 1.0).unwrap();
    let found = TemporalReader::new().read_weights(&file).unwrap();
    assert_eq!((found.unobserved_steps(), found.names()), (&[1][..], weights.names()));
    assert_eq!(found.threshold(0.35), weights.threshold(0.35));
}

#[test]
fn another_programs_fields_stay_in_the_json_file_beside_what_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (array, json) = (folder.path().join("run.npy"), folder.path().join("run.json"));
    let network = chronnectome_graph::TemporalGraph::from_contacts(3, 2, [(0, 0, 1)]).unwrap();
    let series = chronnectome_signal::TimeSeries::new(&ndarray::array![[1.0], [2.0]]).unwrap();
    chronnectome_io::write_text(&json, r#"{"TaskName": "rest"}"#).unwrap();
    chronnectome_io::write_network(&array, &network).unwrap();
    chronnectome_io::write_time_series(folder.path().join("run.tsv"), &series).unwrap();
    let text = std::fs::read_to_string(&json).unwrap();
    assert!(text.contains("TaskName") && text.contains("chronnectome-network"));
    chronnectome_io::write_text(&json, "[1, 2]").unwrap();
    crate::assert_fails(chronnectome_io::write_network(&array, &network), "would be replaced");
}
