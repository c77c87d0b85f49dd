//! Centres as k-means has them, over the regions with signal, and as users do, over all regions.

use chronnectome_internal::names;
use chronnectome_signal::StateKind;
use ndarray::{Array2, ArrayD, ArrayViewD, Axis, IxDyn};

use super::{HiddenStates, StateResults, StateSearch};
use crate::Error;

/// The centres of an earlier study, with what is known of how they were fitted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StateCentres {
    /// As [`StateResults::centres`].
    pub centres: ArrayD<f64>,
    /// The regions' names.
    pub names: Option<Vec<String>>,
    /// As [`StateResults::kind`].
    pub kind: Option<String>,
    /// As [`StateResults::distance`].
    pub distance: Option<String>,
    /// As [`StateResults::cleaning`].
    pub cleaning: Option<String>,
    /// As [`StateResults::hidden`].
    pub hidden: Option<HiddenStates>,
}

impl StateCentres {
    /// Centres of which nothing else is known.
    pub fn new(centres: ArrayD<f64>) -> Self {
        Self { centres, names: None, kind: None, distance: None, cleaning: None, hidden: None }
    }

    /// The centres with their regions in the order of these names.
    pub(super) fn in_order(&self, wanted: Option<&[String]>) -> Result<ArrayD<f64>, Error> {
        let (names, mut centres) = (self.names.as_deref(), self.centres.clone());
        if names.xor(wanted).is_some_and(names::are_shuffled_numbers) {
            let problem = "either the centres or the subjects have no names for their regions, and the others are numbered out of order: name both".into();
            return Err(Error::Choice { problem });
        }
        let has_each = |saved_names: &[String]| {
            centres.ndim() > 1 && centres.shape()[1..].iter().all(|&side| side == saved_names.len())
        };
        if let Some((saved_names, wanted)) =
            names.zip(wanted).filter(|(saved_names, _)| has_each(saved_names))
        {
            let places = names::places(saved_names, wanted, "the cohort").map_err(|problem| {
                Error::Choice { problem: format!("the centres' table {problem}") }
            })?;
            for axis in (1..centres.ndim()).filter(|_| !places.is_sorted()) {
                centres = centres.select(Axis(axis), &places);
            }
        }
        Ok(centres)
    }

    /// Refuses centres that were fitted to other vectors, or by another distance.
    pub(super) fn check_fit(&self, search: &StateSearch, cleaning: &str) -> Result<(), Error> {
        let [kind, distance] = search.names();
        // Only the cosine gives centres of length 1, which shows the distance of centres that were saved without it.
        let has_unit_length = |centre: ArrayViewD<f64>| {
            let squares: f64 =
                centre.iter().filter(|value| !value.is_nan()).map(|value| value * value).sum();
            (squares / centre.ndim() as f64 - 1.0).abs() < 1e-6
        };
        let looks_cosine =
            self.centres.ndim() > 1 && self.centres.outer_iter().all(has_unit_length);
        let fitted_distance = self.distance.as_deref().or(looks_cosine.then_some("cosine"));
        for (what, fitted, asked) in [
            ("kind", self.kind.as_deref(), kind),
            ("distance", fitted_distance, distance),
            ("cleaning", self.cleaning.as_deref(), cleaning),
        ] {
            if let Some(fitted) = fitted.filter(|fitted| *fitted != asked) {
                let problem = format!(
                    "the centres were fitted with the {what} {fitted}, but the steps are to be labelled with {asked}: give the kind and the distance that they were fitted with, and the same cleaning"
                );
                return Err(Error::Choice { problem });
            }
        }
        if search.is_hidden_markov && self.hidden.is_none() {
            return Err(Error::Choice { problem: "the centres lack the rest of their hidden Markov model: give the states as they were saved".into() });
        }
        Ok(())
    }

    /// The hidden Markov model, with its regions in the order of these names.
    pub(super) fn hidden_in_order(
        &self,
        wanted: Option<&[String]>,
    ) -> Result<Option<HiddenStates>, Error> {
        let Some(hidden) = &self.hidden else { return Ok(None) };
        let axes = Self { names: self.names.clone(), ..Self::new(hidden.axes.clone().into_dyn()) }
            .in_order(wanted)?;
        Ok(Some(HiddenStates {
            chain: hidden.chain.clone(),
            axes: axes.into_dimensionality().expect("it has two axes"),
        }))
    }
}

impl From<&StateResults> for StateCentres {
    fn from(results: &StateResults) -> Self {
        let StateResults { centres, names, kind, distance, .. } = results;
        Self {
            centres: centres.clone(),
            names: names.clone(),
            kind: Some(kind.clone()),
            distance: Some(distance.clone()),
            cleaning: Some(results.cleaning.clone()),
            hidden: results.hidden.clone(),
        }
    }
}

/// Where each coordinate of a vector stands in a centre's matrix or row.
pub(super) struct Layout {
    shape: Vec<usize>,
    places: Vec<Vec<usize>>,
}

impl Layout {
    pub(super) fn new(kind: StateKind, regions: usize, lost: &[usize]) -> Self {
        let present: Vec<usize> = (0..regions).filter(|region| !lost.contains(region)).collect();
        if !matches!(kind, StateKind::Window(_)) {
            return Self {
                shape: vec![regions],
                places: present.into_iter().map(|region| vec![region]).collect(),
            };
        }
        let pairs = present
            .iter()
            .enumerate()
            .flat_map(|(count, &high)| present[..count].iter().map(move |&low| vec![low, high]));
        Self { shape: vec![regions; 2], places: pairs.collect() }
    }

    pub(super) fn spread(&self, centres: &Array2<f64>) -> ArrayD<f64> {
        let mut all =
            ArrayD::from_elem(IxDyn(&[&[centres.nrows()], &self.shape[..]].concat()), f64::NAN);
        for (mut in_regions, centre) in all.outer_iter_mut().zip(centres.outer_iter()) {
            for (place, &value) in self.places.iter().zip(centre) {
                in_regions[&place[..]] = value;
                in_regions.view_mut().reversed_axes()[&place[..]] = value;
            }
        }
        all
    }

    pub(super) fn gather(&self, centres: ArrayViewD<f64>) -> Result<Array2<f64>, Error> {
        if centres.ndim() == 0 || centres.shape()[1..] != self.shape {
            let problem = format!(
                "the centres have shape {:?}, but each must have {:?} for these regions and this kind",
                centres.shape(),
                self.shape
            );
            return Err(Error::Choice { problem });
        }
        let mut gathered = Array2::zeros((centres.shape()[0], self.places.len()));
        for (mut row, centre) in gathered.outer_iter_mut().zip(centres.outer_iter()) {
            for (cell, place) in row.iter_mut().zip(&self.places) {
                *cell = centre[&place[..]];
            }
        }
        Ok(gathered)
    }
}

/// The regions that given centres have no values for.
pub(super) fn lost_in(centres: ArrayViewD<f64>) -> Vec<usize> {
    if centres.ndim() < 2 {
        return Vec::new();
    }
    let regions = centres.axis_iter(Axis(1)).enumerate();
    regions
        .filter(|(_, of_region)| of_region.iter().all(|value| value.is_nan()))
        .map(|(region, _)| region)
        .collect()
}
