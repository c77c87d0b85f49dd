//! Replaces a program's results by its draft, in steps that the next run can finish.
//!
//! Each program has these records in the folder `.chronnectome`:
//!
//! | Record | Holds |
//! |---|---|
//! | `PROGRAM.lock` | The lock of a live run |
//! | `PROGRAM.draft` | The new results, until they are moved |
//! | `PROGRAM.files` | The list of the results in the folder |
//! | `PROGRAM.next` | The list of a complete draft. Once it exists, there is no way back. |

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::list::{self, List};
use crate::error::Outcome;
use crate::{bids, write_text};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Places {
    pub(super) folder: PathBuf,
    pub(super) program: String,
}

impl Places {
    pub(super) fn records(&self) -> PathBuf {
        self.folder.join(".chronnectome")
    }

    pub(super) fn record(&self, extension: &str) -> PathBuf {
        self.records().join(&self.program).with_extension(extension)
    }

    pub(super) fn list(&self) -> List {
        list::read(&self.record("files"))
    }

    /// The other programs that have run into the folder.
    pub(super) fn others(&self) -> Vec<Self> {
        let records = bids::entries(&self.records());
        let mut programs: Vec<_> =
            records.iter().filter_map(|record| record.file_stem()?.to_str()).collect();
        programs.dedup();
        programs.retain(|program| *program != self.program);
        programs.iter().map(|&program| Self { program: program.into(), ..self.clone() }).collect()
    }

    /// Renames `values.csv` to `values.kept.csv`, or to the first of `values.kept-2.csv` and so on that is free.
    pub(super) fn set_aside(&self, file: &Path) -> io::Result<PathBuf> {
        let extension =
            file.extension().map(|ending| format!(".{}", ending.display())).unwrap_or_default();
        let mut name = file.with_extension(format!("kept{extension}"));
        for number in 2.. {
            if self.folder.join(&name).symlink_metadata().is_err() {
                break;
            }
            name = file.with_extension(format!("kept-{number}{extension}"));
        }
        fs::rename(self.folder.join(file), self.folder.join(&name))?;
        Ok(name)
    }

    /// Removes the `earlier` results, and moves the draft's files in, which with any that stay are the `new` ones.
    pub(super) fn swap(&self, earlier: &List, new: &List) -> Outcome<()> {
        list::write(&self.record("files"), earlier)?;
        list::write(&self.record("next"), new)?;
        self.recover()
    }

    /// Finishes a swap that has begun, and removes a draft that was not complete.
    pub(super) fn recover(&self) -> Outcome<()> {
        let (draft, next) = (self.record("draft"), self.record("next"));
        let marker = self.folder.join(format!("{}_UNFINISHED.txt", self.program));
        if next.exists() {
            let program = &self.program;
            let text = format!(
                "{program} was stopped while it put its results here, so some are missing. Run it again into this folder.\n"
            );
            write_text(&marker, text)?;
            // All the old files go before the first new one comes, so that the two never stand together.
            for file in self.list().keys() {
                remove(&self.folder.join(file))?;
            }
            remove(&self.record("files"))?;
            for file in list::read(&next).keys().filter(|file| draft.join(file).exists()) {
                let place = self.folder.join(file);
                fs::create_dir_all(place.parent().unwrap_or(&self.folder))?;
                fs::rename(draft.join(file), place)?;
            }
            fs::rename(next, self.record("files"))?;
        }
        remove(&marker)?;
        Ok(remove(&draft)?)
    }
}

/// Removes what the writers had begun when a run was killed.
pub(crate) fn remove_partial_files(folder: &Path) -> io::Result<()> {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(".partial-") {
            remove(&entry.path())?;
        }
    }
    Ok(())
}

/// Removes a file or a folder of ours, if it is there.
fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}
