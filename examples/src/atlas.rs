use std::path::PathBuf;

use chronnectome::io::{Atlas, AtlasReader};

use crate::Result;

/// The regions to average an image over.
#[derive(clap::Args, Clone, Debug)]
pub struct AtlasFlags {
    /// Labels in NIfTI, CIFTI or GIFTI, or a NIfTI image with a map of probabilities for each region
    #[arg(long, value_name = "FILE")]
    atlas: Option<PathBuf>,
    /// Which of the atlas's sets of labels to use, from 0 [default: the first]
    #[arg(long, value_name = "I", requires = "atlas")]
    map: Option<usize>,
    /// A look-up table that names the atlas's labels [default: one beside it]
    #[arg(long, value_name = "FILE", requires = "atlas")]
    labels: Option<PathBuf>,
    /// The right hemisphere's GIFTI labels, where --atlas has the left's; its series is found by the left one's name
    #[arg(long, value_name = "FILE", requires = "atlas")]
    atlas_right: Option<PathBuf>,
    /// The atlas's volumes are probabilities [default: detected]
    #[arg(long, requires = "atlas", conflicts_with = "map")]
    probabilistic: bool,
    /// A table of x, y and z in mm, to use spheres around them
    #[arg(long, value_name = "FILE", conflicts_with = "atlas")]
    spheres: Option<PathBuf>,
    /// The radius of the spheres
    #[arg(
        long,
        value_name = "MM",
        default_value_t = 5.0,
        requires = "spheres",
        allow_negative_numbers = true
    )]
    radius: f64,
}

impl AtlasFlags {
    pub(crate) fn is_given(&self) -> bool {
        self.atlas.is_some() || self.spheres.is_some()
    }

    pub fn read(&self) -> Result<Option<Atlas>> {
        if let Some(file) = &self.spheres {
            return Ok(Some(Atlas::read_spheres(file, self.radius)?));
        }
        let mut reader = AtlasReader::new();
        if let Some(map) = self.map {
            reader = reader.map(map);
        }
        if let Some(table) = &self.labels {
            reader = reader.labels(table);
        }
        if let Some(right) = &self.atlas_right {
            reader = reader.right_hemisphere(right);
        }
        if self.probabilistic {
            reader = reader.probabilistic();
        }
        Ok(self.atlas.as_ref().map(|file| reader.read(file)).transpose()?)
    }
}
