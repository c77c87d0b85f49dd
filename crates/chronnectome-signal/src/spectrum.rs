use std::array::from_fn;
use std::sync::Arc;

use ndarray::{Array2, Axis};
use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};

use crate::cleaning::{PanelSteps, filled};
use crate::lanes::{LANES, Lanes};
use crate::{TimeSeries, cells, cells_mut};

/// The Fourier transform of each region, less its mean, from a run's first uncensored volume to its last.
#[derive(Clone)]
pub(crate) struct Spectra {
    first_volume: usize,
    pub(crate) means: Vec<f64>,
    /// Divided by the number of volumes, which the inverse transform leaves to its caller.
    regions: Vec<Vec<Complex64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Spectra {
    pub(crate) fn of_each_run(series: &TimeSeries) -> Vec<Self> {
        series.kept_by_run().map(|kept| Self::of(series, kept)).collect()
    }

    fn of(series: &TimeSeries, kept: &[usize]) -> Self {
        let values = filled(series.values(), kept);
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(values.nrows());
        let (volumes, mut regions) = (values.nrows(), Vec::with_capacity(values.ncols()));
        let (mut signal, mut scratch) = (forward.make_input_vec(), forward.make_scratch_vec());
        // A column's values lie far apart, so a panel of columns is fetched at once.
        for panel in 0..values.ncols().div_ceil(LANES) {
            let strip: Vec<Lanes> = cells(&values)
                .chunks_exact(values.ncols())
                .map(|row| Lanes::of(row, panel))
                .collect();
            for lane in 0..LANES.min(values.ncols() - panel * LANES) {
                // Measured from its first value, a constant or missing region is exactly 0.
                for (value, Lanes(row)) in signal.iter_mut().zip(&strip) {
                    *value = if row[lane].is_nan() { 0.0 } else { row[lane] - strip[0].0[lane] };
                }
                let mut spectrum = forward.make_output_vec();
                forward
                    .process_with_scratch(&mut signal, &mut spectrum, &mut scratch)
                    .expect("the lengths are the plan's");
                spectrum[0] = Complex64::ZERO;
                for bin in &mut spectrum {
                    *bin /= volumes as f64;
                }
                regions.push(spectrum);
            }
        }
        let inverse = planner.plan_fft_inverse(volumes);
        Self {
            first_volume: kept[0],
            means: (values.sum_axis(Axis(0)) / values.nrows() as f64).to_vec(),
            regions,
            inverse,
        }
    }

    pub(crate) fn volumes(&self) -> usize {
        self.inverse.len()
    }

    /// The `[time, region]` signals with each `(region, frequency)` multiplied by a factor. Of the
    /// Nyquist frequency, which has no phase, only the real part counts. `factor` is called for one
    /// region after another, with rising frequencies.
    pub(crate) fn synthesise(
        &self,
        mut factor: impl FnMut(usize, usize) -> Complex64,
    ) -> Array2<f64> {
        self.synthesise_by_region(
            &vec![0.0; self.regions.len()],
            &PanelSteps::default(),
            |region, spectrum, bins| {
                for (frequency, (bin, before)) in bins.iter_mut().zip(spectrum).enumerate() {
                    *bin = before * factor(region, frequency);
                }
            },
        )
    }

    /// The same about these means. `change(region, spectrum, changed)` takes a whole spectrum, so that it can run in
    /// vector lanes. Each panel goes through `steps` while it is in the cache.
    pub(crate) fn synthesise_by_region(
        &self,
        means: &[f64],
        steps: &PanelSteps,
        mut change: impl FnMut(usize, &[Complex64], &mut [Complex64]),
    ) -> Array2<f64> {
        let (volumes, regions) = (self.volumes(), self.regions.len());
        let mut values = Array2::zeros((volumes, regions));
        let (mut bins, mut scratch) =
            (self.inverse.make_input_vec(), self.inverse.make_scratch_vec());
        // A panel of regions is stored at once, so that each volume's cache lines are written whole.
        let mut signals: [Vec<f64>; LANES] = from_fn(|_| vec![0.0; volumes]);
        let mut strip = vec![Lanes::default(); volumes + 2 * steps.margin()];
        for panel in 0..regions.div_ceil(LANES) {
            for (region, signal) in (panel * LANES..regions).zip(&mut signals) {
                change(region, &self.regions[region], &mut bins);
                bins[0].im = 0.0;
                if volumes % 2 == 0 {
                    bins[volumes / 2].im = 0.0;
                }
                self.inverse
                    .process_with_scratch(&mut bins, signal, &mut scratch)
                    .expect("the ends are real");
            }
            let signals = signals.each_ref().map(|signal| &signal[..volumes]);
            let Lanes(means) = Lanes::of(means, panel);
            for (volume, lanes) in (0..volumes).zip(&mut strip[steps.margin()..]) {
                *lanes = Lanes(from_fn(|lane| signals[lane][volume] + means[lane]));
            }
            steps.apply(&mut strip);
            for (lanes, row) in
                strip[steps.margin()..].iter().zip(cells_mut(&mut values).chunks_exact_mut(regions))
            {
                lanes.store(row, panel);
            }
        }
        values
    }
}

/// What `synthesise` gives for each run, from the series' first uncensored volume to its last.
pub(crate) fn end_to_end(
    runs: &[Spectra],
    mut synthesise: impl FnMut(&Spectra) -> Array2<f64>,
) -> Array2<f64> {
    let mut whole = synthesise(&runs[0]);
    for run in &runs[1..] {
        let censored = run.first_volume - runs[0].first_volume - whole.nrows();
        for rows in [Array2::from_elem((censored, whole.ncols()), f64::NAN), synthesise(run)] {
            whole.append(Axis(0), rows.view()).expect("the regions agree");
        }
    }
    whole
}

impl std::fmt::Debug for Spectra {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Spectra").finish_non_exhaustive()
    }
}
