//! Mistakes that lie between keys, such as keys that exclude each other.

mod idle;

use chronnectome_analysis::{Measure, NullModel};
use chronnectome_signal::Needs;
use serde_json::Value;

use super::choices::{Band, Inference, MeasureName, RepetitionTime};
use super::{Plan, suggestion};
use crate::error::Mistake;

/// Of each group of keys, a plan gives at most one.
pub(super) const ONE_OF: [&[&str]; 9] = [
    &["data.files", "data.bids", "data.values"],
    &["data.atlas", "data.spheres", "data.mask"],
    &["data.map", "data.probabilistic"],
    &["cleaning.strategy", "cleaning.motion", "cleaning.all_confounds"],
    &["cleaning.all_confounds", "cleaning.confound_column"],
    &[
        "network.density",
        "network.threshold",
        "network.share",
        "network.deviations",
        "network.area",
    ],
    &["null_test.fit", "null_test.alpha"],
    &["null_test.fit", "null_test.speed"],
    &["network.area", "null_test"],
];

/// All that a table of values can use.
const FOR_VALUES: [&str; 8] = [
    "data.participants",
    "data.values",
    "data.select",
    "data.missing",
    "data.factors",
    "data.site",
    "data.motion",
    "exclude.mean_motion",
];

/// The rules as they are checked, with what they have found.
struct Rules<'a> {
    plan: &'a Plan,
    tree: Value,
    mistakes: Vec<Mistake>,
}

impl Plan {
    /// Without `is_whole`, some keys were dropped, so nothing is said of a key that seems to lack another.
    pub(super) fn broken_rules(&self, is_whole: bool) -> Vec<Mistake> {
        let mut rules = Rules::new(self);
        rules.exclusions();
        rules.numbers();
        if self.settings.data.values.is_some() {
            rules.values();
        } else {
            rules.measures();
        }
        if is_whole {
            rules.idle_keys();
            rules.null_model();
        }
        rules.mistakes
    }
}

fn shown(key: &str) -> String {
    match key.rsplit_once('.') {
        Some((_, name)) => format!("`{name}`"),
        None => format!("[{key}]"),
    }
}

