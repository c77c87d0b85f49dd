use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::address::{Address, tidied};
use super::{Value, labels_beside, names_labels, open};
use crate::array::StoredArray;
use crate::error::Outcome;

/// The matrices of a file that holds a whole cohort, which is then unpacked once and not for each subject.
#[derive(Clone, Default)]
pub(crate) struct SharedMatrices(Arc<OnceLock<HashMap<String, Arc<StoredArray>>>>);

impl SharedMatrices {
    /// The matrix in a cell array or a struct, if there is one. Any other is left to `read`, which also explains what is wrong.
    pub(crate) fn get(&self, path: &Path, wanted: &str) -> Option<StoredArray> {
        let top = wanted.split(['.', '{', '(']).next()?;
        let all = self.0.get_or_init(|| matrices_within(path, top).unwrap_or_default());
        all.get(&tidied(wanted)).map(|array| StoredArray::clone(array))
    }
}

impl std::fmt::Debug for SharedMatrices {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("SharedMatrices")
    }
}

/// It is a cache, and no setting.
impl PartialEq for SharedMatrices {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn matrices_within(path: &Path, name: &str) -> Outcome<HashMap<String, Arc<StoredArray>>> {
    let (file, mut leaves, mut matrices) = (open(path)?, Vec::new(), HashMap::new());
    if let Some(container) = file.load_named(name)? {
        container.flatten(Address::of_variable(name), 2, &mut leaves)?;
    }
    let mut labels = HashMap::<String, Vec<Vec<String>>>::new();
    let owner = |address: &Address| {
        address.spellings()[0]
            .rsplit_once('.')
            .map(|(owner, field)| (owner.to_owned(), names_labels(field)))
    };
    for (address, value) in &leaves {
        if let Some((owner, true)) = owner(address) {
            labels.entry(owner).or_default().extend(value.labels());
        }
    }
    let shared_labels = labels_beside(&*file);
    for (address, value) in leaves {
        let Value::Numbers(mut array) = value else { continue };
        let siblings = owner(&address).and_then(|(owner, _)| labels.get(&owner).cloned());
        array.notes.labels = [siblings.unwrap_or_default(), shared_labels.clone()].concat();
        if array.shape.len() == 2 && !array.shape.contains(&0) {
            let array = Arc::new(array);
            matrices.extend(address.spellings().map(|name| (name.to_owned(), array.clone())));
        }
    }
    Ok(matrices)
}
