use std::fmt;

use chronnectome_metrics::SmallWorldness;
use chronnectome_stats::{Curve, Quartiles, quartiles};

use crate::Error;

/// Where a network comes from. It displays in lower case, as `data` or `rth`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Source {
    /// The subjects.
    Data,
    /// The [`Hyperbolic`](chronnectome_models::Hyperbolic) model.
    Rth,
    /// The [`Square`](chronnectome_models::Square) model.
    Rts,
    /// The [`Torus`](chronnectome_models::Torus) model.
    Rtt,
    /// The [`PermutedTimes`](chronnectome_models::PermutedTimes) model.
    Rtpt,
    /// The [`RandomisedEdges`](chronnectome_models::RandomisedEdges) model.
    Rte,
    /// The subjects' [phase surrogates](chronnectome_signal::Pipeline::phase_surrogates).
    Phase,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Data => "data",
            Self::Rth => "rth",
            Self::Rts => "rts",
            Self::Rtt => "rtt",
            Self::Rtpt => "rtpt",
            Self::Rte => "rte",
            Self::Phase => "phase",
        })
    }
}

/// The kind of small-worldness that a fit follows. It displays as `s` or `s_sb`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum SmallWorldMeasure {
    /// S = C / L.
    S,
    /// S_SB = TC / L.
    SSb,
}

impl fmt::Display for SmallWorldMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::S => "s",
            Self::SSb => "s_sb",
        })
    }
}

/// The spread of each measure over the subjects or draws at one threshold or radius.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CurvePoint {
    /// The median average degree.
    pub average_degree: f64,
    /// C.
    pub clustering: Quartiles,
    /// L.
    pub path_length: Quartiles,
    /// TC, or `None` if every network has a single step.
    pub temporal_correlation: Option<Quartiles>,
    /// S.
    pub s: Quartiles,
    /// S_SB, or `None` if every network has a single step.
    pub s_sb: Option<Quartiles>,
}

impl CurvePoint {
    /// The field of either kind of small-worldness.
    pub fn get(&self, measure: SmallWorldMeasure) -> Option<Quartiles> {
        match measure {
            SmallWorldMeasure::S => Some(self.s),
            SmallWorldMeasure::SSb => self.s_sb,
        }
    }

    pub(crate) fn of<'a>(
        networks: impl Iterator<Item = &'a SmallWorldness> + Clone,
    ) -> Option<Self> {
        let spread = |field: fn(&SmallWorldness) -> Option<f64>| {
            quartiles(&networks.clone().filter_map(field).collect::<Vec<_>>())
        };
        Some(Self {
            average_degree: spread(|network| Some(network.average_degree))?.median,
            clustering: spread(|network| Some(network.clustering))?,
            path_length: spread(|network| Some(network.path_length))?,
            temporal_correlation: spread(|network| network.temporal_correlation),
            s: spread(|network| Some(network.s))?,
            s_sb: spread(|network| network.s_sb),
        })
    }
}

/// What a curve shows against the degree.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    Clustering,
    PathLength,
    TemporalCorrelation,
    S,
    SSb,
}

impl Quantity {
    pub(super) const ALL: [Self; 5] =
        [Self::Clustering, Self::PathLength, Self::TemporalCorrelation, Self::S, Self::SSb];

    pub(super) fn of_network(self, network: &SmallWorldness) -> Option<f64> {
        match self {
            Self::Clustering => Some(network.clustering),
            Self::PathLength => Some(network.path_length),
            Self::TemporalCorrelation => network.temporal_correlation,
            Self::S => Some(network.s),
            Self::SSb => network.s_sb,
        }
    }

    pub(super) fn of_point(self, point: &CurvePoint) -> Result<Quartiles, Error> {
        let spread = match self {
            Self::Clustering => Some(point.clustering),
            Self::PathLength => Some(point.path_length),
            Self::TemporalCorrelation => point.temporal_correlation,
            Self::S => Some(point.s),
            Self::SSb => point.s_sb,
        };
        spread.ok_or(Error::Undefined { what: "a network without two observed windows in a row" })
    }
}

impl From<SmallWorldMeasure> for Quantity {
    fn from(measure: SmallWorldMeasure) -> Self {
        match measure {
            SmallWorldMeasure::S => Self::S,
            SmallWorldMeasure::SSb => Self::SSb,
        }
    }
}

/// The degrees over which curves are compared.
pub(super) type Span = (f64, f64);

/// The medians against the degree.
pub(super) fn median_curve(
    points: &[CurvePoint],
    quantity: impl Into<Quantity>,
    span: Span,
) -> Result<Curve, Error> {
    let quantity = quantity.into();
    let medians =
        points.iter().map(|point| Ok((point.average_degree, quantity.of_point(point)?.median)));
    spanning(medians.collect::<Result<_, Error>>()?, span)
}

/// Draws hit their degree only on average, so an end that falls short of the span is continued level.
pub(super) fn spanning(points: Vec<(f64, f64)>, (from, to): Span) -> Result<Curve, Error> {
    let curve = Curve::new(points)?;
    let (first, last) = (curve.points()[0], curve.points()[curve.points().len() - 1]);
    let ends = [(from.min(first.0), first.1), (to.max(last.0), last.1)];
    Ok(Curve::new(curve.points().iter().copied().chain(ends))?)
}

/// The area under a curve. It is never quite 0, so that it can be divided by.
pub(super) fn area_under(curve: &Curve, (from, to): Span) -> Result<f64, Error> {
    let axis = Curve::new([(from, 0.0), (to, 0.0)])?;
    Ok(curve.area_between(&axis, from..=to)?.max(1e-9 * (to - from)))
}

/// A model's mean absolute difference from the data, over the data's mean.
pub(super) fn relative_error(
    model: &[CurvePoint],
    data: &[CurvePoint],
    quantity: Quantity,
    span: Span,
) -> Result<f64, Error> {
    let data = median_curve(data, quantity, span)?;
    Ok(median_curve(model, quantity, span)?.area_between(&data, span.0..=span.1)?
        / area_under(&data, span)?)
}
