//! Brings the subjects of a comparison to the same regions, in the same order.

use chronnectome_internal::{Reporter, names};
use chronnectome_signal::Pipeline;
use rayon::prelude::*;

use crate::input::Input;
use crate::observation::{mixed_repetition_times, repeated_data};
use crate::{Error, Observation, Subject};

/// A cohort whose cleaned signals fit in this is read once, and a larger one twice.
const KEPT_BYTES: usize = 256 << 20;

/// What a first look at a subject shows.
pub(crate) struct Surveyed<'a> {
    pub(crate) subject: &'a Subject,
    pub(crate) data_hash: u64,
    pub(crate) doubts: Vec<String>,
    repetition_time: Option<f64>,
    /// Its own lost regions, in the common order.
    pub(crate) lost: Vec<usize>,
    /// Where each of the common regions stands among its own.
    order: Vec<usize>,
    names: Option<Vec<String>>,
    cleaned: Option<Input>,
}

/// Reads and cleans every subject, so that one that does not fit is refused before the long work.
/// Returns them with the regions that any of them lacks.
pub(crate) fn survey<'a>(
    subjects: &[&'a Subject],
    pipeline: &Pipeline,
    reporter: &Reporter,
) -> Result<(Vec<Surveyed<'a>>, Vec<usize>), Error> {
    crate::error::at_least_one("the number of subjects", subjects.len())?;
    pipeline.check()?;
    let stage = reporter.stage("reading", subjects.len());
    let looked = subjects.par_iter().with_max_len(1).map(|&subject| {
        let input = subject.load()?;
        let (data_hash, doubts) = (input.hashes().values, input.doubts(pipeline));
        let cleaned = input.cleaned(pipeline).map_err(|cause| subject.blame(cause))?;
        stage.advance(1);
        Ok(Surveyed {
            subject,
            data_hash,
            doubts,
            repetition_time: cleaned.timing().2,
            lost: cleaned.lost_regions(),
            order: (0..cleaned.region_count()).collect(),
            names: cleaned.names().map(<[String]>::to_vec),
            cleaned: (cleaned.byte_count() <= KEPT_BYTES / subjects.len()).then_some(cleaned),
        })
    });
    // The first failure in the order given is reported, whichever thread met it.
    let mut all: Vec<Surveyed> =
        looked.collect::<Vec<_>>().into_iter().collect::<Result<_, Error>>()?;
    match_by_name(&mut all)?;

    let (first, expected) = (all[0].subject.name(), all[0].order.len());
    let mut lost = std::collections::BTreeSet::new();
    for own in &all {
        if own.order.len() != expected {
            return Err(own.subject.blame(Error::UnequalRegions {
                regions: own.order.len(),
                other: first.into(),
                expected,
            }));
        }
        lost.extend(&own.lost);
        if expected - lost.len() < 2 {
            return Err(own
                .subject
                .blame("under two regions have signal in it and in all the recordings before it"));
        }
    }
    Ok((all, lost.into_iter().collect()))
}

/// Puts every named subject in the order of the first.
fn match_by_name(all: &mut [Surveyed]) -> Result<(), Error> {
    let common = CommonOrder::of(
        all.iter().map(|own| (own.subject, own.order.len(), own.names.as_deref())).collect(),
    )?;
    for (own, order) in all.iter_mut().zip(common.orders) {
        own.lost = (0..order.len()).filter(|&place| own.lost.contains(&order[place])).collect();
        own.order = order;
    }
    Ok(())
}

/// The regions of the first subject that names them.
pub(crate) struct CommonOrder {
    /// Where each of them stands among each subject's own.
    pub(crate) orders: Vec<Vec<usize>>,
    pub(crate) names: Option<Vec<String>>,
}

impl CommonOrder {
    /// From each subject's number of regions and their names.
    pub(crate) fn of(subjects: Vec<(&Subject, usize, Option<&[String]>)>) -> Result<Self, Error> {
        let first = subjects.iter().find_map(|&(subject, _, names)| Some((subject.name(), names?)));
        let mut orders: Vec<Vec<usize>> = Vec::new();
        for &(subject, regions, own) in &subjects {
            orders.push(match own.zip(first) {
                Some((own, (other, wanted))) => names::places(own, wanted, other)
                    .map_err(|problem| subject.blame(Error::RegionNames { problem }))?,
                None => (0..regions).collect(),
            });
        }
        if let Some((other, _)) = first.filter(|(_, names)| names::are_shuffled_numbers(names))
            && let Some((unnamed, ..)) = subjects.iter().find(|own| own.2.is_none())
        {
            return Err(unnamed.blame(format!(
                "its regions have no names, but those of {other} are numbered out of order: name the regions of all subjects, or put them in one order"
            )));
        }
        let reordered = orders.iter().position(|order| !order.is_sorted());
        if let (Some(reordered), Some((unnamed, ..)), Some((other, _))) =
            (reordered, subjects.iter().find(|own| own.2.is_none()), first)
        {
            return Err(unnamed.blame(format!(
                "its regions have no names, and could be in the order of {other} or of {}",
                subjects[reordered].0.name()
            )));
        }
        Ok(Self { orders, names: first.map(|(_, names)| names.to_vec()) })
    }
}

impl Surveyed<'_> {
    /// The cleaned input in the common order, without the regions that any subject has `lost`.
    pub(crate) fn input(&self, pipeline: &Pipeline, lost: &[usize]) -> Result<Input, Error> {
        let cleaned = match self.cleaned.clone() {
            Some(cleaned) => Ok(cleaned),
            None => self.subject.load()?.cleaned(pipeline),
        };
        cleaned
            .and_then(|cleaned| cleaned.aligned(&self.order, lost))
            .map_err(|cause| self.subject.blame(cause))
    }
}

/// What was left out of each subject and of all, and data that stand twice.
pub(crate) fn warnings(all: &[Surveyed], lost: &[usize]) -> Vec<String> {
    let names = all.iter().find_map(|own| own.names.clone());
    let observation = |own: &Surveyed| Observation {
        names: names.clone(),
        lost_regions: own.lost.clone(),
        data_hash: format!("{:016x}", own.data_hash),
        signal_warnings: own.doubts.clone(),
        ..Observation::default()
    };
    let observations: Vec<(&str, Observation)> =
        all.iter().map(|own| (own.subject.name(), observation(own))).collect();
    let mut warnings: Vec<String> =
        observations.iter().flat_map(|(name, own)| own.warnings(name, &[])).collect();
    if !lost.is_empty() && all.len() > 1 {
        warnings.push(format!(
            "every subject is measured without the regions that any has lost, which are {} in all",
            lost.len()
        ));
    }
    warnings.extend(repeated_data(observations.iter().map(|(name, own)| (*name, own))));
    warnings.extend(mixed_repetition_times(all.iter().map(|own| own.repetition_time)));
    warnings
}
