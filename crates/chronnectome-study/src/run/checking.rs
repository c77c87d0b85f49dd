//! The mistakes that show once the subjects are known, before any is measured.

use super::{Study, checks, conditions, models, nulls, testing};
use crate::data::{Cause, Input};
use crate::error::{Error, Result};

/// The measures that compare the regions of a system with the others.
const NEED_SYSTEMS: [&str; 3] = ["segregation", "recruitment", "integration"];

impl Study<'_> {
    pub(crate) fn check(&self) -> Result<()> {
        let (plan, settings, mut mistakes) = (self.found.plan, self.settings(), Vec::new());
        if self.roster.included().next().is_none() {
            let first = self
                .roster
                .entries
                .iter()
                .find_map(|entry| Some((&entry.name, entry.exclusion.as_ref()?)));
            let key = if first.is_some_and(|(_, (cause, _))| *cause > Cause::Failure) {
                "exclude"
            } else {
                "data"
            };
            let example = first
                .map(|(name, (_, reason))| format!(", such as {name}: {reason}"))
                .unwrap_or_default();
            return Err(plan.mistake(key, format!("every subject is left out{example}")).into());
        }
        if !matches!(self.found.input, Input::Values(_)) {
            let measures = settings.all_measures();
            if let Some(measure) = measures
                .iter()
                .find(|measure| NEED_SYSTEMS.contains(&measure.name()))
                .or(settings.system_measures().first())
                && self.systems().is_none()
            {
                let message = format!(
                    "{measure} needs each region's system: give `regions` in [data] a table with a column `system`"
                );
                mistakes.push(plan.mistake("measures", message));
            }
            let needs_signals = measures
                .iter()
                .find(|measure| measure.about().needs == chronnectome_signal::Needs::Signals);
            if let Some(measure) =
                needs_signals.filter(|_| matches!(self.found.input, Input::Weights(_)))
            {
                mistakes.push(plan.mistake(
                    "measures",
                    format!(
                        "{measure} is a measure of signals, but the files hold weights: remove it"
                    ),
                ));
            }
            let has_nothing = settings.network_measures().is_empty()
                && settings.node_measures().is_empty()
                && settings.system_measures().is_empty()
                && settings.measures.edges.is_none()
                && settings.states.is_none()
                && settings.communities.is_none();
            if has_nothing && !settings.tests.is_empty() {
                mistakes.push(plan.mistake("tests", "nothing is measured, so there is nothing to test: give `network` in [measures]"));
            }
        }
        if let Some(section) = &settings.null_test {
            if matches!(self.found.input, Input::Weights(_))
                && ["phase", "autoregression"].contains(&section.model.0.as_str())
            {
                let message = "this model randomises signals, but the files hold weights: choose another, such as \"snapshot_shuffle\"";
                mistakes.push(plan.mistake("null_test.model", message));
            }
            mistakes.extend(nulls::model(self, section).err());
        }
        if self.shard.is_none() {
            // A condition without steps would fail its tests too.
            mistakes.extend(
                conditions::mistake(self)
                    .map_or_else(|| testing::mistakes(self), |mistake| vec![mistake]),
            );
            mistakes.extend(models::mistake(self));
            mistakes.extend(checks::reliability::mistake(self));
        }
        Error::unless_any(mistakes)
    }
}