impl<'a> Rules<'a> {
    fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            tree: serde_json::to_value(&plan.settings).unwrap_or_default(),
            mistakes: Vec::new(),
        }
    }

    /// Whether a key asks for anything.
    fn has(&self, key: &str) -> bool {
        let value = self.tree.pointer(&format!("/{}", key.replace('.', "/")));
        value.is_some_and(|value| {
            !value.is_null() && *value != false && !value.as_array().is_some_and(Vec::is_empty)
        })
    }

    fn fail(&mut self, key: &str, message: impl ToString) {
        self.mistakes.push(self.plan.mistake(key, message));
    }

    fn idle(&mut self, keys: &[&str], reason: &str) {
        for key in keys {
            if self.has(key) {
                self.fail(
                    key,
                    format!("{} would do nothing, since {reason}: remove it", shown(key)),
                );
            }
        }
    }

    fn exclusions(&mut self) {
        for group in ONE_OF {
            if let [first, second, ..] =
                group.iter().filter(|key| self.has(key)).collect::<Vec<_>>()[..]
            {
                self.fail(
                    second,
                    format!(
                        "{} and {} exclude each other: keep one of them",
                        shown(first),
                        shown(second)
                    ),
                );
            }
        }
        let mut names = Vec::new();
        for (place, test) in
            self.plan.settings.tests.iter().enumerate().filter(|(_, test)| !test.effect.is_empty())
        {
            let name = test.name.as_ref().unwrap_or(&test.effect);
            if names.contains(&name) {
                self.fail(
                    &format!("tests.{place}.name"),
                    format!("two tests are named {name:?}: give each a `name` of its own"),
                );
            }
            names.push(name);
            if test.clusters.is_some() && test.inference == Inference::Permutation {
                self.fail(
                    &format!("tests.{place}.clusters"),
                    "permutations take no `clusters`: remove `inference`",
                );
            }
            if test.levels.len() == 1 {
                self.fail(
                    &format!("tests.{place}.levels"),
                    "`levels` must name at least two levels to compare",
                );
            }
            if let Some(twice) = test.covariates.iter().position(|name| *name == test.effect) {
                let message = format!(
                    "{} is the effect, so it cannot be a covariate too: remove it from `covariates`",
                    test.effect
                );
                self.fail(&format!("tests.{place}.covariates.{twice}"), message);
            }
        }
    }

    fn numbers(&mut self) {
        let settings = &self.plan.settings;
        if let Some(Band::Between([low, high])) = settings.cleaning.band
            && !(0.0 < low && low < high)
        {
            self.fail("cleaning.band", format!("`band` is [{low}, {high}], but must be two frequencies in Hz that rise from above 0, as in [0.01, 0.08]"));
        }
        match &settings.data.tr {
            Some(RepetitionTime::Seconds(seconds)) if *seconds >= 100.0 => {
                self.fail(
                    "data.tr",
                    format!(
                        "`tr` is {seconds}, which looks like milliseconds: write {} for seconds",
                        seconds / 1000.0
                    ),
                );
            }
            Some(RepetitionTime::Column(text)) if text.parse::<f64>().is_ok() => {
                self.fail("data.tr", format!("`tr` is \"{text}\", which would be the name of a column: leave out the quotes"));
            }
            _ => {}
        }
        if settings.network.threshold.is_some_and(|weight| weight > 1.0)
            && settings.network.method.is_some()
            && settings.method_has_windows()
        {
            self.fail("network.threshold", "no correlation exceeds 1, so this `threshold` would leave no edges: give one such as 0.5");
        }
        if settings
            .states
            .as_ref()
            .and_then(|states| states.compare)
            .is_some_and(|[least, most]| least > most)
        {
            self.fail("states.compare", "`compare` must have the least number of states first");
        }
        if settings
            .states
            .as_ref()
            .and_then(|states| states.count.as_ref())
            .is_some_and(|count| count.range()[0] > count.range()[1])
        {
            self.fail("states.count", "`count` must have the least number of states first");
        }
        if settings
            .small_worldness
            .as_ref()
            .is_some_and(|study| study.threshold.len() == 1 && !study.no_fit)
        {
            self.fail(
                "small_worldness.threshold",
                "a fit needs a curve: give at least two thresholds, or no_fit = true",
            );
        }
    }

    fn values(&mut self) {
        let mut keys: Vec<String> =
            ["conditions", "states", "communities", "null_test", "small_worldness", "models"]
                .map(Into::into)
                .into();
        for section in ["data", "cleaning", "exclude", "network", "measures"] {
            let names = self.tree[section].as_object().into_iter().flatten();
            keys.extend(names.map(|(name, _)| format!("{section}.{name}")));
        }
        // These two always have a value.
        let is_used = |key: &str| {
            FOR_VALUES.contains(&key)
                || ["measures.network", "measures.hops", "exclude.lost_regions"].contains(&key)
        };
        let unused: Vec<&str> =
            keys.iter().map(String::as_str).filter(|key| !is_used(key)).collect();
        self.idle(&unused, "the plan tests a table of `values`");
    }

    fn measures(&mut self) {
        let settings = &self.plan.settings;
        let of_network = settings.measures.network.as_deref().unwrap_or_default();
        self.each_measure("measures.network", of_network, |measure| {
            if !measure.is_of_network() {
                Some("has a value for each region only: move it to `nodes`")
            } else if settings.states.is_some() && ["switching_rate", "dwell_time"].contains(&measure.name()) {
                Some("comes from [states] too: remove it here. To test it against a null model, name it in the `measures` of [null_test]")
            } else {
                None
            }
        });
        self.each_measure("measures.nodes", &settings.measures.nodes, |measure| {
            (!measure.is_of_nodes()).then_some("has no value for a region: move it to `network`")
        });
        self.each_measure("measures.systems", &settings.measures.systems, |measure| {
            (!measure.is_of_nodes()).then_some(
                "has no value for a region, and so none for a system: move it to `network`",
            )
        });
        if let Some(test) = &settings.null_test {
            self.each_measure(
                "null_test.measures",
                test.measures.as_deref().unwrap_or_default(),
                |measure| {
                    (!measure.is_of_network() && !test.nodes)
                        .then_some("has a value for each region only: add nodes = true")
                },
            );
        }
    }

    fn each_measure(
        &mut self,
        key: &str,
        names: &[MeasureName],
        fault: impl Fn(Measure) -> Option<&'static str>,
    ) {
        let known: Vec<&str> = Measure::all().map(Measure::name).collect();
        for (place, MeasureName(name)) in names.iter().enumerate() {
            let message = match name.parse() {
                Ok(measure) => fault(measure).map(|fault| format!("{name} {fault}")),
                Err(_) => Some(match suggestion(name, &known) {
                    hint if hint.is_empty() => {
                        format!("there is no measure {name:?}: `chronnectome list` shows them all")
                    }
                    hint => format!("there is no measure {name:?}{hint}"),
                }),
            };
            if let Some(message) = message {
                self.fail(&format!("{key}.{place}"), message);
            }
        }
    }

    fn null_model(&mut self) {
        let Some(test) = &self.plan.settings.null_test else { return };
        let name = test.model.0.as_str();
        if name != "autoregression" {
            self.idle(&["null_test.order"], "the model is not \"autoregression\"");
        }
        let is_given = test.fit.is_some() || self.plan.settings.tests_fitted_model();
        if name == "spherical" {
            self.idle(
                &["null_test.alpha", "null_test.speed", "null_test.fit"],
                "the model is \"spherical\"",
            );
        } else {
            self.idle(
                &["null_test.shared", "null_test.decay", "null_test.noise", "null_test.samples"],
                "the model is not \"spherical\"",
            );
        }
        let is_whole = name == "spherical" && !test.spherical_parameters().contains(&None);
        if let (false, Err(cause)) =
            (is_given || is_whole, NullModel::named(name, test.alpha, test.speed))
        {
            let advice = if cause.to_string().contains("neither") {
                ""
            } else {
                ". Without any, it takes them from a section [models]"
            };
            self.fail("null_test.model", format!("{cause}{advice}"));
        }
        let drawn = match name {
            "phase" | "autoregression" => Needs::Signals,
            "snapshot_shuffle" => Needs::Weights,
            _ => Needs::Network,
        };
        let measures = self.plan.settings.null_measures();
        if measures.is_empty() && !self.has("null_test.measures") {
            self.fail("null_test", "[null_test] has nothing to test: give it `measures`");
        }
        if let Some(measure) = measures.iter().find(|measure| measure.about().needs > drawn) {
            let message = format!(
                "the model {name:?} draws too little for {measure}: choose \"phase\", or give [null_test] other `measures`"
            );
            self.fail("null_test.model", message);
        }
    }
}
