//! What the chronnectome crates share, and their users never see.
//!
//! **Do not depend on this crate.** It changes in any release, so its siblings pin its exact version.
//!
//! | Module or type | Job |
//! |---|---|
//! | [`vectorised`], [`InstructionSet`] | Runs a plain loop with the best vector instructions that the processor has |
//! | [`math`] | Elementary functions and normal numbers that such a loop can call |
//! | [`RoughSites`] | Finds near points quickly, where rounding cannot matter |
//! | [`TaskKey`] | Gives each parallel task its own random stream, and hashes settings |
//! | [`Reporter`] | Counts finished tasks for a progress callback |
//! | [`interrupt`] | Ends long work early, for the Python package |
//! | [`memory`] | Refuses an allocation that is too large, with an error and not an abort |
//! | [`parameter_checks`] | Refuses a parameter that is out of its range |
//! | [`ranking`] | Finds the threshold that leaves a wanted number of values |
//! | [`selection`] | Checks the indices or the range that a user selects |
//! | [`names`] | Matches the regions of two inputs by name |

#![allow(
    clippy::exhaustive_enums,
    clippy::exhaustive_structs,
    reason = "nothing here is permanent"
)]

mod checks;
mod dispatch;
pub mod interrupt;
pub mod math;
pub mod memory;
pub mod names;
mod nth_one;
pub mod ranking;
mod reporter;
mod rough_sites;
pub mod selection;
mod task_key;

pub use dispatch::{InstructionSet, Level, vectorised};
pub use reporter::{Reporter, Stage, Tally};
pub use rough_sites::RoughSites;
pub use task_key::{Keyed, Stream, TaskKey};
