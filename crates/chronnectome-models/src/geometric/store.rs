use chronnectome_graph::raw::Assembly;

/// What a [`GeometricModel`](crate::GeometricModel) can draw: any `TemporalNetwork`, or a static
/// `Graph`. This trait is sealed.
pub trait GeometricStore: Assembly {}

impl<G: Assembly> GeometricStore for G {}
