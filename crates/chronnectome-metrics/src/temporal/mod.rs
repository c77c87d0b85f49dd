pub(crate) mod clustering;
pub(crate) mod correlation;
pub(crate) mod path_length;
pub(crate) mod small_worldness;
