//! Binary arrays from NumPy and MATLAB.

mod mat;
mod npy;
mod npz;
pub(crate) mod scalar;

use std::path::Path;

use ndarray::{Array, Dimension, IxDyn, ShapeBuilder};

pub(crate) use self::mat::SharedMatrices;
use self::scalar::Encoding;
use crate::error::{Outcome, bail, quoted};
use crate::source::{Format, Source, reserved};

/// 2³⁰ cells: 200 steps of 2,000 nodes, or 4,800 volumes of 200,000 voxels.
const MAX_CELLS: usize = 1 << 30;

/// An array as its file stores it.
#[derive(Clone)]
pub(crate) struct StoredArray {
    pub(crate) shape: Vec<usize>,
    is_column_major: bool,
    encoding: Encoding,
    bytes: Vec<u8>,
    pub(crate) notes: Notes,
}

/// What a file says of its array.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// Lists of text beside it that are named like labels.
    labels: Vec<Vec<String>>,
    /// Whether its rows are known to be volumes.
    pub(crate) is_by_volume: bool,
    pub(crate) censored_volumes: Vec<usize>,
    pub(crate) run_starts: Vec<usize>,
}

impl Notes {
    /// The names of this many regions, if just one list could be them.
    pub(crate) fn names(&self, regions: usize) -> Option<Vec<String>> {
        let mut fitting = self.labels.iter().filter(|labels| labels.len() == regions);
        let first = fitting.next()?;
        fitting.all(|other| other == first).then(|| first.clone())
    }
}

impl StoredArray {
    fn column_major(shape: Vec<usize>, encoding: Encoding, bytes: Vec<u8>) -> Outcome<Self> {
        if bytes.len() as u64 != cell_count(&shape)? as u64 * encoding.size() as u64 {
            bail!(
                "the variable has shape {shape:?}, but holds {} values",
                bytes.len() / encoding.size()
            );
        }
        Ok(Self { shape, is_column_major: true, encoding, bytes, notes: Notes::default() })
    }

    fn of_doubles(shape: Vec<usize>, values: &[f64]) -> Outcome<Self> {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self::column_major(
            shape,
            Encoding { scalar: scalar::Scalar::F64, is_big_endian: false },
            bytes,
        )
    }

    /// The values in the order in which they are stored.
    fn values(&self) -> Outcome<Vec<f64>> {
        let mut values = reserved(self.bytes.len() / self.encoding.size())?;
        self.encoding.decode_into(&self.bytes, &mut values);
        Ok(values)
    }

    /// The file's array with `rank` axes, or `None` if the file is not of an array format.
    pub(crate) fn read(path: &Path, rank: usize, variable: Option<&str>) -> Outcome<Option<Self>> {
        let mut source = Source::open(path)?;
        let (length, is_packed) = (source.length, source.is_packed);
        let mut array = match source.format {
            Format::Npy => npy::read(&mut source, length, is_packed)?,
            Format::Zip if is_packed => bail!("it is a zip archive inside gzip: unpack it once"),
            Format::Zip => npz::read(path, rank, variable)?,
            Format::Mat | Format::Mat4 => mat::read(path, rank, variable)?,
            Format::Nifti | Format::Gifti | Format::Workbook | Format::Text => return Ok(None),
        };
        if array.shape.len() == 1 && rank == 2 {
            array.shape.push(1);
        }
        if array.shape.len() != rank {
            bail!("the array has shape {:?}, but {rank} axes are needed here", array.shape);
        }
        if array.shape.contains(&0) {
            bail!("the array is empty: its shape is {:?}", array.shape);
        }
        Ok(Some(array))
    }

    /// `D` must have the rank that the array was read with.
    pub(crate) fn into_array<T, D: Dimension>(
        self,
        convert: impl Fn(f64) -> T,
    ) -> Outcome<Array<T, D>> {
        let mut cells = reserved(self.bytes.len() / self.encoding.size())?;
        self.encoding.for_each(&self.bytes, |value| cells.push(convert(value)));
        let array = Array::from_shape_vec(IxDyn(&self.shape).set_f(self.is_column_major), cells);
        Ok(array.and_then(Array::into_dimensionality).expect("the size and the rank were checked"))
    }

