//! Repeats the runs that `scripts/release/record_examples.py` recorded of release 0.2.0. They include those of 0.1.0,
//! and pin what a seed gives in each study.
//!
//! Where the changelog announces other values for a run, its new files stand in `tests/release/repinned`. The release's
//! own then still give the columns and the shapes.

use std::path::Path;

use serde_json::Value;

use super::{assert_holds, fixture, read_json, with_inputs};

/// Processors differ in the last digits, and so do two orders of summing.
fn is_close(found: f64, recorded: f64) -> bool {
    found == recorded
        || found.is_nan() && recorded.is_nan()
        || (found - recorded).abs() <= 1e-9 * recorded.abs() + 1e-11
}

fn read(path: &Path) -> Vec<u8> {
    std::fs::read(path).unwrap_or_else(|_| panic!("{} is gone", path.display()))
}

fn rows_of(path: &Path) -> Vec<Vec<String>> {
    let separator = if path.extension().unwrap() == "tsv" { b'\t' } else { b',' };
    let bytes = read(path);
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.has_headers(false).delimiter(separator).from_reader(&bytes[..]);
    reader.into_deserialize().map(Result::unwrap).collect()
}

/// An array's type and shape, and the bytes of its values.
fn parts_of(array: &Path) -> (String, Vec<u8>) {
    let bytes = read(array);
    let end = bytes.iter().skip(10).position(|&byte| byte == b'\n').unwrap() + 11;
    (String::from_utf8_lossy(&bytes[10..end]).trim().into(), bytes[end..].to_vec())
}

/// The names in a table's header, or an array's type and shape.
fn outline(path: &Path) -> Vec<String> {
    match path.extension().unwrap().to_str().unwrap() {
        "csv" | "tsv" => rows_of(path).remove(0),
        "npy" => vec![parts_of(path).0],
        _ => Vec::new(),
    }
}

/// A record holds only the beginning of a large file.
fn assert_same_values(found: &Path, recorded: &Path) {
    let place = recorded.display();
    match recorded.extension().unwrap().to_str().unwrap() {
        "json" => assert_holds(&read_json(found), &read_json(recorded)),
        "npy" => {
            let ((_, found), (header, recorded)) = (parts_of(found), parts_of(recorded));
            if !header.contains("<f8") {
                return assert!(found.starts_with(&recorded), "{place} has other values");
            }
            for (found, recorded) in found.as_chunks().0.iter().zip(recorded.as_chunks().0) {
                let [found, recorded] = [*found, *recorded].map(f64::from_le_bytes);
                assert!(is_close(found, recorded), "{place} has {recorded}, not {found}");
            }
        }
        _ => {
            for (found, recorded) in rows_of(found).iter().zip(rows_of(recorded)) {
                let is_same = |(found, recorded): (&String, &String)| {
                    let numbers = found.parse().ok().zip(recorded.parse().ok());
                    numbers.map_or(found == recorded, |(found, recorded)| is_close(found, recorded))
                };
                let are_same = found.iter().zip(&recorded).all(is_same);
                assert!(are_same, "{place} has {recorded:?}, not {found:?}");
            }
        }
    }
}

fn assert_same_files(out: &Path, run: &str, files: &Value) {
    for (file, lines) in files.as_object().unwrap() {
        let (found, released) = (out.join(file), fixture(&format!("0.2.0/results/{run}/{file}")));
        let found_lines = read(&found).iter().filter(|&&byte| byte == b'\n').count();
        assert!(lines.is_null() || *lines == found_lines, "{run}: {file} has {found_lines} lines");
        if released.exists() {
            assert_keeps_outline(&found, &outline(&released));
            let repinned = fixture(&format!("repinned/{run}/{file}"));
            assert_same_values(&found, if repinned.exists() { &repinned } else { &released });
        }
    }
}

#[track_caller]
fn assert_keeps_outline(file: &Path, expected: &[String]) {
    let found = outline(file);
    assert!(file.exists(), "{} is gone", file.display());
    assert!(found.starts_with(expected), "{} has {found:?}, not {expected:?}", file.display());
}

fn assert_keeps_its_flags_files_and_values(name: &'static str) {
    let first = &read_json(&fixture("0.1.0/interface.json"))[name];
    let second = read_json(&fixture("0.2.0/interface.json"));
    let mut first_runs: Vec<&Value> = first["runs"].as_array().into_iter().flatten().collect();
    let (example, mut repeated) = (with_inputs(name), 0);
    for (run, record) in second["runs"].as_object().unwrap() {
        if record["example"] != name {
            continue;
        }
        let out = example.path("out");
        let _ = std::fs::remove_dir_all(&out);
        example.run(record["flags"].as_str().unwrap());
        assert_same_files(&out, run, &record["files"]);
        for earlier in first_runs.extract_if(.., |earlier| earlier["flags"] == record["flags"]) {
            for (file, expected) in earlier["files"].as_object().unwrap() {
                let expected: Vec<String> = serde_json::from_value(expected.clone()).unwrap();
                assert_keeps_outline(&out.join(file), &expected);
            }
        }
        repeated += 1;
    }
    assert!(repeated > 0 && first_runs.is_empty());

    let help = example.run("--help");
    let words: Vec<&str> =
        help.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c)).collect();
    let lists = [&first["flags_and_choices"], &second["flags_and_choices"][name]];
    for word in lists.into_iter().filter_map(Value::as_array).flatten() {
        assert!(words.contains(&word.as_str().unwrap()), "{word} is gone");
    }
}

macro_rules! a_test_for_each {
    ($($example:ident),*) => {$(
        #[test]
        fn $example() {
            assert_keeps_its_flags_files_and_values(stringify!($example));
        }
    )*};
}

a_test_for_each!(
    communities,
    compare_conditions,
    connectivity,
    group_test,
    lagged_network,
    null_model,
    null_test,
    parcellate,
    small_worldness,
    states,
    static_measures,
    structure_function,
    temporal_measures
);
