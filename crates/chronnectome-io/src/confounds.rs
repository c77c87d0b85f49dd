use std::path::{Path, PathBuf};

use chronnectome_signal::Motion;
use ndarray::{Array2, Axis};

use crate::array::StoredArray;
use crate::error::{Outcome, bail, in_file, quoted};
use crate::table::cell::folded;
use crate::table::{NumericTable, Purpose};
use crate::{Error, Header};

const MOTION_NAMES: [[&str; 6]; 2] = [
    ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z"],
    ["X", "Y", "Z", "RotX", "RotY", "RotZ"],
];

/// The program that wrote a motion file without a header. Each has its own order and units.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MotionFormat {
    /// `Movement_Regressors.txt`: translations, rotations in degrees, then their derivatives.
    Hcp,
    /// `.par`: rotations in radians, then translations.
    Fsl,
    /// `rp_*.txt`: translations, then rotations in radians.
    Spm,
    /// `.1D`: roll, pitch and yaw in degrees, then translations upwards, leftwards and backwards.
    Afni,
}

/// A file of nuisance signals with a row for each volume, such as fMRIPrep's, or a motion file.
///
/// ```
/// use chronnectome_io::{Confounds, write_text};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("confounds.tsv");
/// write_text(&path, "csf\tcsf_derivative1\n5.5\tn/a\n6.0\t0.5\n")?;
/// let regressors = Confounds::read(&path)?.columns(["csf_derivative1"])?;
/// assert_eq!(regressors.column(0).to_vec(), [0.0, 0.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Confounds {
    path: PathBuf,
    values: Array2<f64>,
    names: Option<Vec<String>>,
    /// The line of each row, in a text file.
    lines: Option<Vec<usize>>,
}

impl Confounds {
    /// Reads a text table, `.npy`, `.npz` or `.mat`.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, or exceeds the [limits](crate#limits).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_from(path.as_ref(), None)
    }

    /// Reads one of several arrays in a `.mat` or `.npz` file.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if there is no such array.
    pub fn read_variable(path: impl AsRef<Path>, variable: &str) -> Result<Self, Error> {
        Self::read_from(path.as_ref(), Some(variable))
    }

    fn read_from(path: &Path, variable: Option<&str>) -> Result<Self, Error> {
        in_file(path, || {
            if let Some(array) = StoredArray::read(path, 2, variable)? {
                return Ok(Self {
                    path: path.into(),
                    values: array.into_array(|value| value)?,
                    names: None,
                    lines: None,
                });
            }
            let table = NumericTable::read(path, Header::Detect, Purpose::Confounds)?;
            Ok(Self {
                path: path.into(),
                values: table.values,
                names: table.column_names,
                lines: Some(table.lines),
            })
        })
    }

    /// The number of rows.
    pub fn volume_count(&self) -> usize {
        self.values.nrows()
    }

    /// The columns' names, if the file has a header.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The named columns as `[time, confound]`. A missing first value of a derivative, or of
    /// another change from the volume before, is 0.
    ///
    /// # Errors
    /// If the file lacks a column, or one has any other value missing.
    pub fn columns(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Array2<f64>, Error> {
        in_file(&self.path, || {
            let columns = names.into_iter().map(|name| match self.column(name.as_ref()) {
                Some(column) => Ok(column),
                None => bail!("it has no column named {}", quoted(name.as_ref())),
            });
            self.select(&columns.collect::<Outcome<Vec<_>>>()?)
        })
    }

    /// Every column, as in [`columns`](Self::columns).
    ///
    /// # Errors
    /// If a value is missing.
    pub fn all_columns(&self) -> Result<Array2<f64>, Error> {
        in_file(&self.path, || self.select(&(0..self.values.ncols()).collect::<Vec<_>>()))
    }

    /// The head's motion, from fMRIPrep's columns, old or new, or else in the format that the
    /// file's name shows.
    ///
    /// # Errors
    /// If neither tells the format, or as [`motion_as`](Self::motion_as).
    pub fn motion(&self) -> Result<Motion, Error> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = name.trim_end_matches(".gz");
        let signs = [
            (name.contains("movement_regressors"), MotionFormat::Hcp),
            (name.ends_with(".par"), MotionFormat::Fsl),
            (name.ends_with(".1d"), MotionFormat::Afni),
            (name.starts_with("rp_"), MotionFormat::Spm),
        ];
        let formats: Vec<_> =
            signs.into_iter().filter_map(|(is_shown, format)| is_shown.then_some(format)).collect();
        in_file(&self.path, || match (self.motion_names(), &formats[..]) {
            (Some(names), _) => Ok(Motion::new(&self.columns(names)?)?),
            (None, &[format]) => Ok(self.motion_as(format)?),
            _ => bail!(
                MotionFormat,
                "it has no columns trans_x to rot_z, and its name does not tell which program wrote its motion"
            ),
        })
    }

    fn motion_names(&self) -> Option<[&'static str; 6]> {
        MOTION_NAMES
            .into_iter()
            .find(|names| self.column(names[0]).and(self.column(names[3])).is_some())
    }

    /// The head's motion, from a file in the given format, unless its header names the columns.
    ///
    /// # Errors
    /// If the file has another number of columns than that format, or a value is missing.
    pub fn motion_as(&self, format: MotionFormat) -> Result<Motion, Error> {
        in_file(&self.path, || {
            if let Some(names) = self.motion_names() {
                return Ok(Motion::new(&self.columns(names)?)?);
            }
            let (order, in_degrees) = match format {
                MotionFormat::Hcp => ([0, 1, 2, 3, 4, 5], true),
                MotionFormat::Fsl => ([3, 4, 5, 0, 1, 2], false),
                MotionFormat::Spm => ([0, 1, 2, 3, 4, 5], false),
                MotionFormat::Afni => ([4, 5, 3, 1, 2, 0], true),
            };
            let (found, expected) =
                (self.values.ncols(), if format == MotionFormat::Hcp { 12 } else { 6 });
            // AFNI's -dfile has an index, which is no column here, and two measures of fit.
            if found != expected && found != 6 && (format, found) != (MotionFormat::Afni, 8) {
                bail!("it has {found} columns, but a motion file of this kind has {expected}");
            }
            let mut parameters = self.select(&order)?;
            if in_degrees {
                parameters.slice_axis_mut(Axis(1), (3..).into()).mapv_inplace(f64::to_radians);
            }
            Ok(Motion::new(&parameters)?)
        })
    }

    fn column(&self, name: &str) -> Option<usize> {
        let names = self.names()?;
        names
            .iter()
            .position(|own| own == name)
            .or_else(|| names.iter().position(|own| folded(own) == folded(name)))
    }

    fn select(&self, columns: &[usize]) -> Outcome<Array2<f64>> {
        let mut values = self.values.select(Axis(1), columns);
        for ((row, index), value) in values.indexed_iter_mut().filter(|(_, value)| value.is_nan()) {
            let name = self.names().map_or_else(
                || (columns[index] + 1).to_string(),
                |names| names[columns[index]].clone(),
            );
            if row > 0
                || !["deriv", "framewise", "dvars", "rmsd"]
                    .iter()
                    .any(|word| name.to_lowercase().contains(word))
            {
                let place = self
                    .lines
                    .as_ref()
                    .map_or(format!("row {}", row + 1), |lines| format!("line {}", lines[row]));
                bail!("{place} has no value in column {}", quoted(&name));
            }
            *value = 0.0;
        }
        Ok(values)
    }
}
