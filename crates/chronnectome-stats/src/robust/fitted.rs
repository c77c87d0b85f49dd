//! A table of values that is ready for draws.

use std::collections::BTreeMap;
use std::ops::Range;

use chronnectome_internal::interrupt;
use ndarray::{Array2, ArrayView2, Axis};
use num_traits::Float;

use super::draws::{Exchange, Kind, Moves, unmoved};
use super::kernel::{Fit, Weights, narrowed};
use super::model::Model;
use crate::{Design, Error};

pub(super) struct Fitted<A, const LANES: usize> {
    /// Of all rows.
    pub(super) model: Model,
    pub(super) exchange: Exchange,
    cluster_keys: Vec<u64>,
    sets: Vec<Set<A, LANES>>,
    pub(super) variable_count: usize,
}

/// Variables that have values in the same rows.
struct Set<A, const LANES: usize> {
    model: Model,
    exchange: Exchange,
    weights: Weights<A>,
    blocks: Vec<Block<A, LANES>>,
}

/// As many variables as there are lanes.
struct Block<A, const LANES: usize> {
    /// Each one's place, and the length that its residuals had.
    variables: Vec<(usize, f64)>,
    /// Of the model without the tested columns, scaled to length 1.
    residuals: Vec<[A; LANES]>,
    /// Of the whole model, each divided by its group's spread.
    standardised: Vec<[A; LANES]>,
    spreads: Vec<[A; LANES]>,
}

/// One variable's fit, as a visitor sees it.
pub(super) struct Seen<'a, A, const LANES: usize> {
    pub(super) variable: usize,
    pub(super) length: f64,
    pub(super) model: &'a Model,
    pub(super) fit: &'a Fit<A, LANES>,
    pub(super) lane: usize,
}

impl<A: Float, const LANES: usize> Fitted<A, LANES> {
    /// A variable takes no part if it is constant, or if the rows that have a value cannot bear the design.
    pub(super) fn new(design: &Design, values: ArrayView2<f64>) -> Result<Self, Error> {
        let model = design.robust_model()?;
        let mut by_gaps = BTreeMap::<Vec<usize>, Vec<usize>>::new();
        for (variable, column) in values.columns().into_iter().enumerate() {
            by_gaps
                .entry((0..column.len()).filter(|&row| column[row].is_nan()).collect())
                .or_default()
                .push(variable);
        }
        let mut sets = Vec::new();
        for (gaps, variables) in by_gaps {
            let rows = (0..values.nrows()).filter(|row| gaps.binary_search(row).is_err());
            let Ok(model) = Model::of(design, rows.collect()) else { continue };
            let exchange = Exchange::of(design, &model);
            let blocks = variables
                .chunks(LANES)
                .map(|variables| Block::new(&model, &exchange.groups, values, variables))
                .collect();
            sets.push(Set { weights: Weights::of(&model), model, exchange, blocks });
        }
        let mut cluster_keys: Vec<u64> = model.clusters.iter().map(|cluster| cluster.key).collect();
        cluster_keys.sort_unstable();
        Ok(Self {
            exchange: Exchange::of(design, &model),
            model,
            cluster_keys,
            sets,
            variable_count: values.ncols(),
        })
    }

    /// Shows each variable's fit to the data.
    pub(super) fn visit_data(&self, mut visit: impl FnMut(Seen<A, LANES>)) {
        for set in &self.sets {
            set.visit(Kind::Signs, &[unmoved(&set.model)], &mut |_, seen| visit(seen));
        }
    }

    /// Shows each variable's fit to each of these draws, with the draw's place among them.
    pub(super) fn visit_draws(
        &self,
        (kind, seed): (Kind, u64),
        draws: Range<usize>,
        mut visit: impl FnMut(usize, Seen<A, LANES>),
    ) {
        for set in &self.sets {
            let kind = if kind == Kind::Resampling && set.exchange.groups.is_empty() {
                Kind::Permutation
            } else {
                kind
            };
            let moves = draws
                .clone()
                .map(|draw| set.exchange.moves(&set.model, (kind, seed, draw), &self.cluster_keys));
            set.visit(kind, &moves.collect::<Vec<_>>(), &mut visit);
        }
    }

