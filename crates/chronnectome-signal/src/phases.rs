//! What the Hilbert phases of all regions show at each volume. A phase has meaning only in a narrow band, so filter first.

use chronnectome_stats::{mean, standard_deviation};
use ndarray::Array2;
use num_complex::Complex64;

use crate::error::long_enough;
use crate::spectrum::{Spectra, end_to_end};
use crate::{Error, TimeSeries};

/// exp(iφ) as `[time, region]`, which is NaN at a censored volume or a lost region.
pub(crate) fn phasors(series: &TimeSeries) -> Result<Array2<Complex64>, Error> {
    long_enough(series.kept.len(), 3, "a Hilbert phase")?;
    let runs = Spectra::of_each_run(series);
    // The Hilbert transform turns each oscillation back by a quarter.
    let [real, imaginary] = [Complex64::ONE, -Complex64::I]
        .map(|turn| end_to_end(&runs, |run| run.synthesise(|_, _| turn)));
    let mut phasors = Array2::from_elem(series.values.dim(), Complex64::new(f64::NAN, f64::NAN));
    for &volume in &series.kept {
        for (region, phasor) in phasors.row_mut(volume).iter_mut().enumerate() {
            let (x, y) = (
                real[(volume - series.kept[0], region)],
                imaginary[(volume - series.kept[0], region)],
            );
            *phasor = Complex64::new(x, y) / x.hypot(y);
        }
    }
    Ok(phasors)
}

/// For each volume, the leading unit eigenvector of cos(φᵢ − φⱼ), as `[time, region]`, which is NaN at a
/// censored volume or a lost region. Most of its entries are negative, or at a tie their sum is.
///
/// It is proportional to cos(φᵢ − arg(Z) / 2) with Z = Σ exp(2iφⱼ), so it costs O(regions) a volume.
///
/// Cabral et al. (2017), [Cognitive performance in healthy older adults relates to spontaneous switching between states of functional connectivity during rest](https://doi.org/10.1038/s41598-017-05425-7).
///
/// # Errors
/// If the series has under three usable volumes.
pub fn leading_eigenvectors(series: &TimeSeries) -> Result<Array2<f64>, Error> {
    let phasors = phasors(series)?;
    let mut vectors = Array2::zeros(phasors.dim());
    for (mut vector, volume_phasors) in vectors.outer_iter_mut().zip(phasors.outer_iter()) {
        let doubled: Complex64 = volume_phasors
            .iter()
            .filter(|phasor| !phasor.is_nan())
            .map(|phasor| phasor * phasor)
            .sum();
        let back = Complex64::cis(-doubled.arg() / 2.0);
        vector.zip_mut_with(&volume_phasors, |entry, phasor| *entry = (phasor * back).re);
        let total = |term: fn(f64) -> f64| {
            vector.iter().filter(|entry| !entry.is_nan()).map(|&entry| term(entry)).sum::<f64>()
        };
        let is_positive = (total(f64::signum), total(|entry| entry)) > (0.0, 0.0);
        vector /= total(|entry| entry * entry).sqrt() * if is_positive { -1.0 } else { 1.0 };
    }
    Ok(vectors)
}

/// How far the regions' phases agree, by |mean of exp(iφ)| at each usable volume.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Synchrony {
    /// Its mean over time.
    pub mean: f64,
    /// Its sample standard deviation over time.
    pub metastability: f64,
}

impl Synchrony {
    /// For one that was saved.
    #[doc(hidden)]
    pub fn new(mean: f64, metastability: f64) -> Self {
        Self { mean, metastability }
    }
}

/// The synchrony of the regions that have signal, which is NaN if none has.
///
/// # Errors
/// If the series has under three usable volumes.
pub fn synchrony(series: &TimeSeries) -> Result<Synchrony, Error> {
    let agreement = |volume_phasors: ndarray::ArrayView1<Complex64>| {
        let defined = volume_phasors.iter().filter(|phasor| !phasor.is_nan());
        defined.clone().sum::<Complex64>().norm() / defined.count() as f64
    };
    let over_time: Vec<f64> = phasors(series)?.outer_iter().map(agreement).collect();
    Ok(Synchrony {
        mean: mean(&over_time).unwrap_or(f64::NAN),
        metastability: standard_deviation(&over_time).unwrap_or(f64::NAN),
    })
}
