//! How many states are there, and do they come back?

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use chronnectome_internal::TaskKey;
use chronnectome_signal::{Note, TimeSeries};
use chronnectome_stats::{GaussianChain, adjusted_rand_index, best_matching, mean, pearson};
use ndarray::{Array2, Axis};

use super::hidden::Projected;
use super::{StateCount, StateSearch, StateStudy, SubjectSteps};
use crate::Error;
use crate::cohort::Subject;
use crate::cohort::participants::person_in;
use crate::engine::{SubjectRun, parallel};
use crate::methods::state_search::points_of;

/// A larger cohort is compared on a sample of its people.
const MOST_PEOPLE: usize = 200;
/// Random halvings of the people, and other seeds.
const REPEATS: usize = 2;
/// A number stands out if its last state gains this many times as much as any further state does.
const CLEAR_DROP: f64 = 3.0;

/// One subject's steps.
enum Steps {
    Vectors(Array2<f32>),
    Volumes(Projected),
}

enum Fit {
    Centres(Array2<f64>),
    Chain(GaussianChain),
}

fn stacked(subjects: &[&Steps]) -> Array2<f32> {
    let views: Vec<_> = subjects
        .iter()
        .filter_map(
            |steps| if let Steps::Vectors(points) = steps { Some(points.view()) } else { None },
        )
        .collect();
    ndarray::concatenate(Axis(0), &views).unwrap_or_default()
}

fn volumes<'a>(subjects: &[&'a Steps]) -> Vec<&'a Projected> {
    subjects
        .iter()
        .filter_map(|steps| if let Steps::Volumes(volumes) = steps { Some(volumes) } else { None })
        .collect()
}

impl Fit {
    fn of(search: &StateSearch, states: usize, subjects: &[&Steps]) -> Result<Self, Error> {
        if !search.is_hidden_markov {
            return Ok(Self::Centres(search.k_means(states).fit(&stacked(subjects))?.centres));
        }
        let runs: Vec<_> = volumes(subjects).into_iter().flat_map(Projected::runs).collect();
        Ok(Self::Chain(search.markov(states).fit(&runs)?.chain))
    }

    /// Each step's state, and the inertia or the log-likelihood for each step.
    fn apply(&self, search: &StateSearch, subjects: &[&Steps]) -> Result<(Vec<usize>, f64), Error> {
        let (mut labels, mut total) = (Vec::new(), 0.0);
        match self {
            Self::Centres(centres) => {
                let found = search
                    .k_means(centres.nrows())
                    .rounds(0)
                    .fit_from(&stacked(subjects), centres.view())?;
                (labels, total) = (found.labels, found.inertia);
            }
            Self::Chain(chain) => {
                for subject in volumes(subjects) {
                    labels.extend(subject.labels(chain)?);
                    total += subject
                        .runs()
                        .map(|run| Ok(chain.probabilities(run)?.1))
                        .sum::<Result<f64, Error>>()?;
                }
            }
        }
        let each = total / labels.len() as f64;
        Ok((labels, each))
    }

    /// Each state less the mean state. A hidden Markov state is its mean and its covariance together.
    fn deviations(&self) -> Array2<f64> {
        let centres = match self {
            Self::Centres(centres) => centres.clone(),
            Self::Chain(chain) => {
                let (states, signals) = chain.means().dim();
                let covariances =
                    Array2::from_shape_fn((states, signals * signals), |(state, cell)| {
                        chain.covariances()[(state, cell / signals, cell % signals)]
                    });
                ndarray::concatenate![Axis(1), chain.means(), covariances]
            }
        };
        &centres - centres.sum_axis(Axis(0)) / centres.nrows() as f64
    }

