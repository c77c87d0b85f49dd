//! The forward and the backward pass over a run, and the sums that they leave.

use chronnectome_internal::math::exp;
use chronnectome_internal::vectorised;
use ndarray::{Array1, Array2, ArrayView2};

use super::GaussianChain;
use super::kernels::{self, LANES, Lanes, TILE};
use crate::cholesky::Cholesky;

/// No chance is taken as less, so that no run is impossible.
const LEAST_CHANCE: f64 = 1e-60;
/// Nor is any emission taken as less likely than the likeliest by more than e to this.
const LARGEST_LOG_RATIO: f64 = 200.0;

/// A chain as the kernels take it. Its states come in groups of lanes, and the spare lanes have a chance of 0.
pub(super) struct Prepared {
    states: usize,
    signals: usize,
    initial: Vec<Lanes>,
    /// `[from, group]` and `[to, group]`
    forwards: Vec<Lanes>,
    backwards: Vec<Lanes>,
    /// For each group, the weights that make a volume's signals independent.
    whitening: Vec<Vec<[Lanes; 2]>>,
    /// Each state's log-density at its mean.
    peaks: Vec<Lanes>,
}

/// What the next round's parameters follow from.
pub(super) struct Sums {
    signals: usize,
    pub(super) log_likelihood: f64,
    pub(super) starts: Vec<f64>,
    pub(super) volumes: Vec<f64>,
    transitions: Vec<Lanes>,
    /// For each group, as `kernels::add_products` leaves them.
    products: Vec<Vec<Lanes>>,
}

/// The memory of one run's passes. It serves run after run, if they have the same signals.
#[derive(Default)]
pub(super) struct Work {
    rows: Vec<f64>,
    of_group: Vec<Lanes>,
    /// Both are `[volume, group]`.
    emissions: Vec<Lanes>,
    probabilities: Vec<Lanes>,
    scales: Vec<f64>,
}

fn width_for(signals: usize) -> usize {
    (signals + 1).next_multiple_of(TILE)
}

impl Work {
    fn load(&mut self, run: ArrayView2<f32>) {
        let (signals, width) = (run.ncols(), width_for(run.ncols()));
        // The rest of each row stays 0 from one run to the next.
        self.rows.resize(run.nrows() * width, 0.0);
        self.rows.resize(run.nrows().next_multiple_of(TILE) * width, 0.0);
        let run = run.as_standard_layout();
        let volumes = run.as_slice().expect("it is in row-major order").chunks_exact(signals);
        vectorised(
            #[inline(always)]
            || {
                for (row, values) in self.rows.chunks_exact_mut(width).zip(volumes) {
                    let mut is_censored = false;
                    row[0] = 1.0;
                    for (cell, &value) in row[1..].iter_mut().zip(values) {
                        *cell = value.into();
                        is_censored |= value.is_nan();
                    }
                    if is_censored {
                        row.fill(0.0);
                    }
                }
            },
        );
    }
}

impl Prepared {
    pub(super) fn of(chain: &GaussianChain) -> Self {
        let (states, signals) = chain.means.dim();
        let in_lanes = |value: &dyn Fn(usize) -> f64| -> Vec<Lanes> {
            let lanes = |first: usize| {
                std::array::from_fn(
                    |lane| if first + lane < states { value(first + lane) } else { 0.0 },
                )
            };
            (0..states).step_by(LANES).map(lanes).collect()
        };
        let roots: Vec<Array2<f64>> = chain
            .covariances
            .outer_iter()
            .map(|covariance| Cholesky::new(covariance, 0.0).inverse_of_lower())
            .collect();
        let mut whitening = vec![Vec::new(); states.div_ceil(LANES)];
        let weight = |state: usize, row: usize, column: usize| match column {
            _ if row >= signals || column > row + 1 => 0.0,
            0 => -roots[state].row(row).dot(&chain.means.row(state)),
            _ => roots[state][(row, column - 1)],
        };
        for row in (0..signals).step_by(2) {
            for column in 0..row + 3 {
                let [upper, lower] =
                    [row, row + 1].map(|row| in_lanes(&|state| weight(state, row, column)));
                for (group, pair) in whitening.iter_mut().zip(upper.into_iter().zip(lower)) {
                    group.push(pair.into());
                }
            }
        }
        let chance = |from: usize, to: usize| chain.transitions[(from, to)].max(LEAST_CHANCE);
        let mut peaks = in_lanes(&|state| {
            roots[state].diag().ln().sum() - 0.5 * signals as f64 * std::f64::consts::TAU.ln()
        });
        peaks.as_flattened_mut()[states..].fill(f64::NEG_INFINITY);
        Self {
            states,
            signals,
            initial: in_lanes(&|state| chain.initial[state].max(LEAST_CHANCE)),
            forwards: (0..states).flat_map(|from| in_lanes(&|to| chance(from, to))).collect(),
            backwards: (0..states).flat_map(|to| in_lanes(&|from| chance(from, to))).collect(),
            whitening,
            peaks,
        }
    }

