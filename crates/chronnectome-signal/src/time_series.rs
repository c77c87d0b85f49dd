use ndarray::{Array2, ArrayView2, AsArray, Axis, Ix2};
use num_traits::Float;

use crate::error::{long_enough, positive, require, same_count};
use crate::{Error, to_matrix};

/// Larger values would overflow when squared and summed.
pub(crate) const LARGEST: f64 = 1e100;

/// Signals as `[time, region]`, with their repetition time and region names where these are known.
///
/// A value is NaN only in a *missing* region, which has no values at all, or in a *censored* volume.
/// Both are left out of correlations, and the networks made from the series know of them.
///
/// ```
/// use chronnectome_signal::{TimeSeries, ndarray::array};
///
/// let values = array![[1.0f32, f32::NAN], [2.0, f32::NAN], [0.5, f32::NAN]];
/// let series = TimeSeries::new(&values)?.with_repetition_time(0.72)?;
/// assert_eq!((series.volume_count(), series.missing_regions()), (3, vec![1]));
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct TimeSeries {
    pub(crate) values: Array2<f64>,
    /// The volumes that are not censored, rising. There is at least one.
    pub(crate) kept: Vec<usize>,
    /// The volumes other than 0 at which a run begins, rising.
    pub(crate) run_starts: Vec<usize>,
    pub(crate) repetition_time: Option<f64>,
    pub(crate) names: Option<Vec<String>>,
}

impl TimeSeries {
    /// A copy of `[time, region]` values. `TryFrom` takes over an `Array2<f64>` instead.
    ///
    /// # Errors
    /// If the array is empty, a value is infinite or beyond ±10¹⁰⁰, or a region is NaN at some
    /// volumes but not at all.
    pub fn new<'a, A: Float + 'a>(values: impl AsArray<'a, A, Ix2>) -> Result<Self, Error> {
        Self::try_from(to_matrix(values.into()))
    }

    /// As [`new`](Self::new), but censors each volume at which a region has a gap.
    ///
    /// # Errors
    /// If the array is empty, a value is infinite or beyond ±10¹⁰⁰, or every volume has a gap.
    pub fn with_gaps_censored<'a, A: Float + 'a>(
        values: impl AsArray<'a, A, Ix2>,
    ) -> Result<Self, Error> {
        let series = Self::with_gaps(to_matrix(values.into()))?;
        let volumes: Vec<usize> = series.gaps().map(|(volume, _)| volume).collect();
        series.censor(volumes)
    }

    fn with_gaps(values: Array2<f64>) -> Result<Self, Error> {
        let (volumes, regions) = values.dim();
        if values.is_empty() {
            return Err(Error::Empty { volumes, regions });
        }
        let values = if values.is_standard_layout() { values } else { to_matrix(values.view()) };
        if let Some((cell, &value)) = values.iter().enumerate().find(|(_, x)| x.abs() > LARGEST) {
            let (row, column, accepted) = (cell / regions, cell % regions, "within ±1e100");
            return Err(Error::Value { what: "the series", row, column, value, accepted });
        }
        Ok(Self {
            values,
            kept: (0..volumes).collect(),
            run_starts: Vec::new(),
            repetition_time: None,
            names: None,
        })
    }

    /// The first gap of each volume that has one.
    fn gaps(&self) -> impl Iterator<Item = (usize, usize)> {
        let missing = self.missing_regions();
        self.values.outer_iter().enumerate().filter_map(move |(volume, row)| {
            let mut absent = row.iter().enumerate().filter(|(_, value)| value.is_nan());
            absent
                .find(|(region, _)| missing.binary_search(region).is_err())
                .map(|(r, _)| (volume, r))
        })
    }

    /// Sets the seconds between volumes.
    ///
    /// # Errors
    /// If `seconds` is not positive and finite.
    pub fn with_repetition_time(self, seconds: f64) -> Result<Self, Error> {
        Ok(Self { repetition_time: Some(positive("the repetition time", seconds)?), ..self })
    }

    /// Names the regions.
    ///
    /// # Errors
    /// If there is not one name for each region.
    pub fn with_names(
        self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        same_count((names.len(), "names"), (self.region_count(), "regions"))?;
        Ok(Self { names: Some(names), ..self })
    }

    /// Censors these volumes too. They keep their place in time, and their values become NaN.
    ///
    /// # Errors
    /// If the series lacks one of them, or none would be left.
    pub fn censor(mut self, volumes: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let mut censored = vec![false; self.volume_count()];
        for volume in volumes {
            require(volume < censored.len(), "a volume to censor", volume as f64, "in the series")?;
            censored[volume] = true;
            self.values.row_mut(volume).fill(f64::NAN);
        }
        self.kept.retain(|&volume| !censored[volume]);
        long_enough(self.kept.len(), 1, "a series after censoring")?;
        Ok(self)
    }

