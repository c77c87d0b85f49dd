//! The centres of states, with their regions' names in a JSON file of the same name.

use std::path::Path;

use chronnectome_analysis::states::{HiddenStates, StateCentres, StateResults};
use chronnectome_stats::GaussianChain;
use ndarray::{Array, ArrayD, ArrayViewD, Dimension};
use serde_json::{Value, json};

use crate::array::StoredArray;
use crate::error::{bail, in_file};
use crate::{Error, sidecar, write_npy};

const FORMAT_VERSION: u64 = 1;
const HIDDEN_PARTS: [&str; 5] = ["initial", "transitions", "means", "covariances", "axes"];

/// Writes the centres as `.npy`, and beside them the regions' names, the kind of state, the distance, the cleaning, and any hidden Markov model.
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
        "cleaning": results.cleaning,
        "hidden_markov": results.hidden.as_ref().map(|HiddenStates { chain, axes, .. }| {
            let parts = [chain.initial().into_dyn(), chain.transitions().into_dyn(), chain.means().into_dyn(), chain.covariances().into_dyn(), axes.view().into_dyn()];
            let entry = |(name, part): (&str, ArrayViewD<f64>)| (name.to_owned(), json!({ "shape": part.shape(), "values": part.iter().collect::<Vec<_>>() }));
            HIDDEN_PARTS.into_iter().zip(parts).map(entry).collect::<serde_json::Map<_, _>>()
        }),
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
    [states.kind, states.distance, states.cleaning] =
        ["kind", "distance", "cleaning"].map(|field| fields[field].as_str().map(Into::into));
    in_file(path.as_ref(), || {
        states.hidden = hidden_states(&fields["hidden_markov"]);
        if states.hidden.is_none() && !fields["hidden_markov"].is_null() {
            bail!("the hidden Markov model in the JSON file beside it is damaged");
        }
        Ok(states)
    })
}

fn hidden_states(parts: &Value) -> Option<HiddenStates> {
    // JSON has null for NaN.
    fn array<D: Dimension>(part: &Value) -> Option<Array<f64, D>> {
        let values = part["values"]
            .as_array()?
            .iter()
            .map(|value| value.as_f64().unwrap_or(f64::NAN))
            .collect();
        ArrayD::from_shape_vec(
            serde_json::from_value::<Vec<usize>>(part["shape"].clone()).ok()?,
            values,
        )
        .ok()?
        .into_dimensionality()
        .ok()
    }
    let [initial, transitions, means, covariances, axes] = HIDDEN_PARTS.map(|name| &parts[name]);
    let chain = GaussianChain::new(
        array(initial)?,
        array(transitions)?,
        array(means)?,
        array(covariances)?,
    );
    HiddenStates::new(chain.ok()?, array(axes)?).ok()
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
