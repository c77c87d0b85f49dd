use chronnectome_internal::memory::TooLarge;

/// Any error from code of yours that an analysis calls.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Why an analysis could not be done. Each message includes its cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, accepted: &'static str },
    /// A subject that could not be loaded or analysed.
    #[error("{}", naming(name, cause))]
    #[non_exhaustive]
    Subject {
        name: String,
        #[source]
        cause: BoxError,
    },
    /// A subject whose regions differ from the cohort's.
    #[error("it has {regions} regions, but {other} has {expected}: a cohort needs one atlas")]
    #[non_exhaustive]
    UnequalRegions { regions: usize, other: String, expected: usize },
    /// Paired groups of different sizes.
    #[error("paired groups need the same number of subjects, but a has {a} and b has {b}")]
    #[non_exhaustive]
    UnequalGroups { a: usize, b: usize },
    /// A measure that returned an error.
    #[error("the measure failed: {cause}")]
    #[non_exhaustive]
    Measure {
        #[source]
        cause: BoxError,
    },
    /// A measure without a value where one is needed.
    #[error("the measure is undefined for {what}")]
    #[non_exhaustive]
    Undefined { what: &'static str },
    /// Data whose curve has no length within the models' reach.
    #[error(
        "no curve can be fitted: the thresholds give average degrees from {least:.2} to {most:.2}, \
         which must span some of 0 to {cap:.2}"
    )]
    #[non_exhaustive]
    NoDegreeRange { least: f64, most: f64, cap: f64 },
    /// A result that could not be saved or read back.
    #[error("{cause}")]
    #[non_exhaustive]
    Store {
        #[source]
        cause: BoxError,
    },
    /// A simulation that failed at one point of a grid.
    #[error("at threshold {threshold} and coupling {coupling}, {cause}")]
    #[non_exhaustive]
    Run {
        threshold: f64,
        coupling: f64,
        #[source]
        cause: chronnectome_dynamics::Error,
    },
    #[error(transparent)]
    Dynamics(#[from] chronnectome_dynamics::Error),
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
    #[error(transparent)]
    Metrics(#[from] chronnectome_metrics::Error),
    #[error(transparent)]
    Models(#[from] chronnectome_models::Error),
    #[error(transparent)]
    Signal(#[from] chronnectome_signal::Error),
    #[error(transparent)]
    Stats(#[from] chronnectome_stats::Error),
    /// A subject whose regions have other names than the cohort's.
    #[error("it {problem}: a cohort needs one atlas")]
    #[non_exhaustive]
    RegionNames { problem: String },
    /// A subject with nothing to measure.
    #[error(
        "none of its {steps} steps is observed: too many volumes are censored, or under two regions have signal"
    )]
    #[non_exhaustive]
    NothingObserved { steps: usize },
    /// An edge that would have no delay, only because its length is unknown.
    #[error(
        "at threshold {threshold} the {graph} graph joins regions {first} and {second} (counted from 0), which have no length: give a length for every pair, or say how to fill the missing ones"
    )]
    #[non_exhaustive]
    MissingLength { threshold: f64, graph: &'static str, first: usize, second: usize },
    /// A name that is not in the list of measures or of null models.
    #[error("there is no {what} named {name:?}: choose from {known}")]
    #[non_exhaustive]
    UnknownName { what: &'static str, name: String, known: String },
    /// A choice of measure, null model or input that does not go with the others.
    #[error("{problem}")]
    #[non_exhaustive]
    Choice { problem: String },
    /// A table of participants or of values that cannot be used as asked.
    #[error("{problem}")]
    #[non_exhaustive]
    Participants { problem: String },
    /// Work that was [cancelled](crate::engine::Cancel).
    #[error("the work was cancelled")]
    Cancelled,
}

#[doc(hidden)]
impl From<TooLarge> for Error {
    fn from(refusal: TooLarge) -> Self {
        Self::Graph(refusal.into())
    }
}

chronnectome_internal::parameter_checks!();

pub(crate) fn finite_list(
    name: &'static str,
    count_name: &'static str,
    values: &[f64],
) -> Result<(), Error> {
    check_count(count_name, values.len())?;
    values.iter().try_for_each(|&value| require(value.is_finite(), name, value, "finite"))
}

pub(crate) fn in_table<T>(problem: String) -> Result<T, Error> {
    Err(Error::Participants { problem })
}

/// A subject is often named by its file, with which a reader's message already begins.
pub(crate) fn naming(name: &str, cause: &dyn std::fmt::Display) -> String {
    let cause = cause.to_string();
    if cause.starts_with(&format!("{name}: ")) { cause } else { format!("{name}: {cause}") }
}
