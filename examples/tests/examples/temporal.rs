use approx::assert_abs_diff_eq;
use chronnectome::io::TemporalReader;
use chronnectome::metrics::{Hops, temporal_distances};

use crate::{Example, number, read_table, reference};

fn whole(example: &Example, measure: &str) -> String {
    example.table("network.csv").into_iter().find(|row| row["measure"] == measure).unwrap()["value"]
        .clone()
}

#[test]
#[ignore = "needs the reference data"]
fn the_small_network_has_the_reference_distances_and_measures() {
    let file = reference("data/contacts/small.csv");
    let network = TemporalReader::new().read(&file).unwrap().network;
    let [one, all] =
        [Hops::ONE, Hops::UNLIMITED].map(|hops| temporal_distances(&network, hops).unwrap());
    let rows = read_table(&reference("expected/small_distances.csv"));
    assert_eq!(rows.len(), 420);
    for row in rows {
        let [start, source, target] =
            ["start", "source", "target"].map(|column| number(&row, column) as usize);
        let distances = if row["hops"] == "1" { &one } else { &all };
        assert_eq!(distances.get(start, source, target), row["distance"].parse().ok(), "{row:?}");
    }
    let example = Example::new("temporal_measures");
    for (hops, efficiency, latency) in
        [("1", 0.386904762, 1.976190476), ("all", 0.548095238, 1.904761905)]
    {
        example.run_with(&format!("--hops {hops}"), [&file]);
        let found = ["efficiency", "reachability_latency", "fluctuability", "volatility"]
            .map(|name| whole(&example, name).parse::<f64>().unwrap());
        assert_abs_diff_eq!(
            found[..],
            [efficiency, latency, 13.0 / 19.0, 29.0 / 6.0][..],
            epsilon = 1e-9
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_hospital_ward_has_its_published_size() {
    let example = Example::new("temporal_measures");
    example.run_with("--columns tij --hops 1", [reference("data/contacts/hospital_ward.dat.gz")]);
    assert_eq!(
        ["nodes", "steps", "contacts"].map(|name| whole(&example, name)),
        ["75", "17376", "32424"]
    );
    assert_eq!(whole(&example, "fluctuability"), (1139.0 / 32424.0).to_string());
}

#[test]
fn each_method_writes_a_graph_that_can_be_measured() {
    let (example, measures) = (Example::new("connectivity"), Example::new("temporal_measures"));
    example.write_signals("a.npy", 12, 0);
    let methods = [
        ("window", 9),
        ("tapered", 9),
        ("distance", 150),
        ("jackknife", 150),
        ("derivative", 149),
        ("phase", 150),
    ];
    for (method, steps) in methods {
        example.run(&format!("a.npy --tr 2 --method {method}"));
        let weights = TemporalReader::new().read_weights(example.path("out/weights.npy")).unwrap();
        measures.run_with("--betweenness", [example.path("out/graph.npy")]);
        assert_eq!((weights.step_count(), whole(&measures, "steps")), (steps, steps.to_string()));
        assert_ne!(whole(&measures, "contacts"), "0", "{method}");
    }
    example.fails("a.npy --method window", "give --tr");
    measures
        .fails(&example.path("out/weights.npy").display().to_string(), "threshold weights first");
}

#[test]
fn names_stay_text_and_undefined_values_are_empty() {
    let example = Example::new("temporal_measures");
    example.write("list.csv", "i,j,t\n<b>&,\"a,\"\"b\"\"\",5\n=1+1,<b>&,5\n=1+1,=1+1,9\n");
    assert!(example.run("list.csv").contains("1 self-contact"));
    assert!(
        example.table("nodes.csv").iter().map(|row| &row["node"]).eq(["<b>&", "'=1+1", "a,\"b\""])
    );
    assert_eq!(whole(&example, "volatility"), "");
    assert!(String::from_utf8_lossy(&example.results()[2].1).contains(">&lt;b&gt;&amp;<"));
    example.write("list.txt", "1 2 3\n4 5 6\n");
    example.fails("list.txt", "--columns ijt|tij");
}

#[test]
fn the_planted_difference_is_found() {
    let example = Example::new("compare_conditions");
    example.run("--paired");
    let volatility = example
        .table("comparison.csv")
        .into_iter()
        .find(|row| row["measure"] == "volatility")
        .unwrap();
    assert!(
        number(&volatility, "mean_a") > number(&volatility, "mean_b")
            && number(&volatility, "p_adjusted") < 0.01
    );
    assert_eq!(example.results().len(), 6);
    example.fails("--a 1 2 --b 3 --paired", "a has 2 and b has 1");
}
