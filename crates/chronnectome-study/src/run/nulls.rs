//! The section `[null_test]`.

use chronnectome_analysis::nulls::{NullResults, NullStudy};
use chronnectome_analysis::small_world::JointTarget;
use chronnectome_analysis::{
    self as analysis, Measure, NullModel, NullTestResult, Subject, Systems,
};
use chronnectome_io::{self as io, SweepDirectory};
use chronnectome_stats::{self as stats, Fdr};

use super::Study;
use super::checks::repeats::RepeatRun;
use super::models::Models;
use crate::error::{Mistake, Result};
use crate::plan::builders::convention;
use crate::plan::choices::{Alternative, CohortTest, Target};
use crate::plan::sections::NullTest;

/// The picks of a pooled test.
pub(crate) const PICKS: usize = 9999;

pub(crate) struct Nulls {
    pub(crate) results: NullResults,
    /// Each measure that is defined, with the cohort's test and its p-value adjusted over the measures.
    pub(crate) cohort: Vec<(Measure, NullTestResult, f64)>,
}

pub(super) fn model(study: &Study, section: &NullTest) -> Result<NullModel, Mistake> {
    let (plan, name) = (study.found.plan, &section.model.0);
    let model = match &section.fit {
        Some(file) => {
            let target = if section.target == Some(Target::CLTc) {
                JointTarget::CLTc
            } else {
                JointTarget::CL
            };
            io::read_fitted_model(plan.path(file), target, name)
                .map_err(|cause| plan.mistake("null_test.fit", cause))?
        }
        None => {
            let found = match section.spherical_parameters() {
                [Some(shared), Some(decay), Some(noise), Some(samples)] => {
                    spherical(study, [shared, decay, noise, samples])
                }
                // Until the models are fitted, any spherical one stands in for them.
                _ if study.settings().tests_fitted_model() => {
                    spherical(study, [0.3, 0.8, 0.5, 10.0])
                }
                _ => NullModel::named(name, section.alpha, section.speed),
            };
            found.map_err(|cause| plan.mistake("null_test.model", cause))?
        }
    };
    Ok(section
        .order
        .map_or(model, NullModel::Autoregression)
        .convention(convention(study.settings().measures.published)))
}

fn spherical(
    study: &Study,
    [shared, decay, noise, samples]: [f64; 4],
) -> Result<NullModel, analysis::Error> {
    let sphere = chronnectome_models::Spherical::new(shared, decay, noise, samples)?;
    Ok(NullModel::Spherical(sphere.overlap(study.settings().connectivity()?.overlap())?))
}

fn test_of(study: &Study, section: &NullTest, draws: usize) -> analysis::NullTest {
    analysis::NullTest::new(draws).seed(study.settings().seed).alternative(
        match section.alternative {
            Alternative::TwoSided => stats::Alternative::TwoSided,
            Alternative::Greater => stats::Alternative::Greater,
            Alternative::Less => stats::Alternative::Less,
        },
    )
}

pub(crate) fn study_of(
    study: &Study,
    section: &NullTest,
    draws: usize,
    systems: Option<Systems>,
    fitted: Option<NullModel>,
) -> Result<NullStudy> {
    let settings = study.settings();
    let measures = settings.measuring(settings.null_measures(), systems.as_ref())?;
    let nulls = NullStudy::new(
        measures,
        fitted.map_or_else(|| model(study, section), Ok)?,
        test_of(study, section, draws),
    )
    .pipeline(settings.pipeline()?);
    Ok(if section.nodes { nulls.each_node() } else { nulls })
}

/// The draws of a pooled test against phases, which are the checks' stationary copies. For any other test they are 0.
pub(crate) fn shared_draws(study: &Study) -> usize {
    let is_shared = |test: &&NullTest| {
        test.model.0 == "phase"
            && test.cohort_test == CohortTest::Pooled
            && !test.nodes
            && test.fit.is_none()
    };
    study.settings().null_test.as_ref().filter(is_shared).and_then(|test| test.draws).unwrap_or(0)
}

fn of_copies(study: &Study, section: &NullTest, (task, run): &RepeatRun) -> Result<NullResults> {
    let list = study.settings().null_measures();
    let places: Vec<usize> = list
        .iter()
        .filter_map(|measure| task.probe.names.iter().position(|name| name == measure.name()))
        .collect();
    let picked = |values: &Vec<f64>| places.iter().map(|&place| values[place]).collect::<Vec<_>>();
    let drawn = run.subjects.iter().map(|subject| {
        let found = &subject.output;
        (
            subject.name.as_str(),
            &subject.outline,
            picked(&found.observed),
            found.draws.iter().map(picked).collect(),
            found.warning.clone(),
        )
    });
    let test = test_of(study, section, shared_draws(study));
    let mut results =
        NullResults::of_phase_draws(&analysis::Measures::new(list), &test, drawn.collect())?;
    results.failures.clone_from(&run.failures);
    Ok(results)
}

pub(super) fn run(
    study: &Study,
    section: &NullTest,
    subjects: &[Subject],
    store: &SweepDirectory,
    copies: Option<&RepeatRun>,
    models: Option<&Models>,
) -> Result<Nulls> {
    let results = match copies.filter(|_| shared_draws(study) > 0) {
        Some(copies) => of_copies(study, section, copies)?,
        None => {
            let fitted = models
                .filter(|_| study.settings().tests_fitted_model())
                .and_then(|models| models.fitted(&section.model.0));
            let nulls =
                study_of(study, section, section.draws.unwrap_or(19), study.systems(), fitted)?;
            nulls.runner(study.runner("Null test")).resume(subjects, store)?
        }
    };
    let mut tests = Vec::new();
    for (place, by_draw) in results.cohort.iter().enumerate() {
        let Some(test) = &by_draw.test else { continue };
        let of_subjects =
            results.subjects.iter().filter_map(|subject| subject.tests[place].test.as_ref());
        tests.push(match section.cohort_test {
            CohortTest::Pooled => {
                (by_draw.measure, test_of(study, section, PICKS).pool(of_subjects)?)
            }
            CohortTest::ByDraw => (by_draw.measure, test.clone()),
        });
    }
    let adjusted = Fdr::benjamini_hochberg()
        .adjust(&tests.iter().map(|(_, test)| test.p_value).collect::<Vec<_>>())?;
    let cohort = tests
        .into_iter()
        .zip(adjusted)
        .map(|((measure, test), adjusted)| (measure, test, adjusted))
        .collect();
    Ok(Nulls { results, cohort })
}
