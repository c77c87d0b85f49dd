use std::borrow::Cow;
use std::f64::consts::TAU;

use chronnectome_internal::vectorised;
use ndarray::Array2;
use num_complex::Complex64;
use rand::distr::Distribution;
use rand::{Rng, RngExt};

use super::replace_values;
use crate::TimeSeries;
use crate::cleaning::PanelSteps;
use crate::spectrum::{Spectra, end_to_end};

/// Each frequency shifted by a random phase (Prichard and Theiler 1994).
///
/// **Conserves** each region's mean and power spectrum. With the same phases for all regions, the
/// default, it also conserves every static and lagged circular correlation. Censored volumes are
/// interpolated for the transform, and each run is randomised by itself. A draw costs O(regions × volumes × log volumes).
///
/// Prichard and Theiler (1994), [Generating surrogate data for time series with several simultaneously measured variables](https://doi.org/10.1103/PhysRevLett.73.951).
#[derive(Debug, Clone)]
pub struct PhaseRandomisation<'a> {
    series: Cow<'a, TimeSeries>,
    runs: Vec<Spectra>,
    is_shared: bool,
}

impl<'a> PhaseRandomisation<'a> {
    /// The surrogates of this series.
    pub fn new(series: &'a TimeSeries) -> Self {
        Self { series: Cow::Borrowed(series), runs: Spectra::of_each_run(series), is_shared: true }
    }

    pub(super) fn owning(series: TimeSeries) -> Self {
        Self { runs: Spectra::of_each_run(&series), series: Cow::Owned(series), is_shared: true }
    }

    /// Gives each region its own phases, which removes the correlations between regions.
    #[must_use]
    pub fn separate_phases(self) -> Self {
        Self { is_shared: false, ..self }
    }
}

impl Distribution<TimeSeries> for PhaseRandomisation<'_> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> TimeSeries {
        self.sample_through(&PanelSteps::default(), rng)
    }
}

impl PhaseRandomisation<'_> {
    pub(super) fn sample_through<R: Rng + ?Sized>(
        &self,
        steps: &PanelSteps,
        rng: &mut R,
    ) -> TimeSeries {
        replace_values(&self.series, end_to_end(&self.runs, |run| self.randomise(run, steps, rng)))
    }

    fn randomise<R: Rng + ?Sized>(
        &self,
        run: &Spectra,
        steps: &PanelSteps,
        rng: &mut R,
    ) -> Array2<f64> {
        let volumes = run.volumes();
        let mut turns = vec![Complex64::ONE; volumes / 2 + 1];
        run.synthesise_by_region(&run.means, steps, |region, spectrum, bins| {
            if region == 0 || !self.is_shared {
                for (frequency, turn) in turns.iter_mut().enumerate() {
                    // The Nyquist frequency has a sign but no phase.
                    let share = if 2 * frequency == volumes {
                        f64::from(rng.random::<bool>()) / 2.0
                    } else {
                        rng.random()
                    };
                    *turn = Complex64::cis(TAU * share);
                }
            }
            vectorised(
                #[inline(always)]
                || {
                    for ((bin, before), turn) in bins.iter_mut().zip(spectrum).zip(&turns) {
                        *bin = before * turn;
                    }
                },
            );
        })
    }
}
