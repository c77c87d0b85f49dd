//! The manual's list of keys, from the schema.

use serde_json::Value;

use super::shape::{expected, keys, section_of, table_in};

/// The order in which a study needs them. The schema has them by name.
const SECTIONS: [&str; 13] = [
    "data",
    "cleaning",
    "exclude",
    "network",
    "measures",
    "tests",
    "conditions",
    "states",
    "communities",
    "null_test",
    "small_worldness",
    "models",
    "checks",
];

pub(super) fn markdown(schema: &Value) -> String {
    let mut text = String::from("## Before the first section\n") + &table(schema);
    let mut sections: Vec<(&str, &Value)> =
        keys(schema).filter_map(|(name, section)| Some((name, table_in(section)?))).collect();
    sections.sort_by_key(|(name, _)| {
        SECTIONS.iter().position(|known| known == name).unwrap_or(usize::MAX)
    });
    for (name, section) in sections {
        let about = section["description"].as_str().unwrap_or_default();
        text += &format!("\n## `{}`\n\n{about}\n{}", section_of(name), table(section));
    }
    text + &format!(
        "\n## `[vary]`\n\n{}\n",
        schema["properties"]["vary"]["description"].as_str().unwrap_or_default()
    )
}

fn table(section: &Value) -> String {
    let mut text = String::from("\n| Key | Takes | Meaning |\n|---|---|---|\n");
    for (name, key) in
        keys(section).filter(|(name, key)| table_in(key).is_none() && *name != "vary")
    {
        let default = match &key["default"] {
            Value::Null => String::new(),
            empty if *empty == "" || empty.as_array().is_some_and(Vec::is_empty) => String::new(),
            default => format!(" The default is `{}`.", default.to_string().replace(',', ", ")),
        };
        let meaning = key["description"].as_str().unwrap_or_default().replace('|', "\\|");
        text += &format!("| `{name}` | {} | {meaning}{default} |\n", expected(key));
    }
    text
}
