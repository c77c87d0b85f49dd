/// What a measure, a method of connectivity or a null model says of itself. Help texts and the manual's list of
/// methods are made from these.
///
/// ```
/// use chronnectome_signal::{About, Needs};
///
/// let about = About::new("peak_weight", "The largest weight at any step.").needs(Needs::Weights).changing_with_length();
/// assert_eq!((about.unit, about.version), ("", 1));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct About {
    /// Its name in snake case, by which it is chosen and its column is headed.
    pub name: &'static str,
    /// One sentence.
    pub definition: &'static str,
    /// The authors and the year of a paper that defines or uses it, or nothing.
    pub citation: &'static str,
    /// That paper's DOI, or nothing.
    pub doi: &'static str,
    /// The unit of its values, or nothing for a plain number.
    pub unit: &'static str,
    /// The input that it works on.
    pub needs: Needs,
    /// Whether a measure has a value for the whole network.
    pub is_of_network: bool,
    /// Whether a measure has a value for each node.
    pub is_of_nodes: bool,
    /// Whether a measure's expected value changes with the length of a recording of stationary signals.
    pub changes_with_length: bool,
    /// Saved results are computed again when this changes.
    pub version: u32,
}

/// The input that a method works on. Each kind gives the kinds before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Needs {
    /// A binary temporal network.
    Network,
    /// A weight for each pair at each step.
    Weights,
    /// The regions' signals.
    Signals,
}

impl About {
    /// Version 1 of a method that needs a binary network, and has a value for the whole of it.
    pub const fn new(name: &'static str, definition: &'static str) -> Self {
        Self {
            name,
            definition,
            citation: "",
            doi: "",
            unit: "",
            needs: Needs::Network,
            is_of_network: true,
            is_of_nodes: false,
            changes_with_length: false,
            version: 1,
        }
    }

    /// Names its paper, as in `"Tang et al. (2010)"` and `"10.1103/PhysRevE.81.055101"`.
    pub const fn citing(self, citation: &'static str, doi: &'static str) -> Self {
        Self { citation, doi, ..self }
    }

    /// Sets the unit.
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// Sets the input that it works on.
    pub const fn needs(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    /// Says whether a measure has a value for the whole network, and whether it has one for each node.
    pub const fn levels(self, is_of_network: bool, is_of_nodes: bool) -> Self {
        Self { is_of_network, is_of_nodes, ..self }
    }

    /// Says that recordings of different lengths differ in the measure, whatever the brains do.
    pub const fn changing_with_length(self) -> Self {
        Self { changes_with_length: true, ..self }
    }

    /// Sets the version. Raise it with any change that gives other numbers for the same input.
    pub const fn version(self, version: u32) -> Self {
        Self { version, ..self }
    }
}
