use std::ops::RangeInclusive;

use chronnectome_internal::{Reporter, memory, names};
use chronnectome_signal::{Cleaning, Pipeline, StateKind, StateVectors, TimeSeries, synchrony};
use chronnectome_stats::Progress;
use ndarray::{Array2, ArrayD, ArrayViewD, Axis};
use rayon::prelude::*;

use super::centres::{Layout, lost_in};
use super::search::unlabelled;
use super::{StateCentres, StateCount, StateResults, StateSearch, SubjectStates};
use crate::common_regions::{Surveyed, survey, warnings};
use crate::{BoxError, Error, Subject};

/// Clusters the steps of a whole cohort into states. See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct StateStudy {
    search: StateSearch,
    pipeline: Pipeline,
    budget: usize,
    compared: Option<RangeInclusive<usize>>,
    reporter: Reporter,
}

/// A cohort after a first look.
struct Cohort<'a> {
    surveyed: Vec<Surveyed<'a>>,
    lost: Vec<usize>,
    /// With no states yet.
    subjects: Vec<SubjectStates>,
    names: Option<Vec<String>>,
    layout: Layout,
    length: usize,
}

impl StateStudy {
    /// This search, in signals that are detrended and band-passed from 0.01 to 0.08 Hz.
    pub fn new(search: StateSearch) -> Self {
        Self {
            search,
            pipeline: Pipeline::new(),
            budget: 512 << 20,
            compared: None,
            reporter: Reporter::default(),
        }
    }

