use chronnectome_internal::memory::TooLarge;

/// Why signals could not be processed. Volumes and regions in messages count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A number outside its range.
    #[error("{name} is {value}, but must be {accepted}")]
    #[non_exhaustive]
    Parameter { name: &'static str, value: f64, accepted: &'static str },
    /// A step that needs seconds, on a series that does not know its repetition time.
    #[error("the repetition time (TR) is missing, and {needed_by} needs it")]
    #[non_exhaustive]
    MissingRepetitionTime { needed_by: &'static str },
    /// A series without volumes or without regions.
    #[error(
        "the series has {volumes} volumes and {regions} regions, but needs at least one of each"
    )]
    #[non_exhaustive]
    Empty { volumes: usize, regions: usize },
    /// A missing value in a region that has others.
    #[error(
        "region {region} has no value at volume {volume} (both counted from 0): \
         fill the gap, or ask for such volumes to be censored"
    )]
    #[non_exhaustive]
    Gap { volume: usize, region: usize },
    /// A value that cannot be computed with.
    #[error("entry ({row}, {column}) of {what} is {value:e}, but must be {accepted}")]
    #[non_exhaustive]
    Value { what: &'static str, row: usize, column: usize, value: f64, accepted: &'static str },
    /// Two counts that must agree.
    #[error("there are {found} {what}, but {expected} {expected_what}")]
    #[non_exhaustive]
    Mismatch { what: &'static str, found: usize, expected_what: &'static str, expected: usize },
    /// A series that is too short for a step.
    #[error(
        "the series is too short: it has {volumes} usable volumes, but {needed_by} needs {needed}"
    )]
    #[non_exhaustive]
    TooShort { volumes: usize, needed: usize, needed_by: &'static str },
    /// A cut-off that the sampling rate cannot represent.
    #[error(
        "the cut-off of {cutoff} Hz must be below the Nyquist frequency, {nyquist:.4} Hz at this TR"
    )]
    #[non_exhaustive]
    Nyquist { cutoff: f64, nyquist: f64 },
    /// A regression that would leave nothing.
    #[error("{confounds} confounds and an intercept are too many for {volumes} usable volumes")]
    #[non_exhaustive]
    TooManyConfounds { confounds: usize, volumes: usize },
    /// A fitted autoregression that would grow without bound.
    #[error(
        "the fitted autoregression is unstable, growing {growth:.4}-fold a volume: detrend, lower the order, or fit before filtering"
    )]
    #[non_exhaustive]
    Unstable { growth: f64 },
    /// More components than the data have independent directions.
    #[error("{components} components were asked for, but the signals have rank {rank}")]
    #[non_exhaustive]
    Rank { components: usize, rank: usize },
    /// A matrix decomposition that failed.
    #[error("{what} did not converge")]
    #[non_exhaustive]
    NoConvergence { what: &'static str },
    /// A result that no graph can hold.
    #[error(transparent)]
    Graph(#[from] chronnectome_graph::Error),
    /// A selected region that the series lacks.
    #[error("there is no region {region}: the series has {count} regions, counted from 0")]
    #[non_exhaustive]
    NoSuchRegion { region: usize, count: usize },
    /// A region that was selected twice.
    #[error("region {region} is selected twice")]
    #[non_exhaustive]
    RepeatedRegion { region: usize },
    /// A name that does not pick out one region.
    #[error("{matches} regions are named {name:?}, but one must be")]
    #[non_exhaustive]
    RegionName { name: String, matches: usize },
    /// A range of volumes that is empty or reaches too far.
    #[error(
        "volumes {start}..{end} are selected, but the range must not be empty and must lie within 0..{count}"
    )]
    #[non_exhaustive]
    VolumeRange { start: usize, end: usize, count: usize },
    /// A region that has signal in some runs only.
    #[error(
        "region {region} has no signal in run {run} (counted from 0), but has in another: make it missing in all runs, or leave that run out"
    )]
    #[non_exhaustive]
    LostInRun { run: usize, region: String },
    /// A run whose regions have other names than the first's.
    #[error("run {run} (counted from 0) {problem}")]
    #[non_exhaustive]
    RunNames { run: usize, problem: String },
    /// Events that do not suit the recording.
    #[error("{problem}")]
    #[non_exhaustive]
    Events { problem: String },
}

#[doc(hidden)]
impl From<TooLarge> for Error {
    fn from(refusal: TooLarge) -> Self {
        Self::Graph(refusal.into())
    }
}

chronnectome_internal::parameter_checks!();

pub(crate) fn long_enough(
    volumes: usize,
    needed: usize,
    needed_by: &'static str,
) -> Result<(), Error> {
    if volumes >= needed { Ok(()) } else { Err(Error::TooShort { volumes, needed, needed_by }) }
}

pub(crate) fn same_count(
    (found, what): (usize, &'static str),
    (expected, expected_what): (usize, &'static str),
) -> Result<(), Error> {
    if found == expected {
        Ok(())
    } else {
        Err(Error::Mismatch { what, found, expected_what, expected })
    }
}
