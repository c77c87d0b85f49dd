//! Quadrature and root finding for the expected degree.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

const ORDER: usize = 24;

/// Gauss–Legendre points and weights on [0, 1], by Newton's method on the Legendre polynomial.
static RULE: LazyLock<[(f64, f64); ORDER]> = LazyLock::new(|| {
    std::array::from_fn(|root| {
        let order = ORDER as f64;
        let mut x = (std::f64::consts::PI * (root as f64 + 0.75) / (order + 0.5)).cos();
        let mut slope = 0.0;
        for _ in 0..6 {
            let (previous, value) = (2..=ORDER)
                .map(|n| n as f64)
                .fold((1.0, x), |(p, q), n| (q, ((2.0 * n - 1.0) * x * q - (n - 1.0) * p) / n));
            slope = order * (x * value - previous) / (x * x - 1.0);
            x -= value / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// The integral of a smooth function over [0, 1].
pub(super) fn integrate(panels: usize, integrand: impl Fn(f64) -> f64) -> f64 {
    let points =
        (0..panels).flat_map(|panel| RULE.iter().map(move |&(x, w)| (panel as f64 + x, w)));
    points.map(|(x, weight)| weight * integrand(x / panels as f64)).sum::<f64>() / panels as f64
}

/// Where a monotone, non-negative function equals `target`, or else its least and greatest value.
pub(super) fn solve_monotone(
    function: impl Fn(f64) -> f64,
    target: f64,
    range: RangeInclusive<f64>,
) -> Result<f64, (f64, f64)> {
    let (mut low, end) = range.into_inner();
    let at_start = function(low);
    if at_start == target {
        return Ok(low);
    }
    // A degree is nearly exponential in the radius, so its logarithm is nearly a line.
    let gap = |value: f64| (value / target).ln() * (target - at_start).signum();
    let (mut high, mut below) = (end.min(8.0), gap(at_start));
    // The function is dearer to evaluate far out, so the bracket grows only as far as it must.
    let mut above = loop {
        match function(high) {
            value if value == target => return Ok(high),
            value if gap(value) > 0.0 => break gap(value),
            value if high == end => return Err((at_start.min(value), at_start.max(value))),
            value => (low, below, high) = (high, gap(value), end.min(2.0 * high)),
        }
    };
    // False position. Halving the gap at an end that stays put draws it in too (the Illinois rule).
    let mut low_moved_last = None;
    while high - low > 1e-12 * high {
        let secant = low + (high - low) * below / (below - above);
        let next = if low < secant && secant < high { secant } else { low.midpoint(high) };
        let miss = gap(function(next));
        if miss.abs() < 1e-11 {
            return Ok(next);
        }
        let damping =
            if low_moved_last.replace(miss < 0.0) == Some(miss < 0.0) { 0.5 } else { 1.0 };
        if miss < 0.0 {
            (low, below, above) = (next, miss, damping * above);
        } else {
            (high, above, below) = (next, miss, damping * below);
        }
    }
    Ok(high)
}
