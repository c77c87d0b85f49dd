//! The one list of built-in methods of connectivity.

mod cofluctuation;
mod exponential;
mod partial;

use std::sync::{Mutex, PoisonError};

use chronnectome_signal::{
    self as signal, About, Connectivity, ConnectivityMethod, Needs, SlidingWindow, Taper,
};

use super::papers::*;
use super::{is_spelling_of, unknown};
use crate::Error;

/// A number above 0 that one method of connectivity takes. In a plan it is a key of `[network]`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MethodParameter {
    /// Its name in snake case.
    pub name: &'static str,
    /// What it means, in a sentence.
    pub definition: &'static str,
    /// Its default.
    pub default: f64,
    /// Whether it must be a whole number.
    pub is_whole: bool,
}

const AVERAGE: MethodParameter = MethodParameter {
    name: "average",
    definition: "The consecutive products that the method \"derivative\" averages.",
    default: 1.0,
    is_whole: true,
};

/// Makes a method of a window, and of a value for each of its parameters.
type Make = fn(SlidingWindow, &[f64]) -> Result<Connectivity, signal::Error>;

/// A new method is a new entry here. Plans, the examples and Python then have it, with its parameters.
#[rustfmt::skip]
const LIST: &[(About, &[MethodParameter], Make)] = &[
    (about("window", ALLEN, "Pearson correlation in rectangular windows."),
        &[], |window, _| Ok(Connectivity::Window(window))),
    (about("tapered", ALLEN, "Pearson correlation in Hamming windows."),
        &[], |window, _| Ok(Connectivity::Window(window.taper(Taper::Hamming)?))),
    (about("distance", THOMPSON, "For each volume, the Pearson correlation that weights the others by their likeness to it."),
        &[], |_, _| Ok(Connectivity::DistanceWeighted)),
    (about("jackknife", RICHTER, "For each volume, minus the Pearson correlation of all the others."),
        &[], |_, _| Ok(Connectivity::Jackknife)),
    (about("derivative", SHINE, "The product of two regions' standardised changes from one volume to the next."),
        &[AVERAGE], |_, values| Ok(Connectivity::Derivatives(values[0] as usize))),
    (about("phase", PEDERSEN, "How close two regions' instantaneous phases are, which needs signals in a narrow band."),
        &[], |_, _| Ok(Connectivity::PhaseSynchrony)),
    (partial::ABOUT, &[], |window, _| Ok(kept(partial::Partial(window)))),
    (cofluctuation::ABOUT, &[], |_, _| Ok(kept(cofluctuation::Cofluctuation))),
    (exponential::ABOUT, &[exponential::HALF_LIFE], |_, values| Ok(kept(exponential::Exponential(values[0])))),
];

/// A method that lives as long as the program. Each different one is kept only once.
fn kept(method: impl ConnectivityMethod + 'static) -> Connectivity {
    static KEPT: Mutex<Vec<&dyn ConnectivityMethod>> = Mutex::new(Vec::new());
    let (mut all, identity) =
        (KEPT.lock().unwrap_or_else(PoisonError::into_inner), |of: &dyn ConnectivityMethod| {
            (of.about(), of.window(), of.parameters())
        });
    let place =
        all.iter().position(|other| identity(*other) == identity(&method)).unwrap_or(all.len());
    if place == all.len() {
        all.push(Box::leak(Box::new(method)));
    }
    Connectivity::own(all[place])
}

/// Every built-in method of connectivity. A later release may have more.
pub fn connectivities() -> impl Iterator<Item = About> {
    LIST.iter().map(|(about, ..)| about.needs(Needs::Signals))
}

/// The parameters of the built-in method of this name.
pub fn parameters_of(name: &str) -> &'static [MethodParameter] {
    LIST.iter()
        .find(|(about, ..)| is_spelling_of(name, about.name))
        .map_or(&[], |(_, parameters, _)| parameters)
}

/// The built-in method of this name. The methods with windows take `window`. A [parameter](parameters_of) that is not among
/// the `given` ones has its default.
///
/// ```
/// use chronnectome_analysis::methods::connectivity;
/// use chronnectome_signal::SlidingWindow;
///
/// let method = connectivity("exponential", SlidingWindow::seconds(60.0, 30.0)?, &[("half_life", 15.0)])?;
/// assert!(method.gives_correlations());
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
///
/// # Errors
/// If there is no such method, it has no such parameter, or a value or the window does not suit it.
pub fn connectivity(
    name: &str,
    window: SlidingWindow,
    given: &[(&str, f64)],
) -> Result<Connectivity, Error> {
    let found = LIST.iter().find(|(about, ..)| is_spelling_of(name, about.name));
    let (about, parameters, make) =
        found.ok_or_else(|| unknown("method", name, connectivities().map(|about| about.name)))?;
    let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.default).collect();
    for &(key, value) in given {
        let Some(place) =
            parameters.iter().position(|parameter| is_spelling_of(key, parameter.name))
        else {
            return Err(Error::Choice {
                problem: format!("the method {} has no parameter {key}", about.name),
            });
        };
        let MethodParameter { name, is_whole, .. } = parameters[place];
        let accepted =
            if is_whole { "a whole number of at least 1" } else { "positive and finite" };
        crate::error::require(
            value > 0.0 && value.is_finite() && !(is_whole && value.fract() > 0.0),
            name,
            value,
            accepted,
        )?;
        values[place] = value;
    }
    Ok(make(window, &values)?)
}
