use std::path::PathBuf;

use chronnectome::analysis::NullModel;
use chronnectome::analysis::small_world::{self, JointTarget, SmallWorldStudy, Source};
use chronnectome::graph::Convention;
use chronnectome::io::SweepDirectory;
use chronnectome::plot;
use pyo3::prelude::*;

use super::warn_of_failures;
use crate::cohort::Subjects;
use crate::error::{Result, warn_of};
use crate::from_python::{FromPython, Given, Object, field};
use crate::settings::set;
use crate::to_python::{ToPython, dictionary, pickled, record};
use crate::work::in_parallel;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Sweep>()?;
    module.add_class::<Fit>()?;
    crate::add_functions!(
        module: small_world_sweep, small_world_fit, small_world_joint_fit, small_world_curves, small_world_per_degree
    )
}

impl FromPython for SmallWorldStudy {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        let mut study = Self::new()
            .cleaning(field(settings, "cleaning")?)
            .window(field(settings, "window")?)
            .convention(field(settings, "convention")?)
            .seed(field(settings, "seed")?)
            .report_draws(field(settings, "report_draws")?);
        set!(study.thresholds(settings.thresholds: Vec<f64>));
        set!(study.search_draws(settings.search_draws: usize));
        study = study.runner(super::runner_for(settings)?);
        Ok(study)
    }
}

#[pyfunction]
fn small_world_sweep(
    settings: &Object<'_>,
    subjects: Given<Subjects>,
    folder: Option<PathBuf>,
) -> Result<Sweep> {
    let (py, Given(subjects), study) =
        (settings.py(), subjects, SmallWorldStudy::from_python(settings)?);
    subjects.check_cleaning(py, &field(settings, "cleaning")?)?;
    let sweep = in_parallel(&settings.getattr("progress")?, |caller| {
        let study = study.progress(caller.progress());
        match folder {
            Some(folder) => study.resume(&subjects.list, &SweepDirectory::new(folder)),
            None => study.sweep(&subjects.list),
        }
    })??;
    warn_of(py, &sweep.notes())?;
    warn_of_failures(py, &sweep.failures)?;
    Ok(Sweep(sweep))
}

#[pyfunction]
fn small_world_fit(settings: &Object<'_>, sweep: &Sweep) -> Result<Fit> {
    let (study, progress) =
        (SmallWorldStudy::from_python(settings)?, settings.getattr("progress")?);
    Ok(Fit(in_parallel(&progress, |caller| study.progress(caller.progress()).fit(&sweep.0))??))
}

/// A result's class, with methods that return tables. It is pickled as the versioned JSON that Rust saves.
macro_rules! result_methods {
    ($class:ident, $($(#[$doc:meta])+ $table:ident;)+, $($methods:tt)+) => {
        #[pymethods]
        impl $class {
            $(
                $(#[$doc])+
                fn $table<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
                    self.0.$table().into_python(py)
                }
            )+

            #[staticmethod]
            fn _from_json(text: &str) -> Result<Self> {
                Ok(Self(serde_json::from_str(text)?))
            }

            fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
                let (py, text) = (this.py(), serde_json::to_string(&this.get().0)?);
                pickled(this, Some("_from_json"), dictionary!(py, text: text))
            }

            $($methods)+
        }
    };
}

/// Each subject's measures at each threshold, from `SmallWorldStudy.sweep`.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
struct Sweep(small_world::Sweep);

result_methods! {
    Sweep,
    /// A row for each subject, source and threshold.
    table;
    /// The same for each subject's phase-randomised copy.
    surrogates_table;,

    /// What a reader of the results should know, in plain words.
    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// The subjects that were skipped.
    #[getter]
    fn failures<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.failures.clone().into_python(py)
    }

    /// The number of subjects whose saved result was used.
    #[getter]
    fn resumed(&self) -> usize {
        self.0.resumed
    }

    /// The number of subjects whose saved result was for other settings or input, and was replaced.
    #[getter]
    fn outdated(&self) -> usize {
        self.0.outdated
    }

    fn __repr__(&self) -> String {
        format!("<Sweep of {} subjects>", self.0.subjects.len())
    }
}

/// How closely each null model can follow a cohort, from `SmallWorldStudy.fit`.
#[pyclass(frozen, eq, module = "chronnectome")]
#[derive(PartialEq)]
struct Fit(small_world::Fit);

result_methods! {
    Fit,
    /// A row for each target and model, with intervals and shares of wins. Draw conclusions from these.
    joint_table;
    /// The curves of the joint fits.
    joint_curves_table;
    /// The paper's fits: a row for each of S and S_SB and each model.
    table;
    /// The medians and quartiles of the data's curve and of those fits'.
    curves_table;
    /// The parameters that come closest at each of the data's degrees.
    per_degree_table;,

    /// What the fit allows one to conclude, in sentences.
    fn verdict(&self) -> Vec<String> {
        self.0.verdict()
    }

    /// A model with the parameters that were fitted to the target "c_l" or "c_l_tc", for a `NullStudy`.
    fn null_model<'py>(&self, py: Python<'py>, target: Given<JointTarget>, model: Given<Source>) -> Result<Object<'py>> {
        let model = self.0.null_model(target.0, model.0)?;
        let (alpha, speed) = match model {
            NullModel::Rth(disk) => (Some(disk.alpha()), Some(disk.speed())),
            NullModel::Rts(square) => (None, Some(square.speed())),
            NullModel::Rtt(torus) => (None, Some(torus.speed())),
            _ => (None, None),
        };
        let convention = if self.0.convention == Convention::Published { "published" } else { "defined" };
        Ok(record!(py, NullModel { name: model.to_string(), alpha: alpha, speed: speed, convention: convention }))
    }

    /// The least and the greatest average degree over which curves were compared.
    #[getter]
    fn degrees(&self) -> (f64, f64) {
        self.0.degrees.clone().into_inner()
    }

    fn __repr__(&self) -> String {
        format!("<Fit to {} subjects>", self.0.subjects)
    }
}

/// A figure of C, L and TC against the degree, for the data and each joint fit, with the models' errors.
#[pyfunction]
fn small_world_joint_fit<'py>(py: Python<'py>, fit: &Fit) -> Result<Object<'py>> {
    plot::small_world_joint_fit(&fit.0).into_python(py)
}

/// A figure of S and S_SB against the degree, for the data and the five models.
#[pyfunction]
fn small_world_curves<'py>(py: Python<'py>, fit: &Fit) -> Result<Object<'py>> {
    plot::small_world_curves(&fit.0).into_python(py)
}

/// A figure of the fit at each degree.
#[pyfunction]
fn small_world_per_degree<'py>(py: Python<'py>, fit: &Fit) -> Result<Object<'py>> {
    plot::small_world_per_degree(&fit.0).into_python(py)
}
