use approx::assert_abs_diff_eq;

use crate::{Example, number, reference};

#[test]
#[ignore = "needs the reference data"]
fn static_measures_match_the_authors_at_every_threshold() {
    let text = std::fs::read_to_string(reference("expected/aal90_authors_measures.tsv")).unwrap();
    let expected: Vec<Vec<f64>> = text
        .lines()
        .map(|line| line.split_whitespace().map(|cell| cell.parse().unwrap()).collect())
        .collect();
    let thresholds: String =
        expected.iter().map(|row| format!(" --threshold {}", row[0])).collect();
    let example = Example::new("static_measures");
    example.run_with(&format!("--draws 1{thresholds}"), [reference("data/aal90/probability.txt")]);
    let found = example.table("measures.csv");
    assert_eq!((found.len(), expected.len()), (100, 100));
    for (found, expected) in found.iter().zip(expected) {
        let columns = [
            "threshold",
            "edges",
            "density",
            "clustering",
            "average_degree",
            "components",
            "path_length",
        ];
        // Of a disconnected graph, the authors give a mean over components.
        let comparable = if expected[5] == 1.0 { 7 } else { 6 };
        assert_eq!(found["path_length"].is_empty(), comparable == 6);
        for (column, expected) in columns.iter().zip(expected).take(comparable) {
            assert_abs_diff_eq!(number(found, column), expected, epsilon = 1e-6);
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn simulated_activity_is_in_line_with_an_independent_prototype() {
    let files = [("--connectivity", "probability"), ("--lengths", "fibre_length_mm")];
    let files = files
        .into_iter()
        .flat_map(|(flag, name)| [flag.into(), reference(&format!("data/aal90/{name}.txt"))]);
    let (example, files): (_, Vec<_>) = (Example::new("structure_function"), files.collect());
    // Distances vary by about 0.07 from one random graph to the next. The prototype made single
    // runs, so its figures are compared with the mean of several.
    let runs = (0..8).map(|seed| {
        example.run_with(
            &format!("--threshold 0.54 --coupling 0.01 --coupling 0.03 --seed {seed}"),
            &files,
        );
        example.table("comparison.csv")
    });
    let runs: Vec<_> = runs.collect();
    let expected = [[0.24, 0.11, 0.03], [0.24, 0.04, 0.04], [0.66, 0.22, 0.04], [0.66, 0.18, 0.06]];
    for (row, [deviation, to_random, to_self]) in expected.into_iter().enumerate() {
        let mean = |column| runs.iter().map(|run| number(&run[row], column)).sum::<f64>() / 8.0;
        assert_abs_diff_eq!(mean("mean_deviation_of_x"), deviation, epsilon = 0.02);
        assert_abs_diff_eq!(mean("distance_to_random"), to_random, epsilon = 0.07);
        assert_abs_diff_eq!(mean("distance_to_self"), to_self, epsilon = 0.04);
    }
}

#[test]
fn a_seed_gives_the_same_files_on_one_thread_and_two() {
    Example::new("static_measures")
        .assert_same_on_one_thread_and_two("--threshold 0.5 --threshold 1.5 --draws 4");
    Example::new("structure_function")
        .assert_same_on_one_thread_and_two("--threshold 0.5 --coupling 0.03 --minutes 0.5");
}

#[test]
fn failures_name_their_cause() {
    let example = Example::new("structure_function");
    example.write("two.txt", "0 1\n1 0\n");
    example.write("three.txt", "0 1 1\n1 0 1\n1 1 0\n");
    example.write("odd.txt", "0 -4\n2 0\n");
    example.fails("--connectivity two.txt --lengths three.txt", "2 x 2 and the lengths 3 x 3");
    example.fails(
        "--connectivity two.txt --lengths odd.txt",
        "is -4, but must be finite and not negative",
    );
    example.fails("--connectivity odd.txt --lengths two.txt", "--symmetrise");
    example.fails("--connectivity two.txt --lengths two.txt --coupling 1e6", "the run diverged at");
}
