//! A test's effects in words.

use chronnectome_analysis::groups::{Effect, Term};

use super::{Outcome, Writing, is_found};
use crate::plan::choices::Edges;
use crate::report::conditions::{MAY_BE_ACTIVATION, MAY_BE_THE_FIT};
use crate::report::output::sentence;
use crate::report::words::{listed, number, p_value, unit_of};
use crate::run::testing::Line;

/// Notes that cast doubt on every finding of their test.
const OF_EVERY_FINDING: [&str; 5] =
    ["small_group", "few_clusters", "relatives", "skewed_clusters", "overlapping_covariates"];

pub(super) fn interval(effect: &Effect) -> String {
    if effect.effect.is_nan() { "–".into() } else { effect.interval.map(number).join(" to ") }
}

/// The largest effect that the intervals allow, in words.
fn largest_allowed(outcomes: &[&Outcome]) -> String {
    let size = |effect: &Effect| {
        effect.interval[0].abs().max(effect.interval[1].abs())
            * (effect.standardised / effect.effect).abs()
    };
    match outcomes
        .iter()
        .flat_map(|outcome| &outcome.0)
        .map(|line| size(line.effect))
        .fold(0.0, f64::max)
    {
        f64::INFINITY => "any size".into(),
        size => format!("up to {size:.2} standard deviations"),
    }
}

/// A level as it stands in a sentence. A number alone would say nothing.
fn level(term: &Term, place: usize) -> String {
    let name = &term.levels[place];
    if name.parse::<f64>().is_ok() || name.chars().count() == 1 {
        format!("{} {name}", term.column)
    } else {
        name.clone()
    }
}

