use std::ops::RangeInclusive;

/// Why a model could not be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be from {least} to {most}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, least: f64, most: f64 },
    /// An average degree that no radius gives.
    #[error(
        "{model} cannot reach an average degree of {degree} on {nodes} nodes: \
         with these parameters it spans {least:.3e} to {most:.2}"
    )]
    #[non_exhaustive]
    UnreachableDegree { model: &'static str, degree: f64, nodes: usize, least: f64, most: f64 },
    /// A size that no graph has.
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
}

pub(crate) fn within(
    name: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<f64, Error> {
    let (least, most) = (*range.start(), *range.end());
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(Error::Parameter { name, value, least, most })
    }
}
