use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_signal::{SlidingWindow, StateKind, StateVectors, TimeSeries};
use chronnectome_stats::{self as stats, Distance, HiddenMarkov, KMeans};
use ndarray::{Array2, ArrayView2};

use super::state_sequence::StateSequence;
use crate::Error;
use crate::error::{check_count, require};

/// Each subject has a table of transitions between every two.
const MOST_STATES: usize = 1000;

/// What to cluster into states, and how.
///
/// ```
/// use chronnectome_analysis::SyntheticBold;
/// use chronnectome_analysis::states::{StateSearch, StateStudy};
///
/// let search = StateSearch::new(2).hidden_markov().starts(2);
/// let results = StateStudy::new(search).run(&SyntheticBold::new(8, 200, 2.0)?.cohort(0..4))?;
/// assert_eq!(results.subjects[0].sequence.occupancy().len(), 2);
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct StateSearch {
    pub(crate) states: usize,
    pub(crate) kind: StateKind,
    distance: Option<Distance>,
    starts: usize,
    pub(crate) seed: u64,
    pub(crate) is_hidden_markov: bool,
    has_means: bool,
    pub(crate) components: Option<usize>,
}

impl StateSearch {
    /// This many states in windows of 60 s that start every 30 s, with 10 starts and seed 0.
    pub fn new(states: usize) -> Self {
        let kind =
            StateKind::Window(SlidingWindow::seconds(60.0, 30.0).expect("both are positive"));
        Self {
            states,
            kind,
            distance: None,
            starts: 10,
            seed: 0,
            is_hidden_markov: false,
            has_means: true,
            components: None,
        }
    }

    /// Sets the vector that stands for a step.
    pub fn kind(self, kind: StateKind) -> Self {
        Self { kind, ..self }
    }

    /// Finds the states by a [`HiddenMarkov`] model of the standardised volumes, in place of k-means. Each state has a mean
    /// and a full covariance, and lasts as long as its chain keeps it.
    pub fn hidden_markov(self) -> Self {
        Self { is_hidden_markov: true, kind: StateKind::Coactivation, ..self }
    }

    /// Lets hidden Markov states differ only in their covariances.
    pub fn without_means(self) -> Self {
        Self { has_means: false, ..self }
    }

    /// Reduces the signals to this many principal components of the cohort, for a hidden Markov model. By default only more
    /// than 50 regions are reduced, to 50.
    pub fn components(self, count: usize) -> Self {
        Self { components: Some(count), ..self }
    }

    pub(crate) fn markov(&self, states: usize) -> HiddenMarkov {
        let search = HiddenMarkov::new(states).starts(self.starts).seed(self.seed);
        if self.has_means { search } else { search.without_means() }
    }

    /// Replaces the cosine for eigenvectors, and the Euclidean distance for the other kinds.
    pub fn distance(self, distance: Distance) -> Self {
        Self { distance: Some(distance), ..self }
    }

    /// Sets the starts of k-means, of which the best is kept.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Refuses settings that suit no recording.
    pub(crate) fn check(&self) -> Result<(), Error> {
        require(
            (1..=MOST_STATES).contains(&self.states),
            "the number of states",
            self.states as f64,
            "from 1 to 1,000",
        )?;
        let problem = match self.is_hidden_markov {
            true if self.kind != StateKind::Coactivation => {
                "a hidden Markov model takes the volumes, and no other kind of vector"
            }
            false if !self.has_means || self.components.is_some() => {
                "only a hidden Markov model takes components, or can do without means"
            }
            _ => {
                return check_count("the number of starts", self.starts)
                    .and(check_count("the number of components", self.components.unwrap_or(1)));
            }
        };
        Err(Error::Choice { problem: problem.into() })
    }

