//! Sizes are checked here, before anything is allocated. `what` names the result in the message.

#![allow(clippy::missing_errors_doc, reason = "each fails with `TooLarge`")]

use std::sync::Once;

use ndarray::{Array, Dimension, IntoDimension};

/// The most that one result may take.
const MAX_GIB: u32 = 8;

/// Smaller sizes are not worth a call to the system.
const LEAST_PROBED: f64 = (64 << 20) as f64;

/// A refused allocation. Users see it as `chronnectome_graph::Error::TooLarge`.
#[derive(Debug, Clone, PartialEq)]
pub struct TooLarge {
    /// The result that was asked for.
    pub what: &'static str,
    /// Its size, which may be beyond any integer.
    pub bytes: f64,
    /// What it is more than.
    pub reason: String,
}

/// Checks a size against the limit of 8 GiB, and against the memory that is [available](check_available).
pub fn check_bytes(what: &'static str, bytes: f64) -> Result<(), TooLarge> {
    check_limit(what, bytes, MAX_GIB)?;
    check_available(what, bytes)
}

/// Checks the size of a result that is never held, such as a file, against the limit alone.
pub fn check_unheld(what: &'static str, bytes: f64) -> Result<(), TooLarge> {
    check_limit(what, bytes, MAX_GIB)
}

/// Asks the system for this much memory and gives it back untouched, for work that will take it in
/// many small pieces, none of which could fail but by an abort.
pub fn check_available(what: &'static str, bytes: f64) -> Result<(), TooLarge> {
    if bytes >= LEAST_PROBED {
        std::hint::black_box(reserve::<u8>(what, &[bytes as usize], u32::MAX)?);
    }
    Ok(())
}

/// glibc hands each draw's memory back to the system, and faults it in again for the next, which can
/// cost a fifth of a test. It stops once it has seen a large block freed. Other allocators ignore this.
pub fn keep_between_draws() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        // It is never touched, and its failure does no harm.
        let _ = std::hint::black_box(reserve::<u8>("a spare block", &[16 << 20], MAX_GIB));
    });
}

/// A vector with one `value` for each cell of `shape`.
pub fn filled<T: Clone>(what: &'static str, shape: &[usize], value: T) -> Result<Vec<T>, TooLarge> {
    let mut cells = reserve(what, shape, MAX_GIB)?;
    cells.resize(shape.iter().product(), value);
    Ok(cells)
}

/// An array of `value`s.
pub fn array<T: Clone, D: Dimension>(
    what: &'static str,
    shape: impl IntoDimension<Dim = D>,
    value: T,
) -> Result<Array<T, D>, TooLarge> {
    let shape = shape.into_dimension();
    let cells = filled(what, shape.slice(), value)?;
    Ok(Array::from_shape_vec(shape, cells).expect("there is a value for each cell"))
}

/// An empty vector with room for each cell of `shape`, under a limit of its own.
pub fn reserve<T>(what: &'static str, shape: &[usize], limit_gib: u32) -> Result<Vec<T>, TooLarge> {
    let bytes = size_of::<T>() as f64 * shape.iter().map(|&side| side as f64).product::<f64>();
    check_limit(what, bytes, limit_gib)?;
    let mut cells = Vec::new();
    let count = shape.iter().try_fold(1usize, |count, &side| count.checked_mul(side));
    match count.map(|count| cells.try_reserve_exact(count)) {
        Some(Ok(())) => Ok(cells),
        _ => Err(TooLarge { what, bytes, reason: "the memory available".into() }),
    }
}

fn check_limit(what: &'static str, bytes: f64, limit_gib: u32) -> Result<(), TooLarge> {
    if bytes <= f64::from(limit_gib) * f64::from(1u32 << 30) {
        return Ok(());
    }
    Err(TooLarge { what, bytes, reason: format!("the limit of {limit_gib} GiB") })
}
