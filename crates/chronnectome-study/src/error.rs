use std::fmt;
use std::path::PathBuf;

/// Why a plan could not be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Mistakes in the plan, which a change to the plan can mend. The message has a line for each.
    #[error("{}", .0.iter().map(Mistake::to_string).collect::<Vec<_>>().join("\n"))]
    Plan(Vec<Mistake>),
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] chronnectome_io::Error),
    /// The data do not allow an analysis, or the run was cancelled.
    #[error(transparent)]
    Analysis(#[from] chronnectome_analysis::Error),
    /// A folder in which no recordings were found.
    #[error("{}: {problem}", folder.display())]
    #[non_exhaustive]
    Folder {
        /// The folder.
        folder: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
}

/// One mistake in a plan. It displays with its file and line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The plan's file, if it came from one.
    pub file: Option<PathBuf>,
    /// The line of the key, from 1. For a key that is missing, it is the line of the key's section.
    pub line: Option<usize>,
    /// The key with its section, such as `network.window` or `tests.0.effect`. It is empty for a mistake of syntax.
    pub key: String,
    /// What is wrong, and what to do.
    pub message: String,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::Plan(vec![mistake])
    }
}

impl Error {
    /// `Ok` if there are no mistakes, and otherwise all of them in the order of their lines.
    pub(crate) fn unless_any(mut mistakes: Vec<Mistake>) -> Result<(), Self> {
        mistakes.sort_by_key(|mistake| mistake.line);
        mistakes.dedup();
        if mistakes.is_empty() { Ok(()) } else { Err(Self::Plan(mistakes)) }
    }
}

/// The errors of the libraries that `analysis` builds on arrive through its error.
macro_rules! through_analysis {
    ($($error:ty),+) => {$(
        #[doc(hidden)]
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::Analysis(error.into())
            }
        }
    )+};
}

through_analysis!(chronnectome_signal::Error, chronnectome_stats::Error);

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
