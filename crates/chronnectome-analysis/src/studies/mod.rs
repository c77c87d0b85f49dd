//! A folder for each study.

pub mod adequacy;
pub mod communities;
pub mod conditions;
pub mod groups;
pub mod lagged;
pub mod nulls;
pub mod small_world;
pub mod states;
pub mod structure;
