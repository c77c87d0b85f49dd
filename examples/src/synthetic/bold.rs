use std::f64::consts::TAU;

use chronnectome::ndarray::Array2;
use chronnectome::prelude::*;
use chronnectome::rand::RngExt;

use super::{normal, part_rng};
use crate::Result;

const MODULES: usize = 7;

/// Modular signals that change slowly. Each region mixes a global signal, its own module's, another
/// module's, and noise. Over minutes it drifts between the two modules, and the global signal
/// swells and fades. None of the null models is involved.
#[derive(Debug, Clone, Copy)]
pub struct Bold {
    pub regions: usize,
    pub volumes: usize,
    pub repetition_time: f64,
    /// How much of each source carries over to the next volume.
    pub memory: f64,
}

impl Bold {
    /// The size of a subject in Rossi, Deslauriers-Gauthier and Natale (2024).
    pub const HCP: Self = Self { regions: 302, volumes: 1200, repetition_time: 0.72, memory: 0.8 };

    /// The size of a run in Thompson, Brantefors and Fransson (2017).
    pub const BEIJING: Self =
        Self { regions: 264, volumes: 200, repetition_time: 2.0, memory: 0.5 };

    pub fn series(&self, seed: u64, subject: usize) -> Result<TimeSeries> {
        let rng = &mut part_rng(seed, subject);
        let regions: Vec<Region> = (0..self.regions)
            .map(|region| Region {
                modules: [region * MODULES / self.regions, rng.random_range(0..MODULES)],
                global_share: rng.random_range(0.0..1.3),
                noise_share: rng.random_range(0.3..1.3),
                phase: rng.random_range(0.0..TAU).sin_cos(),
            })
            .collect();
        let (strength, swell) = (rng.random_range(0.9..1.4), rng.random_range(0.0..TAU));
        let mut sources: Vec<f64> = (0..=MODULES + self.regions).map(|_| normal(rng)).collect();
        let renewal = (1.0 - self.memory * self.memory).sqrt();
        let mut values = Array2::zeros((self.volumes, self.regions));
        for (volume, mut row) in values.outer_iter_mut().enumerate() {
            sources
                .iter_mut()
                .for_each(|source| *source = self.memory * *source + renewal * normal(rng));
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

    /// Subjects that are made when their turn comes.
    pub fn cohort(self, seed: u64, subjects: std::ops::Range<usize>) -> Vec<Subject> {
        let subject = |index: usize| {
            Subject::lazy(format!("synthetic-{index:04}"), move || self.series(seed, index))
                .with_fingerprint(format!("{self:?}, seed {seed}"))
        };
        subjects.map(subject).collect()
    }
}

struct Region {
    modules: [usize; 2],
    global_share: f64,
    noise_share: f64,
    phase: (f64, f64),
}
