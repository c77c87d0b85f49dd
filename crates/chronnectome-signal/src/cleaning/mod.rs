mod butterworth;
mod regression;

use chronnectome_internal::{Keyed, TaskKey};
use ndarray::{Array2, ArrayView2, AsArray, Axis, Ix2, Slice};
use num_traits::Float;

use self::butterworth::Butterworth;
pub(crate) use self::regression::{Basis, least_squares};
use crate::error::{long_enough, positive, require, same_count};
use crate::lanes::{Lanes, change_panels};
use crate::time_series::LARGEST;
use crate::{Error, TimeSeries, to_matrix};

/// Removes what is not neural from signals.
///
/// The steps that you choose run in this order, whatever the order of the calls:
///
/// 1. [`despike`](Self::despike)
/// 2. [`detrend`](Self::detrend) the signals and the confounds
/// 3. filter both, with [`band_pass`](Self::band_pass) or one of its halves
/// 4. regress the [`confounds`](Self::confounds) out
/// 5. [`normalise`](Self::normalise)
///
/// Filtering the confounds first keeps steps 3 and 4 from undoing each other. For another order,
/// apply one `Cleaning` after another.
///
/// Censored volumes are filled by linear interpolation for steps 1 to 3, or cut off if they stand
/// at an end. They take no part in the later steps, and are NaN again in the result. A region of
/// which only rounding error is left becomes exactly 0, and so is lost. Each run of a joined series is
/// cleaned by itself.
///
/// ```
/// use chronnectome_signal::{Cleaning, TimeSeries, ndarray::Array2};
///
/// let wave = |t: usize| (0.2 * t as f64).sin(); // 0.032 Hz
/// let drifting = Array2::from_shape_fn((1200, 1), |(t, _)| 900.0 + 0.1 * t as f64 + wave(t));
/// let series = TimeSeries::new(&drifting)?.with_repetition_time(1.0)?;
/// let clean = Cleaning::new().detrend().band_pass(0.01, 0.08).apply(&series)?;
/// assert!((clean.values()[(600, 0)] - wave(600)).abs() < 1e-3);
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Cleaning {
    spike_limit: Option<f64>,
    trend_degree: Option<usize>,
    high_pass: Option<f64>,
    low_pass: Option<f64>,
    wraps_ends: bool,
    pub(crate) confounds: Option<Array2<f64>>,
    normalise: bool,
}

impl Cleaning {
    /// No steps yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Clips each region to within `deviations` standard deviations (population) of its mean.
    pub fn despike(self, deviations: f64) -> Self {
        Self { spike_limit: Some(deviations), ..self }
    }

    /// Removes each region's least-squares line, and with it the mean.
    pub fn detrend(self) -> Self {
        self.detrend_polynomial(1)
    }

    /// Removes each region's least-squares polynomial of `degree`, from 0 to 20.
    pub fn detrend_polynomial(self, degree: usize) -> Self {
        Self { trend_degree: Some(degree), ..self }
    }

    /// Keeps the frequencies from `low` to `high` Hz.
    ///
    /// The filter is an order-5 Butterworth, run forwards and backwards so that it shifts nothing
    /// in time. It equals SciPy's `sosfiltfilt` with the default padding, and needs 34 volumes, or
    /// 19 for a single cut-off.
    ///
    /// Butterworth (1930), *On the theory of filter amplifiers*.
    pub fn band_pass(self, low: f64, high: f64) -> Self {
        self.high_pass(low).low_pass(high)
    }

    /// Keeps the frequencies above `cutoff` Hz. With a low-pass it makes a band-pass.
    pub fn high_pass(self, cutoff: f64) -> Self {
        Self { high_pass: Some(cutoff), ..self }
    }

    /// Keeps the frequencies below `cutoff` Hz. With a high-pass it makes a band-pass.
    pub fn low_pass(self, cutoff: f64) -> Self {
        Self { low_pass: Some(cutoff), ..self }
    }

