use crate::cohort::Observation;
use crate::cohort::notes::Seen;
use crate::cohort::regions::{Glance, Placement};

/// What the runner saw of a subject. Regions count as in the subject's own input.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Outline {
    /// Its regions, lost ones included.
    pub regions: usize,
    /// Its volumes, censored ones included, or 0 if it came without signals.
    pub volumes: usize,
    /// Its censored volumes.
    pub censored_volumes: usize,
    /// Its uncensored volumes, or its observed steps if it came without signals.
    pub usable_volumes: usize,
    /// The seconds between volumes.
    pub repetition_time: Option<f64>,
    /// What it lacks. Unobserved steps are known only if the task asked for weights or a network.
    pub observation: Observation,
    /// The regions that lack weights in some step, without those that were left out for the sake of others.
    pub(crate) undefined_regions: Vec<usize>,
    /// Its lost regions and those of other subjects, rising.
    pub(crate) left_out: Vec<usize>,
    /// As [`Placement::order`].
    pub(crate) order: Vec<usize>,
    pub(crate) is_network: bool,
}

/// What is saved of one subject.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Measured<O> {
    /// What the runner saw.
    pub outline: Outline,
    /// What the task computed.
    pub output: O,
}

impl Outline {
    pub(super) fn glance(&self) -> Glance {
        let Observation { names, lost_regions, .. } = &self.observation;
        Glance {
            regions: self.regions,
            names: names.clone(),
            lost: lost_regions.clone(),
            is_network: self.is_network,
        }
    }

    /// How the subject was measured.
    pub(crate) fn placement(&self) -> Placement {
        Placement { order: self.order.clone(), others: self.without_already_lost(&self.left_out) }
    }

    /// Whether measuring the subject as `wanted` would give the same result.
    pub(super) fn follows(&self, wanted: &Placement) -> bool {
        self.order == wanted.order
            && self.without_already_lost(&self.left_out)
                == self.without_already_lost(&wanted.others)
    }

    fn without_already_lost(&self, regions: &[usize]) -> Vec<usize> {
        regions
            .iter()
            .copied()
            .filter(|region| !self.observation.lost_regions.contains(region))
            .collect()
    }

    /// The observation and the undefined regions, counted as they were measured.
    pub(crate) fn as_measured(&self) -> (Observation, Vec<usize>) {
        let placement = self.placement();
        let in_order = |names: &Vec<String>| {
            (0..names.len())
                .map(|place| names[placement.region_in_subject(place)].clone())
                .collect()
        };
        let observation = Observation {
            names: self.observation.names.as_ref().map(in_order),
            lost_regions: placement.places(&self.observation.lost_regions),
            ..self.observation.clone()
        };
        (observation, placement.places(&self.undefined_regions))
    }

    pub(crate) fn seen<'a>(&'a self, name: &'a str) -> Seen<'a> {
        let Self { observation, undefined_regions, repetition_time, .. } = self;
        Seen { name, observation, undefined_regions, repetition_time: *repetition_time }
    }
}
