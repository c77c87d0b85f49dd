//! A first plan for a folder, from what is in it.

mod columns;
mod patterns;
mod selection;

use std::path::{Path, PathBuf};

use chronnectome_analysis::Participants;
use chronnectome_io::{self as io, CohortFinder, Layout, Setting, TimeSeriesReader};

use self::selection::{Choice, selection_lines};
use crate::error::{Error, Result};
use crate::plan::relative_to;
use crate::report::words::{counted, span};

/// The recordings that are read to learn their shape.
const SAMPLE: usize = 24;

/// Looks at a folder of recordings, and writes a commented plan with what it found.
///
/// ```
/// use chronnectome_study::{Plan, Survey, write_demo};
///
/// # let parent = tempfile::tempdir()?;
/// # let folder = parent.path();
/// write_demo(folder)?;
/// let text = Survey::new(folder).repetition_time(2.0).plan(folder)?;
/// assert!(text.contains("files = \"{participant}.npy\"") && text.contains("effect = \"diagnosis\""));
/// assert_eq!(Plan::parse(&text, folder)?.check()?.subjects, 63);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Survey {
    folder: PathBuf,
    repetition_time: Option<f64>,
    atlas: Option<PathBuf>,
}

/// The plan as it grows.
struct Draft<'a> {
    survey: &'a Survey,
    /// The surveyed folder as an absolute path, and the folder that the plan will stand in.
    root: PathBuf,
    home: &'a Path,
    lines: Vec<String>,
}

impl Survey {
    /// A folder that fMRIPrep or XCP-D wrote, or one with a file of signals for each participant.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), repetition_time: None, atlas: None }
    }

    /// Gives the seconds between volumes, for files that do not tell them.
    pub fn repetition_time(self, seconds: f64) -> Self {
        Self { repetition_time: Some(seconds), ..self }
    }

    /// Gives the atlas, for a folder of images.
    pub fn atlas(self, file: impl Into<PathBuf>) -> Self {
        Self { atlas: Some(file.into()), ..self }
    }

    /// The text of a plan that will stand in the folder `home`. A line that starts with `# TO DO` marks what only you can know.
    ///
    /// # Errors
    /// If the folder cannot be read, or holds no recordings.
    pub fn plan(&self, home: impl AsRef<Path>) -> Result<String, Error> {
        let root = self.folder.canonicalize().map_err(|cause| self.problem(cause))?;
        if !root.is_dir() {
            return Err(self.problem("this is a file: give the folder that holds the recordings"));
        }
        let mut draft = Draft { survey: self, root, home: home.as_ref(), lines: Vec::new() };
        draft.line(
            "# Read this plan, and change what does not suit your study. Then check it and run it:",
        );
        draft.line("#   chronnectome check plan.toml\n#   chronnectome run plan.toml\nformat_version = 1\nseed = 0\n\n[data]");
        let (participants, is_cleaned) = match draft.derivatives() {
            Some(found) => found,
            None => (draft.files()?, false),
        };
        let roles = participants.as_ref().map(columns::Roles::of).unwrap_or_default();
        draft.lines.extend(roles.data_keys());
        draft.analyses(is_cleaned, &roles);
        Ok(draft.lines.join("\n") + "\n")
    }

    fn problem(&self, problem: impl ToString) -> Error {
        Error::Folder { folder: self.folder.clone(), problem: problem.to_string() }
    }
}

/// Text as TOML writes it.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Text that cannot end a comment.
fn in_one_line(text: impl ToString) -> String {
    text.to_string().replace(char::is_control, " ")
}

