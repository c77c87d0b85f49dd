use chronnectome_internal::{Reporter, TaskKey, interrupt, memory};
use chronnectome_models::SeededRng;
use chronnectome_stats::Progress;
use rand::SeedableRng;
use rand::distr::Distribution;
use rayon::prelude::*;

use crate::Error;
use crate::error::check_count;

/// Many draws from a model, measured in parallel.
///
/// Each draw has its own random stream, keyed by the seed and the draw's index. The results are
/// the same on any number of threads, and more draws extend the list without changing its start.
///
/// ```
/// use chronnectome_analysis::Ensemble;
/// use chronnectome_models::{Geometry, Torus};
///
/// let model = Torus::new(0.2)?.with_degree(100, 10, 8.0)?;
/// let degrees = Ensemble::new(50).seed(1).map(&model, |draw| draw.average_degree())?;
/// assert!((degrees.iter().sum::<f64>() / 50.0 - 8.0).abs() < 0.2);
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Ensemble {
    pub(crate) draws: usize,
    pub(crate) seed: u64,
    reporter: Reporter,
}

impl Ensemble {
    /// This many draws, with seed 0.
    pub fn new(draws: usize) -> Self {
        Self { draws, seed: 0, reporter: Reporter::default() }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as draws finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// The generator of one draw, from which that draw can be made again.
    pub fn rng(&self, draw: usize) -> SeededRng {
        SeededRng::from_seed(TaskKey::new(self.seed, "ensemble").with_index(draw).bytes())
    }

    /// The measure of each draw, in order. A thread holds one draw at a time.
    ///
    /// # Errors
    /// If the number of draws is not from 1 to 10⁸, or there is not the memory for their measures.
    pub fn map<G, T: Send>(
        &self,
        model: &(impl Distribution<G> + Sync),
        measure: impl Fn(&G) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        check_count("the number of draws", self.draws)?;
        memory::check_available("the draws' measures", size_of::<T>() as f64 * self.draws as f64)?;
        let stage = self.reporter.stage("draws", self.draws);
        let measured = (0..self.draws).into_par_iter().map(|draw| {
            interrupt::check();
            let value = measure(&model.sample(&mut self.rng(draw)));
            stage.advance(1);
            value
        });
        Ok(measured.collect())
    }
}

/// Has glibc's allocator keep freed memory for the next draw, which can save a fifth of a null test's time.
///
/// This holds for the whole process, so no library here calls it. A program can call it once, at its start.
pub fn tune_allocator() {
    memory::keep_between_draws();
}
