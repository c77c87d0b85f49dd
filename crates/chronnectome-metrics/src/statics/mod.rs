pub(crate) mod betweenness;
pub(crate) mod clustering;
pub(crate) mod degree;
pub(crate) mod paths;
