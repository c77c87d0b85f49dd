//! The centres of states, with their regions' names in a JSON file of the same name.

use std::path::Path;

use chronnectome_analysis::states::{StateCentres, StateResults};
use ndarray::ArrayD;
use serde_json::json;

use crate::array::StoredArray;
use crate::error::{bail, in_file};
use crate::{Error, sidecar, write_npy};

const FORMAT_VERSION: u64 = 1;

/// Writes the centres as `.npy`, and beside them the regions' names, the kind of vector and the distance.
///
/// # Errors
/// If a file cannot be written.
pub fn write_centres(path: impl AsRef<Path>, results: &StateResults) -> Result<(), Error> {
    write_npy(&path, &results.centres)?;
    let fields = json!({
        "format": "chronnectome-centres",
        "format_version": FORMAT_VERSION,
        "names": results.names,
        "kind": results.kind,
        "distance": results.distance,
    });
    sidecar::update(path.as_ref(), &[], fields)
}

/// Reads centres with all that is known of them, for [`label_by`](chronnectome_analysis::states::StateStudy::label_by).
///
/// # Errors
/// As [`read_centres`].
pub fn read_states(path: impl AsRef<Path>) -> Result<StateCentres, Error> {
    let (centres, names) = read_centres(&path)?;
    let fields = sidecar::fields(&sidecar::path_for(path.as_ref()))?;
    let mut states = StateCentres::new(centres);
    states.names = names;
    [states.kind, states.distance] =
        ["kind", "distance"].map(|field| fields[field].as_str().map(Into::into));
    Ok(states)
}

/// Reads an array of centres, and the names of its regions if they stand beside it.
///
/// # Errors
/// If a file cannot be opened, is broken, or is from a later release.
pub fn read_centres(path: impl AsRef<Path>) -> Result<(ArrayD<f64>, Option<Vec<String>>), Error> {
    let path = path.as_ref();
    in_file(path, || {
        let rank = if StoredArray::is_temporal(path, None)? == Some(true) { 3 } else { 2 };
        let Some(array) = StoredArray::read(path, rank, None)? else {
            bail!("it is no .npy, .npz or MAT-file")
        };
        let fields = sidecar::fields(&sidecar::path_for(path))?;
        if fields["format_version"].as_u64() > Some(FORMAT_VERSION) {
            bail!(
                "the JSON file beside it has format version {}, from a later release than this one",
                fields["format_version"]
            );
        }
        match serde_json::from_value(fields["names"].clone()) {
            Ok(names) => Ok((array.into_array(|value| value)?, names)),
            Err(cause) => bail!("the names in the JSON file beside it are damaged: {cause}"),
        }
    })
}
