//! Who is in a study, and where each one's files are.

mod companions;
mod derivatives;
mod finder;
mod folder_search;
mod joined;
mod kept;
mod networks;
mod pattern;
mod runs;
mod sessions;
mod summary;
mod tables;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chronnectome_analysis::{Participants, Subject};
use chronnectome_signal::{Note, Recording};

pub use self::finder::CohortFinder;
use self::kept::KeptSignals;
pub(crate) use self::tables::{columns, invalid};
pub use self::tables::{read_participants, read_values};
use crate::array::SharedMatrices;
use crate::bids::{self, Name};
use crate::error::{bail, in_file};
use crate::{Error, RecordingReader, Strategy, file_fingerprint};

/// The subjects of a study with their files, from a list or from a [`CohortFinder`].
///
/// Several runs of one subject are read one by one and joined. A region that one of them has no signal
/// for is lost in all.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cohort {
    members: Vec<Member>,
    participants: Option<Participants>,
    warnings: Vec<String>,
    /// Whether it was found in a folder of derivatives.
    is_derived: bool,
    /// Whether the user named its files of confounds.
    has_given_confounds: bool,
    signals_folder: Option<PathBuf>,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Member {
    name: String,
    runs: Vec<Run>,
    /// What the table of participants says of this subject, in place of the reader's settings.
    repetition_time: Option<f64>,
    variable: Option<String>,
    /// The file that it shares with other subjects, if it does.
    shared: Option<SharedMatrices>,
}

#[derive(Debug, Clone, PartialEq)]
struct Run {
    signals: PathBuf,
    confounds: Option<PathBuf>,
}

impl Cohort {
    /// A subject for each file, named by its path.
    pub fn of_files(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let member = |signals: PathBuf| Member {
            name: signals.display().to_string(),
            runs: vec![Run { signals, confounds: None }],
            ..Member::default()
        };
        let members = files.into_iter().map(Into::into).map(member).collect();
        Self { members, ..Self::default() }.with_missed_companions()
    }

    /// Gives each run, in order, its file of confounds.
    ///
    /// # Errors
    /// If there is not one for each.
    pub fn with_confounds(
        mut self,
        files: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self, Error> {
        let files: Vec<PathBuf> = files.into_iter().map(Into::into).collect();
        let runs: Vec<&mut Run> =
            self.members.iter_mut().flat_map(|member| &mut member.runs).collect();
        in_file(files.first().map_or(Path::new("the confounds"), PathBuf::as_path), || match runs
            .len()
        {
            count if count != files.len() => {
                bail!("there are {} files of confounds for {count} runs", files.len())
            }
            _ => Ok(()),
        })?;
        self.has_given_confounds = true;
        let mut seen = HashSet::new();
        for (run, file) in runs.into_iter().zip(&files) {
            self.warnings.extend(companions::mismatch(&run.signals, file));
            if !seen.insert(file) {
                self.warnings.push(format!(
                    "{} is given as the confounds of several inputs",
                    file.display()
                ));
            }
            run.confounds = Some(file.clone());
        }
        Ok(self)
    }

    /// Each subject's name, and the files of its signals.
    pub fn members(&self) -> impl ExactSizeIterator<Item = (&str, Vec<&Path>)> {
        self.members.iter().map(|member| {
            (member.name.as_str(), member.runs.iter().map(|run| run.signals.as_path()).collect())
        })
    }

    /// The table of participants that was given or found, with the rows that were selected.
    pub fn participants(&self) -> Option<&Participants> {
        self.participants.as_ref()
    }

    /// Who lacks a file or a row, and files that seem not to belong together, in plain words.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the signals are XCP-D's or CONN's, which are detrended and filtered already.
    pub fn is_cleaned(&self) -> bool {
        !self.members.is_empty() && self.runs().all(|run| companions::is_cleaned(&run.signals))
    }

    /// Whether any run is an image that fMRIPrep has preprocessed, and so still has its confounds in it.
    pub fn is_preprocessed(&self) -> bool {
        self.runs().any(|run| {
            let name = Name::of(&run.signals);
            let is_fmripreps = || {
                self.is_derived
                    || name.get("desc") == Some("preproc")
                    || bids::confounds_beside(&run.signals).is_some()
            };
            name.suffix == "bold" && !name.is_denoised() && is_fmripreps()
        })
    }

    /// Gives a reader the usual confounds, for a user who chose no strategy, motion regressors or whole table.
    ///
    /// Images that were found in fMRIPrep's folder get [`Strategy::Simple`], with a notice. Otherwise the six parameters of
    /// motion are regressed out wherever a file of confounds is read. fMRIPrep's images without any confounds get a warning.
    pub fn with_usual_confounds(&self, reader: RecordingReader) -> (RecordingReader, Option<Note>) {
        if !self.has_given_confounds && self.was_found() && self.is_preprocessed() {
            let message = "the confounds are chosen by the strategy simple, which is the default";
            (reader.strategy(Strategy::Simple), Some(Note::notice("default_confounds", message)))
        } else if self.has_given_confounds || reader.needs_confounds() {
            (reader.usual_motion(), None)
        } else {
            let message = "none of fMRIPrep's confounds are regressed out: give a strategy, such as simple, or none to keep them in";
            let is_forgotten = reader.tissues.is_empty() && self.is_preprocessed();
            (reader, is_forgotten.then(|| Note::warning("unused_confounds", message)))
        }
    }

    /// Whether a [`CohortFinder`] found it. Otherwise it is a list of files, whose paths name the subjects.
    pub fn was_found(&self) -> bool {
        self.members().any(|(name, files)| files.first() != Some(&Path::new(name)))
    }

    /// Subjects that are read when their turn comes.
    pub fn subjects(&self, reader: &RecordingReader) -> Vec<Subject> {
        // A resumed study reads a table again to see if it changed. For an image that takes too long.
        let settings = reader.signals.reads_images().then(|| reader.digest());
        let shared = Arc::new(reader.clone());
        let kept = Arc::new(KeptSignals::new(self.signals_folder.clone()));
        let subject = |member: &Member| {
            let (shared, participant) = (shared.clone(), member.clone());
            let read = move || participant.read(&participant.reader(&shared));
            let Some(settings) = settings else { return Subject::lazy(&member.name, read) };
            let fingerprint = format!("{settings:016x}\n{}", member.fingerprint(reader));
            let (kept, key) = (kept.clone(), fingerprint.clone());
            Subject::lazy_kept(&member.name, move |may_return| {
                Ok(kept.recall_or(&key, may_return, &read)?)
            })
            .with_fingerprint(fingerprint)
        };
        self.members.iter().map(subject).collect()
    }

    /// For each subject, the file beside each run or given for it that may tell its head's motion.
    #[doc(hidden)]
    pub fn motion_files(&self) -> Vec<Vec<Option<PathBuf>>> {
        let of_run = |run: &Run| {
            let beside = || {
                bids::motion_beside(&run.signals).or_else(|| bids::confounds_beside(&run.signals))
            };
            run.confounds.clone().or_else(beside)
        };
        self.members.iter().map(|member| member.runs.iter().map(of_run).collect()).collect()
    }

    /// Every file that its subjects are read from, with the JSON files beside those.
    #[doc(hidden)]
    pub fn input_files(&self, reader: &RecordingReader) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for run in self.runs() {
            files.push(run.signals.clone());
            files.extend(crate::image::companions(&run.signals));
            files.extend(
                reader.table_files(&run.signals, run.confounds.as_deref()).unwrap_or_default(),
            );
        }
        files.retain(|file| file.is_file());
        files
    }

