use chronnectome_internal::memory::TooLarge;

/// Why a simulation could not be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, accepted: &'static str },
    /// Matrices that do not describe the same nodes.
    #[error(
        "the connections are {} x {} and the lengths {} x {}, but both must be square, not empty, and of one size",
        weights.0, weights.1, lengths.0, lengths.1
    )]
    #[non_exhaustive]
    Shape { weights: (usize, usize), lengths: (usize, usize) },
    /// A weight or a length that no connection has.
    #[error("the {what} at ({row}, {column}), counted from 0, is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Entry { what: &'static str, row: usize, column: usize, value: f64, accepted: &'static str },
    /// A run whose values left all bounds.
    #[error(
        "the run diverged at {seconds:.3} s in node {node}: the coupling or the noise is likely too strong for the time step"
    )]
    #[non_exhaustive]
    Diverged { seconds: f64, node: usize },
    /// Haemodynamics that left the model's range.
    #[error(
        "the haemodynamics diverged at {seconds:.2} s in node {node}: the input was likely low for so long that blood flow fell to zero"
    )]
    #[non_exhaustive]
    FlowStopped { seconds: f64, node: usize },
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
    #[error(transparent)]
    Signal(#[from] chronnectome_signal::Error),
}

#[doc(hidden)]
impl From<TooLarge> for Error {
    fn from(refusal: TooLarge) -> Self {
        Self::Graph(refusal.into())
    }
}

chronnectome_internal::parameter_checks!();
