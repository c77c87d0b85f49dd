use approx::{assert_abs_diff_eq, assert_relative_eq};

use crate::{Example, number, reference};

#[test]
#[ignore = "needs the reference data"]
fn the_papers_table_is_reproduced() {
    let example = Example::new("lagged_network");
    example.run_with("--nodes 50 --edges", [reference("data/lagged/edges.csv")]);
    let rows = example.table("descriptors.csv");
    let row = |name: &str| rows.iter().find(|row| row["descriptor"] == name).unwrap();
    let table = [
        ("components", 18.0, 3.374, 0.02),
        ("self_loops", 29.0, 1.540, 0.02),
        ("feedback_loops", 5.0, 1.152, 0.02),
        ("hubs", 4.0, 1.675, 0.02),
        ("cycle_clustering", 0.0910256, 0.0197, 0.06),
        ("path_length", 3.6, 3.455, 0.02),
    ];
    for (name, observed, null_mean, tolerance) in table {
        assert_abs_diff_eq!(number(row(name), "observed"), observed, epsilon = 5e-8);
        assert_relative_eq!(number(row(name), "null_mean"), null_mean, max_relative = tolerance);
    }
    assert_abs_diff_eq!(number(row("clustering"), "observed"), 0.1282051, epsilon = 5e-8);
}

#[test]
fn planted_couplings_are_recovered_and_too_few_rounds_give_a_warning() {
    let example = Example::new("lagged_network");
    assert!(example.run("--draws 100").contains("Recovered 12 of 12"));
    assert!(example.run("--draws 100 --rounds 1").contains("warning: 1 rounds are too few"));
    example.assert_same_on_one_thread_and_two("--draws 500 --components 5");
    example.fails("--lag 5000", "this lag needs");
    example.fails("--block 5000", "a block of this length needs");
    example.fails("--components 25", "rank 24");
    example.fails("--fdr 1.5", "the FDR level is 1.5");
}

#[test]
fn names_stay_text() {
    let example = Example::new("lagged_network");
    example.write(
        "list.csv",
        "source,target,weight\n<b>&,\"a,\"\"b\"\"\",0.5\n=1+1,<b>&,-0.25\nend\\,end\\,1\n",
    );
    example.run("--edges list.csv --nodes 6 --draws 50");
    let text = |name: &str| std::fs::read_to_string(example.path("out").join(name)).unwrap();
    assert!(text("edges.csv").contains("<b>&,\"a,\"\"b\"\"\",0.5,,\n'=1+1,<b>&,-0.25,,"));
    assert!(
        [r#""<b>&amp;""#, r#""a,\"b\"""#, r#""end\\""#]
            .iter()
            .all(|label| text("network.dot").contains(label))
    );
    assert!(example.results().len() == 5 && text("network.svg").contains(">&lt;b&gt;&amp;<"));
    example.write("huge.csv", "source,target\n0,4000000000\n");
    example.fails("--edges huge.csv", "4000000001 nodes, but the limit");
}
