//! Takes a plan's subjects through each of its analyses.

mod checking;
pub(crate) mod checks;
pub(crate) mod communities;
pub(crate) mod conditions;
pub(crate) mod measuring;
pub(crate) mod models;
pub(crate) mod nulls;
mod probe;
mod provenance;
pub(crate) mod small_world;
pub(crate) mod states;
pub(crate) mod testing;
pub(crate) mod values;
pub(crate) mod variants;

use std::path::{Path, PathBuf};

use chronnectome_analysis::engine::Runner;
use chronnectome_analysis::{SubjectFailure, Systems, Table};
use chronnectome_io::{ResultFolder, SweepDirectory};
use chronnectome_signal::Note;

use self::checks::repeats::{self, Repeated};
use self::provenance::Stopwatch;
use self::values::Values;
use crate::data::{Cause, Found, Input, Roster};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::plan::choices::Crop;
use crate::plan::sections::Settings;
use crate::report::{self, Output};

/// What a run found. The folder of its report holds all of this too.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The path of `report.html`.
    pub report: PathBuf,
    /// The findings, in the sentences that the report starts with. A check that casts doubt on a finding follows it in
    /// square brackets.
    pub findings: Vec<String>,
    /// What a reader of the results should know.
    pub notes: Vec<Note>,
    /// The subjects that could not be read or analysed. Those whom `[exclude]` left out are not among them.
    pub failures: Vec<SubjectFailure>,
    /// Each file of `tables/` by its name without `.csv`, such as `tests`.
    pub tables: Vec<(String, Table)>,
    /// The other files that the run wrote are beside these, which were the user's own and were in the way. Each has its
    /// old name and its new one.
    pub kept: Vec<(PathBuf, PathBuf)>,
}

impl Outcome {
    /// The table of this name, if the run made one.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|(other, _)| other == name).map(|(_, table)| table)
    }
}

/// What a shard did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShardOutcome {
    /// The subjects whose results it saved.
    pub subjects: usize,
    /// Those that could not be read or analysed.
    pub failures: Vec<SubjectFailure>,
}

/// A plan whose subjects are known.
pub(crate) struct Study<'a> {
    pub(crate) found: Found<'a>,
    pub(crate) roster: Roster,
    /// Its index and the number of shards, if it has only a shard of the subjects.
    pub(crate) shard: Option<(usize, usize)>,
}

impl<'a> Study<'a> {
    /// Reads the subjects, and decides who takes part.
    fn of(
        mut found: Found<'a>,
        store: &SweepDirectory,
        shard: Option<(usize, usize)>,
    ) -> Result<Self> {
        found.keep_signals_in(&store.folder().join("signals"));
        let is_taken = |place: usize| shard.is_none_or(|(index, count)| place % count == index);
        // The shortest recording may be another shard's.
        let reads_all = matches!(found.settings.cleaning.crop, Some(Crop::Shortest(_)));
        let mut roster = found.roster(Some(store), &|place| reads_all || is_taken(place))?;
        if reads_all {
            let mut places = 0..;
            roster.entries.retain(|_| places.next().is_some_and(is_taken));
        }
        Ok(Self { found, roster, shard })
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.found.settings
    }

    pub(crate) fn runner(&self, part: &str) -> Runner {
        let runner = self.found.plan.runner(part);
        if self.shard.is_some() { runner.given_a_shard() } else { runner }
    }

    /// The systems as the measures take them. Subjects without names for their regions are matched by position.
    pub(crate) fn systems(&self) -> Option<Systems> {
        self.roster.regions.systems()
    }

    fn failures(&self) -> Vec<SubjectFailure> {
        let failed = self.roster.entries.iter().filter_map(|entry| match &entry.exclusion {
            Some((Cause::Failure, cause)) => Some(SubjectFailure::new(&entry.name, cause)),
            _ => None,
        });
        failed.collect()
    }
}

impl Plan {
    /// Runs the plan, and writes its report, tables and figures into the folder `out`.
    ///
    /// Each subject's results are saved in `out/subjects` as they finish, and a later run into the same folder uses those
    /// that still hold. The other files replace an earlier run's together, at the end. A subject that fails is left out, and
    /// is listed in [`Outcome::failures`].
    ///
    /// # Errors
    /// [`Error::Plan`] for any mistake that [`check`](Self::check) finds. Otherwise if the folder cannot be written to, no
    /// subject can be analysed, an analysis does not suit the data, or the run is cancelled.
    pub fn run(&self, out: impl AsRef<Path>) -> Result<Outcome, Error> {
        let out = out.as_ref();
        self.runner("").cancellable(|| Ok(self.run_into(out)))?
    }

    /// Computes and saves what the plan needs of every `count`-th subject, starting from `index`, which counts from 0.
    ///
    /// Shards may run side by side. They write no report: [`run`](Self::run) the plan into the same folder afterwards.
    ///
    /// # Errors
    /// As `run`, or if `index` is not below `count`.
    pub fn run_shard(
        &self,
        out: impl AsRef<Path>,
        index: usize,
        count: usize,
    ) -> Result<ShardOutcome, Error> {
        if index >= count {
            return Err(self
                .mistake("", format!("there is no shard {index} of {count}: shards count from 0"))
                .into());
        }
        let out = out.as_ref();
        self.runner("").cancellable(|| Ok(self.run_shard_into(out, index, count)))?
    }

