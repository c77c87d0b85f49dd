use std::path::Path;

use chronnectome_analysis::RegionTable;

use crate::Error;
use crate::cohort::{columns, invalid};
use crate::error::{bail, in_file, quoted};
use crate::systems::{REGION, SYSTEM};
use crate::table::cell::{self, folded};

const AXES: [[&str; 4]; 3] =
    [["x", "mnix", "xmni", "r"], ["y", "mniy", "ymni", "a"], ["z", "mniz", "zmni", "s"]];

/// Reads a table with a row for each region: a column `name`, and perhaps `system`, and `x`, `y` and `z` in millimetres.
///
/// The columns may have the other names that [`read_systems`](crate::read_systems) and
/// [`Atlas::read_spheres`](crate::Atlas::read_spheres) know. A name that stands twice gets a number, as in `Insula (2)`.
///
/// # Errors
/// If the file cannot be opened or is broken, it has no column of names or only some coordinates, a coordinate is no
/// number, or two systems differ only in case.
pub fn read_regions(path: impl AsRef<Path>) -> Result<RegionTable, Error> {
    in_file(path.as_ref(), || {
        let table = columns(path.as_ref(), "region")?;
        let column = |names: &[&str]| {
            let found = names
                .iter()
                .find_map(|name| table.iter().find(|(title, _)| folded(title) == *name));
            found.map(|(_, cells)| cells)
        };
        let Some(names) = column(&REGION) else { bail!("its header must have a column `name`") };
        let mut repeats = std::collections::HashMap::new();
        let mut regions = RegionTable::new(names.iter().map(|name| {
            match *repeats.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => name.clone(),
                count => format!("{name} ({count})"),
            }
        }));
        if let Some(systems) = column(&SYSTEM) {
            regions = regions.with_systems(systems);
            regions.systems().map_or(Ok(()), |systems| systems.check()).map_err(invalid)?;
        }
        match AXES.map(|names| column(&names)) {
            [Some(x), Some(y), Some(z)] => {
                let number = |text: &String| match cell::number(text) {
                    Some(number) => Ok(number),
                    None if cell::kind(text) != cell::Kind::Text => Ok(f64::NAN),
                    None => bail!("the coordinate {} is no number", quoted(text)),
                };
                let mut centres = Vec::new();
                for row in 0..names.len() {
                    centres.push([number(&x[row])?, number(&y[row])?, number(&z[row])?]);
                }
                Ok(regions.with_centres(centres))
            }
            [None, None, None] => Ok(regions),
            _ => bail!("it must have all of the columns x, y and z, or none of them"),
        }
    })
}
