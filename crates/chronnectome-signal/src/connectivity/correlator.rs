use std::ops::Range;

use chronnectome_internal::vectorised;

use super::{push_panels, push_unobserved};
use crate::algebra::add_scaled;
use crate::algebra::panels::Panels;
use crate::lanes::{LANES, Lanes, Real};
use crate::{TimeSeries, cells};

/// Fewer volumes always correlate perfectly.
pub(crate) const FEWEST_VOLUMES: usize = 3;
/// A shorter block is quicker to multiply again than to fetch.
const LEAST_SHARED: usize = 12;

/// Weighted Pearson correlations of pairs, as products of centred columns.
///
/// Each set of volumes is centred afresh. Running sums would be quicker, but one large value would
/// spoil every later window.
pub(super) struct Correlator<'a, T = f64> {
    series: &'a TimeSeries,
    /// For `f32`, the factors that bring each region near 1, whatever its unit.
    scales: Vec<Lanes>,
    scores: Panels<T>,
    /// Those of the last window.
    blocks: Vec<Block<T>>,
}

/// Consecutive volumes, centred on their own mean.
#[derive(Default)]
struct Block<T> {
    volumes: Range<usize>,
    highs: Range<usize>,
    moments: Moments<T>,
    /// Those of each strip of `highs`, end to end.
    products: Vec<Lanes<T>>,
}

#[derive(Default)]
struct Moments<T> {
    /// The volume from whose values the means are measured, which makes a constant region exactly 0.
    origin: usize,
    means: Vec<Lanes<T>>,
    squares: Vec<T>,
}

/// A volume's values, or a block's means, with a weight.
#[derive(Clone, Copy)]
struct Point<'a, T> {
    volume: usize,
    /// What to add to the volume's values.
    shift: Option<&'a [Lanes<T>]>,
    weight: f64,
}

impl<T> Point<'_, T> {
    fn new(volume: usize, weight: f64) -> Self {
        Self { volume, shift: None, weight }
    }
}

impl<'a, T: Real> Correlator<'a, T> {
    pub(super) fn new(series: &'a TimeSeries) -> Self {
        let scales = if T::IS_SINGLE { scales_of(series) } else { Vec::new() };
        Self { series, scales, scores: Panels::default(), blocks: Vec::new() }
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
        let moments = centre(self.series, &self.scales, &points, highs.end, &mut self.scores);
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
        let moments = centre(series, &self.scales, &points, highs.end, &mut self.scores);
        push_correlations(&self.scores, moments.squares, &self.blocks, highs, out);
    }

    /// Holds these blocks and no others, in order.
    fn hold(&mut self, wanted: &[Range<usize>], highs: &Range<usize>) {
        let is_stale =
            |block: &mut Block<T>| block.highs != *highs || !wanted.contains(&block.volumes);
        let mut stale: Vec<Block<T>> = self.blocks.extract_if(.., is_stale).collect();
        for volumes in wanted {
            if self.blocks.iter().any(|block| block.volumes == *volumes) {
                continue;
            }
            let points: Vec<_> = each_kept(self.series, volumes.clone()).collect();
            let moments = centre(self.series, &self.scales, &points, highs.end, &mut self.scores);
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

fn each_kept<'a, T: Real>(
    series: &TimeSeries,
    volumes: Range<usize>,
) -> impl Iterator<Item = Point<'a, T>> {
    volumes.filter(|&volume| series.is_kept(volume)).map(|volume| Point::new(volume, 1.0))
}

/// One over each region's largest change from its first value, among a few volumes spread over the series. The range of `f32`
/// leaves room for a guess that is wrong by a factor of 10¹⁵.
fn scales_of(series: &TimeSeries) -> Vec<Lanes> {
    let (values, kept) = (series.values(), &series.kept);
    let mut changes = vec![0.0; series.region_count()];
    for &volume in kept.iter().step_by(kept.len().div_ceil(16)) {
        for ((change, value), first) in
            changes.iter_mut().zip(values.row(volume)).zip(values.row(kept[0]))
        {
            *change = (value - first).abs().max(*change);
        }
    }
    let scale = |change: f64| if change > 0.0 { change.recip() } else { 1.0 };
    (0..changes.len().div_ceil(LANES))
        .map(|panel| Lanes(Lanes::of(&changes, panel).0.map(scale)))
        .collect()
}

fn heaviest<'a, T: Real>(points: &[Point<'a, T>]) -> Point<'a, T> {
    points.iter().fold(points[0], |best, &next| if next.weight > best.weight { next } else { best })
}

