//! The models of a temporal network, in either store.

use chronnectome::graph::TemporalNetwork;
use chronnectome::models::{
    GeometricModel, GeometricStore, Geometry, Hyperbolic, MarkovContacts, PermutedTimes,
    RandomisedEdges, RewiredSnapshots, ShuffledTimestamps, SnapshotShuffle, Spherical,
    SphericalModel, Square, Torus,
};
use chronnectome::rand::Rng;
use chronnectome::rand::distr::Distribution;
use pyo3::prelude::*;

use super::Model;
use crate::error::{Result, wrong_type};
use crate::from_python::{Object, field, inside, is_a};
use crate::graphs::{Graph, Network};

pub(crate) enum TemporalModel<'a, G> {
    Geometric(GeometricModel<G>),
    Spherical(SphericalModel<G>),
    PermutedTimes(PermutedTimes<'a, G>),
    RandomisedEdges(RandomisedEdges<'a, G>),
    SnapshotShuffle(SnapshotShuffle<'a, G>),
    ShuffledTimestamps(ShuffledTimestamps<'a, G>),
    RewiredSnapshots(RewiredSnapshots<'a, G>),
    MarkovContacts(MarkovContacts<G>),
}

impl<'a, G: TemporalNetwork> TemporalModel<'a, G> {
    pub(super) fn of(kind: &str, settings: &Object<'_>, network: &'a G) -> Result<Self> {
        Ok(match kind {
            "permuted_times" => Self::PermutedTimes(PermutedTimes::new(network)),
            "randomised_edges" => Self::RandomisedEdges(RandomisedEdges::new(network)),
            "snapshot_shuffle" => Self::SnapshotShuffle(SnapshotShuffle::new(network)),
            "shuffled_timestamps" => Self::ShuffledTimestamps(
                ShuffledTimestamps::new(network)
                    .attempts_per_contact(field(settings, "attempts_per_contact")?),
            ),
            "rewired_snapshots" => Self::RewiredSnapshots(
                RewiredSnapshots::new(network)
                    .attempts_per_edge(field(settings, "attempts_per_edge")?),
            ),
            "markov_contacts" => Self::MarkovContacts(MarkovContacts::fit(network)),
            _ => return Err(wrong_type(settings, "one of the package's models")),
        })
    }
}

impl<G: TemporalNetwork + GeometricStore> Distribution<G> for TemporalModel<'_, G> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> G {
        match self {
            Self::Geometric(model) => model.sample(rng),
            Self::Spherical(model) => model.sample(rng),
            Self::PermutedTimes(model) => model.sample(rng),
            Self::RandomisedEdges(model) => model.sample(rng),
            Self::SnapshotShuffle(model) => model.sample(rng),
            Self::ShuffledTimestamps(model) => model.sample(rng),
            Self::RewiredSnapshots(model) => model.sample(rng),
            Self::MarkovContacts(model) => model.sample(rng),
        }
    }
}

/// A `GeometricModel`, which is matched to `network` unless that is `None`.
pub(super) fn geometric<'a>(settings: &Object<'_>, network: &Object<'_>) -> Result<Model<'a>> {
    let space = settings.getattr("_geometry")?;
    let speed = field(&space, "speed")?;
    if is_a(&space, "Hyperbolic")? {
        let disk = Hyperbolic::new(field(&space, "alpha")?, speed)?.zeta(field(&space, "zeta")?)?;
        sized(disk.convention(field(&space, "convention")?), settings, network)
    } else if is_a(&space, "Torus")? {
        sized(Torus::new(speed)?, settings, network)
    } else {
        sized(Square::new(speed)?, settings, network)
    }
}

pub(crate) fn sphere(settings: &Object<'_>) -> Result<Spherical> {
    let number = |name: &str| field::<f64>(settings, name);
    Ok(Spherical::new(number("shared")?, number("decay")?, number("noise")?, number("samples")?)?
        .overlap(number("overlap")?)?)
}

/// A `SphericalModel`, which is matched to `network` unless it has a size.
pub(super) fn spherical<'a>(settings: &Object<'_>, network: &Object<'_>) -> Result<Model<'a>> {
    let sphere = sphere(&settings.getattr("_sphere")?)?;
    if let Some((nodes, steps)) = field(settings, "_size")? {
        return Ok(Model::Packed(TemporalModel::Spherical(sphere.with_degree(
            nodes,
            steps,
            field(settings, "_degree")?,
        )?)));
    }
    Ok(match Network::of(network)? {
        Network::Packed(network) => {
            Model::Packed(TemporalModel::Spherical(sphere.matching(network)?))
        }
        Network::Listed(network) => {
            Model::Listed(TemporalModel::Spherical(sphere.matching(network)?))
        }
    })
}

fn sized<'a>(
    space: impl Geometry,
    settings: &Object<'_>,
    network: &Object<'_>,
) -> Result<Model<'a>> {
    let packed = |model| Model::Packed(TemporalModel::Geometric(model));
    let listed = |model| Model::Listed(TemporalModel::Geometric(model));
    if let Some(Graph(graph)) = inside(network) {
        return Ok(Model::Geometric(space.matching(graph)?));
    }
    let Some((nodes, steps)) = field(settings, "_size")? else {
        return Ok(match Network::of(network)? {
            Network::Packed(network) => packed(space.matching(network)?),
            Network::Listed(network) => listed(space.matching(network)?),
        });
    };
    Ok(match (field(settings, "_degree")?, field(settings, "_sparse")?) {
        (Some(degree), false) => packed(space.with_degree(nodes, steps, degree)?),
        (Some(degree), true) => listed(space.sparse_with_degree(nodes, steps, degree)?),
        (None, false) => packed(space.with_radius(nodes, steps, field(settings, "_radius")?)?),
        (None, true) => {
            listed(space.sparse_with_radius(nodes, steps, field(settings, "_radius")?)?)
        }
    })
}
