//! What a table's columns of times and runs say about its rows: where volumes were deleted, and where a run starts.

use crate::error::{Outcome, bail};

/// Rounded times differ from a whole number of steps by less than this share of one.
const SLACK: f64 = 0.25;
const MOST_VOLUMES_FOR_EACH_ROW: f64 = 20.0;

#[derive(Default)]
pub(crate) struct Timeline {
    /// The volume that each row is. It is empty if rows are not volumes.
    pub(crate) places: Vec<usize>,
    pub(crate) run_starts: Vec<usize>,
    /// The usual step of the times, if there are any.
    pub(crate) step: Option<f64>,
}

impl Timeline {
    /// `times` and `runs` have a value for each row, which may be NaN.
    pub(super) fn of(rows: usize, times: Option<&[f64]>, runs: Option<&[f64]>) -> Outcome<Self> {
        let clock = times.and_then(|times| Some((times, usual_step(times)?)));
        let mut timeline =
            Self { places: vec![0], run_starts: Vec::new(), step: clock.map(|(_, step)| step) };
        for row in 1..rows {
            let steps = clock.map_or(1.0, |(times, step)| (times[row] - times[row - 1]) / step);
            let starts_run =
                steps < 0.0 || runs.is_some_and(|runs| (runs[row] - runs[row - 1]).abs() > 0.0);
            let advance = if starts_run { 1.0 } else { steps.round().max(1.0) };
            let place = timeline.places[row - 1] as f64 + advance;
            if place > MOST_VOLUMES_FOR_EACH_ROW * rows as f64 {
                bail!(
                    "its times jump by {advance} volumes after {row} rows: give each run a file, or add a column `run`"
                );
            }
            timeline.places.push(place as usize);
            timeline.run_starts.extend(starts_run.then_some(place as usize));
        }
        Ok(timeline)
    }
}

/// The step that most rows take. Without one, the numbers are labels and no times.
fn usual_step(times: &[f64]) -> Option<f64> {
    let steps: Vec<f64> =
        times.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite()).collect();
    let usual = chronnectome_stats::quantile(&steps, 0.5).filter(|&step| step > 0.0)?;
    let regular = steps.iter().filter(|&step| (step / usual - 1.0).abs() < SLACK).count();
    (steps.len() >= 8 && 3 * regular >= 2 * steps.len()).then_some(usual)
}

pub(super) fn names_runs(name: &str) -> bool {
    ["run", "session"].iter().any(|word| name.eq_ignore_ascii_case(word))
}

pub(super) fn names_times(name: &str) -> bool {
    let name = name.to_lowercase();
    ["t", "seconds"].contains(&name.as_str())
        || name.starts_with("time") && !name.starts_with("timepoint")
}
