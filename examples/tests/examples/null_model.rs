use chronnectome::stats::{mean, standard_deviation};

use crate::{Example, SMALL_WORLD_COLUMNS, number, read_table, reference};

#[test]
#[ignore = "needs the reference data"]
fn models_match_numpy_under_both_conventions() {
    let example = Example::new("null_model");
    let rows = read_table(&reference("expected/geometric_models.csv"));
    assert_eq!(rows.len(), 20);
    for row in rows {
        let given =
            ["model", "alpha", "speed", "radius"].into_iter().filter(|&flag| !row[flag].is_empty());
        let mut flags: Vec<String> = given.map(|flag| format!("--{flag}={}", row[flag])).collect();
        flags.extend((row["convention"] == "published").then(|| "--published".into()));
        example.run_with("--nodes 302 --steps 27 --draws 200", flags);
        for &column in &SMALL_WORLD_COLUMNS[..4] {
            let draws: Vec<f64> =
                example.table("draws.csv").iter().map(|draw| number(draw, column)).collect();
            let (ours, theirs) =
                (standard_deviation(&draws).unwrap(), number(&row, &format!("{column}_sd")));
            let error = (ours * ours / 200.0 + theirs * theirs / 40.0).sqrt();
            assert!(
                (mean(&draws).unwrap() - number(&row, column)).abs() < 4.0 * error,
                "{column} of {row:?}"
            );
        }
    }
}

#[test]
fn a_seed_gives_the_same_files_on_any_threads_and_kernels() {
    let example = Example::new("null_model");
    for model in ["rth", "rts", "rtt"] {
        let flags =
            format!("--model {model} --nodes 70 --steps 5 --speed 0.3 --degree 9 --draws 8");
        example.assert_same_on_one_thread_and_two(&flags);
        let expected = example.results();
        for kernels in ["portable", "avx2"] {
            crate::succeed(example.command(&flags).env("CHRONNECTOME_KERNELS", kernels));
            assert!(example.results() == expected);
        }
    }
}

#[test]
fn failures_name_their_cause() {
    let example = Example::new("null_model");
    example.fails("--degree 250", "RTH cannot reach an average degree of 250 on 302 nodes");
    example.fails("--model rts --speed -1", "the speed is -1");
    example.fails("--model rtt --alpha 1", "--alpha");
    example.fails("--draws 0", "number of draws is 0");
}
