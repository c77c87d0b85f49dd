//! Gaussian hidden Markov models.

mod chain;
mod kernels;
mod passes;

use chronnectome_internal::{Reporter, TaskKey, interrupt};
use ndarray::{Array1, Array2, Array3, ArrayView2, Axis};
use rand::RngExt;
use rayon::prelude::*;

pub use self::chain::GaussianChain;
use self::passes::{Prepared, Sums, Work};
use crate::cholesky::Cholesky;
use crate::error::{check_count, require, same_length};
use crate::{Error, Progress};

/// Every start gets this many rounds, and only the best goes on.
const TRIAL_ROUNDS: usize = 10;
/// Runs are summed in this many fixed parts, so that the result is the same on any number of threads.
const PARTS: usize = 32;
/// A state must keep this share of the data's variance in every direction.
const LEAST_VARIANCE: f64 = 1e-4;

/// Fits a [`GaussianChain`] to several runs by the method of Baum and Welch.
///
/// Each run starts afresh. A row with a NaN is censored: it has no emission, but the chain goes on through it. A state keeps
/// its covariance in any round that would collapse it, so the likelihood is bounded and never falls. A round costs
/// O(volumes × states × (signals² + states)).
///
/// Vidaurre, Smith and Woolrich (2017), [Brain network dynamics are hierarchically organized in time](https://doi.org/10.1073/pnas.1705120114).
///
/// ```
/// use chronnectome_stats::{HiddenMarkov, ndarray::Array2};
///
/// // Two signals that jump every 50 volumes.
/// let run = Array2::from_shape_fn((400, 2), |(t, signal)| ((t * t * (signal + 1)) as f32).sin() + 4.0 * (t / 50 % 2) as f32);
/// let path = HiddenMarkov::new(2).fit(&[run.view()])?.chain.path(run.view())?;
/// assert_eq!(path.chunk_by(|a, b| a == b).count(), 8);
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct HiddenMarkov {
    states: usize,
    has_means: bool,
    starts: usize,
    rounds: usize,
    tolerance: f64,
    seed: u64,
    reporter: Reporter,
}

/// The outcome of a [`HiddenMarkov`] fit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HiddenMarkovFit {
    /// The fitted model.
    pub chain: GaussianChain,
    /// The log-likelihood before each round, and after the last.
    pub log_likelihoods: Vec<f64>,
    /// The expected number of uncensored volumes in each state.
    pub volumes: Vec<f64>,
    /// Whether the last round gained less than the tolerance.
    pub is_converged: bool,
}

/// The runs, with the mean and the covariance of all their volumes.
struct Data<'a> {
    runs: &'a [ArrayView2<'a, f32>],
    count: f64,
    mean: Array1<f64>,
    covariance: Array2<f64>,
}

impl HiddenMarkov {
    /// This many states with means and full covariances, 10 starts, at most 500 rounds, and seed 0.
    pub fn new(states: usize) -> Self {
        Self {
            states,
            has_means: true,
            starts: 10,
            rounds: 500,
            tolerance: 1e-5,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Keeps every mean at 0, so that the states differ only in their covariances.
    pub fn without_means(self) -> Self {
        Self { has_means: false, ..self }
    }

    /// Sets the number of starts. Each gets 10 rounds. Then the better half get 10 more, and so on until one is left.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the most rounds.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Sets the gain in log-likelihood for each volume below which the fit ends, which is 10⁻⁵ by default.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as starts finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Fits `[volume, signal]` runs, and numbers the states by their falling share of the volumes.
    ///
    /// # Errors
    /// If the runs differ in their signals, have an infinite value or too few volumes for the states, or if their covariance
    /// is singular.
    pub fn fit<'a>(&self, runs: &'a [ArrayView2<'a, f32>]) -> Result<HiddenMarkovFit, Error> {
        check_count("the number of starts", self.starts)?;
        let (data, stage) = (self.data(runs)?, self.reporter.stage("starts", self.starts + 1));
        let likelihood = |fit: &HiddenMarkovFit| fit.log_likelihoods[fit.log_likelihoods.len() - 1];
        let start = |number: usize| {
            let trial = self.climb(&data, self.start(&data, number), self.rounds.min(TRIAL_ROUNDS));
            stage.advance(1);
            trial
        };
        let mut trials: Vec<HiddenMarkovFit> = (0..self.starts).map(start).collect();
        while trials.len() > 1 {
            trials.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
            trials.truncate(trials.len() / 2);
            trials =
                trials.into_iter().map(|trial| self.go_on(&data, trial, TRIAL_ROUNDS)).collect();
        }
        let fit = self.go_on(&data, trials.remove(0), self.rounds);
        stage.advance(1);
        let mut order: Vec<usize> = (0..self.states).collect();
        order.sort_by(|&a, &b| fit.volumes[b].total_cmp(&fit.volumes[a]));
        Ok(HiddenMarkovFit {
            chain: fit.chain.in_order(&order),
            log_likelihoods: fit.log_likelihoods,
            volumes: order.iter().map(|&state| fit.volumes[state]).collect(),
            is_converged: fit.is_converged,
        })
    }

    /// Fits from one given start, and keeps its order of states.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), or if the start has other numbers of states or signals.
    pub fn fit_from<'a>(
        &self,
        runs: &'a [ArrayView2<'a, f32>],
        start: &GaussianChain,
    ) -> Result<HiddenMarkovFit, Error> {
        let data = self.data(runs)?;
        same_length("the states and those of the start", self.states, start.means.nrows())?;
        same_length("the signals and those of the start", data.mean.len(), start.means.ncols())?;
        Ok(self.climb(&data, start.clone(), self.rounds))
    }

