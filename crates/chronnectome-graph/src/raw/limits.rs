//! Sizes are checked here, before anything is allocated.

use super::{BLOCK_BITS, Block};
use crate::{Error, Graph};

pub const MAX_PACKED_NODES: usize = 1 << 16;
pub const MAX_NODES: usize = 1 << 24;
pub const MAX_STEPS: usize = 1 << 27;
const MAX_GIB: u32 = 8;
const MAX_WEIGHT_GIB: u32 = 32;

pub fn check_count(
    what: &'static str,
    count: usize,
    least: usize,
    most: usize,
) -> Result<(), Error> {
    if (least..=most).contains(&count) {
        Ok(())
    } else {
        Err(Error::Size { what, count, least, most })
    }
}

pub fn check_index(what: &'static str, index: usize, count: usize) -> Result<(), Error> {
    if index < count { Ok(()) } else { Err(Error::Index { what, index, count }) }
}

pub fn check_pair(a: usize, b: usize, nodes: usize) -> Result<(), Error> {
    check_index("node", a.max(b), nodes)?;
    if a == b { Err(Error::SelfLoop { node: a }) } else { Ok(()) }
}

pub fn check_sparse(nodes: usize, steps: usize) -> Result<(), Error> {
    check_count("nodes", nodes, 2, MAX_NODES)?;
    check_count("steps", steps, 1, MAX_STEPS)
}

pub fn check_packed(nodes: usize, steps: usize) -> Result<(), Error> {
    check_count("nodes", nodes, 2, MAX_PACKED_NODES)?;
    check_count("steps", steps, 1, MAX_STEPS)?;
    let snapshot = nodes * nodes.div_ceil(BLOCK_BITS) * size_of::<Block>() + size_of::<Graph>();
    check_bytes("the bit-packed snapshots", snapshot as f64 * steps as f64)
}

pub fn check_bytes(what: &'static str, bytes: f64) -> Result<(), Error> {
    check_limit(what, bytes, MAX_GIB)
}

/// A vector with one `value` for each cell of `shape`.
pub fn filled<T: Clone>(what: &'static str, shape: &[usize], value: T) -> Result<Vec<T>, Error> {
    let mut cells = reserve(what, shape, MAX_GIB)?;
    cells.resize(shape.iter().product(), value);
    Ok(cells)
}

/// An array of `value`s.
pub fn array<T: Clone, D: ndarray::Dimension>(
    what: &'static str,
    shape: impl ndarray::IntoDimension<Dim = D>,
    value: T,
) -> Result<ndarray::Array<T, D>, Error> {
    let shape = shape.into_dimension();
    let cells = filled(what, shape.slice(), value)?;
    Ok(ndarray::Array::from_shape_vec(shape, cells).expect("there is a value for each cell"))
}

pub(super) fn reserve_weights(pairs: usize, steps: usize) -> Result<Vec<f64>, Error> {
    reserve("the weights", &[pairs, steps], MAX_WEIGHT_GIB)
}

fn reserve<T>(what: &'static str, shape: &[usize], limit_gib: u32) -> Result<Vec<T>, Error> {
    let bytes = shape.iter().fold(size_of::<T>() as f64, |bytes, &side| bytes * side as f64);
    check_limit(what, bytes, limit_gib)?;
    let mut cells = Vec::new();
    let count = shape.iter().try_fold(1usize, |count, &side| count.checked_mul(side));
    match count.map(|count| cells.try_reserve_exact(count)) {
        Some(Ok(())) => Ok(cells),
        _ => Err(Error::TooLarge { what, bytes, reason: "the memory available".into() }),
    }
}

fn check_limit(what: &'static str, bytes: f64, limit_gib: u32) -> Result<(), Error> {
    if bytes <= f64::from(limit_gib) * f64::from(1u32 << 30) {
        return Ok(());
    }
    Err(Error::TooLarge { what, bytes, reason: format!("the limit of {limit_gib} GiB") })
}
