mod lloyd;
mod points;

use chronnectome_internal::{Reporter, TaskKey, interrupt};
use ndarray::{Array2, ArrayView2, AsArray, Axis, Ix2};
use num_traits::AsPrimitive;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use self::lloyd::Lloyd;
pub use self::points::Distance;
use self::points::Points;
use crate::error::{check_count, same_length};
use crate::{Error, Progress};

/// The points that a silhouette is taken of.
const SILHOUETTE_POINTS: usize = 500;

/// Divides `[point, coordinate]` values into clusters, by Lloyd's method from the best of several starts by
/// k-means++. Sums are in double precision. A round costs at most O(points × coordinates × clusters).
///
/// ```
/// use chronnectome_stats::{KMeans, ndarray::array};
///
/// let clusters = KMeans::new(2).fit(&array![[9.0], [0.0], [1.0], [2.0], [11.0]])?;
/// assert_eq!((clusters.labels, clusters.centres), (vec![1, 0, 0, 0, 1], array![[1.0], [10.0]]));
/// # Ok::<(), chronnectome_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct KMeans {
    clusters: usize,
    distance: Distance,
    starts: usize,
    rounds: usize,
    seed: u64,
    reporter: Reporter,
}

/// The outcome of [`KMeans`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Clusters {
    /// The centres as `[cluster, coordinate]`.
    pub centres: Array2<f64>,
    /// Each point's nearest centre.
    pub labels: Vec<usize>,
    /// The sum of the points' distances to their centres, squared if they are Euclidean.
    pub inertia: f64,
    /// Whether the labels settled within the rounds.
    pub is_converged: bool,
}

impl KMeans {
    /// This many clusters by Euclidean distance, with 10 starts of up to 300 rounds, and seed 0.
    pub fn new(clusters: usize) -> Self {
        Self {
            clusters,
            distance: Distance::Euclidean,
            starts: 10,
            rounds: 300,
            seed: 0,
            reporter: Reporter::default(),
        }
    }

    /// Sets the distance.
    pub fn distance(self, distance: Distance) -> Self {
        Self { distance, ..self }
    }

