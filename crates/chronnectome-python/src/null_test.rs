//! Null tests of one network, by a built-in measure or by a Python function.

use std::sync::Arc;

use chronnectome::analysis::{BoxError, Ensemble, Measure, Measures, NullTest, NullTestResult};
use chronnectome::models::seeded_rng;
use chronnectome::ndarray::Array1;
use chronnectome::plot;
use chronnectome::rand::distr::Distribution;
use chronnectome::stats::Fdr;
use pyo3::prelude::*;

use crate::error::{Result, value_error, warn, wrong_type};
use crate::from_python::{FromPython, Given, Object, expect, field, is_a};
use crate::models::{Drawn, check_origin, with_model};
use crate::to_python::{ToPython, helper, record};
use crate::work::{Caller, in_parallel};

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: null_test, ensemble_map, null_distributions, fdr_adjust)
}

/// How to take numbers of the data and of each draw.
enum Measuring {
    BuiltIn(Box<Measures>),
    /// It returns an array, which `_arrays.numbers` has checked.
    Function(Arc<Py<PyAny>>),
}

impl Measuring {
    fn new(measure: &Object<'_>, of_nodes: bool) -> Result<Self> {
        if measure.is_callable() {
            let checked = helper(measure.py(), "_arrays", "numbers")?.call1((measure, of_nodes))?;
            return Ok(Self::Function(Arc::new(checked.unbind())));
        }
        let list: Vec<Measure> = if is_a(measure, "Measures")? {
            field(measure, "names")?
        } else {
            let expected = "the name of a measure, or a function";
            vec![String::from_python(measure).map_err(|_| wrong_type(measure, expected))?.parse()?]
        };
        let problem = match list[..] {
            [one] if !one.is_of_edges() => {
                format!(
                    "{one} needs weights or signals, which a network lacks: test it with a NullStudy"
                )
            }
            [one] if of_nodes && !one.is_of_nodes() => {
                format!("{one} has no value for a node: test it with run")
            }
            [one] if !of_nodes && !one.is_of_network() => {
                format!("{one} is a measure of each node: test it with run_each")
            }
            [_] => return Ok(Self::BuiltIn(Box::new(Measures::from_python(measure)?))),
            _ => "a NullTest takes one measure: test several with a NullStudy".into(),
        };
        Err(value_error(problem))
    }

    fn take(
        &self,
        of: &Drawn,
        of_nodes: bool,
        caller: &Caller,
    ) -> std::result::Result<Vec<f64>, BoxError> {
        let measures = match self {
            Self::BuiltIn(measures) => measures,
            Self::Function(function) => {
                let (function, of) = (function.clone(), of.clone());
                return Ok(caller.call(move |py| {
                    let numbers = function.bind(py).call1((of.into_python(py)?,))?;
                    Ok(Array1::<f64>::from_python(&numbers)?.to_vec())
                }));
            }
        };
        Ok(match (of, of_nodes) {
            (Drawn::Packed(network), false) => measures.of_network(network)?,
            (Drawn::Listed(network), false) => measures.of_network(network)?,
            (Drawn::Packed(network), true) => {
                measures.of_network_and_nodes(network)?.1.row(0).to_vec()
            }
            (Drawn::Listed(network), true) => {
                measures.of_network_and_nodes(network)?.1.row(0).to_vec()
            }
            _ => return Err("a name is a measure of a temporal network: give a function".into()),
        })
    }
}

#[pyfunction]
fn null_test<'py>(
    test: &Object<'py>,
    tested: &Object<'py>,
    model: &Object<'py>,
    measure: &Object<'py>,
    each: bool,
) -> Result<Object<'py>> {
    let (py, data, progress) = (test.py(), Drawn::from_python(tested)?, test.getattr("progress")?);
    let (test, measuring) = (NullTest::from_python(test)?, Measuring::new(measure, each)?);
    let result = with_model(model, |model| {
        let start = |caller: &Caller| {
            // Rust's types rule out most models of something else.
            let (given, drawn) =
                (data.description(), model.sample(&mut seeded_rng(0)).description());
            if given != drawn {
                return Err(value_error(format!(
                    "the data are {given}, but the model draws {drawn}"
                )));
            }
            Ok(test.progress(caller.progress()))
        };
        if each {
            in_parallel(&progress, |caller| -> Result<_> {
                Ok(start(caller)?.run_each(&data, model, |of| measuring.take(of, true, caller))?)
            })?
            .into_python(py)
        } else {
            let result = in_parallel(&progress, |caller| -> Result<_> {
                let measure =
                    |of: &Drawn| measuring.take(of, false, caller).map(|values| values[0]);
                Ok(start(caller)?.run(&data, model, measure)?)
            })??;
            let left_out = Some(result.undefined_draws).filter(|&count| count > 0);
            warn(
                py,
                left_out.map(|count| {
                    format!("the measure is undefined for {count} draws, which are left out")
                }),
            )?;
            result.into_python(py)
        }
    })?;
    check_origin(model, tested)?;
    Ok(result)
}

#[pyfunction]
fn ensemble_map<'py>(
    ensemble: &Object<'py>,
    model: &Object<'py>,
    measure: Py<PyAny>,
) -> Result<Object<'py>> {
    let (progress, measure) = (ensemble.getattr("progress")?, Arc::new(measure));
    let draws = Ensemble::new(field(ensemble, "draws")?).seed(field(ensemble, "seed")?);
    let measured = with_model(model, |model| {
        in_parallel(&progress, |caller| {
            draws.progress(caller.progress()).map(model, |draw: &Drawn| {
                let (measure, draw) = (measure.clone(), draw.clone());
                caller.call(move |py| Ok(measure.call1(py, (draw.into_python(py)?,))?))
            })
        })
    })?;
    measured.into_python(ensemble.py())
}

#[pyfunction]
fn null_distributions<'py>(
    py: Python<'py>,
    tests: Given<Vec<(String, NullTestResult)>>,
) -> Result<Object<'py>> {
    plot::null_distributions(tests.0.iter().map(|(name, test)| (name.as_str(), test)))
        .into_python(py)
}

#[pyfunction]
fn fdr_adjust<'py>(
    py: Python<'py>,
    p_values: Given<Array1<f64>>,
    is_dependent: bool,
) -> Result<Object<'py>> {
    let method = if is_dependent { Fdr::benjamini_yekutieli() } else { Fdr::benjamini_hochberg() };
    Array1::from(method.adjust(&p_values.0.to_vec())?).into_python(py)
}

impl ToPython for NullTestResult {
    fn into_python(self, py: Python<'_>) -> Result<Object<'_>> {
        Ok(record!(
            py,
            NullTestResult {
                observed: self.observed,
                null: Array1::from(self.null),
                undefined_draws: self.undefined_draws,
                null_mean: self.null_mean,
                z_score: self.z_score,
                p_value: self.p_value,
            }
        ))
    }
}

/// Outside its crate, only serde can make one.
impl FromPython for NullTestResult {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        expect(value, "NullTestResult")?;
        let fields = serde_json::json!({
            "observed": field::<f64>(value, "observed")?,
            "null": field::<Vec<f64>>(value, "null")?,
            "undefined_draws": field::<usize>(value, "undefined_draws")?,
            "null_mean": field::<f64>(value, "null_mean")?,
            "z_score": field::<Option<f64>>(value, "z_score")?,
            "p_value": field::<f64>(value, "p_value")?,
        });
        serde_json::from_value(fields)
            .map_err(|_| value_error("a test with infinite values cannot be drawn"))
    }
}
