use std::path::PathBuf;

use chronnectome::io::{
    Atlas, AtlasReader, FirstColumn, Header, Layout, MotionFormat, RecordingReader, Strategy,
    TimeSeriesReader,
};
use chronnectome::signal::MotionSet;
use pyo3::prelude::*;

use super::{set, switch};
use crate::error::{Result, value_error};
use crate::from_python::{FromPython, Object, choice, expect, field, is_a};

macro_rules! by_name {
    ($($type:ty: $($name:literal => $variant:ident),+;)+) => {$(
        impl FromPython for $type {
            fn from_python(value: &Object<'_>) -> Result<Self> {
                choice(value, &[$(($name, Self::$variant)),+])
            }
        }
    )+};
}
pub(super) use by_name;

by_name! {
    Layout: "time_by_region" => TimeByRegion, "region_by_time" => RegionByTime;
    Header: "detect" => Detect, "present" => Present, "absent" => Absent;
    FirstColumn: "detect" => Detect, "labels" => Labels, "data" => Data;
    MotionFormat: "hcp" => Hcp, "fsl" => Fsl, "spm" => Spm, "afni" => Afni;
}

fn strategy(value: &Object<'_>) -> Result<Option<Strategy>> {
    let all: Vec<_> =
        Strategy::names().chain(["none"]).map(|name| (name, Strategy::named(name))).collect();
    if value.is_none() { Ok(None) } else { choice(value, &all) }
}

impl FromPython for MotionSet {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        match usize::from_python(value)? {
            6 => Ok(Self::Six),
            12 => Ok(Self::Twelve),
            24 => Ok(Self::TwentyFour),
            other => Err(value_error(format!("{other} is none of 6, 12, 24"))),
        }
    }
}

impl FromPython for AtlasReader {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        let mut reader = Self::new();
        set!(reader.map(settings.map: usize));
        set!(reader.labels(settings.labels: PathBuf));
        set!(reader.right_hemisphere(settings.right_hemisphere: PathBuf));
        switch!(reader.probabilistic(settings));
        Ok(reader)
    }
}

impl FromPython for TimeSeriesReader {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "TimeSeriesReader")?;
        let mut reader = Self::new()
            .header(field(settings, "header")?)
            .first_column(field(settings, "first_column")?);
        set!(reader.repetition_time(settings.repetition_time: f64));
        set!(reader.layout(settings.layout: Layout));
        set!(reader.variable(settings.variable: String));
        set!(reader.atlas(settings.atlas: Atlas));
        set!(reader.mask(settings.mask: Atlas));
        switch!(reader.censor_gaps(settings));
        Ok(reader)
    }
}

/// A `TimeSeriesReader` will do, where no confounds are wanted.
impl FromPython for RecordingReader {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        if is_a(settings, "TimeSeriesReader")? {
            return Ok(Self::new(TimeSeriesReader::from_python(settings)?));
        }
        expect(settings, "RecordingReader")?;
        let mut reader = Self::new(field(settings, "signals")?);
        let chosen = strategy(&settings.getattr("strategy")?);
        if let Some(strategy) = chosen.map_err(|error| error.about(settings.py(), "strategy"))? {
            reader = reader.strategy(strategy);
        }
        set!(reader.confounds_variable(settings.confounds_variable: String));
        set!(reader.motion(settings.motion: MotionSet));
        set!(reader.motion_format(settings.motion_format: MotionFormat));
        set!(reader.scrub(settings.scrub: f64));
        set!(reader.scrub_by_spikes(settings.scrub_by_spikes: f64));
        switch!(reader.all_columns(settings));
        for name in field::<Vec<String>>(settings, "columns")? {
            reader = reader.column(name);
        }
        for mask in field::<Vec<Atlas>>(settings, "comp_cor")? {
            reader = reader.comp_cor(mask);
        }
        Ok(reader)
    }
}
