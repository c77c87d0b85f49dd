//! The one list of built-in null models of a temporal network, by name.

use std::fmt;
use std::panic::RefUnwindSafe;

use chronnectome_graph::{Convention, TemporalGraph, TemporalNetwork};
use chronnectome_models::{self as models, Geometry, Hyperbolic, Spherical, Square, Torus};
use chronnectome_signal::{About, Needs};
use rand::distr::Distribution;
use rand::{Rng, SeedableRng};

use super::papers::*;
use super::{is_spelling_of, unknown};
use crate::Error;

/// A null model of a temporal network. It displays as its [name](Self::names).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum NullModel {
    /// `rth`, matched to each network's size and degree.
    Rth(Hyperbolic),
    /// `rts`, likewise.
    Rts(Square),
    /// `rtt`, likewise.
    Rtt(Torus),
    /// `rtpt`: [`PermutedTimes`](models::PermutedTimes).
    Rtpt,
    /// `rte`: [`RandomisedEdges`](models::RandomisedEdges).
    Rte,
    /// `snapshot_shuffle`: [`SnapshotShuffle`](models::SnapshotShuffle).
    SnapshotShuffle,
    /// `shuffled_timestamps`: [`ShuffledTimestamps`](models::ShuffledTimestamps).
    ShuffledTimestamps,
    /// `rewired_snapshots`: [`RewiredSnapshots`](models::RewiredSnapshots).
    RewiredSnapshots,
    /// `markov_contacts`: [`MarkovContacts`](models::MarkovContacts).
    MarkovContacts,
    /// `phase`: [phase surrogates](chronnectome_signal::Pipeline::phase_surrogates) of the signals.
    Phase,
    /// `autoregression`: [autoregressive surrogates](chronnectome_signal::Pipeline::autoregressive_surrogates) of this order.
    Autoregression(usize),
    /// A model of your own, from [`own`](Self::own).
    Own(OwnNull),
    /// `spherical`, matched to each network's size and degree.
    Spherical(Spherical),
}

/// A null model of your own. [`NullModel::own`] makes it usable wherever a built-in one is.
///
/// For a single test, any `Distribution` will do: see [`NullTest`](crate::NullTest).
pub trait NullMethod: Sync + RefUnwindSafe {
    /// Its name and version. Saved results are keyed by these two, so give each setting a name of its own.
    fn about(&self) -> About;

    /// One random network like this one, with the same nodes. All its random numbers must come from `rng`.
    fn draw(&self, network: &TemporalGraph, rng: &mut models::SeededRng) -> TemporalGraph;
}

/// A [`NullMethod`] inside a [`NullModel`]. Two are equal if they say the same of themselves.
#[derive(Clone, Copy)]
pub struct OwnNull(&'static dyn NullMethod);

impl PartialEq for OwnNull {
    fn eq(&self, other: &Self) -> bool {
        self.0.about() == other.0.about()
    }
}

impl fmt::Debug for OwnNull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let About { name, version, .. } = self.0.about();
        write!(f, "{name} {version}")
    }
}

#[rustfmt::skip]
const LIST: [About; 12] = [
    about("rth", ROSSI, "Points move in a hyperbolic disc, and near ones are joined."),
    about("rts", ROSSI, "Points move in a square, and near ones are joined."),
    about("rtt", ROSSI, "Points move on a torus, and near ones are joined."),
    About::new("spherical", "Stationary signals with a few common factors are correlated in short windows, and the strongest pairs are joined."),
    about("rtpt", ROSSI, "The contacts keep their pairs, and their times are permuted."),
    about("rte", ROSSI, "Each step keeps its number of edges, which are put between random pairs."),
    about("snapshot_shuffle", GAUVIN, "The steps are put in a random order."),
    about("shuffled_timestamps", GAUVIN, "Contacts trade their times, so that each pair and each step keeps its number of contacts."),
    about("rewired_snapshots", MASLOV, "Each step's edges are swapped, so that every node keeps its degree there."),
    about("markov_contacts", CLEMENTI, "Each pair's contacts start and stop at random, at rates that are fitted to that pair."),
    about("phase", PRICHARD, "The signals get random phases, and keep their spectra and cross-spectra.").needs(Needs::Signals),
    about("autoregression", LIEGEOIS, "The signals are drawn from a fitted multivariate autoregression.").needs(Needs::Signals),
];

/// Those that need no parameter.
const OTHERS: [NullModel; 8] = [
    NullModel::Rtpt,
    NullModel::Rte,
    NullModel::SnapshotShuffle,
    NullModel::ShuffledTimestamps,
    NullModel::RewiredSnapshots,
    NullModel::MarkovContacts,
    NullModel::Phase,
    NullModel::Autoregression(1),
];

impl NullModel {
    /// What each built-in model says of itself. A later release may have more.
    pub fn all() -> impl Iterator<Item = About> {
        LIST.into_iter()
    }

