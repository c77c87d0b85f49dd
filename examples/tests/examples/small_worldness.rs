use approx::assert_abs_diff_eq;

use crate::{Example, SMALL_WORLD_COLUMNS, number, read_table, reference};

#[test]
#[ignore = "needs the reference data"]
fn hcp_subjects_match_numpy() {
    let files =
        ["101309", "102311", "102816", "131217"].map(|id| reference(&format!("data/hcp/{id}.mat")));
    let example = Example::new("small_worldness");
    let printed = example.run_with("--tr 0.72 --layout region-by-time", files);
    assert!(printed.contains("1200 volumes x 94 regions, TR 0.72 s"));
    let mut found = example.table("subjects.csv");
    found.retain(|row| row["source"] == "data");
    let expected = read_table(&reference("expected/hcp_small_worldness.csv"));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        assert!(found["subject"].contains(&expected["subject"]));
        for column in SMALL_WORLD_COLUMNS.iter().chain(&["threshold"]) {
            assert_abs_diff_eq!(number(found, column), number(expected, column), epsilon = 1e-6);
        }
    }
    // The order that a coarse grid in NumPy gives.
    let mut fits = example.table("fit.csv");
    fits.retain(|row| row["measure"] == "s");
    fits.sort_by(|a, b| number(a, "area").total_cmp(&number(b, "area")));
    assert!(fits.iter().map(|row| &row["model"]).eq(["rth", "rts", "rtpt", "rtt", "rte"]));
}

fn two_subjects() -> Example {
    let example = Example::new("small_worldness");
    example.write_signals("a.npy", 16, 0);
    example.write_signals("b.npy", 16, 1);
    example
}

#[test]
fn a_seed_gives_the_same_files_on_one_thread_and_two() {
    let example = two_subjects();
    example.assert_same_on_one_thread_and_two(
        "a.npy b.npy --tr 2 --seed 5 --threshold 0.4 --threshold 0.6 --threshold 0.8",
    );
    assert_eq!(
        (example.table("subjects.csv").len(), example.table("fit.csv").len()),
        (2 * 3 * 3, 10)
    );
    example.run("a.npy --tr 2 --no-fit");
    let names: Vec<_> = example.results().into_iter().map(|(name, _)| name).collect();
    assert_eq!(
        names,
        ["subjects.csv", "surrogates.csv"].map(std::path::PathBuf::from),
        "the earlier fit must not stay beside other subjects"
    );
}

#[test]
fn failures_name_their_cause() {
    let example = two_subjects();
    example.write_signals("other.npy", 17, 2);
    example.write("notes.mat", "no numbers here");
    example.fails(
        "a.npy --no-fit",
        "a.npy: the repetition time (TR) is missing, and the filter needs it: give --tr",
    );
    example.fails("a.npy --tr 720", "plausible repetition time");
    example.fails("absent.npy --tr 2", "absent.npy: ");
    example.fails("notes.mat --tr 2", "notes.mat: the table has no rows");
    example
        .fails("a.npy other.npy --tr 2 --no-fit", "other.npy: it has 17 regions, but a.npy has 16");
}

#[test]
fn windows_and_thresholds_can_be_chosen() {
    let example = two_subjects();
    assert!(
        example
            .run("a.npy --tr 2 --no-fit --window 100 --step 50 --threshold 0.3 --threshold -0.1")
            .contains("5 windows")
    );
    assert!(
        example.table("surrogates.csv").iter().map(|row| number(row, "threshold")).eq([0.3, -0.1])
    );
    example.fails("a.npy --tr 2 --threshold 0.3", "at least twice");
}

#[test]
#[ignore = "needs the reference data"]
fn the_joint_fit_of_childrens_scans_matches_a_grid_in_numpy() {
    let files = reference("data/cni").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = files.filter(|file| file.extension().unwrap() == "gz").collect();
    files.sort();
    let example = Example::new("small_worldness");
    let printed = example.run_with("--tr 2.5 --layout region-by-time --no-clean", files);
    assert!(
        printed.contains("For C and L, RTH is the best")
            && printed.contains("RTS comes closest")
            && printed.contains("errors that cancel")
    );
    let rows = example.table("joint_fit.csv");
    let row = |target, model| {
        rows.iter().find(|row| row["target"] == target && row["model"] == model).unwrap()
    };
    let holds = |row, column: &str, value| {
        (number(row, &format!("{column}_low"))..=number(row, &format!("{column}_high")))
            .contains(&value)
    };
    for (model, error) in [("rth", 0.022), ("rts", 0.051), ("rtt", 0.085), ("phase", 0.009)] {
        assert_abs_diff_eq!(number(row("c_l", model), "error"), error, epsilon = 0.01);
        assert!(holds(row("c_l", model), "error", error), "{model}");
    }
    for target in ["c_l", "c_l_tc"] {
        assert!(
            number(row(target, "rth"), "wins") > 0.99 && holds(row(target, "rth"), "alpha", 1.2)
        );
        assert_abs_diff_eq!(number(row(target, "rth"), "alpha"), 1.2, epsilon = 0.1);
    }
    assert!(holds(row("c_l", "rth"), "speed", 0.8));
}

#[test]
#[ignore = "needs the reference data"]
fn other_seeds_fall_inside_one_seeds_intervals() {
    let files =
        ["101309", "102311", "102816", "131217"].map(|id| reference(&format!("data/hcp/{id}.mat")));
    let example = Example::new("small_worldness");
    let [first, others @ ..] = [0, 1, 2, 3, 4, 5].map(|seed| {
        example.run_with(&format!("--tr 0.72 --layout region-by-time --seed {seed}"), &files);
        [example.table("joint_fit.csv"), example.table("fit.csv")].concat()
    });
    let mut outside = Vec::new();
    for (of_first, other) in others.iter().flat_map(|rows| first.iter().zip(rows)) {
        for column in ["alpha", "speed", "error", "area"]
            .into_iter()
            .filter(|&name| of_first.get(name).is_some_and(|cell| !cell.is_empty()))
        {
            let (interval, value) = (
                number(of_first, &format!("{column}_low"))
                    ..=number(of_first, &format!("{column}_high")),
                number(other, column),
            );
            if !interval.contains(&value) {
                outside.push(format!(
                    "{:?} {} {column}: {value} {interval:?}",
                    of_first.get("target").or(of_first.get("measure")),
                    of_first["model"]
                ));
            }
        }
    }
    assert!(outside.is_empty(), "{outside:#?}");
}
