//! Keys that would do nothing. They are refused, since a user who writes a key believes that it acts.

use super::{Rules, shown};
use crate::error::Mistake;
use crate::plan::Plan;
use crate::plan::choices::{ScrubBy, StateKind};

/// Each key, and the key without which it does nothing.
const NEEDS: [(&str, &str); 7] = [
    ("data.map", "data.atlas"),
    ("data.labels", "data.atlas"),
    ("data.atlas_right", "data.atlas"),
    ("data.probabilistic", "data.atlas"),
    ("data.radius", "data.spheres"),
    ("cleaning.scrub_by", "cleaning.scrub"),
    ("null_test.target", "null_test.fit"),
];

/// What says how to read files of signals.
const OF_SIGNAL_FILES: [&str; 17] = [
    "data.tr",
    "data.layout",
    "data.header",
    "data.first_column",
    "data.censor_gaps",
    "data.atlas",
    "data.spheres",
    "data.mask",
    "cleaning.confounds",
    "cleaning.confounds_variable",
    "cleaning.strategy",
    "cleaning.motion",
    "cleaning.motion_format",
    "cleaning.confound_column",
    "cleaning.all_confounds",
    "cleaning.compcor",
    "data.variable",
];

impl Plan {
    /// Keys that do not suit what the data turned out to be.
    pub(crate) fn unsuited_keys(&self, holds_weights: bool) -> Vec<Mistake> {
        let mut rules = Rules::new(self);
        if self.subjects.is_some() {
            let places = [
                "data.files",
                "data.bids",
                "data.values",
                "data.select",
                "data.axes",
                "data.columns",
            ];
            rules.idle(
                &[&places[..], &OF_SIGNAL_FILES].concat(),
                "the subjects are given in memory",
            );
        } else if holds_weights {
            let more = [
                "cleaning.band",
                "cleaning.scrub",
                "cleaning.crop",
                "network.method",
                "network.window",
                "network.least_usable",
            ];
            let unused = [
                "data.drop_regions",
                "exclude.censored_share",
                "exclude.usable_minutes",
                "states",
                "conditions",
                "data.events",
            ];
            let reading = &OF_SIGNAL_FILES[..OF_SIGNAL_FILES.len() - 1];
            rules.idle(
                &[reading, &more, &unused].concat(),
                "the files hold weights, and not signals",
            );
        } else {
            rules.idle(&["data.axes", "data.columns"], "the files hold signals, and not weights");
        }
        if self.participants.is_some() {
            rules.idle(&["data.participants"], "the participants are given in memory");
        }
        rules.mistakes
    }
}

impl Rules<'_> {
    pub(super) fn idle_keys(&mut self) {
        let settings = &self.plan.settings;
        for (key, needed) in NEEDS {
            if !self.has(needed) {
                self.idle(&[key], &format!("there is no {}", shown(needed)));
            }
        }
        if !settings.uses_windows() {
            let reason = format!("the method {:?} has no windows", settings.method_name());
            self.idle(&["network.window", "network.step", "network.least_usable"], &reason);
        }
        let taken = settings.method_parameters();
        for name in settings
            .network
            .parameters
            .0
            .keys()
            .filter(|name| taken.iter().all(|(other, _)| other != name))
        {
            self.idle(
                &[&format!("network.{name}")],
                &format!("the method {:?} does not take it", settings.method_name()),
            );
        }
        match settings.states.as_ref().map(|states| (states.kind, states.means)) {
            Some((StateKind::Hmm, _)) => self.idle(
                &["states.distance", "states.compare", "states.memory"],
                "the kind is \"hmm\"",
            ),
            Some((_, Some(_))) => self.fail(
                "states.means",
                "`means` would do nothing, since the kind is not \"hmm\": remove it",
            ),
            _ => self.idle(&["states.components"], "the kind is not \"hmm\""),
        }
        if !settings.finds_states_per_recording() {
            self.idle(
                &["measures.states"],
                "neither switching_rate nor dwell_time is among the measures",
            );
        }
        if self.has("states.centres") {
            self.idle(
                &[
                    "states.count",
                    "states.compare",
                    "states.starts",
                    "states.memory",
                    "states.components",
                ],
                "the `centres` are given",
            );
        }
        if settings.states.as_ref().is_some_and(|states| states.kind == StateKind::Window)
            && !["window", "tapered"].contains(&settings.method_name())
        {
            self.fail("states.kind", "states of windows need the method \"window\" or \"tapered\": give kind = \"cap\", \"leida\" or \"hmm\"");
        }
        if settings.tests.is_empty() {
            self.idle(&["measures.edges"], "the plan has no [[tests]]");
        }
        for place in (0..settings.tests.len()).filter(|_| settings.measures.edges.is_none()) {
            self.idle(&[&format!("tests.{place}.edge_threshold")], "[measures] has no `edges`");
        }
        if !settings.checks().reliability {
            self.idle(&["checks.retest"], "`reliability` is off");
        } else if settings.checks().retest.len() == 1 {
            self.fail("checks.retest", "`retest` must name at least two sessions");
        }
        if settings.cleaning.scrub_by == Some(ScrubBy::Spikes) {
            self.idle(&["exclude.censored_share"], "spikes censor no volume");
        }
    }
}
