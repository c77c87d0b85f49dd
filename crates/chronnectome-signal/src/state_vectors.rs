use chronnectome_graph::raw;
use ndarray::{Array2, Axis};

use crate::postprocess::cells;
use crate::time_series::unit_scores;
use crate::{Error, SlidingWindow, TimeSeries, leading_eigenvectors};

/// The vector that stands for a step, when steps are clustered into states.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum StateKind {
    /// The Fisher z of each pair in a window, in the order (0, 1), (0, 2), (1, 2), (0, 3) and so on.
    ///
    /// Allen et al. (2014), [Tracking whole-brain connectivity dynamics in the resting state](https://doi.org/10.1093/cercor/bhs352).
    Window(SlidingWindow),
    /// The volume, with each region standardised in its run by the population deviation. The states are co-activation patterns.
    ///
    /// Liu and Duyn (2013), [Time-varying functional network information extracted from brief instances of spontaneous brain activity](https://doi.org/10.1073/pnas.1216856110).
    Coactivation,
    /// The [leading eigenvector](leading_eigenvectors) of the phases, as in LEiDA.
    LeadingEigenvector,
}

/// The vectors of one series, over its regions that have signal. Windows are computed when they are asked for.
#[derive(Debug, Clone)]
pub struct StateVectors {
    source: Source,
    length: usize,
    run_starts: Vec<usize>,
    seconds: Option<f64>,
}

#[derive(Debug, Clone)]
enum Source {
    Windows { series: TimeSeries, window: SlidingWindow, count: usize },
    Volumes(Array2<f64>),
}

impl StateKind {
    /// The vectors of cleaned signals.
    ///
    /// # Errors
    /// If under two regions have signal, or the series is too short or lacks the repetition time that a window needs.
    pub fn vectors(&self, series: &TimeSeries) -> Result<StateVectors, Error> {
        let regions = series.varying_regions();
        crate::error::require(
            regions.len() >= 2,
            "the number of regions with signal",
            regions.len() as f64,
            "at least 2",
        )?;
        let (length, series) = (regions.len(), series.select_regions(regions)?);
        let (run_starts, seconds) = (series.run_starts.clone(), series.repetition_time);
        let source = match *self {
            Self::Window(window) => {
                let (volumes, stride) = window.in_volumes(&series)?;
                let (starts, frame) = series.spans(volumes, stride);
                return Ok(StateVectors {
                    source: Source::Windows { series, window, count: starts.len() },
                    length: raw::pair_count(length),
                    run_starts: frame.run_starts,
                    seconds: seconds.map(|seconds| seconds * stride as f64),
                });
            }
            Self::Coactivation => Source::Volumes(series.standard_scores()),
            Self::LeadingEigenvector => Source::Volumes(leading_eigenvectors(&series)?),
        };
        Ok(StateVectors { source, length, run_starts, seconds })
    }
}

impl TimeSeries {
    /// The signals less their means, over their population standard deviations, each run by itself. A censored volume and a
    /// region without signal are NaN.
    pub fn standard_scores(&self) -> Array2<f64> {
        standardised(self)
    }
}

fn standardised(series: &TimeSeries) -> Array2<f64> {
    let mut values = series.values.clone();
    for kept in series.kept_by_run() {
        for (&volume, scores) in
            kept.iter().zip(unit_scores(series.values(), kept).axis_iter(Axis(0)))
        {
            values.row_mut(volume).assign(&(&scores * (kept.len() as f64).sqrt()));
        }
    }
    values
}

impl StateVectors {
    /// The number of steps, unobserved ones included.
    pub fn step_count(&self) -> usize {
        match &self.source {
            Source::Windows { count, .. } => *count,
            Source::Volumes(values) => values.nrows(),
        }
    }

    /// The number of entries in a vector.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The steps other than 0 at which a run begins, rising.
    pub fn run_starts(&self) -> &[usize] {
        &self.run_starts
    }

    /// The seconds from one step to the next, if the repetition time is known.
    pub fn seconds_per_step(&self) -> Option<f64> {
        self.seconds
    }

    /// Passes on each of these steps with its vector. It skips a step that the series lacks, that is
    /// unobserved, or in which a region is flat.
    ///
    /// # Errors
    /// If a window's weights would be too large.
    pub fn for_each(
        &self,
        steps: impl IntoIterator<Item = usize>,
        mut take: impl FnMut(usize, &[f64]),
    ) -> Result<(), Error> {
        let steps: Vec<usize> =
            steps.into_iter().filter(|&step| step < self.step_count()).collect();
        let mut take_whole = |step: usize, vector: &[f64]| {
            if !vector.iter().fold(false, |any, entry| any | entry.is_nan()) {
                take(step, vector);
            }
        };
        match &self.source {
            Source::Volumes(values) => {
                for step in steps {
                    take_whole(step, &values.row(step).to_vec());
                }
            }
            Source::Windows { series, window, .. } => {
                let (mut weights, mut vector) = (window.steps(series)?, Vec::new());
                for step in steps {
                    vector.clear();
                    (weights.weigh)(step, 0..series.region_count(), &mut vector);
                    cells::fisher(&mut vector)?;
                    take_whole(step, &vector);
                }
            }
        }
        Ok(())
    }
}
