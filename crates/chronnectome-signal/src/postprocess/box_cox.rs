//! The search for each pair's Box–Cox power, eight pairs side by side.

use std::array::from_fn;

use chronnectome_internal::math::{exp_m1, ln};
use chronnectome_internal::{interrupt, vectorised};

const LANES: usize = 8;
/// The powers are −`POWERS` to `POWERS` times `SPACING`.
const POWERS: usize = 50;
const SPACING: f64 = 0.1;
/// Powers tried in one pass over the steps, which saves loads and stores.
const TOGETHER: usize = 5;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn new(value: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(value))
    }
}

/// Transforms `[step, pair]` weights, which are positive or NaN.
pub(super) fn transform(weights: &mut [f64], pairs: usize) {
    let blank = vec![Lanes::default(); weights.len() / pairs];
    let (mut logs, mut growths, mut raised) = (blank.clone(), blank.clone(), blank);
    for first in (0..pairs).step_by(LANES) {
        interrupt::check();
        let columns = first..pairs.min(first + LANES);
        for (lanes, step) in logs.iter_mut().zip(weights.chunks_exact(pairs)) {
            lanes.0 = [1.0; LANES];
            lanes.0[..columns.len()].copy_from_slice(&step[columns.clone()]);
        }
        vectorised(
            #[inline(always)]
            || {
                for log in logs.iter_mut().flat_map(|lanes| &mut lanes.0) {
                    *log = if log.is_nan() { *log } else { ln(*log) };
                }
                let power = most_likely_power(&logs, &mut growths, &mut raised).0;
                for Lanes(logs) in &mut logs {
                    for (log, power) in logs.iter_mut().zip(power) {
                        *log = if power == 0.0 { *log } else { exp_m1(power * *log) / power };
                    }
                }
            },
        );
        for (lanes, step) in logs.iter().zip(weights.chunks_exact_mut(pairs)) {
            step[columns.clone()].copy_from_slice(&lanes.0[..columns.len()]);
        }
    }
}

/// Sums of values and of their squares.
#[derive(Clone, Copy, Default)]
struct Moments(Lanes, Lanes);

impl Moments {
    #[inline(always)]
    fn add(&mut self, values: Lanes) {
        for lane in 0..LANES {
            self.0.0[lane] += values.0[lane];
            self.1.0[lane] += values.0[lane] * values.0[lane];
        }
    }
}

#[inline(always)]
fn most_likely_power(logs: &[Lanes], growths: &mut [Lanes], raised: &mut [Lanes]) -> Lanes {
    // Dividing by the smallest weight changes no likelihood's rank. It puts a 0 among the values
    // below, so that their variance loses little to cancellation, and lets NaN count as 0 too.
    let (mut least, mut count) = (Lanes([f64::INFINITY; LANES]), Lanes::default());
    for Lanes(logs) in logs {
        least =
            Lanes::new(|lane| if logs[lane] < least.0[lane] { logs[lane] } else { least.0[lane] });
        count = Lanes::new(|lane| count.0[lane] + if logs[lane].is_nan() { 0.0 } else { 1.0 });
    }
    let relative = |Lanes(logs): &Lanes| {
        Lanes::new(|lane| if logs[lane].is_nan() { 0.0 } else { logs[lane] - least.0[lane] })
    };
    let mut of_logs = Moments::default();
    for logs in logs.iter() {
        of_logs.add(relative(logs));
    }

    let mut best = Best {
        count,
        log_sum: of_logs.0,
        likelihood: Lanes([f64::NEG_INFINITY; LANES]),
        power: Lanes::default(),
    };
    best.consider(0.0, of_logs);
    for spacing in [-SPACING, SPACING] {
        for (growth, logs) in growths.iter_mut().zip(logs) {
            *growth = relative(logs);
            for growth in &mut growth.0 {
                *growth = exp_m1(spacing * *growth);
            }
        }
        raised.fill(Lanes::default());
        for done in (0..POWERS).step_by(TOGETHER) {
            for (next, moments) in raise(raised, growths).into_iter().enumerate() {
                best.consider(spacing * (done + next + 1) as f64, moments);
            }
        }
    }
    best.power
}

/// The most likely power so far.
struct Best {
    count: Lanes,
    log_sum: Lanes,
    likelihood: Lanes,
    power: Lanes,
}

impl Best {
    /// The moments are those of w^λ − 1, or of ln w for λ = 0.
    #[inline(always)]
    fn consider(&mut self, power: f64, Moments(Lanes(sums), Lanes(squares)): Moments) {
        let scale = if power == 0.0 { 1.0 } else { power * power };
        for lane in 0..LANES {
            let variance = (squares[lane] - sums[lane] * sums[lane] / self.count.0[lane]) / scale;
            let likelihood = power * self.log_sum.0[lane] - self.count.0[lane] / 2.0 * ln(variance);
            let is_better = (variance > 0.0) & (likelihood > self.likelihood.0[lane]);
            self.likelihood.0[lane] = if is_better { likelihood } else { self.likelihood.0[lane] };
            self.power.0[lane] = if is_better { power } else { self.power.0[lane] };
        }
    }
}

/// Takes w^λ − 1 through the next powers, by multiplication alone.
#[inline(always)]
fn raise(raised: &mut [Lanes], growths: &[Lanes]) -> [Moments; TOGETHER] {
    let mut moments = [Moments::default(); TOGETHER];
    for (raised, &Lanes(growth)) in raised.iter_mut().zip(growths) {
        let mut value = *raised;
        for moments in &mut moments {
            value = Lanes::new(|lane| value.0[lane] * (1.0 + growth[lane]) + growth[lane]);
            moments.add(value);
        }
        *raised = value;
    }
    moments
}
