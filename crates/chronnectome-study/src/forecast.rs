//! What a run would find and take, told without measuring anyone.
//!
//! The times come from running each analysis briefly on small synthetic signals, so they follow the machine and any new
//! method without a table of costs.

use std::collections::BTreeSet;
use std::fmt;
use std::time::Instant;

use chronnectome_analysis::communities::CommunityStudy;
use chronnectome_analysis::engine::Runner;
use chronnectome_analysis::{BoxError, Subject, SyntheticBold, Systems};
use chronnectome_signal::Note;

use crate::data::{Found, Input};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::plan::choices::StateKind;
use crate::report::words::{counted, number};
use crate::report::{cohort_summary, with_advice};
use crate::run::checks::repeats::Repeating;
use crate::run::measuring::Measuring;
use crate::run::{Study, communities, nulls, small_world, states};

/// The largest synthetic subject. Costs are scaled up from it.
const MOST_REGIONS: usize = 120;
const MOST_VOLUMES: usize = 400;
/// Multiplications that one thread does in a second, in a product of matrices.
const PRODUCTS_PER_SECOND: f64 = 8e9;

/// What [`Plan::check`] found. It displays as a short account.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The cohort in a sentence.
    pub summary: String,
    /// The subjects that would take part.
    pub subjects: usize,
    /// The name of each one who would be left out, with the reason. Images are not read, so this lacks those of their
    /// subjects who have lost regions or too many censored volumes.
    pub left_out: Vec<(String, String)>,
    /// What there is to note of the files.
    pub notes: Vec<Note>,
    /// Each part of the run, with its seconds on this machine's threads. Expect them to be off by a factor of up to three.
    pub seconds: Vec<(String, f64)>,
    /// The memory that the run would need, as roughly.
    pub bytes: f64,
}

impl Plan {
    /// Finds the subjects and every mistake in the plan, and estimates the run's time and memory. It reads tables of
    /// signals, but only the headers of images, and it writes nothing.
    ///
    /// # Errors
    /// [`Error::Plan`] with the mistakes, or if a file that all subjects need cannot be read.
    pub fn check(&self) -> Result<Forecast, Error> {
        let start = Instant::now();
        let found = Found::of(self)?;
        let study = Study { roster: found.rough_roster()?, found, shard: None };
        let reading = start.elapsed().as_secs_f64();
        study.check()?;
        let size = Size::of(&study)?;
        let reason = |entry: &crate::data::Entry| {
            Some((entry.name.clone(), study.found.without_folder(&entry.exclusion.as_ref()?.1)))
        };
        let mut notes = study.found.notes.clone();
        notes.extend(study.roster.note_of_lost_regions());
        for note in &mut notes {
            note.message = with_advice(&study.found.without_folder(&note.message));
        }
        Ok(Forecast {
            summary: cohort_summary(&study)
                .replace(" was left", " is left")
                .replace(" were left", " are left"),
            subjects: study.roster.included().count(),
            left_out: study.roster.entries.iter().filter_map(reason).collect(),
            notes,
            seconds: size.seconds(&study, reading)?,
            bytes: size.bytes(&study),
        })
    }
}

/// The cohort's size, and a synthetic subject like one of its own.
struct Size {
    subjects: f64,
    regions: f64,
    volumes: f64,
    steps: f64,
    threads: f64,
    sample: Option<Vec<Subject>>,
    /// How many times as long a real subject takes.
    scale: f64,
}

