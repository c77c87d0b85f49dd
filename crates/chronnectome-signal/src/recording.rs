use ndarray::{Array1, Array2, ArrayView1, ArrayView2, AsArray, Axis, Ix2};
use num_traits::Float;

use crate::error::{require, same_count};
use crate::{Cleaning, Error, TimeSeries, to_matrix};

/// One run's signals with its own confounds, so that one [`Cleaning`] can serve a whole cohort.
#[derive(Debug, Clone)]
pub struct Recording {
    series: TimeSeries,
    confounds: Array2<f64>,
    /// What was doubtful in reading it.
    pub(crate) warnings: Vec<String>,
}

/// Recordings are equal if their signals and confounds are.
impl PartialEq for Recording {
    fn eq(&self, other: &Self) -> bool {
        self.series == other.series && self.confounds == other.confounds
    }
}

impl From<TimeSeries> for Recording {
    fn from(series: TimeSeries) -> Self {
        Self { confounds: Array2::zeros((series.volume_count(), 0)), series, warnings: Vec::new() }
    }
}

impl Recording {
    /// Adds `[time, confound]` signals to those that the run has.
    ///
    /// # Errors
    /// If they do not have a row for each volume.
    pub fn with_confounds<'a, A: Float + 'a>(
        mut self,
        confounds: impl AsArray<'a, A, Ix2>,
    ) -> Result<Self, Error> {
        let confounds = to_matrix(confounds.into());
        same_count(
            (confounds.nrows(), "rows of confounds"),
            (self.series.volume_count(), "volumes"),
        )?;
        self.confounds.append(Axis(1), confounds.view()).expect("the volumes agree");
        Ok(self)
    }

    /// Scrubs by regression: adds a confound for each of these volumes that is 1 there and 0 elsewhere.
    ///
    /// # Errors
    /// If the run lacks one of the volumes.
    pub fn with_spikes(self, volumes: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let (spikes, count): (Vec<usize>, _) =
            (volumes.into_iter().collect(), self.series.volume_count());
        spikes.iter().try_for_each(|&volume| {
            require(volume < count, "a volume to scrub", volume as f64, "in the series")
        })?;
        self.with_confounds(&Array2::from_shape_fn((count, spikes.len()), |(volume, spike)| {
            f64::from(volume == spikes[spike])
        }))
    }

    /// Scrubs by [censoring](TimeSeries::censor) these volumes.
    ///
    /// # Errors
    /// If the run lacks one of the volumes, or none would be left.
    pub fn censor(self, volumes: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        Ok(Self { series: self.series.censor(volumes)?, ..self })
    }

    /// One person's runs as one recording, as in [`TimeSeries::concatenate`]. Each run keeps its own
    /// confounds, of which it may have any number.
    ///
    /// # Errors
    /// As `TimeSeries::concatenate`.
    pub fn concatenate(runs: &[Self]) -> Result<Self, Error> {
        let series = TimeSeries::concatenate(runs.iter().map(Self::series))?;
        // Runs share columns, but a spike keeps one to itself, by which surrogates know it.
        let is_spike =
            |column: &ArrayView1<f64>| column.iter().filter(|&&value| value != 0.0).count() == 1;
        let shared = runs.iter().map(|run| {
            run.confounds.columns().into_iter().filter(|column| !is_spike(column)).count()
        });
        let mut confounds = Array2::zeros((series.volume_count(), shared.max().unwrap_or(0)));
        let mut volumes = 0..0;
        for run in runs {
            volumes = volumes.end..volumes.end + run.series.volume_count();
            let mut next_shared = 0;
            for column in run.confounds.columns() {
                let place = if is_spike(&column) {
                    confounds
                        .push_column(Array1::zeros(series.volume_count()).view())
                        .expect("the volumes agree");
                    confounds.ncols() - 1
                } else {
                    next_shared += 1;
                    next_shared - 1
                };
                confounds
                    .column_mut(place)
                    .slice_axis_mut(Axis(0), volumes.clone().into())
                    .assign(&column);
            }
        }
        let warnings = runs.iter().flat_map(|run| run.warnings.clone());
        Self::from(series).with_warnings(warnings).with_confounds(&confounds)
    }

    /// Adds what a reader found doubtful, which [`Pipeline::warnings`](crate::Pipeline::warnings) then gives too.
    #[must_use]
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self
    }

    /// Makes these regions [missing](TimeSeries::with_missing_regions) too.
    ///
    /// # Errors
    /// If the run lacks one of them.
    pub fn with_missing_regions(
        self,
        regions: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        Ok(Self { series: self.series.with_missing_regions(regions)?, ..self })
    }

    pub(crate) fn with_series(self, series: TimeSeries) -> Self {
        Self { series, ..self }
    }

    /// The signals as they were recorded.
    pub fn series(&self) -> &TimeSeries {
        &self.series
    }

    /// The confounds as `[time, confound]`. There may be none.
    pub fn confounds(&self) -> ArrayView2<'_, f64> {
        self.confounds.view()
    }

    /// What [`with_warnings`](Self::with_warnings) gave it.
    #[doc(hidden)]
    pub fn reader_warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Applies `cleaning`, with this run's confounds added to any that it has.
    ///
    /// # Errors
    /// As [`Cleaning::apply`].
    pub fn clean(&self, cleaning: &Cleaning) -> Result<TimeSeries, Error> {
        let all = match &cleaning.confounds {
            _ if self.confounds.is_empty() => return cleaning.apply(&self.series),
            Some(shared) => self.clone().with_confounds(shared)?.confounds,
            None => self.confounds.clone(),
        };
        cleaning.clone().confounds(&all).apply(&self.series)
    }

    /// The same in the recording's own memory, which saves a null draw a copy. `cleaning` must have no confounds.
    pub(crate) fn into_clean(self, cleaning: &Cleaning) -> Result<TimeSeries, Error> {
        let mut cleaning = cleaning.clone();
        cleaning.confounds = Some(self.confounds).filter(|confounds| !confounds.is_empty());
        cleaning.apply_in_place(self.series)
    }
}
