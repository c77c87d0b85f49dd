//! MATLAB's MAT-files, and the choice of an array among their variables, cells and fields.

mod address;
mod conn;
#[cfg(feature = "hdf5")]
mod hdf5;
mod level4;
mod level5;
mod shared;
mod sparse;
mod value;

use std::path::Path;

use self::address::{Address, tidied};
pub(crate) use self::shared::SharedMatrices;
use self::value::Value;
use super::{StoredArray, Variable, choose};
use crate::error::{Outcome, bail};
use crate::source::{Format, MIB, Source, read_bytes};

const CELLS: &str = "a cell array";
const STRUCT: &str = "a struct";
const TEXT: &str = "text";
/// Cells and structs within each other.
const MAX_DEPTH: usize = 16;

/// A file of any version. A variable is unpacked only when it is loaded.
trait MatFile {
    fn variables(&self) -> &[Variable];
    fn load(&self, index: usize) -> Outcome<Value>;

    fn load_named(&self, name: &str) -> Outcome<Option<Value>> {
        let index = self.variables().iter().position(|variable| variable.name == name);
        index.map(|index| self.load(index)).transpose()
    }
}

fn open(path: &Path) -> Outcome<Box<dyn MatFile>> {
    let (mut source, whole) = (Source::open(path)?, || Source::read_whole(path, 8192 * MIB));
    if source.format == Format::Mat4 {
        return Ok(Box::new(level4::Contents::of(whole()?)?));
    }
    Ok(match read_bytes(&mut source, 128)?[124..] {
        [0, 1, b'I', b'M'] => Box::new(level5::Contents::of(whole()?, false)?),
        [1, 0, b'M', b'I'] => Box::new(level5::Contents::of(whole()?, true)?),
        #[cfg(feature = "hdf5")]
        [0, 2, b'I', b'M'] | [2, 0, b'M', b'I'] => Box::new(hdf5::Contents::of(whole()?)?),
        #[cfg(not(feature = "hdf5"))]
        [0, 2, b'I', b'M'] | [2, 0, b'M', b'I'] => {
            bail!(
                "this MAT-file is version 7.3, which needs the feature `hdf5`: turn that on, or save it with -v7"
            )
        }
        _ => bail!("the MAT-file's header is damaged"),
    })
}

/// The arrays to choose from, for a look at their shapes.
pub(super) fn variables(path: &Path, wanted: Option<&str>) -> Outcome<Vec<Variable>> {
    let (file, wanted) = (open(path)?, wanted.map(tidied));
    let wanted = wanted.as_deref();
    if [2, 3].iter().any(|&rank| choose(file.variables(), rank, wanted).is_ok()) {
        return Ok(file.variables().to_vec());
    }
    Ok(unpacked(&*file, 2, wanted)?.into_iter().map(|(variable, _)| variable).collect())
}

pub(super) fn read(path: &Path, rank: usize, wanted: Option<&str>) -> Outcome<StoredArray> {
    let (file, wanted) = (open(path)?, wanted.map(tidied));
    let wanted = wanted.as_deref();
    if rank == 2
        && wanted.is_none_or(|name| name == "data")
        && let Some(signals) = conn::read(&*file, path)?
    {
        return Ok(signals);
    }
    let (chosen, mut labels) = match choose(file.variables(), rank, wanted) {
        Ok(index) => (file.load(index)?, Vec::new()),
        Err(_) => choose_within(&*file, rank, wanted)?,
    };
    let Value::Numbers(mut array) = chosen else { bail!("the variable holds no real numbers") };
    labels.extend(labels_beside(&*file));
    array.notes.labels = labels;
    Ok(array)
}

/// Labels are a help, so that those which cannot be read are no obstacle.
fn labels_beside(file: &dyn MatFile) -> Vec<Vec<String>> {
    let variables = file.variables().iter().enumerate();
    let named =
        variables.filter(|(_, variable)| names_labels(&variable.name) && variable.bytes < 16 * MIB);
    named.filter_map(|(index, _)| file.load(index).ok()?.labels()).collect()
}

/// An array inside a cell or a struct, and the labels among its sibling fields.
fn choose_within(
    file: &dyn MatFile,
    rank: usize,
    wanted: Option<&str>,
) -> Outcome<(Value, Vec<Vec<String>>)> {
    let (variables, mut values): (Vec<Variable>, Vec<_>) =
        unpacked(file, rank, wanted)?.into_iter().unzip();
    // A name such as `subject` or `subjects(2)` leaves the choice among what it holds.
    let is_within = |name: &str| {
        wanted
            .and_then(|wanted| name.strip_prefix(wanted))
            .is_some_and(|rest| rest.starts_with(['.', '{', '(']))
    };
    let within: Vec<usize> =
        (0..variables.len()).filter(|&index| is_within(&variables[index].name)).collect();
    let index = if within.is_empty() {
        choose(&variables, rank, wanted)?
    } else {
        within[choose(
            &within.iter().map(|&index| variables[index].clone()).collect::<Vec<_>>(),
            rank,
            None,
        )?]
    };
    let owner = |index: usize| variables[index].name.rsplit_once('.');
    let labels = (0..variables.len()).filter_map(|other| {
        let ((structure, _), (parent, field)) = (owner(index)?, owner(other)?);
        values[other].as_ref().filter(|_| structure == parent && names_labels(field))?.labels()
    });
    let labels = labels.collect();
    let value = match values.swap_remove(index) {
        Some(value) => Some(value),
        None => file.load_named(&variables[index].name)?,
    };
    Ok((value.unwrap_or(Value::Other("nothing")), labels))
}

/// The variables, with each cell array or struct that could be `wanted` replaced by what it holds.
fn unpacked(
    file: &dyn MatFile,
    rank: usize,
    wanted: Option<&str>,
) -> Outcome<Vec<(Variable, Option<Value>)>> {
    let top = wanted.and_then(|name| name.split(['.', '{', '(']).next());
    let mut all = Vec::new();
    for (index, variable) in file.variables().iter().enumerate() {
        let is_container =
            variable.shape.as_ref().is_err_and(|kind| kind == CELLS || kind == STRUCT);
        if is_container && top.is_none_or(|top| top == variable.name) {
            let mut leaves = Vec::new();
            file.load(index)?.flatten(Address::of_variable(&variable.name), rank, &mut leaves)?;
            all.extend(leaves.into_iter().map(|(name, value)| {
                (
                    Variable { name: name.spelled_like(wanted), shape: value.shape(), bytes: 0 },
                    Some(value),
                )
            }));
        } else {
            all.push((variable.clone(), None));
        }
    }
    Ok(all)
}

fn names_labels(name: &str) -> bool {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    has(&["label", "name", "roi", "region", "node", "parcel"])
        && !has(&["file", "subj", "cond", "net"])
}
