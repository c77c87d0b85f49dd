//! Each check names what it should, in cohorts whose two groups differ in exactly one thing.

use ndarray::Array2;

use crate::synthetic::noise;
use crate::{DATA, Folder, number, row, signals};

#[derive(Clone, Copy, PartialEq, Debug)]
enum Cause {
    Nothing,
    Motion,
    Length,
    Static,
    Switching,
}

/// Each of 12 regions follows two of six sources. A person's mean displacement comes with the signals.
fn person(cause: Cause, cohort: usize, person: usize) -> (Array2<f64>, f64) {
    let has = |wanted: Cause| cause == wanted && person % 2 == 1;
    let (sources, traits) = (
        noise(if has(Cause::Length) { 150 } else { 300 }, 20, [cohort, person, 0]),
        noise(1, 2, [cohort, person, 1]),
    );
    let motion = 0.15 + 0.1 * traits[(0, 0)].abs() + if has(Cause::Motion) { 0.15 } else { 0.0 };
    let signals = Array2::from_shape_fn((sources.nrows(), 12), |(volume, region)| {
        // The squares of these weights have the same mean in everyone, and so has the static correlation.
        let [first, second] = match (has(Cause::Switching), (volume + 7 * person) / 50 % 2) {
            (false, _) => [0.5f64.sqrt(); 2],
            (true, phase) => [phase as f64, 1.0 - phase as f64],
        };
        let shared =
            if cause == Cause::Motion { 4.0 * motion } else { 0.8 * f64::from(has(Cause::Static)) };
        let crossing = first * sources[(volume, 12 + region % 3)]
            + second * sources[(volume, 15 + region / 4)];
        crossing + shared * sources[(volume, 19)] + 0.7 * sources[(volume, region)]
    });
    (signals, motion)
}

/// The share of cohorts with a finding, and with a finding that is put down to motion, to length, to static correlation and
/// to dynamics.
fn verdicts(cause: Cause, measure: &str, cohorts: usize) -> [f64; 5] {
    let plan = format!(
        "[data]\nmotion = 'fd'\n[cleaning]\nband = 'none'\n[measures]\nnetwork = ['{measure}']\n[[tests]]\neffect = 'group'\npermutations = 399\n[checks]\nreliability = false"
    );
    let mut counts = [0; 5];
    for cohort in 0..cohorts {
        let folder = Folder::new();
        folder.run_on(&plan, (0..40).map(|index| person(cause, cohort, index)).collect());
        let (confounds, dynamics) =
            (folder.table("confound_tests"), folder.table("stationary")[0]["verdict"].clone());
        let is_blamed =
            |confound| row(&confounds, &[("confound", confound)])["verdict"].starts_with("may be");
        let is_found = number(&folder.table("tests")[0], "p") <= 0.05;
        let said = [
            is_found,
            is_blamed("motion"),
            is_blamed("length"),
            dynamics.starts_with("also"),
            dynamics.starts_with("beyond"),
        ];
        for (count, is_said) in counts.iter_mut().zip(said) {
            *count += usize::from(is_said);
        }
    }
    let shares = counts.map(|count| count as f64 / cohorts as f64);
    println!("{cause:?} in {measure}: {shares:.2?}");
    shares
}

#[test]
#[ignore = "slow"]
fn motion_length_and_static_correlation_are_named_and_switching_passes() {
    let [found, motion, ..] = verdicts(Cause::Motion, "strength", 40);
    assert!(found >= 0.9 && motion >= 0.8);
    let [found, motion, length, ..] = verdicts(Cause::Length, "fluctuability", 40);
    assert!(found >= 0.9 && length >= 0.9 && motion <= 0.1);
    let [found, motion, _, is_static, is_dynamic] = verdicts(Cause::Static, "strength", 40);
    assert!(found >= 0.9 && is_static >= 0.8 && is_dynamic <= 0.15 && motion <= 0.1);
    let [_, motion, length, _, is_dynamic] = verdicts(Cause::Switching, "variability", 40);
    assert!(is_dynamic >= 0.9 && motion <= 0.1 && length == 0.0);
    assert!(verdicts(Cause::Nothing, "variability", 100)[0] <= 0.12);
}

