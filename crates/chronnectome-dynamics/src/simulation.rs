use chronnectome_internal::{Reporter, TaskKey, memory};
use chronnectome_stats::Progress;
use ndarray::Array2;

use crate::delays::Delays;
use crate::error::{finite, positive, require};
use crate::integrator::Integrator;
use crate::{Connectome, Error, NeuralModel};

/// Far beyond any neural variable, and short of overflow in a cube or a sum of squares.
const BOUND: f64 = 1e50;

/// The settings of a run.
///
/// It integrates by the stochastic Heun method, and interpolates delays linearly between steps, so
/// that without noise the error falls with the square of the step. It costs O(steps × connections).
///
/// The [crate](crate) has an example.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Simulation {
    duration: f64,
    coupling: f64,
    conduction_speed: f64,
    time_step: f64,
    pub(crate) sampling_interval: f64,
    seed: u64,
    pub(crate) reporter: Reporter,
}

impl Simulation {
    /// A run of this many seconds, with a coupling of 0.03 and seed 0.
    pub fn new(seconds: f64) -> Self {
        let reporter = Reporter::default();
        Self {
            duration: seconds,
            coupling: 0.03,
            conduction_speed: 3.0,
            time_step: 5e-4,
            sampling_interval: 1e-3,
            seed: 0,
            reporter,
        }
    }

    /// Sets c, by which all weights are multiplied.
    pub fn coupling(self, coupling: f64) -> Self {
        Self { coupling, ..self }
    }

    /// Sets the speed along fibres in m/s, which is 3 by default.
    pub fn conduction_speed(self, metres_per_second: f64) -> Self {
        Self { conduction_speed: metres_per_second, ..self }
    }

    /// Sets the seconds of one step, which are 0.0005 by default.
    pub fn time_step(self, seconds: f64) -> Self {
        Self { time_step: seconds, ..self }
    }

    /// Sets the seconds between samples, a whole number of steps, which are 0.001 by default. The
    /// first sample comes one interval after the start.
    pub fn sampling_interval(self, seconds: f64) -> Self {
        Self { sampling_interval: seconds, ..self }
    }

    /// Sets the seed of the noise.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as [`record`](Self::record) goes on.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Starts a run, whose samples you then take in chunks.
    ///
    /// # Errors
    /// If a setting is not finite, a time or speed is not positive, the sampling interval is not a
    /// whole number of steps or exceeds the run, or the run has over 10¹² steps.
    pub fn start<M: NeuralModel<VARIABLES>, const VARIABLES: usize>(
        &self,
        model: M,
        connectome: &Connectome,
    ) -> Result<Run<M, VARIABLES>, Error> {
        const { assert!(VARIABLES > 0, "a model needs a variable") };
        let (step, interval) = (positive("the time step", self.time_step)?, self.sampling_interval);
        let stride = (interval / step).round();
        require(
            stride >= 1.0 && (interval / step - stride).abs() < 1e-6,
            "the sampling interval",
            interval,
            "a whole number of time steps",
        )?;
        let samples = (self.duration / interval + 1e-6).floor();
        require(
            samples >= 1.0 && samples * stride <= 1e12,
            "the duration in seconds",
            self.duration,
            "from one sample to 1e12 steps",
        )?;
        let steps_per_mm = 1e-3 / positive("the conduction speed", self.conduction_speed)? / step;
        let (coupling, unit) = (
            finite("the coupling", self.coupling)?,
            positive("the model's time unit", model.time_unit())?,
        );
        let delays = Delays::new(
            connectome,
            coupling,
            steps_per_mm,
            (samples * stride) as usize,
            model.initial_state()[0],
        )?;
        let nodes = connectome.node_count();
        let integrator = Integrator::new(
            model,
            step / unit,
            nodes,
            delays,
            TaskKey::new(self.seed, "simulation").stream(),
        );
        Ok(Run {
            integrator,
            nodes,
            stride: stride as usize,
            interval,
            taken: 0,
            samples: samples as usize,
        })
    }
}

/// A simulation under way. It holds only as much of the past as its delays need.
#[derive(Debug, Clone)]
pub struct Run<M, const VARIABLES: usize> {
    integrator: Integrator<M, VARIABLES>,
    nodes: usize,
    stride: usize,
    interval: f64,
    taken: usize,
    samples: usize,
}

impl<M: NeuralModel<VARIABLES>, const VARIABLES: usize> Run<M, VARIABLES> {
    /// The samples that are still to come.
    pub fn remaining(&self) -> usize {
        self.samples - self.taken
    }

    /// Up to `samples` more as `[time, node]`, or `None` once the run is over. How a run is cut
    /// into chunks changes nothing in it.
    ///
    /// # Errors
    /// If the run diverges, which ends it, or `samples` is 0 or would exceed 8 GiB.
    pub fn next_chunk(&mut self, samples: usize) -> Result<Option<Array2<f64>>, Error> {
        require(samples > 0, "the size of a chunk", 0.0, "at least 1")?;
        let mut chunk =
            memory::array("the chunk", (samples.min(self.remaining()), self.nodes), 0.0)?;
        for mut row in chunk.outer_iter_mut() {
            let values = self.integrator.advance(self.stride);
            self.taken += 1;
            if let Some(node) = values.iter().position(|value| !(-BOUND..BOUND).contains(value)) {
                self.samples = self.taken;
                return Err(Error::Diverged { seconds: self.taken as f64 * self.interval, node });
            }
            row.assign(&ndarray::aview1(values));
        }
        Ok((!chunk.is_empty()).then_some(chunk))
    }
}
