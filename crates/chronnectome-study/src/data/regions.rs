//! The regions' names, systems and centres, and those that a plan drops.

use std::collections::{HashMap, HashSet};

use chronnectome_analysis::{BoxError, RegionTable, Systems};
use chronnectome_internal::names::{as_numbers, some_of};
use chronnectome_io::{self as io, Atlas};
use chronnectome_signal::Recording;

use super::reading::NeedsKey;
use crate::error::Result;
use crate::plan::choices::Cell;
use crate::plan::{Plan, suggestion};

/// What a plan's files say of the regions.
#[derive(Debug, Clone, Default)]
pub(crate) struct KnownRegions {
    table: Option<RegionTable>,
    atlas: Option<RegionTable>,
    systems: Option<Systems>,
    dropped: Vec<String>,
    /// The names in the first subject's file, or none.
    first_order: Vec<String>,
}

impl KnownRegions {
    pub(super) fn read(plan: &Plan, atlas: Option<&Atlas>) -> Result<Self> {
        let data = &plan.settings.data;
        Ok(Self {
            table: data
                .regions
                .as_ref()
                .map(|file| io::read_regions(plan.path(file)))
                .transpose()?,
            atlas: atlas.map(|atlas| {
                RegionTable::new(atlas.names()).with_centres(atlas.centres().unwrap_or_default())
            }),
            systems: data
                .systems
                .as_ref()
                .map(|file| io::read_systems(plan.path(file)))
                .transpose()?,
            dropped: data.drop_regions.iter().map(Cell::to_string).collect(),
            first_order: Vec::new(),
        })
    }

    pub(super) fn has_lists(&self) -> bool {
        self.table.is_some() || self.systems.is_some()
    }

    pub(super) fn with_first_order(&self, first_order: Vec<String>) -> Self {
        Self { first_order, ..self.clone() }
    }

    /// Refuses a file in another order than the first, if a list that is matched by position would then mean other regions.
    fn check_order(&self, names: &[String]) -> Result<(), String> {
        let first = &self.first_order[..];
        let as_set = |names: &[String]| names.iter().cloned().collect::<HashSet<_>>();
        if names == first || names.len() != first.len() || as_set(names) != as_set(first) {
            return Ok(());
        }
        let meanings = |names: &[String]| {
            let (kept, renamed) = self.choose(names.len(), Some(names), &mut Vec::new()).ok()?;
            let table = self.table(renamed.len(), Some(&renamed)).ok()?;
            let meaning = |(place, region): (usize, usize)| {
                (
                    names[region].clone(),
                    (renamed[place].clone(), table.system(place).map(String::from)),
                )
            };
            Some(kept.into_iter().enumerate().map(meaning).collect::<HashMap<_, _>>())
        };
        if meanings(names) == meanings(first) {
            return Ok(());
        }
        Err("its regions are in another order than the first subject's, so the table of regions or of systems cannot be matched by position: give that table the names that the files have".into())
    }

    /// Text that changes whenever `apply` would give other signals.
    pub(super) fn settings(&self) -> String {
        format!(
            "{:?} {:?} {:?}",
            self.table.as_ref().map(RegionTable::names),
            self.dropped,
            self.first_order
        )
    }

    /// Gives a recording the table's names, and drops the regions that the plan lists.
    pub(super) fn apply(&self, recording: Recording) -> Result<Recording, BoxError> {
        self.check_order(recording.series().names().unwrap_or_default())?;
        if self.table.is_none() && self.dropped.is_empty() {
            return Ok(recording);
        }
        let series = recording.series();
        let mut warnings = recording.reader_warnings().to_vec();
        let (kept, names) = self.choose(series.region_count(), series.names(), &mut warnings)?;
        let series = series.select_regions(kept)?.with_names(names)?;
        Ok(Recording::from(series).with_confounds(recording.confounds())?.with_warnings(warnings))
    }

