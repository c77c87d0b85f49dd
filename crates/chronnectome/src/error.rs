/// The error of any of the crates, so that `?` works on all of them in one function.
///
/// A message is whole, with its causes. `source()` leads to those causes one by one, for a program
/// that wants to act on one.
///
/// ```
/// # #[cfg(all(feature = "analysis", feature = "io"))] {
/// use std::error::Error as _;
///
/// use chronnectome::prelude::*;
///
/// fn network(file: &str) -> Result<TemporalGraph, chronnectome::Error> {
///     let series = TimeSeriesReader::new().read(file)?;
///     Ok(SlidingWindow::volumes(30, 15)?.correlate(&series)?.threshold(0.5))
/// }
///
/// let error = network("absent.tsv").unwrap_err();
/// let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
/// assert_eq!(cause.unwrap().kind(), std::io::ErrorKind::NotFound);
/// # }
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An analysis could not be done.
    #[cfg(feature = "analysis")]
    #[error(transparent)]
    Analysis(#[from] crate::analysis::Error),
    /// A simulation could not be run.
    #[cfg(feature = "dynamics")]
    #[error(transparent)]
    Dynamics(#[from] crate::dynamics::Error),
    /// A graph could not be built.
    #[cfg(feature = "graph")]
    #[error(transparent)]
    Graph(#[from] crate::graph::Error),
    /// A file could not be read or written.
    #[cfg(feature = "io")]
    #[error(transparent)]
    Io(#[from] crate::io::Error),
    /// A measure could not be taken.
    #[cfg(feature = "metrics")]
    #[error(transparent)]
    Metrics(#[from] crate::metrics::Error),
    /// A model could not be built.
    #[cfg(feature = "models")]
    #[error(transparent)]
    Models(#[from] crate::models::Error),
    /// A figure could not be drawn.
    #[cfg(feature = "plot")]
    #[error(transparent)]
    Plot(#[from] crate::plot::Error),
    /// Signals could not be processed.
    #[cfg(feature = "signal")]
    #[error(transparent)]
    Signal(#[from] crate::signal::Error),
    /// A statistic could not be computed.
    #[cfg(feature = "stats")]
    #[error(transparent)]
    Stats(#[from] crate::stats::Error),
    /// A plan could not be read or run.
    #[cfg(feature = "study")]
    #[error(transparent)]
    Study(#[from] crate::study::Error),
}
