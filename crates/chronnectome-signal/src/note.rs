use std::fmt;

/// Something that a reader of the results should know. It displays as its message.
///
/// ```
/// use chronnectome_signal::{Pipeline, EdgeRule, TimeSeries, ndarray::Array2};
///
/// let values = Array2::from_shape_fn((300, 5), |(t, region)| ((t * t * (region + 1)) as f64 + 1.0).sin());
/// let recording = TimeSeries::new(&values)?.with_repetition_time(2.0)?.into();
/// let (_, notes) = Pipeline::new().edges(EdgeRule::AtLeast(2.0))?.network_and_notes(&recording)?;
/// assert_eq!(notes[0].code, "empty_network");
/// # Ok::<(), chronnectome_signal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The kind of note in snake case, such as `lost_regions`. It stays the same when the wording changes.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// The subject that it is about, if it is about one.
    pub subject: Option<String>,
    /// The measure that it is about, if it is about one.
    pub measure: Option<String>,
    /// What happened, in plain words that need none of the other fields.
    pub message: String,
}

/// How much a [`Note`] matters, in rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Something was left out by rule. The results hold for the rest.
    Notice,
    /// The results could mislead.
    Warning,
}

impl Note {
    /// A warning.
    pub fn warning(code: impl Into<String>, message: impl Into<String>) -> Self {
        let (code, message) = (code.into(), message.into());
        Self { code, severity: Severity::Warning, subject: None, measure: None, message }
    }

    /// A notice.
    pub fn notice(code: impl Into<String>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Notice, ..Self::warning(code, message) }
    }

    /// Says which subject it is about. The message is not changed.
    #[must_use]
    pub fn of_subject(self, name: impl Into<String>) -> Self {
        Self { subject: Some(name.into()), ..self }
    }

    /// Says which measure it is about. The message is not changed.
    #[must_use]
    pub fn of_measure(self, name: impl Into<String>) -> Self {
        Self { measure: Some(name.into()), ..self }
    }

    #[doc(hidden)]
    pub fn messages(notes: &[Self]) -> Vec<String> {
        notes.iter().map(|note| note.message.clone()).collect()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
