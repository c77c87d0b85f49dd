use std::ops::RangeInclusive;

use chronnectome_stats::PowerLawTail;

use super::TailSummary;
use super::profile::{CELLS, DENSITIES, FITTED, HELD_OUT, MEASURES, Profile, Target, moments};
use crate::cohort::table::{Table, TableOf};
use crate::methods::NullModel;

/// The outcome of [`AdequacyStudy::fit`](super::AdequacyStudy::fit).
///
/// A model's *misfit* on a measure is how far its mean lies from the subjects' mean, in the subjects' standard deviations,
/// averaged over the densities. A measure that is undefined, or is the same in all subjects, does not count.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contest {
    /// Everyone, named `all`, and then each group.
    pub groups: Vec<GroupFit>,
    /// For each model and parameter, whether the groups differ in it.
    pub differences: Vec<Difference>,
    /// The tails of the data, and of each model as it was fitted to everyone.
    pub tails: Vec<TailSummary>,
}

/// The models beside one group of subjects.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GroupFit {
    /// The group's name.
    pub name: String,
    /// Its size.
    pub subjects: usize,
    /// The fitted models by rising held-out misfit, and then the yardsticks `rtpt`, `rte` and `phase`, which copy the data.
    pub models: Vec<ModelScore>,
    pub(super) data: [Profile; 2],
}

/// How closely one model matches one group, from draws that took no part in the fit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ModelScore {
    /// The model's name.
    pub model: &'static str,
    /// The model with its fitted parameters, for a [`NullStudy`](crate::nulls::NullStudy). A yardstick has none.
    pub fitted: Option<NullModel>,
    /// Those parameters.
    pub parameters: Vec<Parameter>,
    /// The mean misfit of the [`FITTED`] measures.
    pub fitted_misfit: f64,
    /// The mean misfit of the [`HELD_OUT`] measures.
    pub held_out_misfit: f64,
    /// The share of resampled cohorts in which it has the least held-out misfit. A yardstick does not compete.
    pub wins: Option<f64>,
    pub(super) profile: [Profile; 2],
    pub(super) misses: Profile,
}

/// One fitted parameter.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, such as `alpha`.
    pub name: &'static str,
    /// Its best value.
    pub value: f64,
    /// Its 95 % interval, from resampling the subjects and the model's draws.
    pub interval: RangeInclusive<f64>,
    /// Whether the interval spans under a third of the range that was searched, and reaches neither end of it.
    pub is_settled: bool,
}

/// A test of whether groups differ in a parameter, by relabelling the subjects. It allows for no covariates.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The model's name.
    pub model: &'static str,
    /// The parameter's name.
    pub parameter: &'static str,
    /// The share of labellings, the true one included, whose groups lie at least as far apart. It is not corrected.
    pub p_value: f64,
}

impl GroupFit {
    /// The fitted model with the least held-out misfit.
    ///
    /// # Panics
    /// If you have emptied `models`.
    pub fn best(&self) -> &ModelScore {
        &self.models[0]
    }

    /// The model of this name.
    pub fn model(&self, name: &str) -> Option<&ModelScore> {
        self.models.iter().find(|score| score.model == name)
    }
}

impl ModelScore {
    pub(super) fn of<'a>(
        model: &'static str,
        target: &Target,
        draws: impl Iterator<Item = &'a Profile> + Clone,
    ) -> Self {
        let profile = moments(draws);
        let [fitted_misfit, held_out_misfit] =
            [true, false].map(|of_fitted| target.misfit(&profile[0], of_fitted));
        Self {
            model,
            fitted: None,
            parameters: Vec::new(),
            fitted_misfit,
            held_out_misfit,
            wins: None,
            misses: target.misses(&profile[0]),
            profile,
        }
    }

    /// The misfit of each fitted measure, and then of each held-out one.
    pub fn misfits(&self) -> Vec<f64> {
        let sizes = |measure: usize| {
            self.misses
                .iter()
                .skip(measure)
                .step_by(MEASURES)
                .map(|miss| miss.abs())
                .collect::<Vec<_>>()
        };
        (0..MEASURES)
            .map(|measure| chronnectome_stats::mean(&sizes(measure)).unwrap_or(f64::NAN))
            .collect()
    }
}

