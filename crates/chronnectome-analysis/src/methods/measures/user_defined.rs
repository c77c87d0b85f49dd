//! Measures from other crates.

use std::panic::RefUnwindSafe;

use chronnectome_graph::{TemporalGraph, WeightedTemporalGraph};
use chronnectome_signal::{About, TimeSeries};
use ndarray::Array1;

/// A measure of your own. [`Measure::own`](crate::Measure::own) makes it usable wherever a built-in one is.
///
/// ```
/// use chronnectome_analysis::methods::{About, MeasureInput, MeasureMethod};
/// use chronnectome_analysis::{Measure, Measures};
/// use chronnectome_graph::TemporalGraph;
///
/// struct Contacts;
///
/// impl MeasureMethod for Contacts {
///     fn about(&self) -> About {
///         About::new("contacts", "The number of contacts.").changing_with_length()
///     }
///
///     fn of_network(&self, input: &MeasureInput) -> Option<f64> {
///         Some(input.network.contact_count() as f64)
///     }
/// }
///
/// let network = TemporalGraph::from_contacts(3, 2, [(0, 0, 1), (1, 1, 2)])?;
/// assert_eq!(Measures::new([Measure::own(&Contacts)]).of_network(&network)?, [2.0]);
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
pub trait MeasureMethod: Sync + RefUnwindSafe {
    /// Its name and version, what it needs, and its [levels](About::levels). Saved results are keyed by the name and the
    /// version, so give each setting a name of its own.
    fn about(&self) -> About;

    /// Its value for the whole network, or `None` where it is undefined.
    fn of_network(&self, input: &MeasureInput) -> Option<f64>;

    /// Its value for each node, with NaN where it is undefined. By default it has none.
    fn of_nodes(&self, input: &MeasureInput) -> Option<Array1<f64>> {
        let _ = input;
        None
    }
}

/// What a measure is taken of. The weights and the signals are there if the measure [needs](About::needs) them.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MeasureInput<'a> {
    /// The binary network.
    pub network: &'a TemporalGraph,
    /// The weights that it was made of.
    pub weights: Option<&'a WeightedTemporalGraph>,
    /// The cleaned signals that those were made of.
    pub signals: Option<&'a TimeSeries>,
}
