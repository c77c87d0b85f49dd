//! The rows of a test's table, whichever test gave them.

use chronnectome_stats::{JointResult, LinearResult, RobustResult, standard_deviation};

use super::Term;

/// One variable's test of one contrast, or of all at once. A number that is undefined is NaN.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The variable's place.
    pub variable: usize,
    /// The place of the [`Contrast`](super::Contrast), or `None` for the test of all at once, which has `f` and no effect.
    pub contrast: Option<usize>,
    /// The estimate, in the variable's unit.
    pub effect: f64,
    /// Its 95 % interval.
    pub interval: [f64; 2],
    /// The estimate in standard deviations of what the model leaves unexplained, for one standard deviation of a tested number.
    pub standardised: f64,
    /// The estimate over its standard error.
    pub t: f64,
    /// Wald's F.
    pub f: f64,
    /// The two-sided p-value.
    pub p_value: f64,
    /// That, adjusted over all rows for the false discovery rate.
    pub p_adjusted: f64,
    /// That, adjusted over all rows for the chance of any false positive.
    pub p_familywise: f64,
    /// The subjects that have a value.
    pub subjects: usize,
    /// Those, less the model's columns.
    pub degrees_of_freedom: usize,
}

pub(super) struct Outcome {
    joint: Option<JointResult>,
    pub(super) contrasts: Vec<LinearResult>,
    pub(super) allows_for_skew: bool,
}

impl From<LinearResult> for Outcome {
    fn from(result: LinearResult) -> Self {
        Self { joint: None, contrasts: vec![result], allows_for_skew: true }
    }
}

impl From<RobustResult> for Outcome {
    fn from(RobustResult { joint, contrasts, allows_for_skew, .. }: RobustResult) -> Self {
        Self { joint, contrasts, allows_for_skew }
    }
}

/// The same rows for every variable, whether it was tested or not.
pub(super) fn of(terms: &[Term], contrasts: usize, outcomes: &[Option<Outcome>]) -> Vec<Effect> {
    let numbers = terms.iter().filter(|term| term.levels.is_empty());
    let spread: f64 = numbers.filter_map(|term| standard_deviation(&term.values)).product();
    let mut effects = Vec::new();
    for (variable, outcome) in outcomes.iter().enumerate() {
        let first = outcome.as_ref().map(|outcome| &outcome.contrasts[0]);
        let blank = |contrast: Option<usize>| Effect {
            variable,
            contrast,
            effect: f64::NAN,
            interval: [f64::NAN; 2],
            standardised: f64::NAN,
            t: f64::NAN,
            f: f64::NAN,
            p_value: f64::NAN,
            p_adjusted: f64::NAN,
            p_familywise: f64::NAN,
            subjects: first.map_or(0, |test| test.rows),
            degrees_of_freedom: first.map_or(0, |test| test.degrees_of_freedom),
        };
        if contrasts > 1 {
            effects.push(match outcome.as_ref().and_then(|outcome| outcome.joint) {
                Some(JointResult { f, p_value, p_adjusted, p_familywise, .. }) => {
                    Effect { f, p_value, p_adjusted, p_familywise, ..blank(None) }
                }
                None => blank(None),
            });
        }
        effects.extend((0..contrasts).map(|place| {
            match outcome.as_ref().map(|outcome| &outcome.contrasts[place]) {
                Some(test) => Effect {
                    effect: test.effect,
                    interval: [*test.interval.start(), *test.interval.end()],
                    standardised: spread * (test.effect / test.residual_deviation),
                    t: test.t,
                    p_value: test.p_value,
                    p_adjusted: test.p_adjusted,
                    p_familywise: test.p_familywise,
                    ..blank(Some(place))
                },
                None => blank(Some(place)),
            }
        }));
    }
    effects
}
