//! Fits each model to each group, with intervals, and tests whether groups need other parameters.

use chronnectome_graph::TemporalGraph;
use chronnectome_internal::TaskKey;
use chronnectome_stats::{critical_t, quantile};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::profile::{
    self, DENSITIES, Profile, Size, SubjectProfile, Target, YARDSTICKS, is_fitted, moments,
};
use super::rival::{Draws, Point, Rival};
use super::surface::{Surface, spread_points};
use super::{Difference, GroupFit, ModelScore, Parameter};
use crate::Error;
use crate::engine::parallel;
use crate::methods::Measures;

/// The draws of each candidate, those that correct the surface at a fit, and those that are reported.
const SEARCH_DRAWS: usize = 24;
const CORRECTING_DRAWS: usize = 300;
const REPORTED_DRAWS: usize = 200;
const RESAMPLES: usize = 400;
const RELABELLINGS: usize = 499;

pub(super) struct Group<'a> {
    pub(super) name: String,
    pub(super) subjects: Vec<&'a SubjectProfile>,
}

impl Group<'_> {
    fn target(&self) -> Target {
        Target::of(self.subjects.iter().map(|subject| &subject.values))
    }

    pub(super) fn sizes(&self) -> Vec<&Size> {
        let mut sizes: Vec<&Size> = self.subjects.iter().map(|subject| &subject.size).collect();
        sizes.sort();
        sizes
    }

    /// The same resample for every model. Few subjects vary less than their population, which Student's t makes up for.
    fn resampled(&self, whole: &Target, key: TaskKey) -> Target {
        let (count, rng) = (self.subjects.len(), &mut key.stream());
        let picked: Vec<&Profile> =
            (0..count).map(|_| &self.subjects[rng.random_range(0..count)].values).collect();
        let (found, widening) = (
            Target::of(picked.into_iter()),
            critical_t(count - 1) / 1.96 * (count as f64 / (count - 1) as f64).sqrt(),
        );
        let cells = 0..whole.means.len();
        let means = cells
            .clone()
            .map(|cell| whole.means[cell] + widening * (found.means[cell] - whole.means[cell]));
        // A resample that repeats one subject must not make every miss look huge.
        Target {
            means: means.collect(),
            scales: cells.map(|cell| found.scales[cell].max(whole.scales[cell] / 2.0)).collect(),
        }
    }
}

/// Only the fitted cells count, and the surface is known to be off by `errors`.
fn for_fit(target: &Target, errors: &[f64]) -> Target {
    let scales = target
        .scales
        .iter()
        .enumerate()
        .map(|(cell, &scale)| if is_fitted(cell) { scale } else { f64::NAN });
    Target {
        means: target
            .means
            .iter()
            .enumerate()
            .map(|(cell, mean)| mean + errors.get(cell).unwrap_or(&0.0))
            .collect(),
        scales: scales.collect(),
    }
}

pub(super) struct Arena<'a> {
    /// Everyone, and then each group.
    pub(super) groups: &'a [Group<'a>],
    pub(super) measures: Measures,
    pub(super) overlap: f64,
    pub(super) seed: u64,
}

/// One model's fit to one group, with its held-out misfit in each resample.
type Entry = (ModelScore, Vec<f64>);

