mod motion;
mod strategy;

use std::path::{Path, PathBuf};

use ndarray::{Array2, Axis};

pub use self::motion::MotionFormat;
pub use self::strategy::Strategy;
use crate::array::StoredArray;
use crate::error::{Outcome, bail, in_file, quoted};
use crate::table::cell::folded;
use crate::table::{NumericTable, Purpose};
use crate::{Error, FirstColumn, Header};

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
            let table =
                NumericTable::read(path, Header::Detect, FirstColumn::Detect, Purpose::Confounds)?;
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

    /// The volumes that fMRIPrep flags as recorded before the signal settled. Censor them: they are
    /// far brighter than the rest, and a filter spreads them until every region correlates.
    pub fn non_steady_volumes(&self) -> Vec<usize> {
        let names = self.names().unwrap_or_default();
        let flags: Vec<usize> = (0..names.len())
            .filter(|&column| folded(&names[column]).starts_with("nonsteadystate"))
            .collect();
        (0..self.volume_count())
            .filter(|&volume| flags.iter().any(|&column| self.values[(volume, column)] > 0.0))
            .collect()
    }

    /// The volumes to censor, if this is a list of them as XCP-D writes it: a column of 0 and 1 under the name
    /// `framewise_displacement`, which may end in a hash. Its columns `exact_*` censor no signals, and are ignored.
    pub fn flagged_volumes(&self) -> Option<Vec<usize>> {
        let names = self.names()?;
        let mut others = (0..names.len()).filter(|&column| !names[column].starts_with("exact_"));
        let column = others.next().filter(|_| others.next().is_none())?;
        let name = names[column].split("_hash-").next()?;
        let flags = self.values.column(column);
        let is_list = (name == "framewise_displacement" || name.contains("outlier"))
            && flags.iter().all(|&value| value == 0.0 || value == 1.0);
        is_list.then(|| (0..flags.len()).filter(|&volume| flags[volume] == 1.0).collect())
    }

    /// The millimetres that the head moved in each row: a lone column of those, fMRIPrep's column `framewise_displacement`, or
    /// else those of the [`motion`](Self::motion). The first may be NaN, or may be left out of a lone column.
    ///
    /// # Errors
    /// As `motion`, if the file has no displacements of its own.
    pub fn framewise_displacement(&self) -> Result<Vec<f64>, Error> {
        let named =
            self.column("framewise_displacement").filter(|_| self.flagged_volumes().is_none());
        match self.displacements().or(named.map(|column| self.values.column(column).to_vec())) {
            Some(displacements) => Ok(displacements),
            None => Ok(self.motion()?.framewise_displacement().to_vec()),
        }
    }

    /// The millimetres in each row, if the file holds framewise displacements and nothing else.
    pub(crate) fn displacements(&self) -> Option<Vec<f64>> {
        let is_named = |name: &String| {
            let name = folded(name);
            name.contains("displacement") || name.starts_with("fd") || name.ends_with("fd")
        };
        let is_list = self.values.ncols() == 1
            && self.names().is_none_or(|names| is_named(&names[0]))
            && !self.values.iter().any(|&value| value < 0.0)
            && self.flagged_volumes().is_none();
        is_list.then(|| self.values.iter().copied().collect())
    }

    /// With a row of zeros in front, for the first volume, which has no change from the one before.
    pub(crate) fn with_first_row(mut self) -> Self {
        let mut values = Array2::zeros((1, self.values.ncols()));
        values.append(Axis(0), self.values.view()).expect("the columns agree");
        if let Some(lines) = &mut self.lines {
            lines.insert(0, 0);
        }
        Self { values, ..self }
    }

    fn column(&self, name: &str) -> Option<usize> {
        let names = self.names()?;
        names
            .iter()
            .position(|heading| heading == name)
            .or_else(|| names.iter().position(|heading| folded(heading) == folded(name)))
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
