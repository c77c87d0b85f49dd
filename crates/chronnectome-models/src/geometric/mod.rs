//! Graphs of points that move in a space.

mod geometry;
mod hyperbolic;
mod model;
mod near_pairs;
mod numerics;
mod plane;
mod points;
mod space;
mod store;

pub use geometry::Geometry;
pub use hyperbolic::Hyperbolic;
pub use model::GeometricModel;
pub use plane::{Square, Torus};
pub use store::GeometricStore;