    /// Each run of each subject in turn, by itself.
    pub fn read_runs<'a>(
        &'a self,
        reader: &'a RecordingReader,
    ) -> impl Iterator<Item = Result<Recording, Error>> + 'a {
        self.members.iter().flat_map(move |member| {
            member.runs.iter().map(move |run| run.read(&member.reader(reader)))
        })
    }

    /// Keeps the regional signals of images in this folder, whenever a study may need them again. Later runs and other
    /// shards then read those in place of the images. By default they are kept in a temporary folder, as long as the
    /// [subjects](Self::subjects) last.
    #[must_use]
    pub fn keeping_signals(self, folder: impl Into<PathBuf>) -> Self {
        Self { signals_folder: Some(folder.into()), ..self }
    }

    fn with_missed_companions(mut self) -> Self {
        let signals: Vec<&Path> = self.runs().map(|run| run.signals.as_path()).collect();
        self.warnings.extend(companions::missed(&signals));
        self
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        self.members.iter().flat_map(|member| &member.runs)
    }
}

impl Run {
    fn read(&self, reader: &RecordingReader) -> Result<Recording, Error> {
        reader.read_run(&self.signals, self.confounds.as_deref())
    }
}

impl Member {
    /// The cohort's reader with this subject's own settings.
    fn reader(&self, common: &RecordingReader) -> RecordingReader {
        let mut reader = common.clone();
        if let Some(seconds) = self.repetition_time {
            reader.signals = reader.signals.repetition_time(seconds);
        }
        if let Some(name) = &self.variable {
            reader.signals = reader.signals.variable(name);
        }
        reader.signals.shared.clone_from(&self.shared);
        reader
    }

    fn fingerprint(&self, reader: &RecordingReader) -> String {
        let files = self.runs.iter().flat_map(|run| {
            let tables =
                reader.table_files(&run.signals, run.confounds.as_deref()).unwrap_or_default();
            [run.signals.clone()].into_iter().chain(tables)
        });
        let stamps = files.map(|file| format!("{}: {}\n", file.display(), file_fingerprint(&file)));
        stamps.chain(self.repetition_time.map(|seconds| format!("TR {seconds}\n"))).collect()
    }
}
