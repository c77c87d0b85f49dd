//! Parts of a series: some of its regions, or a range of its volumes.

use std::ops::{Range, RangeBounds};

use chronnectome_internal::selection::{self, BadIndex};
use ndarray::Axis;

use crate::error::{at_least_one, long_enough};
use crate::{Error, Recording, TimeSeries, to_matrix};

impl TimeSeries {
    /// These regions in the order given, with their names, the repetition time and the censoring.
    ///
    /// ```
    /// use chronnectome_signal::{TimeSeries, ndarray::array};
    ///
    /// let series = TimeSeries::new(&array![[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]])?;
    /// let part = series.with_names(["V1", "MT"])?.censor([2])?.select_regions([1])?.select_volumes(1..)?;
    /// assert_eq!((part.values()[(0, 0)], part.censored_volumes()), (4.0, vec![1]));
    /// assert_eq!(part.names().unwrap(), ["MT"]);
    /// # Ok::<(), chronnectome_signal::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such region, one is given twice, or there are none.
    pub fn select_regions(&self, regions: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let count = self.region_count();
        let regions = selection::distinct(regions, count).map_err(|fault| match fault {
            BadIndex::Absent(region) => Error::NoSuchRegion { region, count },
            BadIndex::Repeated(region) => Error::RepeatedRegion { region },
        })?;
        at_least_one("the number of selected regions", regions.len())?;
        let part = self.with_other_regions(to_matrix(self.values.select(Axis(1), &regions).view()));
        match self.names() {
            Some(names) => part.with_names(regions.iter().map(|&region| &names[region])),
            None => Ok(part),
        }
    }

    /// The regions with these names, in the order given.
    ///
    /// # Errors
    /// If the series has no names, or a name belongs to no region or to several. Otherwise as
    /// [`select_regions`](Self::select_regions).
    pub fn select_named(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let all_names = self.names().unwrap_or_default();
        let mut regions = Vec::new();
        for name in names {
            let name = name.as_ref();
            let matches: Vec<usize> =
                (0..all_names.len()).filter(|&region| all_names[region] == name).collect();
            let [region] = matches[..] else {
                return Err(Error::RegionName { name: name.to_owned(), matches: matches.len() });
            };
            regions.push(region);
        }
        self.select_regions(regions)
    }

    /// A range of volumes, which count from 0 again, with the names, the repetition time and the censoring.
    ///
    /// # Errors
    /// If the range is empty, reaches beyond the last volume, or is all censored.
    pub fn select_volumes(&self, volumes: impl RangeBounds<usize>) -> Result<Self, Error> {
        let volumes = checked_volumes(volumes, self.volume_count())?;
        let mut part =
            self.with_values(to_matrix(self.values.slice_axis(Axis(0), volumes.clone().into())));
        part.kept.retain(|volume| volumes.contains(volume));
        part.run_starts.retain(|&start| volumes.start < start && start < volumes.end);
        for volume in part.kept.iter_mut().chain(&mut part.run_starts) {
            *volume -= volumes.start;
        }
        long_enough(part.kept.len(), 1, "a selection of volumes")?;
        Ok(part)
    }
}

impl Recording {
    /// As [`TimeSeries::select_regions`], with all the confounds.
    ///
    /// # Errors
    /// As that method.
    pub fn select_regions(&self, regions: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        Self::from(self.series().select_regions(regions)?).with_confounds(self.confounds())
    }

    /// As [`TimeSeries::select_volumes`], with those volumes of the confounds.
    ///
    /// # Errors
    /// As that method.
    pub fn select_volumes(&self, volumes: impl RangeBounds<usize>) -> Result<Self, Error> {
        let volumes = checked_volumes(volumes, self.series().volume_count())?;
        Self::from(self.series().select_volumes(volumes.clone())?)
            .with_confounds(self.confounds().slice_axis(Axis(0), volumes.into()))
    }
}

fn checked_volumes(volumes: impl RangeBounds<usize>, count: usize) -> Result<Range<usize>, Error> {
    let Range { start, end } = selection::bounded(volumes, count);
    if start < end && end <= count {
        Ok(start..end)
    } else {
        Err(Error::VolumeRange { start, end, count })
    }
}
