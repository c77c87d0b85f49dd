//! Head motion, length and site: how much of each measure they explain, and whether they could explain a finding.

use std::collections::{BTreeMap, HashSet};

use chronnectome_analysis::Participants;
use chronnectome_analysis::groups::Effect;
use chronnectome_stats::{chance_of_share, mean, pearson};

use super::{Lack, TURNED_OFF};
use crate::run::Study;
use crate::run::testing::Tested;
use crate::run::values::{LENGTH_COLUMNS, Level, MOTION_COLUMNS, Values, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Confound {
    Motion,
    Length,
    Site,
}

/// A number that is undefined is NaN. A site has no sign, and so no correlation.
#[derive(Clone, Copy)]
pub(crate) struct Association {
    pub(crate) variable: usize,
    pub(crate) confound: Confound,
    pub(crate) r: f64,
    pub(crate) r_squared: f64,
    pub(crate) p: f64,
    /// The partial correlation, given the covariates of the first test.
    pub(crate) r_given_covariates: f64,
}

/// A confound as another explanation of one test's findings.
pub(crate) enum Rival {
    /// It is the same for everyone, or within each person where people are compared with themselves.
    Constant,
    /// The test has it as a covariate, or tests it.
    InModel,
    /// No test can tell it from the effect.
    Inseparable,
    /// The test with it as one more covariate.
    Retested(Vec<Effect>),
}

impl Confound {
    pub(crate) const ALL: [Self; 3] = [Self::Motion, Self::Length, Self::Site];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Motion => "motion",
            Self::Length => "length",
            Self::Site => "site",
        }
    }

    /// The column of the participants that has it.
    fn column<'a>(self, study: &'a Study) -> &'a str {
        match self {
            Self::Motion => MOTION_COLUMNS[1],
            Self::Length => LENGTH_COLUMNS[1],
            Self::Site => study.settings().data.site.as_deref().unwrap_or_default(),
        }
    }

    /// Whether a column that a test names stands for it.
    fn is_called(self, study: &Study, name: &str) -> bool {
        let data = &study.settings().data;
        let names = match self {
            Self::Motion => [Some(MOTION_COLUMNS[0]), data.motion.as_deref()],
            Self::Length => [Some(LENGTH_COLUMNS[0]), None],
            Self::Site => [data.site.as_deref(), None],
        };
        names.into_iter().flatten().any(|other| other.eq_ignore_ascii_case(name))
    }

    /// The sites in sorted order.
    pub(crate) fn sites<'a>(study: &Study, values: &'a Values) -> Vec<&'a String> {
        let cells = values
            .participants
            .as_ref()
            .and_then(|table| table.column(Self::Site.column(study)))
            .unwrap_or_default();
        cells
            .iter()
            .filter(|cell| !Participants::is_missing(cell))
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Each row's value, or the place of its site, with NaN where that is unknown.
    pub(crate) fn values(self, study: &Study, values: &Values) -> Result<Vec<f64>, Lack> {
        let (checks, sites) = (study.settings().checks(), Self::sites(study, values));
        let site_of = |name: &str| {
            let table = values.participants.as_ref()?;
            Some(
                sites
                    .binary_search(&&table.column(self.column(study))?[table.row_of(name)?])
                    .ok()? as f64,
            )
        };
        let (is_on, lack, found): (bool, Lack, Vec<Option<f64>>) = match self {
            Self::Motion => (
                checks.motion,
                "the head motion is unknown (`motion` in [data])",
                values.rows.iter().map(|row| row.motion).collect(),
            ),
            Self::Length => (
                true,
                "the lengths are unknown",
                values.rows.iter().map(|row| row.length()).collect(),
            ),
            Self::Site => (
                checks.site,
                "no site is given (`site` in [data])",
                values.rows.iter().map(|row| site_of(&row.name)).collect(),
            ),
        };
        if !is_on {
            return Err(TURNED_OFF);
        }
        if found.iter().all(Option::is_none) {
            return Err(lack);
        }
        Ok(found.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
    }

    /// The p-value counts each person once, however many rows they have.
    pub(crate) fn association(
        self,
        confound: &[f64],
        values: &Values,
        variable: usize,
    ) -> Association {
        let column = &values.variables[variable].values;
        let rows: Vec<usize> = (0..column.len())
            .filter(|&row| !column[row].is_nan() && !confound[row].is_nan())
            .collect();
        let (x, y): (Vec<f64>, Vec<f64>) =
            rows.iter().map(|&row| (confound[row], column[row])).unzip();
        let mut groups = BTreeMap::<u64, Vec<f64>>::new();
        for (x, &y) in x.iter().zip(&y) {
            groups.entry(x.to_bits()).or_default().push(y);
        }
        let correlation =
            |x: &[f64]| pearson(x, &y).ok().flatten().map_or(f64::NAN, |found| found.coefficient);
        let (r, r_squared, columns) = if self == Self::Site {
            let means: BTreeMap<u64, f64> =
                groups.iter().filter_map(|(&site, values)| Some((site, mean(values)?))).collect();
            (
                f64::NAN,
                correlation(&x.iter().map(|site| means[&site.to_bits()]).collect::<Vec<_>>())
                    .powi(2),
                groups.len().saturating_sub(1),
            )
        } else {
            (correlation(&x), correlation(&x).powi(2), 1)
        };
        let people = rows.iter().map(|&row| &values.rows[row].person).collect::<HashSet<_>>().len();
        Association {
            variable,
            confound: self,
            r,
            r_squared,
            p: chance_of_share(r_squared, columns, people),
            r_given_covariates: f64::NAN,
        }
    }

    pub(super) fn rival(
        self,
        study: &Study,
        test: &Tested,
        values: &Values,
    ) -> Result<Rival, Lack> {
        let (section, model, column) = (&test.section, &test.model, self.column(study));
        // Conditions are cut to one length wherever that matters.
        if self == Self::Length && values.rows.iter().any(|row| row.condition.is_some()) {
            return Ok(Rival::Constant);
        }
        let all = self.values(study, values)?;
        let partner =
            |place: usize| test.rows[if model.is_repeated { model.people[place] } else { 0 }];
        let is_constant =
            test.rows.iter().enumerate().all(|(place, &row)| all[row] == all[partner(place)]);
        let has_one_tr =
            test.rows.iter().all(|&row| values.rows[row].tr == values.rows[test.rows[0]].tr);
        let mut named =
            section.terms().into_iter().chain(section.covariates.iter().map(String::as_str));
        let stands_for_length =
            |name: &str| self == Self::Length && has_one_tr && name == "usable_volumes";
        let is_in_model = named.any(|name| self.is_called(study, name) || stands_for_length(name))
            || model.covariates.iter().any(|name| stands_for_length(name));
        if is_constant || is_in_model {
            return Ok(if is_constant { Rival::Constant } else { Rival::InModel });
        }
        match values
            .effects(&study.group_test(section, values).covariate(column), &values.variables)
        {
            Ok((effects, _)) if effects.len() == test.effects.len() => Ok(Rival::Retested(effects)),
            Err(error) if error.to_string().contains("cannot be told apart") => {
                Ok(Rival::Inseparable)
            }
            _ => Err("the test cannot be run with it as a covariate"),
        }
    }

    /// Tests the confound itself for the test's effect, without covariates.
    pub(crate) fn difference(self, study: &Study, test: &Tested, values: &Values) -> Option<f64> {
        let variable = Variable {
            level: Level::Network,
            unit: String::new(),
            places: [0; 2],
            measure: String::new(),
            values: self.values(study, values).ok()?,
        };
        let section = crate::plan::sections::Test {
            covariates: Vec::new(),
            ignore_usable_volumes: true,
            ..test.section.clone()
        };
        let (effects, _) = values.effects(&study.group_test(&section, values), &[variable]).ok()?;
        Some(effects[0].p_value).filter(|p| !p.is_nan() && self != Self::Site)
    }
}

