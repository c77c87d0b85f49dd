//! The files in which XCP-D has joined runs that are there by themselves too.
//!
//! Such a file is named as its runs are, less an entity such as `run`. But so is a run that was never numbered, and
//! only their lengths tell the two apart.

use std::path::{Path, PathBuf};

use super::derivatives::Found;
use crate::image::{is_image, regions};
use crate::table::Table;

/// The files of one subject's runs without the joins, and a warning for each file that could be either.
pub(super) fn without_joins(runs: &[&Found]) -> (Vec<PathBuf>, Vec<String>) {
    let parts_of = |whole: &Found| -> Vec<&Found> {
        let is_part = |part: &&Found| {
            part.name.is_postprocessed()
                && part.name.entities.len() > whole.name.entities.len()
                && whole.name.entities.iter().all(|entity| part.name.entities.contains(entity))
        };
        runs.iter().copied().filter(is_part).collect()
    };
    let (mut files, mut warnings) = (Vec::new(), Vec::new());
    for &run in runs {
        let mut parts = parts_of(run);
        parts.retain(|part| parts_of(part).is_empty());
        let is_copy =
            |part: &&Found| std::fs::read(&part.path).ok() == std::fs::read(&run.path).ok();
        if parts.is_empty() {
            files.push(run.path.clone());
            continue;
        }
        let lengths: Vec<usize> = parts.iter().map(|part| volumes_in(&part.path)).collect();
        let volumes = volumes_in(&run.path);
        if lengths.iter().any(|&length| volumes <= length) {
            if !parts.iter().any(is_copy) {
                files.push(run.path.clone());
            }
        } else if volumes != lengths.iter().sum::<usize>() {
            warnings.push(format!(
                "{} is left out, since it is named as XCP-D names runs that it has joined, but its {volumes} volumes are not their sum: if it is a run, give it a number",
                run.path.display()
            ));
        }
    }
    (files, warnings)
}

/// It is 0 for a file that cannot be read, which then counts as a run, and fails with its cause.
fn volumes_in(file: &Path) -> usize {
    match is_image(file) {
        Ok(true) => regions::timing(file).map_or(0, |(volumes, _)| volumes),
        _ => Table::read(file).map_or(0, |table| table.rows().count().saturating_sub(1)),
    }
}
