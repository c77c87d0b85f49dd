//! From a run's results to its report, tables, figures and methods.
//!
//! Each analysis has a file here that writes its findings, its section and its paragraph of the methods.

mod checks;
mod cohort;
mod communities;
mod conditions;
mod measures;
mod methods;
mod models;
mod nulls;
mod output;
mod page;
mod references;
mod small_world;
mod state_counts;
mod states;
mod tests;
mod variants;
mod verdicts;
pub(crate) mod words;

use chronnectome_analysis::communities::CommunityResults;
use chronnectome_analysis::states::StateResults;

pub(crate) use self::cohort::summary as cohort_summary;
pub(crate) use self::output::{Output, with_advice};
use crate::data::Cause;
use crate::error::Result;
use crate::run::Study;
use crate::run::checks::Checks;
use crate::run::conditions::Curve;
use crate::run::models::Models;
use crate::run::nulls::Nulls;
use crate::run::small_world::SmallWorld;
use crate::run::testing::{self, Tested};
use crate::run::values::Values;
use crate::run::variants::Variants;

/// All that a run has computed.
pub(crate) struct Results {
    pub(crate) values: Values,
    pub(crate) tests: Vec<Tested>,
    pub(crate) checks: Checks,
    pub(crate) variants: Variants,
    pub(crate) curves: Vec<Curve>,
    pub(crate) states: Option<StateResults>,
    pub(crate) communities: Option<CommunityResults>,
    pub(crate) models: Option<Models>,
    pub(crate) nulls: Option<Nulls>,
    pub(crate) small_world: Option<SmallWorld>,
}

pub(crate) fn write(study: &Study, results: &Results, output: &mut Output) -> Result<()> {
    output.table("subjects", study.roster.table(&study.found))?;
    output.table("values", results.values.table())?;
    output.table("tests", testing::table(&results.tests, &results.values))?;
    output.notes(&study.found.notes);
    output.notes(study.roster.note_of_lost_regions().as_slice());
    for entry in &study.roster.entries {
        if let Some((Cause::Failure, cause)) = &entry.exclusion {
            output.skipped("every analysis", &entry.name, cause);
        }
    }

    output.state_names = results
        .states
        .as_ref()
        .map(|states| states::names(study, states))
        .transpose()?
        .unwrap_or_default();
    methods::data(study, output);
    cohort::write(study, results, output)?;
    measures::write(study, &results.values, output)?;
    conditions::write(study, results, output)?;
    for index in 0..results.tests.len() {
        tests::write(study, results, index, output)?;
    }
    checks::write(study, results, output)?;
    variants::write(results, output)?;
    if let Some(nulls) = &results.nulls {
        nulls::write(study, nulls, output)?;
    }
    if let Some(states) = &results.states {
        states::write(study, states, output)?;
    }
    if let Some(communities) = &results.communities {
        communities::write(study, communities, output)?;
    }
    if let Some(models) = &results.models {
        models::write(study, models, output)?;
    }
    if let Some(small_world) = &results.small_world {
        small_world::write(study, small_world, output)?;
    }
    output.method(format!(
        "All analyses were run with chronnectome {}, with the random seed {}.",
        env!("CARGO_PKG_VERSION"),
        study.settings().seed
    ));
    output.write_report(study)
}
