/// Why a figure could not be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// Labels or positions that do not fit the network.
    #[error("{what} have shape {found:?}, but the network needs {expected:?}")]
    #[non_exhaustive]
    Shape { what: &'static str, found: Vec<usize>, expected: Vec<usize> },
    /// A step that the network does not have.
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
}

pub(crate) fn check_shape(
    what: &'static str,
    found: &[usize],
    expected: &[usize],
) -> Result<(), Error> {
    if found == expected {
        Ok(())
    } else {
        Err(Error::Shape { what, found: found.to_vec(), expected: expected.to_vec() })
    }
}