    /// The names that [`named`](Self::named) takes. The spherical model has four parameters, and so is not among them.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(|about| about.name).filter(|&name| name != "spherical")
    }

    /// A model of your own. One whose settings are chosen at run time can be made static by `Box::leak`.
    pub fn own(method: &'static dyn NullMethod) -> Self {
        Self::Own(OwnNull(method))
    }

    /// The model of this name. RTH needs both parameters, RTS and RTT a speed, and the others none.
    /// An autoregression has order 1.
    ///
    /// # Errors
    /// If there is no such model, or a parameter is missing, out of range or not the model's.
    pub fn named(name: &str, alpha: Option<f64>, speed: Option<f64>) -> Result<Self, Error> {
        let name = Self::all()
            .map(|about| about.name)
            .find(|known| is_spelling_of(name, known))
            .ok_or_else(|| unknown("null model", name, Self::names()))?;
        let wrong =
            |needs: &str| Error::Choice { problem: format!("the null model {name} takes {needs}") };
        match (name, alpha, speed) {
            ("rth", Some(alpha), Some(speed)) => Ok(Self::Rth(Hyperbolic::new(alpha, speed)?)),
            ("spherical", ..) => Err(wrong("the four parameters shared, decay, noise and samples")),
            ("rth", ..) => Err(wrong("an alpha and a speed")),
            ("rts", None, Some(speed)) => Ok(Self::Rts(Square::new(speed)?)),
            ("rtt", None, Some(speed)) => Ok(Self::Rtt(Torus::new(speed)?)),
            ("rts" | "rtt", ..) => Err(wrong("a speed, and no alpha")),
            _ => {
                let found = OTHERS.into_iter().find(|model| model.name() == name);
                found
                    .filter(|_| alpha.or(speed).is_none())
                    .ok_or_else(|| wrong("neither an alpha nor a speed"))
            }
        }
    }

    /// Sets the convention of RTH, and leaves any other model as it is.
    #[must_use]
    pub fn convention(self, convention: Convention) -> Self {
        match self {
            Self::Rth(space) => Self::Rth(space.convention(convention)),
            other => other,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Rth(_) => "rth",
            Self::Rts(_) => "rts",
            Self::Rtt(_) => "rtt",
            Self::Spherical(_) => "spherical",
            Self::Rtpt => "rtpt",
            Self::Rte => "rte",
            Self::SnapshotShuffle => "snapshot_shuffle",
            Self::ShuffledTimestamps => "shuffled_timestamps",
            Self::RewiredSnapshots => "rewired_snapshots",
            Self::MarkovContacts => "markov_contacts",
            Self::Phase => "phase",
            Self::Autoregression(_) => "autoregression",
            Self::Own(custom) => custom.0.about().name,
        }
    }

    /// As [`of`](Self::of), for the store that models from other crates take.
    pub(crate) fn of_packed(
        self,
        network: &TemporalGraph,
    ) -> Result<AnyModel<'_, TemporalGraph>, Error> {
        match self {
            Self::Own(custom) => Ok(AnyModel::from_fn(move |rng| custom.0.draw(network, rng))),
            _ => self.of(network),
        }
    }

    /// The built-in model of one network. Surrogates need its signals, and are an error here.
    pub(crate) fn of<G: TemporalNetwork>(self, network: &G) -> Result<AnyModel<'_, G>, Error> {
        Ok(match self {
            Self::Rth(space) => AnyModel::new(space.matching(network)?),
            Self::Rts(space) => AnyModel::new(space.matching(network)?),
            Self::Rtt(space) => AnyModel::new(space.matching(network)?),
            Self::Spherical(sphere) => AnyModel::new(sphere.matching(network)?),
            Self::Rtpt => AnyModel::new(models::PermutedTimes::new(network)),
            Self::Rte => AnyModel::new(models::RandomisedEdges::new(network)),
            Self::SnapshotShuffle => AnyModel::new(models::SnapshotShuffle::new(network)),
            Self::ShuffledTimestamps => AnyModel::new(models::ShuffledTimestamps::new(network)),
            Self::RewiredSnapshots => AnyModel::new(models::RewiredSnapshots::new(network)),
            Self::MarkovContacts => AnyModel::new(models::MarkovContacts::fit(network)),
            Self::Own(_) => unreachable!("it is given a packed network"),
            Self::Phase | Self::Autoregression(_) => {
                let problem = format!(
                    "it is a network, but the null model {self} randomises signals: give those, or choose another"
                );
                return Err(Error::Choice { problem });
            }
        })
    }
}

impl fmt::Display for NullModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A model whose type is chosen at run time. It seeds a generator of one known type, since a
/// `Distribution` takes any and so cannot be boxed.
pub(crate) struct AnyModel<'a, G>(Box<dyn Fn(&mut models::SeededRng) -> G + Sync + 'a>);

impl<'a, G> AnyModel<'a, G> {
    pub(crate) fn new(model: impl Distribution<G> + Sync + 'a) -> Self {
        Self::from_fn(move |rng| model.sample(rng))
    }

    pub(crate) fn from_fn(draw: impl Fn(&mut models::SeededRng) -> G + Sync + 'a) -> Self {
        Self(Box::new(draw))
    }
}

impl<G> Distribution<G> for AnyModel<'_, G> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> G {
        (self.0)(&mut models::SeededRng::from_rng(rng))
    }
}