    /// The shortest decimal of a single is what was meant, so that 0.54 passes a threshold of 0.54.
    pub(crate) fn into_decimals<D: Dimension>(self) -> Outcome<Array<f64, D>> {
        if self.encoding.scalar != scalar::Scalar::F32 {
            return self.into_array(|value| value);
        }
        self.into_array(|value| (value as f32).to_string().parse().unwrap_or(value))
    }

    /// Whether the array to read has three axes, or `None` if the file is not of an array format.
    pub(crate) fn is_temporal(path: &Path, variable: Option<&str>) -> Outcome<Option<bool>> {
        let mut source = Source::open(path)?;
        let variables = match source.format {
            Format::Npy => return Ok(Some(npy::read_header(&mut source)?.shape.len() == 3)),
            Format::Zip => npz::variables(&mut npz::open(path)?)?,
            Format::Mat | Format::Mat4 => mat::variables(path, variable)?,
            Format::Nifti | Format::Gifti => return Ok(Some(false)),
            Format::Workbook | Format::Text => return Ok(None),
        };
        let has_rank = |rank| {
            let chosen = choose(&variables, rank, variable);
            chosen.is_ok_and(|index| {
                variables[index].shape.as_ref().is_ok_and(|shape| shape.len() == rank)
            })
        };
        Ok(Some(has_rank(3) && !has_rank(2)))
    }
}

fn cell_count(shape: &[usize]) -> Outcome<usize> {
    match shape.iter().try_fold(1usize, |count, &side| count.checked_mul(side)) {
        Some(count) if count <= MAX_CELLS => Ok(count),
        _ => bail!(
            "the header claims an array of shape {shape:?}, but the limit is {MAX_CELLS} cells"
        ),
    }
}

/// An entry of a file that holds several.
#[derive(Clone)]
struct Variable {
    name: String,
    /// The shape of an array of real numbers, or else what the entry is.
    shape: Result<Vec<usize>, String>,
    /// Its size in the file.
    bytes: u64,
}

/// The variable that is named, or else the only one that could be meant.
fn choose(variables: &[Variable], rank: usize, wanted: Option<&str>) -> Outcome<usize> {
    let listed = |indices: &[usize]| {
        let described = indices.iter().take(20).map(|&index| match &variables[index] {
            Variable { name, shape: Ok(shape), .. } => format!("{} {shape:?}", quoted(name)),
            Variable { name, shape: Err(kind), .. } => format!("{} ({kind})", quoted(name)),
        });
        if indices.is_empty() { "nothing".into() } else { described.collect::<Vec<_>>().join(", ") }
    };
    let all: Vec<usize> = (0..variables.len()).collect();
    if let Some(wanted) = wanted {
        return match variables.iter().position(|variable| variable.name == wanted) {
            Some(index) if variables[index].shape.is_ok() => Ok(index),
            _ => bail!(
                Variable,
                "it has no array of real numbers named {}: it holds {}",
                quoted(wanted),
                listed(&all)
            ),
        };
    }
    // Scalars and vectors beside a matrix are its TR, labels and the like.
    let with_long_axes = |count: usize| -> Vec<usize> {
        let fits = |shape: &Vec<usize>| {
            shape.len() <= rank && shape.iter().filter(|&&side| side > 1).count() == count
        };
        all.iter()
            .copied()
            .filter(|&index| variables[index].shape.as_ref().is_ok_and(fits))
            .collect()
    };
    // What cannot be read as asked may still be what was meant, unless it is small beside the rest.
    let is_rival = |other: &Variable, chosen: &Variable| match &other.shape {
        Ok(shape) => shape.iter().filter(|&&side| side > 1).count() > rank,
        Err(_) => other.bytes > (chosen.bytes / 4).max(512),
    };
    match (1..=rank).rev().map(with_long_axes).find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) if variables.iter().any(|other| is_rival(other, &variables[only])) => {
            bail!(Variable, "name the variable to read: it holds {}", listed(&all))
        }
        Some(&[only]) => Ok(only),
        Some(several) => bail!(Variable, "name the variable to read, one of {}", listed(several)),
        None => {
            bail!("it has no array of real numbers with {rank} axes: it holds {}", listed(&all))
        }
    }
}
