pub(crate) mod clustering;
