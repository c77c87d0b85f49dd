use std::f64::consts::TAU;
use std::ops::Range;

use chronnectome_internal::{TaskKey, memory};
use chronnectome_models::{SeededRng, seeded_rng};
use chronnectome_signal::TimeSeries;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::Error;
use crate::cohort::Subject;
use crate::error::{check_count, require};

const MODULES: usize = 7;

/// Raise this with any change to the signals of a seed, so that saved results are computed again.
const METHOD_VERSION: u64 = 1;

/// Synthetic BOLD signals, to try a study without data.
///
/// Each region mixes a global signal, those of two of seven modules, and noise. Over minutes it
/// drifts between its modules, and the global signal swells and fades. None of the null models is
/// involved, and the signals are no model of a brain.
///
/// ```
/// use chronnectome_analysis::{SyntheticBold, small_world::SmallWorldStudy};
///
/// let cohort = SyntheticBold::new(30, 300, 2.0)?.seed(1).cohort(0..3);
/// let sweep = SmallWorldStudy::new().thresholds([0.5]).sweep(&cohort)?;
/// assert_eq!(sweep.table().row_count(), 3 * 3); // the data, RTPT and RTE of each
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct SyntheticBold {
    regions: usize,
    volumes: usize,
    repetition_time: f64,
    memory: f64,
    seed: u64,
}

struct Region {
    modules: [usize; 2],
    global_share: f64,
    noise_share: f64,
    /// The sine and cosine of the phase of its drift.
    phase: (f64, f64),
}

impl SyntheticBold {
    /// Runs of this size, with `repetition_time` seconds between volumes, and seed 0.
    ///
    /// # Errors
    /// If a number is not positive and finite, or a run would exceed 8 GiB.
    pub fn new(regions: usize, volumes: usize, repetition_time: f64) -> Result<Self, Error> {
        check_count("the number of regions", regions)?;
        check_count("the number of volumes", volumes)?;
        let is_positive = repetition_time > 0.0 && repetition_time.is_finite();
        require(is_positive, "the repetition time", repetition_time, "positive and finite")?;
        memory::check_bytes("the signals", 8.0 * regions as f64 * volumes as f64)?;
        Ok(Self { regions, volumes, repetition_time, memory: 0.5, seed: 0 })
    }

    /// Sets each source's correlation with itself a volume later, which is 0.5 by default.
    ///
    /// # Errors
    /// If it is not from 0 to below 1.
    pub fn autocorrelation(self, correlation: f64) -> Result<Self, Error> {
        require(
            (0.0..1.0).contains(&correlation),
            "the autocorrelation",
            correlation,
            "from 0 to below 1",
        )?;
        Ok(Self { memory: correlation, ..self })
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The signals of one subject, which are the same whichever others are made.
    ///
    /// # Errors
    /// If there is not the memory for them.
    pub fn series(&self, subject: usize) -> Result<TimeSeries, Error> {
        let rng = &mut seeded_rng(seeded_rng(self.seed).next_u64().wrapping_add(subject as u64));
        let regions: Vec<Region> = (0..self.regions)
            .map(|region| Region {
                modules: [region * MODULES / self.regions, rng.random_range(0..MODULES)],
                global_share: rng.random_range(0.0..1.3),
                noise_share: rng.random_range(0.3..1.3),
                phase: rng.random_range(0.0..TAU).sin_cos(),
            })
            .collect();
        let (strength, swell) = (rng.random_range(0.9..1.4), rng.random_range(0.0..TAU));
        // The modules' signals, the global one, and then each region's noise.
        let mut sources: Vec<f64> = (0..=MODULES + self.regions).map(|_| normal(rng)).collect();
        let renewal = (1.0 - self.memory * self.memory).sqrt();
        let mut values = memory::array("the signals", (self.volumes, self.regions), 0.0)?;
        for (volume, mut row) in values.outer_iter_mut().enumerate() {
            for source in &mut sources {
                *source = self.memory * *source + renewal * normal(rng);
            }
            let seconds = volume as f64 * self.repetition_time;
            let global =
                sources[MODULES] * strength * (1.0 + 0.4 * (TAU * seconds / 250.0 + swell).sin());
            let (sin, cos) = (TAU * seconds / 400.0).sin_cos();
            for ((value, region), noise) in
                row.iter_mut().zip(&regions).zip(&sources[MODULES + 1..])
            {
                let away = 0.3 + 0.3 * (sin * region.phase.1 + cos * region.phase.0);
                let modular =
                    (1.0 - away) * sources[region.modules[0]] + away * sources[region.modules[1]];
                *value = 1000.0
                    + 5.0 * (region.global_share * global + modular + region.noise_share * noise);
            }
        }
        Ok(TimeSeries::try_from(values)?.with_repetition_time(self.repetition_time)?)
    }

    /// These subjects, named `synthetic-0000` and so on. Each is made when its turn comes.
    pub fn cohort(self, subjects: Range<usize>) -> Vec<Subject> {
        let Self { regions, volumes, repetition_time, memory, seed } = self;
        let key = TaskKey::new(seed, "synthetic bold")
            .with(METHOD_VERSION)
            .with_index(regions)
            .with_index(volumes)
            .with_numbers([repetition_time, memory]);
        let subject = |index: usize| {
            Subject::lazy(format!("synthetic-{index:04}"), move || self.series(index))
                .with_fingerprint(format!("{:016x}", key.with_index(index).digest()))
        };
        subjects.map(subject).collect()
    }
}

fn normal(rng: &mut SeededRng) -> f64 {
    rng.sample(StandardNormal)
}
