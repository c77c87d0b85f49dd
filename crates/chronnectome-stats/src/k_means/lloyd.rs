//! Lloyd's rounds. Bounds on each point's distances, kept by the triangle inequality, tell which points cannot
//! have changed their centre, so most are not read again. The result is that of reading them all.

use chronnectome_internal::interrupt;
use num_traits::AsPrimitive;
use rayon::prelude::*;

use super::points::{Distance, Points};
use crate::descriptive::median_in_place;

/// Covers the rounding of the bounds.
const MARGIN: f64 = 1.0 + 1e-9;

struct Place {
    label: usize,
    /// At least its distance to its own centre.
    upper: f64,
    /// At most its distance to each centre.
    lower: Vec<f64>,
}

pub(super) struct Lloyd<'a, A> {
    points: &'a Points<'a, A>,
    pub(super) centres: Vec<Vec<f64>>,
    places: Vec<Place>,
    /// Each point's cluster, as the sums have it.
    pub(super) labels: Vec<usize>,
    sums: Vec<Vec<f64>>,
    sizes: Vec<usize>,
}

impl<'a, A: AsPrimitive<f64> + Sync> Lloyd<'a, A> {
    /// Gives each point its nearest centre, the first at a tie.
    pub(super) fn new(points: &'a Points<'a, A>, centres: Vec<Vec<f64>>) -> Self {
        let places = (0..points.count())
            .map(|_| Place { label: 0, upper: f64::INFINITY, lower: vec![0.0; centres.len()] })
            .collect();
        let (sums, sizes) = (vec![vec![0.0; points.width]; centres.len()], vec![0; centres.len()]);
        let mut lloyd = Self { points, centres, places, labels: Vec::new(), sums, sizes };
        lloyd.assign();
        lloyd.labels = lloyd.places.iter().map(|place| place.label).collect();
        lloyd
    }

    /// Tells whether the labels settled within these rounds.
    pub(super) fn run(&mut self, rounds: usize) -> bool {
        for (point, &label) in self.labels.iter().enumerate() {
            self.points.add_to(&mut self.sums[label], 1.0, point);
            self.sizes[label] += 1;
        }
        for _ in 0..rounds {
            interrupt::check();
            self.fill_empty_clusters();
            self.move_centres();
            self.assign();
            let changed: Vec<usize> = (0..self.labels.len())
                .filter(|&point| self.labels[point] != self.places[point].label)
                .collect();
            if changed.is_empty() {
                return true;
            }
            for point in changed {
                self.transfer(point, self.places[point].label);
            }
        }
        false
    }

    pub(super) fn separations(&self) -> Vec<f64> {
        self.labels
            .par_iter()
            .enumerate()
            .map(|(point, &label)| self.points.separation(point, &self.centres[label]))
            .collect()
    }

    fn assign(&mut self) {
        self.places.par_iter_mut().with_min_len(64).enumerate().for_each(|(point, place)| {
            let mut is_exact = false;
            for (centre, values) in self.centres.iter().enumerate() {
                if centre != place.label && !is_exact && place.lower[centre] <= place.upper * MARGIN
                {
                    place.upper = self.points.separation(point, &self.centres[place.label]);
                    (place.lower[place.label], is_exact) = (place.upper, true);
                }
                if centre != place.label && place.lower[centre] <= place.upper * MARGIN {
                    place.lower[centre] = self.points.separation(point, values);
                    if (place.lower[centre], centre) < (place.upper, place.label) {
                        (place.label, place.upper) = (centre, place.lower[centre]);
                    }
                }
            }
        });
    }

    fn transfer(&mut self, point: usize, to: usize) {
        let from = std::mem::replace(&mut self.labels[point], to);
        self.points.add_to(&mut self.sums[from], -1.0, point);
        self.points.add_to(&mut self.sums[to], 1.0, point);
        self.sizes[from] -= 1;
        self.sizes[to] += 1;
    }

    /// An empty cluster takes the point that is farthest from its centre, as in scikit-learn.
    fn fill_empty_clusters(&mut self) {
        while let Some(empty) = self.sizes.iter().position(|&size| size == 0) {
            let separations = self.separations();
            let movable =
                (0..separations.len()).filter(|&point| self.sizes[self.labels[point]] > 1);
            let Some(farthest) = movable.max_by(|&a, &b| separations[a].total_cmp(&separations[b]))
            else {
                return;
            };
            self.transfer(farthest, empty);
            (self.places[farthest].label, self.places[farthest].upper) = (empty, f64::INFINITY);
        }
    }

    fn move_centres(&mut self) {
        let mut shifts = Vec::new();
        for cluster in 0..self.centres.len() {
            let sum = &self.sums[cluster];
            let divided = |by: f64| {
                if by > 0.0 {
                    sum.iter().map(|sum| sum / by).collect()
                } else {
                    self.centres[cluster].clone()
                }
            };
            let centre = match self.points.distance {
                Distance::Euclidean => divided(self.sizes[cluster] as f64),
                Distance::Cosine => divided(sum.iter().map(|sum| sum * sum).sum::<f64>().sqrt()),
                Distance::CityBlock => self.median(cluster),
            };
            shifts.push(self.points.distance.separation(&centre, 1.0, &self.centres[cluster]));
            self.centres[cluster] = centre;
        }
        for place in &mut self.places {
            place.upper += shifts[place.label];
            for (lower, shift) in place.lower.iter_mut().zip(&shifts) {
                *lower -= shift;
            }
        }
    }

    fn median(&self, cluster: usize) -> Vec<f64> {
        // Several coordinates at once, so that each line of the cache is fetched once.
        const TOGETHER: usize = 16;
        let members: Vec<usize> =
            (0..self.labels.len()).filter(|&point| self.labels[point] == cluster).collect();
        let medians =
            (0..self.points.width).into_par_iter().step_by(TOGETHER).flat_map_iter(|first| {
                let mut columns =
                    vec![vec![0.0; members.len()]; TOGETHER.min(self.points.width - first)];
                for (place, &point) in members.iter().enumerate() {
                    for (column, value) in columns.iter_mut().zip(&self.points.raw(point)[first..])
                    {
                        column[place] = value.as_();
                    }
                }
                columns.into_iter().map(|mut column| median_in_place(&mut column))
            });
        medians.collect()
    }
}