    /// The data's statistics, variable after variable, with NaN for a variable that takes no part.
    pub(super) fn observed(&self) -> Vec<f64> {
        let mut row = vec![f64::NAN; self.variable_count * self.model.statistic_count()];
        self.visit_data(|seen| seen.write(&mut row));
        row
    }

    /// The same with a row for each draw.
    pub(super) fn drawn(&self, source: (Kind, u64), draws: Range<usize>) -> Array2<f64> {
        let width = self.variable_count * self.model.statistic_count();
        let mut cells = vec![f64::NAN; draws.len() * width];
        self.visit_draws(source, draws.clone(), |place, seen| {
            seen.write(&mut cells[place * width..])
        });
        Array2::from_shape_vec((draws.len(), width), cells).expect("it has a row for each draw")
    }
}

impl<A: Float, const LANES: usize> Seen<'_, A, LANES> {
    fn write(&self, row: &mut [f64]) {
        let count = self.model.statistic_count();
        self.fit.statistics(self.lane, &mut row[self.variable * count..][..count]);
    }
}

impl<A: Float, const LANES: usize> Set<A, LANES> {
    fn visit(&self, kind: Kind, draws: &[Moves], visit: &mut impl FnMut(usize, Seen<A, LANES>)) {
        let (mut fit, signs) = (Fit::new(&self.model), [[A::one(); LANES], [-A::one(); LANES]]);
        for block in &self.blocks {
            interrupt::check();
            let sources = match kind {
                Kind::Resampling => [&block.standardised[..], &block.spreads],
                _ => [&block.residuals[..], &signs],
            };
            for (place, moves) in draws.iter().enumerate() {
                fit.run(&self.weights, moves, sources);
                for (lane, &(variable, length)) in
                    block.variables.iter().enumerate().filter(|(_, (_, length))| *length > 0.0)
                {
                    visit(place, Seen { variable, length, model: &self.model, fit: &fit, lane });
                }
            }
        }
    }
}

impl<A: Float, const LANES: usize> Block<A, LANES> {
    fn new(model: &Model, groups: &[u32], values: ArrayView2<f64>, variables: &[usize]) -> Self {
        let rows = &model.basis.rows;
        let mut residuals = Array2::from_shape_fn((rows.len(), variables.len()), |(row, lane)| {
            values[(rows[row], variables[lane])]
        });
        let lengths = model.basis.to_residuals(&mut residuals);
        let mut left = &residuals - model.columns.dot(&model.columns.t().dot(&residuals));
        let count = groups.iter().max().map_or(0, |&last| last as usize + 1);
        let (mut spreads, mut freedom) =
            (Array2::<f64>::zeros((count, variables.len())), vec![0.0; count]);
        for ((row, columns), &group) in
            left.outer_iter().zip(model.columns.outer_iter()).zip(groups)
        {
            spreads.row_mut(group as usize).zip_mut_with(&row, |sum, value| *sum += value * value);
            freedom[group as usize] += 1.0 - columns.dot(&columns);
        }
        for (mut spread, freedom) in spreads.outer_iter_mut().zip(freedom) {
            spread.mapv_inplace(|sum| (sum / f64::max(freedom, 1e-9)).sqrt());
        }
        for (mut row, &group) in left.outer_iter_mut().zip(groups) {
            row.zip_mut_with(&spreads.row(group as usize), |value, &spread| {
                *value = if spread > 1e-12 { *value / spread } else { 0.0 }
            });
        }
        let in_lanes = |all: ArrayView2<f64>| {
            let lanes = |row: ndarray::ArrayView1<f64>| {
                std::array::from_fn(|lane| narrowed(row.get(lane).copied().unwrap_or(0.0)))
            };
            all.outer_iter().map(lanes).collect()
        };
        Self {
            variables: variables.iter().copied().zip(lengths).collect(),
            residuals: in_lanes(residuals.view()),
            standardised: in_lanes(left.slice_axis(Axis(0), (..groups.len()).into())),
            spreads: in_lanes(spreads.view()),
        }
    }
}
