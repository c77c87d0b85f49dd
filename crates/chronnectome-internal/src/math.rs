//! Elementary functions without branches or calls, so that a loop over them fills vector lanes.
//! They are accurate to a few units in the last place, and give the same bits on every platform.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, TAU};

/// Adding this rounds a number to an integer, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// ln 2 with trailing zeros, so that its multiples by exponents are exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() >> 32 << 32);
/// What `LN_2_HIGH` lacks, including the rounding error of `LN_2`.
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;

/// 1 / first!, then every `stride`-th such term, each multiplied by a further `sign`.
const fn taylor<const TERMS: usize>(first: usize, stride: usize, sign: f64) -> [f64; TERMS] {
    let mut terms = [0.0; TERMS];
    let (mut term, mut order, mut factorial) = (0, 0, 1.0);
    while term < TERMS {
        if order == first + term * stride {
            terms[term] = 1.0 / factorial;
            factorial *= sign;
            term += 1;
        }
        order += 1;
        factorial *= order as f64;
    }
    terms
}

#[inline(always)]
fn polynomial<const TERMS: usize>(x: f64, coefficients: [f64; TERMS]) -> f64 {
    // Even and odd terms apart: two short chains of dependent operations, not one long one.
    every_other(x * x, &coefficients) + x * every_other(x * x, &coefficients[1..])
}

/// Horner's rule on the first, third and further coefficients. The loop is plain enough to be unrolled at `opt-level = 2` too.
#[inline(always)]
fn every_other(x: f64, coefficients: &[f64]) -> f64 {
    let last = (coefficients.len() - 1) / 2;
    let mut sum = coefficients[2 * last];
    for power in (0..last).rev() {
        sum = sum * x + coefficients[2 * power];
    }
    sum
}

/// 2ᵏ and m such that eˣ = 2ᵏ (1 + m).
#[inline(always)]
fn exp_parts(x: f64) -> (f64, f64) {
    let shifted = x * LOG2_E + ROUNDER;
    let exponent = shifted - ROUNDER;
    let rest = (x - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    let scale = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    (scale, rest * polynomial(rest, const { taylor::<13>(1, 1, 1.0) }))
}

/// eˣ for |x| ≤ 708.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (scale, rest) = exp_parts(x);
    scale + scale * rest
}

/// eˣ − 1 for |x| ≤ 708.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (scale, rest) = exp_parts(x);
    (scale - 1.0) + scale * rest
}

/// ln x for a positive, normal x.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ODD_RECIPROCALS: [f64; 11] = {
        let (mut terms, mut term) = ([0.0; 11], 0);
        while term < terms.len() {
            terms[term] = 2.0 / (2 * term + 1) as f64;
            term += 1;
        }
        terms
    };
    // x = 2ᵏ m with m between √½ and √2, and ln m = 2 atanh((m − 1) / (m + 1)).
    let offset = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() + (offset >> 52)) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((offset & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * LN_2 + ratio * polynomial(ratio * ratio, ODD_RECIPROCALS)
}

/// The sine and cosine of 2π `turns`, for |turns| < 2⁴⁹.
#[inline(always)]
pub fn sin_cos_turns(turns: f64) -> (f64, f64) {
    let shifted = 4.0 * turns + ROUNDER;
    let angle = TAU * (turns - 0.25 * (shifted - ROUNDER));
    let sin = angle * polynomial(angle * angle, const { taylor::<8>(1, 2, -1.0) });
    let cos = polynomial(angle * angle, const { taylor::<9>(0, 2, -1.0) });
    let quarter = shifted.to_bits();
    let (sin, cos) = if quarter & 1 == 0 { (sin, cos) } else { (cos, -sin) };
    if quarter & 2 == 0 { (sin, cos) } else { (-sin, -cos) }
}

/// A number in [0, 1) from the high 52 of 64 random bits.
#[inline(always)]
pub fn unit_interval(random: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | random >> 12) - 1.0
}

/// Two independent standard normal numbers from 64 random bits, by the Box–Muller transform. The
/// radius takes 40 of the bits, which reaches 7.5 standard deviations.
#[inline(always)]
pub fn normal_pair(random: u64) -> [f64; 2] {
    let radius = (-2.0 * ln(unit_interval(random >> 24 << 24 | 1 << 23))).sqrt();
    let (sin, cos) = sin_cos_turns(unit_interval(random << 40));
    [radius * cos, radius * sin]
}

/// `share` of `count`, with a half rounded up even where, like 0.7 x 45, it computes as 31.4999….
pub fn rounded_share(share: f64, count: usize) -> usize {
    (share * count as f64 * (1.0 + 1e-15)).round() as usize
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn close(found: f64, expected: f64) -> bool {
        (found - expected).abs() <= 4.0 * f64::EPSILON * expected.abs()
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn normal_pairs_invert_the_rayleigh_distribution(random: u64) {
            let [x, y] = normal_pair(random);
            let share = ((random >> 24) as f64 + 0.5) / 2f64.powi(40);
            prop_assert!(((-0.5 * (x * x + y * y)).exp() / share - 1.0).abs() < 1e-13);
            let turns = (random & 0xff_ffff) as f64 / 2f64.powi(24);
            prop_assert!((y.atan2(x) - TAU * turns).cos() > 1.0 - 1e-13);
        }

        #[test]
        fn agree_with_the_standard_library(wide in -708.0..708.0f64, shrink in 0..60) {
            let x = wide / 2f64.powi(shrink);
            prop_assert!(close(exp(x), x.exp()));
            prop_assert!(close(exp_m1(x), x.exp_m1()));
            prop_assert!(close(ln(x.exp()), x.exp().ln()));
            let (sin, cos) = sin_cos_turns(x);
            let angle = TAU * (x - x.round());
            prop_assert!((sin - angle.sin()).abs() < 1e-15 && (cos - angle.cos()).abs() < 1e-15);
        }
    }
}
