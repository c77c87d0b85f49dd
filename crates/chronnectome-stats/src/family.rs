//! The counting that every test by relabelling shares, whatever it relabels.

use crate::Alternative;
use crate::alternative::Tally;

/// For each variable of a family, how its statistic compares with its own draws, and with each draw's most extreme
/// statistic of all (Nichols and Holmes 2002).
#[derive(Clone)]
pub(crate) struct Family {
    alternative: Alternative,
    is_tested: Vec<bool>,
    alone: Vec<Tally>,
    against_all: Vec<Tally>,
}

impl Family {
    /// Takes each variable's observed statistic with the slack within which a draw ties with it. A variable whose statistic
    /// is NaN takes no part. Nothing is counted yet, not even the data.
    pub(crate) fn new(observed: &[(f64, f64)], alternative: Alternative) -> Self {
        let extreme = |&(statistic, slack)| Tally::new(extremity(statistic, alternative), slack);
        Self {
            alternative,
            is_tested: observed.iter().map(|(statistic, _)| !statistic.is_nan()).collect(),
            alone: observed
                .iter()
                .map(|&(statistic, slack)| Tally::new(statistic, slack))
                .collect(),
            against_all: observed.iter().map(extreme).collect(),
        }
    }

    /// Counts one draw's statistics.
    pub(crate) fn add(&mut self, statistics: &[f64]) {
        let mut most = f64::NEG_INFINITY;
        for ((tally, &statistic), &is_tested) in
            self.alone.iter_mut().zip(statistics).zip(&self.is_tested)
        {
            tally.add(statistic);
            if is_tested {
                most = most.max(extremity(statistic, self.alternative));
            }
        }
        for tally in &mut self.against_all {
            tally.add(most);
        }
    }

    /// The draws of both, which were counted apart for the same data.
    pub(crate) fn merged(mut self, other: Self) -> Self {
        let tallies = self.alone.iter_mut().chain(&mut self.against_all);
        for (tally, more) in tallies.zip(other.alone.iter().chain(&other.against_all)) {
            tally.merge(more);
        }
        self
    }

    /// A variable's own p-value and its familywise one, if it is tested. The data must have been counted as a draw.
    pub(crate) fn p_values(&self, variable: usize) -> Option<(f64, f64)> {
        let alone = self.alone[variable].p_value(self.alternative);
        let familywise = self.against_all[variable].p_value(Alternative::Greater).max(alone);
        self.is_tested[variable].then_some((alone, familywise))
    }
}

fn extremity(statistic: f64, alternative: Alternative) -> f64 {
    match alternative {
        Alternative::TwoSided => statistic.abs(),
        Alternative::Greater => statistic,
        Alternative::Less => -statistic,
    }
}
