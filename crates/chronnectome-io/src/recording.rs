use std::path::{Path, PathBuf};

use chronnectome_signal::{
    self as signal, Motion, MotionSet, Note, Recording, TimeSeries, comp_cor,
};
use ndarray::Array2;

use crate::error::{Outcome, bail, in_file};
use crate::{Atlas, Confounds, Error, MotionFormat, Setting, Strategy, TimeSeriesReader, bids};

/// The components that CompCor takes of each tissue.
const COMPONENTS: usize = 5;

/// Reads signals together with the confounds to regress out of them, and censors them.
///
/// Wherever fMRIPrep's confounds are read, the volumes that they flag as not yet steady are censored. So are
/// those that XCP-D lists in the `*_outliers.tsv` beside its signals, which are put back as gaps if it removed them.
///
/// ```no_run
/// use chronnectome_io::{Atlas, RecordingReader, Strategy, TimeSeriesReader};
///
/// let signals = TimeSeriesReader::new().atlas(Atlas::read_labels("atlas.nii.gz")?);
/// let reader = RecordingReader::new(signals).strategy(Strategy::Scrubbing);
/// let recording = reader.read("sub-01_task-rest_space-MNI152NLin6Asym_desc-preproc_bold.nii.gz")?;
/// # Ok::<(), chronnectome_io::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct RecordingReader {
    pub(crate) signals: TimeSeriesReader,
    strategy: Option<Strategy>,
    variable: Option<String>,
    motion: Option<MotionSet>,
    /// Whether `motion` is only a default, which a file of displacements need not serve.
    is_motion_optional: bool,
    motion_format: Option<MotionFormat>,
    columns: Vec<String>,
    takes_all_columns: bool,
    scrub: Option<f64>,
    scrubs_by_spikes: bool,
    pub(crate) tissues: Vec<Atlas>,
}

impl RecordingReader {
    /// Reads the signals with this reader, and regresses nothing out yet.
    pub fn new(signals: TimeSeriesReader) -> Self {
        Self { signals, ..Self::default() }
    }

