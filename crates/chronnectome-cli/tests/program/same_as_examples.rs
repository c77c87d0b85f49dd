//! With the same settings, a plan gives the numbers of the released examples.

use std::path::Path;
use std::process::Command;
use std::sync::Once;

use crate::{DATA, Folder, Row, read_table, real_data, row};

impl Folder {
    /// Runs an example, and returns one of its tables.
    fn example(&self, name: &str, flags: &str, table: &str) -> Vec<Row> {
        static BUILD: Once = Once::new();
        let built = Path::new(env!("CARGO_BIN_EXE_chronnectome")).with_file_name("examples");
        BUILD.call_once(|| {
            let profile = if built.ends_with("release/examples") { "release" } else { "dev" };
            let words = ["build", "--quiet", "--workspace", "--examples", "--profile", profile];
            assert!(Command::new(env!("CARGO")).args(words).status().unwrap().success());
        });
        let mut command = Command::new(built.join(name));
        let output = command
            .current_dir(&self.0)
            .args(["--out", name])
            .args(flags.split_whitespace())
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        read_table(&self.path(name).join(table))
    }

    #[track_caller]
    fn assert_tests_equal(&self, flags: &str) {
        let (expected, tests) =
            (self.example("group_test", flags, "tests.csv"), self.table("tests"));
        assert_eq!(expected.len(), 3);
        for test in &expected {
            let of_plan = row(&tests, &[("measure", &test["variable"])]);
            for column in
                ["effect", "effect_low", "effect_high", "t", "p", "p_adjusted", "p_familywise"]
            {
                assert_eq!(of_plan[column], test[column], "{column}");
            }
        }
    }
}

const COHORT: &str = "--participants people.tsv --files {participant}.npy --tr 2";

#[test]
fn a_group_test_is_the_same() {
    let folder = Folder::with_cohort(12);
    folder.run(&format!("seed = 4\n{DATA}[network]\nthreshold = 0.5\n[[tests]]\neffect = 'group'\ncovariates = ['age']\ninference = 'permutation'"));
    folder.assert_tests_equal(&format!("{COHORT} --seed 4 --test group --covariate age"));
}

#[test]
#[ignore = "slow"]
fn the_other_studies_are_the_same() {
    let folder = Folder::with_cohort(4);
    folder.run(&format!(
        "{DATA}[network]\nthreshold = 0.5\n[states]\ncount = 3\n[communities]\nruns = 4
         [null_test]\nmeasures = ['s']\ndraws = 30\ncohort_test = 'by_draw'\n[small_worldness]\nthreshold = [0.4, 0.6]"
    ));
    for (example, flags, file, table) in [
        ("states", "--states 3", "transitions.csv", "transitions"),
        ("communities", "--runs 4", "nodes.csv", "community_nodes"),
        ("null_test", "--measure s --null phase --draws 30", "tests.csv", "null_subjects"),
        ("small_worldness", "--threshold 0.4 --threshold 0.6", "joint_fit.csv", "joint_fit"),
    ] {
        let mut expected = folder.example(example, &format!("{COHORT} {flags}"), file);
        expected.retain(|row| row.get("subject").is_none_or(|subject| subject != "cohort"));
        let mut found = folder.table(table);
        found.retain(|row| row.get("subject").is_none_or(|subject| subject != "cohort"));
        assert!(!found.is_empty());
        assert_eq!(found, expected, "{example}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn init_takes_200_children_to_the_examples_numbers() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(real_data().join("cni"), folder.path("cni")).unwrap();
    folder.exits(0, "init cni --tr 2.5");
    assert!(
        folder
            .exits(0, "check plan.toml")
            .contains("Found 200 subjects, 116 regions, 122 to 156 volumes")
    );
    let plan = folder.read("plan.toml").replace("density = 0.1", "threshold = 0.5");
    folder.run(&plan.replace("[[tests]]", "[[tests]]\ninference = 'permutation'"));
    folder.assert_tests_equal(
        "--participants cni/phenotypic.csv --files cni/{participant}_aal.csv.gz --tr 2.5 --layout region-by-time
         --test DX --covariate Age --covariate Sex",
    );
}
