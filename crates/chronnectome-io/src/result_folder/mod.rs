//! A folder that holds each program's results from one run, whole.

mod list;
mod swap;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use self::list::{List, digest_of, files_in};
use self::swap::Places;
pub(crate) use self::swap::remove_partial_files;
use crate::error::{Outcome, bail, in_file};
use crate::{Error, sidecar};

/// The folder of a program's results, which appear there together or not at all.
///
/// A run writes into a [`ResultDraft`], and only at its end replaces the results of the program's last run. Several
/// programs may share a folder. Nothing else in it is lost:
///
/// - A run that would change one of its [inputs](Self::inputs), or another program's results, is refused.
/// - Any other file that has the name of a result, and is not as a run left it, is kept under another name.
///
/// ```
/// use chronnectome_io::{ResultFolder, write_text};
///
/// # let parent = tempfile::tempdir()?;
/// # let folder = parent.path().join("results");
/// let mut draft = ResultFolder::new(&folder, "my_study").results(["summary.txt"]).start()?;
/// write_text(draft.file("summary.txt"), "Nothing differs.\n")?;
/// assert!(!folder.join("summary.txt").exists());
/// draft.publish()?;
/// assert!(folder.join("summary.txt").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct ResultFolder {
    places: Places,
    results: Vec<PathBuf>,
    outdated: Vec<String>,
    inputs: BTreeSet<PathBuf>,
}

/// The results of a run that has not ended. Dropping it leaves the folder as it was.
#[derive(Debug)]
pub struct ResultDraft {
    settings: ResultFolder,
    /// Held until the run ends, however it ends, so that others can tell a live draft from a dead one.
    _lock: File,
}

/// What [`ResultDraft::publish`] did, and what it found. Paths start from the folder.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Published {
    /// The results, in the order of their names.
    pub files: Vec<PathBuf>,
    /// Each file that no run had written and that was in the way, with the name that it has now.
    pub kept: Vec<(PathBuf, PathBuf)>,
    /// The other programs that have results in the folder.
    pub neighbours: Vec<String>,
}

impl ResultFolder {
    /// The results of the program of this name, in this folder.
    pub fn new(folder: impl Into<PathBuf>, program: impl Into<String>) -> Self {
        let places = Places { folder: folder.into(), program: program.into() };
        Self { places, results: Vec::new(), outdated: Vec::new(), inputs: BTreeSet::new() }
    }

    /// Names files that the run will write, so that a clash is refused before the work. Others are checked at its end.
    pub fn results(mut self, names: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.results.extend(names.into_iter().map(Into::into));
        self
    }

    /// Names files that the run reads. They and the JSON files beside them stay as they are.
    pub fn inputs(mut self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        for file in files {
            let both = [file.as_ref().to_owned(), sidecar::path_for(file.as_ref())];
            self.inputs.extend(both.iter().filter_map(|file| file.canonicalize().ok()));
        }
        self
    }

    /// Names the results that only some runs of release 0.1.0 wrote, which kept no list of its files. A name without an
    /// extension is the start of several.
    #[doc(hidden)]
    pub fn outdated(self, names: &[&str]) -> Self {
        Self { outdated: names.iter().map(|&name| name.into()).collect(), ..self }
    }

    /// Makes the folder and starts a draft in it. It first tidies up after any run that was killed.
    ///
    /// # Errors
    /// If the program's name is not a word, the folder cannot be written to, another run of the program is writing
    /// there, or one of the [`results`](Self::results) would replace an input or another program's result.
    pub fn start(self) -> Result<ResultDraft, Error> {
        let folder = self.places.folder.clone();
        in_file(&folder, || {
            let Places { program, .. } = &self.places;
            if program.is_empty()
                || !program.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
            {
                bail!("{program:?} cannot name a program's results: use letters, digits, _ and -");
            }
            fs::create_dir_all(self.places.records())?;
            let Some(_lock) = lock(&self.places.record("lock"))? else {
                bail!("another run of {program} is writing there");
            };
            self.places.recover()?;
            for other in self.places.others() {
                if let Some(_dead) = lock(&other.record("lock"))? {
                    other.recover()?;
                }
            }
            remove_partial_files(&folder)?;
            // A result may turn out equal to an input that the last run wrote, so that is settled later.
            let earlier = self.places.list();
            self.check_clashes(&self.results, |file| earlier.contains_key(file))?;
            fs::create_dir_all(self.places.record("draft"))?;
            Ok(ResultDraft { settings: self, _lock })
        })
    }

    fn is_input(&self, file: &Path) -> bool {
        let whole = self.places.folder.join(file).canonicalize();
        whole.is_ok_and(|whole| self.inputs.contains(&whole))
    }