    /// Chooses among fMRIPrep's confounds. Any other choices are added to it.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy: Some(strategy), ..self }
    }

    /// Names the array of confounds in a `.mat` or `.npz` file that has several.
    pub fn confounds_variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Regresses out the head's motion.
    pub fn motion(self, set: MotionSet) -> Self {
        Self { motion: Some(set), is_motion_optional: false, ..self }
    }

    /// Regresses out the six parameters of motion, unless the file has only the displacements to [`scrub`](Self::scrub) by.
    pub fn usual_motion(self) -> Self {
        Self { motion: Some(MotionSet::Six), is_motion_optional: true, ..self }
    }

    /// Names the program that wrote the motion, as in [`Confounds::motion_as`].
    pub fn motion_format(self, format: MotionFormat) -> Self {
        Self { motion_format: Some(format), ..self }
    }

    /// Regresses out this column too.
    pub fn column(mut self, name: impl Into<String>) -> Self {
        self.columns.push(name.into());
        self
    }

    /// Regresses out every column as it is.
    pub fn all_columns(self) -> Self {
        Self { takes_all_columns: true, ..self }
    }

    /// Censors the volumes whose [displacement](Motion::framewise_displacement) exceeds this. A file with one column
    /// gives the displacements itself, and may leave out the first volume's.
    pub fn scrub(self, millimetres: f64) -> Self {
        Self { scrub: Some(millimetres), scrubs_by_spikes: false, ..self }
    }

    /// Regresses each of those volumes out instead.
    pub fn scrub_by_spikes(self, millimetres: f64) -> Self {
        Self { scrub: Some(millimetres), scrubs_by_spikes: true, ..self }
    }

    /// Regresses out five [components](comp_cor) of an image's voxels in this mask. See [`Atlas::read_tissues`].
    pub fn comp_cor(mut self, mask: Atlas) -> Self {
        self.tissues.push(mask);
        self
    }

    /// Does that for each of the [tissues](Atlas::read_tissues) in a file. An image of many unknown labels may be a mask
    /// that is made of parts, so it is used whole, with a warning.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn comp_cor_of(mut self, file: impl AsRef<Path>) -> Result<(Self, Option<Note>), Error> {
        let (file, mut note) = (file.as_ref(), None);
        match Atlas::read_tissues(file) {
            Err(Error::NeedsSetting { setting: Setting::Tissues, .. }) => {
                let message = format!(
                    "{}: all its labels are taken as one mask for CompCor: if any is grey matter, its signal is regressed out",
                    file.display()
                );
                note = Some(Note::warning("unknown_tissues", message));
                self.tissues.push(Atlas::read_labels(file)?);
            }
            tissues => self.tissues.extend(tissues?),
        }
        Ok((self, note))
    }

    /// Reads one run. If any confounds are chosen, they come from fMRIPrep's file beside it.
    ///
    /// # Errors
    /// As [`read_with`](Self::read_with), or if that file is needed and absent.
    pub fn read(&self, signals: impl AsRef<Path>) -> Result<Recording, Error> {
        self.read_run(signals.as_ref(), None)
    }

    /// Reads one run, with its confounds from this file.
    ///
    /// # Errors
    /// As [`TimeSeriesReader::read`] and [`Confounds`], or if the two differ in length, the limit for
    /// scrubbing is not positive, or no volume is left.
    pub fn read_with(
        &self,
        signals: impl AsRef<Path>,
        confounds: impl AsRef<Path>,
    ) -> Result<Recording, Error> {
        self.read_run(signals.as_ref(), Some(confounds.as_ref()))
    }

    pub(crate) fn read_run(
        &self,
        signals: &Path,
        confounds: Option<&Path>,
    ) -> Result<Recording, Error> {
        in_file(signals, || {
            let mut tables = self.tables(signals, confounds)?;
            let (mut series, mut warnings) = self.signals.read_with_warnings(signals)?;
            for (file, table) in &mut tables {
                self.align(table, series.volume_count());
                series = fitted(series, file, table)?;
            }
            if bids::outliers_beside(signals).is_none() {
                warnings.extend(shorter_than_its_motion(signals, series.volume_count())?);
            }
            let mut recording = Recording::from(series).with_warnings(warnings);
            for (_, table) in &tables {
                recording = self.regress(recording.censor(self.censored(table)?)?, table)?;
            }
            for mask in &self.tissues {
                recording = recording.with_confounds(&comp_cor(
                    &self.signals.clone().mask(mask.clone()).read(signals)?,
                    COMPONENTS,
                )?)?;
            }
            Ok(recording)
        })
    }

    /// Whether anything is chosen from a file of confounds.
    pub(crate) fn needs_confounds(&self) -> bool {
        self.strategy.is_some()
            || self.motion.is_some()
            || self.scrub.is_some()
            || self.takes_all_columns
            || !self.columns.is_empty()
    }

    /// The files of confounds and of outliers that belong to a run.
    pub(crate) fn table_files(
        &self,
        signals: &Path,
        confounds: Option<&Path>,
    ) -> Outcome<Vec<PathBuf>> {
        let needs_confounds = self.needs_confounds();
        let mut files: Vec<PathBuf> = bids::outliers_beside(signals).into_iter().collect();
        match confounds
            .map(Path::to_owned)
            .or_else(|| bids::confounds_beside(signals).filter(|_| needs_confounds))
        {
            Some(file) if !files.contains(&file) => files.push(file),
            None if needs_confounds
                && (!files.is_empty() || bids::Name::of(signals).is_denoised()) =>
            {
                bail!("XCP-D has regressed its confounds out already, so choose none")
            }
            None if needs_confounds => bail!(
                "it has no *_desc-confounds_timeseries.tsv beside it: give its file of confounds, or the strategy none to regress nothing out"
            ),
            _ => {}
        }
        Ok(files)
    }

    pub(crate) fn tables(
        &self,
        signals: &Path,
        confounds: Option<&Path>,
    ) -> Outcome<Vec<(PathBuf, Confounds)>> {
        if let Some(limit) = self.scrub.filter(|limit| limit.is_nan() || *limit <= 0.0) {
            bail!("the limit for scrubbing is {limit}, but must be a positive number of mm");
        }
        let outliers = bids::outliers_beside(signals);
        let read = |file: PathBuf| {
            let table = match &self.variable {
                Some(name) => Confounds::read_variable(&file, name)?,
                None => Confounds::read(&file)?,
            };
            if outliers.as_ref() == Some(&file) && table.flagged_volumes().is_none() {
                in_file(&file, || {
                    bail!(
                        "it should list the volumes that XCP-D censored, as 0 and 1 in a column framewise_displacement with none but exact_* beside it"
                    )
                })?;
            }
            Ok((file, table))
        };
        self.table_files(signals, confounds)?.into_iter().map(read).collect()
    }

    pub(crate) fn censored(&self, table: &Confounds) -> Outcome<Vec<usize>> {
        if let Some(flagged) = self.flagged(table) {
            return Ok(flagged);
        }
        let mut volumes = match self.strategy {
            Some(strategy) => table.strategy_volumes(strategy)?,
            None => table.non_steady_volumes(),
        };
        if let Some(limit) = self.scrub.filter(|_| !self.scrubs_by_spikes) {
            volumes.extend(self.volumes_above(limit, table)?);
        }
        Ok(volumes)
    }

    fn flagged(&self, table: &Confounds) -> Option<Vec<usize>> {
        table.flagged_volumes().filter(|_| !self.takes_all_columns)
    }

    fn regress(&self, mut recording: Recording, table: &Confounds) -> Outcome<Recording> {
        if self.flagged(table).is_some() {
            return Ok(recording);
        }
        if let Some(strategy) = self.strategy {
            recording =
                recording.with_confounds(&table.columns(table.strategy_columns(strategy)?)?)?;
        }
        if self.takes_all_columns {
            recording = recording.with_confounds(&table.all_columns()?)?;
        } else if let Some(set) =
            self.motion.filter(|_| !self.is_motion_optional || self.displacements(table).is_none())
        {
            recording = recording.with_confounds(&self.motion_in(table)?.regressors(set))?;
        }
        recording = recording.with_confounds(&table.columns(&self.columns)?)?;
        Ok(match self.scrub.filter(|_| self.scrubs_by_spikes) {
            Some(limit) => recording.with_spikes(self.volumes_above(limit, table)?)?,
            None => recording,
        })
    }

    fn displacements(&self, table: &Confounds) -> Option<Vec<f64>> {
        self.scrub.and_then(|_| table.displacements())
    }

    /// Gives a list of displacements a row for the first volume, if it lacks one.
    pub(crate) fn align(&self, table: &mut Confounds, volumes: usize) {
        if self.displacements(table).is_some_and(|rows| rows.len() + 1 == volumes) {
            *table = table.clone().with_first_row();
        }
    }

    fn volumes_above(&self, limit: f64, table: &Confounds) -> Outcome<Vec<usize>> {
        let Some(displacements) = self.displacements(table) else {
            return Ok(self.motion_in(table)?.volumes_above(limit));
        };
        if let Some(volume) =
            (1..displacements.len()).find(|&volume| displacements[volume].is_nan())
        {
            bail!("its file of displacements has no value for volume {volume} (counted from 0)");
        }
        Ok((0..displacements.len()).filter(|&volume| displacements[volume] > limit).collect())
    }

    fn motion_in(&self, table: &Confounds) -> Result<Motion, Error> {
        if let Some(format) = self.motion_format {
            return table.motion_as(format);
        }
        match table.motion() {
            // A regression is the same in any unit, and with the columns in any order.
            Err(Error::NeedsSetting { setting: Setting::MotionUnit, .. })
                if self.scrub.is_none() =>
            {
                table.motion_as(MotionFormat::Hcp).or_else(|_| table.motion_as(MotionFormat::Afni))
            }
            found => found,
        }
    }

    /// A hash of every setting.
    #[cfg(feature = "analysis")]
    pub(crate) fn digest(&self) -> u64 {
        let Self {
            signals,
            strategy,
            variable,
            motion,
            // Where it matters, the one setting gives an error, and so no result to confuse with the other's.
            is_motion_optional: _,
            motion_format,
            columns,
            takes_all_columns,
            scrub,
            scrubs_by_spikes,
            tissues,
        } = self;
        let mut key = signals.mix_into(chronnectome_internal::TaskKey::new(0, "recording reader"));
        for text in
            [strategy.map(|chosen| chosen.to_string()), variable.clone(), Some(columns.join("\n"))]
        {
            key = key.with_bytes(text.unwrap_or_default().as_bytes());
        }
        key = key
            .with_numbers(motion.map(|set| f64::from(set as u8)))
            .with_numbers(motion_format.map(|format| f64::from(format as u8)));
        key = key
            .with(u64::from(*takes_all_columns))
            .with_numbers(*scrub)
            .with(u64::from(*scrubs_by_spikes));
        tissues.iter().fold(key, |key, mask| mask.mix_into(key)).digest()
    }
}

