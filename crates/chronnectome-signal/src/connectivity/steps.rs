use std::ops::Range;

use chronnectome_graph::WeightedTemporalGraph;
use chronnectome_graph::raw::{self, Frame, limits, pair_count};
use chronnectome_internal::{interrupt, memory};

use crate::Error;

/// Appends a step's weights of the pairs whose higher region is in a range. The result must not
/// depend on earlier calls, or on which other pairs are in the range.
type Weigh<'a> = dyn FnMut(usize, Range<usize>, &mut Vec<f64>) + Send + Sync + 'a;

/// The weights of a method, computed one step at a time. See [`Connectivity::steps`](crate::Connectivity::steps).
///
/// Each item is a weighted graph of one step, with the series' names. Its gaps are its own: it is
/// unobserved if it has no weight, and its lost nodes are the regions without weights in that step.
#[must_use = "a step is computed only when it is asked for"]
pub struct WeightSteps<'a> {
    pub(crate) regions: usize,
    pub(crate) count: usize,
    /// Only the runs and the names, since gaps show in the weights.
    pub(crate) frame: Frame,
    pub(crate) weigh: Box<Weigh<'a>>,
    left: Range<usize>,
}

impl<'a> WeightSteps<'a> {
    pub(super) fn new(
        regions: usize,
        count: usize,
        frame: Frame,
        mut weigh: impl FnMut(usize, Range<usize>, &mut Vec<f64>) + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        limits::check_count("nodes", regions, 2, limits::MAX_PACKED_NODES)?;
        limits::check_count("steps", count, 1, limits::MAX_STEPS)?;
        memory::check_available("the weights of a step", 8.0 * pair_count(regions) as f64)?;
        let weigh = move |step, highs, out: &mut Vec<f64>| {
            interrupt::check();
            weigh(step, highs, out);
        };
        Ok(Self { regions, count, frame, weigh: Box::new(weigh), left: 0..count })
    }

    /// The steps other than 0 at which a run begins, rising, however many have been taken.
    pub fn run_starts(&self) -> &[usize] {
        &self.frame.run_starts
    }

    pub(crate) fn step(&mut self, step: usize) -> WeightedTemporalGraph {
        let mut weights = Vec::with_capacity(pair_count(self.regions));
        (self.weigh)(step, 0..self.regions, &mut weights);
        raw::single_step(
            self.regions,
            weights,
            Frame { names: self.frame.names.clone(), ..Frame::WHOLE },
        )
    }

    /// All the steps as one graph.
    pub(crate) fn gather(self) -> Result<WeightedTemporalGraph, Error> {
        let Self { regions, count, frame, mut weigh, .. } = self;
        Ok(raw::build_weighted(regions, count, frame, |step, out| weigh(step, 0..regions, out))?)
    }
}

impl Iterator for WeightSteps<'_> {
    type Item = WeightedTemporalGraph;

    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    /// The steps that are skipped cost nothing.
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.left.nth(skipped).map(|step| self.step(step))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl ExactSizeIterator for WeightSteps<'_> {}

impl std::fmt::Debug for WeightSteps<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("WeightSteps")
            .field("regions", &self.regions)
            .field("left", &self.left)
            .finish_non_exhaustive()
    }
}
