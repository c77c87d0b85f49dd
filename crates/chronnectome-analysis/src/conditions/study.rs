use chronnectome_internal::Reporter;
use chronnectome_metrics::Hops;
use chronnectome_signal::{Cleaning, Connectivity, EdgeRule, Pipeline};
use chronnectome_stats::{PermutationTest, Progress};
use rayon::prelude::*;

use super::{Comparison, NetworkMeasures, SubjectMeasures};
use crate::common_regions::{Surveyed, survey};
use crate::error::{at_least_one, require};
use crate::{BoxError, Error, Observation, Subject};

/// Compares the temporal networks of two groups of recordings. See the [module](super) for its use.
/// The defaults are those of Thompson, Brantefors and Fransson (2017).
///
/// Thompson, Brantefors and Fransson (2017), [From static to temporal network theory: Applications to functional brain connectivity](https://doi.org/10.1162/NETN_a_00011).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct ConditionStudy {
    cleaning: Cleaning,
    connectivity: Connectivity,
    deviations: f64,
    hops: Hops,
    is_paired: bool,
    permutations: usize,
    seed: u64,
    reporter: Reporter,
}

impl Default for ConditionStudy {
    fn default() -> Self {
        Self {
            cleaning: Cleaning::new().detrend().band_pass(0.008, 0.1),
            connectivity: Connectivity::DistanceWeighted,
            deviations: 2.0,
            hops: Hops::UNLIMITED,
            is_paired: false,
            permutations: 100_000,
            seed: 0,
            reporter: Reporter::default(),
        }
    }
}

impl ConditionStudy {
    /// The default settings for two groups of different subjects, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces detrending and a band-pass from 0.008 to 0.1 Hz. A subject's own confounds are
    /// regressed out in any case.
    pub fn cleaning(self, cleaning: Cleaning) -> Self {
        Self { cleaning, ..self }
    }

    /// Replaces distance-weighted correlation.
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self { connectivity, ..self }
    }

    /// Sets the standard deviations above which an edge is present, which are 2 by default. See
    /// [`Connectivity::peak_network`].
    pub fn deviations(self, deviations: f64) -> Self {
        Self { deviations, ..self }
    }

    /// Limits the edges that a path takes in a step.
    pub fn hops(self, hops: Hops) -> Self {
        Self { hops, ..self }
    }

    /// Says that the two groups are the same subjects, in the same order.
    pub fn paired(self) -> Self {
        Self { is_paired: true, ..self }
    }

    /// Sets the most relabellings that a test tries, which are 100,000 by default.
    pub fn permutations(self, permutations: usize) -> Self {
        Self { permutations, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as recordings finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Measures each recording, in parallel, and compares the groups by two-sided tests.
    ///
    /// Named regions are matched by name, and a region that any recording lacks is left out of all.
    /// Read the comparison's [`warnings`](Comparison::warnings) with its results.
    ///
    /// # Errors
    /// If a group is empty, paired groups differ in size, or a subject cannot be loaded or
    /// analysed, has no observed step, or has other regions than the first.
    pub fn compare(&self, a: &[Subject], b: &[Subject]) -> Result<Comparison, Error> {
        at_least_one("the size of each group", a.len().min(b.len()))?;
        at_least_one("the number of permutations", self.permutations)?;
        require(self.deviations.is_finite(), "the threshold", self.deviations, "finite")?;
        if self.is_paired && a.len() != b.len() {
            return Err(Error::UnequalGroups { a: a.len(), b: b.len() });
        }
        let subjects: Vec<&Subject> = a.iter().chain(b).collect();
        let (surveyed, lost) =
            survey(&subjects, &Pipeline::new().cleaning(self.cleaning.clone()), &self.reporter)?;
        let stage = self.reporter.stage("recordings", subjects.len());
        let measured = surveyed.into_par_iter().with_max_len(1).map(|surveyed| {
            let measures = self.measure(surveyed, &lost);
            stage.advance(1);
            measures
        });
        let mut all: Vec<SubjectMeasures> = measured.collect::<Result<_, _>>()?;

        let second = all.split_off(a.len());
        Comparison::new(
            all,
            second,
            self.is_paired,
            PermutationTest::new(self.permutations).seed(self.seed),
        )
    }

    fn measure(&self, surveyed: Surveyed, lost: &[usize]) -> Result<SubjectMeasures, Error> {
        let (subject, input) = (
            surveyed.subject,
            surveyed.input(&Pipeline::new().cleaning(self.cleaning.clone()), lost)?,
        );
        let measure = || {
            let (volumes, censored_volumes, repetition_time) = input.timing();
            // The survey has cleaned it, to see which regions are left.
            let pipeline = Pipeline::new()
                .cleaning(Cleaning::new())
                .connectivity(self.connectivity)
                .edges(EdgeRule::Deviations(self.deviations))?;
            let weights = input.into_weights(&pipeline)?;
            let mut undefined_regions = weights.ever_undefined_nodes();
            undefined_regions
                .retain(|region| !lost.contains(region) || surveyed.lost.contains(region));
            let mut observation = Observation {
                lost_regions: surveyed.lost,
                ..Observation::of(&weights, surveyed.data_hash, surveyed.doubts)
            };
            let network = pipeline.threshold(weights)?;
            observation.check_density(&network);
            Ok::<_, BoxError>(SubjectMeasures {
                name: subject.name().to_owned(),
                volumes,
                censored_volumes,
                repetition_time,
                undefined_regions,
                measures: NetworkMeasures::of(&network, self.hops)?,
                observation,
            })
        };
        measure().map_err(|cause| subject.blame(cause))
    }
}
