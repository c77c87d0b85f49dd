//! Signs that some of a series' values were filled in, or that cleaning leaves little of them.

use chronnectome_graph::{TemporalGraph, TemporalNetwork, raw};
use ndarray::Axis;

use crate::cleaning::in_use;
use crate::{Note, Pipeline, Recording, TimeSeries};

/// Fewer regions, or fewer equal values in a row, could be chance in rounded signals.
const LEAST_REGIONS: usize = 4;
const LEAST_FLAT_VOLUMES: usize = 10;
/// With fewer left, unrelated regions correlate by over 0.25 on average in a whole run.
const LEAST_FREEDOM: f64 = 10.0;
const MOST_NAMED: usize = 10;

impl TimeSeries {
    /// The uncensored volumes that are 0 in every region, which is how some pipelines mark censoring.
    /// There are none in a series where 0 is a common value, or that has under four regions.
    pub fn blank_volumes(&self) -> Vec<usize> {
        let regions = self.varying_regions();
        let zeros = |volume: usize| {
            regions.iter().filter(|&&region| self.values[(volume, region)] == 0.0).count()
        };
        let (blank, others): (Vec<usize>, Vec<usize>) =
            self.kept.iter().partition(|&&volume| zeros(volume) == regions.len());
        let is_zero_common = || {
            10 * others.iter().map(|&volume| zeros(volume)).sum::<usize>()
                > others.len() * regions.len()
        };
        if blank.is_empty() || regions.len() < LEAST_REGIONS || is_zero_common() {
            Vec::new()
        } else {
            blank
        }
    }

    /// What is odd in the values, in plain words: [blank volumes](Self::blank_volumes), regions that stand still for
    /// ten volumes, and one that rises like a clock. Ask before cleaning, since a filter hides them all.
    pub fn warnings(&self) -> Vec<String> {
        Note::messages(&self.notes())
    }

    fn notes(&self) -> Vec<Note> {
        let mut warnings = Vec::new();
        let blank = self.blank_volumes();
        if !blank.is_empty() {
            warnings.push(Note::warning("blank_volumes", format!(
                "every region is 0 in {} of its volumes, from volume {} (counted from 0): they count as signal unless gaps are censored",
                blank.len(),
                blank[0]
            )));
        }
        let name = |&region: &usize| {
            self.names().map_or(format!("region {region}"), |names| names[region].clone())
        };
        if let Some(region) = self.region_like_a_clock() {
            warnings.push(Note::warning("clock_region", format!(
                "{} rises in equal steps, like a time or an index: remove it, since it counts as a region",
                name(&region)
            )));
        }
        let flat = self.regions_that_stand_still(&blank);
        if !flat.is_empty() {
            let shown = flat.iter().take(MOST_NAMED).map(name).collect::<Vec<_>>().join(", ");
            let more = if flat.len() > MOST_NAMED { " and more" } else { "" };
            warnings.push(Note::warning("flat_stretch", format!(
                "the signal stands still for {LEAST_FLAT_VOLUMES} volumes or more in {shown}{more}: filtering turns such a dropout into false signal"
            )));
        }
        warnings
    }

    fn region_like_a_clock(&self) -> Option<usize> {
        let volumes =
            self.kept_by_run().next().filter(|volumes| volumes.len() >= LEAST_FLAT_VOLUMES)?;
        let is_clock = |&region: &usize| {
            let slope = |pair: &[usize]| {
                (self.values[(pair[1], region)] - self.values[(pair[0], region)])
                    / (pair[1] - pair[0]) as f64
            };
            let first = slope(volumes);
            first > 0.0
                && volumes.windows(2).all(|pair| (slope(pair) - first).abs() <= 0.02 * first)
        };
        let clocks: Vec<usize> = (0..self.region_count()).filter(is_clock).collect();
        clocks.first().copied().filter(|_| clocks.len() < self.region_count())
    }