    /// Lets the filter continue each end of a run with the run's other end.
    ///
    /// The usual padding makes the first and last volumes vary much more than the others. That matters when parts of a run
    /// are compared, such as the conditions of a task, whose baseline has the ends.
    pub fn wrap_ends(self) -> Self {
        Self { wraps_ends: true, ..self }
    }

    /// Regresses out `[time, confound]` signals and an intercept. They may be collinear.
    pub fn confounds<'a, A: Float + 'a>(self, confounds: impl AsArray<'a, A, Ix2>) -> Self {
        Self { confounds: Some(to_matrix(confounds.into())), ..self }
    }

    /// Scales each region to a sum of squares of 1. A region of zeros stays as it is.
    pub fn normalise(self) -> Self {
        Self { normalise: true, ..self }
    }

    /// Runs the steps, in O(volumes × regions × (1 + confounds)).
    ///
    /// # Errors
    /// If a filter lacks the repetition time, its cut-offs do not rise from above 0 to below the
    /// Nyquist frequency, the series is too short for a step, or the confounds have another
    /// length, are not finite, or are as many as the volumes less one.
    pub fn apply(&self, series: &TimeSeries) -> Result<TimeSeries, Error> {
        self.apply_in_place(series.clone())
    }

    pub(crate) fn apply_in_place(&self, mut series: TimeSeries) -> Result<TimeSeries, Error> {
        self.check()?;
        if let Some(confounds) = &self.confounds {
            same_count(
                (confounds.nrows(), "rows of confounds"),
                (series.volume_count(), "volumes"),
            )?;
        }
        if series.run_starts.is_empty() {
            return self.apply_to_run(series);
        }
        let runs: Vec<_> =
            series.runs().filter(|run| series.usable_count(run.clone()) > 0).collect();
        for run in runs {
            let rows = Slice::from(run.clone());
            let confounds = self
                .confounds
                .as_ref()
                .map(|all| in_use(all.slice_axis(Axis(0), rows)))
                .filter(|columns| !columns.is_empty());
            let cleaned = Self { confounds, ..*self }.apply_to_run(series.select_volumes(run)?)?;
            series.values.slice_axis_mut(Axis(0), rows).assign(&cleaned.values);
        }
        Ok(series)
    }

    /// The share of the frequencies that the filter keeps.
    pub(crate) fn band_share(&self, repetition_time: Option<f64>) -> f64 {
        let Some(nyquist) = repetition_time.map(|seconds| 0.5 / seconds) else { return 1.0 };
        (self.low_pass.unwrap_or(nyquist) - self.high_pass.unwrap_or(0.0)) / nyquist
    }

    pub(crate) fn trend_alone(&self) -> Self {
        Self { trend_degree: self.trend_degree, ..Self::new() }
    }

    fn apply_to_run(&self, mut series: TimeSeries) -> Result<TimeSeries, Error> {
        let first = series.kept[0];
        let kept: Vec<usize> = series.kept.iter().map(|volume| volume - first).collect();
        let mut confounds = self.checked_confounds(&series)?.map(|raw| filled(raw, &series.kept));
        let is_censored = kept.len() < series.volume_count();
        let mut signals = match is_censored {
            true => filled(series.values(), &series.kept),
            false => std::mem::take(&mut series.values),
        };
        if let Some(limit) = self.spike_limit {
            despike(&mut signals, limit);
        }
        let steps = self.panel_steps(&series, signals.nrows())?;
        if steps.trends.is_some() || steps.filter.is_some() {
            for values in confounds.iter_mut().chain([&mut signals]) {
                change_panels(values, steps.margin(), |panel| steps.apply(panel));
            }
        }
        if is_censored {
            for values in confounds.iter_mut().chain([&mut signals]) {
                *values = to_matrix(values.select(Axis(0), &kept).view());
            }
        }
        if let Some(confounds) = confounds {
            Basis::spanning(confounds.view()).remove_from(&mut signals);
        }
        if self.normalise {
            let squares = signals.fold_axis(Axis(0), 0.0, |sum, x| sum + x * x);
            signals /= &squares.mapv(|sum| if sum > 0.0 { sum.sqrt() } else { 1.0 });
        }
        if is_censored {
            let mut whole = Array2::from_elem(series.values.dim(), f64::NAN);
            for (&at, row) in series.kept.iter().zip(signals.outer_iter()) {
                whole.row_mut(at).assign(&row);
            }
            signals = whole;
        }
        Ok(TimeSeries { values: signals, ..series })
    }

