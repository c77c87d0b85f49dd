use statrs::function::erf::erfc;

/// A discrete power law, fitted to the largest of some counts, and how it compares with two other tails.
///
/// Clauset, Shalizi and Newman (2009), [Power-law distributions in empirical data](https://doi.org/10.1137/070710111).
///
/// ```
/// use chronnectome_stats::PowerLawTail;
///
/// let degrees = (1..5000).map(|rank| (5000.0 / f64::from(rank)).powf(1.0 / 1.5) as usize + 1);
/// let tail = PowerLawTail::fit(degrees).unwrap();
/// assert!((tail.exponent - 2.5).abs() < 0.2 && tail.against_exponential > 0.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PowerLawTail {
    /// The chance of a value k falls as k to the minus this. It is searched from 1 to 20.
    pub exponent: f64,
    /// The least value of the tail: the one that gives the least Kolmogorov–Smirnov distance.
    pub start: usize,
    /// The values in the tail.
    pub count: usize,
    /// Their share of all values, zeros included.
    pub share: f64,
    /// log₁₀ of the largest value over `start`.
    pub decades: f64,
    /// The mean log-likelihood ratio against an exponential tail. A positive one favours the power law.
    pub against_exponential: f64,
    /// The same against a log-normal tail. That can imitate a power law, so the ratio is seldom much above 0.
    pub against_log_normal: f64,
}

/// Each different value, rising, with its share of the tail.
struct Tail(Vec<(f64, f64)>);

impl PowerLawTail {
    /// The fit by maximum likelihood, or `None` if under two different values are above 0.
    pub fn fit(values: impl IntoIterator<Item = usize>) -> Option<Self> {
        let mut values: Vec<usize> = values.into_iter().collect();
        values.sort_unstable();
        let counts: Vec<(f64, f64)> = values
            .chunk_by(|a, b| a == b)
            .filter(|same| same[0] > 0)
            .map(|same| (same[0] as f64, same.len() as f64))
            .collect();
        let candidate = |first: usize| {
            let total: f64 = counts[first..].iter().map(|(_, count)| count).sum();
            let tail = Tail(
                counts[first..].iter().map(|&(value, count)| (value, count / total)).collect(),
            );
            let mean_log = tail.mean(f64::ln);
            let (exponent, cost) = least(
                |exponent| exponent * mean_log + zeta(exponent, tail.start()).ln(),
                [1.0001, 20.0],
            );
            (tail.distance(exponent), exponent, -cost, total, tail)
        };
        let (_, exponent, likelihood, total, tail) =
            (0..counts.len().checked_sub(1)?).map(candidate).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Self {
            exponent,
            start: tail.start() as usize,
            count: total as usize,
            share: total / values.len() as f64,
            decades: (counts.last()?.0 / tail.start()).log10(),
            against_exponential: likelihood - tail.as_exponential(),
            against_log_normal: likelihood - tail.as_log_normal(),
        })
    }

    /// Whether it has under 50 values or spans under one decade, so that no shape can be told from another.
    pub fn is_too_short(&self) -> bool {
        self.count < 50 || self.decades < 1.0
    }
}

impl Tail {
    fn start(&self) -> f64 {
        self.0[0].0
    }

    fn mean(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|&(value, share)| share * of(value)).sum()
    }

    /// The largest gap between the data's and the power law's chance of being below one of the values.
    fn distance(&self, exponent: f64) -> f64 {
        let (whole, mut below, mut largest) = (zeta(exponent, self.start()), 0.0, 0f64);
        for &(value, share) in &self.0 {
            largest = largest.max((1.0 - zeta(exponent, value) / whole - below).abs());
            below += share;
        }
        largest
    }

    /// The best mean log-likelihood of a geometric distribution.
    fn as_exponential(&self) -> f64 {
        let excess = self.mean(|value| value - self.start());
        excess * (excess / (1.0 + excess)).ln() - excess.ln_1p()
    }

    /// The same for a log-normal one that is rounded to whole numbers. It is searched by how many standard deviations the
    /// tail starts above the mode, since that stays finite where the log-normal turns into a power law.
    fn as_log_normal(&self) -> f64 {
        let cost = |height: f64, log_spread: f64| {
            let above = |value: f64| {
                erfc(
                    (height + (value / (self.start() - 0.5)).ln() / log_spread.exp()) / 2f64.sqrt(),
                )
            };
            -self.mean(|value| {
                ((above(value - 0.5) - above(value + 0.5)) / above(self.start() - 0.5))
                    .max(1e-300)
                    .ln()
            })
        };
        // A spread that is too small gives every value a chance of 0, and the search no slope to follow.
        let range = (self.0[self.0.len() - 1].0 / (self.start() - 0.5)).ln();
        -least(
            |height| least(|log_spread| cost(height, log_spread), [(range / 12.0).ln(), 4.0]).1,
            [-5.0, 20.0],
        )
        .1
    }
}

/// Hurwitz's Σ (start + k)⁻ᵉ, by the formula of Euler and Maclaurin.
fn zeta(exponent: f64, start: f64) -> f64 {
    let (head, far) =
        ((0..10).map(|k| (start + f64::from(k)).powf(-exponent)).sum::<f64>(), start + 10.0);
    let rising = exponent * (exponent + 1.0) * (exponent + 2.0);
    head + far.powf(-exponent)
        * (far / (exponent - 1.0) + 0.5 + exponent / (12.0 * far) - rising / (720.0 * far.powi(3)))
}

/// Where a function with one minimum has it, and its value there, by golden sections.
fn least(cost: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> (f64, f64) {
    let (ratio, at) = ((5f64.sqrt() - 1.0) / 2.0, |place: f64| (place, cost(place)));
    let (mut left, mut right) = (at(high - ratio * (high - low)), at(low + ratio * (high - low)));
    for _ in 0..28 {
        if left.1 < right.1 {
            (high, right) = (right.0, left);
            left = at(high - ratio * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = at(low + ratio * (high - low));
        }
    }
    if left.1 < right.1 { left } else { right }
}
