//! Counts one kind of draw against the data's statistics.

use ndarray::ArrayView1;

use super::model::Model;

/// A draw that is at least this share of the data's statistic ties with it, but for rounding.
pub(super) const TIE: f64 = 1.0 - 1e-9;

pub(super) struct Tally<'a> {
    model: &'a Model,
    /// The size of each statistic, or NaN.
    observed: &'a [f64],
    as_large: Vec<usize>,
    /// Each statistic's largest draws, of which the first `tail` count, and the size below which a draw cannot be one.
    tails: Vec<(Vec<f64>, f64)>,
    /// A statistic has p ≤ 0.05 if fewer than this many draws reach it.
    tail: usize,
    /// Each draw's most extreme statistic of all, by its `rank`.
    extremes: Vec<f64>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(model: &'a Model, observed: &'a [f64], draws: usize) -> Self {
        let (as_large, tails) = (vec![0; observed.len()], vec![(Vec::new(), -1.0); observed.len()]);
        Self { model, observed, as_large, tails, tail: (draws + 1) / 20, extremes: Vec::new() }
    }

    fn is_f(&self, statistic: usize) -> bool {
        self.model.tested_count() > 1 && statistic.is_multiple_of(self.model.statistic_count())
    }

    /// A number that rises with the size, and is comparable between t and F.
    fn rank(&self, size: f64, is_f: bool) -> f64 {
        if self.model.tested_count() == 1 { size } else { -self.model.tail(size, is_f) }
    }

    pub(super) fn add(&mut self, statistics: ArrayView1<f64>) {
        let mut largest = [0.0f64; 2];
        for (place, statistic) in
            statistics.iter().enumerate().filter(|(place, _)| !self.observed[*place].is_nan())
        {
            let (size, kind) = (statistic.abs(), usize::from(self.is_f(place)));
            largest[kind] = largest[kind].max(size);
            self.as_large[place] += usize::from(size >= TIE * self.observed[place]);
            let (sizes, floor) = &mut self.tails[place];
            if self.tail > 0 && size > *floor {
                sizes.push(size);
                if sizes.len() == 2 * self.tail {
                    *floor = keep_largest(sizes, self.tail);
                }
            }
        }
        self.extremes.push(self.rank(largest[0], false).max(self.rank(largest[1], true)));
    }

    /// For each statistic its p-value, its familywise p-value, and the size that it must exceed for p ≤ 0.05.
    pub(super) fn finish(mut self) -> Vec<[f64; 3]> {
        self.extremes.sort_unstable_by(f64::total_cmp);
        let draws = self.extremes.len();
        let p_value = |count: usize| (count + 1) as f64 / (draws + 1) as f64;
        let mut outcomes = vec![[f64::NAN; 3]; self.observed.len()];
        for (place, &size) in self.observed.iter().enumerate().filter(|(_, size)| !size.is_nan()) {
            let rank = self.rank(TIE * size, self.is_f(place));
            let beyond = draws - self.extremes.partition_point(|&extreme| extreme < rank);
            let sizes = &mut self.tails[place].0;
            let critical = if self.tail == 0 || sizes.len() < self.tail {
                f64::INFINITY
            } else {
                keep_largest(sizes, self.tail) / TIE
            };
            outcomes[place] = [
                p_value(self.as_large[place]),
                p_value(beyond.max(self.as_large[place])),
                critical,
            ];
        }
        outcomes
    }
}

/// Keeps the `count` largest, and returns the least of them.
fn keep_largest(sizes: &mut Vec<f64>, count: usize) -> f64 {
    let least = *sizes.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1;
    sizes.truncate(count);
    least
}
