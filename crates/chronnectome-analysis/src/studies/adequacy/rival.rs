//! The models that are fitted: their parameters' ranges, and their draws at a subject's size.

use chronnectome_graph::{TemporalGraph, TemporalNetwork};
use chronnectome_internal::{TaskKey, interrupt};
use chronnectome_models::{GeometricModel, Geometry, Hyperbolic, Spherical, Square, Torus};
use rand::distr::Distribution;

use super::profile::Size;
use crate::Error;
use crate::engine::parallel;
use crate::methods::NullModel;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rival {
    Spherical,
    Rth,
    Rts,
    Rtt,
}

/// A parameter's name and the range that is searched.
pub(super) struct Range {
    pub(super) name: &'static str,
    ends: [f64; 2],
    is_logarithmic: bool,
}

/// A place in the unit cube, with a side for each parameter.
pub(super) type Point = Vec<f64>;

impl Range {
    const fn new(name: &'static str, ends: [f64; 2], is_logarithmic: bool) -> Self {
        Self { name, ends, is_logarithmic }
    }

    pub(super) fn at(&self, share: f64) -> f64 {
        let [low, high] = self.ends;
        if self.is_logarithmic {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        }
    }
}

impl Rival {
    pub(super) const ALL: [Self; 4] = [Self::Spherical, Self::Rth, Self::Rts, Self::Rtt];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Spherical => "spherical",
            Self::Rth => "rth",
            Self::Rts => "rts",
            Self::Rtt => "rtt",
        }
    }

    pub(super) fn ranges(self) -> &'static [Range] {
        match self {
            Self::Spherical => {
                const {
                    &[
                        Range::new("shared", [0.0, 0.9], false),
                        Range::new("decay", [0.2, 1.0], false),
                        Range::new("noise", [0.0, 1.5], false),
                        Range::new("samples", [3.0, 60.0], true),
                    ]
                }
            }
            Self::Rth => {
                const { &[Range::new("alpha", [0.4, 4.0], true), Range::new("speed", [0.02, 6.4], true)] }
            }
            Self::Rts | Self::Rtt => const { &[Range::new("speed", [0.005, 2.0], true)] },
        }
    }

    pub(super) fn model(self, point: &[f64], overlap: f64) -> Result<NullModel, Error> {
        let value = |place: usize| self.ranges()[place].at(point[place]);
        Ok(match self {
            Self::Spherical => NullModel::Spherical(
                Spherical::new(value(0), value(1), value(2), value(3))?.overlap(overlap)?,
            ),
            Self::Rth => NullModel::Rth(Hyperbolic::new(value(0), value(1))?),
            Self::Rts => NullModel::Rts(Square::new(value(0))?),
            Self::Rtt => NullModel::Rtt(Torus::new(value(0))?),
        })
    }
}

/// How to draw a model.
pub(super) struct Draws<'a> {
    /// Sorted. The draws take their sizes evenly from these.
    pub(super) sizes: &'a [&'a Size],
    pub(super) degrees: &'a [f64],
    pub(super) count: usize,
    /// The random numbers follow from this and the draw's number, and not from the parameters.
    pub(super) key: TaskKey,
}

impl Draws<'_> {
    /// Measures each draw, which has a network for each degree.
    pub(super) fn of<T: Send>(
        &self,
        model: NullModel,
        measure: &(dyn Fn(&[TemporalGraph]) -> Result<T, Error> + Sync),
    ) -> Result<Vec<T>, Error> {
        let (nodes, longest) =
            (self.sizes[self.sizes.len() / 2].nodes, self.sizes[self.sizes.len() - 1].steps);
        // A radius is slow to solve for, so these are drawn at the longest size and then cut.
        let at_degree = |&degree: &f64| match model {
            NullModel::Rth(space) => Some(space.with_degree(nodes, longest, degree)),
            NullModel::Rts(space) => Some(space.with_degree(nodes, longest, degree)),
            NullModel::Rtt(space) => Some(space.with_degree(nodes, longest, degree)),
            _ => None,
        };
        let geometric: Vec<GeometricModel> =
            self.degrees.iter().filter_map(at_degree).collect::<Result<_, _>>()?;
        parallel::try_map(self.count, |draw| {
            interrupt::check();
            let (size, key) = (
                self.sizes[(2 * draw + 1) * self.sizes.len() / (2 * self.count)],
                self.key.with_index(draw),
            );
            let with_gaps = |network: TemporalGraph| {
                network
                    .with_unobserved_steps(size.unobserved.clone())?
                    .with_run_starts(size.run_starts.clone())
            };
            let networks = match model {
                NullModel::Spherical(sphere) => sphere
                    .matching(&with_gaps(TemporalGraph::from_contacts(nodes, size.steps, [])?)?)?
                    .sample_at(self.degrees, &mut key.stream()),
                _ => geometric
                    .iter()
                    .map(|model| {
                        with_gaps(model.sample(&mut key.stream()).select_steps(..size.steps)?)
                    })
                    .collect::<Result<_, _>>()?,
            };
            measure(&networks)
        })
    }
}