impl Contest {
    /// A row for each group and model: `group`, `model`, each parameter with its `_low` and `_high`, `fitted_misfit`,
    /// `held_out_misfit` and `wins`.
    pub fn table(&self) -> Table {
        let rows = self
            .groups
            .iter()
            .flat_map(|group| group.models.iter().map(move |score| (group, score)));
        let mut table = TableOf::new(rows)
            .text("group", |&(group, _)| &group.name)
            .text("model", |(_, score)| score.model);
        for name in ["alpha", "speed", "shared", "decay", "noise", "samples"] {
            let find = |score: &ModelScore| {
                score.parameters.iter().find(|parameter| parameter.name == name).cloned()
            };
            table = table
                .numbers(name, |(_, score)| Some(find(score)?.value))
                .numbers(&format!("{name}_low"), |(_, score)| Some(*find(score)?.interval.start()))
                .numbers(&format!("{name}_high"), |(_, score)| Some(*find(score)?.interval.end()));
        }
        table
            .numbers("fitted_misfit", |(_, score)| score.fitted_misfit)
            .numbers("held_out_misfit", |(_, score)| score.held_out_misfit)
            .numbers("wins", |(_, score)| score.wins)
            .finish()
    }

    /// A row for each `group`, `model` or the `data`, `density` and `measure`, with its `mean`, `sd` and `misfit`.
    pub fn profile_table(&self) -> Table {
        let mut rows = Vec::new();
        for group in &self.groups {
            let models =
                group.models.iter().map(|score| (score.model, &score.profile, Some(&score.misses)));
            for (model, [means, deviations], misses) in
                [("data", &group.data, None)].into_iter().chain(models)
            {
                rows.extend((0..CELLS).map(|cell| {
                    (
                        &group.name,
                        model,
                        cell,
                        means[cell],
                        deviations[cell],
                        misses.map(|all| all[cell].abs()),
                    )
                }));
            }
        }
        let names = [&FITTED[..], &HELD_OUT].concat();
        TableOf::new(rows)
            .text("group", |row| row.0)
            .text("model", |row| row.1)
            .numbers("density", |row| DENSITIES[row.2 / MEASURES])
            .text("measure", |row| names[row.2 % MEASURES])
            .numbers("mean", |row| row.3)
            .numbers("sd", |row| row.4)
            .numbers("misfit", |row| row.5)
            .finish()
    }

    /// A row for each `model` and `parameter`, with the `p` of the groups' difference in it.
    pub fn differences_table(&self) -> Table {
        TableOf::new(&self.differences)
            .text("model", |row| row.model)
            .text("parameter", |row| row.parameter)
            .numbers("p", |row| row.p_value)
            .finish()
    }

    /// A row for the `data` or each `model`, and each `kind` of degree: the means of `exponent`, `share`, `decades`,
    /// `against_exponential` and `against_log_normal`, each with its `_low` and `_high`, the share that is `too_short`, and the
    /// `verdict`.
    pub fn tails_table(&self) -> Table {
        type Number = fn(&PowerLawTail) -> f64;
        let numbers: [(&str, Number); 5] = [
            ("exponent", |fit| fit.exponent),
            ("share", |fit| fit.share),
            ("decades", |fit| fit.decades),
            ("against_exponential", |fit| fit.against_exponential),
            ("against_log_normal", |fit| fit.against_log_normal),
        ];
        let mut table =
            TableOf::new(&self.tails).text("model", |row| row.model).text("kind", |row| row.kind);
        for (name, number) in numbers {
            for (place, ending) in ["", "_low", "_high"].into_iter().enumerate() {
                table = table.numbers(&format!("{name}{ending}"), |row| row.mean(number)[place]);
            }
        }
        table
            .numbers("too_short", |row| row.too_short())
            .text("verdict", |row| row.shape())
            .finish()
    }
}
