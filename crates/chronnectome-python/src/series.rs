//! Signals, and their confounds.

use chronnectome::io::Layout;
use chronnectome::ndarray::Array2;
use chronnectome::signal;
use pyo3::prelude::*;

use crate::error::{Result, value_error, warn, wrong_type};
use crate::from_python::{FromPython, Given, Object, indices, inside, names_of};
use crate::to_python::{ToPython, dictionary, helper, pickled};

/// In seconds. No scanner is slower.
const LONGEST_REPETITION_TIME: f64 = 30.0;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<TimeSeries>()?;
    module.add_class::<Recording>()
}

/// Signals as [time, region], from an array or from a data frame, whose columns name the regions.
///
/// `repetition_time` is in seconds. `censor` lists the volumes to leave out, or is True at each of them: do not
/// delete their rows, which would close the gaps. nilearn's `sample_mask` lists those to keep. With `censor_gaps`,
/// any volume with a NaN is left out too. A region that is all NaN is missing. `run_starts` are the volumes at
/// which a later run begins. `layout` is "time_by_region", or "region_by_time" if a row is a region.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct TimeSeries(pub(crate) signal::TimeSeries);

#[pymethods]
impl TimeSeries {
    #[new]
    #[pyo3(signature = (values, *, repetition_time=None, names=None, layout=None, censor=None, sample_mask=None, censor_gaps=false, run_starts=None))]
    #[expect(clippy::too_many_arguments, reason = "in Python they are keywords")]
    fn new(
        values: &Object<'_>,
        repetition_time: Option<Given<f64>>,
        names: Option<&Object<'_>>,
        layout: Option<Given<Layout>>,
        censor: Option<&Object<'_>>,
        sample_mask: Option<&Object<'_>>,
        censor_gaps: bool,
        run_starts: Option<&Object<'_>>,
    ) -> Result<Self> {
        let py = values.py();
        let is_transposed = matches!(layout, Some(Given(Layout::RegionByTime)));
        let values = &helper(py, "_arrays", "volumes_in_rows")?.call1((
            values,
            is_transposed,
            run_starts.is_some(),
        ))?;
        let (mut cells, names) = (Array2::<f64>::from_python(values)?, names_of(values, names)?);
        let (volumes, regions) = cells.dim();
        if layout.is_none() && names.is_none() && regions > volumes {
            let text = format!(
                "these are taken as {volumes} volumes of {regions} regions: give layout='region_by_time' if a row is a region, or 'time_by_region' if not"
            );
            warn(py, [text])?;
        }
        let mut censored = indices(censor, volumes)?;
        if sample_mask.is_some() {
            censored.extend(not_among(&indices(sample_mask, volumes)?, volumes)?);
        }
        // What a censored volume holds does not count, and may be NaN already.
        if let Some(kept) = (0..volumes).find(|volume| !censored.contains(volume)) {
            let filler = cells.row(kept).to_owned();
            for &volume in censored.iter().filter(|&&volume| volume < volumes) {
                cells.row_mut(volume).assign(&filler);
            }
        }
        let mut series = if censor_gaps {
            signal::TimeSeries::with_gaps_censored(&cells)?
        } else {
            cells.try_into()?
        };
        if let Some(Given(seconds)) = repetition_time {
            series = series.with_repetition_time(seconds)?;
            if seconds > LONGEST_REPETITION_TIME {
                warn(
                    py,
                    [format!(
                        "a repetition time of {seconds} is taken as seconds, not as milliseconds"
                    )],
                )?;
            }
        }
        if let Some(names) = names {
            series = series.with_names(names)?;
        }
        Ok(Self(series.censor(censored)?.with_run_starts(indices(run_starts, volumes)?)?))
    }

    /// One person's runs, end to end. No window or filter spans a join.
    #[staticmethod]
    fn concatenate(runs: Vec<Py<Self>>) -> Result<Self> {
        Ok(Self(signal::TimeSeries::concatenate(runs.iter().map(|run| &run.get().0))?))
    }