    fn run_into(&self, out: &Path) -> Result<Outcome> {
        let mut clock = Stopwatch::start();
        let (found, store) = (Found::of(self)?, SweepDirectory::create(out.join("subjects"))?);
        let inputs = found.input_files();
        let mut output = Output::new(
            ResultFolder::new(out, "chronnectome")
                .results(["report.html"])
                .inputs(&inputs)
                .start()?,
        );
        output.text("plan.toml", &self.written(&found.settings, out))?;
        // A plan that would be replaced by its own copy is refused now, and not after the work.
        output.check()?;
        store.tidy()?;
        let mut study = Study::of(found, &store, None)?;
        study.check()?;
        clock.lap("reading");

        let measured = measuring::run(&study, &store)?;
        if let Some((_, run)) = &measured {
            study.roster.drop_failed(&run.failures);
            output.notes(&run.notes);
        }
        let mut values = Values::of(&study);
        if let Some((probe, run)) = measured {
            values.add_measured(&study, &probe, &run, Some)?;
        }
        clock.lap("measures");
        let results = study.analyse(values, &store, &mut clock)?;
        report::write(&study, &results, &mut output)?;
        output.text("provenance.json", &provenance::json(&inputs, out, clock)?)?;
        output.publish(study.failures())
    }

    fn run_shard_into(&self, out: &Path, index: usize, count: usize) -> Result<ShardOutcome> {
        let (found, store) = (Found::of(self)?, SweepDirectory::create(out.join("subjects"))?);
        let mut study = Study::of(found, &store, Some((index, count)))?;
        if study.roster.subjects().is_empty() || matches!(study.found.input, Input::Values(_)) {
            return Ok(ShardOutcome { subjects: 0, failures: study.failures() });
        }
        study.check()?;
        if let Some((_, run)) = measuring::run(&study, &store)? {
            study.roster.drop_failed(&run.failures);
        }
        let (subjects, mut failures) = (study.roster.subjects().len(), study.failures());
        if subjects > 0 {
            failures.extend(study.save_other_analyses(&store)?);
        }
        Ok(ShardOutcome { subjects, failures })
    }
}

impl Study<'_> {
    /// Everything that follows the measures.
    fn analyse(
        &self,
        mut values: Values,
        store: &SweepDirectory,
        clock: &mut Stopwatch,
    ) -> Result<report::Results> {
        let (settings, subjects) = (self.settings(), self.roster.subjects());
        let states = settings
            .states
            .as_ref()
            .map(|section| states::run(self, section, &subjects, store, true))
            .transpose()?;
        for results in states.iter() {
            values.add_states(self, results);
        }
        clock.lap("states");
        let communities = settings
            .communities
            .as_ref()
            .map(|_| communities::run(self, &subjects, store))
            .transpose()?;
        for results in communities.iter() {
            values.add(&results.values());
        }
        clock.lap("communities");
        let tests = testing::run(self, &values)?;
        clock.lap("tests");

        let (copies, mut repeated) = (repeats::of_measures(self, store)?, Repeated::default());
        for run in copies.iter() {
            repeated.add(&values, run);
        }
        if let Some(results) = &states {
            for run in repeats::of_states(self, results, store)?.iter() {
                repeated.add(&values, run);
            }
        }
        let checks = checks::run(self, &values, &tests, repeated);
        clock.lap("checks");
        let variants = variants::run(self, store, (&values, &tests))?;
        clock.lap("vary");
        let models = settings.models.as_ref().map(|_| models::run(self, store)).transpose()?;
        clock.lap("models");
        let nulls = settings
            .null_test
            .as_ref()
            .map(|section| {
                nulls::run(self, section, &subjects, store, copies.as_ref(), models.as_ref())
            })
            .transpose()?;
        clock.lap("null_test");
        let small_world = settings
            .small_worldness
            .as_ref()
            .map(|section| small_world::run(self, section, &subjects, store, models.as_ref()))
            .transpose()?;
        clock.lap("small_worldness");
        let curves = conditions::curves(self, &values);
        Ok(report::Results {
            values,
            tests,
            checks,
            variants,
            curves,
            states,
            communities,
            models,
            nulls,
            small_world,
        })
    }

    fn save_other_analyses(&self, store: &SweepDirectory) -> Result<Vec<SubjectFailure>> {
        let (settings, subjects, mut failures) =
            (self.settings(), &self.roster.subjects(), Vec::new());
        if let Some(section) = &settings.states {
            failures.extend(states::run(self, section, subjects, store, true)?.failures);
        }
        if settings.communities.is_some() {
            failures.extend(communities::run(self, subjects, store)?.failures);
        }
        let copies = repeats::of_measures(self, store)?;
        variants::run(self, store, (&Values::default(), &[]))?;
        if settings.models.is_some() {
            failures.extend(models::run(self, store)?.profiles.failures);
        }
        if let Some(section) =
            settings.null_test.as_ref().filter(|_| !settings.tests_fitted_model())
        {
            failures.extend(
                nulls::run(self, section, subjects, store, copies.as_ref(), None)?.results.failures,
            );
        }
        if let Some(section) = &settings.small_worldness {
            failures.extend(small_world::run(self, section, subjects, store, None)?.sweep.failures);
        }
        Ok(failures)
    }
}
