//! The checks' section, tables and methods. What they say of each finding is in `verdicts`.

mod confounds;
mod reliability;
mod stationary;

use super::{Output, Results};
use crate::error::Result;
use crate::run::Study;

/// The panels of one figure.
const MOST_PANELS: usize = 6;

pub(super) fn write(study: &Study, results: &Results, output: &mut Output) -> Result<()> {
    output.notes(&results.checks.notes);
    if results.values.variables.is_empty() && results.checks.edge_motion.is_none() {
        return Ok(());
    }
    output.section("checks", "Checks");
    output.paragraph("The checks describe what else could have given a finding. They change no p-value, and their own p-values are not corrected.");
    let sentences = [
        confounds::write(study, results, output)?,
        stationary::write(results, output)?,
        reliability::write(results, output)?,
    ];
    output.method(sentences.concat().join(" "));
    Ok(())
}
