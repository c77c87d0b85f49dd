//! A test's measures of the whole network.

use chronnectome_plot::values::{Positions, Values as Panel, against};

use super::{Outcome, Writing};
use crate::error::Result;
use crate::report::Output;
use crate::report::measures::MOST_PANELS;
use crate::report::words::{
    axis_name, counted, leading_measure_name, listed, measure_name, p_value,
};
use crate::run::values::Level;

/// The measures that get a sentence each. The table has the others.
const MOST_SENTENCES: usize = 6;

impl Writing<'_> {
    /// Adds a finding about one variable, with its checks.
    pub(super) fn finding(&self, text: String, outcome: &Outcome, output: &mut Output) {
        output.finding(
            text,
            outcome.is_found(),
            self.doubts(outcome, &self.judge.results.checks.notes),
        );
        output.verdicts(self.judge.of(outcome.headline(), outcome.is_found()));
    }

    pub(super) fn network(&self, output: &mut Output) -> Result<()> {
        let outcomes = self.outcomes(Level::Network);
        if outcomes.is_empty() {
            return Ok(());
        }
        let (found, others): (Vec<&Outcome>, Vec<&Outcome>) =
            outcomes.iter().partition(|outcome| outcome.is_found());
        let measure = |outcome: &Outcome| outcome.clearest().variable.measure.clone();
        for outcome in found.iter().take(MOST_SENTENCES) {
            self.finding(
                format!("{} {}.", leading_measure_name(&measure(outcome)), self.behaviour(outcome)),
                outcome,
                output,
            );
        }
        if let Some(more) = found.get(MOST_SENTENCES..).filter(|more| !more.is_empty()) {
            let names = listed(more.iter().take(12).map(|outcome| measure(outcome)));
            let text = format!(
                "There are differences {} in another {}, such as {names}. The tables have their checks.",
                self.comparison(),
                counted(more.len(), "measure")
            );
            output.finding(text, true, Vec::new());
        }
        if others.len() <= 3 {
            for outcome in &others {
                self.finding(
                    self.nothing_found(&measure_name(&measure(outcome)), &[outcome]),
                    outcome,
                    output,
                );
            }
        } else {
            let place = format!(
                "{} {} of the whole network",
                if found.is_empty() { "any of the" } else { "the other" },
                counted(others.len(), "measure")
            );
            output.finding(self.nothing_found(&place, &others), false, Vec::new());
        }
        self.draw(&self.stem, &outcomes, MOST_PANELS, output)?;
        output.grid(
            self.grid("The measures of the whole network, the clearest effect first.", &outcomes),
        );
        Ok(())
    }

    /// Draws the values of the `most` clearest variables.
    pub(super) fn draw(
        &self,
        file: &str,
        outcomes: &[Outcome],
        most: usize,
        output: &mut Output,
    ) -> Result<()> {
        let mut shown: Vec<_> = outcomes.iter().take(most).map(Outcome::clearest).collect();
        shown.sort_by_key(|line| line.effect.variable);
        let panels = shown.iter().map(|line| Panel {
            title: format!("Corrected p = {}", p_value(line.effect.p_familywise)),
            name: if line.variable.unit.is_empty() {
                axis_name(&line.variable.measure)
            } else {
                line.variable.name()
            },
            values: self.test.rows.iter().map(|&row| line.variable.values[row]).collect(),
        });
        let choice = if shown.len() < outcomes.len() {
            format!(
                " These are the {} of {} with the smallest p-values.",
                shown.len(),
                outcomes.len()
            )
        } else {
            String::new()
        };
        let caption = format!(
            "The values of {}, as measured. The p-values allow for the covariates.{choice}",
            self.head_count()
        );
        output.figure(
            file,
            against(&Positions::of(&self.test.model), &panels.collect::<Vec<_>>()),
            caption,
        )
    }

    pub(super) fn head_count(&self) -> String {
        let has_conditions = self.values.rows.iter().any(|row| row.condition.is_some());
        let people = self
            .test
            .model
            .people
            .iter()
            .enumerate()
            .filter(|&(place, &first)| place == first)
            .count();
        if has_conditions {
            format!("{people} people in each condition")
        } else {
            self.test.model.head_count()
        }
    }
}
