//! Which null model also matches the measures that it was not fitted to?
//!
//! Each subject's weights are cut at three densities, and thirteen measures are taken at each: its *profile*. Four models are
//! fitted to five of those measures, and are judged by the other eight. The study also asks whether the degrees have a
//! power-law tail.
//!
//! ```no_run
//! use chronnectome_analysis::SyntheticBold;
//! use chronnectome_analysis::adequacy::AdequacyStudy;
//!
//! let study = AdequacyStudy::new();
//! let profiles = study.measure(&SyntheticBold::new(60, 300, 2.0)?.cohort(0..20))?;
//! let contest = study.fit(&profiles)?;
//! let best = contest.groups[0].best();
//! println!("{} misses by {:.2} standard deviations", best.model, best.held_out_misfit);
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod contest;
mod curves;
mod profile;
mod results;
mod rival;
mod study;
mod surface;
mod tails;

pub use profile::{DENSITIES, FITTED, HELD_OUT, SubjectProfile};
pub use results::{Contest, Difference, GroupFit, ModelScore, Parameter};
pub use study::{AdequacyStudy, Profiles};
pub use tails::{Shape, TailSummary};
