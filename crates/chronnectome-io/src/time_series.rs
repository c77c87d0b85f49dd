use std::path::Path;

use chronnectome_internal::Reporter;
use chronnectome_signal::TimeSeries;
use chronnectome_stats::Progress;
use ndarray::{Array1, Array2};

use crate::array::{SharedMatrices, StoredArray};
use crate::error::{Outcome, bail, in_file};
use crate::image::regions::{self, Selection};
use crate::image::{is_image, surface};
use crate::sidecar::SeriesGaps;
use crate::source::{Format, Source};
use crate::table::cell::{self, Kind};
use crate::table::timeline::Timeline;
use crate::table::{NumericTable, Purpose};
use crate::{Atlas, Error, FirstColumn, Header, bids, sidecar};

/// Which way a table or an array of signals runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each volume.
    TimeByRegion,
    /// A row for each region.
    RegionByTime,
}

/// Reads signals from a table, `.npy`, `.npz`, `.mat`, a CIFTI `ptseries`, or the files of CONN and
/// GIFT. With an [`atlas`](Self::atlas) or a [`mask`](Self::mask), it reads a NIfTI image, a CIFTI
/// `dtseries` or a GIFTI series.
///
/// The format is told from the contents. The repetition time comes from the caller, else from a
/// BIDS JSON file of the same name or one that it inherits from, else from an image's header. It is never assumed.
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
    first_column: FirstColumn,
    variable: Option<String>,
    censor_gaps: bool,
    selection: Option<Selection>,
    reporter: Reporter,
    pub(crate) shared: Option<SharedMatrices>,
}

/// Regional signals, and how well the image covers each region.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parcellated {
    /// The plain means, with a named column for each region of the atlas. A region with no voxel
    /// in the image is missing.
    pub series: TimeSeries,
    /// The image's voxels or vertices in each region.
    pub sizes: Array1<usize>,
    /// The share of each region that lies within the image and is not always 0 or missing.
    pub coverage: Array1<f64>,
    /// As those of [`TimeSeriesReader::read_with_warnings`].
    pub warnings: Vec<String>,
}

impl Parcellated {
    /// A row for each region: its name as `region`, its `voxels` or vertices, and its `coverage`.
    pub fn coverage_table(&self) -> crate::CsvTable {
        let mut table = crate::CsvTable::new(["region", "voxels", "coverage"]);
        let names = self.series.names().unwrap_or_default();
        for ((name, size), share) in names.iter().zip(&self.sizes).zip(&self.coverage) {
            table.push(&[name, size, share]);
        }
        table
    }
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

    /// Says whether a table's first column labels its rows.
    pub fn first_column(self, first_column: FirstColumn) -> Self {
        Self { first_column, ..self }
    }

    /// Names the array to read from a `.mat` or `.npz` file that has several. One inside a struct or a
    /// cell array is named as in MATLAB: `subject.ts`, `runs{2}`, `runs{2,4}` or `subjects(3).ts`.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Censors each volume at which a region has a gap, which is otherwise an error. A region with
    /// no values at all is no gap: it keeps its column, and is lost to the networks.
    pub fn censor_gaps(self) -> Self {
        Self { censor_gaps: true, ..self }
    }

    /// Reads an image as the mean of each region's finite values, in memory that holds only the result.
    ///
    /// An atlas on another grid is resampled through the affines by nearest neighbour. CIFTI is
    /// matched by structure and vertex or voxel. It is an error if under a tenth of the atlas lies
    /// on the image's signal.
    pub fn atlas(self, atlas: Atlas) -> Self {
        Self { selection: Some(Selection::Means(atlas)), ..self }
    }

    /// Reads an image as a signal for each voxel or vertex in any region of `mask`, in the image's
    /// order. It replaces an [`atlas`](Self::atlas), and is aligned as one.
    pub fn mask(self, mask: Atlas) -> Self {
        Self { selection: Some(Selection::Elements(mask)), ..self }
    }

