//! The section `[vary]`: every test again under other settings.

use std::collections::HashMap;

use chronnectome_analysis::BoxError;
use chronnectome_analysis::engine::{Regions, Stages, Task};
use chronnectome_analysis::groups::CohortValues;
use chronnectome_io::SweepDirectory;
use chronnectome_signal::{Note, Pipeline};
use chronnectome_stats::{Analysis, MedianResult, RobustTest};

use super::measuring::{Measuring, SubjectValues};
use super::testing::{self, Tested};
use super::values::{Level, Values, Variable};
use super::{Study, communities, states};
use crate::data::Found;
use crate::error::Result;
use crate::plan::Variant;

#[derive(Default)]
pub(crate) struct Variants {
    pub(crate) keys: Vec<String>,
    /// Each variant's values of those keys, and for each test its effects, which are in the order of the primary ones.
    pub(crate) runs: Vec<(Vec<String>, Vec<Option<Tested>>)>,
    /// For each test and each of its effects.
    pub(crate) medians: Vec<Vec<MedianResult>>,
    pub(crate) notes: Vec<Note>,
}

/// Measures a subject under several settings of `[network]`, which share its cleaning and, if they can, its weights.
struct Several(Vec<Measuring>);

impl Task for Several {
    /// Each one's values, or why it has none.
    type Output = Vec<Result<SubjectValues, String>>;

    fn name(&self) -> &str {
        "variants"
    }

    fn settings(&self) -> String {
        self.0.iter().map(Measuring::settings).collect()
    }

    fn pipeline(&self) -> Pipeline {
        self.0[0].pipeline()
    }

    fn regions(&self) -> Regions {
        Regions::Shared
    }

    fn compute(&self, subject: &Stages) -> Result<Self::Output, BoxError> {
        let mut all = Vec::new();
        for alike in self.0.chunk_by(|a, b| a.probe.pipeline.method() == b.probe.pipeline.method())
        {
            let weighed = subject.through(&alike[0].probe.pipeline);
            let measure = |task: &Measuring| {
                weighed.weights()?;
                task.compute(&weighed.through(&task.probe.pipeline))
            };
            all.extend(alike.iter().map(|task| measure(task).map_err(|cause| cause.to_string())));
        }
        Ok(all)
    }
}

/// What the variants' tests have given so far.
struct Gathering<'a> {
    primary: (&'a Values, &'a [Tested]),
    variants: Variants,
    /// For each test and level, each variant's design and values.
    analyses: HashMap<(usize, Level), Vec<Analysis>>,
}

/// `primary` has the values and the tests of the plan's own settings. A shard has none, and only saves what it measures.
pub(super) fn run(
    study: &Study,
    store: &SweepDirectory,
    primary: (&Values, &[Tested]),
) -> Result<Variants> {
    let mut left: Vec<(usize, Variant)> =
        study.settings().variants().into_iter().enumerate().collect();
    let runs = left.iter().map(|(_, variant)| (variant.labels.clone(), Vec::new())).collect();
    let variants = Variants {
        keys: study.settings().vary.keys().cloned().collect(),
        runs,
        ..Variants::default()
    };
    let mut gathering = Gathering { primary, variants, analyses: HashMap::new() };
    while let Some((_, first)) = left.first() {
        // These have the same subjects with the same cleaned signals.
        let mut settings = study.settings().clone();
        (settings.cleaning, settings.exclude) =
            (first.settings.cleaning.clone(), first.settings.exclude.clone());
        let is_alike = |(_, other): &mut (usize, Variant)| {
            other.settings.cleaning == settings.cleaning
                && other.settings.exclude == settings.exclude
        };
        let group: Vec<(usize, Variant)> = left.extract_if(.., is_alike).collect();
        let plan = study.found.plan.with_settings(settings);
        gathering.run_group(Study::of(Found::of(&plan)?, store, study.shard)?, &group, store)?;
    }
    gathering.finish(study)
}

