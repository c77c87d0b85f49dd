//! The program, run as a user runs it.

mod browser;
mod checks;
mod designs;
mod exclusion;
mod manual;
mod matching;
mod mistakes;
mod repeating;
mod same_as_examples;
mod sections;
#[cfg(unix)]
mod studies;
mod synthetic;
mod tasks;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::Command;

use chronnectome_analysis::SyntheticBold;
use ndarray::Array2;
use tempfile::TempDir;

/// The start of a plan for the files of [`Folder::with_cohort`].
const DATA: &str = "[data]\nparticipants = 'people.tsv'\nfiles = '{participant}.npy'\ntr = 2\n";

type Row = HashMap<String, String>;

/// A working folder, in which `plan.toml` writes to `results`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Synthetic people `p0`, `p1` and so on, with 20 regions and 150 volumes, a `group`, an `age` and an `fd`.
    fn with_cohort(people: usize) -> Self {
        let (folder, mut table) = (Self::new(), String::from("participant_id\tgroup\tage\tfd\n"));
        for person in 0..people {
            folder.write_signals(&format!("p{person}"), &signals(person, 150));
            let (group, age) = (["a", "b"][person % 2], 20 + person * person % 17);
            table += &format!("p{person}\t{group}\t{age}\t0.{}\n", 10 + person);
        }
        folder.write("people.tsv", table);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn write_signals(&self, name: &str, values: &Array2<f64>) {
        chronnectome_io::write_npy(self.path(&format!("{name}.npy")), values).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chronnectome"));
        command.current_dir(&self.0).args(words.split_whitespace());
        command
    }

    /// Runs the program, expects this exit status, and returns what it printed.
    #[track_caller]
    fn exits(&self, status: i32, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }

    #[track_caller]
    fn run(&self, plan: &str) -> String {
        self.write("plan.toml", plan);
        self.exits(0, "run plan.toml")
    }

    /// What `check` says of a plan that has a mistake.
    #[track_caller]
    fn refuses(&self, plan: &str) -> String {
        self.write("plan.toml", plan);
        self.exits(2, "check plan.toml")
    }

    fn table(&self, name: &str) -> Vec<Row> {
        read_table(&self.path(&format!("results/tables/{name}.csv")))
    }

    /// The bytes of each file in a folder of results' `tables`.
    fn tables_in(&self, out: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let files = self.path(out).join("tables").read_dir().unwrap().map(|entry| entry.unwrap());
        files.map(|file| (file.file_name().into(), std::fs::read(file.path()).unwrap())).collect()
    }

    /// The codes of the run's warnings.
    fn warnings(&self) -> Vec<String> {
        let notes = self.table("notes").into_iter().filter(|note| note["severity"] == "warning");
        notes.map(|note| note["code"].clone()).collect()
    }
}

fn signals(person: usize, volumes: usize) -> Array2<f64> {
    SyntheticBold::new(20, volumes, 2.0).unwrap().series(person).unwrap().values().to_owned()
}

fn read_table(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The only row with these cells.
#[track_caller]
fn row<'a>(table: &'a [Row], cells: &[(&str, &str)]) -> &'a Row {
    let has_cells = |row: &&Row| cells.iter().all(|(column, cell)| row[*column] == *cell);
    let rows: Vec<&Row> = table.iter().filter(has_cells).collect();
    assert_eq!(rows.len(), 1, "{cells:?}");
    rows[0]
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// The folder of real data, which is no part of the repository.
fn real_data() -> PathBuf {
    PathBuf::from(
        std::env::var_os("CHRONNECTOME_REFERENCE").expect("CHRONNECTOME_REFERENCE is set"),
    )
    .join("data")
}

#[test]
#[ignore = "slow"]
fn the_demo_finds_what_was_planted_and_ends_with_its_report() {
    let folder = Folder::new();
    let printed = folder.exits(0, "demo --out results");
    assert!(printed.trim_end().ends_with("results/report.html"), "{printed}");
    assert!(folder.read("results/report.html").contains("<h2>Temporal small-worldness</h2>"));
    let (tests, stationary, confounds) =
        (folder.table("tests"), folder.table("stationary"), folder.table("confound_tests"));
    for (test, unit, measure, dynamics, motion) in [
        ("diagnosis", "", "clustering", "beyond a stationary process", "allowed for"),
        ("treatment", "", "clustering", "also in stationary copies", "allowed for"),
        ("sleep", "", "clustering", "also in stationary copies", "may be head motion"),
    ] {
        let cells = [("test", test), ("unit", unit), ("measure", measure), ("confound", "motion")];
        assert!(number(row(&tests, &cells[..3]), "p_familywise") <= 0.05);
        assert_eq!(
            [&row(&stationary, &cells[..3])["verdict"], &row(&confounds, &cells)["verdict"]],
            [dynamics, motion]
        );
    }
}

#[test]
fn the_program_lists_its_methods_and_tells_its_version() {
    let folder = Folder::new();
    let list = folder.exits(0, "list");
    assert!(
        ["  volatility [network, nodes]", "  tapered\n", "  rth\n"]
            .iter()
            .all(|name| list.contains(name))
    );
    assert!(folder.exits(0, "--version").contains(env!("CARGO_PKG_VERSION")));
    assert!(folder.exits(0, "completions bash").contains("--shard"));
}

#[test]
fn init_writes_a_plan_that_runs_and_never_replaces_one() {
    let folder = Folder::with_cohort(12);
    folder.exits(0, "init . --tr 2");
    assert!(folder.exits(1, "init . --tr 3").contains("exists already"));
    assert!(
        folder
            .exits(0, "check plan.toml")
            .contains("Found 12 subjects, 20 regions, 150 volumes, TR 2 s")
    );
    assert!(!folder.path("results").exists());
    folder.exits(0, "run plan.toml");
    assert_eq!(folder.table("tests")[0]["contrast"], "b minus a");
    assert!(Folder::new().exits(1, "init .").contains("no recordings were found"));
}
