use chronnectome::analysis::methods;
use chronnectome::ndarray::Array2;
use chronnectome::signal::{
    Cleaning, Connectivity, EdgeRule, Pipeline, SlidingWindow, StateKind, Taper,
};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::{set, switch};
use crate::error::{Result, value_error, wrong_type};
use crate::from_python::{FromPython, Object, choice, expect, field, is_a};

impl FromPython for Cleaning {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "Cleaning")?;
        let mut cleaning = Self::new();
        set!(cleaning.despike(settings.despike: f64));
        switch!(cleaning.detrend(settings));
        set!(cleaning.detrend_polynomial(settings.detrend_polynomial: usize));
        if let Some((low, high)) = field(settings, "band_pass")? {
            cleaning = cleaning.band_pass(low, high);
        }
        set!(cleaning.high_pass(settings.high_pass: f64));
        set!(cleaning.low_pass(settings.low_pass: f64));
        if let Some(confounds) = field::<Option<Array2<f64>>>(settings, "confounds")? {
            cleaning = cleaning.confounds(&confounds);
        }
        switch!(cleaning.normalise(settings));
        Ok(cleaning)
    }
}

impl FromPython for Taper {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if value.is_instance_of::<PyString>() {
            return choice(
                value,
                &[("rectangular", Self::Rectangular), ("hamming", Self::Hamming)],
            );
        }
        match <(String, f64)>::from_python(value) {
            Ok((name, deviation)) if name == "gaussian" => Ok(Self::Gaussian(deviation)),
            _ => Err(value_error("it must be 'rectangular', 'hamming' or ('gaussian', DEVIATION)")),
        }
    }
}

impl FromPython for SlidingWindow {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "SlidingWindow")?;
        let window =
            if choice(&settings.getattr("unit")?, &[("seconds", true), ("volumes", false)])? {
                Self::seconds(field(settings, "length")?, field(settings, "stride")?)?
            } else {
                Self::volumes(field(settings, "length")?, field(settings, "stride")?)?
            };
        Ok(window
            .taper(field(settings, "taper")?)?
            .least_usable(field(settings, "least_usable")?)?)
    }
}

impl FromPython for Connectivity {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        if is_a(settings, "SlidingWindow")? {
            return Ok(Self::Window(SlidingWindow::from_python(settings)?));
        } else if !is_a(settings, "Connectivity")? {
            return Err(wrong_type(
                settings,
                "a SlidingWindow, or a Connectivity such as Connectivity('jackknife')",
            ));
        }
        let averaged = field::<Option<usize>>(settings, "averaged")?;
        // Release 0.2.0 had names of its own for three methods.
        let given = field::<String>(settings, "method")?;
        let name = match given.as_str() {
            "distance_weighted" => "distance",
            "derivatives" => "derivative",
            "phase_synchrony" => "phase",
            name => name,
        };
        if averaged.is_some() && name != "derivative" {
            return Err(value_error("averaged is for the method 'derivatives'"));
        }
        let window = field::<Option<SlidingWindow>>(settings, "window")?;
        let parameters: Vec<(String, f64)> = settings.call_method0("_parameters")?.extract()?;
        let mut given: Vec<(&str, f64)> =
            parameters.iter().map(|(key, value)| (key.as_str(), *value)).collect();
        given.extend(averaged.map(|count| ("average", count as f64)));
        match methods::connectivity(
            name,
            window.map_or_else(|| SlidingWindow::seconds(60.0, 30.0), Ok)?,
            &given,
        )? {
            Self::Window(_) => Err(value_error(format!(
                "for the method {name:?}, give a SlidingWindow in place of a Connectivity"
            ))),
            method
                if window.is_some()
                    && method
                        == methods::connectivity(
                            name,
                            SlidingWindow::volumes(3, 1_000_000)?,
                            &given,
                        )? =>
            {
                Err(value_error(format!("the method {name:?} takes no window")))
            }
            method => Ok(method),
        }
    }
}

impl FromPython for EdgeRule {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        if !is_a(settings, "EdgeRule")? {
            return Err(wrong_type(
                settings,
                "a rule, such as EdgeRule.at_least(0.5) or EdgeRule.share(0.1)",
            ));
        }
        let value = field(settings, "value")?;
        let rules = [
            ("at_least", Self::AtLeast(value)),
            ("share", Self::Share(value)),
            ("density", Self::Density(value)),
            ("deviations", Self::Deviations(value)),
        ];
        choice(&settings.getattr("kind")?, &rules)
    }
}

impl FromPython for Pipeline {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "Pipeline")?;
        Ok(Self::new()
            .cleaning(field(settings, "cleaning")?)
            .connectivity(field(settings, "connectivity")?)
            .edges(field(settings, "edges")?)?)
    }
}

impl FromPython for StateKind {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        if is_a(value, "SlidingWindow")? {
            return Ok(Self::Window(SlidingWindow::from_python(value)?));
        }
        let kinds = [
            ("coactivation", Self::Coactivation),
            ("leading_eigenvector", Self::LeadingEigenvector),
        ];
        choice(value, &kinds).map_err(|_| {
            value_error("it must be a SlidingWindow, 'coactivation' or 'leading_eigenvector'")
        })
    }
}
