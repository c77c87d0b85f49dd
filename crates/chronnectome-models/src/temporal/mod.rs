//! Models that randomise an observed temporal network, and give one in the same store.

pub(crate) mod markov_contacts;
pub(crate) mod permuted_times;
pub(crate) mod randomised_edges;
pub(crate) mod rewired_snapshots;
pub(crate) mod shuffled_timestamps;
pub(crate) mod snapshot_shuffle;
