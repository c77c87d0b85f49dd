//! A test's findings, section and methods.

mod edges;
mod methods;
mod network;
mod regions;
mod sentences;

use chronnectome_analysis::groups::Effect;

use super::page::Grid;
use super::verdicts::Judge;
use super::words::{number, p_value};
use super::{Output, Results};
use crate::error::Result;
use crate::run::Study;
use crate::run::testing::{Line, Tested};
use crate::run::values::{Level, Values};

pub(super) const LEVEL: f64 = 0.05;

/// One test as it is written up.
struct Writing<'a> {
    study: &'a Study<'a>,
    test: &'a Tested,
    /// The rows that it tested.
    values: &'a Values,
    lines: Vec<Line<'a>>,
    judge: Judge<'a>,
    /// The start of the names of its files.
    stem: String,
}

pub(super) fn write(
    study: &Study,
    results: &Results,
    index: usize,
    output: &mut Output,
) -> Result<()> {
    let test = &results.tests[index];
    let (values, lines) =
        (results.values.tested_by(&test.section), test.lines(&results.values).collect());
    let writing = Writing {
        study,
        test,
        values,
        lines,
        judge: Judge::new(study, results, index),
        stem: format!("test_{}", index + 1),
    };
    output.section(format!("test-{}", index + 1), format!("Test: {}", test.name));
    output.paragraph(test.model.description());
    output.notes(&test.notes);
    writing.network(output)?;
    writing.regions(output)?;
    writing.systems(output)?;
    if let Some(edges) = &test.model.edges {
        writing.edges(edges, output)?;
    }
    writing.methods(output);
    Ok(())
}

pub(super) fn is_found(effect: &Effect) -> bool {
    effect.p_familywise <= LEVEL
}

/// The clearest of some lines first.
pub(super) fn by_clarity(lines: &mut [Line]) {
    let size = |line: &Line| line.effect.t.abs().max(line.effect.f.sqrt());
    lines.sort_by(|a, b| {
        a.effect.p_familywise.total_cmp(&b.effect.p_familywise).then(size(b).total_cmp(&size(a)))
    });
}

/// One variable's lines that were tested, the clearest first.
struct Outcome<'a>(Vec<Line<'a>>);

impl<'a> Outcome<'a> {
    fn clearest(&self) -> Line<'a> {
        self.0[0]
    }

    fn is_found(&self) -> bool {
        is_found(self.0[0].effect)
    }

    /// The contrast that stands for the variable: the clearest that is found, or else the clearest line of all.
    fn headline(&self) -> Line<'a> {
        self.0
            .iter()
            .copied()
            .find(|line| line.effect.contrast.is_some() && is_found(line.effect))
            .unwrap_or(self.0[0])
    }
}

impl<'a> Writing<'a> {
    /// The tested variables of a level, the clearest first.
    fn outcomes(&self, level: Level) -> Vec<Outcome<'a>> {
        let mut lines: Vec<Line> = self
            .lines
            .iter()
            .copied()
            .filter(|line| line.variable.level == level && !line.effect.p_value.is_nan())
            .collect();
        by_clarity(&mut lines);
        let (mut outcomes, mut places) = (Vec::<Outcome>::new(), std::collections::HashMap::new());
        for line in lines {
            let place = *places.entry(line.effect.variable).or_insert(outcomes.len());
            outcomes.resize_with(outcomes.len().max(place + 1), || Outcome(Vec::new()));
            outcomes[place].0.push(line);
        }
        outcomes
    }

    fn grid(&self, caption: &str, outcomes: &[Outcome]) -> Grid {
        let has_several = self.test.model.contrasts.len() > 1;
        let rows = outcomes.iter().flat_map(|outcome| &outcome.0).map(|line| {
            let effect = line.effect;
            let name = if has_several {
                format!("{}: {}", line.variable.name(), line.contrast())
            } else {
                line.variable.name()
            };
            let statistic = if effect.contrast.is_some() {
                number(effect.t)
            } else {
                format!("F = {}", number(effect.f))
            };
            let start = [
                name,
                number(effect.effect),
                sentences::interval(effect),
                number(effect.standardised),
                statistic,
            ];
            start
                .into_iter()
                .chain([effect.p_value, effect.p_adjusted, effect.p_familywise].map(p_value))
        });
        let header =
            ["Measure", "Effect", "95 % interval", "In SDs", "t", "p", "FDR p", "Corrected p"];
        Grid::new(format!("{caption} The corrected p is familywise."), "tests", 1, &header)
            .rows(rows)
    }
}
