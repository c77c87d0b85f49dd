use std::path::PathBuf;

use chronnectome::analysis::states::StateSearch;
use chronnectome::analysis::{Measure, Measures, Systems};
use chronnectome::io;
use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::prelude::*;
use chronnectome::signal::StateKind;

use crate::{Result, convention, parse_hops};

/// What to measure.
#[derive(clap::Args)]
pub struct MeasureFlags {
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',', help = choices("What to measure", Measure::all().map(Measure::name)) + &format!(" [default: {}]", Measure::usual().map(Measure::name).collect::<Vec<_>>().join(" ")))]
    pub measure: Vec<String>,
    /// The edges that a path may take in one step
    #[arg(long, value_name = "1|K|all", default_value = "all", value_parser = parse_hops)]
    hops: Hops,
    /// Measure L and TC, and draw rth, as the figures of Rossi et al. were made
    #[arg(long)]
    pub published: bool,
    /// The number of states for switching_rate and dwell_time, which are found in each recording's own windows
    #[arg(long, value_name = "K", default_value_t = 5)]
    states: usize,
    #[command(flatten)]
    communities: CommunityFlags,
}

/// How to find communities.
#[derive(clap::Args)]
pub struct CommunityFlags {
    /// The resolution of communities: a larger one gives smaller ones
    #[arg(long, value_name = "G", default_value_t = 1.0)]
    gamma: f64,
    /// The coupling between steps: a larger one gives fewer changes
    #[arg(long, value_name = "W", default_value_t = 1.0)]
    omega: f64,
    /// The runs of the search that measures of communities are averaged over [default: 100 in communities, and 10 elsewhere]
    #[arg(long, value_name = "N")]
    runs: Option<usize>,
    /// A table with each region's system, for recruitment, integration and segregation
    #[arg(long, value_name = "FILE")]
    systems: Option<PathBuf>,
}

impl CommunityFlags {
    pub fn search(&self, default_runs: usize, seed: u64) -> CommunitySearch {
        CommunitySearch::new()
            .gamma(self.gamma)
            .omega(self.omega)
            .runs(self.runs.unwrap_or(default_runs))
            .seed(seed)
    }

    pub fn systems(&self) -> Result<Option<Systems>> {
        Ok(self.systems.as_ref().map(io::read_systems).transpose()?)
    }
}

pub fn choices(text: &str, names: impl Iterator<Item = &'static str>) -> String {
    format!("{text}: {}", names.collect::<Vec<_>>().join(", "))
}

impl MeasureFlags {
    pub fn measures(&self, window: SlidingWindow, seed: u64) -> Result<Measures> {
        let mut list = Vec::new();
        for name in &self.measure {
            list.push(name.parse()?);
        }
        if list.is_empty() {
            list.extend(Measure::usual());
        }
        let measures = Measures::new(list).hops(self.hops).convention(convention(self.published));
        let measures = measures
            .communities(self.communities.search(10, seed))
            .states(StateSearch::new(self.states).kind(StateKind::Window(window)).seed(seed));
        Ok(match self.communities.systems()? {
            Some(systems) => measures.systems(systems),
            None => measures,
        })
    }
}
