use std::collections::HashMap;

use chronnectome_graph::{TemporalNetwork, WeightedTemporalGraph, raw};
use chronnectome_internal::{TaskKey, names};

/// What a study saw of one subject, and what it left out.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Observation {
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// The regions that the subject has no signal for, rising.
    pub lost_regions: Vec<usize>,
    /// The steps that were not observed, rising.
    pub unobserved_steps: Vec<usize>,
    /// A hash of its observed values, by which the same data are known under another name.
    pub data_hash: String,
    /// The [`warnings`](chronnectome_signal::TimeSeries::warnings) of its signals, and one if the rule
    /// for edges joined no pair or all of them.
    #[cfg_attr(feature = "serde", serde(default))]
    pub signal_warnings: Vec<String>,
}

impl Observation {
    pub(crate) fn of(
        weights: &WeightedTemporalGraph,
        data_hash: u64,
        signal_warnings: Vec<String>,
    ) -> Self {
        Self {
            signal_warnings,
            names: weights.names().map(<[String]>::to_vec),
            lost_regions: weights.lost_nodes().to_vec(),
            unobserved_steps: weights.unobserved_steps().to_vec(),
            data_hash: format!("{data_hash:016x}"),
        }
    }

    pub(crate) fn of_network(network: &impl TemporalNetwork) -> Self {
        Self {
            names: network.names().map(<[String]>::to_vec),
            lost_regions: network.lost_nodes().to_vec(),
            unobserved_steps: network.unobserved_steps().to_vec(),
            data_hash: format!(
                "{:016x}",
                with_contacts(TaskKey::new(0, "network"), network).digest()
            ),
            signal_warnings: Vec::new(),
        }
    }

    /// Warns of an empty or a complete network. Its measures are defined, and so would pass unnoticed.
    pub(crate) fn check_density(&mut self, network: &impl TemporalNetwork) {
        let pairs = raw::pair_count(network.node_count() - network.lost_nodes().len());
        let (state, advice) = match network.contact_count() {
            0 => ("has no edges", "lower the threshold"),
            contacts if contacts == pairs * network.observed_step_count() => {
                ("joins all pairs in every step", "raise the threshold")
            }
            _ => return,
        };
        self.signal_warnings.push(format!(
            "its network {state}, so its measures show only the rule for edges: {advice}, or keep a share of the pairs"
        ));
    }

    /// Some regions by name, or else by index, in words for a message.
    pub(crate) fn listed(&self, regions: &[usize]) -> String {
        let name = |&region: &usize| match self.names.as_ref().and_then(|names| names.get(region)) {
            Some(name) => name.clone(),
            None => region.to_string(),
        };
        let shown = names::some_of(&regions.iter().map(name).collect::<Vec<_>>());
        let counting = if self.names.is_none() { " (counted from 0)" } else { "" };
        format!("{} {shown}{counting}", if regions.len() == 1 { "region" } else { "regions" })
    }

    /// `undefined` are the regions that lack weights in any step.
    pub(crate) fn warnings(&self, subject: &str, undefined: &[usize]) -> Vec<String> {
        let partly: Vec<usize> = undefined
            .iter()
            .copied()
            .filter(|region| !self.lost_regions.contains(region))
            .collect();
        let mut warnings: Vec<String> =
            self.signal_warnings.iter().map(|warning| format!("{subject}: {warning}")).collect();
        if !self.lost_regions.is_empty() {
            warnings.push(format!(
                "{subject}: left out {}, without signal",
                self.listed(&self.lost_regions)
            ));
        }
        if !partly.is_empty() {
            warnings.push(format!(
                "{subject}: no edges for {} in some steps, where the signal is flat",
                self.listed(&partly)
            ));
        }
        warnings
    }
}

pub(crate) fn with_contacts(mut key: TaskKey, network: &impl TemporalNetwork) -> TaskKey {
    for (step, a, b) in network.contacts() {
        key = key.with_index(step).with_index(a).with_index(b);
    }
    key
}

/// A warning for each subject that repeats an earlier one.
pub(crate) fn repeated_data<'a>(
    subjects: impl Iterator<Item = (&'a str, &'a Observation)>,
) -> Vec<String> {
    let (mut first_names, mut warnings) = (HashMap::new(), Vec::new());
    for (name, observation) in subjects.filter(|(_, observation)| !observation.data_hash.is_empty())
    {
        match first_names.get(&observation.data_hash) {
            Some(first) => warnings.push(format!("{name} holds the same data as {first}")),
            None => drop(first_names.insert(&observation.data_hash, name)),
        }
    }
    warnings
}

/// Warns if the subjects' repetition times differ by more than rounding.
pub(crate) fn mixed_repetition_times(
    intervals: impl Iterator<Item = Option<f64>>,
) -> Option<String> {
    let (least, most) = intervals
        .flatten()
        .fold((f64::INFINITY, 0.0), |(least, most), own| (own.min(least), own.max(most)));
    (most > 1.01 * least).then(|| {
        format!("the subjects have TRs from {least} to {most} s, which changes most measures: add the site or the TR as a covariate")
    })
}

/// Warns if subjects that a test takes for different people are named for the same one.
pub(crate) fn repeated_people<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut first_names = HashMap::new();
    let (first, second) = names.into_iter().find_map(|name| {
        let first = *first_names.entry(crate::participants::person_in(name)).or_insert(name);
        (first != name).then_some((first, name))
    })?;
    Some(format!(
        "{first} and {second} are named for one person, but count as independent people, which makes p-values and intervals too small: keep one recording of each person, or pair them"
    ))
}
