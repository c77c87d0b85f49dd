use std::array::from_fn;

use chronnectome_internal::math::{exp, ln};
use chronnectome_internal::{memory, vectorised};
use chronnectome_signal::TimeSeries;

use crate::Error;
use crate::error::{positive, require};

const TRANSIT_SECONDS: f64 = 0.98;
const STIFFNESS: f64 = 0.32;
const EXTRACTION: f64 = 0.34;
const RESTING_VOLUME: f64 = 0.02;
/// At this step, Runge–Kutta's error is about 10⁻⁹ of the response.
const LONGEST_STEP: f64 = 0.01;
const LANES: usize = 8;

/// The Balloon–Windkessel model of the BOLD signal (Friston et al. 2000, 2003).
///
/// From s = 0 and f = v = q = 1, with input r:
///
/// - Friston et al. (2000), [Nonlinear responses in fMRI: The Balloon model, Volterra kernels, and other hemodynamics](https://doi.org/10.1006/nimg.2000.0630).
/// - Friston, Harrison and Penny (2003), [Dynamic causal modelling](<https://doi.org/10.1016/S1053-8119(03)00202-7>).
///
/// ```text
/// s' = r − κ s − γ (f − 1)      τ v' = f − v^(1/α)
/// f' = s                        τ q' = f (1 − (1 − E)^(1/f)) / E − v^(1/α) q / v
/// BOLD = V (7E (1 − q) + 2 (1 − q/v) + (2E − 0.2)(1 − v))
/// τ = 0.98 s, α = 0.32, E = 0.34, V = 0.02
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BalloonWindkessel {
    decay: f64,
    feedback: f64,
}

impl Default for BalloonWindkessel {
    fn default() -> Self {
        Self { decay: 0.65, feedback: 0.41 }
    }
}

/// s, f, v and q of eight nodes.
type Vessels = [[f64; LANES]; 4];

impl BalloonWindkessel {
    /// The usual rates, κ = 0.65 and γ = 0.41 per second.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets κ and γ. Bayrak, Hövel and Vuksanović used 1 / 0.65 and 1 / 0.41.
    ///
    /// # Errors
    /// If a rate is not above 0 and at most 50.
    pub fn rates(self, decay: f64, feedback: f64) -> Result<Self, Error> {
        let rate = |value: f64| {
            require(value > 0.0 && value <= 50.0, "a rate", value, "above 0 and at most 50")
                .map(|()| value)
        };
        Ok(Self { decay: rate(decay)?, feedback: rate(feedback)? })
    }

    /// The response to an input that holds each value until its next. The first volume comes
    /// `repetition_time` seconds after the start. It costs O(regions × seconds / 0.01).
    ///
    /// # Errors
    /// If the input has no repetition time, has missing values or lasts over 10⁷ s, it ends before
    /// the first volume, or it drives the blood flow to zero.
    pub fn respond(&self, input: &TimeSeries, repetition_time: f64) -> Result<TimeSeries, Error> {
        self.respond_after(input, 0.0, repetition_time)
    }

    pub(crate) fn respond_after(
        &self,
        input: &TimeSeries,
        discarded: f64,
        repetition_time: f64,
    ) -> Result<TimeSeries, Error> {
        let interval =
            positive("the input's repetition time", input.repetition_time().unwrap_or(f64::NAN))?;
        let (drive, nodes) = (input.values(), input.region_count());
        require(!drive.is_any_nan(), "a value of the input", f64::NAN, "present")?;
        let seconds = interval * input.volume_count() as f64;
        require(seconds <= 1e7, "the input's duration in seconds", seconds, "at most 1e7")?;
        let volumes = ((seconds - discarded) / positive("the repetition time", repetition_time)?
            + 1e-6) as usize;
        require(volumes > 0, "the repetition time", repetition_time, "shorter than the signal")?;
        let mut bold = memory::array("the BOLD signal", (volumes, nodes), 0.0)?;

        let mut groups: Vec<Vessels> =
            vec![[[0.0; LANES], [1.0; LANES], [1.0; LANES], [1.0; LANES]]; nodes.div_ceil(LANES)];
        let mut inputs = vec![[0.0; LANES]; groups.len()];
        let (mut now, mut held) = (0.0, 0);
        for (volume, mut row) in bold.outer_iter_mut().enumerate() {
            let due = discarded + (volume + 1) as f64 * repetition_time;
            while due - now > 1e-9 {
                // A step ends where the input changes, so that it never straddles a jump.
                let change = if held + 1 < drive.nrows() {
                    (held + 1) as f64 * interval
                } else {
                    f64::INFINITY
                };
                let end = due.min(change).min(now + LONGEST_STEP + 1e-9);
                for (input, &value) in inputs.as_flattened_mut().iter_mut().zip(drive.row(held)) {
                    *input = value;
                }
                vectorised(
                    #[inline(always)]
                    || {
                        for (vessels, inputs) in groups.iter_mut().zip(&inputs) {
                            *vessels = self.step(*vessels, *inputs, end - now);
                        }
                    },
                );
                (now, held) = (end, held + usize::from(change - end <= 1e-9));
                let is_sound = |node: &usize| {
                    (1..4)
                        .all(|part| (1e-3..1e3).contains(&groups[node / LANES][part][node % LANES]))
                };
                if let Some(node) = (0..nodes).find(|node| !is_sound(node)) {
                    return Err(Error::FlowStopped { seconds: now, node });
                }
            }
            for (node, value) in row.iter_mut().enumerate() {
                let [_, _, v, q] = groups[node / LANES].map(|lanes| lanes[node % LANES]);
                *value = RESTING_VOLUME
                    * (7.0 * EXTRACTION * (1.0 - q)
                        + 2.0 * (1.0 - q / v)
                        + (2.0 * EXTRACTION - 0.2) * (1.0 - v));
            }
        }
        let bold = TimeSeries::try_from(bold)?.with_repetition_time(repetition_time)?;
        Ok(match input.names() {
            Some(names) => bold.with_names(names)?,
            None => bold,
        })
    }

    /// The classical Runge–Kutta step.
    #[inline(always)]
    fn step(&self, start: Vessels, inputs: [f64; LANES], seconds: f64) -> Vessels {
        let (mut trial, mut end) = (start, start);
        for (weight, reach) in
            [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)]
        {
            for lane in 0..LANES {
                let slopes = self.slopes(from_fn(|part| trial[part][lane]), inputs[lane]);
                for part in 0..4 {
                    end[part][lane] += seconds * weight * slopes[part];
                    trial[part][lane] = start[part][lane] + seconds * reach * slopes[part];
                }
            }
        }
        end
    }

    #[inline(always)]
    fn slopes(&self, [s, f, v, q]: [f64; 4], input: f64) -> [f64; 4] {
        let outflow = exp(ln(v) * STIFFNESS.recip());
        let extracted = f * (1.0 - exp(ln(1.0 - EXTRACTION) / f)) * EXTRACTION.recip();
        let rate = TRANSIT_SECONDS.recip();
        [
            input - self.decay * s - self.feedback * (f - 1.0),
            s,
            rate * (f - outflow),
            rate * (extracted - outflow * q / v),
        ]
    }
}