    /// The names of the kind of vector and of the distance, as centres are saved with them.
    pub(crate) fn names(&self) -> [&'static str; 2] {
        let kind = match self.kind {
            _ if self.is_hidden_markov => "hidden_markov",
            StateKind::Coactivation => "coactivation",
            StateKind::LeadingEigenvector => "leading_eigenvector",
            _ => "window",
        };
        let distance = match self.chosen_distance() {
            Distance::Cosine => "cosine",
            Distance::CityBlock => "city_block",
            _ => "euclidean",
        };
        [kind, distance]
    }

    fn chosen_distance(&self) -> Distance {
        self.distance.unwrap_or(if self.kind == StateKind::LeadingEigenvector {
            Distance::Cosine
        } else {
            Distance::Euclidean
        })
    }

    pub(crate) fn k_means(&self, states: usize) -> KMeans {
        KMeans::new(states).distance(self.chosen_distance()).starts(self.starts).seed(self.seed)
    }

    /// Gives each step its nearest centre, with a few vectors in memory at a time.
    pub(crate) fn label(
        &self,
        vectors: &StateVectors,
        centres: ArrayView2<f64>,
    ) -> Result<StateSequence, Error> {
        let (nearest, batch) =
            (self.k_means(centres.nrows()).rounds(0), (1usize << 21).div_ceil(vectors.length()));
        let mut sequence = unlabelled(vectors, centres.nrows());
        for first in (0..vectors.step_count()).step_by(batch) {
            let (steps, points) = points_of(vectors, first..first + batch)?;
            if !steps.is_empty() {
                sequence.fill(&steps, &nearest.fit_from(&points, centres)?.labels);
            }
        }
        Ok(sequence)
    }

    /// The states of one recording by itself, or `None` if it has too few different steps.
    pub(crate) fn sequence_of_one_recording(
        &self,
        signals: &TimeSeries,
    ) -> Result<Option<StateSequence>, Error> {
        let vectors = self.kind.vectors(signals)?;
        let (steps, points) = points_of(&vectors, 0..vectors.step_count())?;
        let mut sequence = unlabelled(&vectors, self.states);
        match self.k_means(self.states).fit(&points) {
            Err(stats::Error::TooManyClusters { .. } | stats::Error::TooFew { .. }) => {
                return Ok(None);
            }
            clusters => sequence.fill(&steps, &clusters?.labels),
        }
        Ok(Some(sequence))
    }
}

pub(crate) fn unlabelled(vectors: &StateVectors, count: usize) -> StateSequence {
    StateSequence {
        states: vec![None; vectors.step_count()],
        count,
        run_starts: vectors.run_starts().to_vec(),
        seconds: vectors.seconds_per_step(),
    }
}

impl StateSequence {
    pub(crate) fn fill(&mut self, steps: &[usize], labels: &[usize]) {
        for (&step, &label) in steps.iter().zip(labels) {
            self.states[step] = Some(label);
        }
    }
}

/// Those of the steps that have a vector, and the vectors in single precision, of which twice as many fit in memory.
pub(crate) fn points_of(
    vectors: &StateVectors,
    wanted: impl IntoIterator<Item = usize>,
) -> Result<(Vec<usize>, Array2<f32>), Error> {
    let (mut steps, mut cells) = (Vec::new(), Vec::new());
    vectors.for_each(wanted, |step, vector| {
        steps.push(step);
        cells.extend(vector.iter().map(|&entry| entry as f32));
    })?;
    let points = Array2::from_shape_vec((steps.len(), vectors.length()), cells)
        .expect("the vectors have one length");
    Ok((steps, points))
}

#[doc(hidden)]
impl Keyed for StateSearch {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self {
            states,
            kind,
            distance: _,
            starts,
            seed,
            is_hidden_markov,
            has_means,
            components,
        } = *self;
        let key = if is_hidden_markov {
            key.with(has_means.into()).with_numbers(components.map(|count| count as f64))
        } else {
            key
        };
        let key = match kind {
            StateKind::Window(window) => window.mix_into(key),
            other => key.with(u64::from(other == StateKind::Coactivation)),
        };
        key.with_index(states).with(self.chosen_distance() as u64).with_index(starts).with(seed)
    }
}
