use std::f64::consts::PI;

use chronnectome_internal::math::sin_cos_turns;

use super::Geometry;
use super::space::{HasSpace, Space, check_speed, reflect, wrap};
use crate::Error;

/// RTS, the random temporal square graph (Rossi, Deslauriers-Gauthier and Natale 2024).
///
/// Nodes are uniform points in the unit square, joined within a radius from 0 to 2. A move has a
/// uniform direction and a length uniform in (0, speed), and reflects at the walls.
///
/// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
///
/// ```
/// use chronnectome_models::{Geometry, Square, rand::prelude::*, seeded_rng};
///
/// // Points that move by up to 0.1 in a step: 30 nodes, 8 steps, and an average degree of 4.
/// let network = Square::new(0.1)?.with_degree(30, 8, 4.0)?.sample(&mut seeded_rng(1));
/// assert_eq!((network.node_count(), network.step_count()), (30, 8));
/// # Ok::<(), chronnectome_models::Error>(())
/// ```
#[doc(alias = "RTS")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Square {
    speed: f64,
}

/// RTT, the random temporal torus graph: a [`Square`] whose opposite sides are glued together.
///
/// Rossi, Deslauriers-Gauthier and Natale (2024), [On null models for temporal small-worldness in brain dynamics](https://doi.org/10.1162/netn_a_00357).
#[doc(alias = "RTT")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Torus {
    speed: f64,
}

impl Square {
    /// Points that move by up to `speed` a step. Continue with a method of [`Geometry`].
    ///
    /// # Errors
    /// If the speed is not from 0 to 10⁹.
    pub fn new(speed: f64) -> Result<Self, Error> {
        Ok(Self { speed: check_speed(speed)? })
    }

    /// The longest move.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    #[inline(always)]
    pub(super) fn moved(&self, state: [f64; 2], random: [f64; 2]) -> [f64; 2] {
        let [x, y] = displaced(state, self.speed, random);
        [reflect(x), reflect(y)]
    }

    /// The distribution function of the distance between two points, up to √2.
    pub(super) fn edge_probability(radius: f64) -> f64 {
        let square = radius * radius;
        if radius <= 1.0 {
            return square * (PI - 8.0 / 3.0 * radius + square / 2.0);
        }
        let outside = (8.0 * square + 4.0) / 3.0 * (square - 1.0).sqrt();
        1.0 / 3.0 + square * (PI - 2.0 - square / 2.0 - 4.0 * radius.recip().acos()) + outside
    }
}

impl Torus {
    /// Points that move by up to `speed` a step. Continue with a method of [`Geometry`].
    ///
    /// # Errors
    /// If the speed is not from 0 to 10⁹.
    pub fn new(speed: f64) -> Result<Self, Error> {
        Ok(Self { speed: check_speed(speed)? })
    }

    /// The longest move.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    #[inline(always)]
    pub(super) fn moved(&self, state: [f64; 2], random: [f64; 2]) -> [f64; 2] {
        let [x, y] = displaced(state, self.speed, random);
        [wrap(x), wrap(y)]
    }

    /// The area of a disk less the four segments that leave a unit square around it, up to √½.
    pub(super) fn edge_probability(radius: f64) -> f64 {
        let square = radius * radius;
        if radius <= 0.5 {
            return PI * square;
        }
        PI * square - 4.0 * square * (0.5 / radius).acos() + 2.0 * (square - 0.25).sqrt()
    }
}

#[inline(always)]
fn displaced([x, y]: [f64; 2], speed: f64, [length, direction]: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = sin_cos_turns(direction);
    [x + speed * length * cos, y + speed * length * sin]
}

impl Geometry for Square {}

impl HasSpace for Square {
    fn space(&self) -> Space {
        Space::Square(*self)
    }
}

impl Geometry for Torus {}

impl HasSpace for Torus {
    fn space(&self) -> Space {
        Space::Torus(*self)
    }
}
