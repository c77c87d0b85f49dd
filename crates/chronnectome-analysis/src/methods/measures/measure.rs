use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use chronnectome_graph::TemporalGraph;
use chronnectome_signal::{About, Needs};

use super::list::{Entry, list};
use super::user_defined::MeasureMethod;
use crate::Error;
use crate::methods::{is_spelling_of, unknown};

static BUILT_IN: &[Entry<TemporalGraph>] = &list();

/// A measure of a temporal network. A built-in one is parsed from the name of its column, such as
/// `s` or `volatility`. It displays as that name.
#[derive(Clone, Copy)]
pub struct Measure(pub(super) Kind);

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Its place in the list.
    BuiltIn(usize),
    Own(&'static dyn MeasureMethod),
}

impl Measure {
    /// Every built-in one. A later release may have more, in another order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..BUILT_IN.len()).map(|place| Self(Kind::BuiltIn(place)))
    }

    /// What is measured where the user names nothing: `s`, `clustering` and `volatility`.
    pub fn usual() -> impl Iterator<Item = Self> {
        ["s", "clustering", "volatility"].into_iter().flat_map(str::parse)
    }

    /// A measure of your own. One whose settings are chosen at run time can be made static by `Box::leak`.
    pub fn own(method: &'static dyn MeasureMethod) -> Self {
        Self(Kind::Own(method))
    }

    /// Its definition, paper, unit and properties.
    pub fn about(self) -> About {
        match self.0 {
            Kind::BuiltIn(place) => {
                let (about, of_network, of_nodes) = &BUILT_IN[place];
                about.levels(of_network.is_some(), of_nodes.is_some())
            }
            Kind::Own(method) => method.about(),
        }
    }

    /// The name of its column.
    pub fn name(self) -> &'static str {
        self.about().name
    }

    /// Whether it has a value for the whole network.
    pub fn is_of_network(self) -> bool {
        self.about().is_of_network
    }

    /// Whether it has a value for each node.
    pub fn is_of_nodes(self) -> bool {
        self.about().is_of_nodes
    }

    /// Whether a binary network is enough for it. The others need its weights, or the signals.
    pub fn is_of_edges(self) -> bool {
        self.needs() == Needs::Network
    }

    pub(crate) fn needs(self) -> Needs {
        self.about().needs
    }

    pub(super) fn is_user_defined(self) -> bool {
        matches!(self.0, Kind::Own(_))
    }
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        (self.is_user_defined(), self.about()) == (other.is_user_defined(), other.about())
    }
}

impl Eq for Measure {}

impl Hash for Measure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::all().find(|measure| is_spelling_of(name, measure.name()));
        found.ok_or_else(|| unknown("measure", name, Self::all().map(Self::name)))
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Measure").field(&self.name()).finish()
    }
}
