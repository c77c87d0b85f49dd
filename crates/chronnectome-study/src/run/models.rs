//! The section `[models]`.

use std::collections::BTreeMap;

use chronnectome_analysis::adequacy::{AdequacyStudy, Contest, Profiles};
use chronnectome_analysis::{NullModel, Participants};
use chronnectome_io::SweepDirectory;

use super::{Study, communities};
use crate::error::{Mistake, Result};

pub(crate) struct Models {
    pub(crate) profiles: Profiles,
    /// A shard has none.
    pub(crate) contest: Option<Contest>,
}

impl Models {
    /// The model of this name, as it was fitted to everyone.
    pub(super) fn fitted(&self, name: &str) -> Option<NullModel> {
        self.contest.as_ref()?.groups[0].model(name)?.fitted
    }
}

fn group_of<'a>(study: &'a Study, subject: &str) -> Option<&'a str> {
    let (table, column) =
        study.found.participants.as_ref().zip(study.settings().models.as_ref()?.by.as_ref())?;
    Some(table.column(column)?[table.row_of(subject)?].as_str())
        .filter(|cell| !Participants::is_missing(cell))
}

pub(super) fn mistake(study: &Study) -> Option<Mistake> {
    let (section, mut sizes) = (study.settings().models.as_ref()?, BTreeMap::<&str, usize>::new());
    for group in study.roster.included().filter_map(|entry| group_of(study, &entry.name)) {
        *sizes.entry(group).or_default() += 1;
    }
    let (key, message) = match (&section.by, sizes.iter().find(|(_, size)| **size < 3)) {
        _ if study.roster.included().count() < 3 => ("models", "[models] needs at least three subjects, since a misfit counts in their standard deviations".into()),
        (Some(column), Some((group, size))) => ("models.by", format!("{column} is {group:?} in only {size} of the subjects, but each group needs three: give a column of groups")),
        (Some(column), None) if sizes.len() < 2 => ("models.by", format!("{column} is the same for all subjects: give a column of groups")),
        _ => return None,
    };
    Some(study.found.plan.mistake(key, message))
}

pub(super) fn run(study: &Study, store: &SweepDirectory) -> Result<Models> {
    let fitting = AdequacyStudy::new()
        .pipeline(communities::pipeline(study)?)
        .seed(study.settings().seed)
        .runner(study.runner("Models"));
    let profiles = fitting.resume(&study.roster.subjects(), store)?;
    let groups: Vec<Option<&str>> =
        profiles.subjects.iter().map(|(name, _)| group_of(study, name)).collect();
    let contest = study.shard.is_none().then(|| fitting.fit_by(&profiles, &groups)).transpose()?;
    Ok(Models { profiles, contest })
}
