use std::path::Path;

use chronnectome_graph::raw::{self, Assembly};
use chronnectome_graph::{ContactSequence, TemporalGraph, TemporalNetwork, WeightedTemporalGraph};
use ndarray::{Array3, ArrayView2, Axis};

use crate::array::StoredArray;
use crate::error::{Outcome, bail, in_file};
use crate::list::contacts::ContactList;
use crate::matrix::{asymmetry, mirror_lone_triangle};
use crate::network_sidecar::NetworkSidecar;
use crate::table::Table;
use crate::{Error, list};

/// The order of a contact list's first columns. Further ones are ignored, unless they are weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Columns {
    /// `i j t`
    TimeLast,
    /// `t i j`, as SocioPatterns writes.
    TimeFirst,
    /// `i j t w`
    TimeThenWeight,
    /// `i j w t`, as KONECT writes.
    WeightThenTime,
}

/// The order of a temporal array's axes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axes {
    /// `[step, node, node]`
    StepFirst,
    /// `[node, node, step]`, as Teneto has it.
    StepLast,
}

/// Reads a temporal network from a contact list, or from an array in `.npy`, `.npz` or `.mat`.
///
/// A list may have weights, and its times may be dates. A network that was saved by this crate gets
/// its size, gaps and names back from the JSON file beside it. Any other is fully observed, except
/// where all the weights of a step or a node are missing.
///
/// ```
/// use chronnectome_io::{TemporalReader, write_text};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("contacts.txt");
/// write_text(&path, "V1 V2 100\nV2 MT 101\nV1 V2 103\n")?;
/// let data = TemporalReader::new().read(&path)?;
/// assert_eq!(data.names, ["MT", "V1", "V2"]);
/// assert_eq!(data.network.contacts().collect::<Vec<_>>(), [(0, 1, 2), (1, 0, 2), (3, 1, 2)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct TemporalReader {
    columns: Option<Columns>,
    step_length: Option<f64>,
    axes: Option<Axes>,
    pub(crate) variable: Option<String>,
    threshold: Option<f64>,
}

/// A temporal network, and what its file said besides.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TemporalData {
    /// The network. `TemporalGraph::try_from` packs it into bits.
    pub network: ContactSequence,
    /// Each node's name: integers first and rising, then text in order. An array's are those that
    /// were saved with it, or else its indices.
    pub names: Vec<String>,
    /// Pairs of names that differ only in case, spacing or punctuation, and so may be typing errors.
    /// They are kept as different nodes.
    pub similar_names: Vec<[String; 2]>,
    /// The time at which step 0 begins: the first stamp, or 0 for an array. A date counts seconds from 1970.
    pub start: f64,
    /// The time that a step takes, in the file's units, or 1 for an array.
    pub step_length: f64,
    /// The rows that joined a node to itself, and were dropped.
    pub self_contacts: usize,
    /// The rows that repeated a contact within its step.
    pub repeated_contacts: usize,
    /// The columns of a list that were not read, in words for a message.
    pub ignored_columns: Vec<String>,
}

impl TemporalData {
    /// A network whose nodes and steps count from 0.
    fn counted(network: ContactSequence) -> Self {
        Self {
            names: match network.names() {
                Some(names) => names.to_vec(),
                None => (0..network.node_count()).map(|node| node.to_string()).collect(),
            },
            network,
            similar_names: Vec::new(),
            start: 0.0,
            step_length: 1.0,
            self_contacts: 0,
            repeated_contacts: 0,
            ignored_columns: Vec::new(),
        }
    }
}

impl TemporalReader {
    /// A reader with no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a list's order of columns. Without it a header names them, or only one order must fit.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Sets the time that a list's steps take. By default it is the greatest common divisor of the
    /// gaps between stamps, to nine decimals. For dates it is in seconds.
    pub fn step_length(self, length: f64) -> Self {
        Self { step_length: Some(length), ..self }
    }

