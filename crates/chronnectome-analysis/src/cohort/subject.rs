use std::fmt;
use std::sync::Arc;

use chronnectome_graph::{ContactSequence, WeightedTemporalGraph};
use chronnectome_internal::interrupt;
use chronnectome_signal::Recording;

use super::input::{Input, Loaded};
use super::regions::Glance;
use crate::error::naming;
use crate::{BoxError, Error};

/// A named recording in a cohort, or the weights or the network that were made of one.
///
/// A [`lazy`](Self::lazy) subject is loaded when its turn comes and dropped afterwards, so a study
/// holds the signals of one subject for each thread, however large the cohort.
///
/// ```
/// use chronnectome_analysis::{Subject, SyntheticBold};
///
/// let source = SyntheticBold::new(30, 200, 2.0)?;
/// // A lazy subject is made or read only when its turn comes, so a large cohort takes little memory.
/// let cohort = [Subject::new("sub-01", source.series(0)?), Subject::lazy("sub-02", move || source.series(1))];
/// assert_eq!(cohort[1].name(), "sub-02");
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Clone)]
pub struct Subject {
    name: String,
    pub(crate) fingerprint: Option<String>,
    pub(crate) glance: Option<Arc<Glance>>,
    load: Arc<Load>,
}

/// It is told whether the subject may be loaded again.
type Load = dyn Fn(bool) -> Result<Input, BoxError> + Send + Sync;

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
        Self::lazy_kept(name, move |_| Ok(load().map_err(Into::into)?.into()))
    }

    /// As [`lazy`](Self::lazy), for a recording that takes long to load. `load` is told whether it may be called again,
    /// and so whether to keep a copy.
    #[doc(hidden)]
    pub fn lazy_kept(
        name: impl Into<String>,
        load: impl Fn(bool) -> Result<Recording, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self::of(name.into(), Arc::new(move |may_return| load(may_return).map(Input::Signals)))
    }

    fn of(name: String, load: Arc<Load>) -> Self {
        Self { name, fingerprint: None, glance: None, load }
    }

    /// A subject whose weights over time come from calling `load`. A study takes them as they are,
    /// in place of cleaning and correlating signals.
    pub fn lazy_weights<E: Into<BoxError>>(
        name: impl Into<String>,
        load: impl Fn() -> Result<WeightedTemporalGraph, E> + Send + Sync + 'static,
    ) -> Self {
        Self::of(name.into(), Arc::new(move |_| load().map(Input::Weights).map_err(Into::into)))
    }

    /// A subject whose finished network comes from calling `load`. Only a
    /// [`NullStudy`](crate::nulls::NullStudy) takes one, since the other studies choose edges themselves.
    pub fn lazy_network<E: Into<BoxError>>(
        name: impl Into<String>,
        load: impl Fn() -> Result<ContactSequence, E> + Send + Sync + 'static,
    ) -> Self {
        Self::of(name.into(), Arc::new(move |_| load().map(Input::Network).map_err(Into::into)))
    }

    /// Gives text that changes whenever the recording does, such as a hash of its files and of
    /// the options for reading them. A resumed study can then skip loading the subject.
    #[must_use]
    pub fn with_fingerprint(self, fingerprint: impl Into<String>) -> Self {
        Self { fingerprint: Some(fingerprint.into()), ..self }
    }

    /// Tells what an earlier reading showed of its regions, so that a study need not look first. If that proves wrong, the
    /// study only takes longer.
    #[doc(hidden)]
    #[must_use]
    pub fn with_regions(
        self,
        regions: usize,
        names: Option<Vec<String>>,
        lost: Vec<usize>,
    ) -> Self {
        Self { glance: Some(Arc::new(Glance { regions, names, lost, is_network: false })), ..self }
    }

    /// Passes any error in loading it through `explain`, by which a program can point to its own flags.
    #[must_use]
    pub fn map_load_error(
        self,
        explain: impl Fn(BoxError) -> BoxError + Send + Sync + 'static,
    ) -> Self {
        let load = self.load;
        Self { load: Arc::new(move |may_return| load(may_return).map_err(&explain)), ..self }
    }

    /// Passes its signals through `change`, which `settings` must tell from any other change. Weights and networks stay as
    /// they are. Signals that take long to load are kept, since the unchanged subject may be loaded too.
    #[doc(hidden)]
    #[must_use]
    pub fn map_recording(
        self,
        settings: &str,
        change: impl Fn(Recording) -> Result<Recording, BoxError> + Send + Sync + 'static,
    ) -> Self {
        let load = self.load;
        let changed = move |_| match load(true)? {
            Input::Signals(recording) => Ok(Input::Signals(change(recording)?)),
            other => Ok(other),
        };
        let fingerprint = self.fingerprint.map(|text| format!("{text}\n{settings}"));
        Self { name: self.name, fingerprint, glance: None, load: Arc::new(changed) }
    }

    /// The name under which results and failures are reported.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn load(&self, may_return: bool) -> Result<Loaded, Error> {
        interrupt::check();
        let input = (self.load)(may_return).map_err(|cause| self.blame(cause))?;
        Ok(Loaded { hashes: input.hashes(), input })
    }

    pub(crate) fn blame(&self, cause: impl Into<BoxError>) -> Error {
        // Programs look for the signals' own error in the cause, and this wrapper would hide it.
        let cause: BoxError = match cause.into().downcast::<Error>().map(|boxed| *boxed) {
            Ok(Error::Signal(cause)) => cause.into(),
            Ok(unboxed) => unboxed.into(),
            Err(other) => other,
        };
        Error::Subject { name: self.name.clone(), cause }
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

impl SubjectFailure {
    #[doc(hidden)]
    pub fn new(name: &str, cause: &str) -> Self {
        Self { name: name.into(), cause: cause.into() }
    }
}

impl fmt::Display for SubjectFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&naming(&self.name, &self.cause))
    }
}