    fn panel_steps(&self, series: &TimeSeries, volumes: usize) -> Result<PanelSteps, Error> {
        Ok(PanelSteps {
            trends: self.trends(volumes, series.kept.len())?,
            filter: self.filter(series, volumes)?,
        })
    }

    /// The steps that can run on each panel of a surrogate as it is made, and the cleaning that then remains. There are
    /// none if anything must come before them.
    pub(crate) fn split_for(&self, series: &TimeSeries) -> Option<(PanelSteps, Self)> {
        let is_one_stretch =
            series.run_starts.is_empty() && series.kept.len() == series.volume_count();
        let steps = self.panel_steps(series, series.volume_count()).ok()?;
        (is_one_stretch && self.spike_limit.is_none())
            .then(|| (steps, Self { normalise: self.normalise, ..Self::new() }))
    }

    fn trends(&self, volumes: usize, kept: usize) -> Result<Option<Basis>, Error> {
        let Some(degree) = self.trend_degree else { return Ok(None) };
        long_enough(kept, degree + 2, "detrending")?;
        Ok(Some(Basis::polynomials(volumes, degree)))
    }

    fn filter(&self, series: &TimeSeries, volumes: usize) -> Result<Option<Butterworth>, Error> {
        if self.high_pass.or(self.low_pass).is_none() {
            return Ok(None);
        }
        let rate = series.seconds_per_volume("the filter")?.recip();
        let filter = Butterworth::new(self.high_pass, self.low_pass, rate)?;
        long_enough(volumes, filter.padding() + 1, "the filter")?;
        Ok(Some(if self.wraps_ends { filter.wrapping(volumes) } else { filter }))
    }

    fn checked_confounds(&self, series: &TimeSeries) -> Result<Option<ArrayView2<'_, f64>>, Error> {
        let Some(confounds) = &self.confounds else { return Ok(None) };
        let (count, volumes) = (confounds.ncols(), series.kept.len());
        if count + 1 >= volumes {
            return Err(Error::TooManyConfounds { confounds: count, volumes });
        }
        let is_bad =
            |row, value: f64| (value.is_nan() || value.abs() > LARGEST) && series.is_kept(row);
        match confounds.indexed_iter().find(|&((row, _), &value)| is_bad(row, value)) {
            Some(((row, column), &value)) => {
                Err(Error::Value { what: "the confounds", row, column, value, accepted: "finite" })
            }
            None => Ok(Some(confounds.view())),
        }
    }
}

impl Cleaning {
    /// Its steps in words, but for the confounds. Saved states are compared by this text, so it must not change.
    pub(crate) fn description(&self) -> String {
        let steps = [
            self.spike_limit.map(|limit| format!("despiking at {limit}")),
            self.trend_degree.map(|degree| format!("detrending of degree {degree}")),
            self.high_pass.map(|cutoff| format!("high-pass {cutoff} Hz")),
            self.low_pass.map(|cutoff| format!("low-pass {cutoff} Hz")),
            self.normalise.then(|| "normalising".into()),
        ];
        Some(steps.into_iter().flatten().collect::<Vec<_>>().join(", "))
            .filter(|text| !text.is_empty())
            .unwrap_or("none".into())
    }

    /// Whether it has the kind of low-pass that preprocessing has. A narrow band is chosen for a method, such as phases.
    pub(crate) fn has_wide_band(&self) -> bool {
        self.low_pass.is_some_and(|upper| upper >= 3.0 * self.high_pass.unwrap_or(0.0))
    }

