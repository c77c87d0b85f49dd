#![allow(unreachable_pub, reason = "seals a public trait")]

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::RangeInclusive;

use super::{Hyperbolic, Square, Torus};
use crate::Error;
use crate::error::within;

pub trait HasSpace {
    fn space(&self) -> Space;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Space {
    Square(Square),
    Torus(Torus),
    Hyperbolic(Hyperbolic),
}

impl Space {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Square(_) => "RTS",
            Self::Torus(_) => "RTT",
            Self::Hyperbolic(_) => "RTH",
        }
    }

    pub(super) fn radii(&self) -> RangeInclusive<f64> {
        match self {
            Self::Square(_) | Self::Torus(_) => 0.0..=2.0,
            Self::Hyperbolic(disk) => disk.radii(),
        }
    }

    /// The chance that two nodes are joined, which is monotone in the radius.
    pub(super) fn edge_probability(&self, radius: f64) -> f64 {
        match self {
            Self::Square(_) if radius < SQRT_2 => Square::edge_probability(radius),
            Self::Torus(_) if radius < FRAC_1_SQRT_2 => Torus::edge_probability(radius),
            Self::Square(_) | Self::Torus(_) => 1.0,
            Self::Hyperbolic(disk) => disk.edge_probability(radius),
        }
    }

    /// The coordinates that users see.
    pub(super) fn position(&self, radius: f64, state: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Square(_) | Self::Torus(_) => state,
            Self::Hyperbolic(disk) => disk.polar(radius, state),
        }
    }
}

/// Beyond this a move would leave too few digits for the position.
pub(super) fn check_speed(speed: f64) -> Result<f64, Error> {
    within("the speed", speed, 0.0..=1e9)
}

/// Folds a number into [0, 1], as any number of bounces off both ends would.
#[inline(always)]
pub(super) fn reflect(x: f64) -> f64 {
    (x - 2.0 * (0.5 * x).round_ties_even()).abs()
}

#[inline(always)]
pub(super) fn wrap(x: f64) -> f64 {
    x - x.floor()
}
