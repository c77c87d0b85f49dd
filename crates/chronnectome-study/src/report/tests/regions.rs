//! Where in the brain a test's effect is: in which regions, and in which systems.

use chronnectome_analysis::RegionTable;
use chronnectome_plot::{RegionValues, region_matrices, region_values};
use ndarray::Array2;

use super::{Outcome, Writing};
use crate::error::Result;
use crate::report::Output;
use crate::report::words::{counted, leading_measure_name, listed, measure_name};
use crate::run::values::Level;

impl<'a> Writing<'a> {
    /// The outcomes of each measure, in the plan's order.
    fn by_measure<'b>(
        &self,
        level: Level,
        outcomes: &'b [Outcome<'a>],
    ) -> Vec<(&'a str, Vec<&'b Outcome<'a>>)> {
        let mut measures: Vec<&str> =
            self.values.at(level).map(|variable| variable.measure.as_str()).collect();
        measures.dedup();
        let of_measure = |measure: &'a str| {
            (
                measure,
                outcomes
                    .iter()
                    .filter(|outcome| outcome.clearest().variable.measure == measure)
                    .collect::<Vec<_>>(),
            )
        };
        measures.into_iter().map(of_measure).filter(|(_, outcomes)| !outcomes.is_empty()).collect()
    }

    fn where_it_differs(
        &self,
        measure: &str,
        outcomes: &[&Outcome],
        places: &str,
        output: &mut Output,
    ) {
        let found: Vec<&&Outcome> = outcomes.iter().filter(|outcome| outcome.is_found()).collect();
        let unit = |outcome: &Outcome| outcome.clearest().variable.unit.clone();
        let Some(clearest) = found.first() else {
            return output.finding(
                self.nothing_found(
                    &format!("the {} of any of the {places}", measure_name(measure)),
                    outcomes,
                ),
                false,
                Vec::new(),
            );
        };
        let more = (found.len() > 5).then(|| format!("{} more", found.len() - 5));
        let text = format!(
            "{} differs {} in {} of {places}: {}. The effect is clearest in {}, where the measure {}.",
            leading_measure_name(measure),
            self.comparison(),
            found.len(),
            listed(found.iter().take(5).map(|outcome| unit(outcome)).chain(more)),
            unit(clearest),
            self.behaviour(clearest)
        );
        self.finding(text, clearest, output);
    }

    /// What a map shows of a variable: its only t, or its F.
    fn statistic(&self, outcome: &Outcome) -> f64 {
        outcome
            .0
            .iter()
            .find(|line| line.effect.contrast.is_none())
            .map_or(outcome.clearest().effect.t, |line| line.effect.f)
    }

    fn scale(&self) -> (&'static str, String) {
        match &self.test.model.contrasts[..] {
            [only] => ("t", format!("t for the effect, which is {}", only.name)),
            _ => ("F", format!("F for any difference {}", self.comparison())),
        }
    }

    pub(super) fn regions(&self, output: &mut Output) -> Result<()> {
        let (outcomes, regions, mut maps) =
            (self.outcomes(Level::Node), &self.values.regions, Vec::new());
        for (measure, outcomes) in self.by_measure(Level::Node, &outcomes) {
            self.where_it_differs(measure, &outcomes, &counted(outcomes.len(), "region"), output);
            let (mut statistics, region) =
                (vec![f64::NAN; regions.names().len()], |outcome: &Outcome| {
                    outcome.clearest().variable.places[0]
                });
            for outcome in outcomes.iter() {
                statistics[region(outcome)] = self.statistic(outcome);
            }
            let found =
                outcomes.iter().filter(|outcome| outcome.is_found()).map(|outcome| region(outcome));
            maps.push(RegionValues::new(measure, statistics).marking(found, "Corrected p ≤ 0.05"));
        }
        if !maps.is_empty() {
            let (scale, meaning) = self.scale();
            output.figure(
                &format!("{}_regions", self.stem),
                region_values(regions, &maps, scale),
                format!("Each region's {meaning}."),
            )?;
            output.grid(self.grid("The regions, the clearest effect first.", &outcomes));
        }
        Ok(())
    }

    pub(super) fn systems(&self, output: &mut Output) -> Result<()> {
        let (outcomes, mut matrices) = (self.outcomes(Level::System), Vec::new());
        let names: Vec<&str> =
            self.values.regions.members().into_iter().map(|(name, _)| name).collect();
        for (measure, outcomes) in self.by_measure(Level::System, &outcomes) {
            let is_pair =
                |outcome: &&&Outcome| !names.contains(&outcome.clearest().variable.unit.as_str());
            let pairs: Vec<&&Outcome> = outcomes.iter().filter(is_pair).collect();
            let places = if pairs.is_empty() {
                counted(outcomes.len(), "system")
            } else {
                format!("{} systems and pairs of systems", outcomes.len())
            };
            self.where_it_differs(measure, &outcomes, &places, output);
            let mut matrix = Array2::from_elem([names.len(); 2], f64::NAN);
            for outcome in &pairs {
                let [a, b] = outcome.clearest().variable.places;
                (matrix[(a, b)], matrix[(b, a)]) =
                    (self.statistic(outcome), self.statistic(outcome));
            }
            matrices.extend((!pairs.is_empty()).then(|| (measure.to_owned(), matrix)));
        }
        if !matrices.is_empty() {
            let (systems, (scale, meaning)) =
                (RegionTable::new(names.clone()).with_systems(names), self.scale());
            let views: Vec<_> =
                matrices.iter().map(|(title, matrix)| (title.clone(), matrix.view())).collect();
            output.figure(
                &format!("{}_system_pairs", self.stem),
                region_matrices(&systems, &views, scale),
                format!("Within and between systems, the {meaning}."),
            )?;
        }
        if !outcomes.is_empty() {
            self.draw(&format!("{}_systems", self.stem), &outcomes, 3, output)?;
            output.grid(self.grid("The systems, the clearest effect first. A|B stands for the pairs of regions between A and B.", &outcomes));
        }
        Ok(())
    }
}
