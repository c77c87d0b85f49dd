//! A series that is several runs, end to end. Nothing is computed across the join between two.

use std::ops::Range;

use chronnectome_graph::raw::Frame;
use chronnectome_internal::names;
use ndarray::Axis;

use crate::error::{require, same_count};
use crate::{Error, TimeSeries};

impl TimeSeries {
    /// Runs of the same regions, one after another. Named regions are matched by name, and come in
    /// the first run's order.
    ///
    /// The joins are remembered: each run is cleaned by itself, and no window, derivative or lag
    /// spans two.
    ///
    /// # Errors
    /// If there are no runs, they differ in their regions or their repetition time, or a region has
    /// signal in some of them only.
    pub fn concatenate<'a>(runs: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error> {
        let mut runs = runs.into_iter();
        let mut whole = runs.next().ok_or(Error::Empty { volumes: 0, regions: 0 })?.clone();
        let lost = whole.lost_regions();
        let (mut unnamed, mut is_reordered) = (whole.names.is_none().then_some(0), false);
        for (index, run) in (1..).zip(runs) {
            unnamed = unnamed.or(run.names.is_none().then_some(index));
            is_reordered |=
                run.names.is_some() && whole.names.is_some() && run.names != whole.names;
            let run = whole.with_regions_aligned(run, index)?;
            if let Some(run) = unnamed.filter(|_| is_reordered) {
                let problem =
                    "has no names, and the other runs have their regions in different orders"
                        .into();
                return Err(Error::RunNames { run, problem });
            }
            if let Some((of_run, first)) = run.repetition_time.zip(whole.repetition_time) {
                require(
                    (of_run - first).abs() <= 1e-6 * first,
                    "a later run's TR",
                    of_run,
                    "the first run's",
                )?;
            }
            whole.repetition_time = whole.repetition_time.or(run.repetition_time);
            whole.names = whole.names.or(run.names.clone());
            let lost_in_run = run.lost_regions();
            for (blamed, some, others) in [(index, &lost_in_run, &lost), (0, &lost, &lost_in_run)] {
                if let Some(&region) = some.iter().find(|region| !others.contains(region)) {
                    let region =
                        whole.names().map_or(region.to_string(), |names| names[region].clone());
                    return Err(Error::LostInRun { run: blamed, region });
                }
            }
            let offset = whole.volume_count();
            whole.kept.extend(run.kept.iter().map(|volume| offset + volume));
            whole.run_starts.push(offset);
            whole.run_starts.extend(run.run_starts.iter().map(|volume| offset + volume));
            whole.values.append(Axis(0), run.values()).expect("the regions agree");
        }
        // A region that is flat at other levels in other runs, or missing in some, must not seem to vary.
        let varying = whole.varying_regions();
        let is_mixed = |region: &usize| {
            varying.contains(region)
                || whole.kept.iter().any(|&at| whole.values[(at, *region)].is_nan())
        };
        let mixed: Vec<usize> = lost.into_iter().filter(is_mixed).collect();
        whole.with_missing_regions(mixed)
    }

    /// Marks these volumes as the first of a run too, in a series that was joined elsewhere.
    ///
    /// # Errors
    /// If the series lacks one of them.
    pub fn with_run_starts(
        mut self,
        volumes: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        for volume in volumes {
            require(
                volume < self.volume_count(),
                "the start of a run",
                volume as f64,
                "in the series",
            )?;
            self.run_starts.push(volume);
        }
        self.run_starts.retain(|&volume| volume > 0);
        self.run_starts.sort_unstable();
        self.run_starts.dedup();
        Ok(self)
    }

    /// The volumes other than 0 at which a run begins, rising.
    pub fn run_starts(&self) -> &[usize] {
        &self.run_starts
    }

    fn with_regions_aligned(&self, run: &Self, index: usize) -> Result<Self, Error> {
        let (Some(wanted), Some(run_names)) = (self.names(), run.names()) else {
            same_count(
                (run.region_count(), "regions in a later run"),
                (self.region_count(), "in the first"),
            )?;
            if self.names().or(run.names()).is_some_and(names::are_shuffled_numbers) {
                let problem = "cannot be matched with the first run: one has regions without names, and the other has them numbered out of order".into();
                return Err(Error::RunNames { run: index, problem });
            }
            return Ok(run.clone());
        };
        match names::places(run_names, wanted, "the first run") {
            Ok(places) => run.select_regions(places),
            Err(problem) => Err(Error::RunNames { run: index, problem }),
        }
    }

    /// The volumes of each run.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = [0].into_iter().chain(self.run_starts.iter().copied());
        let ends = self.run_starts.iter().copied().chain([self.volume_count()]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    /// The uncensored volumes of each run that has any.
    pub(crate) fn kept_by_run(&self) -> impl Iterator<Item = &[usize]> {
        self.kept.chunk_by(|&a, &b| self.is_same_run(a, b))
    }

    pub(crate) fn is_same_run(&self, a: usize, b: usize) -> bool {
        let run = |volume| self.run_starts.partition_point(|&start| start <= volume);
        run(a) == run(b)
    }

    /// The uncensored volumes among these.
    pub(crate) fn usable_count(&self, volumes: Range<usize>) -> usize {
        let before = |end| self.kept.partition_point(|&volume| volume < end);
        before(volumes.end) - before(volumes.start)
    }

    /// The frame of weights that have a step for each volume.
    pub(crate) fn frame(&self) -> Frame {
        Frame {
            run_starts: self.run_starts.clone(),
            names: self.names().map(Into::into),
            ..Frame::WHOLE
        }
    }

    /// The first volume of each span of `length` that starts every `stride` volumes within a run, and
    /// the frame of weights that have a step for each.
    pub(crate) fn spans(&self, length: usize, stride: usize) -> (Vec<usize>, Frame) {
        let (mut starts, mut run_starts) = (Vec::new(), Vec::new());
        for run in self.runs().filter(|run| run.len() >= length) {
            if !starts.is_empty() {
                run_starts.push(starts.len());
            }
            starts.extend((run.start..=run.end - length).step_by(stride));
        }
        (starts, Frame { run_starts, ..self.frame() })
    }

    pub(crate) fn longest_run(&self) -> usize {
        self.runs().map(|run| run.len()).max().unwrap_or(0)
    }
}
