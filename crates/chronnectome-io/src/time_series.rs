use std::path::Path;

use chronnectome_signal::TimeSeries;
use ndarray::Array2;

use crate::array::StoredArray;
use crate::error::{Outcome, bail, in_file};
use crate::table::cell::{self, Kind};
use crate::table::{NumericTable, Purpose};
use crate::{Error, Header, sidecar};

/// Which way a table or an array of signals runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each volume.
    TimeByRegion,
    /// A row for each region.
    RegionByTime,
}

/// Reads regional signals from a text table, `.npy`, `.npz` or `.mat`.
///
/// The format is told from the contents. The repetition time comes from the caller, else from a
/// BIDS JSON file of the same name, else from an image's header. It is never assumed.
///
/// ```
/// use chronnectome_io::{TimeSeriesReader, write_text};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("bold.csv");
/// write_text(&path, "time;V1;V2\n0;1,5;2\n2;0,5;3\n4;1,25;1\n")?;
/// let series = TimeSeriesReader::new().repetition_time(2.0).read(&path)?;
/// assert_eq!(series.names().unwrap(), ["V1", "V2"]);
/// assert_eq!(series.values().column(0).to_vec(), [1.5, 0.5, 1.25]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct TimeSeriesReader {
    repetition_time: Option<f64>,
    layout: Option<Layout>,
    header: Header,
    variable: Option<String>,
    censor_gaps: bool,
}

impl TimeSeriesReader {
    /// A reader with no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seconds between volumes, from 0.02 to 30, whatever the file says.
    pub fn repetition_time(self, seconds: f64) -> Self {
        Self { repetition_time: Some(seconds), ..self }
    }

    /// Sets the layout. Without it rows are volumes, and a file that has no header and more
    /// columns than rows is refused.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Says whether a table's first row is a header.
    pub fn header(self, header: Header) -> Self {
        Self { header, ..self }
    }

    /// Names the array to read from a `.mat` or `.npz` file that has several.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Censors each volume at which a region has a gap, which is otherwise an error. A region with
    /// no values at all is no gap: it keeps its column and gets no edges.
    pub fn censor_gaps(self) -> Self {
        Self { censor_gaps: true, ..self }
    }

    /// Reads one file.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, exceeds the [limits](crate#limits), or needs a
    /// [`Setting`](crate::Setting), or if the repetition time is implausible.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<TimeSeries, Error> {
        let path = path.as_ref();
        in_file(path, || {
            let known = self.known_repetition_time(path)?;
            let series = match StoredArray::read(path, 2, self.variable.as_deref())? {
                Some(array) => {
                    self.series(self.oriented(array.into_array(|value| value)?, false)?)?
                }
                None => self.read_table(path)?,
            };
            Ok(match known {
                Some(seconds) => series.with_repetition_time(seconds)?,
                None => series,
            })
        })
    }

    fn known_repetition_time(&self, path: &Path) -> Outcome<Option<f64>> {
        match self.repetition_time {
            Some(seconds) => sidecar::plausible(seconds, "the given value").map(Some),
            None => Ok(sidecar::repetition_time(path)?),
        }
    }

    fn read_table(&self, path: &Path) -> Outcome<TimeSeries> {
        let by_region = self.layout == Some(Layout::RegionByTime);
        let table = NumericTable::read(
            path,
            self.header,
            if by_region { Purpose::Regions } else { Purpose::Volumes },
        )?;
        // Words down the side are more likely regions than volumes, whatever stands above.
        let has_row_words =
            table.row_names.iter().flatten().any(|name| cell::kind(name) == Kind::Text);
        let values = self.oriented(table.values, table.column_names.is_some() && !has_row_words)?;
        if !self.censor_gaps
            && let Some((volume, region)) = first_gap(&values)
        {
            let (row, column) = if by_region { (region, volume) } else { (volume, region) };
            let (line, column) = (table.lines[row], table.columns[column]);
            bail!(
                CensorGaps,
                "line {line}, column {column} has no value: fill or remove the gap, or ask for such volumes to be censored"
            );
        }
        let series = self.series(values)?;
        Ok(match if by_region { table.row_names } else { table.column_names } {
            Some(names) => series.with_names(names)?,
            None => series,
        })
    }

    fn oriented(&self, values: Array2<f64>, has_header: bool) -> Outcome<Array2<f64>> {
        let (rows, columns) = values.dim();
        match self.layout {
            Some(Layout::RegionByTime) => Ok(values.reversed_axes()),
            None if columns > rows && !has_header => {
                bail!(
                    Layout,
                    "it has {rows} rows and {columns} columns, so its rows could be volumes or regions: name the layout"
                )
            }
            _ => Ok(values),
        }
    }

    fn series(&self, values: Array2<f64>) -> Outcome<TimeSeries> {
        Ok(if self.censor_gaps { TimeSeries::censoring_gaps(&values) } else { values.try_into() }?)
    }
}

fn first_gap(values: &Array2<f64>) -> Option<(usize, usize)> {
    let has_values: Vec<bool> =
        values.columns().into_iter().map(|all| all.iter().any(|x| !x.is_nan())).collect();
    values
        .indexed_iter()
        .find(|((_, region), value)| value.is_nan() && has_values[*region])
        .map(|gap| gap.0)
}