    fn regions_that_stand_still(&self, blank: &[usize]) -> Vec<usize> {
        let volumes: Vec<usize> = self
            .kept
            .iter()
            .copied()
            .filter(|volume| blank.binary_search(volume).is_err())
            .collect();
        let mut regions = self.varying_regions();
        regions.retain(|&region| {
            let signal = self.values.column(region);
            volumes
                .chunk_by(|&a, &b| signal[a] == signal[b])
                .any(|same| same.len() >= LEAST_FLAT_VOLUMES)
        });
        regions
    }
}

impl Pipeline {
    /// What could mislead in a recording, in plain words: its [reader's](Recording::with_warnings) and its
    /// [signals' warnings](TimeSeries::warnings), a filter on signals that are filtered already, and runs of which the filter and the confounds leave under ten degrees of freedom.
    pub fn warnings(&self, recording: &Recording) -> Vec<String> {
        Note::messages(&self.notes(recording))
    }

    /// The [`warnings`](Self::warnings) with their codes.
    pub fn notes(&self, recording: &Recording) -> Vec<Note> {
        let series = recording.series();
        let of_reader = recording.warnings.iter().map(|warning| Note::warning("reading", warning));
        let mut warnings: Vec<Note> = of_reader.chain(series.notes()).collect();
        if self.cleaning.has_wide_band() && looks_filtered(series) {
            warnings.push(Note::warning("filtered_already", "the signals look filtered already, and filtering them again narrows their band and changes every measure: turn the cleaning off if they are clean"));
        }
        for run in series.runs() {
            let confounds =
                in_use(recording.confounds().slice_axis(Axis(0), run.clone().into())).ncols();
            let (usable, in_band) = (
                series.usable_count(run.clone()),
                run.len() as f64 * self.cleaning.band_share(series.repetition_time()),
            );
            let freedom = in_band.min(usable as f64);
            if confounds > 0 && usable > 0 && freedom - (confounds as f64) < LEAST_FREEDOM {
                warnings.push(Note::warning("few_degrees_of_freedom", format!(
                    "a run has about {freedom:.0} degrees of freedom after filtering, and its {confounds} confounds take nearly all, which inflates correlations: take fewer confounds, or a wider band"
                )));
                break;
            }
        }
        warnings
    }
}

/// Whether the upper frequencies are empty, as after a low-pass filter.
///
/// Differencing multiplies the power at frequency ω by 4 sin²(ω / 2), so after five differences only
/// the highest frequencies present are left. A sixth then multiplies their power by 3.7 if they reach
/// the Nyquist frequency, and by under 2 if they end at half of it.
pub(crate) fn looks_filtered(series: &TimeSeries) -> bool {
    let (mut fifth, mut sixth) = (0.0, 0.0);
    // A few regions spread over the atlas tell as much as all, in a fraction of the time.
    let all = series.varying_regions();
    let regions: Vec<usize> = all.iter().copied().step_by(all.len().div_ceil(12).max(1)).collect();
    for volumes in series
        .kept_by_run()
        .flat_map(|kept| kept.windows(7))
        .filter(|volumes| volumes[6] - volumes[0] == 6)
    {
        for &region in &regions {
            let difference = |from: usize| -> f64 {
                let weights = [1.0, -5.0, 10.0, -10.0, 5.0, -1.0];
                weights
                    .iter()
                    .zip(&volumes[from..])
                    .map(|(weight, &at)| weight * series.values[(at, region)])
                    .sum()
            };
            fifth += difference(0).powi(2);
            sixth += (difference(1) - difference(0)).powi(2);
        }
    }
    sixth < 2.8 * fifth
}

impl Note {
    /// Warns of an empty or a complete network. Its measures are defined, and so would pass unnoticed.
    #[doc(hidden)]
    pub fn of_density(network: &TemporalGraph) -> Option<Self> {
        let pairs = raw::pair_count(network.node_count() - network.lost_nodes().len());
        let (code, state, advice) = match network.contact_count() {
            0 => ("empty_network", "has no edges", "lower the threshold"),
            contacts if contacts == pairs * network.observed_step_count() => {
                ("complete_network", "joins all pairs in every step", "raise the threshold")
            }
            _ => return None,
        };
        Some(Self::warning(
            code,
            format!(
                "its network {state}, so its measures show only the rule for edges: {advice}, or keep a share of the pairs"
            ),
        ))
    }
}