/// Fills the scores of the first `regions`: each point less the mean, times the root of its weight.
fn centre<T: Real>(
    series: &TimeSeries,
    scales: &[Lanes],
    points: &[Point<T>],
    regions: usize,
    scores: &mut Panels<T>,
) -> Moments<T> {
    let (values, width) = (cells(&series.values), series.region_count());
    let row = |volume: usize| &values[volume * width..][..width];
    let total: f64 = points.iter().map(|point| point.weight).sum();
    let shares: Vec<T> = points.iter().map(|point| T::rounded(point.weight / total)).collect();
    let roots: Vec<T> = points.iter().map(|point| T::rounded(point.weight.sqrt())).collect();
    let mut moments = Moments { origin: heaviest(points).volume, ..Moments::default() };
    vectorised(
        #[inline(always)]
        || {
            let mut panels: Vec<_> = scores.reshape(points.len(), regions).collect();
            let origins: Vec<Lanes> =
                (0..panels.len()).map(|panel| Lanes::of(row(moments.origin), panel)).collect();
            // Each volume is read from end to end, which the processor fetches ahead.
            for (place, point) in points.iter().enumerate() {
                for (panel, (scores, Lanes(origin))) in panels.iter_mut().zip(&origins).enumerate()
                {
                    let Lanes(raw) = Lanes::of(row(point.volume), panel);
                    let scales = if T::IS_SINGLE { scales[panel].0 } else { [1.0; LANES] };
                    let mut value = [T::zero(); LANES];
                    for lane in 0..LANES {
                        value[lane] = T::rounded((raw[lane] - origin[lane]) * scales[lane]);
                    }
                    if let Some(shift) = point.shift {
                        add_scaled(&mut value, T::one(), &shift[panel].0);
                    }
                    scores[place].0 = value;
                }
            }
            for scores in panels {
                let (mut means, mut squares) = ([T::zero(); LANES], [T::zero(); LANES]);
                for (Lanes(score), &share) in scores.iter().zip(&shares) {
                    add_scaled(&mut means, share, score);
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
fn push_correlations<T: Real>(
    scores: &Panels<T>,
    mut squares: Vec<T>,
    blocks: &[Block<T>],
    highs: Range<usize>,
    out: &mut Vec<f64>,
) {
    for block in blocks {
        add_scaled(&mut squares, T::one(), &block.moments.squares);
    }
    let scales: Vec<T> = squares
        .iter()
        .map(|&sum| if sum > T::zero() { sum.sqrt().recip() } else { T::nan() })
        .collect();
    let (scale_panels, _) = scales.as_chunks::<LANES>();
    let mut done = 0;
    scores.products(highs, |strip, sums| {
        let held: Vec<&[Lanes<T>]> = blocks.iter().map(|block| &block.products[done..]).collect();
        done += sums.len();
        vectorised(
            #[inline(always)]
            || {
                for high in strip.highs.clone() {
                    let (high_scale, first) = (scales[high], strip.row(high).start);
                    push_panels(
                        high,
                        out,
                        #[inline(always)]
                        |panel| {
                            let mut sums = sums[first + panel].0;
                            for products in &held {
                                add_scaled(&mut sums, T::one(), &products[first + panel].0);
                            }
                            let low_scales = &scale_panels[panel];
                            let mut correlations = [0.0; LANES];
                            for lane in 0..LANES {
                                correlations[lane] =
                                    (sums[lane] * high_scale * low_scales[lane]).clamped().into();
                            }
                            correlations
                        },
                    );
                }
            },
        );
    });
}