    /// The mean correlation of the states that match best, one to one.
    fn agreement(&self, other: &Self) -> Option<f64> {
        let (first, second) = (self.deviations(), other.deviations());
        let correlation = |(a, b)| {
            pearson(&first.row(a).to_vec(), &second.row(b).to_vec())
                .ok()
                .flatten()
                .map_or(f64::NAN, |found| found.coefficient)
        };
        let scores = Array2::from_shape_fn([first.nrows(); 2], correlation);
        mean(
            &best_matching(scores.view())
                .ok()?
                .into_iter()
                .enumerate()
                .map(|cell| scores[cell])
                .collect::<Vec<_>>(),
        )
    }
}

/// The subjects that are compared, and each one's person.
struct Compared<'a> {
    search: &'a StateSearch,
    people: Vec<usize>,
    data: Vec<Steps>,
    copies: Vec<Steps>,
}

impl Compared<'_> {
    /// The held-out score and the agreement, over fits to two halves of the people.
    fn by_halves(&self, data: &[Steps], states: usize) -> Result<[Option<f64>; 2], Error> {
        let (mut scores, mut agreements) = (Vec::new(), Vec::new());
        for repeat in (0..REPEATS).filter(|_| self.people.iter().any(|&person| person > 0)) {
            // People are in a random order, so these are two halvings at right angles.
            let count = self.people.iter().max().map_or(0, |last| last + 1);
            let side = |person: usize| if repeat == 0 { person % 2 } else { 2 * person / count };
            let halves = [0, 1].map(|half| {
                data.iter()
                    .zip(&self.people)
                    .filter(|(_, person)| side(**person) == half)
                    .map(|(steps, _)| steps)
                    .collect::<Vec<_>>()
            });
            let fits = parallel::try_map(2, |half| Fit::of(self.search, states, &halves[half]))?;
            scores.extend([
                fits[0].apply(self.search, &halves[1])?.1,
                fits[1].apply(self.search, &halves[0])?.1,
            ]);
            agreements.extend(fits[0].agreement(&fits[1]));
        }
        Ok([mean(&scores), mean(&agreements)])
    }

    fn seed_agreement(&self, states: usize) -> Result<Option<f64>, Error> {
        let everyone: Vec<&Steps> = self.data.iter().collect();
        let labels = parallel::try_map(REPEATS + 1, |repeat| {
            let search = self.search.seed(self.search.seed.wrapping_add(repeat as u64));
            Ok::<_, Error>(Fit::of(&search, states, &everyone)?.apply(&search, &everyone)?.0)
        })?;
        let index =
            |first: usize| adjusted_rand_index(&labels[first], &labels[(first + 1) % labels.len()]);
        Ok(mean(&(0..labels.len()).map(index).collect::<Result<Vec<_>, _>>()?))
    }
}