    /// Makes these regions missing too, so that they are lost to every network. They keep their place.
    ///
    /// # Errors
    /// If the series lacks one of them.
    pub fn with_missing_regions(
        mut self,
        regions: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let count = self.region_count();
        for region in regions {
            if region >= count {
                return Err(Error::NoSuchRegion { region, count });
            }
            self.values.column_mut(region).fill(f64::NAN);
        }
        Ok(self)
    }

    /// The values as `[time, region]`.
    pub fn values(&self) -> ArrayView2<'_, f64> {
        self.values.view()
    }

    /// The number of volumes, censored ones included.
    pub fn volume_count(&self) -> usize {
        self.values.nrows()
    }

    /// The number of regions, missing ones included.
    pub fn region_count(&self) -> usize {
        self.values.ncols()
    }

    /// The seconds between volumes.
    pub fn repetition_time(&self) -> Option<f64> {
        self.repetition_time
    }

    /// The regions' names.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The regions that have no values, rising.
    pub fn missing_regions(&self) -> Vec<usize> {
        let is_missing = |&region: &usize| self.values.column(region).iter().all(|x| x.is_nan());
        (0..self.region_count()).filter(is_missing).collect()
    }

    /// The regions without signal, rising: the missing ones, and those that are constant.
    pub fn lost_regions(&self) -> Vec<usize> {
        let varying = self.varying_regions();
        (0..self.region_count()).filter(|region| varying.binary_search(region).is_err()).collect()
    }

    /// The censored volumes, rising.
    pub fn censored_volumes(&self) -> Vec<usize> {
        (0..self.volume_count()).filter(|&volume| !self.is_kept(volume)).collect()
    }

    /// The regions that are neither missing nor constant.
    pub(crate) fn varying_regions(&self) -> Vec<usize> {
        let first = self.values.row(self.kept[0]);
        let varies = |&region: &usize| {
            self.values.column(region).iter().any(|x| (x - first[region]).abs() > 0.0)
        };
        (0..self.region_count()).filter(varies).collect()
    }

    /// The uncensored volumes, with each region centred and of length 1, or NaN if it does not vary.
    pub(crate) fn unit_scores(&self) -> Array2<f64> {
        unit_scores(self.values(), &self.kept)
    }

    pub(crate) fn is_kept(&self, volume: usize) -> bool {
        self.kept.binary_search(&volume).is_ok()
    }

    /// The repetition time, or an error that says what needs it.
    #[doc(hidden)]
    pub fn seconds_per_volume(&self, needed_by: &'static str) -> Result<f64, Error> {
        self.repetition_time.ok_or(Error::MissingRepetitionTime { needed_by })
    }

    /// The same volumes of other regions, which have no names.
    pub(crate) fn with_other_regions(&self, values: Array2<f64>) -> Self {
        let (kept, run_starts) = (self.kept.clone(), self.run_starts.clone());
        Self { values, kept, run_starts, repetition_time: self.repetition_time, names: None }
    }

    /// This series with other values of the same shape, which are NaN where these are.
    pub(crate) fn with_values(&self, values: Array2<f64>) -> Self {
        Self { names: self.names.clone(), ..self.with_other_regions(values) }
    }
}

/// Some volumes, with each region centred and of length 1, or NaN if it does not vary in them.
pub(crate) fn unit_scores(values: ArrayView2<f64>, volumes: &[usize]) -> Array2<f64> {
    let mut scores = to_matrix(values.select(Axis(0), volumes).view());
    scores -= &values.row(volumes[0]);
    scores -= &(scores.sum_axis(Axis(0)) / volumes.len() as f64);
    scores /= &scores.fold_axis(Axis(0), 0.0, |sum, x| sum + x * x).sqrt();
    scores
}

/// As [`TimeSeries::new`], without a copy if the array is in row-major order.
impl TryFrom<Array2<f64>> for TimeSeries {
    type Error = Error;

    fn try_from(values: Array2<f64>) -> Result<Self, Error> {
        let series = Self::with_gaps(values)?;
        let gap = series.gaps().next();
        gap.map_or(Ok(series), |(volume, region)| Err(Error::Gap { volume, region }))
    }
}

/// A missing value equals a missing value.
impl PartialEq for TimeSeries {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&f64, &f64)| a == b || a.is_nan() && b.is_nan();
        (self.values.dim(), &self.kept, self.repetition_time, &self.names)
            == (other.values.dim(), &other.kept, other.repetition_time, &other.names)
            && self.run_starts == other.run_starts
            && self.values.iter().zip(&other.values).all(same)
    }
}
