//! Checks a plan's keys, types and ranges against its schema.
//!
//! serde would stop at the first mistake, and could not say which key was meant.

use serde_json::Value;

use super::source::Source;
use crate::error::Mistake;

/// Flags of the examples, and other words that people try, with what a plan has in their place.
const OTHER_WORDS: [(&str, &str); 14] = [
    ("test", "write [[tests]] for the section, and `effect` for the column to test"),
    ("covariate", "write `covariates`"),
    ("factor", "write `factors` in [data]"),
    ("measure", "write `network` or `nodes` in [measures]"),
    ("null", "write `model` in [null_test]"),
    ("no_clean", "write band = \"none\" in [cleaning]"),
    ("repetition_time", "write `tr` in [data]"),
    ("filter", "write `band` in [cleaning]"),
    ("bandpass", "write `band` in [cleaning]"),
    ("group", "write `effect` in [[tests]]"),
    ("states", "write `count` in [states]"),
    ("k", "write `count` in [states]"),
    ("out", "give --out to `chronnectome run`"),
    ("shard", "give --shard to `chronnectome run`"),
];

/// Removes each key that is wrong or `null`, so that the rest can be checked further, and returns what was wrong.
pub(super) fn prune(tree: &mut Value, schema: &Value, source: &Source) -> Vec<Mistake> {
    let mut walk = Walk { whole: schema, source, mistakes: Vec::new() };
    walk.check("", tree, schema);
    walk.mistakes
}

struct Walk<'a> {
    whole: &'a Value,
    source: &'a Source,
    mistakes: Vec<Mistake>,
}

impl Walk<'_> {
    /// Whether the value may stay.
    fn check(&mut self, key: &str, value: &mut Value, schema: &Value) -> bool {
        let forms = forms(schema);
        let Some(form) = forms.iter().find(|form| has_type(value, form)) else {
            return self.fail(key, wrong_type(key, value, schema));
        };
        match value {
            Value::Object(_) => self.check_table(key, value, form),
            Value::Array(items) => {
                let limit = |name: &str| form[name].as_u64().map(|count| count as usize);
                if items.len() < limit("minItems").unwrap_or(0)
                    || limit("maxItems").is_some_and(|most| items.len() > most)
                {
                    let message = format!(
                        "`{}` has {} values, but must be {}",
                        name_in(key),
                        items.len(),
                        expected(schema)
                    );
                    return self.fail(key, message);
                }
                let mut may_stay = true;
                for (place, item) in items.iter_mut().enumerate() {
                    may_stay &= self.check(&format!("{key}.{place}"), item, &form["items"]);
                }
                may_stay
            }
            _ if is_in_range(value, form) => true,
            _ => {
                let words: Vec<&str> = words(form).filter_map(Value::as_str).collect();
                let hint =
                    value.as_str().map(|given| suggestion(given, &words)).unwrap_or_default();
                self.fail(
                    key,
                    format!(
                        "`{}` is {value}, but must be {}{hint}",
                        name_in(key),
                        expected(schema)
                    ),
                )
            }
        }
    }

    fn check_table(&mut self, key: &str, table: &mut Value, form: &Value) -> bool {
        let Some(table) = table.as_object_mut() else { return false };
        let count = self.mistakes.len();
        table.retain(|name, value| {
            let below = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
            match form["properties"]
                .get(name)
                .or(Some(&form["additionalProperties"]).filter(|any| any.is_object()))
            {
                Some(schema) => !value.is_null() && self.check(&below, value, schema),
                None => self.fail(&below, self.unknown(key, name, value, form)),
            }
        });
        for needed in form["required"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            // A misspelt key is one mistake, and not two.
            if !table.contains_key(needed) && self.mistakes.len() == count {
                self.fail(key, format!("{} needs the key `{needed}`", section_of(key)));
            }
        }
        true
    }

    fn unknown(&self, section: &str, name: &str, value: &Value, form: &Value) -> String {
        let known: Vec<&str> = keys(form).map(|(name, _)| name).collect();
        let spelling = name.replace('-', "_").to_lowercase();
        let homes: Vec<String> = keys(self.whole)
            .filter(|(_, schema)| {
                table_in(schema).is_some_and(|table| table["properties"].get(&spelling).is_some())
            })
            .map(|(home, _)| section_of(home))
            .filter(|home| *home != section_of(section))
            .collect();
        let is_section = section.is_empty() && (value.is_object() || value[0].is_object());
        let start = match section {
            _ if is_section => format!("there is no section [{name}]"),
            "" => format!("there is no key `{name}` before the first section"),
            _ => format!("{} has no key `{name}`", section_of(section)),
        };
        let is_general = self.whole["properties"]
            .get(&spelling)
            .is_some_and(|schema| table_in(schema).is_none());
        match OTHER_WORDS.iter().find(|(word, _)| *word == spelling) {
            Some((_, advice)) => format!("{start}: {advice}"),
            None if is_general && !section.is_empty() => {
                format!("{start}: move it to the top of the plan, before the first section")
            }
            None if !homes.is_empty() && !is_section && !known.contains(&spelling.as_str()) => {
                format!("{start}: move it to {}", homes.join(" or "))
            }
            None => match suggestion(name, &known) {
                hint if hint.is_empty() => format!("{start}: choose from {}", known.join(", ")),
                hint => start + &hint,
            },
        }
    }

    fn fail(&mut self, key: &str, message: String) -> bool {
        self.mistakes.push(self.source.mistake(key, message));
        false
    }
}