impl Size {
    fn of(study: &Study) -> Result<Self> {
        let looks = || {
            study
                .roster
                .included()
                .filter_map(|entry| Some((entry.volumes?, entry.look.as_ref()?.tr.unwrap_or(2.0))))
        };
        let (volumes, tr) = looks().max_by_key(|&(volumes, _)| volumes).unwrap_or((0, 2.0));
        let regions = study.roster.regions.names().len();
        // A sample needs a few windows, however long those are.
        let least_volumes = (3.0 * study.settings().network.window.unwrap_or(60.0) / tr) as usize;
        let (few_regions, few_volumes) =
            (regions.min(MOST_REGIONS), volumes.min(MOST_VOLUMES).max(least_volumes));
        let series =
            SyntheticBold::new(few_regions, few_volumes, tr).and_then(|runs| runs.series(0)).ok();
        let method = study.settings().connectivity()?;
        let steps =
            series.as_ref().and_then(|series| method.step_count(series).ok()).unwrap_or(1) as f64;
        let longer = match study.found.input {
            Input::Weights(_) => volumes as f64 / steps,
            _ => volumes as f64 / few_volumes as f64,
        };
        Ok(Self {
            subjects: study.roster.included().count() as f64,
            regions: regions as f64,
            volumes: volumes as f64,
            steps: steps * longer,
            threads: rayon::current_num_threads() as f64,
            sample: series.map(|series| {
                vec![Subject::lazy("sample", move || Ok::<_, BoxError>(series.clone()))]
            }),
            scale: (regions as f64 / few_regions as f64).powi(2) * longer,
        })
    }

    fn pairs(&self) -> f64 {
        self.regions * (self.regions - 1.0).max(0.0) / 2.0
    }

    fn seconds(&self, study: &Study, reading: f64) -> Result<Vec<(String, f64)>> {
        let settings = study.settings();
        let image_bytes = || {
            study
                .found
                .input_files()
                .iter()
                .filter_map(|file| Some(file.metadata().ok()?.len() as f64))
                .sum::<f64>()
        };
        let reading =
            if study.found.has_images() { image_bytes() / 1e8 / self.threads } else { reading };
        let (mut parts, variants) = (vec![("reading", reading)], settings.variants().len() as f64);
        if let Some(sample) = &self.sample {
            let systems = Some(Systems::new(
                (0..MOST_REGIONS.min(self.regions as usize)).map(|region| region % 4),
            ));
            // A sample that fails only makes the estimate rougher.
            let cohort = |work: &(dyn Fn() + Sync)| {
                on_one_thread(work) * self.scale * self.subjects / self.threads
            };
            if let Some(task) = Measuring::of(study, systems.clone())? {
                // The sample has no events, and conditions cost about twice as much again.
                let task = task.without_conditions();
                let times = if settings.has_conditions() { 3.0 } else { 1.0 };
                let seconds = times * cohort(&|| drop(Runner::new().run(&task, sample)));
                parts.push(("measures", seconds));
                parts.extend((variants > 0.0).then_some(("other settings", variants * seconds)));
            }
            if let Some(task) = Repeating::of(study, systems.clone())? {
                parts.push((
                    "copies and halves",
                    cohort(&|| drop(Runner::new().run(&task, sample))),
                ));
            }
            if let Some(section) = &settings.states {
                let states = states::study_of(study, section)?;
                // A cohort needs more rounds of k-means than one subject.
                let numbers = section
                    .count
                    .as_ref()
                    .map_or(0, |count| count.range()[1] + 1 - count.range()[0])
                    as f64;
                let fits = 1.0 + 7.0 * numbers * (200.0 / self.subjects).min(1.0);
                parts.push(("states", 4.0 * fits * cohort(&|| drop(states.run(sample)))));
            }
            if let Some(section) = &settings.communities {
                let search = CommunityStudy::new(settings.community_search().runs(2))
                    .pipeline(communities::pipeline(study)?);
                parts.push((
                    "communities",
                    section.runs as f64 / 2.0 * cohort(&|| drop(search.run(sample))),
                ));
            }
            if let Some(section) =
                settings.null_test.as_ref().filter(|_| nulls::shared_draws(study) == 0)
            {
                let nulls = nulls::study_of(study, section, 3, systems, None)?;
                parts.push((
                    "null test",
                    (section.draws.unwrap_or(0) + 1) as f64 / 4.0
                        * cohort(&|| drop(nulls.run(sample))),
                ));
            }
            if let Some(section) = &settings.small_worldness {
                let fitting = small_world::study_of(study, section)?;
                let sweep = cohort(&|| drop(fitting.sweep(sample)));
                let plain = fitting.yardsticks_of(BTreeSet::new());
                let without_yardsticks = cohort(&|| drop(plain.sweep(sample)));
                let sampled = (small_world::MOST_WITH_YARDSTICKS as f64 / self.subjects).min(1.0);
                let sweeps = sampled * sweep + (1.0 - sampled) * without_yardsticks;
                // The search draws as many networks as the sweeps of some 50 subjects, for each of its draws.
                let searched = if section.no_fit {
                    0.0
                } else {
                    50.0 * (1000.0 / self.regions).clamp(2.0, 16.0)
                };
                parts.push(("small-worldness", sweeps + sweep * searched / self.subjects));
            }
        }
        if settings.models.is_some() {
            // The fits draw 15,000 networks at three densities, at about 12 ns for each weight.
            parts.push(("models", 15_000.0 * 1.2e-8 * self.steps * self.pairs() / self.threads));
        }
        let variables = 20.0
            + self.regions * settings.measures.nodes.len() as f64
            + self.tested_pairs(study) / (8.0 + 4.0 * variants);
        let products: f64 = settings
            .tests
            .iter()
            .map(|test| test.permutations as f64 * (test.covariates.len() + 2) as f64)
            .sum();
        if products > 0.0 {
            parts.push((
                "tests",
                (4.0 + 2.0 * variants) * 6.0 * products * self.subjects * (variables + 20.0)
                    / PRODUCTS_PER_SECOND
                    / self.threads,
            ));
        }
        Ok(parts.into_iter().map(|(part, seconds)| (part.into(), seconds)).collect())
    }

