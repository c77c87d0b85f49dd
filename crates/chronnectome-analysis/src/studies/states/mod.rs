//! Which patterns recur, and how long does each subject stay in them?
//!
//! Each step of each subject is a vector, and k-means clusters them all together, or a
//! [hidden Markov model](StateSearch::hidden_markov) is fitted to all volumes. Either finds states in
//! stationary noise too, so test `switching_rate` or `dwell_time` against [surrogates](crate::nulls) before you believe in them.
//!
//! ```
//! use chronnectome_analysis::SyntheticBold;
//! use chronnectome_analysis::states::{StateSearch, StateStudy};
//! use chronnectome_signal::StateKind;
//!
//! let subjects = SyntheticBold::new(20, 200, 2.0)?.cohort(0..3);
//! let results = StateStudy::new(StateSearch::new(4).kind(StateKind::LeadingEigenvector)).run(&subjects)?;
//! assert_eq!((results.centres.shape(), results.subjects[0].sequence.states().len()), (&[4, 20][..], 200));
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod centres;
mod fitting;
mod hidden;
mod results;
mod sample;
mod stability;
mod steps;
mod study;

pub use centres::StateCentres;
pub use hidden::{HiddenStates, SubjectMoments};
pub use results::{StateCount, StateResults, SubjectStates};
pub use steps::SubjectSteps;
pub use study::StateStudy;

pub use crate::methods::state_search::StateSearch;
pub use crate::methods::state_sequence::StateSequence;