    /// The places of the regions that stay, and their names.
    fn choose(
        &self,
        count: usize,
        given: Option<&[String]>,
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<usize>, Vec<String>), NeedsKey> {
        let in_file: Vec<String> = given.map_or_else(
            || (0..count).map(|region| region.to_string()).collect(),
            <[String]>::to_vec,
        );
        let mut names = in_file.clone();
        let staying: Vec<usize> =
            (0..count).filter(|&region| !self.dropped.contains(&in_file[region])).collect();
        if let Some(listed) = self.table.as_ref().map(RegionTable::names) {
            let known: HashSet<&String> = listed.iter().collect();
            let unknown: Vec<&String> = staying
                .iter()
                .map(|&region| &in_file[region])
                .filter(|name| !known.contains(name))
                .collect();
            let has_twins = in_file.iter().collect::<HashSet<_>>().len() < count;
            if given.is_none() || has_twins || !unknown.is_empty() {
                // A table may or may not list the regions that are dropped.
                let places =
                    if listed.len() == count { (0..count).collect() } else { staying.clone() };
                let is_elsewhere = |(&region, name): (&usize, &String)| {
                    known.contains(&in_file[region]) && !name.starts_with(&in_file[region])
                };
                if places.len() != listed.len()
                    || given.is_some() && places.iter().zip(listed).any(is_elsewhere)
                {
                    let lacking = given
                        .map(|_| format!(", and lacks {}", some_of(&unknown)))
                        .unwrap_or_default();
                    let message = format!(
                        "it has {count} regions, but the table of `regions` has {} rows{lacking}: give the table a row for each region",
                        listed.len()
                    );
                    return Err(NeedsKey { key: "data.regions", message });
                }
                if given.is_some_and(|given| {
                    as_numbers(given).is_none_or(|numbers| !numbers.is_sorted())
                }) && !unknown.is_empty()
                {
                    warnings.push("its regions have other names than the table of regions, so the two are matched by position".into());
                }
                for (&region, name) in places.iter().zip(listed) {
                    names[region].clone_from(name);
                }
            }
        }
        if let Some(absent) =
            self.dropped.iter().find(|name| !in_file.contains(name) && !names.contains(name))
        {
            let message =
                format!("it has no region {absent:?} to drop{}", suggestion(absent, &names));
            return Err(NeedsKey { key: "data.drop_regions", message });
        }
        let kept: Vec<usize> =
            staying.into_iter().filter(|&region| !self.dropped.contains(&names[region])).collect();
        let names = kept.iter().map(|&region| names[region].clone()).collect();
        Ok((kept, names))
    }

    /// The names that the signals of an image will have.
    pub(super) fn names_in_atlas(&self) -> Result<Option<Vec<String>>, NeedsKey> {
        let names = self.atlas.as_ref().map(RegionTable::names);
        names.map(|names| Ok(self.choose(names.len(), Some(names), &mut Vec::new())?.1)).transpose()
    }

    /// What is known of `count` regions with these names, in their order.
    pub(crate) fn table(
        &self,
        count: usize,
        names: Option<&[String]>,
    ) -> Result<RegionTable, chronnectome_analysis::Error> {
        // The table names the regions of weights too, which `apply` never sees.
        let names = names.or(self
            .table
            .as_ref()
            .map(RegionTable::names)
            .filter(|listed| listed.len() == count));
        let plain = match names {
            Some(names) => RegionTable::new(names),
            None => RegionTable::new((0..count).map(|region| region.to_string())),
        };
        let places = |table: &RegionTable| -> Vec<Option<usize>> {
            let by_name: HashMap<&String, usize> = table.names().iter().zip(0..).collect();
            plain.names().iter().map(|name| by_name.get(name).copied()).collect()
        };
        let (none, mut systems, mut centres) = (RegionTable::default(), Vec::new(), Vec::new());
        let (table, atlas) =
            (self.table.as_ref().unwrap_or(&none), self.atlas.as_ref().unwrap_or(&none));
        for (region, (row, label)) in places(table).into_iter().zip(places(atlas)).enumerate() {
            // A table that renames an atlas's regions is in the atlas's order.
            let label = label.or(row.filter(|_| table.names().len() == atlas.names().len()));
            systems.push(
                row.and_then(|row| table.system(row))
                    .or(plain.system(region))
                    .unwrap_or_default()
                    .to_owned(),
            );
            let centre = row
                .and_then(|row| table.centre(row))
                .or(label.and_then(|label| atlas.centre(label)));
            centres.push(centre.unwrap_or([f64::NAN; 3]));
        }
        if let Some(listed) = &self.systems {
            systems = listed.names(count, names)?.into_iter().map(Into::into).collect();
        }
        Ok(plain.with_systems(systems).with_centres(centres))
    }
}
