//! Which of 64 points are near another, in single precision, which fills half as many registers.
//!
//! Two points are near if their squared distance is at most the product of their reaches. There is no
//! answer where rounding could have changed it, so a caller that then takes double precision is exact.

#![allow(unsafe_code)]

use crate::InstructionSet;
#[cfg(target_arch = "x86_64")]
use crate::Level;

/// Each difference of coordinates errs by under 1.2e-7, and a distance is at most √8. Where the two
/// sides are close, they therefore err by under 4e-6 together.
#[cfg(target_arch = "x86_64")]
const DOUBT: f32 = 8e-6;

/// The x, the y and the reach of 64 points whose coordinates are from −1 to 1.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub struct RoughSites([[f32; 64]; 3]);

impl RoughSites {
    /// Rounds the points.
    #[inline(always)]
    pub fn new(x: &[f64; 64], y: &[f64; 64], reach: &[f64; 64]) -> Self {
        let mut parts = [[0.0; 64]; 3];
        for lane in 0..64 {
            parts[0][lane] = x[lane] as f32;
            parts[1][lane] = y[lane] as f32;
            // NaN is always in doubt, where infinity times a tiny reach would be wrong.
            parts[2][lane] = if reach[lane] < 1e18 { reach[lane] as f32 } else { f32::NAN };
        }
        Self(parts)
    }

    /// A bit for each of `others` that is near this one's point at `lane`. With `WRAPS` they lie on the
    /// unit torus. It is `None` in doubt, or without the instructions to gain from.
    #[inline(always)]
    pub fn near<const WRAPS: bool>(
        &self,
        set: InstructionSet,
        lane: usize,
        others: &Self,
    ) -> Option<u64> {
        let site = [self.0[0][lane], self.0[1][lane], self.0[2][lane]];
        match set.level() {
            // SAFETY: `set` proves that the processor has the features that the kernel enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::near_avx512::<WRAPS>(site, &others.0) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::near_avx2::<WRAPS>(site, &others.0) },
            _ => {
                let _ = (site, others);
                None
            }
        }
    }
}

/// A point is near if its squared distance less the product of the reaches has its sign bit set.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::DOUBT;

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512dq")]
    pub(super) fn near_avx512<const WRAPS: bool>(
        site: [f32; 3],
        others: &[[f32; 64]; 3],
    ) -> Option<u64> {
        let (mut near, mut are_clear) = (0, u16::MAX);
        for first in [0, 16, 32, 48] {
            // SAFETY: the slice is 16 readable floats.
            let load =
                |part: usize| unsafe { _mm512_loadu_ps(others[part][first..][..16].as_ptr()) };
            let gap = |part: usize| {
                let direct = _mm512_sub_ps(_mm512_set1_ps(site[part]), load(part));
                // Less the nearest whole number.
                if WRAPS { _mm512_reduce_ps::<_MM_FROUND_NO_EXC>(direct) } else { direct }
            };
            let (across, up, reach) =
                (gap(0), gap(1), _mm512_mul_ps(_mm512_set1_ps(site[2]), load(2)));
            let excess = _mm512_fmadd_ps(across, across, _mm512_fmsub_ps(up, up, reach));
            near |= u64::from(_mm512_movepi32_mask(_mm512_castps_si512(excess))) << first;
            are_clear = _mm512_mask_cmp_ps_mask::<_CMP_GT_OQ>(
                are_clear,
                _mm512_abs_ps(excess),
                _mm512_set1_ps(DOUBT),
            );
        }
        (are_clear == u16::MAX).then_some(near)
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub(super) fn near_avx2<const WRAPS: bool>(
        site: [f32; 3],
        others: &[[f32; 64]; 3],
    ) -> Option<u64> {
        let (mut near, mut doubts) = (0, _mm256_setzero_ps());
        for first in [0, 8, 16, 24, 32, 40, 48, 56] {
            // SAFETY: the slice is 8 readable floats.
            let load =
                |part: usize| unsafe { _mm256_loadu_ps(others[part][first..][..8].as_ptr()) };
            let gap = |part: usize| {
                let direct = _mm256_sub_ps(_mm256_set1_ps(site[part]), load(part));
                if WRAPS {
                    _mm256_sub_ps(direct, _mm256_round_ps::<_MM_FROUND_NO_EXC>(direct))
                } else {
                    direct
                }
            };
            let (across, up, reach) =
                (gap(0), gap(1), _mm256_mul_ps(_mm256_set1_ps(site[2]), load(2)));
            let excess = _mm256_fmadd_ps(across, across, _mm256_fmsub_ps(up, up, reach));
            near |= (_mm256_movemask_ps(excess) as u64) << first;
            let size = _mm256_andnot_ps(_mm256_set1_ps(-0.0), excess);
            doubts =
                _mm256_or_ps(doubts, _mm256_cmp_ps::<_CMP_NGT_UQ>(size, _mm256_set1_ps(DOUBT)));
        }
        (_mm256_movemask_ps(doubts) == 0).then_some(near)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(5000))]

        /// The first point's reach puts the second ever closer to the edge.
        #[test]
        fn an_answer_is_that_of_double_precision(
            points in prop::collection::vec((-1.0..1.0f64, -1.0..1.0f64, 0.1..2.0f64), 64),
            closeness in 1..40,
            side in prop::sample::select(vec![-1.0, 1.0]),
            scale in prop::sample::select(vec![1.0, 1e-10, 1e-50]),
            wraps: bool,
        ) {
            let placed = |value: f64| if wraps { value.abs() } else { value };
            let x: [f64; 64] = std::array::from_fn(|lane| placed(points[lane].0));
            let y: [f64; 64] = std::array::from_fn(|lane| placed(points[lane].1));
            let mut reach: [f64; 64] = std::array::from_fn(|lane| points[lane].2 * scale);
            let gap = |a: f64, b: f64| if wraps { (a - b).abs().min(1.0 - (a - b).abs()) } else { a - b };
            let square = |lane: usize| gap(x[0], x[lane]).powi(2) + gap(y[0], y[lane]).powi(2);
            reach[0] = square(1) / reach[1] * (1.0 + side * 0.5f64.powi(closeness));
            let exact = (0..64).fold(0, |word, lane| word | u64::from(square(lane) <= reach[0] * reach[lane]) << lane);
            let is_clear = reach[0] < 1e18 && (0..64).all(|lane| (square(lane) - reach[0] * reach[lane]).abs() > 1e-4);
            let sites = RoughSites::new(&x, &y, &reach);
            for set in InstructionSet::available().skip(1) {
                match if wraps { sites.near::<true>(set, 0, &sites) } else { sites.near::<false>(set, 0, &sites) } {
                    Some(word) => prop_assert_eq!(word, exact),
                    None => prop_assert!(!is_clear),
                }
            }
        }
    }
}
