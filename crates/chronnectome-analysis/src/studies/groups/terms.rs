//! The tested columns of a model: one term, or the interaction of two.

use std::collections::{BTreeMap, BTreeSet};

use chronnectome_internal::names::some_of;
use chronnectome_stats::Design;

use crate::Error;
use crate::cohort::columns::Encoded;
use crate::error::in_table;

/// A column of the participants that is tested, alone or in an interaction.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// The column's name.
    pub column: String,
    /// Its levels, with the reference first. A number has none.
    pub levels: Vec<String>,
    /// Each subject's number, or the place of its level.
    pub values: Vec<f64>,
}

/// One comparison that a test makes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contrast {
    /// Such as "patient minus control" or "per unit of age".
    pub name: String,
    /// For each [`Term`], the places of the two levels of which the effect is the second minus the first. A number has none.
    pub levels: Vec<Option<[usize; 2]>>,
    weights: Vec<f64>,
}

/// `1` and `1.0` are one level, and so are `ses-1` and `1`.
pub(super) fn is_level(level: &str, given: &str) -> bool {
    let [level, given] = [level, given].map(|text| text.strip_prefix("ses-").unwrap_or(text));
    level == given || level.parse::<f64>().is_ok_and(|number| given.parse() == Ok(number))
}

impl Term {
    /// The levels that are `named` come first and in that order, and the others follow as they are sorted.
    pub(super) fn new(
        column: &str,
        Encoded { levels, mut columns }: Encoded,
        named: &[&String],
    ) -> Self {
        if levels.is_empty() {
            return Self { column: column.into(), levels, values: columns.remove(0) };
        }
        let rank = |level: &str| named.iter().position(|given| is_level(level, given));
        let mut order: Vec<usize> = (0..levels.len()).collect();
        order.sort_by_key(|&sorted| rank(&levels[sorted]).unwrap_or(named.len()));
        let place = |row: usize| {
            // The first of the sorted levels has no indicator.
            let sorted = columns
                .iter()
                .position(|indicator| indicator[row] == 1.0)
                .map_or(0, |later| later + 1);
            order.iter().position(|&other| other == sorted).expect("the order has every level")
                as f64
        };
        Self {
            column: column.into(),
            levels: order.iter().map(|&sorted| levels[sorted].clone()).collect(),
            values: (0..columns[0].len()).map(place).collect(),
        }
    }

    /// The number itself, or an indicator for each level but the first.
    fn columns(&self) -> Vec<Vec<f64>> {
        let indicator = |level: usize| {
            self.values.iter().map(|&value| f64::from(value == level as f64)).collect()
        };
        if self.levels.is_empty() {
            vec![self.values.clone()]
        } else {
            (1..self.levels.len()).map(indicator).collect()
        }
    }

    fn contrasts(&self) -> Vec<Contrast> {
        if self.levels.is_empty() {
            return vec![Contrast {
                name: format!("per unit of {}", self.column),
                levels: vec![None],
                weights: vec![1.0],
            }];
        }
        let count = self.levels.len();
        let pairs =
            (0..count).flat_map(|earlier| (earlier + 1..count).map(move |later| [earlier, later]));
        let contrast = |[earlier, later]: [usize; 2]| Contrast {
            name: format!("{} minus {}", self.levels[later], self.levels[earlier]),
            levels: vec![Some([earlier, later])],
            weights: (1..count)
                .map(|level| f64::from(level == later) - f64::from(level == earlier))
                .collect(),
        };
        pairs.map(contrast).collect()
    }
}

/// Each pair of levels, or for an interaction each combination of its two terms' contrasts.
pub(super) fn contrasts(terms: &[Term]) -> Vec<Contrast> {
    let [first, second] = terms else { return terms[0].contrasts() };
    let mut all = Vec::new();
    for a in first.contrasts() {
        all.extend(second.contrasts().into_iter().map(|b| Contrast {
            name: format!("({}) × ({})", a.name, b.name),
            levels: [&a.levels[..], &b.levels].concat(),
            weights: a.weights.iter().flat_map(|a| b.weights.iter().map(move |b| a * b)).collect(),
        }));
    }
    all
}

pub(super) fn tested_columns(terms: &[Term]) -> Vec<Vec<f64>> {
    let [first, second] = terms else { return terms[0].columns() };
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).collect();
    first
        .columns()
        .iter()
        .flat_map(|a| second.columns().into_iter().map(|b| product(a, &b)))
        .collect()
}

/// The design of the tested columns. An interaction has both of its terms as covariates.
pub(super) fn design(terms: &[Term]) -> Design {
    let mut columns = tested_columns(terms);
    let mut design = Design::new(columns.remove(0));
    if !columns.is_empty() {
        design = columns.into_iter().fold(design, Design::also_testing);
        design = contrasts(terms)
            .into_iter()
            .fold(design, |design, contrast| design.contrast(contrast.weights));
    }
    for term in terms.iter().filter(|_| terms.len() > 1) {
        design = term
            .columns()
            .into_iter()
            .fold(design, |design, values| design.covariate(&term.column, values));
    }
    design
}

/// The smallest combination of the terms' levels, in words, with its number of clusters. It is an error if that is under
/// two. Terms that are numbers have no such cells.
pub(super) fn smallest_cell(
    terms: &[Term],
    clusters: &[String],
    unit: &str,
) -> Result<Option<(String, usize)>, Error> {
    let factors: Vec<&Term> = terms.iter().filter(|term| !term.levels.is_empty()).collect();
    let mut members = BTreeMap::<Vec<usize>, BTreeSet<&String>>::new();
    for (subject, cluster) in clusters.iter().enumerate() {
        members
            .entry(factors.iter().map(|term| term.values[subject] as usize).collect())
            .or_default()
            .insert(cluster);
    }
    let mut cells = vec![Vec::new()];
    for term in &factors {
        cells = cells
            .iter()
            .flat_map(|cell| (0..term.levels.len()).map(move |level| [cell, &[level][..]].concat()))
            .collect();
    }
    let size = |cell: &Vec<usize>| members.get(cell).map_or(0, BTreeSet::len);
    let Some(cell) = cells.into_iter().min_by_key(size).filter(|cell| !cell.is_empty()) else {
        return Ok(None);
    };
    let parts = factors
        .iter()
        .zip(&cell)
        .map(|(term, &level)| format!("{} {:?}", term.column, term.levels[level]));
    let name = parts.collect::<Vec<_>>().join(" together with ");
    match size(&cell) {
        0 => in_table(format!(
            "nobody has {name}, and with that cell empty the interaction cannot be estimated: choose other levels"
        )),
        1 => in_table(format!(
            "only one {unit} has {name}, namely {}, and one is too few to test: check the spelling, or choose other levels",
            some_of(&members[&cell].iter().collect::<Vec<_>>())
        )),
        count => Ok(Some((name, count))),
    }
}