pub(super) fn associations(
    study: &Study,
    values: &Values,
    first: Option<&Tested>,
) -> Vec<Association> {
    let places: Vec<usize> = (0..values.variables.len())
        .filter(|&place| values.variables[place].level == Level::Network)
        .collect();
    let mut all = Vec::new();
    for (confound, known) in Confound::ALL
        .into_iter()
        .filter_map(|confound| Some((confound, confound.values(study, values).ok()?)))
    {
        let partial = first
            .filter(|_| confound != Confound::Site)
            .and_then(|test| partial_correlations(study, values, test, confound));
        for (index, &variable) in places.iter().enumerate() {
            let r_given_covariates = partial.as_ref().map_or(f64::NAN, |all| all[index]);
            all.push(Association {
                r_given_covariates,
                ..confound.association(&known, values, variable)
            });
        }
    }
    all.retain(|found| !found.r_squared.is_nan());
    all
}

/// From the t of least squares. With several rows for a person, it is the correlation within people.
fn partial_correlations(
    study: &Study,
    values: &Values,
    test: &Tested,
    confound: Confound,
) -> Option<Vec<f64>> {
    let column = confound.column(study);
    let plain = study.test_of(column).permutations(1).ignore_usable_volumes();
    let adjusted = test
        .section
        .covariates
        .iter()
        .filter(|name| !confound.is_called(study, name))
        .fold(plain, |test, name| test.covariate(name));
    let (effects, _) =
        values.effects(&adjusted, &values.at(Level::Network).cloned().collect::<Vec<_>>()).ok()?;
    Some(
        effects
            .iter()
            .map(|effect| {
                effect.t / (effect.t * effect.t + effect.degrees_of_freedom as f64).sqrt()
            })
            .collect(),
    )
}
