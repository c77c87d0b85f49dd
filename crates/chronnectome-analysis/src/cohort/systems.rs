use chronnectome_internal::names::{self, normalised};
use chronnectome_internal::{Keyed, TaskKey};

use crate::Error;

/// The system, such as "visual" or "default", that each region belongs to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Systems {
    systems: Vec<String>,
    regions: Option<Vec<String>>,
}

impl Systems {
    /// A system for each region, in the regions' order.
    pub fn new(systems: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            systems: systems
                .into_iter()
                .map(|system| normalised(&system.to_string()).into_owned())
                .collect(),
            regions: None,
        }
    }

    /// `(region, system)` pairs, which are matched by name wherever the regions have names. Regions that are
    /// numbers are otherwise taken in rising order.
    pub fn of_regions(
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let (regions, systems): (Vec<String>, Vec<String>) =
            pairs.into_iter().map(|(region, system)| (region.into(), system.into())).unzip();
        Self { regions: Some(regions), ..Self::new(systems) }
    }

    /// Refuses a list that suits no recording.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        match names::case_twins(&self.systems) {
            Some([first, second]) => Err(Error::Choice {
                problem: format!(
                    "the list of systems has both {first:?} and {second:?}: spell them alike"
                ),
            }),
            None => Ok(()),
        }
    }

    /// Where each of a recording's regions stands in the list.
    fn places(&self, count: usize, wanted: Option<&[String]>) -> Result<Vec<usize>, String> {
        let numbers = self.regions.as_deref().and_then(names::as_numbers);
        let is_shuffled = wanted.is_some_and(names::are_shuffled_numbers);
        if let Some((listed, wanted)) = self.regions.as_ref().zip(wanted) {
            let by_name = names::places(listed, wanted, "the recording");
            if by_name.is_ok() || numbers.is_none() || is_shuffled {
                return by_name;
            }
        }
        if self.systems.len() != count {
            return Err(format!(
                "has {} regions, but the recording has {count}",
                self.systems.len()
            ));
        }
        let mut places: Vec<usize> = (0..count).collect();
        if let Some(numbers) = numbers.filter(|numbers| !numbers.is_sorted()) {
            places.sort_by_key(|&place| numbers[place]);
            // Any other numbers could be an atlas's labels in the order of the columns.
            if !(0..=1).any(|first| {
                places.iter().map(|&place| numbers[place]).eq(first..first + count as u64)
            }) {
                return Err("has regions that are numbers that do not rise: sort its rows, or name the regions".into());
            }
        }
        Ok(places)
    }

    /// The system of each of these regions.
    #[doc(hidden)]
    pub fn names(&self, count: usize, names: Option<&[String]>) -> Result<Vec<&str>, Error> {
        self.check()?;
        let places = self.places(count, names).map_err(|problem| Error::Choice {
            problem: format!("the list of systems {problem}"),
        })?;
        Ok(places.into_iter().map(|place| self.systems[place].as_str()).collect())
    }

    /// The same, with a number for each system.
    pub(crate) fn numbers(
        &self,
        count: usize,
        names: Option<&[String]>,
    ) -> Result<Vec<usize>, Error> {
        let of_regions = self.names(count, names)?;
        Ok(of_regions
            .iter()
            .filter_map(|system| of_regions.iter().position(|first| first == system))
            .collect())
    }
}

#[doc(hidden)]
impl Keyed for Systems {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        self.systems
            .iter()
            .chain(self.regions.iter().flatten())
            .fold(key, |key, name| key.with_bytes(name.as_bytes()))
    }
}
