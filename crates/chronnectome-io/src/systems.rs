use std::path::Path;

use chronnectome_analysis::Systems;

use crate::Error;
use crate::cohort::invalid;
use crate::error::{Outcome, bail, in_file};
use crate::table::cell;
use crate::table::{Row, Table};

pub(crate) const SYSTEM: [&str; 6] =
    ["system", "network", "networklabel", "community", "module", "systems"];
pub(crate) const REGION: [&str; 7] =
    ["name", "region", "roiname", "label", "roi", "node", "parcel"];

/// Reads each region's system from a table with a row for each.
///
/// A header names the columns `system` or `network`, and perhaps `name`, `region` or `label`. Without one, a single
/// column has the systems, and two have the regions and then the systems. Regions that are numbers are matched with
/// the same numbers as names, and otherwise taken in rising order.
///
/// # Errors
/// If the file cannot be opened or is broken, its columns are unclear, a cell is empty, or two systems differ only in case.
pub fn read_systems(path: impl AsRef<Path>) -> Result<Systems, Error> {
    in_file(path.as_ref(), || {
        let table = Table::read(path.as_ref())?;
        let mut rows: Vec<Row> = table
            .rows()
            .filter(|row| row.as_ref().map_or(true, |row| !row.is_comment && row.width() > 0))
            .collect::<Outcome<_>>()?;
        // A title is narrower than the table.
        let title = rows.iter().position(|row| row.width() >= table.width().min(2)).unwrap_or(0);
        rows.drain(..title);
        let header = rows.first().map(Row::names).unwrap_or_default();
        let column = |names: &[&str]| {
            names
                .iter()
                .find_map(|name| header.iter().position(|heading| cell::folded(heading) == *name))
        };
        let (system, region) = match (column(&SYSTEM), header.len()) {
            (Some(system), _) => {
                rows.remove(0);
                (system, column(&REGION).or((header.len() == 2).then_some(1 - system.min(1))))
            }
            (None, 1) => (0, None),
            (None, 2) => (1, Some(0)),
            (None, columns) => {
                bail!("it has {columns} columns, so a header must name one `system`")
            }
        };
        let cells = |column: usize| {
            rows.iter()
                .map(|row| Ok(cell::name(row.field(column)?)))
                .collect::<Outcome<Vec<String>>>()
        };
        let systems = match region {
            Some(region) => Systems::of_regions(cells(region)?.into_iter().zip(cells(system)?)),
            None => Systems::new(cells(system)?),
        };
        systems.check().map_err(invalid)?;
        Ok(systems)
    })
}
