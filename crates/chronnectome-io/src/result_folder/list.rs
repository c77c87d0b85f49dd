//! The list of the files that a run wrote.
//!
//! After a line with the version, each line has a digest of a file's contents, a tab, and the file's path from the
//! folder. Version 1 has the paths alone.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use chronnectome_internal::TaskKey;

use crate::source::MIB;
use crate::{Error, write_text};

/// Each file with its digest, if that is known.
pub(super) type List = BTreeMap<PathBuf, Option<u64>>;

/// A list that is absent or damaged names nothing, so that its files count as the user's.
pub(super) fn read(path: &Path) -> List {
    let text = fs::read_to_string(path).unwrap_or_default();
    let mut lines = text.lines();
    let has_digests = match lines.next() {
        Some("format_version 1") => false,
        Some("format_version 2") => true,
        _ => return List::new(),
    };
    let mut list = List::new();
    for line in lines {
        let (digest, file) = line.split_once('\t').filter(|_| has_digests).unwrap_or(("", line));
        let is_inside =
            Path::new(file).components().all(|part| matches!(part, Component::Normal(_)));
        if is_inside && !file.is_empty() {
            list.insert(file.into(), u64::from_str_radix(digest, 16).ok());
        }
    }
    list
}

pub(super) fn write(path: &Path, list: &List) -> Result<(), Error> {
    let mut text = String::from("format_version 2\n");
    for (file, digest) in list {
        let digest = digest.map(|digest| format!("{digest:016x}")).unwrap_or_default();
        text += &format!("{digest}\t{}\n", file.display());
    }
    write_text(path, text)
}

/// A hash of a file's length and of its first and last 4 MiB, since an array of weights can take minutes to read.
pub(super) fn digest_of(path: &Path) -> io::Result<u64> {
    const END: u64 = 4 * MIB;
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    let length = file.metadata()?.len();
    file.by_ref().take(END).read_to_end(&mut bytes)?;
    file.seek(SeekFrom::Start(length.saturating_sub(END).max(END)))?;
    file.read_to_end(&mut bytes)?;
    Ok(TaskKey::new(length, "result").with_bytes(&bytes).digest())
}

/// The files in a folder and below it, by their paths from it and in the order of those.
pub(super) fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if entry.file_type()?.is_dir() {
            files.extend(files_in(&entry.path())?.iter().map(|below| name.join(below)));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}
