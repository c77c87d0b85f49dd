//! Which regions work together, and how often does that change?
//!
//! ```
//! use chronnectome_analysis::{SyntheticBold, communities::CommunityStudy};
//! use chronnectome_metrics::communities::CommunitySearch;
//!
//! let subjects = SyntheticBold::new(20, 200, 2.0)?.cohort(0..2);
//! let results = CommunityStudy::new(CommunitySearch::new().runs(5)).run(&subjects)?;
//! assert_eq!(results.nodes_table().row_count(), 2 * 20);
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

mod results;
mod study;

pub use results::{CommunityResults, SubjectCommunities};
pub use study::CommunityStudy;
