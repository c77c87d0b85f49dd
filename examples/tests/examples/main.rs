//! The examples, run as a user runs them.

mod api;
mod cohort;
mod communities;
mod connectivity;
mod engine;
mod folders;
mod groups;
mod images;
mod lagged_network;
mod messy;
mod null_model;
mod null_test;
mod other_formats;
mod release;
mod small_worldness;
mod structure;
mod tables_of_people;
mod temporal;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

/// The folder of the examples. A plain `cargo test` has built them, but one with a filter has not.
static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples");
    let profile = if folder.ends_with("release/examples") { "release" } else { "dev" };
    succeed(Command::new(env!("CARGO")).args([
        "build",
        "--workspace",
        "--examples",
        "--profile",
        profile,
    ]));
    folder
});

/// An example with its own working folder, in which it writes to `out`.
struct Example {
    name: &'static str,
    folder: TempDir,
}

impl Example {
    fn new(name: &'static str) -> Self {
        Self { name, folder: TempDir::new().unwrap() }
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(BUILT.join(self.name));
        command.current_dir(&self.folder).args(["--out", "out"]).args(flags.split_whitespace());
        command
    }

    /// Runs it, and returns what it printed.
    #[track_caller]
    fn run(&self, flags: &str) -> String {
        succeed(&mut self.command(flags))
    }

    #[track_caller]
    fn run_with(&self, flags: &str, more: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
        succeed(self.command(flags).args(more))
    }

    #[track_caller]
    fn fails(&self, flags: &str, cause: &str) {
        let output = self.command(flags).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.contains(cause),
            "{message}"
        );
    }

    /// Goes on with another example, whose results need a folder of their own. The last one's are then in `earlier`.
    fn switch_to(&mut self, name: &'static str) {
        let _ = std::fs::remove_dir_all(self.path("earlier"));
        let _ = std::fs::rename(self.path("out"), self.path("earlier"));
        self.name = name;
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Writes synthetic signals as `.npy`.
    fn write_signals(&self, name: &str, regions: usize, subject: usize) {
        let bold = chronnectome::analysis::SyntheticBold::new(regions, 150, 2.0).unwrap();
        chronnectome::io::write_npy(self.path(name), bold.series(subject).unwrap().values())
            .unwrap();
    }

    fn table(&self, name: &str) -> Vec<Row> {
        read_table(&self.path("out").join(name))
    }

    /// The name and contents of each result. Every figure must be well-formed XML without NaN.
    fn results(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let paths = std::fs::read_dir(self.path("out")).unwrap().map(|entry| entry.unwrap().path());
        let files = paths.filter(|path| path.is_file());
        let mut results: Vec<(PathBuf, _)> = files
            .map(|path| (path.file_name().unwrap().into(), std::fs::read(&path).unwrap()))
            .collect();
        results.sort();
        for (_, svg) in results.iter().filter(|(name, _)| name.extension().unwrap() == "svg") {
            let svg = std::str::from_utf8(svg).unwrap();
            let mut reader = quick_xml::Reader::from_str(svg);
            while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
            assert!(!svg.contains("NaN"));
        }
        results
    }

    #[track_caller]
    fn assert_same_on_one_thread_and_two(&self, flags: &str) {
        let [one, two] = ["1", "2"].map(|threads| {
            let _ = std::fs::remove_dir_all(self.path("out"));
            succeed(self.command(flags).env("RAYON_NUM_THREADS", threads));
            self.results()
        });
        assert!(!one.is_empty() && one == two);
    }
}

#[track_caller]
fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{text}");
    text
}

type Row = HashMap<String, String>;

fn read_table(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn reference(name: &str) -> PathBuf {
    let folder = std::env::var_os("CHRONNECTOME_REFERENCE").expect("CHRONNECTOME_REFERENCE is set");
    std::fs::canonicalize(Path::new(&folder).join(name)).expect(name)
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

const SMALL_WORLD_COLUMNS: [&str; 6] =
    ["average_degree", "clustering", "path_length", "temporal_correlation", "s", "s_sb"];
