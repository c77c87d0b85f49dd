use chronnectome::analysis::methods;
use chronnectome::prelude::*;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::Result;

/// How to make weights of signals.
#[derive(clap::Args)]
#[command(next_help_heading = "From signals to a network")]
pub struct WeightFlags {
    /// How to weight a pair at a step [default: distance in connectivity, and window elsewhere]
    #[arg(long, value_parser = methods())]
    method: Option<String>,
    /// The length of a window
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    window: f64,
    /// The time from one window's start to the next [default: 30]
    #[arg(long, value_name = "SECONDS")]
    pub step: Option<f64>,
    /// The share of a window's volumes that must be uncensored for its step to be observed
    #[arg(long, value_name = "SHARE", default_value_t = 0.5)]
    least_usable: f64,
    /// The consecutive products that the derivative method averages
    #[arg(long, value_name = "N", default_value_t = 1)]
    average: usize,
    /// Another parameter of the method, such as half_life=20 for exponential
    #[arg(long, value_name = "NAME=NUMBER")]
    parameter: Vec<String>,
}

/// How to make a network of signals.
#[derive(clap::Args)]
pub struct PipelineFlags {
    #[command(flatten)]
    pub weights: WeightFlags,
    /// Join pairs whose weight is at least W [default for window and tapered: 0.5; for phase: 0.9]
    #[arg(long, value_name = "W", group = "rule")]
    threshold: Option<f64>,
    /// Join this share of pairs in each step, the strongest first
    #[arg(long, value_name = "SHARE", group = "rule")]
    share: Option<f64>,
    /// Join a pair while it is Z deviations above its own mean [default for other methods: 2]
    #[arg(long, value_name = "Z", group = "rule")]
    deviations: Option<f64>,
}

fn methods() -> PossibleValuesParser {
    PossibleValuesParser::new(
        methods::connectivities()
            .map(|about| PossibleValue::new(about.name).help(about.definition)),
    )
}

impl WeightFlags {
    pub fn window(&self) -> Result<SlidingWindow> {
        Ok(SlidingWindow::seconds(self.window, self.step.unwrap_or(30.0))?
            .least_usable(self.least_usable)?)
    }

    pub fn connectivity(&self, default: &str) -> Result<Connectivity> {
        let (name, mut given) = (self.method.as_deref().unwrap_or(default), Vec::new());
        for text in &self.parameter {
            let pair =
                text.split_once('=').and_then(|(key, value)| Some((key, value.parse().ok()?)));
            given.push(pair.ok_or("write --parameter as NAME=NUMBER, such as half_life=20")?);
        }
        given.extend((name == "derivative").then_some(("average", self.average as f64)));
        Ok(methods::connectivity(name, self.window()?, &given)?)
    }
}

impl PipelineFlags {
    pub fn connectivity(&self, default: &str) -> Result<Connectivity> {
        self.weights.connectivity(default)
    }

    pub fn given_rule(&self) -> Option<EdgeRule> {
        let threshold = self.threshold.map(EdgeRule::AtLeast);
        threshold.or(self.share.map(EdgeRule::Share)).or(self.deviations.map(EdgeRule::Deviations))
    }

    /// With the library's default cleaning.
    pub fn pipeline(&self, connectivity: Connectivity) -> Result<Pipeline> {
        Ok(Pipeline::new()
            .connectivity(connectivity)
            .edges(self.given_rule().unwrap_or(connectivity.usual_rule()))?)
    }
}
