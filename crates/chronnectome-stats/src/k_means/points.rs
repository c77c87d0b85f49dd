use chronnectome_internal::vectorised;
use num_traits::AsPrimitive;

use crate::Error;

const LANES: usize = 16;

/// How far a point is from a centre.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// A centre is the mean, and the inertia sums squared distances.
    #[default]
    Euclidean,
    /// The sum of the absolute differences. A centre is the median of each coordinate.
    CityBlock,
    /// 1 − the cosine of the angle. A centre is the mean direction, with length 1.
    Cosine,
}

/// The rows of a matrix. For the cosine they count as scaled to length 1, where their Euclidean distance ranks as it does.
pub(super) struct Points<'a, A> {
    values: &'a [A],
    pub(super) width: usize,
    pub(super) distance: Distance,
    scales: Vec<f64>,
}

impl<'a, A: AsPrimitive<f64>> Points<'a, A> {
    pub(super) fn new(values: &'a [A], width: usize, distance: Distance) -> Result<Self, Error> {
        let (mut scales, origin) = (Vec::new(), vec![0.0; width]);
        for (index, point) in values.chunks_exact(width).enumerate() {
            let length = sum_over(point, 1.0, &origin, |change| change * change).sqrt();
            if !length.is_finite() || length == 0.0 && distance == Distance::Cosine {
                return Err(Error::Value {
                    what: "the points' lengths",
                    index,
                    value: length,
                    accepted: "finite, and for the cosine above 0",
                });
            }
            scales.push(if distance == Distance::Cosine { length.recip() } else { 1.0 });
        }
        Ok(Self { values, width, distance, scales })
    }

    pub(super) fn count(&self) -> usize {
        self.scales.len()
    }

    pub(super) fn raw(&self, point: usize) -> &[A] {
        &self.values[point * self.width..][..self.width]
    }

    pub(super) fn scaled(&self, point: usize) -> Vec<f64> {
        self.raw(point).iter().map(|value| value.as_() * self.scales[point]).collect()
    }

    /// A distance that obeys the triangle inequality.
    pub(super) fn separation(&self, point: usize, centre: &[f64]) -> f64 {
        self.distance.separation(self.raw(point), self.scales[point], centre)
    }

    pub(super) fn add_to(&self, sum: &mut [f64], sign: f64, point: usize) {
        let scale = sign * self.scales[point];
        vectorised(
            #[inline(always)]
            || {
                for (sum, value) in sum.iter_mut().zip(self.raw(point)) {
                    *sum += scale * value.as_();
                }
            },
        );
    }
}

impl Distance {
    pub(super) fn separation<A: AsPrimitive<f64>>(
        self,
        point: &[A],
        scale: f64,
        centre: &[f64],
    ) -> f64 {
        match self {
            Self::CityBlock => sum_over(point, scale, centre, f64::abs),
            _ => sum_over(point, scale, centre, |change| change * change).sqrt(),
        }
    }

    /// What a point at this separation adds to the inertia.
    pub(super) fn cost(self, separation: f64) -> f64 {
        match self {
            Self::Euclidean => separation * separation,
            Self::CityBlock => separation,
            Self::Cosine => separation * separation / 2.0,
        }
    }
}

fn sum_over<A: AsPrimitive<f64>>(
    point: &[A],
    scale: f64,
    centre: &[f64],
    term: impl Fn(f64) -> f64,
) -> f64 {
    vectorised(
        #[inline(always)]
        || {
            let ((point, point_rest), (centre, centre_rest)) =
                (point.as_chunks::<LANES>(), centre.as_chunks::<LANES>());
            let mut sums = [0.0; LANES];
            for (values, middles) in point.iter().zip(centre) {
                for lane in 0..LANES {
                    sums[lane] += term(scale * values[lane].as_() - middles[lane]);
                }
            }
            // Without this, the compiler narrows the loop above to the two lanes that the total below ends in.
            let sums = std::hint::black_box(sums);
            // A volume has few coordinates, so the rest and the total must not be one long chain of additions.
            let mut fours: [f64; 4] = std::array::from_fn(|lane| {
                (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12])
            });
            let ((point, point_rest), (centre, centre_rest)) =
                (point_rest.as_chunks::<4>(), centre_rest.as_chunks::<4>());
            for (values, middles) in point.iter().zip(centre) {
                for lane in 0..4 {
                    fours[lane] += term(scale * values[lane].as_() - middles[lane]);
                }
            }
            let mut total = (fours[0] + fours[2]) + (fours[1] + fours[3]);
            for (value, middle) in point_rest.iter().zip(centre_rest) {
                total += term(scale * value.as_() - middle);
            }
            total
        },
    )
}