    fn data<'a>(&self, runs: &'a [ArrayView2<'a, f32>]) -> Result<Data<'a>, Error> {
        require(
            (1..=1000).contains(&self.states),
            "the number of states",
            self.states as f64,
            "from 1 to 1,000",
        )?;
        let signals = runs.first().map_or(0, |run| run.ncols());
        require(signals > 0, "the number of signals", 0.0, "at least 1")?;
        runs.iter().try_for_each(|run| chain::check_run(*run, signals))?;
        let (count, mean, covariance) =
            Sums::of_all(runs.iter().copied(), signals).moments(0, self.has_means);
        // A covariance needs more volumes than signals, and twice that leaves the states some choice.
        let least = 2 * self.states * (signals + 1);
        if count < least as f64 {
            return Err(Error::TooFewVolumes {
                volumes: count as usize,
                states: self.states,
                signals,
                least,
            });
        }
        let scales = covariance.diag().mapv(|variance| variance.sqrt().recip());
        let factor = Cholesky::new(
            (&covariance * &scales * scales.view().insert_axis(Axis(1))).view(),
            1e-9,
        );
        match factor.lower.diag().iter().position(|&pivot| pivot == 0.0 || pivot.is_nan()) {
            Some(signal) => Err(Error::SingularCovariance { signal }),
            None => Ok(Data { runs, count, mean, covariance }),
        }
    }

    /// Each state starts half way between all the data and one random stretch of them.
    fn start(&self, data: &Data, start: usize) -> GaussianChain {
        let (rng, signals, states) = (
            &mut TaskKey::new(self.seed, "hidden markov").with_index(start).stream(),
            data.mean.len(),
            self.states,
        );
        let (mut means, mut covariances) =
            (Array2::zeros((states, signals)), Array3::zeros((states, signals, signals)));
        for (mut mean, mut covariance) in means.outer_iter_mut().zip(covariances.outer_iter_mut()) {
            let run = data.runs[rng.random_range(0..data.runs.len())];
            let first = rng.random_range(0..=run.nrows().saturating_sub(15));
            let stretch = run.slice_axis(Axis(0), (first..run.nrows().min(first + 15)).into());
            let (count, found_mean, found_covariance) =
                Sums::of_all([stretch].into_iter(), signals).moments(0, self.has_means);
            mean.assign(&if count > 0.0 {
                (found_mean + &data.mean) / 2.0
            } else {
                data.mean.clone()
            });
            covariance.assign(&if count > 0.0 {
                0.2 * found_covariance + 0.8 * &data.covariance
            } else {
                data.covariance.clone()
            });
        }
        let transitions = 0.9 * Array2::eye(states) + 0.1 / states as f64;
        GaussianChain {
            initial: Array1::from_elem(states, (states as f64).recip()),
            transitions,
            means,
            covariances,
        }
    }

    /// Takes a fit at most this many rounds further.
    fn go_on(&self, data: &Data, mut fit: HiddenMarkovFit, rounds: usize) -> HiddenMarkovFit {
        if fit.is_converged {
            return fit;
        }
        // The next round starts by finding the last likelihood again.
        fit.log_likelihoods.pop();
        let further =
            self.climb(data, fit.chain, rounds.min(self.rounds - fit.log_likelihoods.len()));
        HiddenMarkovFit {
            log_likelihoods: [fit.log_likelihoods, further.log_likelihoods].concat(),
            ..further
        }
    }

    fn climb(&self, data: &Data, mut chain: GaussianChain, rounds: usize) -> HiddenMarkovFit {
        let mut log_likelihoods: Vec<f64> = Vec::new();
        loop {
            let prepared = Prepared::of(&chain);
            let is_last = log_likelihoods.len() == rounds;
            let part = |work: &mut Work, runs: &[ArrayView2<f32>]| {
                interrupt::check();
                prepared.expectations(runs, !is_last, work)
            };
            let parts: Vec<Sums> = data
                .runs
                .par_chunks(data.runs.len().div_ceil(PARTS))
                .map_init(Work::default, part)
                .collect();
            let sums = parts.into_iter().reduce(Sums::merged).expect("there is a run");
            let is_converged = log_likelihoods
                .last()
                .is_some_and(|last| sums.log_likelihood - last < self.tolerance * data.count);
            log_likelihoods.push(sums.log_likelihood);
            if is_converged || is_last {
                return HiddenMarkovFit {
                    chain,
                    log_likelihoods,
                    volumes: sums.volumes[..self.states].to_vec(),
                    is_converged,
                };
            }
            self.improve(&mut chain, &sums, data);
        }
    }

    /// Whatever it leaves as it is, each other parameter becomes the best, so the likelihood cannot fall.
    fn improve(&self, chain: &mut GaussianChain, sums: &Sums, data: &Data) {
        chain.initial = sums
            .starts
            .iter()
            .take(self.states)
            .map(|count| count / sums.starts.iter().sum::<f64>())
            .collect();
        for state in 0..self.states {
            let counts: Array1<f64> =
                sums.transitions_from(state)[..self.states].iter().copied().collect();
            if counts.sum() > 1e-10 {
                chain.transitions.row_mut(state).assign(&(&counts / counts.sum()));
            }
            let (count, mean, covariance) = sums.moments(state, self.has_means);
            if count > 1e-10 {
                chain.means.row_mut(state).assign(&mean);
            }
            if count > mean.len() as f64
                && !Cholesky::new((&covariance - LEAST_VARIANCE * &data.covariance).view(), 0.0)
                    .is_singular()
            {
                chain.covariances.index_axis_mut(Axis(0), state).assign(&covariance);
            }
        }
    }
}
