//! Where the regions of an atlas lie.

use chronnectome_graph::raw::limits::MAX_PACKED_NODES;

use super::affine::Grid;
use super::cifti::CiftiAxis;
use super::gifti::Side;
use crate::error::{Outcome, bail};

/// The region of an element that has none.
pub(super) const BACKGROUND: u32 = u32::MAX;

#[derive(PartialEq)]
pub(super) enum Shape {
    /// The region of each voxel.
    Volume(Grid, Vec<u32>),
    /// The region of each vertex or voxel of a CIFTI axis.
    Grayordinates(CiftiAxis, Vec<u32>),
    Spheres {
        centres: Vec<[f64; 3]>,
        radius: f64,
    },
    /// One hemisphere, or the left and the right.
    Surface(Vec<Hemisphere>),
    /// Each voxel's shares of the regions, by rising voxel.
    Maps(Grid, Vec<Share>),
}

#[derive(PartialEq)]
pub(super) struct Hemisphere {
    pub(super) side: Option<Side>,
    /// The region of each vertex, counted within the hemisphere.
    pub(super) regions: Vec<u32>,
    pub(super) count: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Share {
    pub(super) voxel: u32,
    pub(super) region: u32,
    pub(super) weight: f32,
}

impl Shape {
    pub(super) fn centres(&self, count: usize) -> Option<Vec<[f64; 3]>> {
        // The weighted sums of each region's indices, and then of the weights.
        let mut sums = vec![[0.0; 4]; count];
        let mut add = |grid: &Grid, voxel: usize, region: u32, weight: f64| {
            if let Some(sums) = sums.get_mut(region as usize) {
                let [i, j, k] = grid.indices(voxel);
                for (sum, value) in sums.iter_mut().zip([i, j, k, 1.0]) {
                    *sum += weight * value;
                }
            }
        };
        let grid = match self {
            Self::Spheres { centres, .. } => return Some(centres.clone()),
            Self::Grayordinates(..) | Self::Surface(_) => return None,
            Self::Volume(grid, regions) => {
                for (voxel, &region) in regions.iter().enumerate() {
                    add(grid, voxel, region, 1.0);
                }
                grid
            }
            Self::Maps(grid, shares) => {
                for share in shares {
                    add(grid, share.voxel as usize, share.region, share.weight.into());
                }
                grid
            }
        };
        let (to_millimetres, _) = grid.frame.as_ref()?;
        let centre = |[i, j, k, weight]: [f64; 4]| {
            to_millimetres.apply([i / weight, j / weight, k / weight])
        };
        Some(sums.into_iter().map(centre).collect())
    }

    /// Mixes in where the regions lie, for a result that is saved.
    #[cfg(feature = "analysis")]
    pub(super) fn mix_into(
        &self,
        key: chronnectome_internal::TaskKey,
    ) -> chronnectome_internal::TaskKey {
        use chronnectome_internal::TaskKey;
        let with_regions = |key: TaskKey, regions: &[u32]| {
            regions.iter().fold(key, |key, &region| key.with(region.into()))
        };
        let with_grid = |grid: &Grid| {
            let frame = grid.frame.iter().flat_map(|(affine, _)| affine.0.into_iter().flatten());
            key.with_numbers(grid.shape.map(|side| side as f64)).with_numbers(frame)
        };
        match self {
            Self::Volume(grid, regions) => with_regions(with_grid(grid), regions),
            Self::Grayordinates(axis, regions) => {
                let places = axis.structures.iter().flat_map(|structure| &structure.places);
                with_regions(key.with_numbers(places.map(|&place| place as f64)), regions)
            }
            Self::Spheres { centres, radius } => {
                key.with_numbers(centres.iter().flatten().copied()).with_number(*radius)
            }
            Self::Surface(hemispheres) => hemispheres
                .iter()
                .fold(key, |key, hemisphere| with_regions(key, &hemisphere.regions)),
            Self::Maps(grid, shares) => shares.iter().fold(with_grid(grid), |key, share| {
                with_regions(key, &[share.voxel, share.region, share.weight.to_bits()])
            }),
        }
    }
}

pub(super) fn check_region_count(regions: usize) -> Outcome<()> {
    if regions > MAX_PACKED_NODES {
        bail!("it has more than the limit of {MAX_PACKED_NODES} regions");
    }
    Ok(())
}
