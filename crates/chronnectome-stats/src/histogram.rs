use std::ops::RangeInclusive;

use crate::Error;
use crate::error::{check_count, require};

/// Counts in equal bins, and how much two such distributions overlap.
///
/// ```
/// # use chronnectome_stats::Histogram;
/// let a = Histogram::new(&[0.1, 0.2, 0.6, 1.0], 2, 0.0..=1.0)?;
/// let b = Histogram::new(&[0.3], 2, 0.0..=1.0)?;
/// assert_eq!(a.counts(), [2, 2]);
/// assert_eq!(a.bhattacharyya_coefficient(&b)?, 0.5f64.sqrt());
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Histogram {
    range: RangeInclusive<f64>,
    counts: Vec<usize>,
}

impl Histogram {
    /// Counts the values that are not NaN. A bin includes its lower edge, and the last also its
    /// upper one, as in NumPy.
    ///
    /// # Errors
    /// If there are no bins or no values, the range is empty or not finite, or a value lies outside it.
    pub fn new<'a>(
        values: impl IntoIterator<Item = &'a f64>,
        bins: usize,
        range: RangeInclusive<f64>,
    ) -> Result<Self, Error> {
        check_count("the number of bins", bins)?;
        let span = range.end() - range.start();
        require(
            span > 0.0 && span.is_finite(),
            "the width of the range",
            span,
            "positive and finite",
        )?;
        let mut histogram = Self { range, counts: vec![0; bins] };
        let edges = histogram.edges();
        for (index, &value) in values.into_iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            if !histogram.range.contains(&value) {
                return Err(Error::Value {
                    what: "the histogram",
                    index,
                    value,
                    accepted: "within its range",
                });
            }
            histogram.counts[edges[1..bins].partition_point(|&edge| edge <= value)] += 1;
        }
        if histogram.total() == 0.0 {
            Err(Error::TooFew { what: "the histogram", count: 0, least: 1 })
        } else {
            Ok(histogram)
        }
    }

    /// The number of values in each bin.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// The edges of the bins, of which there is one more.
    pub fn edges(&self) -> Vec<f64> {
        let width = (self.range.end() - self.range.start()) / self.counts.len() as f64;
        (0..=self.counts.len()).map(|edge| self.range.start() + width * edge as f64).collect()
    }

    /// BC, the sum over bins of √(p q): 1 for equal distributions, and 0 for ones with no overlap.
    ///
    /// Bhattacharyya (1943), *On a measure of divergence between two statistical populations defined by their probability distributions*.
    ///
    /// # Errors
    /// If the histograms have different bins.
    pub fn bhattacharyya_coefficient(&self, other: &Self) -> Result<f64, Error> {
        if (&self.range, self.counts.len()) != (&other.range, other.counts.len()) {
            return Err(Error::UnequalBins);
        }
        let overlap: f64 = self
            .counts
            .iter()
            .zip(&other.counts)
            .map(|(&a, &b)| (a as f64 * b as f64).sqrt())
            .sum();
        Ok((overlap / (self.total() * other.total()).sqrt()).min(1.0))
    }

    /// −ln BC, which is infinite for distributions with no overlap.
    ///
    /// Bhattacharyya (1943), *On a measure of divergence between two statistical populations defined by their probability distributions*.
    ///
    /// # Errors
    /// If the histograms have different bins.
    pub fn bhattacharyya_distance(&self, other: &Self) -> Result<f64, Error> {
        Ok(self.bhattacharyya_coefficient(other)?.ln().abs())
    }

    /// √(1 − BC), from 0 to 1. Bayrak, Hövel and Vuksanović call this the Bhattacharyya coefficient.
    ///
    /// - Hellinger (1909), [Neue Begründung der Theorie quadratischer Formen von unendlichvielen Veränderlichen](https://doi.org/10.1515/crll.1909.136.210).
    /// - Bayrak, Hövel and Vuksanović (2016), [Comparison of functional connectivity between empirical and randomized structural brain networks](https://doi.org/10.7287/peerj.preprints.1784v1).
    ///
    /// # Errors
    /// If the histograms have different bins.
    pub fn hellinger_distance(&self, other: &Self) -> Result<f64, Error> {
        Ok((1.0 - self.bhattacharyya_coefficient(other)?).sqrt())
    }

    fn total(&self) -> f64 {
        self.counts.iter().sum::<usize>() as f64
    }
}