impl Writing<'_> {
    /// A level as "the control group", unless its people are those of the other levels too.
    fn group(&self, term: &Term, place: usize) -> String {
        let (model, name) = (&self.test.model, level(term, place));
        let is_within = ["condition", "session"].contains(&term.column.as_str())
            || model.is_repeated && model.terms.len() == 1;
        if is_within || name != term.levels[place] { name } else { format!("the {name} group") }
    }

    pub(super) fn edge_value(&self) -> &'static str {
        match self.study.settings().measures.edges {
            Some(Edges::Variability) => "the standard deviation of connectivity over time",
            _ => "the mean connectivity",
        }
    }

    /// "is higher in the patient group than in the control group", or "rises with age".
    pub(super) fn direction(&self, contrast: Option<usize>, is_positive: bool) -> String {
        let model = &self.test.model;
        let Some(contrast) = contrast else { return format!("differs {}", self.comparison()) };
        let parts: Vec<(&Term, Option<[usize; 2]>)> =
            model.terms.iter().zip(model.contrasts[contrast].levels.iter().copied()).collect();
        let pick =
            |higher: &'static str, lower: &'static str| if is_positive { higher } else { lower };
        let between = |term: &Term, [earlier, later]: [usize; 2]| {
            format!("in {} than in {}", self.group(term, later), self.group(term, earlier))
        };
        match parts[..] {
            [(term, Some(levels))] => {
                format!("is {} {}", pick("higher", "lower"), between(term, levels))
            }
            [(groups, Some(levels)), (other, Some([from, to]))] => {
                format!(
                    "{} from {} to {} {}",
                    pick("rises more, or falls less,", "falls more, or rises less,"),
                    level(other, from),
                    level(other, to),
                    between(groups, levels)
                )
            }
            [(groups, Some(levels)), (other, None)] | [(other, None), (groups, Some(levels))] => {
                format!(
                    "has a {} slope with {} {}",
                    pick("higher", "lower"),
                    other.column,
                    between(groups, levels)
                )
            }
            [(first, None), (second, None)] => format!(
                "has a slope with {} that {} with {}",
                first.column,
                pick("rises", "falls"),
                second.column
            ),
            _ => format!("{} with {}", pick("rises", "falls"), model.column),
        }
    }

    /// "between the control group and the patient group", or "with age".
    pub(super) fn comparison(&self) -> String {
        match &self.test.model.terms[..] {
            [term] if term.levels.is_empty() => format!("with {}", term.column),
            [term] if term.levels.len() <= 4 => format!(
                "between {}",
                listed((0..term.levels.len()).map(|place| self.group(term, place)))
            ),
            [term] => format!("between the levels of {}", term.column),
            terms => {
                format!(
                    "due to the interaction of {}",
                    listed(terms.iter().map(|term| &term.column))
                )
            }
        }
    }

    pub(super) fn size(&self, Line { effect, variable, .. }: Line) -> String {
        if effect.contrast.is_none() {
            return format!(
                "F = {}, corrected p = {}",
                number(effect.f),
                p_value(effect.p_familywise)
            );
        }
        let unit = match unit_of(&variable.measure) {
            "" | "weight" => String::new(),
            unit => format!(" {unit}"),
        };
        let numbers = self.test.model.terms.iter().filter(|term| term.levels.is_empty());
        let each: String = numbers.map(|term| format!(" per unit of {}", term.column)).collect();
        format!(
            "an effect of {}{unit}{each}, 95 % interval {}, corrected p = {}",
            number(effect.effect),
            interval(effect),
            p_value(effect.p_familywise)
        )
    }

    /// The size for a sentence that does not say which way the effect goes.
    fn signed_size(&self, line: Line) -> String {
        let has_levels = self.test.model.terms.iter().any(|term| !term.levels.is_empty());
        if has_levels {
            format!("{}: {}", line.contrast(), self.size(line))
        } else {
            self.size(line)
        }
    }

    /// What a variable does, for a sentence that has named it: its contrasts that are found, or else its F.
    pub(super) fn behaviour(&self, outcome: &Outcome) -> String {
        let clause = |line: Line| {
            format!(
                "{} ({})",
                self.direction(line.effect.contrast, line.effect.effect > 0.0),
                self.size(line)
            )
        };
        let found: Vec<Line> = outcome
            .0
            .iter()
            .copied()
            .filter(|line| line.effect.contrast.is_some() && is_found(line.effect))
            .collect();
        match found.len() {
            0 => format!("{}, though no single contrast stands out", clause(outcome.clearest())),
            1..=3 => listed(found.into_iter().map(clause)),
            count => format!("{}, and differs in {} more contrasts", clause(found[0]), count - 1),
        }
    }

    /// The outcomes must be sorted, and there must be one.
    pub(super) fn nothing_found(&self, place: &str, outcomes: &[&Outcome]) -> String {
        if let [only] = outcomes
            && let [line] = only.0[..]
            && line.effect.interval[0] * line.effect.interval[1] > 0.0
        {
            return format!(
                "A difference {} in {place} does not survive the correction for testing several measures ({}). Its interval excludes 0 only because it is not corrected.",
                self.comparison(),
                self.signed_size(line)
            );
        }
        let (grounds, intervals) = match outcomes {
            [only] if only.0.len() == 1 => {
                (self.signed_size(only.clearest()), "interval still allows an effect")
            }
            _ => (
                format!(
                    "the smallest corrected p is {}",
                    p_value(outcomes[0].clearest().effect.p_familywise)
                ),
                "intervals still allow effects",
            ),
        };
        format!(
            "No difference {} was found in {place} ({grounds}). The {intervals} of {}.",
            self.comparison(),
            largest_allowed(outcomes)
        )
    }

    /// The notes on one measure, and for a positive finding those on the whole test.
    pub(super) fn doubts(
        &self,
        outcome: &Outcome,
        notes: &[chronnectome_signal::Note],
    ) -> Vec<String> {
        let (name, mut doubts) = (outcome.clearest().variable.name(), Vec::new());
        for note in
            self.test.notes.iter().chain(notes.iter().filter(|note| note.code != "length_matters"))
        {
            let is_about_it = note.measure.as_ref() == Some(&name)
                || note.code == "unequal_spread"
                    && note.message.split([' ', ',']).any(|word| word == name)
                || outcome.is_found() && OF_EVERY_FINDING.contains(&note.code.as_str());
            let text = sentence(&crate::report::with_advice(&note.message));
            doubts.extend((is_about_it && !doubts.contains(&text)).then_some(text));
        }
        if outcome.is_found() && self.test.section.names_condition() {
            doubts.extend(self.doubt_of_conditions(outcome.headline()).map(Into::into));
        }
        doubts
    }

    fn doubt_of_conditions(&self, Line { effect, variable, .. }: Line) -> Option<&'static str> {
        let settings = self.study.settings();
        if !settings.conditions.as_ref()?.remove_evoked {
            return Some(MAY_BE_ACTIVATION);
        }
        let follows_size = ["cofluctuation", "derivative"].contains(&settings.method_name());
        let is_small =
            effect.effect.abs() < 0.1 * chronnectome_stats::mean(&variable.values)?.abs();
        (follows_size && is_small).then_some(MAY_BE_THE_FIT)
    }
}
