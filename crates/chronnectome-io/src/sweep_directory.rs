use std::collections::BTreeMap;
use std::path::PathBuf;

use chronnectome_analysis::small_world::{SavedSweep, SubjectSweep, SweepStore};
use chronnectome_analysis::{BoxError, ResultStore, Saved};
use chronnectome_internal::TaskKey;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use serde_value::Value as Tree;

use crate::error::{bail, in_file};
use crate::saved_json::{of_json, to_json};
use crate::{Error, write_text};

/// Version 2 adds the checksum, and fields that a result of version 1 leaves empty.
const FORMAT_VERSION: u64 = 2;

/// A folder with a JSON file for each subject of a study. Several processes may share it.
///
/// A file that is damaged, or does not match its checksum, counts as absent, so its subject is computed again.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SweepDirectory {
    folder: PathBuf,
}

impl SweepDirectory {
    /// Its folder.
    pub fn folder(&self) -> &std::path::Path {
        &self.folder
    }

    /// The store in this folder, which is created when the first result is saved.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// Makes the folder, so that one that cannot be written to is known before the work.
    ///
    /// # Errors
    /// If it cannot be made or written to.
    pub fn create(folder: impl Into<PathBuf>) -> Result<Self, Error> {
        let folder = folder.into();
        in_file(&folder, || {
            std::fs::create_dir_all(&folder)?;
            Ok(tempfile::tempfile_in(&folder).map(drop)?)
        })?;
        Ok(Self { folder })
    }

    /// Removes the files that killed runs had begun. Call it only when no other process is saving here.
    ///
    /// # Errors
    /// If one cannot be removed.
    pub fn tidy(&self) -> Result<(), Error> {
        in_file(&self.folder, || Ok(crate::result_folder::remove_partial_files(&self.folder)?))
    }

    /// A name may be any text, so its file is named by a hash.
    pub(crate) fn file(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{:016x}.json", TaskKey::new(0, name).digest()))
    }
}

impl SweepDirectory {
    /// What is saved under `field`, unless it is absent or damaged.
    pub(crate) fn read<T: DeserializeOwned>(
        &self,
        name: &str,
        field: &str,
    ) -> Result<Option<T>, BoxError> {
        Ok(self.read_tree(name, field)?.and_then(|tree| tree.deserialize_into().ok()))
    }

    fn read_tree(&self, name: &str, field: &str) -> Result<Option<Tree>, BoxError> {
        let path = self.file(name);
        let mut fields: Value = match std::fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).unwrap_or_default(),
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            Err(cause) => return Err(Error::Io { path, cause }.into()),
        };
        in_file(&path, || match fields["format_version"].as_u64() {
            Some(version) if version > FORMAT_VERSION => {
                bail!("it has format version {version}, from a later release than this one")
            }
            _ => Ok(()),
        })?;
        let has_none = fields["format_version"] == 1 && fields["checksum"].is_null();
        if !has_none && fields["checksum"] != checksum(&fields[field]) {
            return Ok(None);
        }
        Ok(fields.get_mut(field).map(|saved| of_json(saved.take())))
    }

    pub(crate) fn write(
        &self,
        name: &str,
        field: &str,
        saved: &impl Serialize,
    ) -> Result<(), BoxError> {
        self.write_tree(name, field, serde_value::to_value(saved)?)
    }

    fn write_tree(&self, name: &str, field: &str, saved: Tree) -> Result<(), BoxError> {
        let saved = to_json(saved)?;
        let fields =
            json!({ "format_version": FORMAT_VERSION, "checksum": checksum(&saved), field: saved });
        Ok(write_text(self.file(name), fields.to_string())?)
    }
}

impl SweepStore for SweepDirectory {
    fn load(&self, name: &str) -> Result<Option<SavedSweep>, BoxError> {
        Ok(self.read(name, "sweep")?.filter(|saved: &SavedSweep| saved.result.name == name))
    }

    fn save(&self, saved: &SavedSweep) -> Result<(), BoxError> {
        self.write(&saved.result.name, "sweep", saved)
    }

    fn earlier(&self) -> Option<&dyn ResultStore<SubjectSweep>> {
        Some(self)
    }
}

impl<R: Serialize + DeserializeOwned> ResultStore<R> for SweepDirectory {
    fn fetch(&self, key: &str) -> Result<Option<Saved<R>>, BoxError> {
        self.read(key, "saved")
    }

    fn keep(&self, key: &str, saved: &Saved<R>) -> Result<(), BoxError> {
        self.write(key, "saved", saved)
    }
}

/// A hash of the values, whatever their spelling and the order of their fields.
fn checksum(value: &Value) -> String {
    format!("{:016x}", mixed(TaskKey::new(0, "checksum"), value).digest())
}

fn mixed(key: TaskKey, value: &Value) -> TaskKey {
    match value {
        Value::Null => key.with(0),
        Value::Bool(flag) => key.with(1 + u64::from(*flag)),
        Value::Number(number) => key.with_numbers(number.as_f64()),
        Value::String(text) => key.with_bytes(text.as_bytes()),
        Value::Array(items) => items.iter().fold(key.with_index(items.len()), mixed),
        Value::Object(fields) => {
            let sorted: BTreeMap<_, _> = fields.iter().collect();
            sorted
                .into_iter()
                .fold(key, |key, (name, value)| mixed(key.with_bytes(name.as_bytes()), value))
        }
    }
}