    /// Refuses settings that suit no recording.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Some(limit) = self.spike_limit {
            positive("the limit for spikes", limit)?;
        }
        let degree = self.trend_degree.unwrap_or(0);
        require(degree <= 20, "the degree of the trend", degree as f64, "at most 20")?;
        for cutoff in self.high_pass.into_iter().chain(self.low_pass) {
            positive("a cut-off", cutoff)?;
        }
        match self.high_pass.zip(self.low_pass) {
            Some((lower, upper)) => {
                require(lower < upper, "the lower cut-off", lower, "below the upper one")
            }
            None => Ok(()),
        }
    }
}

#[doc(hidden)]
impl Keyed for Cleaning {
    fn mix_into(&self, key: TaskKey) -> TaskKey {
        let Self {
            spike_limit,
            trend_degree,
            high_pass,
            low_pass,
            wraps_ends,
            confounds,
            normalise,
        } = self;
        // Without wrapping, the key must stay that of release 0.2.0.
        let key = if *wraps_ends { key.with_bytes(b"wrapped") } else { key };
        key.with_numbers(*spike_limit)
            .with_numbers(trend_degree.map(|degree| degree as f64))
            .with_numbers(*high_pass)
            .with_numbers(*low_pass)
            .with_numbers(confounds.as_ref().map(|values| values.ncols() as f64))
            .with_numbers(confounds.iter().flatten().copied())
            .with(u64::from(*normalise))
    }
}

/// The columns that are not all 0, as those of another run are.
pub(crate) fn in_use(confounds: ArrayView2<f64>) -> Array2<f64> {
    let columns: Vec<usize> = (0..confounds.ncols())
        .filter(|&column| confounds.column(column).iter().any(|&value| value != 0.0))
        .collect();
    to_matrix(confounds.select(Axis(1), &columns).view())
}

/// The rows from the first kept one to the last, with the others among them interpolated.
pub(crate) fn filled(values: ArrayView2<f64>, kept: &[usize]) -> Array2<f64> {
    let first = kept[0];
    let mut filled = values
        .slice_axis(Axis(0), (first..=kept[kept.len() - 1]).into())
        .as_standard_layout()
        .into_owned();
    for ends in kept.windows(2) {
        let (before, after) = (values.row(ends[0]), values.row(ends[1]));
        for volume in ends[0] + 1..ends[1] {
            let share = (volume - ends[0]) as f64 / (ends[1] - ends[0]) as f64;
            filled.row_mut(volume - first).assign(&(&before + (&after - &before) * share));
        }
    }
    filled
}

/// Detrending and filtering together, so that each panel of regions is fetched only once.
#[derive(Debug, Clone, Default)]
pub(crate) struct PanelSteps {
    trends: Option<Basis>,
    filter: Option<Butterworth>,
}

impl PanelSteps {
    /// The spare rows that a panel needs at each end.
    pub(crate) fn margin(&self) -> usize {
        self.filter.as_ref().map_or(0, Butterworth::padding)
    }

    pub(crate) fn apply(&self, panel: &mut [Lanes]) {
        if let Some(trends) = &self.trends {
            let volumes = self.margin()..panel.len() - self.margin();
            trends.remove_from_panel(&mut panel[volumes]);
        }
        if let Some(filter) = &self.filter {
            filter.apply(panel);
        }
    }
}

fn despike(signals: &mut Array2<f64>, limit: f64) {
    let means = signals.sum_axis(Axis(0)) / signals.nrows() as f64;
    let bounds = signals.std_axis(Axis(0), 0.0) * limit;
    ndarray::Zip::from(signals).and_broadcast(&means).and_broadcast(&bounds).for_each(
        |x, mean, bound| {
            if (*x - mean).abs() > *bound {
                *x = mean + bound.copysign(*x - mean);
            }
        },
    );
}
