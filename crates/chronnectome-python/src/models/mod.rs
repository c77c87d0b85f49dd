//! The null models. In Python each is a dataclass, from which the model is built for each piece of work.

mod drawn;
pub(crate) mod temporal;

use chronnectome::graph;
use chronnectome::models::{
    Configuration, DoubleEdgeSwap, ErdosRenyi, GeometricModel, MaslovSneppen, seeded_rng,
};
use chronnectome::rand::Rng;
use chronnectome::rand::distr::Distribution;
use chronnectome::signal::surrogate::{
    Autoregression, BlockShuffle, PhaseRandomisation, SurrogateNetworks, TimeShuffle,
};
use chronnectome::signal::{Pipeline, Recording};
use pyo3::prelude::*;

pub(crate) use self::drawn::Drawn;
use self::temporal::{TemporalModel, geometric};
use crate::error::{Result, warn, wrong_type};
use crate::from_python::{Given, Object, field, inside, is_a};
use crate::graphs::{Graph, Network, TemporalGraph};
use crate::series::TimeSeries;
use crate::to_python::ToPython;
use crate::work::serially;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::add_functions!(module: model_check, model_sample, model_weights, model_radius_and_degree)
}

/// Any model. A `Distribution` cannot be boxed, and wrapping its generator would change or slow its draws.
pub(crate) enum Model<'a> {
    Packed(TemporalModel<'a, graph::TemporalGraph>),
    Listed(TemporalModel<'a, graph::ContactSequence>),
    Surrogates(Box<SurrogateNetworks>),
    Geometric(GeometricModel<graph::Graph>),
    ErdosRenyi(ErdosRenyi),
    DoubleEdgeSwap(DoubleEdgeSwap<'a>),
    MaslovSneppen(MaslovSneppen<'a>),
    Configuration(Configuration),
    Phase(PhaseRandomisation<'a>),
    Autoregression(Box<Autoregression<'a>>),
    TimeShuffle(TimeShuffle<'a>),
    BlockShuffle(BlockShuffle<'a>),
}

impl Distribution<Drawn> for Model<'_> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Drawn {
        match self {
            Self::Packed(model) => Drawn::Packed(model.sample(rng)),
            Self::Listed(model) => Drawn::Listed(model.sample(rng)),
            Self::Surrogates(model) => Drawn::Packed(model.sample(rng)),
            Self::Geometric(model) => Drawn::Fixed(model.sample(rng)),
            Self::ErdosRenyi(model) => Drawn::Fixed(model.sample(rng)),
            Self::DoubleEdgeSwap(model) => Drawn::Fixed(model.sample(rng)),
            Self::MaslovSneppen(model) => Drawn::Fixed(model.sample(rng)),
            Self::Configuration(model) => Drawn::Fixed(model.sample(rng)),
            Self::Phase(model) => Drawn::Signals(model.sample(rng)),
            Self::Autoregression(model) => Drawn::Signals(model.sample(rng)),
            Self::TimeShuffle(model) => Drawn::Signals(model.sample(rng)),
            Self::BlockShuffle(model) => Drawn::Signals(model.sample(rng)),
        }
    }
}

/// Builds the model of a dataclass, and lends it for as long as it can borrow its data.
pub(crate) fn with_model<T>(
    settings: &Object<'_>,
    work: impl FnOnce(&Model<'_>) -> Result<T>,
) -> Result<T> {
    if !is_a(settings, "Model")? {
        let examples = "RandomisedEdges(network) or pipeline.phase_surrogates(series)";
        return Err(wrong_type(settings, &format!("a model, such as {examples}")));
    }
    work(&build(settings, &settings.call_method0("_data")?)?)
}

/// Warns if a model that randomises some data was made of other data than those that are tested.
pub(crate) fn check_origin(model: &Object<'_>, data: &Object<'_>) -> Result<()> {
    let has_same_origin = match field::<String>(model, "_kind")?.as_str() {
        "geometric" | "spherical" => true,
        "surrogate_networks" => {
            let (pipeline, recording): (Pipeline, Recording) =
                (field(model, "pipeline")?, field(model, "recording")?);
            let network = serially(model.py(), || pipeline.network(&recording))??;
            inside::<TemporalGraph>(data).is_some_and(|tested| tested.0 == network)
        }
        _ => {
            let model_data = model.call_method0("_data")?;
            model_data.is_none() || model_data.eq(data)?
        }
    };
    let text = "the model was made of other data, or by another pipeline, so the test shows only that the two differ";
    warn(model.py(), (!has_same_origin).then_some(text))
}

fn build<'a>(settings: &Object<'_>, data: &'a Object<'_>) -> Result<Model<'a>> {
    let graph = || {
        inside::<Graph>(data).map(|wrapped| &wrapped.0).ok_or_else(|| wrong_type(data, "a Graph"))
    };
    let series = || {
        inside::<TimeSeries>(data)
            .map(|wrapped| &wrapped.0)
            .ok_or_else(|| wrong_type(data, "a TimeSeries"))
    };
    let kind: String = field(settings, "_kind")?;
    Ok(match kind.as_str() {
        "geometric" => geometric(settings, data)?,
        "spherical" => temporal::spherical(settings, data)?,
        "surrogate_networks" => Model::Surrogates(Box::new(surrogate_networks(settings)?)),
        "erdos_renyi" => {
            let nodes = field(settings, "nodes")?;
            Model::ErdosRenyi(match field(settings, "edges")? {
                Some(edges) => ErdosRenyi::with_edges(nodes, edges)?,
                None => ErdosRenyi::with_probability(nodes, field(settings, "probability")?)?,
            })
        }
        "double_edge_swap" => {
            let model = DoubleEdgeSwap::new(graph()?)
                .attempts_per_edge(field(settings, "attempts_per_edge")?);
            Model::DoubleEdgeSwap(if field(settings, "connected")? {
                model.connected()?
            } else {
                model
            })
        }
        "maslov_sneppen" => Model::MaslovSneppen(
            MaslovSneppen::new(graph()?).swaps_per_edge(field(settings, "swaps_per_edge")?),
        ),
        "configuration" => {
            Model::Configuration(Configuration::new(field::<Vec<usize>>(settings, "degrees")?)?)
        }
        "phase_randomisation" => {
            let model = PhaseRandomisation::new(series()?);
            Model::Phase(if field(settings, "separate_phases")? {
                model.separate_phases()
            } else {
                model
            })
        }
        "autoregression" => Model::Autoregression(Box::new(Autoregression::fit(
            series()?,
            field(settings, "order")?,
        )?)),
        "time_shuffle" => Model::TimeShuffle(TimeShuffle::new(series()?)),
        "block_shuffle" => {
            Model::BlockShuffle(BlockShuffle::new(series()?, field(settings, "block")?)?)
        }
        kind => match Network::of(data)? {
            Network::Packed(network) => Model::Packed(TemporalModel::of(kind, settings, network)?),
            Network::Listed(network) => Model::Listed(TemporalModel::of(kind, settings, network)?),
        },
    })
}

fn surrogate_networks(settings: &Object<'_>) -> Result<SurrogateNetworks> {
    let pipeline: Pipeline = field(settings, "pipeline")?;
    let recording: Recording = field(settings, "recording")?;
    let order = field(settings, "order")?;
    Ok(serially(settings.py(), || match order {
        Some(order) => pipeline.autoregressive_surrogates(&recording, order),
        None => pipeline.phase_surrogates(&recording),
    })??)
}

#[pyfunction]
fn model_check(model: &Object<'_>) -> Result<()> {
    with_model(model, |built| match built {
        Model::Surrogates(surrogates) => warn(model.py(), surrogates.warning()),
        _ => Ok(()),
    })
}

#[pyfunction]
fn model_sample<'py>(model: &Object<'py>, seed: Given<u64>) -> Result<Object<'py>> {
    let py = model.py();
    with_model(model, |model| serially(py, || model.sample(&mut seeded_rng(seed.0))))?
        .into_python(py)
}

#[pyfunction]
fn model_weights<'py>(model: &Object<'py>, seed: Given<u64>) -> Result<Object<'py>> {
    let (py, rng) = (model.py(), &mut seeded_rng(seed.0));
    let weights = with_model(model, |built| match built {
        Model::Packed(TemporalModel::Spherical(sphere)) => {
            Ok(serially(py, || sphere.sample_weights(rng))??)
        }
        Model::Listed(TemporalModel::Spherical(sphere)) => {
            Ok(serially(py, || sphere.sample_weights(rng))??)
        }
        _ => Err(wrong_type(model, "a SphericalModel")),
    });
    weights?.into_python(py)
}

#[pyfunction]
fn model_radius_and_degree(model: &Object<'_>) -> Result<(f64, f64)> {
    with_model(model, |built| match built {
        Model::Packed(TemporalModel::Geometric(geometric)) => {
            Ok((geometric.radius(), geometric.expected_degree()))
        }
        Model::Listed(TemporalModel::Geometric(geometric)) => {
            Ok((geometric.radius(), geometric.expected_degree()))
        }
        Model::Geometric(geometric) => Ok((geometric.radius(), geometric.expected_degree())),
        _ => Err(wrong_type(model, "a GeometricModel")),
    })
}
