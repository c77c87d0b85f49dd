//! Saved results, and the keys that they are found by.

use chronnectome_internal::TaskKey;

use super::{Measured, Task};
use crate::cohort::regions::Placement;
use crate::{BoxError, Error};

/// Where each subject's result is kept, so that a study can resume or be shared among machines.
/// `chronnectome_io::SweepDirectory` keeps them in files.
pub trait ResultStore<R>: Sync {
    /// What was last kept under this key, if anything.
    ///
    /// # Errors
    /// If the store cannot be read.
    fn fetch(&self, key: &str) -> Result<Option<Saved<R>>, BoxError>;

    /// Keeps a result, whole or not at all.
    ///
    /// # Errors
    /// If the store cannot be written.
    fn keep(&self, key: &str, saved: &Saved<R>) -> Result<(), BoxError>;
}

/// A subject's result with what it was computed from.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Saved<R> {
    /// A hash of the values of the study's settings, and of the version of its method.
    pub settings: String,
    /// The subject's [fingerprint](crate::Subject::with_fingerprint), or else a hash of its recording.
    pub input: String,
    /// The result.
    pub result: R,
}

/// A task's part of a store.
///
/// A subject's latest result stands under its name, where every release looks for it. A result that this displaces is kept
/// under a key of all that it was computed from, so that nothing is computed twice.
pub(crate) struct Saving<'a, O> {
    pub(crate) latest: &'a dyn ResultStore<Measured<O>>,
    pub(crate) earlier: Option<&'a dyn ResultStore<Measured<O>>>,
    /// Stands before a subject's name, so that tasks can share a store.
    pub(crate) prefix: String,
    pub(crate) settings: String,
}

/// Where a subject's result came from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Computed,
    Resumed,
    Replaced,
}

fn failed(cause: BoxError) -> Error {
    Error::Store { cause }
}

fn earlier_key(latest: &str, settings: &str, input: &str, placement: &Placement) -> String {
    let key = TaskKey::new(0, settings).with_bytes(input.as_bytes());
    let key = [&placement.order, &placement.others]
        .into_iter()
        .fold(key, |key, regions| key.with_numbers(regions.iter().map(|&region| region as f64)));
    format!("earlier {:016x} {latest}", key.digest())
}

impl<'a, O> Saving<'a, O> {
    pub(crate) fn of(task: &impl Task, store: &'a dyn ResultStore<Measured<O>>) -> Self {
        Self {
            latest: store,
            earlier: Some(store),
            prefix: format!("{} of ", task.name()),
            settings: task.key(),
        }
    }

    pub(super) fn fetch_latest(&self, name: &str) -> Result<Option<Saved<Measured<O>>>, Error> {
        self.latest.fetch(&format!("{}{name}", self.prefix)).map_err(failed)
    }

    /// A saved result that still holds, or else a new one, which is saved.
    pub(super) fn resume_or(
        &self,
        (name, input, placement): (&str, &str, &Placement),
        compute: &mut dyn FnMut() -> Result<Measured<O>, Error>,
    ) -> Result<(Measured<O>, Origin), Error> {
        let key = format!("{}{name}", self.prefix);
        let holds = |saved: &Saved<Measured<O>>| {
            saved.settings == self.settings
                && saved.input == input
                && saved.result.outline.follows(placement)
        };
        let displaced = match self.fetch_latest(name)? {
            Some(latest) if holds(&latest) => return Ok((latest.result, Origin::Resumed)),
            other => other,
        };
        let (earlier, origin) = match (self.earlier, &displaced) {
            (_, None) => (None, Origin::Computed),
            (None, _) => (None, Origin::Replaced),
            (Some(store), _) => {
                let found = store.fetch(&earlier_key(&key, &self.settings, input, placement));
                (found.map_err(failed)?.filter(holds), Origin::Replaced)
            }
        };
        let (saved, origin) = match earlier {
            Some(saved) => (saved, Origin::Resumed),
            None => (
                Saved { settings: self.settings.clone(), input: input.into(), result: compute()? },
                origin,
            ),
        };
        if let Some((store, old)) = self.earlier.zip(displaced) {
            let placement = old.result.outline.placement();
            store
                .keep(&earlier_key(&key, &old.settings, &old.input, &placement), &old)
                .map_err(failed)?;
        }
        self.latest.keep(&key, &saved).map_err(failed)?;
        Ok((saved.result, origin))
    }
}

/// A store of a study's released type, which holds all that the runner saves.
pub(crate) struct Converted<'a, R>(pub(crate) &'a dyn ResultStore<R>);

impl<O, R> ResultStore<Measured<O>> for Converted<'_, R>
where
    R: Released<Output = O>,
{
    fn fetch(&self, key: &str) -> Result<Option<Saved<Measured<O>>>, BoxError> {
        let convert = |Saved { settings, input, result }: Saved<R>| Saved {
            settings,
            input,
            result: result.into_measured(),
        };
        Ok(self.0.fetch(key)?.map(convert))
    }

    fn keep(&self, key: &str, saved: &Saved<Measured<O>>) -> Result<(), BoxError> {
        let (settings, input) = (saved.settings.clone(), saved.input.clone());
        self.0.keep(key, &Saved { settings, input, result: R::of_measured(&saved.result) })
    }
}

/// The type that a study of release 0.2.0 saves.
pub(crate) trait Released {
    type Output;

    fn into_measured(self) -> Measured<Self::Output>;
    fn of_measured(measured: &Measured<Self::Output>) -> Self;
}
