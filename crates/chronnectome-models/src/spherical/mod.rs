//! Correlations as angles on a sphere, seen through a short window.

mod signals;

use std::marker::PhantomData;

use chronnectome_graph::raw::{
    self, BitMatrix, Frame, Parts, limits, pack_bits, pair_count, pair_index,
};
use chronnectome_graph::{TemporalGraph, WeightedTemporalGraph};
use chronnectome_internal::math::rounded_share;
use chronnectome_internal::{memory, ranking, vectorised};
use rand::Rng;
use rand::distr::Distribution;

use crate::error::within;
use crate::{Error, GeometricStore};

/// The spherical model: stationary signals with a few common factors, correlated in short windows.
///
/// 1. Each node has fixed loadings: √`shared` on a factor that all share, and √(1 − `shared`) × aₖ × z on each of 32
///    others. Each z is standard normal, and aₖ is proportional to `decay`ᵏ, with Σ aₖ² = 1.
/// 2. Each node has a fixed level of private noise, which is `noise` times a standard exponential number.
/// 3. A sample of the signals is the loadings times fresh normal factors, plus the private noise.
/// 4. A window is `samples` long, which need not be a whole number, and [overlaps](Self::overlap) the next by half.
/// 5. A pair's weight is the cosine of its two signals in the window. One threshold gives the wanted average degree.
///
/// The model is this library's own. Unlike points that wander, its hubs last and prefer each other, as a brain's do.
///
/// ```
/// use chronnectome_models::{Spherical, rand::prelude::*, seeded_rng};
///
/// let network = Spherical::new(0.26, 0.8, 0.46, 10.6)?.with_degree(116, 12, 11.5)?.sample(&mut seeded_rng(1));
/// assert_eq!(network.average_degree(), 11.5);
/// # Ok::<(), chronnectome_models::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Spherical {
    shared: f64,
    decay: f64,
    noise: f64,
    samples: f64,
    overlap: f64,
}

/// A [`Spherical`] model of one size, from which networks of store `G` are drawn.
///
/// **Conserves** the numbers of nodes, steps and contacts. A draw costs O(steps × nodes² × samples).
#[derive(Debug, Clone, PartialEq)]
pub struct SphericalModel<G = TemporalGraph> {
    sphere: Spherical,
    /// Those that are not lost.
    nodes: usize,
    /// Unobserved ones included.
    steps: usize,
    frame: Frame,
    degree: f64,
    store: PhantomData<fn() -> G>,
}

impl Spherical {
    /// The model with these four parameters.
    ///
    /// # Errors
    /// If `shared` or `decay` is not from 0 to 1, `noise` is not from 0 to 1,000, or `samples` is not from 2 to 1,000.
    pub fn new(shared: f64, decay: f64, noise: f64, samples: f64) -> Result<Self, Error> {
        Ok(Self {
            shared: within("the shared variance", shared, 0.0..=1.0)?,
            decay: within("the decay", decay, 0.0..=1.0)?,
            noise: within("the noise", noise, 0.0..=1000.0)?,
            samples: within("the samples in a window", samples, 2.0..=1000.0)?,
            overlap: 0.5,
        })
    }

    /// Sets the share of a window that the next one has too, which is 0.5 by default. Give that of your data.
    ///
    /// # Errors
    /// If it is not from 0 to 1.
    pub fn overlap(self, share: f64) -> Result<Self, Error> {
        Ok(Self { overlap: within("the overlap", share, 0.0..=1.0)?, ..self })
    }

    /// `shared`, `decay`, `noise` and `samples`.
    pub fn parameters(&self) -> [f64; 4] {
        [self.shared, self.decay, self.noise, self.samples]
    }

    /// The model whose average degree is `degree`, to the nearest contact.
    ///
    /// # Errors
    /// If the degree is not from 0 to `nodes` − 1, or the weights of a draw would be too large.
    pub fn with_degree(
        &self,
        nodes: usize,
        steps: usize,
        degree: f64,
    ) -> Result<SphericalModel, Error> {
        self.sized(nodes, steps, degree, Frame::WHOLE)
    }

