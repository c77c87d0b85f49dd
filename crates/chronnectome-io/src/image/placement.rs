//! Which of an image's voxels or vertices belong to each region of an atlas.

use std::collections::HashMap;

use super::affine::Grid;
use super::atlas::Atlas;
use super::cifti::CiftiAxis;
use super::shape::{BACKGROUND, Shape, Share};
use crate::error::{Outcome, bail, quoted};

const MAX_SPHERE_CELLS: f64 = 2e7;

pub(super) struct Placement {
    /// `(element, region)`, rising.
    pub(super) members: Vec<(usize, usize)>,
    /// The weight of each member in a probabilistic atlas, and otherwise none.
    pub(super) weights: Vec<f64>,
    /// For each region, how much of it lies within the image and how large it is, in any one unit.
    pub(super) inside: Vec<[usize; 2]>,
}

impl Placement {
    fn empty(atlas: &Atlas) -> Self {
        Self { members: Vec::new(), weights: Vec::new(), inside: vec![[0; 2]; atlas.names().len()] }
    }

    fn count(&mut self, region: usize, is_inside: bool) {
        self.inside[region][0] += usize::from(is_inside);
        self.inside[region][1] += 1;
    }

    pub(super) fn on_grid(atlas: &Atlas, image: &Grid) -> Outcome<Self> {
        let mut placement = Self::empty(atlas);
        match (&*atlas.shape, image.frame) {
            (Shape::Volume(atlas_grid, regions), _)
                if atlas_grid == image || atlas_grid.frame.and(image.frame).is_some() =>
            {
                for voxel in 0..image.voxel_count() {
                    let region = image.voxel_in(atlas_grid, voxel).map(|source| regions[source]);
                    placement.members.extend(
                        region
                            .filter(|&region| region != BACKGROUND)
                            .map(|region| (voxel, region as usize)),
                    );
                }
                for (voxel, region) in labelled(regions) {
                    placement.count(region, atlas_grid.voxel_in(image, voxel).is_some());
                }
            }
            (&Shape::Spheres { ref centres, radius }, Some((from_image, to_image))) => {
                let reach = to_image.0.map(|row| {
                    radius * row[..3].iter().map(|entry| entry * entry).sum::<f64>().sqrt() + 1.0
                });
                let sides = reach.map(|reach| 2.0 * reach.floor() + 1.0);
                if sides.iter().product::<f64>() * centres.len() as f64 > MAX_SPHERE_CELLS {
                    bail!("its voxels are too small for {} spheres of {radius} mm", centres.len());
                }
                let block = Grid { shape: sides.map(|side| side as usize), frame: None };
                for (region, &centre) in centres.iter().enumerate() {
                    let middle = to_image.apply(centre).map(f64::round_ties_even);
                    for offset in (0..block.voxel_count()).map(|cell| block.indices(cell)) {
                        let indices: [f64; 3] = std::array::from_fn(|axis| {
                            middle[axis] + offset[axis] - reach[axis].floor()
                        });
                        let squares: f64 = from_image
                            .apply(indices)
                            .iter()
                            .zip(centre)
                            .map(|(at, centre)| (at - centre).powi(2))
                            .sum();
                        if indices == middle || squares <= radius * radius + 1e-9 {
                            placement
                                .members
                                .extend(image.nearest(indices).map(|voxel| (voxel, region)));
                            placement.count(region, image.nearest(indices).is_some());
                        }
                    }
                }
                placement.members.sort_unstable();
            }
            (Shape::Maps(atlas_grid, shares), _)
                if atlas_grid == image || atlas_grid.frame.and(image.frame).is_some() =>
            {
                placement.place_maps(atlas_grid, shares, image);
            }
            (Shape::Grayordinates(..) | Shape::Surface(_), _) => {
                bail!("it is a volume, but the atlas is CIFTI or GIFTI")
            }
            _ => {
                bail!("it or the atlas has neither an sform nor a qform, so they cannot be aligned")
            }
        }
        Ok(placement)
    }

    fn place_maps(&mut self, atlas_grid: &Grid, shares: &[Share], image: &Grid) {
        for voxel in 0..image.voxel_count() {
            let Some(source) = image.voxel_in(atlas_grid, voxel) else { continue };
            let here = &shares[shares.partition_point(|share| (share.voxel as usize) < source)..];
            for share in here.iter().take_while(|share| share.voxel as usize == source) {
                self.members.push((voxel, share.region as usize));
                self.weights.push(share.weight.into());
            }
        }
        for share in shares {
            self.count(
                share.region as usize,
                atlas_grid.voxel_in(image, share.voxel as usize).is_some(),
            );
        }
    }

    /// Matches by structure and vertex or voxel, since two files rarely list the same elements.
    pub(super) fn on_axis(atlas: &Atlas, image: &CiftiAxis) -> Outcome<Self> {
        let Shape::Grayordinates(ordinates, regions) = &*atlas.shape else {
            bail!("it is CIFTI, so the atlas must be a dlabel file")
        };
        let mut placement = Self::empty(atlas);
        for structure in &ordinates.structures {
            let other = image.structures.iter().find(|other| {
                other.name == structure.name && other.mesh.is_some() == structure.mesh.is_some()
            });
            match other.map(|other| (other.mesh, structure.mesh)) {
                Some((Some(found), Some(expected))) if found != expected => {
                    bail!(
                        "its {} has {found} vertices, but the atlas's has {expected}",
                        quoted(&structure.name)
                    )
                }
                Some((None, None)) if !same_grid(ordinates.grid, image.grid) => {
                    bail!("its voxels lie on another grid than the atlas's")
                }
                _ => {}
            }
            let elements: HashMap<usize, usize> = other
                .iter()
                .flat_map(|other| other.places.iter().copied().zip(other.offset..))
                .collect();
            for (index, region) in labelled(&regions[structure.offset..][..structure.places.len()])
            {
                let element = elements.get(&structure.places[index]);
                placement.members.extend(element.map(|&element| (element, region)));
                placement.count(region, element.is_some());
            }
        }
        placement.members.sort_unstable();
        Ok(placement)
    }
}

fn labelled(regions: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    regions
        .iter()
        .enumerate()
        .filter(|(_, region)| **region != BACKGROUND)
        .map(|(element, &region)| (element, region as usize))
}

fn same_grid(a: Option<Grid>, b: Option<Grid>) -> bool {
    let numbers = |grid: Option<Grid>| grid.and_then(|grid| Some((grid.shape, grid.frame?.0.0)));
    let is_close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3);
    numbers(a)
        .zip(numbers(b))
        .is_some_and(|(a, b)| a.0 == b.0 && is_close(a.1.as_flattened(), b.1.as_flattened()))
}
