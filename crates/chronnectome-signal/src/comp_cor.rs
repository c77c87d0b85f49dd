use ndarray::Array2;

use crate::error::at_least_one;
use crate::ica::whitening::Centred;
use crate::{Cleaning, Error, TimeSeries};

/// CompCor (Behzadi et al. 2007): the leading principal components of a tissue's voxels, as
/// `[time, component]` confounds. Five each of white matter and of cerebrospinal fluid are usual.
///
/// Each voxel is detrended and scaled to equal variance first. The components have variance 1, and
/// are 0 at censored volumes. It costs O(volumes × voxels × the smaller of the two).
///
/// Behzadi et al. (2007), [A component based noise correction method (CompCor) for BOLD and perfusion based fMRI](https://doi.org/10.1016/j.neuroimage.2007.04.042).
///
/// # Errors
/// If there are no components or more than the voxels' rank, or the series is too short.
pub fn comp_cor(voxels: &TimeSeries, components: usize) -> Result<Array2<f64>, Error> {
    let scaled = Cleaning::new().detrend().normalise().apply(voxels)?;
    let white =
        Centred::new(&scaled).whitened(at_least_one("the number of components", components)?)?;
    let value = |volume: usize, rank: usize| {
        scaled.kept.binary_search(&volume).map_or(0.0, |row| white[(components - 1 - rank, row)])
    };
    Ok(Array2::from_shape_fn((voxels.volume_count(), components), |(volume, rank)| {
        value(volume, rank)
    }))
}
