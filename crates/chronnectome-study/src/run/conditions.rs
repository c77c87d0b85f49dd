//! The section `[conditions]`: each condition's steps, its values, and what happens around its onsets.

use std::collections::BTreeMap;

use chronnectome_analysis::engine::Stages;
use chronnectome_analysis::{BoxError, methods};
use chronnectome_signal::{Connectivity, Events};
use chronnectome_stats::{mean, standard_deviation};

use super::Study;
use super::probe::{Probe, Taken};
use super::values::{Course, Row, Values};
use crate::data::{TaskEvents, Timeline};
use crate::error::Mistake;
use crate::plan::builders::has_windows;
use crate::plan::choices::StateKind;
use crate::report::words::listed;

/// The seconds that a curve starts before an onset, and goes on after the event.
const AROUND: [f64; 2] = [8.0, 18.0];

pub(super) fn measure(
    probe: &Probe,
    task: &TaskEvents,
    subject: &Stages,
) -> Result<Vec<Option<Taken>>, BoxError> {
    let (events, signals) =
        (task.of(subject.name()).ok_or("it has no events")?, subject.signals()?);
    let (weights, mut all) = (subject.weights()?, Vec::new());
    for condition in &task.conditions {
        let mut steps = events.steps(condition, signals, probe.pipeline.method())?;
        steps.retain(|step| weights.unobserved_steps().binary_search(step).is_err());
        all.push((steps, events.volumes(condition, signals)?));
    }
    let present = || all.iter().filter(|(steps, _)| !steps.is_empty());
    let fewest_steps = present().map(|(steps, _)| steps.len()).min().unwrap_or(0);
    let fewest_volumes = present().map(|(_, volumes)| volumes.len()).min().unwrap_or(0);
    let take = |(steps, volumes): &(Vec<usize>, Vec<usize>)| {
        let whole = probe.take(&subject.during(steps, volumes)?)?;
        if steps.len() == fewest_steps {
            return Ok(whole);
        }
        let cut = probe.take(
            &subject
                .during(&shortened(steps, fewest_steps), &shortened(volumes, fewest_volumes))?,
        )?;
        Ok::<_, BoxError>(probe.with_lengths_of(whole, cut))
    };
    all.iter()
        .map(|condition| (!condition.0.is_empty()).then(|| take(condition)).transpose())
        .collect()
}

/// Keeps `count` of some rising steps. It trims the ends of the longest stretches, so that the stretches become alike too.
fn shortened(steps: &[usize], count: usize) -> Vec<usize> {
    let stretches = steps.chunk_by(|a, b| a + 1 == *b);
    let mut by_depth: Vec<(usize, usize)> =
        stretches.flat_map(|stretch| stretch.iter().copied().enumerate()).collect();
    by_depth.sort_unstable();
    let mut kept: Vec<usize> = by_depth.into_iter().take(count).map(|(_, step)| step).collect();
    kept.sort_unstable();
    kept
}

impl Study<'_> {
    /// What makes the steps of the plan's states.
    pub(super) fn method_of_states(&self) -> Option<Connectivity> {
        match self.settings().states.as_ref()?.kind {
            StateKind::Window => self.settings().connectivity().ok(),
            _ => Some(Timeline::EACH_VOLUME),
        }
    }

    /// Each included subject's events and timeline.
    pub(super) fn timelines(&self) -> Vec<Option<(&Events, Timeline)>> {
        self.roster
            .included()
            .map(|entry| self.found.task.as_ref()?.of(&entry.name).zip(Timeline::of(entry)))
            .collect()
    }
}

/// A row for each subject and each condition that it has volumes in.
pub(super) fn rows(study: &Study, task: &TaskEvents, subjects: &[Row]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (subject, (events, timeline)) in
        subjects.iter().zip(study.timelines()).filter_map(|(row, found)| Some((row, found?)))
    {
        for (place, condition) in task.conditions.iter().enumerate() {
            let volumes = events.volumes(condition, &timeline.series).unwrap_or_default();
            rows.extend((!volumes.is_empty()).then(|| Row {
                name: format!("{} {condition}", subject.name),
                condition: Some((place, condition.clone())),
                volumes: [None; 2],
                motion: timeline.motion(volumes).or(subject.motion),
                ..subject.clone()
            }));
        }
    }
    rows
}

