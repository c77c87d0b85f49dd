//! Brain networks that change in time.

#![forbid(unsafe_code)]

pub mod prelude;

#[cfg(feature = "analysis")]
#[doc(inline)]
pub use chronnectome_analysis as analysis;
#[cfg(feature = "dynamics")]
#[doc(inline)]
pub use chronnectome_dynamics as dynamics;
#[cfg(feature = "graph")]
#[doc(inline)]
pub use chronnectome_graph as graph;
#[cfg(feature = "graph")]
pub use chronnectome_graph::{ndarray, petgraph};
#[cfg(feature = "io")]
#[doc(inline)]
pub use chronnectome_io as io;
#[cfg(feature = "metrics")]
#[doc(inline)]
pub use chronnectome_metrics as metrics;
#[cfg(feature = "models")]
#[doc(inline)]
pub use chronnectome_models as models;
#[cfg(feature = "models")]
pub use chronnectome_models::rand;
#[cfg(feature = "plot")]
#[doc(inline)]
pub use chronnectome_plot as plot;
#[cfg(feature = "signal")]
#[doc(inline)]
pub use chronnectome_signal as signal;
#[cfg(feature = "stats")]
#[doc(inline)]
pub use chronnectome_stats as stats;
