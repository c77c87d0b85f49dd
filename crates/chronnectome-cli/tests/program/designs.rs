//! Regions, systems, three groups, interactions, sessions and families, from a plan.

use ndarray::Array2;

use crate::synthetic::noise;
use crate::{DATA, Folder, number, row};

/// 36 people in three groups with two sessions each, and a table of values with one planted effect in each column.
fn folder_of_values() -> Folder {
    let (folder, errors) = (Folder::new(), noise(72, 3, [0; 3]));
    let (mut people, mut values) = (
        String::from("participant_id,session_id,group,age,family_id\n"),
        String::from("participant_id,session_id,between,within,both\n"),
    );
    for row in 0..72 {
        let (person, session) = (row / 2, row % 2 + 1);
        let (group, is_later) =
            (["control", "mild", "severe"][person / 12], f64::from(session == 2));
        let planted =
            [f64::from(group == "severe"), is_later, is_later * f64::from(group == "mild")];
        people +=
            &format!("p{person},{session},{group},{},f{}\n", 20 + person * person % 23, person / 2);
        values += &format!(
            "p{person},{session},{}\n",
            [0, 1, 2]
                .map(|column| (5.0 * planted[column] + errors[(row, column)]).to_string())
                .join(",")
        );
    }
    folder.write("people.csv", people);
    folder.write("values.csv", values);
    folder
}

const VALUES: &str = "[data]\nparticipants = 'people.csv'\nvalues = 'values.csv'\n[[tests]]\n";

#[test]
fn each_design_finds_its_planted_effect_with_the_right_sign() {
    let folder = folder_of_values();
    for (keys, measure, contrast, effect) in [
        ("effect = 'group'", "between", "severe minus mild", 5.0),
        ("effect = 'group'\nclusters = 'family_id'", "between", "severe minus control", 5.0),
        (
            "effect = 'group'\nlevels = ['control', 'severe']\nreference = 'severe'",
            "between",
            "control minus severe",
            -5.0,
        ),
        (
            "effect = 'group'\nlevels = ['severe', 'mild', 'control']",
            "between",
            "control minus severe",
            -5.0,
        ),
        (
            "effect = 'group'\nlevels = ['severe', 'mild', 'control']",
            "between",
            "mild minus severe",
            -5.0,
        ),
        ("effect = 'session_id'", "within", "2 minus 1", 5.0),
        ("effect = 'group:session_id'", "both", "(mild minus control) × (2 minus 1)", 5.0),
    ] {
        folder.run(&format!("{VALUES}{keys}"));
        let tests = folder.table("tests");
        let found = row(&tests, &[("measure", measure), ("contrast", contrast)]);
        assert!(
            number(found, "p_familywise") < 0.01 && (number(found, "effect") - effect).abs() < 1.5,
            "{keys}: {found:?}"
        );
        assert_eq!(
            folder.warnings().contains(&"relatives".into()),
            keys.contains("'group'") && !keys.contains("clusters")
        );
    }
    assert!(
        number(
            row(&folder.table("tests"), &[("measure", "both"), ("contrast", "all levels")]),
            "f"
        ) > 10.0
    );
    assert!(
        folder
            .run(&format!("{VALUES}effect = 'group:age'"))
            .contains("due to the interaction of group and age")
    );
}

#[test]
fn a_design_that_cannot_answer_names_the_cause() {
    let folder = folder_of_values();
    let refusal = |keys: &str| folder.refuses(&format!("{VALUES}{keys}"));
    assert!(
        refusal("effect = 'group'\nreference = 'Control'")
            .contains("group has no level \"Control\": it has control, mild")
    );
    assert!(
        refusal("effect = 'group'\ninference = 'permutation'")
            .contains("or use the bootstrap (remove `inference`)")
    );
    assert!(refusal("effect = 'group:agee'").contains("Did you mean `age`"));
    let people = folder.read("people.csv");
    folder.write("people.csv", people.replace("p3,1,control", "p3,1,contrl"));
    assert!(
        refusal("effect = 'group'").contains("only one person has group \"contrl\", namely p3")
    );
    folder.write("people.csv", people.replace(",2,severe", ",2,n/a"));
    assert!(
        refusal("effect = 'group:session_id'")
            .contains("nobody has group \"severe\" together with session_id \"2\"")
    );
}

#[test]
fn a_planted_effect_is_found_in_its_regions_and_its_system() {
    let (folder, systems) = (Folder::with_cohort(30), ["Vis", "Default", "Cont", "none"]);
    for person in 0..30 {
        let sources = noise(150, 17, [1, person, 0]);
        let tie = |region: usize| f64::from(person % 2 == 1 && region % 4 == 1);
        folder.write_signals(
            &format!("p{person}"),
            &Array2::from_shape_fn((150, 16), |(volume, region)| {
                sources[(volume, region)] + tie(region) * sources[(volume, 16)]
            }),
        );
    }
    folder.write(
        "regions.tsv",
        (0..16).fold(String::from("name\tsystem\n"), |text, region| {
            text + &format!("r{region}\t{}\n", systems[region % 4])
        }),
    );
    folder.run(&format!("{DATA}regions = 'regions.tsv'\n[cleaning]\nband = 'none'\n[measures]\nnetwork = []\nnodes = ['strength']\nsystems = ['strength', 'variability']\n[[tests]]\neffect = 'group'"));
    let (tests, values) = (folder.table("tests"), folder.table("values"));
    let found = tests
        .iter()
        .filter(|row| row["measure"] == "strength" && number(row, "p_familywise") <= 0.01);
    assert_eq!(
        found.map(|row| row["unit"].as_str()).collect::<Vec<_>>(),
        ["r1", "r5", "r9", "r13", "Default", "Default|Default"]
    );
    assert!(tests.iter().all(|row| !row["unit"].contains("none")));

    let value = |unit: &str| {
        number(
            row(&values, &[("participant", "p1"), ("unit", unit), ("measure", "strength")]),
            "value",
        )
    };
    assert!(
        (value("Vis") - ["r0", "r4", "r8", "r12"].map(value).iter().sum::<f64>() / 4.0).abs()
            < 1e-12
    );
    let series = chronnectome_io::TimeSeriesReader::new()
        .repetition_time(2.0)
        .read(folder.path("p1.npy"))
        .unwrap();
    let weights = chronnectome_signal::SlidingWindow::seconds(60.0, 30.0)
        .unwrap()
        .correlate(&series)
        .unwrap()
        .to_weights(0.0)
        .unwrap();
    let between = weights
        .indexed_iter()
        .filter(|((_, a, b), _)| a % 4 == 1 && b % 4 == 0)
        .map(|(_, weight)| weight.max(0.0));
    assert!(
        (value("Default|Vis") - chronnectome_stats::mean(&between.collect::<Vec<_>>()).unwrap())
            .abs()
            < 1e-9
    );
}
