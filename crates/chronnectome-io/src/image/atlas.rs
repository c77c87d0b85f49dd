use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::AtlasReader;
use super::shape::{Shape, check_region_count};
use crate::Error;
use crate::error::{bail, in_file};
use crate::table::Table;

/// Named regions of the brain, for [`TimeSeriesReader::atlas`](crate::TimeSeriesReader::atlas).
/// A clone shares its data.
#[derive(Clone)]
pub struct Atlas {
    names: Arc<[String]>,
    pub(super) shape: Arc<Shape>,
    /// The space that its file's name gives.
    pub(crate) space: Option<String>,
}

/// Atlases are equal if their regions are, whatever their files were named.
impl PartialEq for Atlas {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names && self.shape == other.shape
    }
}

impl Atlas {
    /// Reads a NIfTI label image, or the first map of a CIFTI `dlabel` or a GIFTI label file. For
    /// probabilities and more options, use an [`AtlasReader`].
    ///
    /// Each label that occurs, other than 0, is a region, in rising order. Its name comes from the
    /// CIFTI label table, or from a BIDS `.tsv` of the same name with the columns `index` and
    /// `name`, and is otherwise its number. A label that the `.tsv` lists is a region even if it
    /// does not occur, so that subjects' own atlases give the same columns. Without that file, a
    /// look-up table of the same name, or one that BIDS inherits, gives the names if it has every label.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, exceeds the [limits](crate#limits), has several
    /// volumes, or has no labels, ones that are not whole numbers or are probabilities, or ones that its `.tsv` lacks.
    pub fn read_labels(path: impl AsRef<Path>) -> Result<Self, Error> {
        in_file(path.as_ref(), || AtlasReader::new().read_labels(path.as_ref()))
    }

    /// As [`read_labels`](Self::read_labels), for one of several maps or volumes, counted from 0.
    ///
    /// # Errors
    /// As `read_labels`, or if there is no such map.
    pub fn read_label_map(path: impl AsRef<Path>, map: usize) -> Result<Self, Error> {
        in_file(path.as_ref(), || AtlasReader::new().map(map).read_labels(path.as_ref()))
    }

    /// Reads the centres of spheres, in the image's millimetres, from a table with the columns `x`,
    /// `y` and `z`, or with just three. A column `name`, `label` or `roi` names them.
    ///
    /// A sphere takes the voxels whose centres lie within `radius` mm, and always the nearest one.
    /// Spheres may overlap.
    ///
    /// # Errors
    /// If the file cannot be opened or is broken, it has over 65,536 spheres, or the radius is not
    /// from 0 to 50.
    pub fn read_spheres(path: impl AsRef<Path>, radius: f64) -> Result<Self, Error> {
        in_file(path.as_ref(), || {
            if !(0.0..=50.0).contains(&radius) {
                bail!("the radius of its spheres is {radius} mm, but must be from 0 to 50");
            }
            let table = Table::read(path.as_ref())?;
            let records = table.records([
                &["x", "mnix", "xmni", "r"],
                &["y", "mniy", "ymni", "a"],
                &["z", "mniz", "zmni", "s"],
            ])?;
            let Some(columns) = records.named.or((table.width() == 3).then_some([0, 1, 2])) else {
                bail!("it has {} columns, so a header must name x, y and z", table.width());
            };
            let name_column =
                records.column(&["name", "roiname", "label", "roi", "region", "node", "roilabel"]);
            let (mut names, mut centres, mut marks) = (Vec::new(), Vec::new(), table.marks());
            for row in records.rows() {
                let row = row?;
                let [x, y, z] =
                    columns.map(|column| marks.number(row.field(column)?, row.line, column));
                centres.push([x?, y?, z?]);
                names.push(name_column.map_or(centres.len().to_string(), |column| {
                    crate::table::cell::name(row.cell(column))
                }));
                check_region_count(centres.len())?;
            }
            marks.finish()?;
            Ok(Self::new(names, Shape::Spheres { centres, radius }))
        })
    }

    pub(super) fn new(names: Vec<String>, shape: Shape) -> Self {
        Self { names: names.into(), shape: Arc::new(shape), space: None }
    }

    pub(super) fn in_space_of(self, file: &Path) -> Self {
        Self { space: crate::bids::space_of(file), ..self }
    }

    #[cfg(feature = "analysis")]
    pub(crate) fn mix_into(
        &self,
        key: chronnectome_internal::TaskKey,
    ) -> chronnectome_internal::TaskKey {
        self.names
            .iter()
            .fold(self.shape.mix_into(key), |key, name| key.with_bytes(name.as_bytes()))
    }

    /// Each region's centre in millimetres, which is NaN for an empty region. An atlas of surfaces has none.
    pub fn centres(&self) -> Option<Vec<[f64; 3]>> {
        self.shape.centres(self.names.len())
    }

    /// The name of each region, in the order of the signals' columns.
    pub fn names(&self) -> &[String] {
        &self.names
    }
}

impl fmt::Debug for Atlas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Atlas").field("names", &self.names).finish_non_exhaustive()
    }
}
