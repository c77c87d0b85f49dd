//! Any result as JSON and back, without loss.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use serde_value::Value as Tree;

/// JSON has no NaN or infinity, so each is saved as an object with this one field.
const NOT_FINITE: &str = "$number";
/// JSON's keys are text, so a map with other keys is saved as an object with this one field, which lists its pairs.
const PAIRS: &str = "$pairs";

pub(crate) fn to_json(tree: Tree) -> Result<Value, serde_json::Error> {
    Ok(match tree {
        Tree::F32(number) => to_json(Tree::F64(number.into()))?,
        Tree::F64(number) if number.is_finite() => number.into(),
        // With its sign, a resumed array has the same bytes as a computed one.
        Tree::F64(number) if number.is_nan() && number.is_sign_negative() => {
            json!({ NOT_FINITE: "-NaN" })
        }
        Tree::F64(number) => json!({ NOT_FINITE: number.to_string() }),
        Tree::Option(Some(inner)) | Tree::Newtype(inner) => to_json(*inner)?,
        Tree::Seq(items) => Value::Array(items.into_iter().map(to_json).collect::<Result<_, _>>()?),
        Tree::Map(fields) if fields.keys().all(|key| matches!(key, Tree::String(_))) => {
            let mut object = serde_json::Map::new();
            for (key, value) in fields {
                if let Tree::String(key) = key {
                    object.insert(key, to_json(value)?);
                }
            }
            Value::Object(object)
        }
        Tree::Map(pairs) => {
            let items = pairs.into_iter().flat_map(<[Tree; 2]>::from).collect();
            json!({ PAIRS: to_json(Tree::Seq(items))? })
        }
        plain => serde_json::to_value(plain)?,
    })
}

pub(crate) fn of_json(value: Value) -> Tree {
    match value {
        Value::Null => Tree::Unit,
        Value::Bool(flag) => Tree::Bool(flag),
        Value::Number(number) => match (number.as_u64(), number.as_i64()) {
            (Some(count), _) => Tree::U64(count),
            (_, Some(negative)) => Tree::I64(negative),
            _ => Tree::F64(number.as_f64().unwrap_or(f64::NAN)),
        },
        Value::String(text) => Tree::String(text),
        Value::Array(items) => Tree::Seq(items.into_iter().map(of_json).collect()),
        Value::Object(mut fields) => {
            if let Some(number) =
                fields.get(NOT_FINITE).and_then(|text| text.as_str()?.parse().ok())
            {
                return Tree::F64(number);
            }
            let mut map = BTreeMap::new();
            if let Some(Value::Array(items)) = fields.remove(PAIRS) {
                let mut items = items.into_iter().map(of_json);
                while let Some((key, value)) = items.next().zip(items.next()) {
                    map.insert(key, value);
                }
            }
            for (key, value) in fields {
                map.insert(Tree::String(key), of_json(value));
            }
            Tree::Map(map)
        }
    }
}
