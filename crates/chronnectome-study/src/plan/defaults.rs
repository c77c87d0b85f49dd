//! The defaults of the keys that apply only beside others. They are those of format version 1, and never change.

use chronnectome_analysis::{Measure, methods};
use chronnectome_signal::EdgeRule;

use super::choices::*;
use super::sections::{Checks, Settings};

/// A pooled test needs about this many different picks for a fine p-value.
const LEAST_PICKS: f64 = 100_000.0;

impl Settings {
    /// Fills in what does not depend on the data.
    pub(crate) fn fill_reading(&mut self) {
        if self.data.spheres.is_some() {
            self.data.radius.get_or_insert(5.0);
        }
        if self.cleaning.scrub.is_some() {
            self.cleaning.scrub_by.get_or_insert(ScrubBy::Censor);
        }
        if self.data.events.is_some() {
            self.conditions.get_or_insert_default();
        }
        // Someone who only fits models would wait many times as long for checks of measures that they did not ask for.
        let only_fits = (self.small_worldness.is_some() || self.models.is_some())
            && self.tests.is_empty()
            && self.measures.network.is_none();
        self.checks.get_or_insert(Checks {
            stationary: !only_fits,
            reliability: !only_fits,
            ..Checks::default()
        });
        for test in &mut self.tests {
            test.name.get_or_insert_with(|| test.effect.clone());
            if self.measures.edges.is_some() {
                test.edge_threshold.get_or_insert(3.0);
            }
        }
    }

    /// Fills in the rest, for this many subjects with signals or with weights.
    pub(crate) fn fill_analyses(&mut self, subjects: usize, holds_weights: bool, is_cleaned: bool) {
        self.measures.network = Some(
            self.network_measures()
                .iter()
                .map(|measure| MeasureName(measure.name().into()))
                .collect(),
        );
        if self.finds_states_per_recording() {
            self.measures.states.get_or_insert(5);
        }
        if !holds_weights {
            self.fill_signals(is_cleaned);
        }
        if self.edge_rule().is_none() && self.network.area != Some(true) {
            match self.connectivity().map(|method| method.usual_rule()) {
                _ if self.method_has_windows() => self.network.density = Some(0.1),
                Ok(EdgeRule::AtLeast(weight)) => self.network.threshold = Some(weight),
                _ => self.network.deviations = Some(2.0),
            }
        }
        if let Some(states) = &mut self.states {
            let is_hidden = states.kind == StateKind::Hmm;
            if !is_hidden {
                states.distance.get_or_insert(if states.kind == StateKind::Leida {
                    Distance::Cosine
                } else {
                    Distance::Euclidean
                });
            }
            if states.centres.is_none() {
                states.count.get_or_insert(StateCount::Fixed(5));
                states.starts.get_or_insert(10);
                if is_hidden {
                    states.means.get_or_insert(true);
                } else {
                    states.memory.get_or_insert(512);
                }
            }
        }
        if let Some(test) = &mut self.null_test {
            test.measures = test.measures.take().or(self.measures.network.clone());
            let enough = LEAST_PICKS.powf(1.0 / subjects as f64).ceil() as usize - 1;
            let is_pooled = test.cohort_test == CohortTest::Pooled && !test.nodes;
            test.draws.get_or_insert(if is_pooled { enough.clamp(19, 999) } else { 999 });
            if test.fit.is_some() {
                test.target.get_or_insert(Target::CL);
            }
            if test.model.0 == "autoregression" {
                test.order.get_or_insert(1);
            }
        }
    }

    fn fill_signals(&mut self, is_cleaned: bool) {
        let band = if is_cleaned { Band::None(Nothing::None) } else { Band::Between([0.01, 0.08]) };
        self.cleaning.band.get_or_insert(band);
        self.network.method = Some(MethodName(self.method_name().into()));
        if self.uses_windows() {
            self.network.window.get_or_insert(60.0);
            self.network.step.get_or_insert(30.0);
            self.network.least_usable.get_or_insert(0.5);
        }
        for parameter in methods::parameters_of(self.method_name()) {
            let default = if parameter.is_whole {
                Some((parameter.default as u64).into())
            } else {
                serde_json::Number::from_f64(parameter.default)
            };
            self.network
                .parameters
                .0
                .entry(parameter.name.into())
                .or_insert(default.unwrap_or(0.into()));
        }
    }

    pub(crate) fn method_name(&self) -> &str {
        self.network.method.as_ref().map_or("window", |name| &name.0)
    }

    pub(crate) fn network_measures(&self) -> Vec<Measure> {
        self.measures.network.as_deref().map_or_else(|| Measure::usual().collect(), parsed)
    }

    pub(crate) fn node_measures(&self) -> Vec<Measure> {
        parsed(&self.measures.nodes)
    }

    pub(crate) fn system_measures(&self) -> Vec<Measure> {
        parsed(&self.measures.systems)
    }

    pub(crate) fn checks(&self) -> Checks {
        self.checks.clone().unwrap_or_default()
    }

    pub(crate) fn has_conditions(&self) -> bool {
        self.conditions.is_some() || self.data.events.is_some()
    }

    pub(crate) fn null_measures(&self) -> Vec<Measure> {
        match &self.null_test {
            Some(test) => test.measures.as_deref().map_or_else(|| self.network_measures(), parsed),
            None => Vec::new(),
        }
    }

    pub(crate) fn all_measures(&self) -> Vec<Measure> {
        [
            self.network_measures(),
            self.node_measures(),
            self.system_measures(),
            self.null_measures(),
        ]
        .concat()
    }

    /// Whether a measure looks for states in each recording by itself.
    pub(super) fn finds_states_per_recording(&self) -> bool {
        self.all_measures()
            .iter()
            .any(|measure| ["switching_rate", "dwell_time"].contains(&measure.name()))
    }

    pub(crate) fn uses_windows(&self) -> bool {
        self.method_has_windows()
            || self.finds_states_per_recording()
            || self.small_worldness.is_some()
    }
}

/// Each measure once. The rules have refused any unknown name.
fn parsed(names: &[MeasureName]) -> Vec<Measure> {
    let mut measures = Vec::new();
    for measure in names.iter().flat_map(|name| name.0.parse()) {
        if !measures.contains(&measure) {
            measures.push(measure);
        }
    }
    measures
}
