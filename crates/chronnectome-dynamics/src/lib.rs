//! From a brain's wiring to its activity: networks of noisy neural oscillators with conduction
//! delays, and the BOLD signal that they would give.
//!
//! A [`Simulation`] runs a [`NeuralModel`], such as [`FitzHughNagumo`], on a [`Connectome`].
//! [`BalloonWindkessel`] turns the result into a time series that the rest of chronnectome takes as
//! it takes a scan. Times are in seconds, lengths in millimetres and speeds in m/s.
//!
//! ```
//! use chronnectome_dynamics::{ndarray::array, *};
//!
//! let connectome = Connectome::new(&array![[0.0, 1.0], [1.0, 0.0]], &array![[0.0, 40.0], [40.0, 0.0]])?;
//! let activity = Simulation::new(60.0).coupling(0.03).seed(7).record(FitzHughNagumo::new(), &connectome)?;
//! let bold = activity.bold(&BalloonWindkessel::new(), 2.0)?;
//! assert_eq!((bold.volume_count(), bold.repetition_time()), (20, Some(2.0)));
//! # Ok::<(), Error>(())
//! ```

#![forbid(unsafe_code)]

mod activity;
mod balloon;
mod connectome;
mod delays;
mod error;
mod fitzhugh_nagumo;
mod integrator;
mod model;
mod simulation;

pub use activity::Activity;
pub use balloon::BalloonWindkessel;
pub use connectome::Connectome;
pub use error::Error;
pub use fitzhugh_nagumo::FitzHughNagumo;
pub use model::NeuralModel;
#[cfg_attr(doc, doc(no_inline))]
#[cfg_attr(not(doc), doc(hidden))]
pub use ndarray;
pub use simulation::{Run, Simulation};
