use std::ops::Range;

use chronnectome_internal::vectorised;

use super::{push_panels, push_unobserved};
use crate::algebra::add_scaled;
use crate::algebra::panels::Panels;
use crate::lanes::{LANES, Lanes};
use crate::{TimeSeries, cells};

/// Fewer volumes always correlate perfectly.
pub(crate) const FEWEST_VOLUMES: usize = 3;
/// A shorter block is quicker to multiply again than to fetch.
const LEAST_SHARED: usize = 12;

/// Weighted Pearson correlations of pairs, as products of centred columns.
///
/// Each set of volumes is centred afresh. Running sums would be quicker, but one large value would
/// spoil every later window.
pub(super) struct Correlator<'a> {
    series: &'a TimeSeries,
    scores: Panels,
    /// Those of the last window.
    blocks: Vec<Block>,
}

/// Consecutive volumes, centred on their own mean.
#[derive(Default)]
struct Block {
    volumes: Range<usize>,
    highs: Range<usize>,
    moments: Moments,
    /// Those of each strip of `highs`, end to end.
    products: Vec<Lanes>,
}

#[derive(Default)]
struct Moments {
    /// The volume from whose values the means are measured, which makes a constant region exactly 0.
    origin: usize,
    means: Vec<Lanes>,
    squares: Vec<f64>,
}

/// A volume's values, or a block's means, with a weight.
#[derive(Clone, Copy)]
struct Point<'a> {
    volume: usize,
    /// What to add to the volume's values.
    shift: Option<&'a [Lanes]>,
    weight: f64,
}

impl Point<'_> {
    fn new(volume: usize, weight: f64) -> Self {
        Self { volume, shift: None, weight }
    }
}

impl<'a> Correlator<'a> {
    pub(super) fn new(series: &'a TimeSeries) -> Self {
        Self { series, scores: Panels::default(), blocks: Vec::new() }
    }

    /// Appends the correlations under `(volume, weight)`s, of the pairs whose higher region is among `highs`.
    pub(super) fn push(
        &mut self,
        weights: impl Iterator<Item = (usize, f64)>,
        highs: Range<usize>,
        out: &mut Vec<f64>,
    ) {
        let mut points: Vec<_> = weights
            .filter(|&(volume, weight)| weight > 0.0 && self.series.is_kept(volume))
            .map(|(volume, weight)| Point::new(volume, weight))
            .collect();
        if points.len() < FEWEST_VOLUMES {
            return push_unobserved(highs, out);
        }
        let most = heaviest(&points).weight;
        for point in &mut points {
            point.weight /= most;
        }
        let moments = centre(self.series, &points, highs.end, &mut self.scores);
        push_correlations(&self.scores, moments.squares, &[], highs, out);
    }

    /// The same for equal weights on the volumes from the first cut to the last. What lies between two
    /// cuts is multiplied only once if the last call had it too.
    ///
    /// By Chan's formula, the products about the common mean are those of each block about its own,
    /// plus those of the blocks' means, each weighted by its number of volumes. Nothing is subtracted.
    pub(super) fn push_blocks(&mut self, cuts: &[usize], highs: Range<usize>, out: &mut Vec<f64>) {
        let series = self.series;
        if series.usable_count(cuts[0]..cuts[cuts.len() - 1]) < FEWEST_VOLUMES {
            return push_unobserved(highs, out);
        }
        let (long, short): (Vec<_>, Vec<_>) = cuts
            .windows(2)
            .map(|ends| ends[0]..ends[1])
            .partition(|volumes| series.usable_count(volumes.clone()) >= LEAST_SHARED);
        self.hold(&long, &highs);
        let means = self.blocks.iter().map(|block| Point {
            volume: block.moments.origin,
            shift: Some(&block.moments.means),
            weight: series.usable_count(block.volumes.clone()) as f64,
        });
        let points: Vec<_> =
            means.chain(short.into_iter().flat_map(|volumes| each_kept(series, volumes))).collect();
        let moments = centre(series, &points, highs.end, &mut self.scores);
        push_correlations(&self.scores, moments.squares, &self.blocks, highs, out);
    }