impl Draft<'_> {
    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn path(&mut self, key: &str, path: &Path) {
        self.line(format!("{key} = {}", quoted(&relative_to(self.home, path))));
    }

    /// The participants of a folder of derivatives and whether its signals are clean, or `None` for another folder.
    fn derivatives(&mut self) -> Option<(Option<Participants>, bool)> {
        let finder = CohortFinder::in_bids(&self.root);
        let mut finder = if self.survey.atlas.is_some() { finder.images() } else { finder };
        let mut choices: Vec<Choice> = Vec::new();
        let (cohort, selection) = loop {
            match finder.find() {
                Ok(cohort) => break (cohort, selection_lines(&choices)),
                Err(error @ io::Error::NeedsSetting { setting: Setting::Selection, .. }) => {
                    let choice = Choice::first_in(&error.to_string())?;
                    if choices.iter().any(|earlier| earlier.key == choice.key) {
                        return None;
                    }
                    finder = finder.select(&choice.key, &choice.taken);
                    choices.push(choice);
                }
                Err(_) => return None,
            }
        };
        self.path("bids", &self.root.clone());
        self.lines.extend(selection);
        self.atlas(cohort.members().flat_map(|(_, files)| files).any(is_image));
        if let Some(seconds) = self.survey.repetition_time {
            self.line(format!("tr = {seconds}"));
        }
        self.line(format!("# Found {}.", counted(cohort.members().len(), "subject")));
        Some((cohort.participants().cloned(), cohort.is_cleaned()))
    }

    fn atlas(&mut self, is_needed: bool) {
        match &self.survey.atlas {
            Some(file) => self.path("atlas", &file.canonicalize().unwrap_or(file.clone())),
            None if is_needed => self.line("# TO DO: images need an atlas of labels in their own space.\n# atlas = \"atlas.nii.gz\""),
            None => {}
        }
    }

    fn files(&mut self) -> Result<Option<Participants>> {
        let Some(layout) = patterns::Layout::of(&self.root) else {
            return Err(self.survey.problem("no recordings were found: it should be a folder of fMRIPrep or XCP-D, or have a file of signals for each participant"));
        };
        if let Some((file, _)) = &layout.participants {
            self.path("participants", file);
        }
        self.path("files", &self.root.join(&layout.pattern));
        self.line(format!("# Found {}.", counted(layout.files.len(), "recording")));
        let participants = layout.participants.map(|(_, table)| table);
        let are_images = layout.files.iter().any(|file| is_image(file));
        self.atlas(are_images);
        let knows_tr = are_images || self.shape(&layout.files);
        let column = participants
            .as_ref()
            .and_then(|table| columns::named(table, &["tr", "repetitiontime"]));
        match (self.survey.repetition_time, column) {
            (Some(seconds), _) => self.line(format!("tr = {seconds}")),
            (None, Some(column)) => {
                self.line(format!("tr = {}  # a column of the participants", quoted(&column)))
            }
            (None, None) if knows_tr => {}
            (None, None) => {
                self.line("# TO DO: the files do not give the seconds between volumes.\n# tr = 2.0")
            }
        }
        match layout.regions {
            Some(file) => self.path("regions", &file),
            None => self.line("# With each region's name, system, x, y and z, the figures show the brain and its systems.\n# regions = \"regions.tsv\""),
        }
        if let Some(pattern) = layout.motion {
            self.path("motion", &self.root.join(pattern));
        }
        Ok(participants)
    }

    /// Writes the layout if the files leave it open, and tells whether they give their repetition time.
    fn shape(&mut self, files: &[PathBuf]) -> bool {
        let reader = TimeSeriesReader::new().layout(Layout::TimeByRegion);
        let sample = || files.iter().step_by(files.len().div_ceil(SAMPLE));
        let read: Vec<_> = sample().filter_map(|file| reader.read(file).ok()).collect();
        let [rows, columns] = [0, 1].map(|axis| {
            span(read.iter().map(|series| series.values().shape()[axis] as f64)).unwrap_or_default()
        });
        let is_open = sample().any(|file| {
            matches!(
                TimeSeriesReader::new().read(file),
                Err(io::Error::NeedsSetting { setting: Setting::Layout, .. })
            )
        });
        // All subjects have the same regions, so a side that varies is time.
        let (layout, doubt) = match (rows.contains(" to "), columns.contains(" to ")) {
            (false, true) => ("region-by-time", ""),
            (true, _) if is_open => ("time-by-region", ""),
            (false, false) if is_open => {
                ("region-by-time", "# TO DO: check that the longer side is time.\n")
            }
            _ => ("", ""),
        };
        if !layout.is_empty() {
            self.line(format!(
                "{doubt}layout = \"{layout}\"  # the files have {rows} rows and {columns} columns"
            ));
        }
        read.iter().any(|series| series.repetition_time().is_some())
    }

    fn analyses(&mut self, is_cleaned: bool, roles: &columns::Roles) {
        self.line("\n[cleaning]");
        self.line(if is_cleaned {
            "band = \"none\"  # XCP-D has filtered these signals"
        } else {
            "band = [0.01, 0.08]  # in Hz; write \"none\" for signals that are filtered already"
        });
        self.line(
            "# scrub = 0.5  # censors the volumes at which the head moved by more than this many mm
# crop = \"shortest\"  # gives every recording the same length

[exclude]
lost_regions = 0.05  # leaves out a subject who lacks signal in a larger share of the regions
# mean_motion = 0.5  # in mm
# usable_minutes = 3

[network]
window = 60  # in seconds
step = 30
density = 0.1  # each subject gets the threshold that joins this share of the pairs

[measures]
network = [\"s\", \"clustering\", \"volatility\"]  # `chronnectome list` shows all measures
# nodes = [\"strength\"]
# edges = \"mean\"
",
        );
        self.lines.extend(roles.test());
        self.line(
            "
# Remove the # before a section to run it.
# [null_test]  # are the measures more than stationary signals give?
# [states]  # recurring states
# [communities]  # communities over time
# [small_worldness]  # which null model explains the temporal small-worldness?",
        );
    }
}

fn is_image(file: &Path) -> bool {
    let name = file.to_string_lossy();
    [".nii", ".nii.gz", ".gii"].iter().any(|ending| name.ends_with(ending))
        && !name.ends_with(".ptseries.nii")
}