    /// Sets the number of starts.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the most times that the centres move from one start.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as starts finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// The clusters of the best start, numbered by falling size.
    ///
    /// # Errors
    /// If there are no clusters or starts, more clusters than different points, or a point is not finite, or is 0 for the cosine.
    pub fn fit<'a, A: AsPrimitive<f64> + Sync>(
        &self,
        points: impl AsArray<'a, A, Ix2>,
    ) -> Result<Clusters, Error> {
        check_count("the number of starts", self.starts)?;
        self.with_points(points.into(), |points| {
            let (stage, mut best) = (self.reporter.stage("starts", self.starts), None::<Clusters>);
            for start in 0..self.starts {
                let found = self.settle(
                    points,
                    self.spread(
                        points,
                        &mut TaskKey::new(self.seed, "k-means").with_index(start).stream(),
                    )?,
                    self.rounds,
                );
                best = Some(best.filter(|best| best.inertia <= found.inertia).unwrap_or(found));
                stage.advance(1);
            }
            let best = best.expect("there is a start");
            let mut order: Vec<usize> = (0..self.clusters).collect();
            order.sort_by_cached_key(|&cluster| {
                std::cmp::Reverse(best.labels.iter().filter(|&&label| label == cluster).count())
            });
            let labels = best
                .labels
                .iter()
                .filter_map(|label| order.iter().position(|old| old == label))
                .collect();
            Ok(Clusters { centres: best.centres.select(Axis(0), &order), labels, ..best })
        })
    }

    /// One start from these centres, which keep their order. With no [`rounds`](Self::rounds) it only labels the points.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), or if the centres have another number or length.
    pub fn fit_from<'a, A: AsPrimitive<f64> + Sync>(
        &self,
        points: impl AsArray<'a, A, Ix2>,
        centres: ArrayView2<f64>,
    ) -> Result<Clusters, Error> {
        let points = points.into();
        same_length("the clusters and the centres", self.clusters, centres.nrows())?;
        same_length(
            "the coordinates of the points and of the centres",
            points.ncols(),
            centres.ncols(),
        )?;
        if self.rounds > 0 && self.clusters > points.nrows() {
            return Err(Error::TooManyClusters { clusters: self.clusters, points: points.nrows() });
        }
        let centres = self.with_points(centres, |given| {
            Ok((0..given.count()).map(|centre| given.scaled(centre)).collect())
        })?;
        self.with_points(points, |points| Ok(self.settle(points, centres, self.rounds)))
    }

    /// The mean silhouette of an even sample of up to 500 points: near 1 if clusters stand apart, and near 0
    /// if they touch. It is `None` if the sample has one cluster.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), or if there is not a label below the number of clusters for each point.
    pub fn silhouette<'a, A: AsPrimitive<f64> + Sync>(
        &self,
        points: impl AsArray<'a, A, Ix2>,
        labels: &[usize],
    ) -> Result<Option<f64>, Error> {
        let points = points.into();
        same_length(
            "the points and their labels",
            points.nrows(),
            labels.iter().filter(|&&label| label < self.clusters).count(),
        )?;
        same_length("the points and their labels", points.nrows(), labels.len())?;
        let count = labels.len().min(SILHOUETTE_POINTS);
        let sample: Vec<usize> = (0..count).map(|place| place * labels.len() / count).collect();
        self.with_points(points, |points| {
            let scores = sample.par_iter().map(|&point| {
                interrupt::check();
                let (coordinates, mut sums) =
                    (points.scaled(point), vec![(0.0, 0.0); self.clusters]);
                for &other in sample.iter().filter(|&&other| other != point) {
                    let separation = points.separation(other, &coordinates);
                    sums[labels[other]].0 += if self.distance == Distance::Cosine {
                        self.distance.cost(separation)
                    } else {
                        separation
                    };
                    sums[labels[other]].1 += 1.0;
                }
                let mean = |cluster: usize| sums[cluster].0 / sums[cluster].1;
                let (within, nearest) = (
                    mean(labels[point]),
                    (0..self.clusters)
                        .filter(|&cluster| cluster != labels[point])
                        .map(mean)
                        .fold(f64::NAN, f64::min),
                );
                // A point that is alone in its cluster scores 0.
                if within.is_nan() { 0.0 } else { (nearest - within) / within.max(nearest) }
            });
            Ok(crate::mean(&scores.collect::<Vec<_>>())
                .filter(|_| sample.iter().any(|&point| labels[point] != labels[0])))
        })
    }

    fn with_points<A: AsPrimitive<f64>, T>(
        &self,
        values: ArrayView2<A>,
        work: impl FnOnce(&Points<A>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        check_count("the number of clusters", self.clusters)?;
        if values.is_empty() {
            return Err(Error::TooFew { what: "the array of points", count: 0, least: 1 });
        }
        let rows = values.as_standard_layout();
        work(&Points::new(
            rows.as_slice().expect("it is in row-major order"),
            values.ncols(),
            self.distance,
        )?)
    }

    /// k-means++: each centre is a point, drawn in proportion to its cost under those before.
    fn spread<A: AsPrimitive<f64> + Sync>(
        &self,
        points: &Points<A>,
        rng: &mut impl Rng,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let (mut centres, mut costs) = (
            vec![points.scaled(rng.random_range(0..points.count()))],
            vec![f64::INFINITY; points.count()],
        );
        while centres.len() < self.clusters {
            costs.par_iter_mut().enumerate().for_each(|(point, cost)| {
                *cost = cost
                    .min(self.distance.cost(points.separation(point, &centres[centres.len() - 1])))
            });
            let mut left = rng.random::<f64>() * costs.iter().sum::<f64>();
            let mut candidates = (0..costs.len()).filter(|&point| costs[point] > 0.0);
            let last = candidates
                .clone()
                .next_back()
                .ok_or(Error::TooManyClusters { clusters: self.clusters, points: centres.len() })?;
            let drawn = candidates.find(|&point| {
                left -= costs[point];
                left < 0.0
            });
            centres.push(points.scaled(drawn.unwrap_or(last)));
        }
        Ok(centres)
    }

    fn settle<A: AsPrimitive<f64> + Sync>(
        &self,
        points: &Points<A>,
        centres: Vec<Vec<f64>>,
        rounds: usize,
    ) -> Clusters {
        let mut lloyd = Lloyd::new(points, centres);
        let is_converged = rounds > 0 && lloyd.run(rounds);
        Clusters {
            inertia: lloyd
                .separations()
                .into_iter()
                .map(|separation| self.distance.cost(separation))
                .sum(),
            centres: Array2::from_shape_fn(
                (self.clusters, points.width),
                |(cluster, coordinate)| lloyd.centres[cluster][coordinate],
            ),
            labels: lloyd.labels,
            is_converged,
        }
    }
}
