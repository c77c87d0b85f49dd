//! The `ROI_Subject*.mat` of the CONN toolbox, whose cells hold its regions and then its covariates.

use std::path::Path;

use super::{MatFile, Value};
use crate::array::{Notes, StoredArray};
use crate::error::{Outcome, bail, quoted};
use crate::sidecar::condition_zero;

/// CONN lists these first, for its own denoising.
const TISSUES: [&str; 5] = ["Grey Matter", "Gray Matter", "White Matter", "CSF", "MotionMask"];

/// The regions' signals, or `None` if the file is not CONN's.
pub(super) fn read(file: &dyn MatFile, path: &Path) -> Outcome<Option<StoredArray>> {
    let has_cells = |name| {
        file.variables()
            .iter()
            .any(|variable| variable.name == name && variable.shape == Err(super::CELLS.into()))
    };
    if !["data", "names", "xyz"].into_iter().all(has_cells) {
        return Ok(None);
    }
    let (signals, places) = (cells(file, "data")?, cells(file, "xyz")?);
    let names = file.load_named("names")?.and_then(|names| names.labels()).unwrap_or_default();
    if names.len() != signals.len() {
        bail!("it is CONN's, but has {} signals and {} names", signals.len(), names.len());
    }
    // A covariate, such as the head's motion, lies at NaN.
    let has_place = |index: usize| {
        places.get(index).and_then(vector).is_none_or(|place| !place.iter().any(|x| x.is_nan()))
    };
    let last = (0..names.len()).rev().find(|&index| has_place(index)).map_or(0, |last| last + 1);
    let regions: Vec<usize> =
        (0..last).filter(|&index| !TISSUES.contains(&names[index].as_str())).collect();
    let volumes = regions
        .iter()
        .filter_map(|&region| signals[region].numbers()?.shape.first().copied())
        .max()
        .unwrap_or(0);
    let mut values = Vec::new();
    for &region in &regions {
        match (
            signals[region].numbers().and_then(|array| array.shape.first()),
            vector(&signals[region]),
        ) {
            // Of several components, the first is the region's mean.
            (Some(&rows), Some(components)) if rows == volumes && components.len() >= volumes => {
                values.extend(&components[..volumes])
            }
            _ => bail!(
                "it is CONN's, but {} does not have {volumes} volumes like the others",
                quoted(&names[region])
            ),
        }
    }
    let mut array = StoredArray::of_doubles(vec![volumes, regions.len()], &values)?;
    let weights = cells(file, "conditionweights")?
        .first()
        .and_then(vector)
        .filter(|weights| weights.len() == volumes)
        .unwrap_or_default();
    let sessions =
        sessions(file, path)?.filter(|sessions| sessions.len() == volumes).unwrap_or_default();
    // CONN regresses each outlying scan out, which leaves no signal in it.
    let scrubbing =
        (last..names.len()).filter(|&index| names[index].eq_ignore_ascii_case("scrubbing"));
    let mut scrubbed = Vec::new();
    for spikes in scrubbing.filter_map(|index| signals[index].numbers()) {
        let cells = spikes.values()?;
        if !cells.is_empty() && spikes.shape.first() != Some(&volumes) {
            bail!(
                "it is CONN's, but its scrubbing does not have {volumes} volumes like the signals"
            );
        }
        scrubbed.extend(
            (0..cells.len()).filter(|&cell| cells[cell].abs() > 0.0).map(|cell| cell % volumes),
        );
    }
    array.notes = Notes {
        labels: vec![regions.iter().map(|&region| names[region].clone()).collect()],
        is_by_volume: true,
        // A condition's file has every volume, and weights that say which belong to it.
        censored_volumes: (0..weights.len())
            .filter(|&volume| weights[volume].is_nan() || weights[volume] <= 0.0)
            .chain(scrubbed)
            .collect(),
        run_starts: (1..sessions.len())
            .filter(|&volume| sessions[volume] != sessions[volume - 1])
            .collect(),
    };
    Ok(Some(array))
}

/// Each volume's session, which only the file of condition 0 has.
fn sessions(file: &dyn MatFile, path: &Path) -> Outcome<Option<Vec<f64>>> {
    let mut found = file.load_named("data_sessions")?;
    if let Some(whole) = condition_zero(path).filter(|whole| found.is_none() && whole.is_file()) {
        found = crate::error::in_file(&whole, || super::open(&whole)?.load_named("data_sessions"))?;
    }
    Ok(found.as_ref().and_then(vector))
}

fn cells(file: &dyn MatFile, name: &str) -> Outcome<Vec<Value>> {
    Ok(match file.load_named(name)? {
        Some(Value::Cells(cells, _)) => cells,
        _ => Vec::new(),
    })
}

fn vector(value: &Value) -> Option<Vec<f64>> {
    value.numbers()?.values().ok()
}
