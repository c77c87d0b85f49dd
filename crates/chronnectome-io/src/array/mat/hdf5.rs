//! MATLAB's version 7.3, which is HDF5 with a variable's class in an attribute and its axes reversed.

use std::cell::Cell;
use std::collections::HashMap;

use hdf5_pure::{AttrValue, DType, Dataset, File, Group, Object};

use super::sparse::Sparse;
use super::{CELLS, MAX_DEPTH, MatFile, STRUCT, TEXT, Value};
use crate::array::scalar::{Encoding, Scalar};
use crate::array::{StoredArray, Variable, cell_count};
use crate::error::{Fault, Outcome, bail};
use crate::source::check_claim;

pub(super) struct Contents {
    variables: Vec<Variable>,
    objects: Vec<Object>,
    length: u64,
    /// The cells and fields that may still be loaded, since references can run in circles.
    allowance: Cell<u64>,
}

impl From<hdf5_pure::Error> for Fault {
    fn from(cause: hdf5_pure::Error) -> Self {
        Self::Invalid(format!(
            "the MAT-file of version 7.3 is cut off or damaged, or is from an early MATLAB ({cause}): save it again with -v7"
        ))
    }
}

impl Contents {
    pub(super) fn of(bytes: Vec<u8>) -> Outcome<Self> {
        let length = bytes.len() as u64;
        let mut contents = Self {
            variables: Vec::new(),
            objects: Vec::new(),
            length,
            allowance: Cell::new(length / 8),
        };
        // What cells and objects refer to stands in groups such as `#refs#`.
        for (name, object) in members(&File::from_bytes(bytes)?.root())?
            .into_iter()
            .filter(|(name, _)| !name.starts_with('#'))
        {
            let shape = match Kind::of(&object)? {
                Kind::Numbers(shape) | Kind::Sparse(shape, _) => Ok(shape),
                Kind::Text => Err(TEXT),
                Kind::Cells => Err(CELLS),
                Kind::Struct => Err(STRUCT),
                Kind::Other(kind) => Err(kind),
            };
            // Sizes in the file are unknown, so a struct always counts as large enough to be what was meant.
            let bytes = if shape == Err(STRUCT) || shape == Err(CELLS) { 1 << 20 } else { 0 };
            contents.variables.push(Variable { name, shape: shape.map_err(String::from), bytes });
            contents.objects.push(object);
        }
        Ok(contents)
    }

    fn value(&self, object: &Object, depth: usize) -> Outcome<Value> {
        let Some(left) = self.allowance.get().checked_sub(1) else {
            bail!("the MAT-file is damaged: its cells refer to each other")
        };
        self.allowance.set(left);
        Ok(match (Kind::of(object)?, object) {
            _ if depth > MAX_DEPTH => Value::Other("nested too deeply"),
            (Kind::Other(kind), _) => Value::Other(kind),
            (Kind::Numbers(shape), Object::Dataset(data)) if data.dtype()? == DType::F32 => {
                let bytes = self
                    .checked(data)?
                    .read_f32()?
                    .iter()
                    .flat_map(|value| value.to_le_bytes())
                    .collect();
                Value::Numbers(StoredArray::column_major(
                    shape,
                    Encoding { scalar: Scalar::F32, is_big_endian: false },
                    bytes,
                )?)
            }
            (Kind::Numbers(shape), Object::Dataset(data)) => {
                Value::Numbers(StoredArray::of_doubles(shape, &self.checked(data)?.read_f64()?)?)
            }
            (Kind::Text, Object::Dataset(data)) => Value::text(
                &self.checked(data)?.read_u16()?,
                shape(data)?.first().copied().unwrap_or(0),
            ),
            (Kind::Cells, Object::Dataset(data)) => {
                Value::Cells(self.referenced(data, depth)?, shape(data)?)
            }
            (Kind::Sparse(shape, is_logical), Object::Group(group)) => {
                Value::Numbers(self.sparse(group, &shape)?.finish(is_logical)?)
            }
            (Kind::Struct, Object::Group(group)) => self.structure(group, depth)?,
            _ => Value::Other("an object"),
        })
    }