impl StateStudy {
    fn compared(
        &self,
        subjects: &[Subject],
        found: &[SubjectRun<SubjectSteps>],
        axes: Option<&Array2<f64>>,
    ) -> Result<Compared<'_>, Error> {
        let key = |subject: &SubjectRun<SubjectSteps>| {
            TaskKey::new(self.search.seed, person_in(&subject.name)).digest()
        };
        let keys: Vec<u64> = found
            .iter()
            .map(key)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .take(MOST_PEOPLE)
            .collect();
        let (taken, people): (Vec<_>, Vec<usize>) = found
            .iter()
            .filter_map(|subject| Some((subject, keys.binary_search(&key(subject)).ok()?)))
            .unzip();
        // The data, their copies and the halves of a fit share the study's memory.
        let bytes: usize = taken
            .iter()
            .map(|subject| 4 * subject.output.length * subject.output.sequence.states.len())
            .sum();
        let stride = (4 * bytes).div_ceil(self.budget.max(1)).min(
            taken.iter().map(|subject| subject.output.sequence.states.len()).min().unwrap_or(1),
        );
        let steps_of = |signals: &TimeSeries| match axes {
            Some(axes) => Ok(Steps::Volumes(Projected::new(signals, axes))),
            None => {
                let vectors = self.search.kind.vectors(signals)?;
                Ok(Steps::Vectors(
                    points_of(&vectors, (0..vectors.step_count()).step_by(stride))?.1,
                ))
            }
        };
        let both = parallel::try_map(taken.len(), |place| {
            let (stages, mut copies) = (self.reloaded(subjects, taken[place])?, Vec::new());
            stages.each_copy(1, self.search.seed, &mut |copy| {
                copies.push(copy.signals().and_then(steps_of))
            })?;
            Ok::<_, Error>((steps_of(stages.signals()?)?, copies.remove(0)?))
        })?;
        let (data, copies) = both.into_iter().unzip();
        Ok(Compared { search: &self.search, people, data, copies })
    }

    /// Scores each number of states, and marks the one that is chosen.
    pub(super) fn stability(
        &self,
        range: &RangeInclusive<usize>,
        subjects: &[Subject],
        found: &[SubjectRun<SubjectSteps>],
        axes: Option<&Array2<f64>>,
    ) -> Result<(Vec<StateCount>, Option<Note>), Error> {
        let (compared, (&least, &most)) =
            (self.compared(subjects, found, axes)?, (range.start(), range.end()));
        let (mut counts, mut held_out, stage) = (
            Vec::new(),
            BTreeMap::new(),
            self.runner.reporter.stage("numbers of states", most + 1 - least),
        );
        for states in range.clone() {
            // Half of the people may be too few for states that all of them can bear.
            let [score, half_agreement] =
                compared.by_halves(&compared.data, states).unwrap_or_default();
            held_out.extend(score.map(|score| (states, score)));
            counts.push(StateCount {
                held_out: score,
                seed_agreement: compared.seed_agreement(states)?,
                half_agreement,
                stationary_half_agreement: compared
                    .by_halves(&compared.copies, states)
                    .unwrap_or_default()[1],
                chosen: least == most,
                ..StateCount::blank(states)
            });
            stage.advance(1);
        }
        if least == most {
            return Ok((counts, None));
        }
        for states in [least - 1, most + 1].into_iter().filter(|&states| states > 0) {
            held_out.extend(
                compared.by_halves(&compared.data, states).unwrap_or_default()[0]
                    .map(|score| (states, score)),
            );
        }
        let sign = if self.search.is_hidden_markov { 1.0 } else { -1.0 };
        let gains: BTreeMap<usize, f64> = held_out
            .iter()
            .filter_map(|(&states, score)| {
                Some((states, sign * (score - held_out.get(&(states - 1))?)))
            })
            .collect();
        let (chosen, note) = choice(&counts, &gains)?;
        counts[chosen - least].chosen = true;
        Ok((counts, note))
    }
}

/// The number after which the held-out gains drop most sharply, if that stands out, and otherwise the one whose halves agree best.
fn choice(
    counts: &[StateCount],
    gains: &BTreeMap<usize, f64>,
) -> Result<(usize, Option<Note>), Error> {
    // A gain is never taken as less than this, so that two gains near 0 make no large ratio.
    let least_gain = 0.02 * gains.values().copied().fold(1e-12, f64::max);
    let drop = |states: usize| {
        Some(
            gains.get(&states)?
                / gains
                    .range(states + 1..)
                    .map(|(_, &gain)| gain)
                    .reduce(f64::max)?
                    .max(least_gain),
        )
    };
    let best = |score: &dyn Fn(&StateCount) -> Option<f64>| {
        counts
            .iter()
            .filter_map(|count| Some((count.states, score(count)?)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    };
    match (best(&|count| drop(count.states)), best(&|count| count.half_agreement)) {
        (Some((states, CLEAR_DROP..)), _) => Ok((states, None)),
        (_, Some((states, _))) => {
            let message = format!("no number of states stands out, so {states} were taken, which agree best between halves of the people. A finding should also hold with other numbers");
            Ok((states, Some(Note::warning("no_clear_state_count", message))))
        }
        _ => Err(Error::Choice { problem: "choosing a number of states needs at least two people, each half of whom has enough steps for a fit: give one number".into() }),
    }
}