    /// Loads a run, and finds each volume's log-density in each state, which is 0 if it is censored.
    fn emit(&self, run: ArrayView2<f32>, work: &mut Work) {
        let (groups, width) = (self.peaks.len(), width_for(self.signals));
        work.load(run);
        work.of_group.resize(work.rows.len() / width, [0.0; LANES]);
        work.emissions.resize(run.nrows() * groups, [0.0; LANES]);
        for (group, peaks) in self.peaks.iter().enumerate() {
            kernels::distances(&work.rows, width, &self.whitening[group], &mut work.of_group);
            for ((emissions, distances), row) in work
                .emissions
                .chunks_exact_mut(groups)
                .zip(&work.of_group)
                .zip(work.rows.chunks_exact(width))
            {
                emissions[group] = if row[0] == 0.0 {
                    [0.0; LANES]
                } else {
                    std::array::from_fn(|lane| peaks[lane] - 0.5 * distances[lane])
                };
            }
        }
    }

    pub(super) fn log_emissions(&self, run: ArrayView2<f32>) -> Array2<f64> {
        let mut work = Work::default();
        self.emit(run, &mut work);
        self.unpadded(&work.emissions)
    }

    fn unpadded(&self, cells: &[Lanes]) -> Array2<f64> {
        let groups = self.peaks.len();
        Array2::from_shape_fn((cells.len() / groups, self.states), |(volume, state)| {
            cells[volume * groups + state / LANES][state % LANES]
        })
    }

    pub(super) fn probabilities(&self, run: ArrayView2<f32>) -> (Array2<f64>, f64) {
        let (mut work, mut sums) = (Work::default(), Sums::new(self.states, self.signals));
        self.emit(run, &mut work);
        self.both_passes(&mut work, &mut sums);
        (self.unpadded(&work.probabilities), sums.log_likelihood)
    }

    pub(super) fn expectations(
        &self,
        runs: &[ArrayView2<f32>],
        with_products: bool,
        work: &mut Work,
    ) -> Sums {
        let (mut sums, groups, width) =
            (Sums::new(self.states, self.signals), self.peaks.len(), width_for(self.signals));
        for &run in runs {
            self.emit(run, work);
            self.both_passes(work, &mut sums);
            for (sum, chance) in
                sums.starts.iter_mut().zip(work.probabilities[..groups].as_flattened())
            {
                *sum += chance;
            }
            for (probabilities, row) in
                work.probabilities.chunks_exact(groups).zip(work.rows.chunks_exact(width))
            {
                kernels::add_row(sums.volumes.as_chunks_mut().0, probabilities, row[0]);
            }
            for group in (0..groups).filter(|_| with_products) {
                work.of_group.clear();
                work.of_group.extend(work.probabilities[group..].iter().step_by(groups));
                kernels::add_products(
                    &work.rows,
                    [self.signals + 1, width],
                    &work.of_group,
                    &mut sums.products[group],
                );
            }
        }
        sums
    }

    fn both_passes(&self, work: &mut Work, sums: &mut Sums) {
        vectorised(
            #[inline(always)]
            || match self.peaks.len() {
                // With a known number of groups, the loops over them vanish.
                1 => self.passes_of(1, work, sums),
                groups => self.passes_of(groups, work, sums),
            },
        );
    }