impl Arena<'_> {
    fn key(&self, purpose: &str) -> TaskKey {
        TaskKey::new(self.seed, purpose)
    }

    fn profiles(
        &self,
        rival: Rival,
        point: &[f64],
        group: &Group,
        (purpose, count): (&str, usize),
    ) -> Result<Vec<Profile>, Error> {
        let sizes = group.sizes();
        let degrees = DENSITIES.map(|density| density * (sizes[sizes.len() / 2].nodes - 1) as f64);
        let measure = |networks: &[TemporalGraph]| profile::of_networks(&self.measures, networks);
        Draws { sizes: &sizes, degrees: &degrees, count, key: self.key(purpose) }
            .of(rival.model(point, self.overlap)?, &measure)
    }

    /// Covers the whole range, and then adds candidates wherever the fits of resampled subjects land.
    fn surface(&self, rival: Rival) -> Result<Surface, Error> {
        let (sides, mut surface, everyone) =
            (rival.ranges().len(), Surface::new(), for_fit(&self.groups[0].target(), &[]));
        let draw = |point: &[f64]| {
            Ok(moments(
                self.profiles(rival, point, &self.groups[0], ("search", SEARCH_DRAWS))?.iter(),
            )[0]
            .clone())
        };
        surface.add(spread_points(sides, 0..10 * sides * sides + 10), &draw, &everyone)?;
        for (round, width) in [0.4, 0.25, 0.15].into_iter().enumerate() {
            let shifts = spread_points(sides, 1000 * round..1000 * round + 3 * sides * sides + 1);
            let points = parallel::map(shifts.len(), |index| {
                let group = &self.groups[index % self.groups.len()];
                let found = surface.best(&for_fit(
                    &group.resampled(&group.target(), self.key("refining").with_index(index)),
                    &[],
                ));
                let width = width * sides as f64 / 4.0;
                found
                    .iter()
                    .zip(&shifts[index])
                    .map(|(at, shift)| (at + width * (shift - 0.5)).clamp(0.0, 1.0))
                    .collect()
            });
            surface.add(points, &draw, &everyone)?;
        }
        Ok(surface)
    }

    fn entry(&self, rival: Rival, surface: &Surface, group: &Group) -> Result<Entry, Error> {
        // All candidates share a few draws, and so share their error. Many more draws at the fit tell that error.
        let target = group.target();
        let rough = surface.best(&for_fit(&target, &[]));
        let (fresh, predicted) = (
            self.profiles(rival, &rough, group, ("correction", CORRECTING_DRAWS))?,
            surface.at(&rough),
        );
        let errors_by = |draws: Vec<&Profile>| -> Profile {
            predicted
                .iter()
                .zip(&moments(draws.into_iter())[0])
                .map(|(guess, mean)| guess - mean)
                .collect()
        };
        let point =
            surface.best_near(&for_fit(&target, &errors_by(fresh.iter().collect())), &rough);
        let resampled: Vec<(Point, f64)> = parallel::map(RESAMPLES, |round| {
            let (target, rng) = (
                group.resampled(&target, self.key("subjects").with_index(round)),
                &mut self.key("draws").with_index(round).stream(),
            );
            let errors =
                errors_by(fresh.iter().map(|_| &fresh[rng.random_range(0..fresh.len())]).collect());
            let found = surface.best_near(&for_fit(&target, &errors), &point);
            let profile: Profile =
                surface.at(&found).iter().zip(errors).map(|(guess, error)| guess - error).collect();
            (found, target.misfit(&profile, false))
        });
        let parameter = |(side, range): (usize, &super::rival::Range)| {
            let places: Vec<f64> = resampled.iter().map(|(found, _)| found[side]).collect();
            let [low, high] =
                [0.025, 0.975].map(|level| quantile(&places, level).unwrap_or(f64::NAN));
            let is_settled = high - low < 1.0 / 3.0 && low > 0.0 && high < 1.0;
            Parameter {
                name: range.name,
                value: range.at(point[side]),
                interval: range.at(low.min(point[side]))..=range.at(high.max(point[side])),
                is_settled,
            }
        };
        let score = ModelScore {
            fitted: Some(rival.model(&point, self.overlap)?),
            parameters: rival.ranges().iter().enumerate().map(parameter).collect(),
            ..ModelScore::of(
                rival.name(),
                &target,
                self.profiles(rival, &point, group, ("report", REPORTED_DRAWS))?.iter(),
            )
        };
        Ok((score, resampled.into_iter().map(|(_, misfit)| misfit).collect()))
    }

    /// How far the groups' parameters lie apart, against the same for relabelled subjects.
    fn differences(&self, rival: Rival, surface: &Surface) -> Vec<Difference> {
        let (start, everyone) =
            (surface.best(&for_fit(&self.groups[0].target(), &[])), self.groups[0].target());
        let pooled: Vec<&Profile> = self.groups[1..]
            .iter()
            .flat_map(|group| &group.subjects)
            .map(|subject| &subject.values)
            .collect();
        let spreads = parallel::map(RELABELLINGS + 1, |round| {
            let mut order = pooled.clone();
            if round > 0 {
                order.shuffle(&mut self.key("relabelling").with_index(round).stream());
            }
            let mut rest = &order[..];
            let fit = |group: &Group| {
                let means = Target::of(
                    rest.split_off(..group.subjects.len()).unwrap_or_default().iter().copied(),
                )
                .means;
                surface.best_near(
                    &for_fit(&Target { means, scales: everyone.scales.clone() }, &[]),
                    &start,
                )
            };
            let points: Vec<Point> = self.groups[1..].iter().map(fit).collect();
            let spread = |side: usize| {
                chronnectome_stats::standard_deviation(
                    &points.iter().map(|point| point[side]).collect::<Vec<_>>(),
                )
                .unwrap_or(0.0)
            };
            (0..start.len()).map(spread).collect::<Vec<f64>>()
        });
        let difference = |(side, range): (usize, &super::rival::Range)| {
            let as_large =
                spreads.iter().filter(|other| other[side] >= spreads[0][side] - 1e-9).count();
            Difference {
                model: rival.name(),
                parameter: range.name,
                p_value: as_large as f64 / spreads.len() as f64,
            }
        };
        rival.ranges().iter().enumerate().map(difference).collect()
    }

    pub(super) fn run(
        &self,
        rivals: &[Rival],
        advance: &dyn Fn(),
    ) -> Result<(Vec<GroupFit>, Vec<Difference>), Error> {
        let (mut entries, mut differences) =
            (vec![Vec::<Entry>::new(); self.groups.len()], Vec::new());
        for &rival in rivals {
            let surface = self.surface(rival)?;
            for (group, entries) in self.groups.iter().zip(&mut entries) {
                entries.push(self.entry(rival, &surface, group)?);
            }
            if self.groups.len() > 2 {
                differences.extend(self.differences(rival, &surface));
            }
            advance();
        }
        Ok((
            self.groups
                .iter()
                .zip(entries)
                .map(|(group, entries)| ranked(group, &entries))
                .collect(),
            differences,
        ))
    }
}

fn ranked(group: &Group, entries: &[Entry]) -> GroupFit {
    let (target, winner) = (group.target(), |round: usize| {
        (0..entries.len()).min_by(|&a, &b| entries[a].1[round].total_cmp(&entries[b].1[round]))
    });
    let wins = |place: usize| {
        (0..RESAMPLES).filter(|&round| winner(round) == Some(place)).count() as f64
            / RESAMPLES as f64
    };
    let mut models: Vec<ModelScore> = entries
        .iter()
        .enumerate()
        .map(|(place, (score, _))| ModelScore { wins: Some(wins(place)), ..score.clone() })
        .collect();
    models.sort_by(|a, b| a.held_out_misfit.total_cmp(&b.held_out_misfit));
    for (place, name) in YARDSTICKS
        .into_iter()
        .enumerate()
        .filter(|(place, _)| group.subjects.iter().all(|subject| subject.yardsticks.len() > *place))
    {
        models.push(ModelScore::of(
            name,
            &target,
            group.subjects.iter().map(|subject| &subject.yardsticks[place]),
        ));
    }
    GroupFit {
        name: group.name.clone(),
        subjects: group.subjects.len(),
        data: [target.means, target.scales],
        models,
    }
}
