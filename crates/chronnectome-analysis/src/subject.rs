use std::fmt;
use std::sync::Arc;

use chronnectome_graph::{ContactSequence, WeightedTemporalGraph};
use chronnectome_internal::interrupt;
use chronnectome_signal::Recording;

use crate::input::Input;
use crate::{BoxError, Error};

/// A named recording in a cohort, or the weights or the network that were made of one.
///
/// A [`lazy`](Self::lazy) subject is loaded when its turn comes and dropped afterwards, so a study
/// holds the signals of one subject for each thread, however large the cohort.
#[derive(Clone)]
pub struct Subject {
    name: String,
    pub(crate) fingerprint: Option<String>,
    load: Arc<dyn Fn() -> Result<Content, BoxError> + Send + Sync>,
}

pub(crate) enum Content {
    /// What every study takes.
    Input(Input),
    Network(ContactSequence),
}

impl Subject {
    /// A subject whose `TimeSeries` or `Recording` is in memory.
    pub fn new(name: impl Into<String>, recording: impl Into<Recording>) -> Self {
        let recording = recording.into();
        Self::lazy(name, move || Ok::<_, BoxError>(recording.clone()))
    }

    /// A subject whose `TimeSeries` or `Recording` comes from calling `load`.
    pub fn lazy<R: Into<Recording>, E: Into<BoxError>>(
        name: impl Into<String>,
        load: impl Fn() -> Result<R, E> + Send + Sync + 'static,
    ) -> Self {
        let load = Arc::new(move || {
            Ok(Content::Input(Input::Signals(load().map_err(Into::into)?.into())))
        });
        Self { name: name.into(), fingerprint: None, load }
    }

    /// A subject whose weights over time come from calling `load`. A study takes them as they are,
    /// in place of cleaning and correlating signals.
    pub fn lazy_weights<E: Into<BoxError>>(
        name: impl Into<String>,
        load: impl Fn() -> Result<WeightedTemporalGraph, E> + Send + Sync + 'static,
    ) -> Self {
        let load =
            Arc::new(move || Ok(Content::Input(Input::Weights(load().map_err(Into::into)?))));
        Self { name: name.into(), fingerprint: None, load }
    }

    /// A subject whose finished network comes from calling `load`. Only a
    /// [`NullStudy`](crate::nulls::NullStudy) takes one, since the other studies choose edges themselves.
    pub fn lazy_network<E: Into<BoxError>>(
        name: impl Into<String>,
        load: impl Fn() -> Result<ContactSequence, E> + Send + Sync + 'static,
    ) -> Self {
        let load = Arc::new(move || load().map(Content::Network).map_err(Into::into));
        Self { name: name.into(), fingerprint: None, load }
    }

    /// Gives text that changes whenever the recording does, such as a hash of its files and of
    /// the options for reading them. A resumed study can then skip loading the subject.
    #[must_use]
    pub fn with_fingerprint(self, fingerprint: impl Into<String>) -> Self {
        Self { fingerprint: Some(fingerprint.into()), ..self }
    }

    /// Passes any error in loading it through `explain`, by which a program can point to its own flags.
    #[must_use]
    pub fn map_load_error(
        self,
        explain: impl Fn(BoxError) -> BoxError + Send + Sync + 'static,
    ) -> Self {
        let load = self.load;
        Self { load: Arc::new(move || load().map_err(&explain)), ..self }
    }

    /// The name under which results and failures are reported.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn load(&self) -> Result<Input, Error> {
        match self.content()? {
            Content::Input(input) => Ok(input),
            Content::Network(_) => {
                Err(self.blame("it is a binary network, but this study needs weights or signals"))
            }
        }
    }

    pub(crate) fn content(&self) -> Result<Content, Error> {
        interrupt::check();
        (self.load)().map_err(|cause| self.blame(cause))
    }

    pub(crate) fn blame(&self, cause: impl Into<BoxError>) -> Error {
        Error::Subject { name: self.name.clone(), cause: cause.into() }
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subject").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A subject that a study skipped.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SubjectFailure {
    /// The subject's name.
    pub name: String,
    /// What went wrong.
    pub cause: String,
}

impl fmt::Display for SubjectFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&naming(&self.name, &self.cause))
    }
}

/// A subject is often named by its file, with which a reader's message already begins.
pub(crate) fn naming(name: &str, cause: &dyn fmt::Display) -> String {
    let cause = cause.to_string();
    if cause.starts_with(&format!("{name}: ")) { cause } else { format!("{name}: {cause}") }
}
