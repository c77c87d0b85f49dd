//! From GIFTI series to signals, a hemisphere at a time.

use std::path::Path;

use chronnectome_signal::Parcellation;
use ndarray::{Array1, Array2, Axis};

use super::gifti;
use super::regions::{Selection, Signals};
use super::shape::{BACKGROUND, Hemisphere, Shape};
use crate::error::{Outcome, bail, in_file};

/// A file with more values in a volume holds vertices, and not regions.
const MAX_BARE_REGIONS: usize = 2000;

pub(crate) fn read(path: &Path, selection: Option<&Selection>) -> Outcome<Signals> {
    let Some(selection @ (Selection::Means(atlas) | Selection::Elements(atlas))) = selection else {
        return read_bare(path);
    };
    let Shape::Surface(hemispheres) = &*atlas.shape else {
        bail!("it is GIFTI, so the atlas must be a .label.gii file")
    };
    let mut scan = Scan {
        averages: matches!(selection, Selection::Means(_)),
        sizes: Vec::new(),
        coverage: Vec::new(),
    };
    let mut values = scan.read(path, &hemispheres[0])?;
    if let Some(right) = hemispheres.get(1) {
        let Some(other) = gifti::right_of(path) else {
            bail!(
                "the atlas has two hemispheres, so give the left one's series, with hemi-L, .L. or lh. in its name"
            );
        };
        let more = in_file(&other, || scan.read(&other, right))?;
        if values.append(Axis(1), more.view()).is_err() {
            bail!(
                "it has {} volumes, but its right hemisphere has {}",
                values.nrows(),
                more.nrows()
            );
        }
    }
    let names = scan.averages.then(|| atlas.names().to_vec());
    Ok(Signals {
        values,
        names,
        repetition_time: None,
        sizes: scan.sizes.into(),
        coverage: scan.coverage.into(),
    })
}

fn read_bare(path: &Path) -> Outcome<Signals> {
    let mut rows = Rows::default();
    gifti::read(path, |volume| {
        if volume.len() > MAX_BARE_REGIONS {
            bail!(Atlas, "it has {} vertices, so it needs an atlas or a mask", volume.len());
        }
        rows.push(volume)
    })?;
    Ok(Signals {
        values: rows.finish(),
        names: None,
        repetition_time: None,
        sizes: Array1::zeros(0),
        coverage: Array1::zeros(0),
    })
}

struct Scan {
    averages: bool,
    sizes: Vec<usize>,
    coverage: Vec<f64>,
}

impl Scan {
    fn read(
        &mut self,
        path: &Path,
        Hemisphere { side, regions, count }: &Hemisphere,
    ) -> Outcome<Array2<f64>> {
        let members: Vec<(usize, usize)> = (0..regions.len())
            .filter(|&vertex| regions[vertex] != BACKGROUND)
            .map(|vertex| (vertex, regions[vertex] as usize))
            .collect();
        let parcellation = Parcellation::new(regions.len(), *count, members.iter().copied())?;
        let (mut rows, mut has_signal) = (Rows::default(), vec![0.0; regions.len()]);
        let description = gifti::read(path, |volume| {
            if volume.len() != regions.len() {
                bail!("it has {} vertices, but the atlas has {}", volume.len(), regions.len());
            }
            for (seen, value) in has_signal.iter_mut().zip(volume) {
                if value.is_finite() && *value != 0.0 {
                    *seen = 1.0;
                }
            }
            if self.averages {
                rows.push(&parcellation.means(volume)?.to_vec())
            } else {
                rows.push(&members.iter().map(|&(vertex, _)| volume[vertex]).collect::<Vec<_>>())
            }
        })?;
        if let (Some(described), Some(other)) = (description.side, *side)
            && described != other
        {
            bail!("it is of one hemisphere and the atlas is of the other");
        }
        let first = self.sizes.len();
        self.sizes.resize(first + count, 0);
        for &(_, region) in &members {
            self.sizes[first + region] += 1;
        }
        self.coverage.extend(parcellation.means(&has_signal)?);
        Ok(rows.finish())
    }
}

#[derive(Default)]
struct Rows {
    cells: Vec<f64>,
    count: usize,
}

impl Rows {
    fn push(&mut self, row: &[f64]) -> Outcome<()> {
        if self.cells.len() != self.count * row.len() {
            bail!("its arrays differ in their number of vertices");
        } else if self.cells.len() + row.len() > 1 << 30
            || self.cells.try_reserve(row.len()).is_err()
        {
            bail!("its signals exceed the limit of 2^30 values, or the memory available");
        }
        self.cells.extend(row);
        self.count += 1;
        Ok(())
    }

    fn finish(self) -> Array2<f64> {
        let shape = (self.count, self.cells.len() / self.count.max(1));
        Array2::from_shape_vec(shape, self.cells).expect("the rows have one length")
    }
}