    /// A copy of the [time, region] values, which are NaN where they are censored or missing.
    fn values<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.values().to_owned().into_python(py)
    }

    /// The number of volumes, censored ones included.
    fn volume_count(&self) -> usize {
        self.0.volume_count()
    }

    /// The number of regions, lost ones included.
    fn region_count(&self) -> usize {
        self.0.region_count()
    }

    /// The seconds between volumes, if they are known.
    fn repetition_time(&self) -> Option<f64> {
        self.0.repetition_time()
    }

    /// The regions' names, if they are known.
    fn names(&self) -> Option<&[String]> {
        self.0.names()
    }

    /// The volumes that are left out.
    fn censored_volumes(&self) -> Vec<usize> {
        self.0.censored_volumes()
    }

    /// The regions that are missing or constant, and so are left out.
    fn lost_regions(&self) -> Vec<usize> {
        self.0.lost_regions()
    }

    /// The volumes other than 0 at which a run begins.
    fn run_starts(&self) -> &[usize] {
        self.0.run_starts()
    }

    /// What is odd in the values, in plain words.
    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// These signals with more volumes left out.
    fn censor(&self, volumes: &Object<'_>) -> Result<Self> {
        Ok(Self(self.0.clone().censor(indices(Some(volumes), self.0.volume_count())?)?))
    }

    /// These regions alone, in the order given.
    fn select_regions(&self, regions: &Object<'_>) -> Result<Self> {
        Ok(Self(self.0.select_regions(indices(Some(regions), self.0.region_count())?)?))
    }

    /// The regions with these names, in the order given.
    fn select_named(&self, names: Given<Vec<String>>) -> Result<Self> {
        Ok(Self(self.0.select_named(names.0)?))
    }

    /// The volumes from `start` up to, but without, `stop`.
    fn select_volumes(&self, start: Given<usize>, stop: Given<usize>) -> Result<Self> {
        Ok(Self(self.0.select_volumes(start.0..stop.0)?))
    }

    fn __repr__(&self) -> String {
        format!("<TimeSeries of {}>", describe(&self.0))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        let (py, series) = (this.py(), &this.get().0);
        let arguments = dictionary!(py,
            values: series.values().to_owned(),
            repetition_time: series.repetition_time(),
            names: series.names(),
            layout: "time_by_region",
            censor: series.censored_volumes(),
            run_starts: series.run_starts(),
        );
        pickled(this, None, arguments)
    }
}

/// The volumes that are not `kept`.
fn not_among(kept: &[usize], volumes: usize) -> Result<impl Iterator<Item = usize>> {
    match kept.iter().find(|&&volume| volume >= volumes) {
        Some(volume) => Err(value_error(format!(
            "sample_mask has volume {volume}, but there are {volumes}: give the signals with every volume"
        ))),
        None => Ok((0..volumes).filter(|volume| !kept.contains(volume))),
    }
}

fn describe(series: &signal::TimeSeries) -> String {
    let mut text = format!("{} volumes x {} regions", series.volume_count(), series.region_count());
    if let Some(seconds) = series.repetition_time() {
        text += &format!(", TR {seconds} s");
    }
    match series.censored_volumes().len() {
        0 => text,
        censored => format!("{text}, {censored} censored"),
    }
}

/// A run's signals with its [time, confound] confounds, which every pipeline regresses out.
///
/// `spikes` are volumes that get a regressor each.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
pub(crate) struct Recording(pub(crate) signal::Recording);

#[pymethods]
impl Recording {
    #[new]
    #[pyo3(signature = (series, *, confounds=None, spikes=None))]
    fn new(
        series: Given<signal::TimeSeries>,
        confounds: Option<Given<Array2<f64>>>,
        spikes: Option<&Object<'_>>,
    ) -> Result<Self> {
        let spikes = indices(spikes, series.0.volume_count())?;
        let mut recording = signal::Recording::from(series.0);
        if let Some(Given(confounds)) = confounds {
            recording = recording.with_confounds(&confounds)?;
        }
        Ok(Self(recording.with_spikes(spikes)?))
    }

    /// One person's runs, end to end. Each keeps its own confounds.
    #[staticmethod]
    fn concatenate(runs: Given<Vec<signal::Recording>>) -> Result<Self> {
        Ok(Self(signal::Recording::concatenate(&runs.0)?))
    }

    /// The signals as they were recorded.
    fn series(&self) -> TimeSeries {
        TimeSeries(self.0.series().clone())
    }

    /// A copy of the confounds, spike regressors included.
    fn confounds<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.confounds().to_owned().into_python(py)
    }

    fn __repr__(&self) -> String {
        let confounds = self.0.confounds().ncols();
        format!("<Recording of {}, {confounds} confounds>", describe(self.0.series()))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        let (py, recording) = (this.py(), &this.get().0);
        let (series, confounds) = (recording.series().clone(), recording.confounds().to_owned());
        pickled(this, None, dictionary!(py, series: series, confounds: confounds))
    }
}

const SIGNALS: &str = "signals, such as TimeSeries(values, repetition_time=2.0)";

impl FromPython for signal::TimeSeries {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        let are_runs = value.get_item(0).is_ok_and(|first| {
            first.is_instance_of::<TimeSeries>() || first.is_instance_of::<Recording>()
        });
        let expected =
            if are_runs { "one recording, such as Recording.concatenate(runs)" } else { SIGNALS };
        Ok(inside::<TimeSeries>(value).ok_or_else(|| wrong_type(value, expected))?.0.clone())
    }
}

impl FromPython for signal::Recording {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        match inside::<Recording>(value) {
            Some(recording) => Ok(recording.0.clone()),
            None => Ok(signal::TimeSeries::from_python(value)?.into()),
        }
    }
}

impl ToPython for signal::TimeSeries {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(Bound::new(py, TimeSeries(self))?.into_any())
    }
}
