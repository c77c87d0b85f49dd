//! The one way in which the regions of a cohort's subjects are matched.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use chronnectome_internal::names;

use super::Subject;
use crate::Error;

/// What a first look shows of a subject's regions.
#[derive(Debug, Clone)]
pub(crate) struct Glance {
    pub(crate) regions: usize,
    pub(crate) names: Option<Vec<String>>,
    pub(crate) lost: Vec<usize>,
    /// A finished network's nodes need not be an atlas's.
    pub(crate) is_network: bool,
}

/// For each subject, an error if it has other regions than most: first by their number, then by their names in any order.
pub(crate) fn other_atlases(all: &[(&Subject, &Glance)]) -> Vec<Option<Error>> {
    let mut errors: Vec<Option<Error>> = all.iter().map(|_| None).collect();
    reject_unusual(
        all,
        &mut errors,
        |glance| Some(glance.regions),
        |&regions, &expected, other| Error::UnequalRegions {
            regions,
            other: other.into(),
            expected,
        },
    );
    let sorted_names = |glance: &Glance| {
        let mut names = glance.names.clone()?;
        names.sort_unstable();
        Some(names)
    };
    reject_unusual(all, &mut errors, sorted_names, |found, usual, other| Error::RegionNames {
        problem: names::places(found, usual, other).err().unwrap_or_default(),
    });
    errors
}

/// Fails the subjects that have another `feature` than the most common one, or the earliest of those.
fn reject_unusual<T: Ord>(
    all: &[(&Subject, &Glance)],
    errors: &mut [Option<Error>],
    feature: impl Fn(&Glance) -> Option<T>,
    blame: impl Fn(&T, &T, &str) -> Error,
) {
    let mut holders = BTreeMap::<T, Vec<usize>>::new();
    for (place, (_, glance)) in all.iter().enumerate().filter(|(place, _)| errors[*place].is_none())
    {
        if let Some(value) = feature(glance) {
            holders.entry(value).or_default().push(place);
        }
    }
    let most_common = holders.iter().min_by_key(|(_, places)| (Reverse(places.len()), places[0]));
    let Some((usual, usual_places)) = most_common else { return };
    for (held, places) in holders.iter().filter(|(held, _)| *held != usual) {
        for &place in places {
            errors[place] =
                Some(all[place].0.blame(blame(held, usual, all[usual_places[0]].0.name())));
        }
    }
}

/// A cohort's regions, in the order of the first subject that names them.
#[derive(Default)]
pub(crate) struct CommonRegions {
    /// Where each of them stands among each subject's own.
    pub(crate) orders: Vec<Vec<usize>>,
    /// Those that any subject has lost, rising.
    pub(crate) lost: Vec<usize>,
}

impl CommonRegions {
    /// The subjects must be of one atlas.
    pub(crate) fn of(all: &[(&Subject, &Glance)]) -> Result<Self, Error> {
        let first = all
            .iter()
            .find_map(|(subject, glance)| Some((subject.name(), glance.names.as_deref()?)));
        let (mut orders, mut lost) = (Vec::new(), BTreeSet::new());
        for (subject, glance) in all {
            let order: Vec<usize> = match glance.names.as_deref().zip(first) {
                Some((its_names, (other, wanted))) => names::places(its_names, wanted, other)
                    .map_err(|problem| subject.blame(Error::RegionNames { problem }))?,
                None => (0..glance.regions).collect(),
            };
            // A subject without a pair of regions fails by itself, and must not take the others with it.
            if glance.regions >= glance.lost.len() + 2 {
                lost.extend((0..order.len()).filter(|&place| glance.lost.contains(&order[place])));
            }
            orders.push(order);
        }
        let unnamed = all.iter().find(|(_, glance)| glance.names.is_none());
        if let Some(((unnamed, _), (other, names))) = unnamed.zip(first) {
            if names::are_shuffled_numbers(names) {
                return Err(unnamed.blame(format!(
                    "its regions have no names, but those of {other} are numbered out of order: name the regions of all subjects, or put them in one order"
                )));
            } else if let Some(reordered) = orders.iter().position(|order| !order.is_sorted()) {
                return Err(unnamed.blame(format!(
                    "its regions have no names, and could be in the order of {other} or of {}",
                    all[reordered].0.name()
                )));
            }
        }
        Ok(Self { orders, lost: lost.into_iter().collect() })
    }
}

/// How one subject's regions are to be measured.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    /// The regions in the order wanted, or nothing for the subject's own order.
    pub(crate) order: Vec<usize>,
    /// The regions to leave out because other subjects have lost them, rising, as the subject counts them.
    pub(crate) others: Vec<usize>,
}

impl Placement {
    /// The subject's index of the region that is measured at this place.
    pub(crate) fn region_in_subject(&self, place: usize) -> usize {
        self.order.get(place).copied().unwrap_or(place)
    }

    /// Where these of the subject's regions are measured, rising.
    pub(crate) fn places(&self, regions: &[usize]) -> Vec<usize> {
        if self.order.is_empty() {
            return regions.to_vec();
        }
        (0..self.order.len()).filter(|&place| regions.contains(&self.order[place])).collect()
    }
}
