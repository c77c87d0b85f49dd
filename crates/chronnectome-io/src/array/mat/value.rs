//! What a MATLAB variable holds, whatever the version of its file.

use super::address::Address;
use super::{CELLS, STRUCT, TEXT};
use crate::array::StoredArray;
use crate::array::scalar::Scalar;
use crate::error::Outcome;
use crate::source::reserved;

pub(super) enum Value {
    Numbers(StoredArray),
    /// The rows of an array of characters, without their padding.
    Text(Vec<String>),
    /// In MATLAB's linear order, and the shape of their grid.
    Cells(Vec<Value>, Vec<usize>),
    /// The named fields of each element, and the shape of their grid.
    Struct(Vec<Vec<(String, Value)>>, Vec<usize>),
    Other(&'static str),
}

impl Value {
    /// Text from its UTF-16 units, which run down the columns.
    pub(super) fn text(units: &[u16], rows: usize) -> Self {
        let row = |row: usize| {
            let row_units: Vec<u16> = units[row..].iter().copied().step_by(rows).collect();
            String::from_utf16_lossy(&row_units).trim_end_matches([' ', '\0']).to_owned()
        };
        Self::Text((0..rows.min(units.len())).map(row).collect())
    }

    pub(super) fn shape(&self) -> Result<Vec<usize>, String> {
        let kind = match self {
            Self::Numbers(array) => return Ok(array.shape.clone()),
            Self::Text(_) => TEXT,
            Self::Cells(..) => CELLS,
            Self::Struct(..) => STRUCT,
            Self::Other(kind) => kind,
        };
        Err(kind.into())
    }

    pub(super) fn numbers(&self) -> Option<&StoredArray> {
        match self {
            Self::Numbers(array) => Some(array),
            _ => None,
        }
    }

    /// A list of names: cells of text, rows of characters, or the lines of one text, which DSI Studio saves as bytes.
    pub(super) fn labels(&self) -> Option<Vec<String>> {
        let lines = |text: &str| text.trim_end_matches('\0').lines().map(str::to_owned).collect();
        match self {
            Self::Text(rows) if rows.len() == 1 => Some(lines(&rows[0])),
            Self::Text(rows) => Some(rows.clone()),
            Self::Numbers(array) if array.encoding.scalar == Scalar::U8 => {
                let text = std::str::from_utf8(&array.bytes).ok()?;
                (text.ends_with('\n') && !text.contains(|c: char| c.is_control() && c != '\n'))
                    .then(|| lines(text))
            }
            Self::Cells(cells, _) => {
                let name = |cell: &Self| match cell {
                    Self::Text(rows) if rows.len() == 1 => Some(rows[0].clone()),
                    _ => None,
                };
                cells.iter().map(name).collect()
            }
            _ => None,
        }
    }

    /// Appends what it holds, each under the address that MATLAB would index it by.
    pub(super) fn flatten(
        self,
        name: Address,
        rank: usize,
        leaves: &mut Vec<(Address, Self)>,
    ) -> Outcome<()> {
        match self {
            Self::Cells(..) if self.labels().is_some() => leaves.push((name, self)),
            Self::Cells(cells, grid) => match stacked(&cells, rank)? {
                Some(array) => leaves.push((name, Self::Numbers(array))),
                None => {
                    for (index, cell) in cells.into_iter().enumerate() {
                        cell.flatten(name.element(['{', '}'], index, &grid), rank, leaves)?;
                    }
                }
            },
            Self::Struct(elements, grid) => {
                let is_single = elements.len() == 1;
                for (index, fields) in elements.into_iter().enumerate() {
                    let element = if is_single {
                        name.clone()
                    } else {
                        name.element(['(', ')'], index, &grid)
                    };
                    for (field, value) in fields {
                        value.flatten(element.field(&field), rank, leaves)?;
                    }
                }
            }
            leaf => leaves.push((name, leaf)),
        }
        Ok(())
    }
}

/// Cells of one shape along a last axis, if that gives `rank` axes: a vector for each region, or a
/// matrix for each step.
fn stacked(cells: &[Value], rank: usize) -> Outcome<Option<StoredArray>> {
    let arrays: Option<Vec<&StoredArray>> = cells.iter().map(Value::numbers).collect();
    let Some(arrays) = arrays.filter(|arrays| arrays.len() > 1) else { return Ok(None) };
    let mut shape: Vec<usize> = arrays[0].shape.iter().copied().filter(|&side| side != 1).collect();
    if shape.len() + 1 != rank || arrays.iter().any(|array| array.shape != arrays[0].shape) {
        return Ok(None);
    }
    shape.push(arrays.len());
    let mut values = reserved(shape.iter().product())?;
    for array in arrays {
        values.extend(array.values()?);
    }
    let mut array = StoredArray::of_doubles(shape, &values)?;
    // A vector runs through time, whichever way it was saved.
    array.notes.is_by_volume = true;
    Ok(Some(array))
}