    /// Sets an array's order of axes. Without it the shape decides, and then symmetry.
    pub fn axes(self, axes: Axes) -> Self {
        Self { axes: Some(axes), ..self }
    }

    /// Names the array to read from a `.mat` or `.npz` file that has several.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Makes a contact of each weight that is at least this. A list's weight of 0 is never one.
    ///
    /// Without a threshold, a list's weights must be counts, and an array's 0 or 1.
    pub fn threshold(self, weight: f64) -> Self {
        Self { threshold: Some(weight), ..self }
    }

    /// Whether a file holds a temporal network beyond doubt, and so no signals: an array with three
    /// axes, a list whose header names its nodes and its time, or one that starts with its size.
    /// A file that cannot be read holds none.
    pub fn recognises(&self, path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        match StoredArray::is_temporal(path, self.variable.as_deref()) {
            Ok(Some(is_temporal)) => is_temporal,
            Ok(None) => Table::read(path).is_ok_and(|table| list::is_network(&table)),
            Err(_) => false,
        }
    }

    /// Reads a contact list, or an array that is symmetric or triangular.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, exceeds the [limits](crate#limits), or needs a
    /// [`Setting`](crate::Setting), or the threshold is NaN.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<TemporalData, Error> {
        let path = path.as_ref();
        in_file(path, || {
            if self.threshold.is_some_and(f64::is_nan) {
                bail!(Threshold, "the threshold is not a number");
            }
            let sidecar = NetworkSidecar::beside(path)?;
            if let Some(stored) = StoredArray::read(path, 3, self.variable.as_deref())? {
                self.check_no_step_length()?;
                let network = match self.threshold {
                    Some(_) => self.thresholded(&self.weights_in(stored, sidecar.as_ref())?)?,
                    None => self.contacts_in(stored, sidecar.as_ref())?,
                };
                return Ok(TemporalData::counted(network));
            }
            let table = Table::read(path)?;
            if let Some(size) = list::sized::declared_size(&table) {
                self.check_no_step_length()?;
                let network = self.thresholded(&list::sized::read(&table, size)?)?;
                return Ok(TemporalData { start: 1.0, ..TemporalData::counted(network) });
            }
            match sidecar {
                Some(sidecar) if self.threshold.is_none() => {
                    self.in_longer_steps(list::saved::read(&table, &sidecar)?)
                }
                _ => ContactList::read(
                    table,
                    self.columns,
                    self.step_length,
                    self.threshold.is_some(),
                )?
                .into_data(self.threshold),
            }
        })
    }

    /// Reads an array of weights that is symmetric or triangular, or a list with weights, in which a
    /// pair that is not listed has 0.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if a list has no weights or gives a pair two in one step.
    pub fn read_weights(&self, path: impl AsRef<Path>) -> Result<WeightedTemporalGraph, Error> {
        let path = path.as_ref();
        in_file(path, || {
            if let Some(stored) = StoredArray::read(path, 3, self.variable.as_deref())? {
                return self.weights_in(stored, NetworkSidecar::beside(path)?.as_ref());
            }
            let table = Table::read(path)?;
            match list::sized::declared_size(&table) {
                Some(size) => list::sized::read(&table, size),
                None => {
                    ContactList::read(table, self.columns, self.step_length, true)?.to_weights()
                }
            }
        })
    }

    fn check_no_step_length(&self) -> Outcome<()> {
        if self.step_length.is_some() {
            bail!("it has its own steps, so no length of a step can be given");
        }
        Ok(())
    }

    fn weights_in(
        &self,
        stored: StoredArray,
        sidecar: Option<&NetworkSidecar>,
    ) -> Outcome<WeightedTemporalGraph> {
        let weights =
            WeightedTemporalGraph::from_weights(&self.oriented(stored.into_decimals()?, sidecar)?)?;
        match sidecar {
            Some(sidecar) => sidecar.mark_weights(weights),
            None => Ok(weights),
        }
    }

    fn contacts_in(
        &self,
        stored: StoredArray,
        sidecar: Option<&NetworkSidecar>,
    ) -> Outcome<ContactSequence> {
        let array = self.oriented(stored.into_array(|value| value as f32)?, sidecar)?;
        let is_weight = |((_, a, b), value): &((usize, usize, usize), &f32)| {
            a != b && **value != 0.0 && **value != 1.0
        };
        if let Some((_, value)) = array.indexed_iter().find(is_weight) {
            bail!(
                Threshold,
                "it holds {value}, but a network holds 0 and 1: threshold weights first, or give the least weight that makes a contact"
            );
        }
        let network = ContactSequence::from(&TemporalGraph::from_adjacency(&array)?);
        match sidecar {
            Some(sidecar) => sidecar.mark(network),
            None => Ok(network),
        }
    }

    fn thresholded(&self, weights: &WeightedTemporalGraph) -> Outcome<ContactSequence> {
        let is_binary = raw::weights(weights)
            .iter()
            .all(|&weight| weight == 0.0 || weight == 1.0 || weight.is_nan());
        match self.threshold.or(is_binary.then_some(1.0)) {
            Some(threshold) => Ok(ContactSequence::from(&weights.threshold(threshold))),
            None => bail!(Threshold, "it is weighted: give the least weight that makes a contact"),
        }
    }

    /// A saved list with each few of its steps merged, if a length of a step was given.
    fn in_longer_steps(&self, network: ContactSequence) -> Outcome<TemporalData> {
        let length = self.step_length.unwrap_or(1.0);
        if length == 1.0 {
            return Ok(TemporalData::counted(network));
        }
        let has_gaps = !network.unobserved_steps().is_empty() || !network.run_starts().is_empty();
        if has_gaps || !(length > 1.0 && length.is_finite()) {
            bail!(StepLength, "its steps can only be made longer, and only if it has no gaps");
        }
        let merged = |step: usize| (step as f64 / length) as usize;
        let contacts = network.contacts().map(|(step, a, b)| (merged(step), a, b));
        let longer = ContactSequence::from_contacts(
            network.node_count(),
            merged(network.step_count() - 1) + 1,
            contacts,
        )?;
        let longer = raw::reframed(longer, network.frame().clone());
        let repeated_contacts = network.contact_count() - longer.contact_count();
        Ok(TemporalData { step_length: length, repeated_contacts, ..TemporalData::counted(longer) })
    }

    /// The array as `[step, node, node]`, with a lone triangle mirrored.
    fn oriented<A: Copy + Into<f64> + PartialEq>(
        &self,
        array: Array3<A>,
        sidecar: Option<&NetworkSidecar>,
    ) -> Outcome<Array3<A>> {
        let is_symmetric =
            |axis| array.axis_iter(Axis(axis)).all(|step: ArrayView2<A>| asymmetry(step).is_none());
        let axes = match (self.axes, array.dim()) {
            (Some(axes), _) => axes,
            (None, _) if sidecar.is_some() => Axes::StepFirst,
            (None, (a, b, c)) if a == b && b == c => match (is_symmetric(0), is_symmetric(2)) {
                (true, false) => Axes::StepFirst,
                (false, true) => Axes::StepLast,
                (true, true) if array == array.view().permuted_axes([2, 0, 1]) => Axes::StepFirst,
                _ => bail!(
                    Axes,
                    "all three sides are {a}, and symmetry does not tell which is time: name the axes"
                ),
            },
            (None, (_, b, c)) if b == c => Axes::StepFirst,
            (None, (a, b, _)) if a == b => Axes::StepLast,
            (None, shape) => bail!(
                "the array has shape {shape:?}, but must be [step, node, node] or [node, node, step]"
            ),
        };
        let mut array = if axes == Axes::StepLast { array.permuted_axes([2, 0, 1]) } else { array };
        if array.dim().1 == array.dim().2 {
            mirror_lone_triangle(array.view_mut());
        }
        Ok(array)
    }
}
