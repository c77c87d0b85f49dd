use std::collections::BTreeSet;
use std::ops::Range;

use ndarray::{Array2, Axis, concatenate};

use crate::cleaning::Basis;
use crate::error::require;
use crate::{Connectivity, Error, Recording, TimeSeries, to_matrix};

/// A run's volumes and its events.
type Run<'a> = (Range<usize>, &'a [Event]);

/// The seconds that a response lasts beyond its event.
const RESPONSE_SECONDS: f64 = 18.0;
/// The share of a step's volumes that must be in a condition.
const LEAST_SHARE: f64 = 0.8;
/// The share of a volume's noise that the fit of the responses must leave.
const LEAST_LEFT: f64 = 0.1;
/// The shortest period of a drift, in seconds.
const DRIFT_SECONDS: f64 = 200.0;

/// The events of a task. Each type of event is a *condition*, and the time outside all events is [`BASELINE`](Self::BASELINE).
///
/// Onsets count in seconds from the first volume of their run, censored or not.
///
/// ```
/// use chronnectome_signal::{Connectivity, Events, TimeSeries, ndarray::Array2};
///
/// let series = TimeSeries::new(&Array2::from_shape_fn((40, 3), |(t, region)| ((t * t + region) as f64).sin()))?;
/// let events = Events::new([(10.0, 6.0, "heat"), (50.0, 4.0, "heat")])?;
/// let steps = events.steps("heat", &series.with_repetition_time(2.0)?, Connectivity::PhaseSynchrony)?;
/// assert_eq!(steps, [8, 9, 10, 28, 29]); // six seconds after the events
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Events {
    runs: Vec<Vec<Event>>,
    lag: f64,
}

#[derive(Debug, Clone, PartialEq)]
struct Event {
    onset: f64,
    duration: f64,
    condition: String,
}

fn refuse<T>(problem: String) -> Result<T, Error> {
    Err(Error::Events { problem })
}

impl Events {
    /// The name of the time outside all events.
    pub const BASELINE: &str = "baseline";

    /// The events of one run, each as its onset and its duration in seconds, and its condition. The response lags by 6 s.
    ///
    /// # Errors
    /// If an onset is not finite, or a duration is negative or not finite.
    pub fn new(
        events: impl IntoIterator<Item = (f64, f64, impl Into<String>)>,
    ) -> Result<Self, Error> {
        let mut run = Vec::new();
        for (onset, duration, condition) in events {
            require(onset.is_finite(), "an event's onset", onset, "finite")?;
            require(
                duration >= 0.0 && duration.is_finite(),
                "an event's duration",
                duration,
                "at least 0",
            )?;
            run.push(Event { onset, duration, condition: condition.into() });
        }
        run.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(Self { runs: vec![run], lag: 6.0 })
    }

    /// The events of a recording of several runs, with the lag of the first.
    pub fn concatenate(runs: &[Self]) -> Self {
        Self {
            runs: runs.iter().flat_map(|events| events.runs.clone()).collect(),
            lag: runs.first().map_or(6.0, |first| first.lag),
        }
    }

    /// Sets the seconds by which the signals lag behind the events.
    ///
    /// # Errors
    /// If they are not finite.
    pub fn lag(self, seconds: f64) -> Result<Self, Error> {
        require(seconds.is_finite(), "the lag", seconds, "finite")?;
        Ok(Self { lag: seconds, ..self })
    }