    /// Rabiner's scaled recursions. They leave each state's probability given the whole run.
    #[inline(always)]
    fn passes_of(
        &self,
        groups: usize,
        Work { emissions, probabilities, scales, .. }: &mut Work,
        sums: &mut Sums,
    ) {
        for volume in emissions.chunks_exact_mut(groups).map(<[Lanes]>::as_flattened_mut) {
            let largest = volume
                .iter()
                .fold(f64::NEG_INFINITY, |most, &value| if value > most { value } else { most });
            for value in volume.iter_mut() {
                *value -= largest;
            }
            sums.log_likelihood += largest;
        }
        for value in emissions.as_flattened_mut().iter_mut() {
            *value = exp(if *value > -LARGEST_LOG_RATIO { *value } else { -LARGEST_LOG_RATIO });
        }
        probabilities.resize(emissions.len(), [0.0; LANES]);
        scales.clear();
        let (mut ahead, mut product) = (self.initial.clone(), 1.0);
        for (found, emission) in
            probabilities.chunks_exact_mut(groups).zip(emissions.chunks_exact(groups))
        {
            for group in 0..groups {
                found[group] =
                    std::array::from_fn(|lane| ahead[group][lane] * emission[group][lane]);
            }
            // The next step does not wait for the division.
            kernels::mix(
                &mut ahead[..groups],
                &self.forwards,
                &found.as_flattened()[..self.states],
            );
            let total: f64 = found.as_flattened().iter().sum();
            let scale = total.recip();
            for group in 0..groups {
                (found[group], ahead[group]) = (
                    found[group].map(|value| value * scale),
                    ahead[group].map(|value| value * scale),
                );
            }
            scales.push(scale);
            // A logarithm is slow, so it is taken only before the product could underflow.
            product *= total;
            if product < 1e-100 {
                sums.log_likelihood += std::mem::replace(&mut product, 1.0).ln();
            }
        }
        sums.log_likelihood += product.ln();

        let (mut behind, mut weighted, mut counts) = (
            vec![[1.0; LANES]; groups],
            vec![[0.0; LANES]; groups],
            vec![[0.0; LANES]; self.forwards.len()],
        );
        for volume in (1..scales.len()).rev() {
            let (emission, earlier) = (
                &emissions[volume * groups..][..groups],
                &mut probabilities[(volume - 1) * groups..][..groups],
            );
            for group in 0..groups {
                weighted[group] = std::array::from_fn(|lane| {
                    emission[group][lane] * scales[volume] * behind[group][lane]
                });
            }
            for (row, &chance) in counts.chunks_exact_mut(groups).zip(earlier.as_flattened()) {
                kernels::add_row(row, &weighted[..groups], chance);
            }
            kernels::mix(
                &mut behind[..groups],
                &self.backwards,
                &weighted.as_flattened()[..self.states],
            );
            for group in 0..groups {
                earlier[group] =
                    std::array::from_fn(|lane| earlier[group][lane] * behind[group][lane]);
            }
        }
        for ((sum, count), chance) in sums
            .transitions
            .as_flattened_mut()
            .iter_mut()
            .zip(counts.as_flattened())
            .zip(self.forwards.as_flattened())
        {
            *sum += count * chance;
        }
    }
}

impl Sums {
    fn new(states: usize, signals: usize) -> Self {
        let groups = states.div_ceil(LANES);
        Self {
            signals,
            log_likelihood: 0.0,
            starts: vec![0.0; groups * LANES],
            volumes: vec![0.0; groups * LANES],
            transitions: vec![[0.0; LANES]; states * groups],
            products: vec![vec![[0.0; LANES]; width_for(signals).pow(2)]; groups],
        }
    }

    /// The sums of one state that has every volume.
    pub(super) fn of_all<'a>(
        runs: impl Iterator<Item = ArrayView2<'a, f32>>,
        signals: usize,
    ) -> Self {
        let (mut sums, mut work) = (Self::new(1, signals), Work::default());
        for run in runs {
            work.load(run);
            kernels::add_products(
                &work.rows,
                [signals + 1, width_for(signals)],
                &vec![[1.0; LANES]; run.nrows()],
                &mut sums.products[0],
            );
        }
        sums
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        let add = |sums: &mut [f64], more: &[f64]| {
            for (sum, more) in sums.iter_mut().zip(more) {
                *sum += more;
            }
        };
        self.log_likelihood += other.log_likelihood;
        add(&mut self.starts, &other.starts);
        add(&mut self.volumes, &other.volumes);
        add(self.transitions.as_flattened_mut(), other.transitions.as_flattened());
        for (sums, more) in self.products.iter_mut().zip(&other.products) {
            add(sums.as_flattened_mut(), more.as_flattened());
        }
        self
    }

    pub(super) fn transitions_from(&self, state: usize) -> &[f64] {
        self.transitions[state * self.products.len()..].as_flattened()
    }

    /// A state's number of volumes, its mean or else zeros, and its covariance about that.
    pub(super) fn moments(&self, state: usize, has_mean: bool) -> (f64, Array1<f64>, Array2<f64>) {
        let sum = |a: usize, b: usize| {
            self.products[state / LANES][a.max(b) * width_for(self.signals) + a.min(b)]
                [state % LANES]
        };
        let mean = Array1::from_shape_fn(self.signals, |signal| {
            if has_mean { sum(signal + 1, 0) / sum(0, 0) } else { 0.0 }
        });
        let covariance = Array2::from_shape_fn([self.signals; 2], |(a, b)| {
            sum(a + 1, b + 1) / sum(0, 0) - mean[a] * mean[b]
        });
        (sum(0, 0), mean, covariance)
    }
}
