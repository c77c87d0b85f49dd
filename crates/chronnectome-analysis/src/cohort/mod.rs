//! Subjects, their regions and their tables, and what there is to note of them.

pub(crate) mod columns;
pub(crate) mod input;
pub(crate) mod notes;
pub(crate) mod observation;
pub(crate) mod participants;
mod region_table;
pub(crate) mod regions;
pub(crate) mod subject;
mod synthetic;
mod systems;
pub(crate) mod table;
pub(crate) mod values;

pub use observation::Observation;
pub use participants::Participants;
pub use region_table::RegionTable;
pub use subject::{Subject, SubjectFailure};
pub use synthetic::SyntheticBold;
pub use systems::Systems;
pub use table::{Column, Table};
pub use values::CohortValues;
