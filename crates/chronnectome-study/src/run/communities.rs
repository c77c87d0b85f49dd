//! The section `[communities]`.

use chronnectome_analysis::Subject;
use chronnectome_analysis::communities::{CommunityResults, CommunityStudy};
use chronnectome_io::SweepDirectory;
use chronnectome_signal::Pipeline;

use super::Study;
use crate::error::Result;

/// Without the rule for edges, which the search does not use, another rule finds the saved communities.
pub(crate) fn pipeline(study: &Study) -> Result<Pipeline> {
    Ok(Pipeline::new()
        .cleaning(study.settings().cleaning())
        .connectivity(study.settings().connectivity()?))
}

pub(super) fn run(
    study: &Study,
    subjects: &[Subject],
    store: &SweepDirectory,
) -> Result<CommunityResults> {
    let mut search =
        CommunityStudy::new(study.settings().community_search()).pipeline(pipeline(study)?);
    if let Some(systems) = study.systems() {
        search = search.systems(systems);
    }
    Ok(search.runner(study.runner("Communities")).resume(subjects, store)?)
}