    fn checked<'a>(&self, data: &'a Dataset) -> Outcome<&'a Dataset> {
        let chunk =
            data.chunk_shape()?.unwrap_or_default().into_iter().fold(1u64, u64::saturating_mul);
        let cells = chunk.max(cell_count(&shape(data)?)? as u64);
        check_claim(cells.saturating_mul(data.element_size()?), cells, self.length, true)?;
        Ok(data)
    }

    fn referenced(&self, references: &Dataset, depth: usize) -> Outcome<Vec<Value>> {
        self.checked(references)?
            .dereference()?
            .iter()
            .map(|object| self.value(object, depth + 1))
            .collect()
    }

    /// In an array of structs, each field is a list of references without a class.
    fn structure(&self, group: &Group, depth: usize) -> Outcome<Value> {
        let mut elements: Vec<Vec<(String, Value)>> = Vec::new();
        let mut grid = vec![1, 1];
        for (name, object) in members(group)? {
            let values = match &object {
                Object::Dataset(data)
                    if data.dtype()? == DType::ObjectReference
                        && !data.attrs()?.contains_key("MATLAB_class") =>
                {
                    grid = shape(data)?;
                    self.referenced(data, depth)?
                }
                _ => vec![self.value(&object, depth + 1)?],
            };
            elements.resize_with(elements.len().max(values.len()), Vec::new);
            for (fields, value) in elements.iter_mut().zip(values) {
                fields.push((name.clone(), value));
            }
        }
        Ok(Value::Struct(elements, grid))
    }

    fn sparse(&self, group: &Group, shape: &[usize]) -> Outcome<Sparse> {
        let mut array = Sparse::zeros(shape)?;
        // An array of zeros has only the starts of its columns.
        if group.datasets()?.iter().any(|name| name == "data") {
            let read = |name| Ok::<_, Fault>(self.checked(&group.dataset(name)?)?.read_f64()?);
            let indices = |name| {
                Ok::<Vec<usize>, Fault>(read(name)?.iter().map(|&index| index as usize).collect())
            };
            array.add_columns(&indices("ir")?, &indices("jc")?, &read("data")?)?;
        }
        Ok(array)
    }
}

impl MatFile for Contents {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn load(&self, index: usize) -> Outcome<Value> {
        self.value(&self.objects[index], 0)
    }
}

enum Kind {
    Numbers(Vec<usize>),
    /// Its shape, and whether it is logical.
    Sparse(Vec<usize>, bool),
    Text,
    Cells,
    Struct,
    Other(&'static str),
}

impl Kind {
    fn of(object: &Object) -> Outcome<Self> {
        const NUMERIC: [&str; 11] = [
            "double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32",
            "int64", "uint64",
        ];
        let class = |attributes: &HashMap<String, AttrValue>| {
            attributes
                .get("MATLAB_class")
                .and_then(AttrValue::as_str)
                .unwrap_or_default()
                .to_owned()
        };
        Ok(match object {
            Object::Group(group) => {
                let attributes = group.attrs()?;
                match attributes.get("MATLAB_sparse").and_then(AttrValue::as_u64) {
                    Some(rows) => {
                        let columns = cell_count(&shape(&group.dataset("jc")?)?)?.saturating_sub(1);
                        Self::Sparse(vec![rows as usize, columns], class(&attributes) == "logical")
                    }
                    None if class(&attributes) == "struct" => Self::Struct,
                    None => Self::Other("an object"),
                }
            }
            Object::Dataset(data) => {
                let attributes = data.attrs()?;
                match class(&attributes).as_str() {
                    // An empty array holds its shape in place of values.
                    _ if attributes
                        .get("MATLAB_empty")
                        .is_some_and(|flag| flag.as_u64() != Some(0)) =>
                    {
                        Self::Other("empty")
                    }
                    _ if matches!(data.dtype()?, DType::Compound(_)) => {
                        Self::Other("complex numbers")
                    }
                    "char" => Self::Text,
                    "cell" => Self::Cells,
                    class if NUMERIC.contains(&class) => Self::Numbers(shape(data)?),
                    _ => Self::Other("an object, such as a table or a string"),
                }
            }
            _ => Self::Other("an object"),
        })
    }
}

fn shape(data: &Dataset) -> Outcome<Vec<usize>> {
    Ok(data
        .shape()?
        .iter()
        .rev()
        .map(|&side| usize::try_from(side).unwrap_or(usize::MAX))
        .collect())
}

fn members(group: &Group) -> Outcome<Vec<(String, Object)>> {
    let mut members = Vec::new();
    for name in group.datasets()? {
        members.push((name.clone(), Object::Dataset(Box::new(group.dataset(&name)?))));
    }
    for name in group.groups()? {
        members.push((name.clone(), Object::Group(group.group(&name)?)));
    }
    members.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(members)
}
