use ndarray::Array2;

/// One subject's state at each step. A *visit* is a stretch of steps in one state, and ends at a gap.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct StateSequence {
    pub(crate) states: Vec<Option<usize>>,
    pub(crate) count: usize,
    pub(crate) run_starts: Vec<usize>,
    pub(crate) seconds: Option<f64>,
}

impl StateSequence {
    /// The state of each step, which is `None` if it is unobserved.
    pub fn states(&self) -> &[Option<usize>] {
        &self.states
    }

    /// Each state's share of the observed steps.
    pub fn occupancy(&self) -> Vec<f64> {
        let observed = self.states.iter().flatten().count() as f64;
        (0..self.count).map(|state| self.steps_in(state) as f64 / observed).collect()
    }

    /// The number of visits to each state.
    pub fn visits(&self) -> Vec<usize> {
        let stays = self.transitions();
        (0..self.count).map(|state| self.steps_in(state) - stays[(state, state)]).collect()
    }

    /// The mean seconds of a visit to each state, or `None` if it has none or the repetition time is unknown.
    pub fn dwell_times(&self) -> Vec<Option<f64>> {
        self.visits()
            .into_iter()
            .enumerate()
            .map(|(state, visits)| self.seconds_each(self.steps_in(state), visits))
            .collect()
    }

    /// The mean seconds of any visit.
    pub fn mean_dwell_time(&self) -> Option<f64> {
        self.seconds_each(self.states.iter().flatten().count(), self.visits().iter().sum())
    }

    /// How often each state is followed by each, itself included, as `[from, to]`. None is counted across a gap.
    pub fn transitions(&self) -> Array2<usize> {
        let mut counts = Array2::zeros((self.count, self.count));
        for step in (1..self.states.len()).filter(|step| !self.run_starts.contains(step)) {
            if let (Some(from), Some(to)) = (self.states[step - 1], self.states[step]) {
                counts[(from, to)] += 1;
            }
        }
        counts
    }

    /// Those as shares of each row, which are NaN for a state that nothing follows.
    pub fn transition_probabilities(&self) -> Array2<f64> {
        let counts = self.transitions();
        Array2::from_shape_fn(counts.dim(), |(from, to)| {
            counts[(from, to)] as f64 / counts.row(from).sum() as f64
        })
    }

    /// The changes of state in a second, or `None` if no two steps are adjacent or the repetition time is unknown.
    pub fn switching_rate(&self) -> Option<f64> {
        let counts = self.transitions();
        Some((counts.sum() - counts.diag().sum()) as f64 / (counts.sum() as f64 * self.seconds?))
            .filter(|rate| !rate.is_nan())
    }

    pub(crate) fn steps_in(&self, state: usize) -> usize {
        self.states.iter().filter(|&&visited| visited == Some(state)).count()
    }

    fn seconds_each(&self, steps: usize, visits: usize) -> Option<f64> {
        self.seconds.filter(|_| visits > 0).map(|seconds| seconds * steps as f64 / visits as f64)
    }
}