    /// Holds these blocks and no others, in order.
    fn hold(&mut self, wanted: &[Range<usize>], highs: &Range<usize>) {
        let is_stale =
            |block: &mut Block| block.highs != *highs || !wanted.contains(&block.volumes);
        let mut stale: Vec<Block> = self.blocks.extract_if(.., is_stale).collect();
        for volumes in wanted {
            if self.blocks.iter().any(|block| block.volumes == *volumes) {
                continue;
            }
            let points: Vec<_> = each_kept(self.series, volumes.clone()).collect();
            let moments = centre(self.series, &points, highs.end, &mut self.scores);
            // A stale block's memory is still in the cache.
            let mut products = stale.pop().unwrap_or_default().products;
            self.scores.keep_products(highs.clone(), &mut products);
            self.blocks.push(Block {
                volumes: volumes.clone(),
                highs: highs.clone(),
                moments,
                products,
            });
        }
        self.blocks.sort_by_key(|block| block.volumes.start);
    }
}

fn each_kept<'a>(series: &TimeSeries, volumes: Range<usize>) -> impl Iterator<Item = Point<'a>> {
    volumes.filter(|&volume| series.is_kept(volume)).map(|volume| Point::new(volume, 1.0))
}

fn heaviest<'a>(points: &[Point<'a>]) -> Point<'a> {
    points.iter().fold(points[0], |best, &next| if next.weight > best.weight { next } else { best })
}

/// Fills the scores of the first `regions`: each point less the mean, times the root of its weight.
fn centre(series: &TimeSeries, points: &[Point], regions: usize, scores: &mut Panels) -> Moments {
    let (values, width) = (cells(&series.values), series.region_count());
    let row = |volume: usize| &values[volume * width..][..width];
    let total: f64 = points.iter().map(|point| point.weight).sum();
    let shares: Vec<f64> = points.iter().map(|point| point.weight / total).collect();
    let roots: Vec<f64> = points.iter().map(|point| point.weight.sqrt()).collect();
    let mut moments = Moments { origin: heaviest(points).volume, ..Moments::default() };
    vectorised(
        #[inline(always)]
        || {
            for (panel, scores) in scores.reshape(points.len(), regions).enumerate() {
                let origin = Lanes::of(row(moments.origin), panel).0;
                let (mut means, mut squares) = ([0.0; LANES], [0.0; LANES]);
                for ((score, point), &share) in scores.iter_mut().zip(points).zip(&shares) {
                    let mut value = Lanes::of(row(point.volume), panel).0;
                    add_scaled(&mut value, -1.0, &origin);
                    if let Some(shift) = point.shift {
                        add_scaled(&mut value, 1.0, &shift[panel].0);
                    }
                    add_scaled(&mut means, share, &value);
                    score.0 = value;
                }
                for (Lanes(score), &root) in scores.iter_mut().zip(&roots) {
                    // A copy cannot overlap anything, which lets the compiler vectorise.
                    let mut value = *score;
                    for lane in 0..LANES {
                        value[lane] = root * (value[lane] - means[lane]);
                        squares[lane] += value[lane] * value[lane];
                    }
                    *score = value;
                }
                moments.means.push(Lanes(means));
                moments.squares.extend(squares);
            }
        },
    );
    moments
}

/// Appends the correlations of the scores together with the blocks.
fn push_correlations(
    scores: &Panels,
    mut squares: Vec<f64>,
    blocks: &[Block],
    highs: Range<usize>,
    out: &mut Vec<f64>,
) {
    for block in blocks {
        add_scaled(&mut squares, 1.0, &block.moments.squares);
    }
    let scales: Vec<f64> =
        squares.iter().map(|&sum| if sum > 0.0 { sum.sqrt().recip() } else { f64::NAN }).collect();
    let (scale_panels, _) = scales.as_chunks::<LANES>();
    let mut done = 0;
    scores.products(highs, |strip, sums| {
        let held: Vec<&[Lanes]> = blocks.iter().map(|block| &block.products[done..]).collect();
        done += sums.len();
        vectorised(
            #[inline(always)]
            || {
                for high in strip.highs.clone() {
                    let (own, first) = (scales[high], strip.row(high).start);
                    push_panels(
                        high,
                        out,
                        #[inline(always)]
                        |panel| {
                            let mut sums = sums[first + panel].0;
                            for products in &held {
                                add_scaled(&mut sums, 1.0, &products[first + panel].0);
                            }
                            for (sum, other) in sums.iter_mut().zip(&scale_panels[panel]) {
                                *sum = (*sum * own * other).clamp(-1.0, 1.0);
                            }
                            sums
                        },
                    );
                }
            },
        );
    });
}