    fn check_clashes(&self, files: &[PathBuf], is_harmless: impl Fn(&Path) -> bool) -> Outcome<()> {
        if let Some(file) = files.iter().find(|file| self.is_input(file) && !is_harmless(file)) {
            bail!(
                "its {} is an input of this run, and a result of the same name would replace it: write the results to another folder",
                file.display()
            );
        }
        for other in self.places.others() {
            let list = other.list();
            let is_taken =
                |file: &&PathBuf| list.contains_key(*file) && other.folder.join(file).exists();
            if let Some(file) = files.iter().find(is_taken) {
                bail!(
                    "its {} is a result of {}, and a result of the same name would replace it: write to another folder, or remove that file",
                    file.display(),
                    other.program
                );
            }
        }
        Ok(())
    }

    /// What release 0.1.0 may have left in the folders of these files.
    fn unlisted_results(&self, new: &[PathBuf]) -> Vec<PathBuf> {
        if self.places.record("files").exists() || !self.places.others().is_empty() {
            return Vec::new();
        }
        let is_named = |file: &str| {
            self.outdated
                .iter()
                .any(|name| file == name || !name.contains('.') && file.starts_with(name))
        };
        let mut found = Vec::new();
        for folder in new.iter().filter_map(|file| file.parent()).collect::<BTreeSet<_>>() {
            for entry in self.places.folder.join(folder).read_dir().into_iter().flatten().flatten()
            {
                found.push(folder.join(entry.file_name()));
            }
        }
        found.retain(|file| file.to_str().is_some_and(is_named));
        found
    }
}

impl ResultDraft {
    /// The folder that the results will appear in.
    pub fn folder(&self) -> &Path {
        &self.settings.places.folder
    }

    /// The path at which to write the result of this name.
    pub fn file(&mut self, name: impl AsRef<Path>) -> PathBuf {
        self.settings.places.record("draft").join(name)
    }

    /// Finds what [`publish`](Self::publish) would refuse in the files that are written so far.
    ///
    /// # Errors
    /// As `publish`.
    pub fn check(&self) -> Result<(), Error> {
        in_file(self.folder(), || self.checked_files().map(drop))
    }

    /// Puts the draft's files in place of the program's earlier results.
    ///
    /// For the moment that this takes, a file `PROGRAM_UNFINISHED.txt` stands beside them. If the run is killed then,
    /// the next one into the folder finishes the job.
    ///
    /// # Errors
    /// If the folder cannot be written to, or a file would change an input or another program's result.
    pub fn publish(self) -> Result<Published, Error> {
        let (settings, places) = (&self.settings, &self.settings.places);
        in_file(&places.folder, || {
            let files = self.checked_files()?;
            let (mut earlier, mut new) = (places.list(), List::new());
            for file in &files {
                new.insert(file.clone(), Some(digest_of(&places.record("draft").join(file))?));
            }
            // What has changed since a run wrote it is the user's now.
            earlier.retain(|file, digest| {
                let now = digest_of(&places.folder.join(file));
                now.is_ok_and(|now| digest.is_none_or(|then| now == then))
            });
            let mut kept = Vec::new();
            for file in files.iter().cloned().chain(settings.unlisted_results(&files)) {
                let is_there = places.folder.join(&file).symlink_metadata().is_ok();
                if is_there && !earlier.contains_key(&file) && !settings.is_input(&file) {
                    kept.push((file.clone(), places.set_aside(&file)?));
                }
            }
            for input in files.iter().filter(|file| settings.is_input(file)) {
                fs::remove_file(places.record("draft").join(input))?;
            }
            earlier.retain(|file, _| !settings.is_input(file));
            places.swap(&earlier, &new)?;

            let has_results =
                |other: &Places| other.list().keys().any(|file| other.folder.join(file).exists());
            let neighbours = places.others().into_iter().filter(has_results);
            Ok(Published {
                files,
                kept,
                neighbours: neighbours.map(|other| other.program).collect(),
            })
        })
    }

    fn checked_files(&self) -> Outcome<Vec<PathBuf>> {
        let (draft, folder) = (self.settings.places.record("draft"), self.folder());
        let files = files_in(&draft)?;
        let is_unchanged =
            |file: &Path| match [&draft, folder].map(|place| fs::read(place.join(file))) {
                [Ok(new), Ok(old)] => new == old,
                _ => false,
            };
        self.settings.check_clashes(&files, is_unchanged)?;
        Ok(files)
    }
}

impl Drop for ResultDraft {
    fn drop(&mut self) {
        // What cannot be tidied now is tidied by the next run.
        let _ = self.settings.places.recover();
    }
}

/// The lock, unless a live run holds it.
fn lock(path: &Path) -> io::Result<Option<File>> {
    let file = File::create(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Ok(None),
        // Some clusters' file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(file)),
    }
}
