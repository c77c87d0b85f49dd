use ndarray::{Array1, Array2, Array3, ArrayView1, ArrayView2, ArrayView3, Axis};

use super::passes::Prepared;
use crate::Error;
use crate::cholesky::Cholesky;
use crate::error::{require, same_length};

/// A Markov chain of hidden states, each of which emits Gaussian signals. [`HiddenMarkov`](crate::HiddenMarkov) fits one.
#[derive(Debug, Clone, PartialEq)]
pub struct GaussianChain {
    pub(super) initial: Array1<f64>,
    pub(super) transitions: Array2<f64>,
    pub(super) means: Array2<f64>,
    pub(super) covariances: Array3<f64>,
}

pub(super) fn check_run(run: ArrayView2<f32>, signals: usize) -> Result<(), Error> {
    same_length("the signals of two runs, or of a run and its model", signals, run.ncols())?;
    require(run.nrows() > 0, "the number of volumes in a run", 0.0, "at least 1")?;
    match run.iter().position(|value| value.is_infinite()) {
        Some(index) => Err(Error::Value {
            what: "a run",
            index,
            value: f64::INFINITY,
            accepted: "finite or NaN",
        }),
        None => Ok(()),
    }
}

impl GaussianChain {
    /// A chain of these parameters, with the shapes that the methods of the same names give.
    ///
    /// # Errors
    /// If the shapes disagree, chances do not sum to 1, a mean is not finite, or a covariance is not positive definite.
    pub fn new(
        initial: Array1<f64>,
        transitions: Array2<f64>,
        means: Array2<f64>,
        covariances: Array3<f64>,
    ) -> Result<Self, Error> {
        let (states, signals) = means.dim();
        for (count, wanted) in [initial.len()]
            .iter()
            .chain(transitions.shape())
            .chain(covariances.shape())
            .zip([states, states, states, states, signals, signals])
        {
            same_length("the states and the signals of a chain's parts", *count, wanted)?;
        }
        for chances in transitions.outer_iter().chain([initial.view()]) {
            require(
                (chances.sum() - 1.0).abs() < 1e-6 && chances.iter().all(|&chance| chance >= 0.0),
                "a sum of chances",
                chances.sum(),
                "1",
            )?;
        }
        require(means.sum().is_finite(), "a state's mean", means.sum(), "finite")?;
        for covariance in covariances.outer_iter() {
            if let Some(signal) =
                Cholesky::new(covariance, 0.0).lower.diag().iter().position(|&pivot| pivot == 0.0)
            {
                return Err(Error::SingularCovariance { signal });
            }
        }
        Ok(Self { initial, transitions, means, covariances })
    }

    /// Each state's chance at the start of a run.
    pub fn initial(&self) -> ArrayView1<'_, f64> {
        self.initial.view()
    }

    /// The chances of the next state, as `[from, to]`.
    pub fn transitions(&self) -> ArrayView2<'_, f64> {
        self.transitions.view()
    }

    /// `[state, signal]`
    pub fn means(&self) -> ArrayView2<'_, f64> {
        self.means.view()
    }

    /// `[state, signal, signal]`
    pub fn covariances(&self) -> ArrayView3<'_, f64> {
        self.covariances.view()
    }

    pub(super) fn in_order(&self, order: &[usize]) -> Self {
        Self {
            initial: self.initial.select(Axis(0), order),
            transitions: self.transitions.select(Axis(0), order).select(Axis(1), order),
            means: self.means.select(Axis(0), order),
            covariances: self.covariances.select(Axis(0), order),
        }
    }

    /// Each state's probability at each volume of a run, as `[volume, state]`, and the run's log-likelihood.
    ///
    /// # Errors
    /// If the run is empty, or has other signals or an infinite value.
    pub fn probabilities(&self, run: ArrayView2<f32>) -> Result<(Array2<f64>, f64), Error> {
        check_run(run, self.means.ncols())?;
        Ok(Prepared::of(self).probabilities(run))
    }

    /// The most likely sequence of states, by Viterbi's method.
    ///
    /// # Errors
    /// As [`probabilities`](Self::probabilities).
    pub fn path(&self, run: ArrayView2<f32>) -> Result<Vec<usize>, Error> {
        check_run(run, self.means.ncols())?;
        let (emissions, states) = (Prepared::of(self).log_emissions(run), self.initial.len());
        let [initial, transitions] =
            [self.initial.view().into_dyn(), self.transitions.view().into_dyn()]
                .map(|all| all.iter().map(|chance| chance.max(1e-300).ln()).collect::<Vec<_>>());
        let largest = |scores: &mut dyn Iterator<Item = f64>| {
            scores.enumerate().fold((0, f64::NEG_INFINITY), |best, next| {
                if next.1 > best.1 { next } else { best }
            })
        };
        let (mut scores, mut origins) = (initial, Vec::new());
        for (volume, emission) in emissions.outer_iter().enumerate() {
            if volume > 0 {
                let best: Vec<(usize, f64)> = (0..states)
                    .map(|to| {
                        largest(
                            &mut (0..states)
                                .map(|from| scores[from] + transitions[from * states + to]),
                        )
                    })
                    .collect();
                origins.extend(best.iter().map(|(from, _)| *from));
                scores = best.into_iter().map(|(_, score)| score).collect();
            }
            for (score, emitted) in scores.iter_mut().zip(emission) {
                *score += emitted;
            }
        }
        let mut path = vec![largest(&mut scores.into_iter()).0];
        for origins in origins.chunks_exact(states).rev() {
            path.push(origins[path[path.len() - 1]]);
        }
        path.reverse();
        Ok(path)
    }
}