impl Gathering<'_> {
    fn run_group(
        &mut self,
        mut study: Study,
        group: &[(usize, Variant)],
        store: &SweepDirectory,
    ) -> Result<()> {
        let (subjects, mut tasks) = (study.roster.subjects(), Vec::<Measuring>::new());
        let task_of = |study: &Study| {
            Ok::<_, crate::Error>(
                Measuring::of(study, study.systems())?.map(Measuring::for_variant),
            )
        };
        for (_, variant) in group {
            study.found.settle(variant.settings.clone());
            if let Some(task) = task_of(&study)?
                .filter(|task| tasks.iter().all(|other| other.settings() != task.settings()))
            {
                let after_alike = tasks
                    .iter()
                    .rposition(|other| other.pipeline().method() == task.pipeline().method());
                tasks.insert(after_alike.map_or(tasks.len(), |place| place + 1), task);
            }
        }
        let several = Several(tasks);
        let has_work = !several.0.is_empty() && !subjects.is_empty();
        let run = has_work
            .then(|| study.runner("Other settings").resume(&several, &subjects, store))
            .transpose()?;
        let mut of_sections = HashMap::new();
        for (index, variant) in if study.shard.is_none() { group } else { &[] } {
            study.found.settle(variant.settings.clone());
            let (mut values, settings) =
                (Values::of(&study), task_of(&study)?.map(|task| task.settings()));
            if let Some((run, place)) = run
                .as_ref()
                .zip(several.0.iter().position(|task| Some(task.settings()) == settings))
            {
                values.add_measured(&study, &several.0[place].probe, run, |all| {
                    all[place].as_ref().ok()
                })?;
                let failed: Vec<_> = run
                    .subjects
                    .iter()
                    .filter_map(|subject| {
                        Some((&subject.name, subject.output[place].as_ref().err()?))
                    })
                    .collect();
                if let Some((name, cause)) = failed.first() {
                    self.note(
                        variant,
                        format!(
                            "{} of the subjects could not be measured, such as {name}: {cause}",
                            failed.len()
                        ),
                    );
                }
            }
            let key = format!(
                "{:?} {:?} {:?}",
                study.settings().states,
                study.settings().communities,
                study.settings().connectivity().ok()
            );
            match of_sections.entry(key).or_insert_with(|| section_values(&study, store)) {
                Ok(all) => all.iter().for_each(|more| values.add(more)),
                Err(crate::Error::Analysis(chronnectome_analysis::Error::Cancelled)) => {
                    return Err(chronnectome_analysis::Error::Cancelled.into());
                }
                Err(cause) => self.note(variant, cause.to_string()),
            }
            self.test(&study, values, *index, variant);
        }
        Ok(())
    }

    fn note(&mut self, variant: &Variant, problem: String) {
        let settings: Vec<String> = self
            .variants
            .keys
            .iter()
            .zip(&variant.labels)
            .map(|(key, label)| format!("{key} = {label}"))
            .collect();
        self.variants.notes.push(Note::warning(
            "failed_variant",
            format!("with {}, {problem}", settings.join(" and ")),
        ));
    }

    fn test(&mut self, study: &Study, mut values: Values, index: usize, variant: &Variant) {
        let (primary, tests) = self.primary;
        // A numbered state means something else in each variant.
        values
            .variables
            .retain(|variable| crate::report::words::of_state(&variable.measure).is_none());
        values.variables =
            primary.matched(std::mem::take(&mut values.variables), values.rows.len());
        if let Some((first, conditions)) =
            primary.by_condition.as_ref().zip(values.by_condition.as_mut())
        {
            conditions.variables =
                first.matched(std::mem::take(&mut conditions.variables), conditions.rows.len());
        }
        for (place, first) in tests.iter().enumerate() {
            let values = values.tested_by(&first.section);
            let tested = match testing::one(study, &first.section, values) {
                Ok(tested) if tested.model.contrasts == first.model.contrasts => Ok(tested),
                Ok(_) => Err("it has other levels".into()),
                Err(cause) => Err(cause.to_string()),
            };
            let test = study.group_test(&first.section, values).bootstrap();
            for level in Level::ALL.into_iter().filter(|_| tested.is_ok()) {
                let family: Vec<&Variable> = values.at(level).collect();
                let analysis = values
                    .participants
                    .as_ref()
                    .and_then(|table| test.analysis(table, &values.for_test(&family)).ok());
                self.analyses
                    .entry((place, level))
                    .or_default()
                    .extend(analysis.filter(|_| !family.is_empty()));
            }
            let tested = tested.map_err(|cause| {
                self.note(variant, format!("the test {} could not be run: {cause}", first.name))
            });
            self.variants.runs[index].1.push(tested.ok());
        }
    }

    fn finish(mut self, study: &Study) -> Result<Variants> {
        for (place, tested) in self.primary.1.iter().enumerate() {
            let test = RobustTest::new(tested.section.permutations)
                .seed(study.settings().seed)
                .progress(study.found.plan.reporting("Other settings"));
            let mut medians = Vec::new();
            for level in Level::ALL {
                medians.extend(
                    test.of_medians(&self.analyses.remove(&(place, level)).unwrap_or_default())?,
                );
            }
            self.variants.medians.push(medians);
        }
        Ok(self.variants)
    }
}

/// The values of `[states]` and `[communities]`.
fn section_values(study: &Study, store: &SweepDirectory) -> Result<Vec<CohortValues>> {
    let (settings, subjects, mut all) = (study.settings(), study.roster.subjects(), Vec::new());
    if let Some(section) = &settings.states {
        all.push(states::run(study, section, &subjects, store, false)?.values());
    }
    if settings.communities.is_some() {
        all.push(communities::run(study, &subjects, store)?.values());
    }
    Ok(all)
}
