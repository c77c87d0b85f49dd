use chronnectome_internal::memory::TooLarge;

/// Why a measure could not be taken.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, accepted: &'static str },
    /// Weights with nothing to divide into communities.
    #[error("the network has no positive weight at any observed step, so it has no communities")]
    NoPositiveWeight,
    /// A node or step that the network lacks, or a result that would be too large.
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
}

#[doc(hidden)]
impl From<TooLarge> for Error {
    fn from(refusal: TooLarge) -> Self {
        Self::Graph(refusal.into())
    }
}

chronnectome_internal::parameter_checks!();