    /// The types of the events in sorted order.
    pub fn conditions(&self) -> Vec<&str> {
        self.runs
            .iter()
            .flatten()
            .map(|event| event.condition.as_str())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Each run's volumes with its events. Events of one run serve every run.
    fn by_run(&self, series: &TimeSeries) -> Result<(f64, Vec<Run<'_>>), Error> {
        let events = self.runs.iter().map(Vec::as_slice).cycle();
        Ok((
            series.seconds_per_volume("the events of a task")?,
            series.runs().zip(events).collect(),
        ))
    }

    /// Refuses events that are not those of this recording.
    ///
    /// # Errors
    /// If the repetition time is unknown, the numbers of runs differ, or an event starts after its run has ended.
    pub fn check(&self, series: &TimeSeries) -> Result<(), Error> {
        let (tr, runs) = self.by_run(series)?;
        if self.runs.len() != 1 && self.runs.len() != series.runs().count() {
            return refuse(format!(
                "it has {} runs, but events for {}",
                series.runs().count(),
                self.runs.len()
            ));
        }
        for (volumes, events) in runs {
            let end = volumes.len() as f64 * tr;
            let late: Vec<f64> =
                events.iter().map(|event| event.onset).filter(|&onset| onset >= end).collect();
            if let Some(first) = late.first() {
                return refuse(format!(
                    "{} of its {} events lie beyond the end of the run, which lasts {end} s. The first of them starts at {first} s: onsets must count in seconds from the run's first volume",
                    late.len(),
                    events.len()
                ));
            }
        }
        Ok(())
    }

    /// The volumes of a condition, rising. An event without a duration lasts one volume.
    ///
    /// # Errors
    /// If the repetition time is unknown.
    pub fn volumes(&self, condition: &str, series: &TimeSeries) -> Result<Vec<usize>, Error> {
        let ((tr, runs), mut found) = (self.by_run(series)?, Vec::new());
        for (volumes, events) in runs {
            found.extend(volumes.clone().filter(|volume| {
                // A volume that starts exactly at an onset must not miss it by rounding.
                let time = (volume - volumes.start) as f64 * tr - self.lag + 1e-6;
                let mut current = events
                    .iter()
                    .filter(|event| {
                        (event.onset..event.onset + event.duration.max(tr)).contains(&time)
                    })
                    .peekable();
                if current.peek().is_none() {
                    condition == Self::BASELINE
                } else {
                    current.any(|event| event.condition == condition)
                }
            }));
        }
        Ok(found)
    }

    /// The steps that have at least 80 % of their volumes in a condition, rising. To measure the condition, mark the other
    /// steps as unobserved.
    ///
    /// # Errors
    /// If the repetition time is unknown, or the method's window does not fit the series.
    pub fn steps(
        &self,
        condition: &str,
        series: &TimeSeries,
        method: Connectivity,
    ) -> Result<Vec<usize>, Error> {
        let (volumes, spans) = (self.volumes(condition, series)?, method.step_volumes(series)?);
        let before = |end: usize| volumes.partition_point(|&volume| volume < end);
        let is_inside = |span: &Range<usize>| {
            (before(span.end) - before(span.start)) as f64 >= LEAST_SHARE * span.len() as f64 - 1e-9
        };
        Ok((0..spans.len()).filter(|&step| is_inside(&spans[step])).collect())
    }

    /// For each event of a condition, its run's volumes and its onset in volumes from the start of the series.
    #[doc(hidden)]
    pub fn onsets(
        &self,
        condition: &str,
        series: &TimeSeries,
    ) -> Result<Vec<(Range<usize>, f64)>, Error> {
        let ((tr, runs), mut found) = (self.by_run(series)?, Vec::new());
        for (volumes, events) in runs {
            let wanted = events.iter().filter(|event| event.condition == condition);
            found.extend(
                wanted.map(|event| (volumes.clone(), volumes.start as f64 + event.onset / tr)),
            );
        }
        Ok(found)
    }

    /// The recording less each condition's mean evoked response. Without that, regions that merely respond to the same
    /// stimulus look connected.
    ///
    /// The response may have any shape. It is a finite impulse response that lasts 18 s beyond the event, or until the next
    /// event, and it is fitted and removed together with the confounds and with slow drifts. Removing the mean of n events
    /// also removes 1 / n of the noise, so each volume is scaled back up, or conditions with fewer events would look quieter.
    /// A volume of which almost nothing is left is censored. Filter the result with [`Cleaning::wrap_ends`](crate::Cleaning::wrap_ends).
    ///
    /// Cole et al. (2019), [Task activations produce spurious but systematic inflation of task functional connectivity estimates](https://doi.org/10.1016/j.neuroimage.2018.12.054).
    ///
    /// # Errors
    /// As [`check`](Self::check), or if a run has just one event of a condition, or too few volumes for the fit.
    pub fn without_evoked(&self, recording: Recording) -> Result<Recording, Error> {
        let (series, confounds) = (recording.series(), recording.confounds());
        let (responses, mut values) = (self.evoked_regressors(series)?, series.values.clone());
        let (tr, mut spent) = (series.seconds_per_volume("the events of a task")?, Vec::new());
        for kept in series.kept_by_run() {
            let nuisance = concatenate![Axis(1), drifts(kept, tr), confounds.select(Axis(0), kept)];
            let all = concatenate![Axis(1), nuisance, responses.select(Axis(0), kept)];
            let (before, basis) = (Basis::spanning(nuisance.view()), Basis::spanning(all.view()));
            let mut residuals = to_matrix(values.select(Axis(0), kept).view());
            basis.remove_from(&mut residuals);
            let spent_before = spent.len();
            for (row, &volume) in kept.iter().enumerate() {
                let left = 1.0 - basis.leverage(row);
                // A spike regressor has taken its volume on purpose.
                if left < LEAST_LEFT && 1.0 - before.leverage(row) >= LEAST_LEFT {
                    spent.push(volume);
                }
                values.row_mut(volume).assign(&(&residuals.row(row) / left.max(LEAST_LEFT).sqrt()));
            }
            if 2 * (spent.len() - spent_before) > kept.len() {
                return refuse(format!(
                    "a run has only {} usable volumes, so removing the evoked responses and the confounds would leave nothing of most of them: take fewer confounds, or keep the evoked response",
                    kept.len()
                ));
            }
        }
        let series = series.with_values(values);
        recording.with_series(series).censor(spent)
    }

    /// A `[volume, regressor]` column for each condition and delay. A response goes on until the next event, as long as three
    /// quarters of the events have such a pause after them, so that task and baseline are treated alike.
    fn evoked_regressors(&self, series: &TimeSeries) -> Result<Array2<f64>, Error> {
        self.check(series)?;
        let ((tr, runs), mut columns) = (self.by_run(series)?, Vec::<Vec<f64>>::new());
        for (volumes, events) in runs {
            // Confounds are regressed out of each run by itself, so runs can share columns.
            let mut next_column = 0;
            for condition in self.conditions() {
                for (starts, seconds) in
                    responses(events, condition, volumes.len() as f64 * tr, tr)?
                {
                    for delay in 0..=((seconds / tr).ceil() as usize).min(volumes.len()) {
                        columns.resize(
                            columns.len().max(next_column + 1),
                            vec![0.0; series.volume_count()],
                        );
                        add_impulses(
                            &mut columns[next_column][volumes.clone()],
                            starts.iter().map(|start| start / tr + delay as f64),
                        );
                        next_column += 1;
                    }
                }
            }
        }
        Ok(Array2::from_shape_fn((series.volume_count(), columns.len()), |(volume, column)| {
            columns[column][volume]
        }))
    }
}

/// A line and slow cosines at these volumes of a run. Unmodelled, a drift would pass for part of the responses.
fn drifts(volumes: &[usize], tr: f64) -> Array2<f64> {
    let length = (volumes[volumes.len() - 1] - volumes[0] + 1) as f64;
    let cosines = (2.0 * length * tr / DRIFT_SECONDS) as usize;
    Array2::from_shape_fn((volumes.len(), 1 + cosines), |(row, term)| {
        let share = ((volumes[row] - volumes[0]) as f64 + 0.5) / length;
        if term == 0 { share } else { (std::f64::consts::PI * term as f64 * share).cos() }
    })
}

/// The times that a condition's responses are locked to, each list with the seconds that its response lasts.
fn responses(
    events: &[Event],
    condition: &str,
    end: f64,
    tr: f64,
) -> Result<Vec<(Vec<f64>, f64)>, Error> {
    let chosen: Vec<&Event> = events.iter().filter(|event| event.condition == condition).collect();
    match chosen.len() {
        0 => return Ok(Vec::new()),
        1 => {
            return refuse(format!(
                "a run has just one event of {condition:?}, so removing its mean response would leave nothing of it: keep the evoked response"
            ));
        }
        _ => {}
    }
    let until_next = |event: &&Event| {
        events.iter().map(|other| other.onset).find(|&onset| onset > event.onset).unwrap_or(end)
            - event.onset
    };
    let pause = lower_quartile(chosen.iter().map(until_next).collect());
    let (shortest, longest) = chosen.iter().fold((f64::INFINITY, 0.0), |(least, most), event| {
        (event.duration.min(least), event.duration.max(most))
    });
    let mut found = vec![(
        chosen.iter().map(|event| event.onset).collect(),
        f64::max(longest + RESPONSE_SECONDS, pause - tr),
    )];
    // Events of different lengths end at different delays, so their ends need a response too.
    if longest - shortest >= tr {
        found.push((
            chosen.iter().map(|event| event.onset + event.duration).collect(),
            longest - shortest + RESPONSE_SECONDS,
        ));
    }
    Ok(found)
}

fn lower_quartile(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 4]
}

/// An impulse between two volumes is shared between them.
fn add_impulses(column: &mut [f64], positions: impl Iterator<Item = f64>) {
    for position in positions {
        for volume in
            [position.floor(), position.floor() + 1.0].into_iter().filter(|&volume| volume >= 0.0)
        {
            if let Some(cell) = column.get_mut(volume as usize) {
                *cell += 1.0 - (position - volume).abs();
            }
        }
    }
}
