//! What each check says of one finding.

use chronnectome_analysis::groups::Effect;

use super::Results;
use super::page::{Standing, Verdict};
use super::tests::LEVEL;
use super::words::{measure_of, p_value, percent, rounded};
use crate::plan::choices::Edges;
use crate::run::Study;
use crate::run::checks::confounds::{Confound, Rival};
use crate::run::checks::{Lack, TestChecks};
use crate::run::testing::Line;
use crate::run::values::Values;

/// Below these, reliability is poor and fair (Cicchetti 1994).
pub(super) const POOR: f64 = 0.4;
const FAIR: f64 = 0.6;

/// The checks of one test.
pub(super) struct Judge<'a> {
    study: &'a Study<'a>,
    pub(super) results: &'a Results,
    index: usize,
    values: &'a Values,
    checks: &'a TestChecks,
    /// For each confound its values, and the p-value of its own difference with the effect.
    confounds: Vec<(Vec<f64>, Option<f64>)>,
}

type Judgement = (Standing, &'static str, String);

fn not_checked(lack: Lack) -> Judgement {
    (Standing::Open, "Not checked", format!("{}.", super::words::capitalised(lack)))
}

/// Whether the same effect is there in another test of it.
fn holds(first: &Effect, again: &Effect) -> bool {
    again.p_value <= LEVEL && (first.contrast.is_none() || first.t * again.t > 0.0)
}

fn statistic(effect: &Effect) -> String {
    let (name, value) = if effect.contrast.is_some() { ("t", effect.t) } else { ("F", effect.f) };
    format!("{name} = {}, p = {}", rounded(value), p_value(effect.p_value))
}

pub(super) fn of_stationarity(first: &Effect, copies: &Effect, excess: &Effect) -> Judgement {
    let (in_copies, in_excess) = (statistic(copies), statistic(excess));
    match (holds(first, copies), holds(first, excess)) {
        _ if copies.p_value.is_nan() => not_checked("the copies have no such value"),
        (_, true) => (
            Standing::Holds,
            "Beyond a stationary process",
            format!(
                "The effect holds in the excess over stationary copies of the signals ({in_excess}; in the copies, {in_copies}). Spikes and censoring can cause that too."
            ),
        ),
        (true, false) => (
            Standing::Doubtful,
            "Also in stationary copies",
            format!(
                "The effect is there in copies that keep only the static correlations and the spectra ({in_copies}), and not in the excess over them ({in_excess}), so it is no evidence of dynamics."
            ),
        ),
        (false, false) => (
            Standing::Open,
            "Cannot tell",
            format!(
                "The effect is clear neither in stationary copies of the signals ({in_copies}) nor in the excess over them ({in_excess})."
            ),
        ),
    }
}

impl<'a> Judge<'a> {
    pub(super) fn new(study: &'a Study, results: &'a Results, index: usize) -> Self {
        let (test, checks) = (&results.tests[index], &results.checks.tests[index]);
        let values = results.values.tested_by(&test.section);
        let known = |(confound, rival): &(Confound, _)| match rival {
            Ok(Rival::Constant) | Err(_) => (Vec::new(), None),
            _ => (
                confound.values(study, values).unwrap_or_default(),
                confound.difference(study, test, values),
            ),
        };
        Self {
            study,
            results,
            index,
            values,
            checks,
            confounds: checks.rivals.iter().map(known).collect(),
        }
    }

    /// Where nothing was found, only reliability and other settings can explain that.
    pub(super) fn of(&self, line: Line, is_found: bool) -> Vec<Verdict> {
        let mut all = Vec::new();
        if is_found {
            let has_site = self.study.settings().data.site.is_some();
            let shown = ["Motion", "Length", "Site"]
                .into_iter()
                .enumerate()
                .filter(|&(place, _)| place < 2 || has_site);
            all.extend(shown.map(|(place, check)| (check, self.of_confound(place, line))));
            all.push(("Dynamic or static", self.of_copies(line)));
        }
        all.extend(
            Some(("Reliability", self.of_reliability(line)))
                .filter(|(_, found)| is_found || found.0 == Standing::Doubtful),
        );
        all.extend(self.of_variants(line, is_found).map(|found| ("Other settings", found)));
        all.into_iter()
            .map(|(check, (standing, headline, grounds))| Verdict {
                check,
                standing,
                headline,
                grounds,
            })
            .collect()
    }

    pub(super) fn of_copies(&self, line: Line) -> Judgement {
        match &self.checks.stationary {
            Ok([copies, excess]) => {
                of_stationarity(line.effect, &copies[line.place], &excess[line.place])
            }
            Err(lack) => not_checked(lack),
        }
    }

    /// The p-value of a confound's own difference with the effect.
    pub(super) fn difference(&self, place: usize) -> Option<f64> {
        self.confounds[place].1
    }

    pub(super) fn of_confound(&self, place: usize, line: Line) -> Judgement {
        let ((confound, rival), (known, difference)) =
            (&self.checks.rivals[place], &self.confounds[place]);
        let (name, suspicion) = match confound {
            Confound::Motion => ("head motion", "May be head motion"),
            Confound::Length => ("length", "May be the length of the scans"),
            Confound::Site => ("the site", "May be the site"),
        };
        let rival = match rival {
            Err(lack) => return not_checked(lack),
            Ok(Rival::Constant) => {
                return (
                    Standing::Holds,
                    "Ruled out",
                    format!("The compared recordings do not differ in {name}."),
                );
            }
            Ok(rival) => rival,
        };
        let found = confound.association(known, self.values, line.effect.variable);
        let mut grounds = match confound {
            Confound::Site => {
                format!("The site explains {} of the measure's variance", percent(found.r_squared))
            }
            _ => format!("The measure correlates {} with {name}", rounded(found.r)),
        };
        grounds += &match difference {
            Some(p) if *p <= LEVEL => {
                format!(", and {name} itself differs in this comparison (p = {}).", p_value(*p))
            }
            Some(p) => {
                format!(
                    ", and {name} does not clearly differ in this comparison (p = {}).",
                    p_value(*p)
                )
            }
            None => ".".into(),
        };
        let could_explain = found.p <= LEVEL && difference.is_none_or(|p| p <= LEVEL);
        match rival {
            Rival::Retested(again) if holds(line.effect, &again[line.place]) => (
                Standing::Holds,
                "Holds",
                format!(
                    "{grounds} With {name} as a covariate the effect remains ({}).",
                    statistic(&again[line.place])
                ),
            ),
            Rival::Retested(again) => {
                let (standing, headline) = if could_explain {
                    (Standing::Doubtful, suspicion)
                } else {
                    (Standing::Open, "Cannot tell")
                };
                (
                    standing,
                    headline,
                    format!(
                        "{grounds} With {name} as a covariate the effect is no longer clear ({}).",
                        statistic(&again[line.place])
                    ),
                )
            }
            Rival::Inseparable => {
                let changes = *confound == Confound::Length
                    && measure_of(&line.variable.measure)
                        .is_some_and(|measure| measure.about().changes_with_length);
                let more = if changes {
                    ", and this measure changes with the length of a recording. Set `crop` in [cleaning]"
                } else {
                    ""
                };
                (
                    Standing::Doubtful,
                    suspicion,
                    format!("No test can tell the effect apart from {name}{more}."),
                )
            }
            _ => (
                Standing::Holds,
                "Allowed for",
                format!("{grounds} The test has {name} in its model."),
            ),
        }
    }

    fn of_reliability(&self, line: Line) -> Judgement {
        let (reliability, whole) = match &self.results.checks.reliability {
            Ok(reliability) => (reliability, &self.results.values.variables),
            Err(lack) => return not_checked(lack),
        };
        let place = whole.iter().position(|other| {
            other.level == line.variable.level && other.name() == line.variable.name()
        });
        let Some([Some(found), _]) = place.map(|place| &reliability.of_variables[place]) else {
            return not_checked("the measure is undefined or constant at one of the two times");
        };
        let between = if reliability.is_of_halves() {
            "the halves of a recording".into()
        } else {
            reliability.between.clone()
        };
        let (low, high) = (rounded(*found.interval.start()), rounded(*found.interval.end()));
        let grounds = format!(
            "The measure's intraclass correlation between {between} is {} ({low} to {high}).",
            rounded(found.coefficient)
        );
        match found.coefficient {
            ..POOR if line.test.model.is_repeated => (
                Standing::Open,
                "Poor",
                grounds + " A change within people does not need a reliable measure.",
            ),
            ..POOR => (
                Standing::Doubtful,
                "Poor",
                grounds
                    + " It says little about a person, so a difference between people is hard to find and to repeat.",
            ),
            ..FAIR => (Standing::Holds, "Fair", grounds),
            _ => (Standing::Holds, "Good", grounds),
        }
    }

    fn of_variants(&self, line: Line, is_found: bool) -> Option<Judgement> {
        let variants = &self.results.variants;
        let Some(summary) = super::variants::Summary::of(variants, self.index, line) else {
            return (is_found && !variants.runs.is_empty())
                .then(|| not_checked("a numbered state means something else in each variant"));
        };
        let signs = if summary.same_sign.is_nan() {
            String::new()
        } else {
            format!(" and the sign is the same in {}", percent(summary.same_sign))
        };
        let grounds = format!(
            "Of {} variants, p is at most 0.05 in {}{signs}. For all together, p = {}.",
            summary.count,
            percent(summary.significant),
            p_value(summary.p)
        );
        Some(match (is_found, summary.p <= LEVEL) {
            (true, true) if summary.same_sign.is_nan() || summary.same_sign >= 0.9 => {
                (Standing::Holds, "Holds", grounds)
            }
            (true, _) => (Standing::Doubtful, "Depends on the settings", grounds),
            (false, true) => (Standing::Open, "Other settings suggest an effect", grounds),
            (false, false) => (Standing::Holds, "No effect either", grounds),
        })
    }

    pub(super) fn of_edges(&self) -> Vec<Verdict> {
        let motion = match (&self.checks.rivals[0].1, &self.results.checks.edge_motion) {
            (Err(lack), _) => not_checked(lack),
            (Ok(Rival::Constant), _) | (_, None) => (
                Standing::Holds,
                "Ruled out",
                "The compared recordings do not differ in head motion.".into(),
            ),
            (Ok(rival), Some(edges)) => {
                let grounds = format!(
                    "Head motion correlates with {} of all edges at p ≤ 0.05",
                    percent(edges.share)
                );
                match (rival, self.difference(0)) {
                    (Rival::InModel, _) => (
                        Standing::Holds,
                        "Allowed for",
                        format!("{grounds}, and the test has head motion in its model."),
                    ),
                    (_, Some(p)) if p > LEVEL => (
                        Standing::Open,
                        "Not allowed for",
                        format!(
                            "{grounds}, but does not clearly differ in this comparison (p = {}).",
                            p_value(p)
                        ),
                    ),
                    _ => (
                        Standing::Doubtful,
                        "May be head motion",
                        format!(
                            "{grounds}, and differs in this comparison. Add mean_motion to the covariates."
                        ),
                    ),
                }
            }
        };
        let copies = match self.study.settings().measures.edges {
            Some(Edges::Mean) => {
                (Standing::Open, "Static", "A mean over time says nothing of dynamics.".into())
            }
            _ => not_checked(
                "single edges are not compared with stationary copies. For that check, test `variability` in `systems` or `nodes`",
            ),
        };
        [("Motion", motion), ("Dynamic or static", copies)]
            .map(|(check, (standing, headline, grounds))| Verdict {
                check,
                standing,
                headline,
                grounds,
            })
            .into()
    }
}
