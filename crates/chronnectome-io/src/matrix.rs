use std::path::Path;

use chronnectome_internal::names;
use ndarray::{Array2, ArrayView2, ArrayViewMut3, Axis};

use crate::array::StoredArray;
use crate::error::{Outcome, bail, in_file, quoted};
use crate::image::{connectome, is_image};
use crate::table::{NumericTable, Purpose};
use crate::{Error, FirstColumn, Header};

/// How to make one value of a pair's two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetrise {
    /// Their mean.
    Mean,
    /// The larger.
    Max,
    /// The smaller.
    Min,
}

/// Reads a square matrix from a text table, `.npy`, `.npz`, `.mat` or a CIFTI `pconn`.
///
/// ```
/// use chronnectome_io::{MatrixReader, write_text};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("matrix.csv");
/// write_text(&path, ",V1,V2\nV1,0,0.8\nV2,0,0\n")?;
/// let matrix = MatrixReader::new().read_undirected(&path)?;
/// assert_eq!((matrix.values[(1, 0)], matrix.names.unwrap()), (0.8, vec!["V1".into(), "V2".into()]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct MatrixReader {
    variable: Option<String>,
    symmetrise: Option<Symmetrise>,
}

/// A square matrix, with the names of its nodes if the file has them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The values, NaN where one is missing.
    pub values: Array2<f64>,
    /// The names along either axis.
    pub names: Option<Vec<String>>,
}

impl Matrix {
    /// The regions that have no value with any other, and the number of pairs among the rest that have none.
    #[doc(hidden)]
    pub fn gaps(&self) -> (Vec<usize>, usize) {
        let (values, regions) = (&self.values, 0..self.values.nrows());
        let is_lost = |&region: &usize| {
            regions.clone().all(|other| other == region || values[(region, other)].is_nan())
        };
        let lost: Vec<usize> = regions.clone().filter(is_lost).collect();
        let missing = values.indexed_iter().filter(|((a, b), value)| {
            a < b && value.is_nan() && !lost.contains(a) && !lost.contains(b)
        });
        let count = missing.count();
        (lost, count)
    }

    /// This matrix with its nodes in the order of `other`'s, if both have names, and otherwise as it is.
    /// `path` is this matrix's file, for the message.
    ///
    /// # Errors
    /// If the two have different sets of names.
    pub fn matched_to(self, other: &Self, path: impl AsRef<Path>) -> Result<Self, Error> {
        in_file(path.as_ref(), || {
            let (Some(its_names), Some(wanted)) = (&self.names, &other.names) else {
                if self
                    .names
                    .as_ref()
                    .or(other.names.as_ref())
                    .is_some_and(|listed| names::are_shuffled_numbers(listed))
                {
                    bail!(
                        "one of the two matrices has no names, and the other has its nodes numbered out of order: sort them"
                    );
                }
                return Ok(self);
            };
            match names::places(its_names, wanted, "the other matrix") {
                Ok(places) => Ok(Self {
                    values: self.values.select(Axis(0), &places).select(Axis(1), &places),
                    names: other.names.clone(),
                }),
                Err(problem) => bail!("it {problem}"),
            }
        })
    }
}

impl MatrixReader {
    /// A reader with no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the array to read from a `.mat` or `.npz` file that has several.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Lets [`read_undirected`](Self::read_undirected) accept a matrix that is not symmetric.
    pub fn symmetrise(self, symmetrise: Symmetrise) -> Self {
        Self { symmetrise: Some(symmetrise), ..self }
    }