#[test]
fn a_check_that_cannot_run_says_what_it_lacked_and_changes_no_p_value() {
    let (folder, people) = (Folder::new(), (0..24).map(|index| person(Cause::Switching, 0, index)));
    let plan = "[cleaning]\nband = 'none'\n[measures]\nnetwork = ['variability']\n[[tests]]\neffect = 'group'\n[null_test]\n";
    folder.run_on(plan, people.clone().collect());
    let (report, before) =
        (folder.read("results/report.html"), [folder.table("tests"), folder.table("null_tests")]);
    assert!(report.contains("Motion: <strong>Not checked.</strong> The head motion is unknown"));
    assert!(report.contains("Dynamic or static: <strong>Beyond a stationary process."));
    folder.run_on(
        &format!("{plan}[checks]\nstationary = false\nreliability = false"),
        people.collect(),
    );
    assert!(
        folder
            .read("results/report.html")
            .contains("Dynamic or static: <strong>Not checked.</strong> It is turned off")
    );
    assert_eq!([folder.table("tests"), folder.table("null_tests")], before);
    assert!(!folder.path("results/tables/stationary.csv").exists());
}

#[test]
fn reliability_of_halves_is_that_of_the_halves_given_as_sessions() {
    let (whole, halves, mut table) =
        (Folder::with_cohort(10), Folder::new(), String::from("participant_id\tsession_id\n"));
    for (person, half) in (0..10).flat_map(|person| [(person, 0), (person, 1)]) {
        let part = signals(person, 150)
            .slice_axis(ndarray::Axis(0), (75 * half..75 * (half + 1)).into())
            .to_owned();
        halves.write_signals(&format!("p{person}_{half}"), &part);
        table += &format!("p{person}\t{half}\n");
    }
    halves.write("people.tsv", table);
    let sessions = DATA.replace("{participant}", "{participant}_{session_id}");
    whole.run(DATA);
    halves.run(&format!("{sessions}[checks]\nretest = [0, 1]"));
    for (a, b) in whole.table("reliability").iter().zip(halves.table("reliability")) {
        assert_eq!([&a["between"], &b["between"]], ["halves", "0 and 1"]);
        assert!(
            (number(a, "icc") - number(&b, "icc")).abs() < 1e-9 && number(a, "icc_excess") < 1.0
        );
    }
    assert!(
        halves
            .refuses(&format!("{sessions}[checks]\nretest = [1, 2]"))
            .contains("the sessions are 0 and 1")
    );
}

#[test]
fn each_variant_equals_a_plan_of_its_own_and_the_written_plan_repeats_them() {
    let (folder, test) =
        (Folder::with_cohort(14), "[[tests]]\neffect = 'group'\npermutations = 199\n");
    let vary = "[vary]\n'network.window' = [40, 60]\nnetwork.threshold = [0.3, 0.5]\n'exclude.mean_motion' = [0.215, 1]";
    folder.run(&format!("{DATA}motion = 'fd'\n{test}{vary}"));
    let (variants, summary, tables) =
        (folder.table("variants"), folder.table("variants_summary"), folder.tables_in("results"));
    assert_eq!((variants.len(), summary.len()), (8 * 3, 3));
    let primary = number(row(&folder.table("tests"), &[("measure", "s")]), "t");
    let alike = variants
        .iter()
        .filter(|row| row["measure"] == "s" && number(row, "t") * primary > 0.0)
        .count();
    assert_eq!(number(row(&summary, &[("measure", "s")]), "same_sign"), alike as f64 / 8.0);
    folder.exits(0, "run results/plan.toml --out again");
    assert!(folder.tables_in("again") == tables);

    folder.run(&format!("{DATA}motion = 'fd'\n[exclude]\nmean_motion = 0.215\n[network]\nwindow = 40\nthreshold = 0.5\n{test}"));
    for alone in folder.table("tests") {
        let cells = [
            ("network.window", "40"),
            ("network.threshold", "0.5"),
            ("exclude.mean_motion", "0.215"),
            ("measure", &alone["measure"]),
        ];
        assert!(alone.iter().all(|(column, cell)| row(&variants, &cells)[column] == *cell));
    }
    for (line, advice) in [
        ("'network.windw' = [1]", "Did you mean `window`"),
        ("'network.density' = [2]", "at most 1"),
        ("'states.count' = [3]", "no [states]"),
        ("seed = [1]", "cannot vary"),
    ] {
        assert!(folder.refuses(&format!("{DATA}{test}[vary]\n{line}")).contains(advice), "{line}");
    }
}

#[test]
fn length_and_degenerate_values_get_notes() {
    let folder = Folder::with_cohort(10);
    folder.write_signals("p3", &signals(3, 120));
    let plan = format!(
        "{DATA}[network]\ndensity = 0.9\n[measures]\nnetwork = ['fluctuability', 'reachability_ratio', 'strength']\n"
    );
    let printed = folder.run(&plan);
    assert!(
        printed.contains("fluctuability changes with the length")
            && printed.contains("`crop`")
            && !printed.contains("matters for strength")
    );
    assert!(printed.contains("reachability_ratio is exactly 1 in"), "{printed}");
    assert!(
        !folder.run(&format!("{plan}[cleaning]\ncrop = 'shortest'")).contains("length matters")
    );
}