    /// Calls `callback` as an image is read.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Reads an image with the given [`atlas`](Self::atlas), and tells each region's coverage too.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parcellate(&self, path: impl AsRef<Path>, atlas: &Atlas) -> Result<Parcellated, Error> {
        in_file(path.as_ref(), || {
            self.read_image(path.as_ref(), Some(&Selection::Means(atlas.clone())))
        })
    }

    /// Reads one file.
    ///
    /// # Errors
    /// If the file cannot be opened, is broken, exceeds the [limits](crate#limits) or needs a
    /// [`Setting`](crate::Setting), the repetition time is implausible, or an atlas or mask does
    /// not fit the file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<TimeSeries, Error> {
        Ok(self.read_with_warnings(path)?.0)
    }

    /// Reads one file, and tells in plain words where it contradicts the settings: it has another repetition time, or
    /// its name gives another space than the atlas's.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_with_warnings(
        &self,
        path: impl AsRef<Path>,
    ) -> Result<(TimeSeries, Vec<String>), Error> {
        let path = path.as_ref();
        in_file(path, || {
            if is_image(path)? {
                let image = self.read_image(path, self.selection.as_ref())?;
                return Ok((image.series, image.warnings));
            } else if self.selection.is_some() {
                bail!("it is not an image, so it takes no atlas or mask");
            }
            let (known, variable) = (self.known_repetition_time(path)?, self.variable.as_deref());
            let array = match self
                .shared
                .as_ref()
                .zip(variable)
                .and_then(|(all, name)| all.get(path, name))
            {
                Some(array) => Some(array),
                None => StoredArray::read(path, 2, variable)?,
            };
            let (mut series, step) = match array {
                Some(array) => (self.read_array(array)?, None),
                None => self.read_table(path, &sidecar::gaps(path)?.unwrap_or_default())?,
            };
            if let Some(seconds) = known {
                series = series.with_repetition_time(seconds)?;
            }
            let seconds = step.map(|step| if step > 30.0 { step / 1000.0 } else { step });
            Ok((series, self.other_repetition_times(path, known, "its column of times", seconds)))
        })
    }

    /// Refuses a repetition time that suits no file.
    ///
    /// # Errors
    /// If it is not from 0.02 to 30 s.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        let check = |seconds| sidecar::plausible(seconds, "the given value").map(drop);
        in_file(Path::new("the repetition time"), || self.repetition_time.map_or(Ok(()), check))
    }

    /// A warning for each place that says otherwise than the repetition time in use.
    fn other_repetition_times(
        &self,
        path: &Path,
        used: Option<f64>,
        place: &str,
        stated: Option<f64>,
    ) -> Vec<String> {
        let Some(used) = used else { return Vec::new() };
        // A given value is also the way around a JSON file that is broken.
        let beside = self.repetition_time.and_then(|_| sidecar::repetition_time(path).ok()?);
        let source =
            if self.repetition_time.is_some() { "was given" } else { "is in its JSON file" };
        let claims = [("its JSON file", beside), (place, stated.filter(|_| beside.is_none()))];
        let differing = claims.into_iter().filter_map(|(place, seconds)| {
            // Times are rounded, and may be milliseconds in a header that says seconds.
            let differs = |seconds: &f64| {
                [1.0, 1000.0].iter().all(|unit| (seconds / unit / used - 1.0).abs() > 0.02)
            };
            Some((place, (seconds.filter(differs)? * 1e4).round() / 1e4))
        });
        let warning = |(place, seconds)| {
            format!(
                "the repetition time of {used} s that {source} is used, but {place} says {seconds} s: a wrong one shifts the filter and every window"
            )
        };
        differing.map(warning).collect()
    }

    fn known_repetition_time(&self, path: &Path) -> Outcome<Option<f64>> {
        match self.repetition_time {
            Some(seconds) => sidecar::plausible(seconds, "the given value").map(Some),
            None => Ok(sidecar::repetition_time(path)?),
        }
    }

    fn read_image(&self, path: &Path, selection: Option<&Selection>) -> Outcome<Parcellated> {
        let known = self.known_repetition_time(path)?;
        let check = |stated: Option<f64>| {
            if let (None, Some(seconds)) = (known, stated) {
                sidecar::plausible(seconds, "the header's value")?;
            }
            Ok(())
        };
        let signals = match Source::open(path).map(|source| source.format) {
            Ok(Format::Gifti) => surface::read(path, selection)?,
            _ => regions::read(path, selection, &self.reporter, check)?,
        };
        let mut series = self.series(signals.values)?;
        if let Some(names) = signals.names {
            series = series.with_names(names)?;
        }
        if let Some(seconds) = known.or(signals.repetition_time) {
            series = series.with_repetition_time(seconds)?;
        }

        let mut warnings =
            self.other_repetition_times(path, known, "its header", signals.repetition_time);
        let atlas = selection.map(|(Selection::Means(atlas) | Selection::Elements(atlas))| atlas);
        if let Some((wanted, image_space)) =
            atlas.and_then(|atlas| atlas.space.as_ref()).zip(bids::space_of(path))
            && *wanted != image_space
        {
            warnings.push(format!(
                "by their names, the image is in {image_space} space and the atlas in {wanted} space, so the regions lie in the wrong places: take both in one space"
            ));
        }
        Ok(Parcellated { series, sizes: signals.sizes, coverage: signals.coverage, warnings })
    }

    fn read_array(&self, mut array: StoredArray) -> Outcome<TimeSeries> {
        let notes = std::mem::take(&mut array.notes);
        let values = array.into_array(|value| value)?;
        let values = if notes.is_by_volume { values } else { self.oriented(values, false)? };
        let names = notes.names(values.ncols());
        let series = self
            .series(values)?
            .censor(notes.censored_volumes)?
            .with_run_starts(notes.run_starts)?;
        Ok(match names {
            Some(names) => series.with_names(names)?,
            None => series,
        })
    }

    /// The signals, and the step of their column of times.
    fn read_table(&self, path: &Path, gaps: &SeriesGaps) -> Outcome<(TimeSeries, Option<f64>)> {
        let by_region = self.layout == Some(Layout::RegionByTime);
        let table = NumericTable::read(
            path,
            self.header,
            self.first_column,
            if by_region { Purpose::Regions } else { Purpose::Volumes },
        )?;
        // Words down the side are more likely regions than volumes, whatever stands above.
        let has_row_words =
            table.row_names.iter().flatten().any(|name| cell::kind(name) == Kind::Text);
        let mut values =
            self.oriented(table.values, table.column_names.is_some() && !has_row_words)?;
        // Volumes that were saved as censored are no gaps, so they stand filled until they are censored again.
        let filler = values
            .outer_iter()
            .find(|volume| volume.iter().any(|value| !value.is_nan()))
            .map(|volume| volume.to_owned());
        for &volume in &gaps.censored_volumes {
            if volume >= values.nrows() || values.row(volume).iter().any(|value| !value.is_nan()) {
                bail!(
                    "the JSON file beside it has volume {volume} as censored, but the table does not: remove that file if it is another table's"
                );
            }
            if let Some(filler) = &filler {
                values.row_mut(volume).assign(filler);
            }
        }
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
        let Timeline { places, run_starts, step } = table.timeline;
        if let Some(row) = (0..places.len()).find(|&row| places[row] != row) {
            if !self.censor_gaps {
                bail!(
                    CensorGaps,
                    "its times jump at line {}, as if volumes were deleted: ask for the gap to be censored, or remove the column of times",
                    table.lines[row]
                );
            }
            let mut whole =
                Array2::from_elem((places[places.len() - 1] + 1, values.ncols()), f64::NAN);
            for (&place, volume) in places.iter().zip(values.outer_iter()) {
                whole.row_mut(place).assign(&volume);
            }
            values = whole;
        }
        let series = self
            .series(values)?
            .censor(gaps.censored_volumes.iter().copied())?
            .with_run_starts(gaps.run_starts.iter().copied().chain(run_starts))?;
        Ok(match if by_region { table.row_names } else { table.column_names } {
            Some(names) => (series.with_names(names)?, step),
            None => (series, step),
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
        if !self.censor_gaps {
            return Ok(values.try_into()?);
        }
        let series = TimeSeries::with_gaps_censored(&values)?;
        let blank = series.blank_volumes();
        Ok(series.censor(blank)?)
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

/// What a cohort needs to know without reading an image whole.
#[cfg(feature = "analysis")]
impl TimeSeriesReader {
    pub(crate) fn reads_images(&self) -> bool {
        self.selection.is_some()
    }

    /// The volumes, the repetition time, and the series unless an image header tells those two.
    pub(crate) fn timing(&self, path: &Path) -> Outcome<(usize, Option<f64>, Option<TimeSeries>)> {
        if self.reads_images() && Source::open(path)?.format == Format::Nifti {
            let (volumes, stated) = regions::timing(path)?;
            return Ok((volumes, self.known_repetition_time(path)?.or(stated), None));
        }
        let series = self.read(path)?;
        Ok((series.volume_count(), series.repetition_time(), Some(series)))
    }

    pub(crate) fn mix_into(
        &self,
        key: chronnectome_internal::TaskKey,
    ) -> chronnectome_internal::TaskKey {
        let Self {
            repetition_time,
            layout,
            header,
            first_column,
            variable,
            censor_gaps,
            selection,
            reporter: _,
            shared: _,
        } = self;
        let choices = [
            layout.map_or(0, |layout| layout as u8 + 1),
            *header as u8,
            *first_column as u8,
            u8::from(*censor_gaps),
        ];
        let key = key
            .with_numbers(*repetition_time)
            .with_bytes(&choices)
            .with_bytes(variable.as_deref().unwrap_or_default().as_bytes());
        match selection {
            Some(Selection::Means(atlas)) => atlas.mix_into(key.with_bytes(b"atlas")),
            Some(Selection::Elements(mask)) => mask.mix_into(key.with_bytes(b"mask")),
            None => key,
        }
    }
}
