//! The one list of built-in methods of connectivity.

use chronnectome_signal::{self as signal, About, Connectivity, Needs, SlidingWindow, Taper};

use super::papers::*;
use super::{is_spelling_of, unknown};
use crate::Error;

/// Makes a method of a window, and of a number of values to average.
type Make = fn(SlidingWindow, usize) -> Result<Connectivity, signal::Error>;

/// A new method is a new entry here.
#[rustfmt::skip]
const LIST: [(About, Make); 6] = [
    (about("window", ALLEN, "Pearson correlation in rectangular windows."),
        |window, _| Ok(Connectivity::Window(window))),
    (about("tapered", ALLEN, "Pearson correlation in Hamming windows."),
        |window, _| Ok(Connectivity::Window(window.taper(Taper::Hamming)?))),
    (about("distance", THOMPSON, "For each volume, the Pearson correlation that weights the others by their likeness to it."),
        |_, _| Ok(Connectivity::DistanceWeighted)),
    (about("jackknife", RICHTER, "For each volume, minus the Pearson correlation of all the others."),
        |_, _| Ok(Connectivity::Jackknife)),
    (about("derivative", SHINE, "The product of two regions' standardised changes from one volume to the next."),
        |_, averaged| Ok(Connectivity::Derivatives(averaged))),
    (about("phase", PEDERSEN, "How close two regions' instantaneous phases are, which needs signals in a narrow band."),
        |_, _| Ok(Connectivity::PhaseSynchrony)),
];

/// Every built-in method of connectivity. A later release may have more.
pub fn connectivities() -> impl Iterator<Item = About> {
    LIST.into_iter().map(|(about, _)| about.needs(Needs::Signals))
}

/// The built-in method of this name. The methods with windows take `window`, and `derivative` averages `averaged` products.
///
/// # Errors
/// If there is no such method, or the window does not suit it.
pub fn connectivity(
    name: &str,
    window: SlidingWindow,
    averaged: usize,
) -> Result<Connectivity, Error> {
    let found = LIST.into_iter().find(|(about, _)| is_spelling_of(name, about.name));
    let (_, make) =
        found.ok_or_else(|| unknown("method", name, connectivities().map(|about| about.name)))?;
    Ok(make(window, averaged)?)
}