/// XCP-D writes no outliers if it censors nothing, and then its table of motion has as many rows as there are volumes.
fn shorter_than_its_motion(signals: &Path, volumes: usize) -> Outcome<Option<String>> {
    let Some(motion) = bids::motion_beside(signals) else { return Ok(None) };
    let rows = Confounds::read(motion)?.volume_count();
    Ok((rows != volumes).then(|| {
        format!("it has {volumes} volumes, but XCP-D's *_motion.tsv has {rows}, so removed volumes leave no gap: put its *_outliers.tsv beside it")
    }))
}

/// The series with a volume for each of the table's rows.
fn fitted(series: TimeSeries, file: &Path, table: &Confounds) -> Outcome<TimeSeries> {
    let (volumes, rows) = (series.volume_count(), table.volume_count());
    match table.flagged_volumes() {
        _ if volumes == rows => Ok(series),
        Some(removed) if volumes + removed.len() == rows && series.run_starts().is_empty() => {
            Ok(with_gaps(&series, &removed)?)
        }
        Some(removed) => bail!(
            "it has {volumes} volumes, but {} has {rows} rows, of which {} are not flagged",
            file.display(),
            rows - removed.len()
        ),
        None => bail!("it has {volumes} volumes, but {} has {rows} rows", file.display()),
    }
}

fn with_gaps(series: &TimeSeries, removed: &[usize]) -> Result<TimeSeries, signal::Error> {
    let mut values =
        Array2::from_elem((series.volume_count() + removed.len(), series.region_count()), f64::NAN);
    let places = (0..values.nrows()).filter(|volume| removed.binary_search(volume).is_err());
    for (place, volume) in places.zip(series.values().outer_iter()) {
        values.row_mut(place).assign(&volume);
    }
    let mut whole = TimeSeries::with_gaps_censored(&values)?;
    if let Some(names) = series.names() {
        whole = whole.with_names(names)?;
    }
    match series.repetition_time() {
        Some(seconds) => whole.with_repetition_time(seconds),
        None => Ok(whole),
    }
}
