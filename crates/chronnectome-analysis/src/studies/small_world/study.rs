use std::collections::BTreeSet;

use chronnectome_graph::Convention;
use chronnectome_signal::{Cleaning, SlidingWindow};

use crate::engine::{Runner, runner_settings};

/// Fits five null models to a cohort's temporal small-worldness. See the [module](super) for its
/// use. The defaults are those of Rossi, Deslauriers-Gauthier and Natale (2024).
///
/// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct SmallWorldStudy {
    pub(super) cleaning: Cleaning,
    pub(super) window: SlidingWindow,
    pub(super) thresholds: Vec<f64>,
    pub(super) convention: Convention,
    pub(super) seed: u64,
    pub(super) search_draws: Option<usize>,
    pub(super) report_draws: usize,
    pub(super) sample: Option<BTreeSet<String>>,
    pub(super) runner: Runner,
}

runner_settings!(SmallWorldStudy);

impl Default for SmallWorldStudy {
    fn default() -> Self {
        let percents = (20..=90).step_by(5).chain([92, 94, 96, 98]);
        Self {
            cleaning: Cleaning::new().detrend().band_pass(0.01, 0.08),
            window: SlidingWindow::seconds(60.0, 30.0).expect("both are positive"),
            thresholds: percents.map(|percent| f64::from(percent) / 100.0).collect(),
            convention: Convention::Defined,
            seed: 0,
            search_draws: None,
            report_draws: 25,
            sample: None,
            runner: Runner::new(),
        }
    }
}

impl SmallWorldStudy {
    /// The default settings, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces detrending and a band-pass from 0.01 to 0.08 Hz. A subject's own confounds are
    /// regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { cleaning, ..self }
    }

    /// Replaces windows of 60 s that start every 30 s.
    pub fn window(self, window: SlidingWindow) -> Self {
        Self { window, ..self }
    }

    /// Replaces the thresholds 0.20 to 0.90 by 0.05, and 0.92 to 0.98 by 0.02.
    pub fn thresholds(self, thresholds: impl IntoIterator<Item = f64>) -> Self {
        Self { thresholds: thresholds.into_iter().collect(), ..self }
    }

    /// Sets the convention of the measures and of RTH.
    pub fn convention(self, convention: Convention) -> Self {
        Self { convention, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws RTPT, RTE and the surrogates only for the subjects of these names.
    #[doc(hidden)]
    pub fn yardsticks_of(self, names: BTreeSet<String>) -> Self {
        Self { sample: Some(names), ..self }
    }

    /// Sets the draws for each degree and set of parameters in the search. Small graphs are noisier, so the
    /// default is 1,000 / regions, rounded down and kept from 2 to 16.
    pub fn search_draws(self, draws: usize) -> Self {
        Self { search_draws: Some(draws), ..self }
    }

    /// Sets the fresh draws for each degree of a fitted model, which are 25 by default.
    pub fn report_draws(self, draws: usize) -> Self {
        Self { report_draws: draws, ..self }
    }
}
