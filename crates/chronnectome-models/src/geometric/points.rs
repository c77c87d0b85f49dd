use chronnectome_graph::raw::{BitMatrix, pack_bits};
use chronnectome_internal::math::unit_interval;
use chronnectome_internal::{InstructionSet, RoughSites, vectorised};
use rand::Rng;

use super::space::Space;

/// A node in the plane. Two are joined if their squared distance is at most the product of their
/// reaches, which covers the square, the torus and the Poincaré disk alike.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Site {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) reach: f64,
}

impl Site {
    #[inline(always)]
    pub(super) fn is_joined<const WRAPS: bool>(self, other: Self) -> bool {
        let gap = |a: f64, b: f64| {
            let direct = (a - b).abs();
            if WRAPS && direct > 0.5 { 1.0 - direct } else { direct }
        };
        let (across, up) = (gap(self.x, other.x), gap(self.y, other.y));
        across * across + up * up <= self.reach * other.reach
    }
}

/// 64 nodes, coordinate by coordinate, so that a loop over them fills vector lanes.
#[derive(Debug, Clone)]
#[repr(align(64))]
struct Group {
    state: [[f64; 64]; 2],
    x: [f64; 64],
    y: [f64; 64],
    reach: [f64; 64],
}

impl Group {
    #[inline(always)]
    fn site(&self, lane: usize) -> Site {
        Site { x: self.x[lane], y: self.y[lane], reach: self.reach[lane] }
    }

    #[inline(always)]
    fn update(
        &mut self,
        mut next: impl FnMut(usize, [f64; 2]) -> [f64; 2],
        site_of: impl Fn([f64; 2]) -> Site,
    ) {
        for lane in 0..64 {
            let state = next(lane, [self.state[0][lane], self.state[1][lane]]);
            [self.state[0][lane], self.state[1][lane]] = state;
            Site { x: self.x[lane], y: self.y[lane], reach: self.reach[lane] } = site_of(state);
        }
    }
}

/// The nodes of a geometric model at one step. Each has a state of two numbers in [0, 1].
#[derive(Debug, Clone)]
pub(super) struct Points {
    pub(super) space: Space,
    pub(super) radius: f64,
    pub(super) count: usize,
    groups: Vec<Group>,
}

impl Points {
    pub(super) fn scatter<R: Rng + ?Sized>(
        space: Space,
        radius: f64,
        count: usize,
        rng: &mut R,
    ) -> Self {
        let blank = Group { state: [[0.0; 64]; 2], x: [0.0; 64], y: [0.0; 64], reach: [0.0; 64] };
        let mut points = Self { space, radius, count, groups: vec![blank; count.div_ceil(64)] };
        points.update(
            rng,
            #[inline(always)]
            |_, random| random,
        );
        points
    }

    pub(super) fn advance<R: Rng + ?Sized>(&mut self, rng: &mut R) {
        match self.space {
            Space::Square(space) => self.update(
                rng,
                #[inline(always)]
                |at, random| space.moved(at, random),
            ),
            Space::Torus(space) => self.update(
                rng,
                #[inline(always)]
                |at, random| space.moved(at, random),
            ),
            Space::Hyperbolic(space) => self.update(
                rng,
                #[inline(always)]
                |at, random| space.moved(at, random),
            ),
        }
    }

    /// Gives each node the state `next(state, two uniform numbers)`, and the site that goes with it.
    fn update<R: Rng + ?Sized>(
        &mut self,
        rng: &mut R,
        next: impl Fn([f64; 2], [f64; 2]) -> [f64; 2],
    ) {
        let (space, radius) = (self.space, self.radius);
        let mut random = [[0; 64]; 2];
        for (index, group) in self.groups.iter_mut().enumerate() {
            for lanes in &mut random {
                lanes[..(self.count - 64 * index).min(64)].fill_with(|| rng.next_u64());
            }
            let uniform =
                |lane: usize| [unit_interval(random[0][lane]), unit_interval(random[1][lane])];
            vectorised(
                #[inline(always)]
                || match space {
                    Space::Hyperbolic(disk) => group.update(
                        #[inline(always)]
                        |lane, state| next(state, uniform(lane)),
                        disk.site_rule(radius),
                    ),
                    _ => group.update(
                        #[inline(always)]
                        |lane, state| next(state, uniform(lane)),
                        |[x, y]| Site { x, y, reach: radius },
                    ),
                },
            );
        }
    }

    #[inline(always)]
    pub(super) fn site(&self, node: usize) -> Site {
        self.groups[node / 64].site(node % 64)
    }

    #[inline(always)]
    pub(super) fn state(&self, node: usize) -> [f64; 2] {
        let state = &self.groups[node / 64].state;
        [state[0][node % 64], state[1][node % 64]]
    }

    pub(super) fn states(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.count).map(|node| self.state(node))
    }

    pub(super) fn join_all_pairs(&self) -> BitMatrix {
        match self.space {
            Space::Torus(_) => self.join::<true>(),
            _ => self.join::<false>(),
        }
    }

    fn join<const WRAPS: bool>(&self) -> BitMatrix {
        let set = InstructionSet::active();
        set.run(
            #[inline(always)]
            || {
                let mut rough = Vec::with_capacity(self.groups.len());
                for group in &self.groups {
                    rough.push(RoughSites::new(&group.x, &group.y, &group.reach));
                }
                BitMatrix::from_lower(
                    self.count,
                    #[inline(always)]
                    |node, word| {
                        if let Some(bits) =
                            rough[node / 64].near::<WRAPS>(set, node % 64, &rough[word])
                        {
                            return bits;
                        }
                        let (site, group) = (self.site(node), &self.groups[word]);
                        pack_bits((0..64).map(|lane| site.is_joined::<WRAPS>(group.site(lane))))
                    },
                )
            },
        )
    }
}
