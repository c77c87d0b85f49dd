//! The data's side of a fit.

use chronnectome_internal::TaskKey;

use super::curves::{Quantity, Span};
use super::resampling::Resampling;
use super::sampler::curve_of;
use super::{CurvePoint, Source, Sweep};
use crate::Error;

/// The paper compares curves up to degree 170 of 301, just short of the densest RTH.
const DENSEST: f64 = 0.565;

pub(super) struct Target {
    pub(super) data: Vec<CurvePoint>,
    pub(super) span: Span,
    /// Where the models are drawn: at the data's degrees, and just outside them.
    pub(super) degrees: Vec<f64>,
    pub(super) resampling: Resampling,
}

impl Target {
    /// `draws` are those of a candidate at each degree.
    pub(super) fn new(sweep: &Sweep, nodes: usize, draws: usize, seed: u64) -> Result<Self, Error> {
        let networks = sweep.by_threshold(Source::Data);
        let data = curve_of(&networks);
        let observed = data.iter().map(|point| point.average_degree);
        let (least, most) =
            (observed.clone().fold(f64::INFINITY, f64::min), observed.clone().fold(0.0, f64::max));
        let cap = DENSEST * (nodes as f64 - 1.0);
        let top = most.min(cap);
        if least >= top {
            return Err(Error::NoDegreeRange { least, most, cap });
        }
        Quantity::SSb.of_point(&data[0])?;
        let inner = observed.filter(|&degree| degree > least && degree < top);
        let mut degrees: Vec<f64> =
            [0.9 * least].into_iter().chain(inner).chain([1.03 * top]).collect();
        degrees.dedup();
        let (span, key) = ((least, top), TaskKey::new(seed, "resamples"));
        let resampling =
            Resampling::new(&networks, sweep.subjects.len(), (degrees.len(), draws), span, key);
        Ok(Self { data, span, degrees, resampling })
    }
}