/// A question that offers the nearest of the known names, to end a message. It is empty if none is near.
pub(crate) fn suggestion(given: &str, known: &[impl AsRef<str>]) -> String {
    let folded = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let likeness = |name: &str| {
        let (given, name) = (folded(given), folded(name));
        let is_part =
            given.len().min(name.len()) >= 3 && (name.contains(&given) || given.contains(&name));
        let likeness = strsim::normalized_damerau_levenshtein(&given, &name);
        if is_part { 0.6 + 0.4 * likeness } else { likeness }
    };
    let nearest =
        known.iter().map(AsRef::as_ref).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest
        .filter(|name| likeness(name) >= 0.55)
        .map(|name| format!(". Did you mean `{name}`?"))
        .unwrap_or_default()
}

/// The alternatives of a schema, without `null`.
fn forms(schema: &Value) -> Vec<&Value> {
    match schema["anyOf"].as_array() {
        Some(alternatives) => alternatives.iter().flat_map(forms).collect(),
        None if schema["type"] == "null" => Vec::new(),
        None => vec![schema],
    }
}

fn type_of(form: &Value) -> &str {
    form["type"].as_str().or(form["type"][0].as_str()).unwrap_or_default()
}

fn has_type(value: &Value, form: &Value) -> bool {
    match type_of(form) {
        "object" => value.is_object(),
        "array" => value.is_array(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_i64() || value.is_u64(),
        _ => value.is_number(),
    }
}

fn words(form: &Value) -> impl Iterator<Item = &Value> {
    form["enum"].as_array().into_iter().flatten().filter(|word| !word.is_null())
}

fn is_in_range(value: &Value, form: &Value) -> bool {
    let holds = |limit: &str, test: fn(&f64, &f64) -> bool| {
        value.as_f64().zip(form[limit].as_f64()).is_none_or(|(value, limit)| test(&value, &limit))
    };
    (form["enum"].is_null() || words(form).any(|word| word == value))
        && holds("minimum", f64::ge)
        && holds("exclusiveMinimum", f64::gt)
        && holds("maximum", f64::le)
}

pub(super) fn keys(form: &Value) -> impl Iterator<Item = (&str, &Value)> {
    form["properties"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, schema)| (name.as_str(), schema))
}

/// The table of a section, or of each entry in a list of sections.
pub(super) fn table_in(schema: &Value) -> Option<&Value> {
    let form = *forms(schema).first()?;
    [form, &form["items"]].into_iter().find(|form| form["properties"].is_object())
}

pub(super) fn section_of(key: &str) -> String {
    match key.split('.').next().unwrap_or_default() {
        "tests" => "[[tests]]".into(),
        name => format!("[{name}]"),
    }
}

/// The last part of a key that is no place in a list.
fn name_in(key: &str) -> &str {
    key.rsplit('.').find(|part| part.parse::<usize>().is_err()).unwrap_or(key)
}

/// What a schema accepts, in words.
pub(super) fn expected(schema: &Value) -> String {
    let describe = |form: &Value| {
        if form["enum"].is_array() {
            return words(form).map(Value::to_string).collect::<Vec<_>>().join(" or ");
        }
        let noun = if type_of(form) == "integer" { "a whole number" } else { "a number" };
        let limits = ["minimum", "exclusiveMinimum", "maximum"].map(|name| form[name].as_f64());
        match (type_of(form), limits) {
            ("object", _) => "a table".into(),
            ("array", _) if form["maxItems"] == 2 => "a list of two numbers".into(),
            ("array", _) if form["minItems"] == 1 => "a list that is not empty".into(),
            ("array", _) => "a list".into(),
            ("string", _) => "text".into(),
            ("boolean", _) => "true or false".into(),
            (_, [Some(least), _, Some(most)]) if least == most => least.to_string(),
            (_, [Some(least), _, Some(most)]) => format!("{noun} from {least} to {most}"),
            (_, [_, Some(below), Some(most)]) => format!("{noun} above {below} and at most {most}"),
            (_, [Some(least), ..]) => format!("{noun} of at least {least}"),
            (_, [_, Some(below), _]) => format!("{noun} above {below}"),
            _ => noun.into(),
        }
    };
    forms(schema).into_iter().map(describe).collect::<Vec<_>>().join(", or ")
}

fn wrong_type(key: &str, value: &Value, schema: &Value) -> String {
    let (name, accepts) =
        (name_in(key), |kind: &str| forms(schema).iter().any(|form| type_of(form) == kind));
    let unquoted = value.as_str().and_then(|text| serde_json::from_str::<Value>(text).ok());
    let advice = match value {
        Value::Object(_) if key == "tests" => {
            return "a test starts with [[tests]], in double brackets".into();
        }
        _ if table_in(schema).is_some() => {
            return format!(
                "`{name}` is a section: write {} on a line of its own, with its keys below",
                section_of(key)
            );
        }
        _ if accepts("object") => format!(": write it as in {name} = {{ task = \"rest\" }}"),
        _ if unquoted
            .is_some_and(|bare| forms(schema).iter().any(|form| has_type(&bare, form))) =>
        {
            ": leave out the quotes".into()
        }
        Value::String(_) if accepts("array") => format!(": write [{value}]"),
        Value::Number(_) if accepts("array") && !expected(schema).contains("two") => {
            format!(": write [{value}]")
        }
        Value::Number(_) if expected(schema) == "text" => format!(": write \"{value}\""),
        _ => String::new(),
    };
    format!("`{name}` is {value}, but must be {}{advice}", expected(schema))
}
