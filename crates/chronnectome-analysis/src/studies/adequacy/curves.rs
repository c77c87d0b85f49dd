//! The spherical model beside a study of small-worldness.

use chronnectome_graph::TemporalGraph;
use chronnectome_internal::TaskKey;
use chronnectome_metrics::{SmallWorldness, small_worldness};

use super::AdequacyStudy;
use super::profile::{Profile, Size, Target, moments};
use super::rival::{Draws, Rival};
use super::surface::{Surface, spread_points};
use crate::Error;
use crate::methods::NullModel;
use crate::studies::small_world::{CurvePoint, Fit, SubjectSweep, Sweep};

impl AdequacyStudy {
    /// The spherical model at the degrees of a study of small-worldness. Without a `given` one, it is fitted roughly to the
    /// relative errors of C, L and TC at three of those degrees.
    #[doc(hidden)]
    pub fn spherical_curve(
        &self,
        sweep: &Sweep,
        fit: &Fit,
        given: Option<NullModel>,
    ) -> Result<(NullModel, Vec<CurvePoint>), Error> {
        let size_of = |subject: &SubjectSweep| Size {
            steps: subject.observed_step_count(),
            nodes: subject.node_count(),
            unobserved: Vec::new(),
            run_starts: Vec::new(),
        };
        let mut sizes: Vec<Size> = sweep.subjects.iter().map(size_of).collect();
        sizes.sort();
        let points: Vec<&CurvePoint> =
            fit.data.iter().filter(|point| fit.degrees.contains(&point.average_degree)).collect();
        let sizes = [sizes
            .get(sizes.len() / 2)
            .filter(|_| !points.is_empty())
            .ok_or(Error::Undefined { what: "a study without curves" })?];
        let drawn = |model: NullModel, points: &[&CurvePoint], purpose: &str, count: usize| {
            let degrees: Vec<f64> = points.iter().map(|point| point.average_degree).collect();
            let measure = |networks: &[TemporalGraph]| {
                Ok(networks
                    .iter()
                    .map(|network| small_worldness(network, fit.convention))
                    .collect::<Vec<_>>())
            };
            Draws { sizes: &sizes, degrees: &degrees, count, key: TaskKey::new(self.seed, purpose) }
                .of(model, &measure)
        };
        let search = || {
            let chosen = [3, 5, 7].map(|eighths| points[points.len() * eighths / 8]);
            let parts = |at: &&CurvePoint| {
                [
                    at.clustering.median,
                    at.path_length.median,
                    at.temporal_correlation.map_or(f64::NAN, |found| found.median),
                ]
            };
            let means: Profile = chosen.iter().flat_map(parts).collect();
            let target = Target { scales: means.iter().map(|mean| 0.05 * mean).collect(), means };
            let draw = |point: &[f64]| {
                let parts = |at: &SmallWorldness| {
                    [at.clustering, at.path_length, at.temporal_correlation.unwrap_or(f64::NAN)]
                };
                let all = drawn(
                    Rival::Spherical.model(point, self.overlap())?,
                    &chosen,
                    "search",
                    (600 / sizes[0].nodes).clamp(2, 8),
                )?;
                Ok(moments(
                    all.iter()
                        .map(|draw| draw.iter().flat_map(parts).collect())
                        .collect::<Vec<Profile>>()
                        .iter(),
                )[0]
                .clone())
            };
            let mut surface = Surface::new();
            surface.add(spread_points(4, 0..70), &draw, &target)?;
            let first = surface.best(&target);
            let near = |shift: Vec<f64>| {
                first
                    .iter()
                    .zip(shift)
                    .map(|(at, shift)| (at + 0.3 * (shift - 0.5)).clamp(0.0, 1.0))
                    .collect()
            };
            surface.add(
                spread_points(4, 70..95).into_iter().map(near).collect(),
                &draw,
                &target,
            )?;
            Rival::Spherical.model(&surface.best(&target), self.overlap())
        };
        let model = given.map_or_else(search, Ok)?;
        let draws = drawn(model, &points, "report", 15)?;
        Ok((
            model,
            (0..points.len())
                .filter_map(|point| CurvePoint::of(draws.iter().map(|draw| &draw[point])))
                .collect(),
        ))
    }
}
