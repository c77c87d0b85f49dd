use std::f64::consts::PI;

use chronnectome_internal::{InstructionSet, Level};
use num_complex::Complex64;

use crate::Error;
use crate::error::positive;
use crate::lanes::{LANES, Lanes};

const ORDER: usize = 5;

/// gain × (1 + b₁/z + b₂/z²) / (1 + a₁/z + a₂/z²)
#[derive(Debug, Clone, Copy)]
struct Section {
    gain: f64,
    b: [f64; 2],
    a: [f64; 2],
}

impl Section {
    const IDENTITY: Self = Self { gain: 1.0, b: [0.0; 2], a: [0.0; 2] };
    /// The bilinear transform of up to two analogue poles, with unit gain at `passed`.
    fn new(poles: &[Complex64], b: [f64; 2], passed: Complex64) -> Self {
        let digital = |index| {
            poles.get(index).map_or(Complex64::ZERO, |pole: &Complex64| (1.0 + pole) / (1.0 - pole))
        };
        let a = [-(digital(0) + digital(1)).re, (digital(0) * digital(1)).re];
        let response = ((passed + b[0]) * passed + b[1]) / ((passed + a[0]) * passed + a[1]);
        Self { gain: response.norm().recip(), b, a }
    }
}

/// A zero-phase Butterworth filter in second-order sections.
#[derive(Debug, Clone)]
pub(super) struct Butterworth {
    sections: [Section; ORDER],
    /// What becomes of a constant: 1 or 0.
    constant_gain: f64,
    padding: usize,
    wraps: bool,
    /// Whether each section has b₁ = 0 and b₂ = −1, which saves two of its four products.
    is_band: bool,
}

impl Butterworth {
    pub(super) fn new(
        high_pass: Option<f64>,
        low_pass: Option<f64>,
        rate: f64,
    ) -> Result<Self, Error> {
        let warp = |cutoff: f64| match positive("a cut-off", cutoff)? {
            _ if cutoff >= rate / 2.0 => Err(Error::Nyquist { cutoff, nyquist: rate / 2.0 }),
            _ => Ok((PI * cutoff / rate).tan()),
        };
        // One prototype pole of each conjugate pair. The real one, at −1, is handled apart.
        let angle = |pair: usize| PI * (2 * pair + ORDER + 1) as f64 / (2 * ORDER) as f64;
        let pairs = (0..ORDER / 2).map(|pair| Complex64::cis(angle(pair)));
        let edges = (high_pass.map(warp).transpose()?, low_pass.map(warp).transpose()?);
        let (sections, poles): (Vec<_>, _) = if let (Some(low), Some(high)) = edges {
            let centre = Complex64::cis(2.0 * (low * high).sqrt().atan());
            let section = |poles: [Complex64; 2]| Section::new(&poles, [0.0, -1.0], centre);
            let split = |pole: Complex64| {
                let middle = pole * (high - low) / 2.0;
                let offset = (middle * middle - low * high).sqrt();
                [middle + offset, middle - offset]
            };
            let complex = pairs.flat_map(split).map(|pole| section([pole, pole.conj()]));
            (complex.chain([section(split(-Complex64::ONE))]).collect(), 2 * ORDER)
        } else {
            // A high-pass has the poles of the low-pass, and its zeros at 1 instead of −1.
            let (edge, sign) =
                (edges.0.or(edges.1).unwrap_or(1.0), if low_pass.is_some() { 1.0 } else { -1.0 });
            let complex = pairs.map(|pole| {
                Section::new(&[edge * pole, edge * pole.conj()], [2.0 * sign, 1.0], sign.into())
            });
            let real = Section::new(&[(-edge).into()], [sign, 0.0], sign.into());
            (complex.chain([real]).collect(), ORDER)
        };
        let sections =
            std::array::from_fn(|index| sections.get(index).copied().unwrap_or(Section::IDENTITY));
        Ok(Self {
            sections,
            constant_gain: f64::from(high_pass.is_none()),
            padding: 3 * (poles + 1),
            wraps: false,
            is_band: high_pass.is_some() && low_pass.is_some(),
        })
    }

    /// The same for a periodic signal of this length. A whole period at each end gives the filter time to settle.
    pub(super) fn wrapping(self, volumes: usize) -> Self {
        Self { padding: volumes, wraps: true, ..self }
    }

    /// The rows by which each end of a signal is continued. The signal must be longer, unless it wraps.
    pub(super) fn padding(&self) -> usize {
        self.padding
    }

