//! The section `[states]`.

use chronnectome_analysis::Subject;
use chronnectome_analysis::states::{StateResults, StateStudy};
use chronnectome_io::{self as io, SweepDirectory};

use super::Study;
use crate::error::Result;
use crate::plan::sections::States;

pub(crate) fn study_of(study: &Study, section: &States) -> Result<StateStudy> {
    let settings = study.settings();
    let states = StateStudy::new(settings.state_search(section)?)
        .cleaning(settings.cleaning())
        .memory(section.memory.unwrap_or(512) << 20);
    Ok(match section.compare {
        Some([least, most]) => states.compare(least..=most),
        None => states,
    })
}

pub(super) fn run(
    study: &Study,
    section: &States,
    subjects: &[Subject],
    store: &SweepDirectory,
    is_primary: bool,
) -> Result<StateResults> {
    let mut states = study_of(study, section)?.runner(study.runner("States"));
    // A variant with one number of states has no use for their stability.
    if let Some([least, most]) = section
        .count
        .as_ref()
        .map(|count| count.range())
        .filter(|[least, most]| least < most || is_primary)
    {
        states = states.choose(least..=most);
    }
    Ok(match &section.centres {
        Some(file) => states.resume_labelling(
            subjects,
            &io::read_states(study.found.plan.path(file))?,
            store,
        )?,
        None => states.resume(subjects, store)?,
    })
}
