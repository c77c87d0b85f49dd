//! What the examples share: flags, output, and synthetic data.

mod atlas;
mod cohort;
mod confounds;
mod console;
mod input;
mod matrix;
mod measures;
mod network;
mod output;
mod pipeline;
mod resuming;
pub mod synthetic;

pub use atlas::AtlasFlags;
pub use cohort::CohortFlags;
pub use console::{
    counted, describe, explain, need_memory, parse_hops, print_table, print_values, progress,
    report_gaps, report_shapes, run, short, warn, warn_of_list, warn_of_regions,
};
pub use input::{CleaningFlags, InputFlags};
pub use matrix::MatrixFlags;
pub use measures::{CommunityFlags, MeasureFlags, choices};
pub use network::NetworkFlags;
pub use output::{CommonFlags, Output};
pub use pipeline::{PipelineFlags, WeightFlags};
pub use resuming::{Resumable, ShardFlags, report_resumed, skipped};

pub type Error = chronnectome::analysis::BoxError;
pub type Result<T = ()> = std::result::Result<T, Error>;

/// The convention that `--published` selects.
pub fn convention(published: bool) -> chronnectome::graph::Convention {
    use chronnectome::graph::Convention;
    if published { Convention::Published } else { Convention::Defined }
}

/// Compiles and runs the Rust in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/guides/tutorial.md")]
#[doc = include_str!("../../docs/explanations/gaps.md")]
#[doc = include_str!("../../docs/guides/cohorts.md")]
#[doc = include_str!("../../docs/guides/groups.md")]
#[doc = include_str!("../../docs/guides/own-methods.md")]
struct Manual;