    /// Reads a matrix as it is stored.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, exceeds the [limits](crate#limits) or needs a
    /// [`Setting`](crate::Setting), the matrix is not square, or its axes have different names.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Matrix, Error> {
        let path = path.as_ref();
        in_file(path, || {
            let matrix = match StoredArray::read(path, 2, self.variable.as_deref())? {
                Some(array) => Matrix {
                    names: array.notes.names(array.shape[0]),
                    values: array.into_decimals()?,
                },
                None if is_image(path)? => {
                    let (values, names) = connectome::read(path)?;
                    Matrix { values, names: Some(names) }
                }

                None => from_table(NumericTable::read(
                    path,
                    Header::Detect,
                    FirstColumn::Detect,
                    Purpose::SquareMatrix,
                )?)?,
            };
            match matrix.values.dim() {
                (rows, columns) if rows != columns => {
                    bail!("the matrix has {rows} rows and {columns} columns, but must be square")
                }
                _ => Ok(matrix),
            }
        })
    }

    /// Reads a matrix whose triangles may differ, such as fibre lengths. If one is all zero or
    /// missing, it is filled from the other.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_both_ways(&self, path: impl AsRef<Path>) -> Result<Matrix, Error> {
        let mut matrix = self.read(path)?;
        mirror_lone_triangle(matrix.values.view_mut().insert_axis(Axis(0)));
        Ok(matrix)
    }

    /// Reads a matrix of an undirected network, and makes it exactly symmetric. If one triangle is
    /// all zero or missing, it is filled from the other.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if the triangles differ by more than one part in 10⁶ and no way
    /// to [`symmetrise`](Self::symmetrise) is set.
    pub fn read_undirected(&self, path: impl AsRef<Path>) -> Result<Matrix, Error> {
        let mut matrix = self.read_both_ways(&path)?;
        let values = &matrix.values;
        in_file(path.as_ref(), || match asymmetry(values.view()) {
            Some((a, b)) if self.symmetrise.is_none() => bail!(
                Symmetrise,
                "row {}, column {} is {} but row {1}, column {0} is {}: make the matrix symmetric, or say how to",
                a + 1,
                b + 1,
                values[(a, b)],
                values[(b, a)]
            ),
            _ => Ok(()),
        })?;
        let combine = match self.symmetrise {
            Some(Symmetrise::Max) => f64::max,
            Some(Symmetrise::Min) => f64::min,
            Some(Symmetrise::Mean) | None => f64::midpoint,
        };
        matrix.values =
            Array2::from_shape_fn(values.dim(), |(a, b)| combine(values[(a, b)], values[(b, a)]));
        Ok(matrix)
    }
}

fn from_table(table: NumericTable) -> Outcome<Matrix> {
    if let (Some(rows), Some(columns)) = (&table.row_names, &table.column_names) {
        // Tools decorate names, as R does with X1, so only the same names in another order are wrong.
        let moved =
            rows.iter().zip(columns).find(|(row, column)| row != column && columns.contains(row));
        if let Some((row, column)) = moved.filter(|_| rows.iter().all(|row| columns.contains(row)))
        {
            bail!(
                "row {} stands where column {} does: put both axes in the same order",
                quoted(row),
                quoted(column)
            );
        }
    }
    Ok(Matrix { values: table.values, names: table.column_names.or(table.row_names) })
}

/// The first pair whose two values differ by more than single precision explains.
pub(crate) fn asymmetry<A: Copy + Into<f64>>(matrix: ArrayView2<A>) -> Option<(usize, usize)> {
    let mut pairs = (0..matrix.nrows()).flat_map(|a| (a + 1..matrix.nrows()).map(move |b| (a, b)));
    pairs.find(|&(a, b)| {
        chronnectome_graph::raw::merge_mirrored(matrix[(a, b)].into(), matrix[(b, a)].into())
            .is_none()
    })
}

/// Fills a triangle that is zero or missing in every step from the other one.
pub(crate) fn mirror_lone_triangle<A: Copy + Into<f64>>(mut steps: ArrayViewMut3<A>) {
    let lower_is_empty = |steps: &ArrayViewMut3<A>| {
        steps
            .indexed_iter()
            .all(|((_, a, b), &value)| a <= b || value.into() == 0.0 || value.into().is_nan())
    };
    if !lower_is_empty(&steps) {
        steps.swap_axes(1, 2);
    }
    if lower_is_empty(&steps) {
        for (step, a, b) in ndarray::indices(steps.dim()).into_iter().filter(|(_, a, b)| a > b) {
            steps[(step, a, b)] = steps[(step, b, a)];
        }
    }
}