    /// Filters a panel of regions, which has room for the padding at each end.
    pub(super) fn apply(&self, panel: &mut [Lanes]) {
        if self.wraps {
            let signal = self.padding..2 * self.padding;
            panel.copy_within(signal.clone(), 0);
            panel.copy_within(signal.clone(), signal.end);
        } else {
            self.reflect_ends(panel);
        }
        if self.is_band {
            self.both_ways::<true>(InstructionSet::active(), panel);
        } else {
            self.both_ways::<false>(InstructionSet::active(), panel);
        }
    }

    /// Continues each end by its point reflection, which keeps its value and slope.
    fn reflect_ends(&self, panel: &mut [Lanes]) {
        let (start, end) = (self.padding, panel.len() - self.padding - 1);
        for out in 1..=self.padding {
            for (to, pivot, from) in
                [(start - out, start, start + out), (end + out, end, end - out)]
            {
                panel[to].0 =
                    std::array::from_fn(|lane| 2.0 * panel[pivot].0[lane] - panel[from].0[lane]);
            }
        }
    }

    fn both_ways<const IS_BAND: bool>(&self, set: InstructionSet, panel: &mut [Lanes]) {
        // As many regions at once as leave the state of every section in registers.
        match set.level() {
            Level::Avx512 => set.run(
                #[inline(always)]
                || self.in_groups::<IS_BAND, LANES>(panel),
            ),
            Level::Avx2 | Level::Portable => set.run(
                #[inline(always)]
                || self.in_groups::<IS_BAND, 4>(panel),
            ),
        }
    }

    #[inline(always)]
    fn in_groups<const IS_BAND: bool, const WIDTH: usize>(&self, panel: &mut [Lanes]) {
        for group in 0..LANES / WIDTH {
            self.pass::<IS_BAND, WIDTH>(group, panel[0], panel.iter_mut());
            self.pass::<IS_BAND, WIDTH>(group, panel[panel.len() - 1], panel.iter_mut().rev());
        }
    }

    /// Filters as if the signal had always stood at `origin`. Taking that out, and not into the
    /// state, keeps a constant exactly constant.
    #[inline(always)]
    fn pass<'a, const IS_BAND: bool, const WIDTH: usize>(
        &self,
        group: usize,
        Lanes(origin): Lanes,
        rows: impl Iterator<Item = &'a mut Lanes>,
    ) {
        // Copies cannot overlap the rows, which lets the compiler vectorise.
        let (sections, constant_gain) = (self.sections, self.constant_gain);
        let gain: f64 = sections.iter().map(|section| section.gain).product();
        let origin: [f64; WIDTH] = origin.as_chunks().0[group];
        let mut states = [[[0.0; WIDTH]; 2]; ORDER];
        for Lanes(row) in rows {
            let row: &mut [f64; WIDTH] = &mut row.as_chunks_mut().0[group];
            for lane in 0..WIDTH {
                let mut value = row[lane] - origin[lane];
                for (&Section { b, a, .. }, [near, far]) in sections.iter().zip(&mut states) {
                    let output = value + near[lane];
                    if IS_BAND {
                        near[lane] = far[lane] - a[0] * output;
                        far[lane] = -a[1] * output - value;
                    } else {
                        near[lane] = b[0] * value + far[lane] - a[0] * output;
                        far[lane] = b[1] * value - a[1] * output;
                    }
                    value = output;
                }
                row[lane] = gain * value + constant_gain * origin[lane];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_and_both_kinds_of_section_give_the_same_bits() -> Result<(), Error> {
        let filter = Butterworth::new(Some(0.01), Some(0.08), 1.0)?;
        let row = |t: usize| Lanes(std::array::from_fn(|lane| ((t * t * (lane + 1)) as f64).sin()));
        let panel: Vec<Lanes> = (0..200).map(row).collect();
        let mut plain = panel.clone();
        filter.in_groups::<false, 1>(&mut plain);
        let agrees = |found: &[Lanes]| found.iter().zip(&plain).all(|(a, b)| a.0 == b.0);
        for set in InstructionSet::available() {
            let mut found = panel.clone();
            filter.both_ways::<true>(set, &mut found);
            assert!(agrees(&found), "{set:?}");
        }
        // The width for AVX-512, which this processor may lack.
        let mut wide = panel;
        filter.in_groups::<true, LANES>(&mut wide);
        assert!(agrees(&wide));
        Ok(())
    }
}
