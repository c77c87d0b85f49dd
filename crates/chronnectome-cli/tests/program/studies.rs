//! The manual's plans for real data run as they are written.

use crate::{Folder, number, real_data, repository, row};

/// Runs `docs/studies/NAME.toml` beside the data.
fn run(name: &str) -> (Folder, String) {
    let folder = Folder::new();
    let files = [real_data(), repository().join("docs/studies")]
        .into_iter()
        .flat_map(|from| from.read_dir().unwrap().map(Result::unwrap));
    for entry in files {
        match entry.path().is_dir() {
            true => {
                std::os::unix::fs::symlink(entry.path(), folder.path("").join(entry.file_name()))
                    .unwrap()
            }
            false => folder
                .write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap()),
        }
    }
    folder.write(
        "aal90.tsv",
        folder.read("atlas/aal116.tsv").lines().take(91).collect::<Vec<_>>().join("\n"),
    );
    let printed = folder.exits(0, &format!("run {name}.toml --out results"));
    (folder, printed)
}

#[test]
#[ignore = "needs the reference data"]
fn the_adhd_difference_is_also_in_stationary_copies() {
    let (folder, _) = run("cni");
    let stationary = folder.table("stationary");
    let clustering = row(&stationary, &[("measure", "clustering")]);
    assert!(
        number(clustering, "r") > 0.8
            && number(clustering, "t") * number(clustering, "t_stationary") > 0.0
    );
    assert_eq!(folder.table("variants").len(), 27);
}

#[test]
#[ignore = "needs the reference data"]
fn autism_is_tested_by_region_and_system_and_the_site_is_checked() {
    let (folder, _) = run("abide");
    assert!(["node", "system"].iter().all(|level| {
        folder.table("tests").iter().any(|row| row["level"] == *level && !row["p"].is_empty())
    }));
    assert!(
        number(
            row(&folder.table("confounds"), &[("measure", "fluctuability"), ("confound", "site")]),
            "r_squared"
        ) > 0.2
    );
}

#[test]
#[ignore = "needs the reference data"]
fn states_of_both_kinds_get_their_stability_and_reliability() {
    for plan in ["retest", "retest-hmm"] {
        let (folder, _) = run(plan);
        assert!(
            number(
                row(
                    &folder.table("reliability"),
                    &[("measure", "occupancy_0"), ("between", "rest1 and rest2")]
                ),
                "icc"
            ) > 0.0
        );
        assert!(folder.table("state_counts").iter().all(|row| number(row, "seed_agreement") > 0.0));
    }
}

#[test]
#[ignore = "needs the reference data"]
fn heat_is_compared_with_baseline_and_the_published_onsets_are_refused() {
    let (folder, _) = run("pain");
    assert!(
        number(
            row(
                &folder.table("tests"),
                &[("measure", "occupancy_0"), ("contrast", "heat minus baseline")]
            ),
            "subjects"
        ) > 50.0
    );
    let plan = folder.read("pain.toml").replace("{participant}_events", "as_published_events");
    // The published events have no types.
    let plan = plan.replace("only = [", "# only = [");
    assert!(folder.refuses(&plan).contains("lie beyond the end of the run"));
}

#[test]
#[ignore = "needs the reference data"]
fn a_state_falls_under_psilocybin() {
    let (folder, printed) = run("psilocybin");
    let tests = folder.table("tests");
    let falls = tests.iter().filter(|row| {
        row["test"] == "drug"
            && row["measure"].starts_with("occupancy")
            && number(row, "effect") < -0.05
    });
    assert!(falls.map(|row| number(row, "p")).any(|p| p < 0.01), "{printed}");
}
