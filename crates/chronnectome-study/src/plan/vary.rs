//! The section `[vary]`: its mistakes, and the settings of each combination.

use serde_json::Value;

use super::choices::{Distance, StateKind, Varied};
use super::rules::ONE_OF;
use super::sections::Settings;
use super::{Plan, SCHEMA, shape};
use crate::error::Mistake;

const SECTIONS: [&str; 5] = ["cleaning", "network", "exclude", "states", "communities"];
const MOST_VARIANTS: usize = 1000;

/// One combination.
pub(crate) struct Variant {
    /// Its value of each varied key, in the keys' sorted order.
    pub(crate) labels: Vec<String>,
    pub(crate) settings: Settings,
}

/// Without quotes, TOML reads `network.window` as a table in a table.
pub(super) fn flatten(tree: &mut Value) {
    let Some(Value::Object(table)) = tree.get_mut("vary") else { return };
    for (name, value) in std::mem::take(table) {
        match value {
            Value::Object(inner) => table
                .extend(inner.into_iter().map(|(key, values)| (format!("{name}.{key}"), values))),
            values => drop(table.insert(name, values)),
        }
    }
}

/// Sets a key, and removes the keys that it excludes.
fn set(tree: &mut Value, key: &str, value: &Varied) {
    let rivals = ONE_OF.iter().filter(|group| group.contains(&key)).flat_map(|group| group.iter());
    for (section, name) in rivals.filter_map(|rival| rival.split_once('.')) {
        tree[section].as_object_mut().map(|table| table.remove(name));
    }
    if let Some((section, name)) = key.split_once('.') {
        tree[section][name] = serde_json::to_value(value).unwrap_or_default();
    }
}

impl Plan {
    pub(super) fn mistakes_in_vary(&self) -> Vec<Mistake> {
        let (vary, mut mistakes) = (&self.settings.vary, Vec::new());
        for (key, values) in vary {
            let faults = self.faults_of(key, values).into_iter();
            mistakes.extend(faults.map(|message| self.mistake(&format!("vary.{key}"), message)));
        }
        let count = vary.values().fold(1usize, |count, values| count.saturating_mul(values.len()));
        let clash = ONE_OF
            .iter()
            .find(|group| group.iter().filter(|key| vary.contains_key(**key)).count() > 1);
        if !vary.is_empty() && self.settings.tests.is_empty() {
            mistakes.push(self.mistake(
                "vary",
                "[vary] would do nothing, since the plan has no [[tests]]: remove it",
            ));
        } else if count > MOST_VARIANTS {
            mistakes.push(self.mistake(
                "vary",
                format!("[vary] has {count} combinations, but may have at most {MOST_VARIANTS}"),
            ));
        } else if let Some(group) = clash {
            mistakes.push(self.mistake(
                "vary",
                format!("only one of {} can vary, since they exclude each other", group.join(", ")),
            ));
        }
        mistakes
    }

    fn faults_of(&self, key: &str, values: &[Varied]) -> Vec<String> {
        let given = serde_json::to_value(&self.settings).unwrap_or_default();
        let Some((section, _)) =
            key.split_once('.').filter(|(section, _)| SECTIONS.contains(section))
        else {
            return vec![format!(
                "{key} cannot vary: give a key of {} with its section, as in \"network.window\"",
                SECTIONS.join(", ")
            )];
        };
        if given[section].is_null() {
            return vec![format!(
                "{key} would do nothing, since the plan has no [{section}]: add that section"
            )];
        } else if values.is_empty()
            || (1..values.len()).any(|place| values[..place].contains(&values[place]))
        {
            return vec![format!("{key} must have a list of different values")];
        }
        // Whether a key does anything can depend on another key that varies.
        let may_be_idle = ["network.method", "cleaning.scrub", "states.kind"]
            .iter()
            .any(|other| *other == key || self.settings.vary.contains_key(*other));
        let mut faults = Vec::new();
        for value in values {
            let mut tree = given.clone();
            set(&mut tree, key, value);
            let mut mistakes = shape::prune(&mut tree, &SCHEMA, &self.source);
            if let Ok(settings) = serde_json::from_value(tree) {
                mistakes.extend(
                    self.with_settings(settings).broken_rules(!may_be_idle && mistakes.is_empty()),
                );
            }
            faults.extend(mistakes.into_iter().map(|mistake| mistake.message));
        }
        faults
    }

    pub(crate) fn with_settings(&self, settings: Settings) -> Self {
        Self { settings, ..self.clone() }
    }
}

impl Settings {
    /// Every combination, or none if nothing varies. These settings must have their defaults filled in, so that the plan as
    /// it is written beside its results has the same variants.
    pub(crate) fn variants(&self) -> Vec<Variant> {
        let mut primary = self.clone();
        if let Some(states) =
            primary.states.as_mut().filter(|_| self.vary.contains_key("states.kind"))
        {
            let usual = if states.kind == StateKind::Leida {
                Distance::Cosine
            } else {
                Distance::Euclidean
            };
            states.distance.take_if(|distance| *distance == usual);
        }
        let mut trees = vec![(Vec::new(), serde_json::to_value(primary).unwrap_or_default())];
        for (key, values) in &self.vary {
            let combine = |(labels, tree): &(Vec<String>, Value), value: &Varied| {
                let (mut labels, mut tree) = (labels.clone(), tree.clone());
                labels.push(
                    serde_json::to_string(value)
                        .unwrap_or_default()
                        .replace('"', "")
                        .replace(',', ", "),
                );
                set(&mut tree, key, value);
                (labels, tree)
            };
            trees = trees
                .iter()
                .flat_map(|earlier| values.iter().map(move |value| combine(earlier, value)))
                .collect();
        }
        let variant =
            |(labels, tree)| Some(Variant { labels, settings: serde_json::from_value(tree).ok()? });
        trees.into_iter().filter(|_| !self.vary.is_empty()).filter_map(variant).collect()
    }
}