    /// Replaces that cleaning. A subject's own confounds are regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { pipeline: self.pipeline.cleaning(cleaning), ..self }
    }

    /// Sets the bytes of vectors to hold, which are 512 MiB by default. Beyond it, the centres are fitted on an
    /// even sample of the steps, and every step is then computed again and labelled.
    pub fn memory(self, bytes: usize) -> Self {
        Self { budget: bytes, ..self }
    }

    /// Also fits each of these numbers of states, for its inertia and silhouette.
    pub fn compare(self, states: RangeInclusive<usize>) -> Self {
        Self { compared: Some(states), ..self }
    }

    /// Calls `callback` as subjects and starts finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Fits the states, numbers them by falling occupancy, and labels every step.
    ///
    /// # Errors
    /// If there are no subjects, more states than different steps, or a subject has no signals or no observed
    /// step, or has other regions than the first.
    pub fn run(&self, subjects: &[Subject]) -> Result<StateResults, Error> {
        let mut cohort = self.look_at(subjects, &[])?;
        let (steps, points) = self.sample(&cohort)?;
        let most = self.compared.as_ref().map_or(0, |range| *range.end()).max(self.search.states);
        if most > points.nrows() {
            return Err(Error::Choice {
                problem: format!(
                    "{most} states were asked for, but there are only {} observed steps to fit them on",
                    points.nrows()
                ),
            });
        }
        let reporter = self.reporter.clone();
        let clusters = self
            .search
            .k_means(self.search.states)
            .progress(move |progress| reporter.report(progress.into()))
            .fit(&points)?;
        let mut counts = Vec::new();
        for states in self.compared.clone().into_iter().flatten() {
            let k_means = self.search.k_means(states);
            let own = k_means.fit(&points)?;
            counts.push(StateCount {
                states,
                inertia: own.inertia,
                silhouette: k_means.silhouette(&points, &own.labels)?,
            });
        }
        let (fitted_steps, is_whole) = (points.nrows(), self.stride(&cohort) == 1);
        drop(points);
        if is_whole {
            let mut labels = &clusters.labels[..];
            for (own, steps) in cohort.subjects.iter_mut().zip(&steps) {
                own.sequence.fill(steps, labels.split_off(..steps.len()).unwrap_or_default());
            }
        } else {
            self.label_all(&mut cohort, &clusters.centres)?;
        }
        let order = by_occupancy(&mut cohort.subjects, self.search.states);
        let mut results = self.finish(cohort, &clusters.centres.select(Axis(0), &order))?;
        (results.fitted_steps, results.counts) = (fitted_steps, counts);
        if !clusters.is_converged {
            results.warnings.push("k-means had not settled after 300 rounds".into());
        }
        Ok(results)
    }

    /// Labels a new cohort by the [`centres`](StateResults::centres) of an earlier one, whose regions have
    /// these `names` if they are known. Give the kind and the distance that they were fitted with.
    ///
    /// # Errors
    /// As [`run`](Self::run), or if the centres have other regions or another kind.
    pub fn label(
        &self,
        subjects: &[Subject],
        centres: ArrayViewD<f64>,
        names: Option<&[String]>,
    ) -> Result<StateResults, Error> {
        let names = names.map(<[String]>::to_vec);
        self.label_by(subjects, &StateCentres { names, ..StateCentres::new(centres.to_owned()) })
    }

    /// As [`label`](Self::label), and refuses centres that are known to be of another kind or distance.
    ///
    /// # Errors
    /// As `label`.
    pub fn label_by(
        &self,
        subjects: &[Subject],
        states: &StateCentres,
    ) -> Result<StateResults, Error> {
        states.check_fit(&self.search)?;
        let (mut cohort, mut centres) = (self.look_at(subjects, &[])?, states.centres.clone());
        let names = states.names.as_deref();
        cohort.layout.gather(centres.view())?;
        if names.xor(cohort.names.as_deref()).is_some_and(names::are_shuffled_numbers) {
            let problem = "either the centres or the subjects have no names for their regions, and the others are numbered out of order: name both".into();
            return Err(Error::Choice { problem });
        }
        if let Some((own, wanted)) =
            names.zip(cohort.names.as_ref()).filter(|(own, _)| own.len() == centres.shape()[1])
        {
            let places = names::places(own, wanted, "the cohort").map_err(|problem| {
                Error::Choice { problem: format!("the centres' table {problem}") }
            })?;
            centres = (1..centres.ndim())
                .fold(centres, |centres: ArrayD<f64>, axis| centres.select(Axis(axis), &places));
        }
        let lost = lost_in(centres.view());
        if lost.iter().any(|region| !cohort.lost.contains(region)) {
            cohort = self.look_at(subjects, &lost)?;
        }
        let centres = cohort.layout.gather(centres.view())?;
        self.label_all(&mut cohort, &centres)?;
        self.finish(cohort, &centres)
    }

    fn look_at<'a>(
        &self,
        subjects: &'a [Subject],
        also_lost: &[usize],
    ) -> Result<Cohort<'a>, Error> {
        self.search.check()?;
        let (surveyed, mut lost) =
            survey(&subjects.iter().collect::<Vec<_>>(), &self.pipeline, &self.reporter)?;
        lost.extend(also_lost.iter().filter(|region| !lost.contains(region)).collect::<Vec<_>>());
        let looked = surveyed.par_iter().map(|own| {
            self.with_vectors(own, &lost, |series, vectors| {
                let states = SubjectStates {
                    name: own.subject.name().to_owned(),
                    usable_volumes: series.volume_count() - series.censored_volumes().len(),
                    censored_volumes: series.censored_volumes().len(),
                    sequence: unlabelled(vectors, self.search.states),
                    synchrony: (self.search.kind == StateKind::LeadingEigenvector)
                        .then(|| synchrony(series))
                        .transpose()?,
                };
                Ok((
                    states,
                    (
                        series.region_count(),
                        series.names().map(<[String]>::to_vec),
                        vectors.length(),
                    ),
                ))
            })
        });
        let (subjects, mut shapes): (Vec<_>, Vec<_>) =
            looked.collect::<Vec<_>>().into_iter().collect::<Result<_, Error>>()?;
        let (regions, names, length) = shapes.swap_remove(0);
        Ok(Cohort {
            layout: Layout::new(self.search.kind, regions, &lost),
            surveyed,
            lost,
            subjects,
            names,
            length,
        })
    }

    fn with_vectors<T>(
        &self,
        own: &Surveyed,
        lost: &[usize],
        work: impl FnOnce(&TimeSeries, &StateVectors) -> Result<T, BoxError>,
    ) -> Result<T, Error> {
        let input = own.input(&self.pipeline, lost)?;
        let attempt = || {
            let series =
                input.series().ok_or("it holds weights, but states are found in signals")?;
            work(series, &self.search.kind.vectors(series)?)
        };
        attempt().map_err(|cause| own.subject.blame(cause))
    }

    /// Every this many steps of the cohort fit the budget.
    fn stride(&self, cohort: &Cohort) -> usize {
        let steps: usize = cohort.subjects.iter().map(|own| own.sequence.states.len()).sum();
        steps.div_ceil((self.budget / (4 * cohort.length)).max(1))
    }

    /// The vectors to fit on, and each subject's steps among them.
    fn sample(&self, cohort: &Cohort) -> Result<(Vec<Vec<usize>>, Array2<f32>), Error> {
        let (stride, length, mut before) = (self.stride(cohort), cohort.length, 0usize);
        let mut wanted: Vec<Vec<usize>> = Vec::new();
        for steps in cohort.subjects.iter().map(|own| own.sequence.states.len()) {
            wanted
                .push((before.next_multiple_of(stride) - before..steps).step_by(stride).collect());
            before += steps;
        }
        // Each subject writes into its own part of one array, whose unused rows are then closed up.
        let rows = before.div_ceil(stride);
        memory::check_bytes("the vectors", 4.0 * rows as f64 * length as f64)?;
        let mut cells = vec![0f32; rows * length];
        let mut rest = &mut cells[..];
        let parts: Vec<&mut [f32]> = wanted
            .iter()
            .map(|own| rest.split_off_mut(..own.len() * length).unwrap_or_default())
            .collect();
        let stage = self.reporter.stage("vectors", wanted.len());
        let filled = parts.into_par_iter().zip(&wanted).zip(&cohort.surveyed).map(
            |((part, wanted), own)| {
                let mut steps = Vec::new();
                self.with_vectors(own, &cohort.lost, |_, vectors| {
                    Ok(vectors.for_each(wanted.iter().copied(), |step, vector| {
                        for (cell, &entry) in part[steps.len() * length..].iter_mut().zip(vector) {
                            *cell = entry as f32;
                        }
                        steps.push(step);
                    })?)
                })?;
                stage.advance(1);
                Ok(steps)
            },
        );
        let steps: Vec<Vec<usize>> = filled.collect::<Result<_, Error>>()?;
        let (mut from, mut to) = (0, 0);
        for (own, wanted) in steps.iter().zip(&wanted) {
            if from != to {
                cells.copy_within(from..from + own.len() * length, to);
            }
            (from, to) = (from + wanted.len() * length, to + own.len() * length);
        }
        cells.truncate(to);
        Ok((
            steps,
            Array2::from_shape_vec((to / length, length), cells).expect("it has whole rows"),
        ))
    }

    fn label_all(&self, cohort: &mut Cohort, centres: &Array2<f64>) -> Result<(), Error> {
        let stage = self.reporter.stage("labelling", cohort.subjects.len());
        cohort.subjects.par_iter_mut().zip(&cohort.surveyed).try_for_each(|(states, own)| {
            states.sequence = self.with_vectors(own, &cohort.lost, |_, vectors| {
                Ok(self.search.label(vectors, centres.view())?)
            })?;
            stage.advance(1);
            Ok(())
        })
    }

    fn finish(&self, cohort: Cohort, centres: &Array2<f64>) -> Result<StateResults, Error> {
        let mut warnings = warnings(&cohort.surveyed, &cohort.lost);
        for (own, surveyed) in cohort.subjects.iter().zip(&cohort.surveyed) {
            if own.sequence.states.iter().all(Option::is_none) {
                return Err(surveyed
                    .subject
                    .blame(Error::NothingObserved { steps: own.sequence.states.len() }));
            }
        }
        warnings.extend(private_states(&cohort.subjects, centres.nrows()));
        if cohort.subjects.iter().any(|own| own.sequence.seconds.is_none()) {
            warnings.push(
                "without a repetition time there are no dwell times or switching rates".into(),
            );
        }
        let [kind, distance] = self.search.names().map(String::from);
        Ok(StateResults {
            kind,
            distance,
            centres: cohort.layout.spread(centres),
            names: cohort.names,
            subjects: cohort.subjects,
            fitted_steps: 0,
            counts: Vec::new(),
            warnings,
        })
    }
}

/// Warns of each state that is mostly one subject's, in a cohort where chance would not make it so.
fn private_states(subjects: &[SubjectStates], states: usize) -> impl Iterator<Item = String> {
    (0..states).filter(|_| subjects.len() >= 8).filter_map(|state| {
        let steps = |own: &&SubjectStates| own.sequence.steps_in(state);
        let (most, all) = (subjects.iter().max_by_key(steps)?, subjects.iter().map(|own| steps(&own)).sum::<usize>());
        (2 * steps(&most) > all).then(|| format!("state {state} has {} of its {all} steps in {}, so it is that subject's, and not the cohort's: try fewer states", steps(&most), most.name))
    })
}

/// Numbers the states by their falling share of all steps, and returns each one's old number.
fn by_occupancy(subjects: &mut [SubjectStates], states: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..states).collect();
    order.sort_by_cached_key(|&state| {
        std::cmp::Reverse(
            subjects
                .iter()
                .flat_map(|own| &own.sequence.states)
                .filter(|&&own| own == Some(state))
                .count(),
        )
    });
    for state in subjects.iter_mut().flat_map(|own| &mut own.sequence.states) {
        *state = state.and_then(|old| order.iter().position(|&own| own == old));
    }
    order
}
