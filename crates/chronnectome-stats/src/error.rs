/// Why a statistic could not be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, accepted: &'static str },
    /// A value in a sample that is outside its range.
    #[error("value {index} of {what} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Value { what: &'static str, index: usize, value: f64, accepted: &'static str },
    /// A sample that is too small.
    #[error("{what} has {count} values, but needs at least {least}")]
    #[non_exhaustive]
    TooFew { what: &'static str, count: usize, least: usize },
    /// Two samples that must be equally long.
    #[error("{what} must be equally many, but there are {first} and {second}")]
    #[non_exhaustive]
    UnequalLengths { what: &'static str, first: usize, second: usize },
    /// Histograms that cannot be compared.
    #[error("the histograms must have the same bins")]
    UnequalBins,
    /// A range that is empty or that a curve does not cover.
    #[error(
        "the curves are compared from {from} to {to}, which must rise and lie within {low} to {high}"
    )]
    #[non_exhaustive]
    Range { from: f64, to: f64, low: f64, high: f64 },
    /// More clusters than there are different points.
    #[error("{clusters} clusters were asked for, but there are only {points} different points")]
    #[non_exhaustive]
    TooManyClusters { clusters: usize, points: usize },
    /// A tested column that does not vary.
    #[error("the tested column is the same in every row{}", if *within_blocks { " of each person" } else { "" })]
    #[non_exhaustive]
    Constant { within_blocks: bool },
    /// A tested column that the covariates predict exactly.
    #[error("the tested column cannot be told apart from the covariate {covariate}{}", if *needs_others { ", together with those before it" } else { "" })]
    #[non_exhaustive]
    Confounded { covariate: String, needs_others: bool },
    /// An effect that cannot be estimated without one of the clusters.
    #[error("the effect rests on the cluster {cluster} alone, so it has no standard error")]
    #[non_exhaustive]
    LoneCluster { cluster: String },
    /// Runs that are too short for a hidden Markov model.
    #[error(
        "there are {volumes} uncensored volumes, but {states} states of {signals} signals need at least {least}: take fewer states, or fewer components"
    )]
    #[non_exhaustive]
    TooFewVolumes { volumes: usize, states: usize, signals: usize, least: usize },
    /// Signals of which one follows from the others.
    #[error(
        "the covariance is singular, since signal {signal} (counted from 0) is constant or is a mixture of those before it: remove it, or take fewer components"
    )]
    #[non_exhaustive]
    SingularCovariance { signal: usize },
    /// A design that the permutations of Freedman and Lane do not suit.
    #[error("a design with clusters or with several tested columns needs the wild bootstrap")]
    NeedsBootstrap,
}

/// Checks that a sample has at least `least` values, all finite.
pub(crate) fn check_sample(what: &'static str, values: &[f64], least: usize) -> Result<(), Error> {
    if values.len() < least {
        return Err(Error::TooFew { what, count: values.len(), least });
    }
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::Value { what, index, value: values[index], accepted: "finite" }),
        None => Ok(()),
    }
}

pub(crate) fn same_length(what: &'static str, first: usize, second: usize) -> Result<(), Error> {
    if first == second { Ok(()) } else { Err(Error::UnequalLengths { what, first, second }) }
}

chronnectome_internal::parameter_checks!();
