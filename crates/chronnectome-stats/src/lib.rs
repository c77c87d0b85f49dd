//! Statistics on plain slices, for when the textbook's assumptions do not hold.
//!
//! | To | Use |
//! |---|---|
//! | Compare two groups, on one value or on many | [`PermutationTest`] |
//! | Test one column, and adjust for others | [`LinearTest`] |
//! | Do so for unlike groups, families, or three groups and more | [`RobustTest`] |
//! | Do so for every pair of a network | [`NetworkBasedStatistic`] |
//! | Place a value in a null distribution | [`Alternative::p_value`] |
//! | Allow for many tests | [`Fdr`] |
//! | Put an interval on any statistic | [`Bootstrap`] |
//! | Correlate | [`pearson`], [`spearman`] |
//! | Tell how reliable a measure is | [`intraclass_correlation`] |
//! | Compare distributions | [`ks_one_sample`], [`ks_two_sample`], [`Histogram`] |
//! | Cluster vectors | [`KMeans`] |
//! | Find states in time | [`HiddenMarkov`] |
//! | Compare two clusterings | [`adjusted_rand_index`], [`best_matching`] |
//! | Fit a power law | [`PowerLawTail`] |
//! | Compare curves | [`Curve`] |
//!
//! ```
//! use chronnectome_stats::{Fdr, PermutationTest};
//!
//! let (patients, controls) = ([3.1, 2.8, 3.6, 3.3, 3.0], [2.2, 2.6, 2.1, 2.7, 2.4]);
//! let test = PermutationTest::new(10_000).unpaired(&patients, &controls)?;
//! assert_eq!((test.p_value, test.is_exact), (2.0 / 252.0, true));
//! assert_eq!(Fdr::benjamini_hochberg().discoveries(&[test.p_value, 0.4])?, [true, false]);
//! # Ok::<(), chronnectome_stats::Error>(())
//! ```

#![forbid(unsafe_code)]

mod agreement;
mod alternative;
mod bootstrap;
mod cholesky;
mod correlation;
mod curve;
mod descriptive;
mod error;
mod family;
mod fdr;
mod hidden_markov;
mod histogram;
mod k_means;
mod kolmogorov_smirnov;
mod linear;
mod permutation;
mod progress;
mod reliability;
mod robust;
mod tail;

pub use agreement::{adjusted_rand_index, best_matching};
pub use alternative::Alternative;
pub use bootstrap::{Bootstrap, BootstrapResult, Interval};
#[doc(hidden)]
pub use cholesky::Cholesky;
pub use correlation::{Correlation, pearson, spearman};
pub use curve::{Curve, CurveDistances};
pub use descriptive::{Quartiles, mean, quantile, quartiles, standard_deviation};
pub use error::Error;
pub use fdr::Fdr;
pub use hidden_markov::{GaussianChain, HiddenMarkov, HiddenMarkovFit};
pub use histogram::Histogram;
pub use k_means::{Clusters, Distance, KMeans};
pub use kolmogorov_smirnov::{KsResult, ks_one_sample, ks_two_sample};
pub use linear::{
    Component, Design, LinearResult, LinearTest, NetworkBasedStatistic, NetworkResult,
};
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use ndarray;
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use num_traits;
pub use permutation::{PermutationResult, PermutationTest};
pub use progress::Progress;
pub use reliability::{IntraclassCorrelation, chance_of_share, critical_t, intraclass_correlation};
#[doc(hidden)]
pub use robust::{Analysis, MedianResult};
pub use robust::{JointResult, RobustResult, RobustTest};
pub use tail::PowerLawTail;
