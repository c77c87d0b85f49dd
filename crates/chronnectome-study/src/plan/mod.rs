//! A plan: how it is read, checked and written.

pub(crate) mod builders;
pub(crate) mod choices;
mod defaults;
mod paths;
mod reference;
mod rules;
pub(crate) mod sections;
mod shape;
mod source;
mod vary;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use chronnectome_analysis::engine::{Cancel, Runner};
use chronnectome_analysis::{Participants, Subject};
use chronnectome_internal::Reporter;
use chronnectome_stats::Progress;
use schemars::generate::SchemaSettings;
use serde_json::Value;

pub(crate) use self::paths::relative_to;
use self::sections::Settings;
pub(crate) use self::shape::suggestion;
use self::source::Source;
pub(crate) use self::vary::Variant;
use crate::error::{Error, Mistake, Result};

static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings.into_generator().into_root_schema_for::<Settings>().to_value()
});

/// Everything about a study, from one TOML file. See the [crate] for an example, and [`reference`](Self::reference) for
/// every key.
#[derive(Debug, Clone)]
#[must_use]
pub struct Plan {
    pub(crate) settings: Settings,
    source: Source,
    /// The folder that its paths start from, as an absolute path.
    folder: PathBuf,
    pub(crate) subjects: Option<Vec<Subject>>,
    pub(crate) participants: Option<Participants>,
    pub(crate) reporter: Reporter,
    cancel: Option<Cancel>,
}

impl Plan {
    /// Reads a plan. Its paths start from its own folder.
    ///
    /// # Errors
    /// [`Error::Plan`] with every mistake that shows without the data, or if the file cannot be read.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        let (source, tree) = Source::read(file)?;
        Self::of_tree(source, tree, file.parent().unwrap_or(Path::new(".")))
    }

    /// A plan from its text, with the folder that its paths start from.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let (source, tree) = Source::parse(text, None)?;
        Self::of_tree(source, tree, folder.as_ref())
    }

    /// The same from JSON with the same keys, in which `null` is a key that is not given.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse_json(text: &str, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source::default();
        let tree = serde_json::from_str(text).map_err(|cause| source.mistake("", cause))?;
        Self::of_tree(source, tree, folder.as_ref())
    }

    fn of_tree(source: Source, mut tree: Value, folder: &Path) -> Result<Self> {
        if let Some(version) = tree["format_version"].as_u64().filter(|&version| version > 1) {
            let message = format!(
                "this plan has format version {version}, from a later release than this one: upgrade chronnectome"
            );
            return Err(source.mistake("format_version", message).into());
        }
        vary::flatten(&mut tree);
        let mut mistakes = shape::prune(&mut tree, &SCHEMA, &source);
        let settings = match serde_json::from_value(tree) {
            Ok(settings) => settings,
            Err(cause) if mistakes.is_empty() => return Err(source.mistake("", cause).into()),
            Err(_) => return Err(Error::Plan(mistakes)),
        };
        let folder = Path::new(".").join(folder);
        let folder =
            folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder);
        let (subjects, participants, reporter) = (None, None, Reporter::default());
        let mut plan =
            Self { settings, source, folder, subjects, participants, reporter, cancel: None };
        let is_shaped = mistakes.is_empty();
        mistakes.extend(plan.use_forward_slashes());
        // A key that was dropped for its shape would make the keys that go with it seem wrong too.
        mistakes.extend(plan.broken_rules(is_shaped));
        if mistakes.is_empty() {
            mistakes = plan.mistakes_in_vary();
        }
        if !mistakes.is_empty() {
            mistakes.extend(crate::data::mistakes_in_files(&plan));
        }
        Error::unless_any(mistakes)?;
        Ok(plan)
    }

    /// Gives the subjects, in place of the files that `[data]` would name.
    pub fn subjects(self, subjects: Vec<Subject>) -> Self {
        Self { subjects: Some(subjects), ..self }
    }

    /// Gives the table of participants, in place of the file that `[data]` would name.
    pub fn participants(self, participants: Participants) -> Self {
        Self { participants: Some(participants), ..self }
    }

    /// Calls `callback` as the parts of a run finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Stops a run when this token is cancelled. The subjects that it has saved stay, and a later run resumes.
    pub fn cancelled_by(self, token: Cancel) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Where the program writes by default: `results` beside a file `plan.toml`, and `results-NAME` beside `NAME.toml`.
    pub fn usual_folder(&self) -> PathBuf {
        let file = self.source.file.as_deref().unwrap_or(Path::new("plan.toml"));
        match file.file_stem().unwrap_or_default().to_string_lossy() {
            stem if stem == "plan" => file.with_file_name("results"),
            stem => file.with_file_name(format!("results-{stem}")),
        }
    }

    /// The JSON Schema of a plan, by which an editor completes and checks one.
    pub fn schema() -> String {
        format!("{:#}\n", *SCHEMA)
    }

    /// Every key with its meaning and its default, in Markdown.
    pub fn reference() -> String {
        reference::markdown(&SCHEMA)
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.source.file.as_deref()
    }

    pub(crate) fn mistake(&self, key: &str, message: impl ToString) -> Mistake {
        self.source.mistake(key, message)
    }

    /// A callback for a builder, which puts what the run is doing before the builder's own stage.
    pub(crate) fn reporting(
        &self,
        part: &str,
    ) -> impl Fn(Progress<'_>) + Send + Sync + 'static + use<> {
        let (reporter, part) = (self.reporter.clone(), part.to_owned());
        move |progress| {
            let stage = format!("{part}: {}", progress.stage);
            reporter.report(chronnectome_internal::Tally { stage: &stage, ..progress.into() })
        }
    }

    pub(crate) fn runner(&self, part: &str) -> Runner {
        let runner = Runner::new().skip_failures().progress(self.reporting(part));
        match &self.cancel {
            Some(token) => runner.cancelled_by(token.clone()),
            None => runner,
        }
    }
}