    fn tested_pairs(&self, study: &Study) -> f64 {
        if study.settings().measures.edges.is_some() { self.pairs() } else { 0.0 }
    }

    fn bytes(&self, study: &Study) -> f64 {
        let settings = study.settings();
        let working = 8.0
            * self.threads
            * (3.0 * self.steps * self.pairs() + 5.0 * self.volumes * self.regions);
        let values = 300.0 * (20.0 + self.regions * settings.measures.nodes.len() as f64)
            + 150.0 * self.regions;
        let allegiance =
            if settings.communities.is_some() { 8.0 * self.regions * self.regions } else { 0.0 };
        let states = settings.states.as_ref().map_or(0.0, |section| {
            let vectors = if section.kind == StateKind::Window {
                self.steps * self.pairs()
            } else {
                self.volumes * self.regions
            };
            let kept_signals = (8.0 * self.subjects * self.volumes * self.regions).min(268e6);
            kept_signals
                + (4.0 * self.subjects * vectors).min(1e6 * section.memory.unwrap_or(0) as f64)
        });
        2e7 + working
            + states
            + self.subjects * (values + allegiance + 36.0 * self.tested_pairs(study))
    }
}

fn on_one_thread(work: &(dyn Fn() + Sync)) -> f64 {
    let timed = || {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_or_else(|_| timed(), |pool| pool.install(timed))
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..1.0 => "under 1 s".into(),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} minutes", seconds / 60.0),
        _ => format!("{:.0} hours", seconds / 3600.0),
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_NAMED: usize = 20;
        writeln!(f, "Found {}", self.summary)?;
        for (name, reason) in self.left_out.iter().take(MOST_NAMED) {
            writeln!(f, "  {name}: {reason}")?;
        }
        if self.left_out.len() > MOST_NAMED {
            writeln!(f, "  and {}", counted(self.left_out.len() - MOST_NAMED, "other"))?;
        }
        let total = self.seconds.iter().map(|(_, seconds)| seconds).sum();
        let memory = if self.bytes < 1e9 {
            format!("{:.0} MB", self.bytes / 1e6)
        } else {
            format!("{} GB", number(self.bytes / 1e9))
        };
        write!(f, "A rough estimate for a run is {} and {memory}:", duration(total))?;
        self.seconds
            .iter()
            .try_for_each(|(part, seconds)| write!(f, "\n  {part}: {}", duration(*seconds)))
    }
}
