/// Which departures from the null hypothesis a test looks for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alternative {
    /// Either direction: twice the smaller one-sided p-value, and at most 1.
    #[default]
    TwoSided,
    /// A statistic that is larger than chance.
    Greater,
    /// A statistic that is smaller than chance.
    Less,
}

/// How often a null statistic fell on each side of the observed one. A tie counts for both.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tally {
    low: f64,
    high: f64,
    at_least: usize,
    at_most: usize,
    total: usize,
}

impl Tally {
    /// Values within `slack` of each other are tied.
    pub(crate) fn new(observed: f64, slack: f64) -> Self {
        let slack = if slack.is_finite() { slack } else { 0.0 };
        Self { low: observed - slack, high: observed + slack, at_least: 0, at_most: 0, total: 0 }
    }

    pub(crate) fn add(&mut self, null: f64) {
        self.at_least += usize::from(null >= self.low);
        self.at_most += usize::from(null <= self.high);
        self.total += 1;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.at_least += other.at_least;
        self.at_most += other.at_most;
        self.total += other.total;
    }

    /// The observed value must have been added too, which makes this (b + 1) / (m + 1).
    pub(crate) fn p_value(&self, alternative: Alternative) -> f64 {
        let count = match alternative {
            Alternative::Greater => self.at_least,
            Alternative::Less => self.at_most,
            Alternative::TwoSided => (2 * self.at_least.min(self.at_most)).min(self.total),
        };
        count as f64 / self.total as f64
    }
}

impl Alternative {
    /// The p-value of `observed` among draws from its null distribution.
    ///
    /// One side is (b + 1) / (m + 1), where b of the m draws are at least as extreme, so it is
    /// never 0. A draw within one part in 10¹² of `observed` is a tie, and counts. NaN draws are
    /// left out, and the result is `None` if `observed` is NaN or no draw remains.
    ///
    /// Phipson and Smyth (2010), [Permutation p-values should never be zero: Calculating exact p-values when permutations are randomly drawn](https://doi.org/10.2202/1544-6115.1585).
    ///
    /// ```
    /// # use chronnectome_stats::Alternative;
    /// assert_eq!(Alternative::Greater.p_value(0.1 + 0.2, &[0.1, 0.2, 0.3]), Some(0.5));
    /// ```
    pub fn p_value(self, observed: f64, null: &[f64]) -> Option<f64> {
        let mut tally = Tally::new(observed, 1e-12 * observed.abs());
        tally.add(observed);
        for &draw in null.iter().filter(|draw| !draw.is_nan()) {
            tally.add(draw);
        }
        (!observed.is_nan() && tally.total > 1).then(|| tally.p_value(self))
    }
}
