//! The plan that a run writes gives the same tables again, however it is run.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::{DATA, Folder, repository, signals};

const ANALYSES: &str = "
[measures]
nodes = ['strength']
edges = 'variability'
[[tests]]
effect = 'group'
covariates = ['age']
permutations = 499
[states]
count = 2
[communities]
runs = 5
[null_test]
[small_worldness]
no_fit = true
";

/// One subject has lost a region, which the shards cannot all know.
fn finished_study() -> Folder {
    let (folder, mut values) = (Folder::with_cohort(14), signals(3, 150));
    values.column_mut(5).fill(0.0);
    folder.write_signals("p3", &values);
    folder.run(&format!("{DATA}{ANALYSES}"));
    folder
}

#[test]
fn threads_and_shards_change_no_table() {
    let folder = finished_study();
    folder.exits(0, "run results/plan.toml --threads 1 --out one");
    folder.exits(0, "run results/plan.toml --threads 2 --out two");
    for shard in 0..3 {
        folder.exits(0, &format!("run results/plan.toml --shard {shard}/3 --out shards"));
    }
    assert!(!folder.path("shards/report.html").exists());
    folder.exits(0, "run results/plan.toml --out shards");
    for out in ["one", "two", "shards"] {
        assert!(folder.tables_in(out) == folder.tables_in("results"), "{out}");
        assert_eq!(folder.read(&format!("{out}/plan.toml")), folder.read("results/plan.toml"));
    }
}

#[test]
fn a_killed_run_leaves_no_report_and_resumes() {
    let folder = finished_study();
    let mut child = folder
        .command("run results/plan.toml --threads 1 --out killed")
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while folder.path("killed/subjects").read_dir().map_or(0, Iterator::count) < 5 {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be killed");
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success() && !folder.path("killed/report.html").exists());
    folder.exits(0, "run results/plan.toml --out killed");
    assert!(folder.tables_in("killed") == folder.tables_in("results"));
}

#[test]
fn nothing_of_an_earlier_plan_stays_in_the_folder() {
    let folder = finished_study();
    assert!(folder.path("results/figures/state_centres.svg").exists());
    folder.run(DATA);
    assert!(!folder.path("results/figures/state_centres.svg").exists());
    let names: Vec<_> = folder.tables_in("results").into_keys().collect();
    assert!(names.iter().all(|name| !name.to_string_lossy().starts_with("null")), "{names:?}");
}

#[test]
fn the_provenance_has_each_inputs_size_and_hash() {
    let folder = Folder::with_cohort(2);
    folder.run(DATA);
    let record: serde_json::Value =
        serde_json::from_str(&folder.read("results/provenance.json")).unwrap();
    let inputs = record["inputs"].as_array().unwrap();
    let paths: Vec<&str> = inputs.iter().map(|input| input["path"].as_str().unwrap()).collect();
    assert_eq!(paths, ["../p0.npy", "../p1.npy", "../people.tsv", "../plan.toml"]);
    let sum = Command::new("sha256sum").arg(folder.path("plan.toml")).output().unwrap().stdout;
    assert_eq!(inputs[3]["sha256"].as_str().unwrap().as_bytes(), &sum[..64]);
    assert_eq!(inputs[3]["bytes"], DATA.len());
}

#[test]
fn the_slurm_scripts_take_a_plan() {
    // It runs an array's tasks one after another.
    const SBATCH: &str = r#"#!/usr/bin/env bash
case $2 in
  --array=0-*) for task in $(seq 0 "${2#*0-}"); do SLURM_ARRAY_TASK_ID=$task bash "${@:3}"; done ;;
  *) bash "${@:3}" ;;
esac >>log
echo 7
"#;
    let folder = Folder::with_cohort(4);
    folder.run(DATA);
    folder.write("bin/sbatch", SBATCH);
    std::fs::set_permissions(folder.path("bin/sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut submit = Command::new(repository().join("examples/slurm/submit.sh"));
    submit.current_dir(&folder.0).args(["2", "plan.toml", "--out", "cluster"]);
    submit.env(
        "PATH",
        format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap()),
    );
    assert!(
        submit
            .env("CHRONNECTOME", env!("CARGO_BIN_EXE_chronnectome"))
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(folder.read("log").contains("Shard 1 of 2 is saved"));
    assert!(folder.tables_in("cluster") == folder.tables_in("results"));
}