/// Finds a condition that has no step in anybody.
pub(super) fn mistake(study: &Study) -> Option<Mistake> {
    let (task, settings, timelines) =
        (study.found.task.as_ref()?, study.settings(), study.timelines());
    let has_measures = !settings.all_measures().is_empty() || settings.measures.edges.is_some();
    let used = [settings.connectivity().ok().filter(|_| has_measures), study.method_of_states()];
    let has_steps = |condition: &str, method: Connectivity| {
        timelines.iter().flatten().any(|(events, timeline)| {
            events.steps(condition, &timeline.series, method).is_ok_and(|steps| !steps.is_empty())
        })
    };
    // Events may fill a whole run, and leave no baseline.
    let wanted = task
        .conditions
        .iter()
        .filter(|name| *name != Events::BASELINE || has_steps(name, Timeline::EACH_VOLUME));
    let lacking: Vec<&String> = wanted
        .filter(|name| used.iter().flatten().any(|&method| !has_steps(name, method)))
        .collect();
    let by_volume = methods::connectivities()
        .filter(|about| !has_windows(about.name))
        .map(|about| format!("{:?}", about.name));
    let (key, advice) = match lacking.iter().all(|name| has_steps(name, Timeline::EACH_VOLUME)) {
        true => ("network.method", format!(
            "its events are shorter than a window, of which 80 % must lie in the condition. Shorten `window`, or choose a `method` that has a step for each volume: {}",
            listed(by_volume)
        )),
        false => ("conditions", "its events fall after the end of the recordings, once they are cropped and the lag is added".into()),
    };
    let message = format!(
        "the condition {:?} has no steps: {advice}. `only` in [conditions] leaves a condition out",
        lacking.first()?
    );
    Some(study.found.plan.mistake(key, message))
}

/// One measure around the onsets of one condition.
pub(crate) struct Curve {
    pub(crate) condition: String,
    pub(crate) measure: String,
    /// The seconds from the onset, the mean over people, and the ends of its 95 % interval.
    pub(crate) points: Vec<[f64; 4]>,
}

pub(super) fn curves(study: &Study, values: &Values) -> Vec<Curve> {
    let (timelines, mut curves) = (study.timelines(), Vec::new());
    let conditions = study
        .found
        .task
        .iter()
        .flat_map(|task| &task.conditions)
        .filter(|name| *name != Events::BASELINE);
    for (condition, course) in conditions
        .flat_map(|condition| values.courses.iter().map(move |course| (condition, course)))
    {
        // By the multiple of the steps' spacing, and then by the person.
        let (mut found, mut spacing) = (BTreeMap::<i64, BTreeMap<&str, Vec<f64>>>::new(), None);
        for (place, (events, timeline)) in
            timelines.iter().enumerate().filter_map(|(place, found)| Some((place, found.as_ref()?)))
        {
            for (seconds, width, value) in
                around_onsets(events, timeline, condition, course, place).unwrap_or_default()
            {
                let bin = (seconds / *spacing.get_or_insert(width)).round() as i64;
                found
                    .entry(bin)
                    .or_default()
                    .entry(&values.rows[place].person)
                    .or_default()
                    .push(value);
            }
        }
        let most = found.values().map(BTreeMap::len).max().unwrap_or(0);
        let point = |(&bin, people): (&i64, &BTreeMap<&str, Vec<f64>>)| {
            let means: Vec<f64> = people.values().filter_map(|values| mean(values)).collect();
            let (middle, count) = (mean(&means)?, means.len() as f64);
            let reach = chronnectome_stats::critical_t(means.len() - 1)
                * standard_deviation(&means).unwrap_or(f64::NAN)
                / count.sqrt();
            (2 * means.len() >= most).then_some([
                bin as f64 * spacing?,
                middle,
                middle - reach,
                middle + reach,
            ])
        };
        let points: Vec<[f64; 4]> = found.iter().filter_map(point).collect();
        if points.iter().any(|point| point[1] != points[0][1]) {
            curves.push(Curve {
                condition: condition.clone(),
                measure: course.measure.clone(),
                points,
            });
        }
    }
    curves
}

/// Each step near an onset, as its middle's seconds from that onset, the seconds between steps, and its value.
fn around_onsets(
    events: &Events,
    timeline: &Timeline,
    condition: &str,
    course: &Course,
    row: usize,
) -> Option<Vec<(f64, f64, f64)>> {
    let (series, tr) = (&timeline.series, timeline.series.repetition_time()?);
    let (spans, onsets) =
        (course.method.step_volumes(series).ok()?, events.onsets(condition, series).ok()?);
    let duration = tr * events.volumes(condition, series).ok()?.len() as f64 / onsets.len() as f64;
    let (spacing, mut found) = (tr * (spans.get(1)?.start - spans[0].start) as f64, Vec::new());
    for (run, onset) in onsets {
        for (span, &value) in spans
            .iter()
            .zip(&course.rows[row])
            .filter(|(span, value)| run.contains(&span.start) && !value.is_nan())
        {
            let seconds = tr * ((span.start + span.end - 1) as f64 / 2.0 - onset);
            found.extend(
                (-AROUND[0]..=duration + AROUND[1])
                    .contains(&seconds)
                    .then_some((seconds, spacing, value)),
            );
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_longest_stretches_are_trimmed_first() {
        assert_eq!(
            super::shortened(&[0, 1, 2, 3, 4, 10, 11, 20, 21, 22], 7),
            [0, 1, 2, 10, 11, 20, 21]
        );
    }
}
