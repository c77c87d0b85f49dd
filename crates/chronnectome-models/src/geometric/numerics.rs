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
    let is_beyond = |value: f64| if at_start < target { value >= target } else { value <= target };
    // The function is dearer to evaluate far out, so the bracket grows only as far as it must.
    let mut high = end.min(8.0);
    loop {
        match function(high) {
            value if value == target => return Ok(high),
            value if is_beyond(value) => break,
            value if high == end => return Err((at_start.min(value), at_start.max(value))),
            _ => (low, high) = (high, end.min(2.0 * high)),
        }
    }
    while high - low > 1e-10 * high {
        let middle = low.midpoint(high);
        *(if is_beyond(function(middle)) { &mut high } else { &mut low }) = middle;
    }
    Ok(low.midpoint(high))
}
