use approx::assert_abs_diff_eq;
use chronnectome_examples::SMALL_WORLD_COLUMNS;

use crate::{Example, number, read_table, reference};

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
    example.assert_same_on_one_thread_and_two("a.npy b.npy --tr 2 --seed 5");
    assert_eq!(
        (example.table("subjects.csv").len(), example.table("fit.csv").len()),
        (2 * 19 * 3, 10)
    );
    example.run("a.npy --tr 2 --no-fit");
    assert_eq!(example.results().len(), 1, "the earlier fit must not stay beside other subjects");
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