    /// The model with the nodes, steps, average degree, gaps and store of `network`. The signals go on through unobserved
    /// steps, and a new run has new samples of the same nodes.
    ///
    /// # Errors
    /// If no step is observed, or the weights of a draw would be too large.
    pub fn matching<G: GeometricStore>(&self, network: &G) -> Result<SphericalModel<G>, Error> {
        let ((nodes, steps, degree), frame) = (network.size_and_degree(), network.frame());
        limits::check_count("observed steps", steps - frame.unobserved.len(), 1, steps)?;
        self.sized(nodes - frame.lost.len(), steps, degree, frame.clone())
    }

    fn sized<G>(
        &self,
        nodes: usize,
        steps: usize,
        degree: f64,
        frame: Frame,
    ) -> Result<SphericalModel<G>, Error> {
        limits::check_packed(nodes, steps)?;
        memory::check_bytes(
            "the weights of a draw",
            4.0 * steps as f64 * pair_count(nodes) as f64,
        )?;
        let degree = within("the average degree", degree, 0.0..=(nodes - 1) as f64)?;
        Ok(SphericalModel { sphere: *self, nodes, steps, frame, degree, store: PhantomData })
    }
}

impl<G: GeometricStore> SphericalModel<G> {
    /// The average degree of every draw, but for rounding to a whole number of contacts.
    pub fn expected_degree(&self) -> f64 {
        self.degree
    }

    /// The weights that `sample` would threshold, given the same generator.
    ///
    /// # Errors
    /// If they would exceed 8 GiB.
    pub fn sample_weights<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
    ) -> Result<WeightedTemporalGraph, Error> {
        let (all, mut drawn) = (self.nodes + self.frame.lost.len(), self.cosines(rng).into_iter());
        Ok(raw::build_weighted(all, self.steps, self.frame.clone(), |step, out| {
            for (low, high) in (0..all).flat_map(|high| (0..high).map(move |low| (low, high))) {
                let is_drawn = self.frame.is_observed(step)
                    && !self.frame.is_lost(low)
                    && !self.frame.is_lost(high);
                out.push(is_drawn.then(|| drawn.next()).flatten().map_or(f64::NAN, f64::from));
            }
        })?)
    }

    /// One draw, cut at each of these average degrees.
    #[doc(hidden)]
    pub fn sample_at<R: Rng + ?Sized>(&self, degrees: &[f64], rng: &mut R) -> Vec<G> {
        let cosines = self.cosines(rng);
        degrees.iter().map(|&degree| self.network(&cosines, degree)).collect()
    }

    /// The weights of the observed steps and the nodes that are not lost.
    fn cosines<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<f32> {
        signals::cosines(
            &self.sphere,
            self.nodes,
            self.steps,
            &self.frame,
            &mut crate::seeded_rng(rng.next_u64()),
        )
    }

    fn network(&self, cosines: &[f32], degree: f64) -> G {
        let contacts =
            rounded_share(degree / (self.nodes - 1) as f64, cosines.len()).min(cosines.len());
        let threshold =
            if contacts == 0 { f32::INFINITY } else { ranking::nth_largest(cosines, contacts) };
        let snapshot = |weights: &[f32]| {
            vectorised(
                #[inline(always)]
                || {
                    BitMatrix::from_lower(
                        self.nodes,
                        #[inline(always)]
                        |row, word| {
                            // Running on into the next row is harmless, and keeps the length fixed.
                            let rest = &weights[pair_index(word * 64, row)..];
                            match rest.first_chunk::<64>() {
                                Some(chunk) => {
                                    pack_bits(chunk.iter().map(|&weight| weight >= threshold))
                                }
                                None => pack_bits(rest.iter().map(|&weight| weight >= threshold)),
                            }
                        },
                    )
                },
            )
        };
        let snapshots =
            cosines.chunks_exact(pair_count(self.nodes)).map(snapshot).map(raw::graph_from_bits);
        raw::restore(Parts::Snapshots(snapshots.collect()), &self.frame)
    }
}

impl<G: GeometricStore> Distribution<G> for SphericalModel<G> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> G {
        self.network(&self.cosines(rng), self.degree)
    }
}
