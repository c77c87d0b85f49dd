//! What the releases offered still works. Each wrote its own folder of `tests/release`, on synthetic data, so never
//! change a file there to make a test pass.

mod runs;
mod stored;

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Example;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(name)
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// An example in a folder with the inputs that the releases were given.
fn with_inputs(name: &'static str) -> Example {
    let example = Example::new(name);
    crate::copy_folder(&fixture("inputs"), example.folder.path());
    example
}

/// Every field that was stored is still there, with its value. New fields may stand beside them.
#[track_caller]
fn assert_holds(found: &Value, stored: &Value) {
    match stored {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert_holds(found.get(name).expect(name), value);
            }
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().unwrap().len(), items.len());
            for (index, item) in items.iter().enumerate() {
                assert_holds(&found[index], item);
            }
        }
        _ => assert_eq!(found, stored),
    }
}
