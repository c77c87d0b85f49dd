use std::path::{Path, PathBuf};

use super::atlas::Atlas;
use super::file::ImageFile;
use super::gifti::Side;
use super::shape::Shape;
use super::{label_files, look_up, probabilities};
use crate::Error;
use crate::error::{Outcome, bail, in_file};
use crate::source::{Format, Source};

/// Reads an [`Atlas`] of any kind: labels in NIfTI, CIFTI or GIFTI, or a NIfTI image with a map of
/// probabilities for each region, whose signals are then weighted means.
///
/// Labels are as in [`Atlas::read_labels`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct AtlasReader {
    map: Option<usize>,
    look_up: Option<PathBuf>,
    right: Option<PathBuf>,
    is_probabilistic: bool,
}

impl AtlasReader {
    /// A reader with no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes one of several sets of labels, counted from 0.
    pub fn map(self, map: usize) -> Self {
        Self { map: Some(map), ..self }
    }

    /// Names the regions by this look-up table, in place of one that is found beside the atlas. A
    /// probabilistic atlas counts its maps from 1.
    pub fn labels(self, table: impl Into<PathBuf>) -> Self {
        Self { look_up: Some(table.into()), ..self }
    }

    /// Adds the GIFTI labels of the right hemisphere to those of the left. A series of the left
    /// hemisphere is then read together with the right one's, which is found by its name.
    pub fn right_hemisphere(self, labels: impl Into<PathBuf>) -> Self {
        Self { right: Some(labels.into()), ..self }
    }

    /// Says that the volumes are probabilities, where whole numbers leave that in doubt.
    pub fn probabilistic(self) -> Self {
        Self { is_probabilistic: true, ..self }
    }

    /// Reads one atlas.
    ///
    /// # Errors
    /// As [`Atlas::read_labels`], or if a weight is negative, a given table lacks a label, or the file
    /// needs a [`Setting`](crate::Setting).
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Atlas, Error> {
        let path = path.as_ref();
        in_file(path, || {
            if is_gifti(path) || self.right.is_some() {
                return self.read_surface(path);
            }
            let image = ImageFile::open(path)?;
            if !self.is_probabilistic
                && (self.map.is_some() || image.cifti.is_some() || image.header.axes[3] == 1)
            {
                return self.read_labels(path);
            }
            let (count, shape) = probabilities::read(path, self.is_probabilistic)?;
            let numbers = 1..=count as i32;
            let (names, _) =
                look_up::names(path, self.look_up.as_deref(), &numbers.clone().collect())?;
            Ok(Atlas::new(label_files::named(&numbers.collect::<Vec<_>>(), &names), shape)
                .in_space_of(path))
        })
    }

    pub(super) fn read_labels(&self, path: &Path) -> Outcome<Atlas> {
        if is_gifti(path) {
            return self.read_surface(path);
        }
        let (names, shape) = label_files::read(path, self.map, self.look_up.as_deref())?;
        Ok(Atlas::new(names, shape).in_space_of(path))
    }

    fn read_surface(&self, path: &Path) -> Outcome<Atlas> {
        let read = |path: &Path| {
            in_file(path, || {
                if Source::open(path)?.format != Format::Gifti {
                    bail!("it is not GIFTI, so it is no hemisphere's labels");
                }
                label_files::read_hemisphere(path, self.map.unwrap_or(0), self.look_up.as_deref())
            })
        };
        let (mut names, first) = read(path)?;
        let mut hemispheres = vec![first];
        if let Some(right) = &self.right {
            let (mut more, second) = read(right)?;
            if hemispheres[0].side == Some(Side::Right) || second.side == Some(Side::Left) {
                bail!("the left hemisphere's labels must come first, and then the right one's");
            }
            if names.iter().any(|name| more.contains(name)) {
                for (side, names) in [("L_", &mut names), ("R_", &mut more)] {
                    for name in names {
                        name.insert_str(0, side);
                    }
                }
            }
            names.extend(more);
            hemispheres.push(second);
        }
        Ok(Atlas::new(names, Shape::Surface(hemispheres)).in_space_of(path))
    }
}

fn is_gifti(path: &Path) -> bool {
    Source::open(path).is_ok_and(|source| source.format == Format::Gifti)
}
