use std::ops::Range;

use chronnectome_internal::memory;
use ndarray::{Array2, ArrayView2, Axis};

use crate::algebra::{SumsOfProducts, SymmetricEigen, peak, product};
use crate::{Error, TimeSeries};

/// Volumes or regions centred at a time, which bounds the memory beside the data.
const SLICE: usize = 512;

/// The uncensored volumes less each region's mean, with missing regions as 0, made slice by slice.
pub(crate) struct Centred<'a> {
    series: &'a TimeSeries,
    /// Measured from the first volume, so that a constant region is exactly 0.
    means: Vec<f64>,
}

impl<'a> Centred<'a> {
    pub(crate) fn new(series: &'a TimeSeries) -> Self {
        let (first, mut means) =
            (series.values.row(series.kept[0]), vec![0.0; series.region_count()]);
        for &volume in &series.kept {
            for ((mean, value), origin) in
                means.iter_mut().zip(series.values.row(volume)).zip(first)
            {
                *mean += (value - origin) / series.kept.len() as f64;
            }
        }
        Self { series, means }
    }

    /// A part of the data as `[volume, region]`.
    fn part(&self, volumes: Range<usize>, regions: Range<usize>) -> Array2<f64> {
        let TimeSeries { values, kept, .. } = self.series;
        Array2::from_shape_fn((volumes.len(), regions.len()), |(volume, region)| {
            let region = regions.start + region;
            let value = values[(kept[volumes.start + volume], region)]
                - values[(kept[0], region)]
                - self.means[region];
            if value.is_nan() { 0.0 } else { value }
        })
    }

    /// The leading principal components as `[component, volume]`, each with variance 1, and the strongest last.
    pub(crate) fn whitened(&self, components: usize) -> Result<Array2<f64>, Error> {
        let (volumes, regions) = (self.series.kept.len(), self.means.len());
        let side = volumes.min(regions);
        let bytes = SymmetricEigen::BYTES_PER_CELL * (side as f64).powi(2);
        memory::check_bytes("the whitening", bytes)?;
        let mut products = SumsOfProducts::<f64>::new(side);
        for range in slices(volumes.max(regions)) {
            if regions > volumes {
                products.add_rows(self.part(0..volumes, range).t());
            } else {
                products.add_rows(self.part(range, 0..regions).view());
            }
        }
        let eigen = SymmetricEigen::of(products.into_lower())
            .ok_or(Error::NoConvergence { what: "the whitening" })?;
        // The products square the singular values, so ones below 10⁻⁶ of the largest are rounding.
        let rank = eigen.values().filter(|&value| value > 1e-12 * eigen.largest()).count();
        if components > rank {
            return Err(Error::Rank { components, rank });
        }
        let mut white = eigen.leading_vectors(components);
        if regions <= volumes {
            let directions = std::mem::replace(&mut white, Array2::zeros((components, volumes)));
            for range in slices(volumes) {
                let projected =
                    product(directions.view(), self.part(range.clone(), 0..regions).t());
                white.slice_axis_mut(Axis(1), range.into()).assign(&projected);
            }
        }
        for mut component in white.rows_mut() {
            // An eigenvector's sign is arbitrary, and would otherwise change the search's start.
            let sign = peak(&component).signum();
            component *= sign * (volumes as f64 / component.dot(&component)).sqrt();
        }
        Ok(white)
    }

    /// The `[component, region]` coefficients of uncorrelated `[component, volume]` sources with variance 1.
    pub(super) fn regressed_on(&self, sources: ArrayView2<f64>) -> Array2<f64> {
        let (count, volumes) = sources.dim();
        let mut maps = Array2::zeros((count, self.means.len()));
        for range in slices(self.means.len()) {
            let products = product(sources, self.part(0..volumes, range.clone()).view());
            maps.slice_axis_mut(Axis(1), range.into()).assign(&(products / volumes as f64));
        }
        maps
    }
}

fn slices(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(SLICE).map(move |start| start..count.min(start + SLICE))
}
