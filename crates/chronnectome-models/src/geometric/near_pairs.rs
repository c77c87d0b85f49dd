//! The joined pairs of many points in near-linear time.
//!
//! Points are sorted into cells, and each is compared only with the cells that could hold a
//! neighbour. The comparison is the all-pairs rule itself, so the edges are exactly the same.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use chronnectome_graph::raw::Contact;

use super::points::{Points, Site};
use super::space::Space;

/// Appends the step's contacts in sorted order.
pub(super) fn append(points: &Points, step: usize, contacts: &mut Vec<Contact>) {
    let mut pairs = match points.space {
        Space::Square(_) => pairs_in_grid::<false>(points),
        Space::Torus(_) => pairs_in_grid::<true>(points),
        Space::Hyperbolic(_) => pairs_in_bands(points),
    };
    let mut by_high = vec![[0; 2]; pairs.len()];
    counting_sort(&pairs, points.count, |pair| pair[1], &mut by_high);
    counting_sort(&by_high, points.count, |pair| pair[0], &mut pairs);
    drop(by_high);
    contacts.extend(pairs.iter().map(|&[low, high]| Contact { step: step as u32, low, high }));
}

/// A stable sort by a key below `keys`. Returns where each key's run starts, and the last one's end.
fn counting_sort<T: Copy>(
    items: &[T],
    keys: usize,
    key: impl Fn(&T) -> u32,
    sorted: &mut [T],
) -> Vec<u32> {
    let mut starts = vec![0; keys + 2];
    for item in items.iter() {
        starts[key(item) as usize + 2] += 1;
    }
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    for item in items {
        let next = &mut starts[key(item) as usize + 1];
        sorted[*next as usize] = *item;
        *next += 1;
    }
    starts.pop();
    starts
}

/// Points in the order of their cells, and the pairs found so far.
struct Cells {
    nodes: Vec<u32>,
    sites: Vec<Site>,
    starts: Vec<u32>,
    pairs: Vec<[u32; 2]>,
}

impl Cells {
    fn new(points: &Points, cells: usize, cell_of: impl Fn(usize) -> usize) -> Self {
        let keys: Vec<u32> = (0..points.count).map(|node| cell_of(node) as u32).collect();
        let unsorted: Vec<u32> = (0..points.count as u32).collect();
        let mut nodes = unsorted.clone();
        let starts = counting_sort(&unsorted, cells, |&node| keys[node as usize], &mut nodes);
        let sites = nodes.iter().map(|&node| points.site(node as usize)).collect();
        Self { nodes, sites, starts, pairs: Vec::new() }
    }

    fn places(&self, cells: Range<usize>) -> Range<usize> {
        self.starts[cells.start] as usize..self.starts[cells.end] as usize
    }

    /// Compares the point at `place` with those in `cells` that stand after it.
    #[inline]
    fn compare<const WRAPS: bool>(&mut self, place: usize, cells: Range<usize>) {
        let Range { start, end } = self.places(cells);
        let others = start.max(place + 1).min(end)..end;
        let (node, site) = (self.nodes[place], self.sites[place]);
        // Writing every candidate and keeping the joined ones avoids a branch that is a coin toss.
        let mut kept = self.pairs.len();
        self.pairs.resize(kept + others.len(), [0; 2]);
        for (&other, &other_site) in self.nodes[others.clone()].iter().zip(&self.sites[others]) {
            self.pairs[kept] = [node.min(other), node.max(other)];
            kept += usize::from(site.is_joined::<WRAPS>(other_site));
        }
        self.pairs.truncate(kept);
    }
}

/// The cells that cover `centre ± half` on a ring of `count` cells and length 1, each once.
#[inline]
fn arcs(centre: f64, half: f64, count: usize) -> [Range<usize>; 2] {
    // One turn is added so that truncation rounds down.
    let cell = |at: f64| ((at + 1.0) * count as f64) as usize;
    let (first, end) = (cell(centre - half), cell(centre + half.min(1.0)) + 1);
    if end - first >= count {
        return [0..count, 0..0];
    }
    let start = first % count;
    let end = start + (end - first);
    [start..end.min(count), 0..end.saturating_sub(count)]
}

fn cell_on_ring(at: f64, count: usize) -> usize {
    (at * count as f64) as usize % count
}

/// Widens a bound by more than rounding can move either it or the rule.
fn with_margin(half: f64) -> f64 {
    half * (1.0 + 1e-6) + 1e-14
}

fn pairs_in_grid<const WRAPS: bool>(points: &Points) -> Vec<[u32; 2]> {
    let side = ((1.0 / points.radius) as usize).clamp(1, points.count.isqrt());
    let mut cells = Cells::new(points, side * side, |node| {
        let Site { x, y, .. } = points.site(node);
        cell_on_ring(y, side) * side + cell_on_ring(x, side)
    });
    let half = with_margin(points.radius);
    for place in 0..points.count {
        let Site { x, y, .. } = cells.sites[place];
        for row in arcs(y, half, side).into_iter().flatten() {
            for columns in arcs(x, half, side) {
                cells.compare::<WRAPS>(place, row * side + columns.start..row * side + columns.end);
            }
        }
    }
    cells.pairs
}

/// A ring of the disk, in which reaches differ by less than a factor of two. It has a cell of
/// angles for each of its points.
#[derive(Clone, Default)]
struct Band {
    cells: Range<usize>,
    widest: f64,
}

/// Joined points have 4 |p| |q| sin²(angle / 2) ≤ reach(p) reach(q), so the sine is at most the
/// product of their widths.
fn width(site: Site) -> f64 {
    (site.reach / (2.0 * (site.x * site.x + site.y * site.y).sqrt())).sqrt()
}

/// After von Looz et al. (2016): a point searches a window of angles in its band and those outside it.
fn pairs_in_bands(points: &Points) -> Vec<[u32; 2]> {
    let exponent = |node| (points.site(node).reach.to_bits() >> 52) as usize;
    let innermost = (0..points.count).map(exponent).max().unwrap_or(0);
    let outermost = (0..points.count).map(exponent).min().unwrap_or(0);
    let mut bands = vec![Band::default(); innermost - outermost + 1];
    for node in 0..points.count {
        let band = &mut bands[innermost - exponent(node)];
        band.cells.end += 1;
        band.widest = band.widest.max(width(points.site(node)));
    }
    let mut first = 0;
    for band in &mut bands {
        band.cells = first..first + band.cells.len();
        first = band.cells.end;
    }
    let mut cells = Cells::new(points, points.count, |node| {
        let band = &bands[innermost - exponent(node)].cells;
        band.start + cell_on_ring(points.state(node)[1], band.len())
    });
    bands.retain(|band| !band.cells.is_empty());
    for (index, home_band) in bands.iter().enumerate() {
        for place in cells.places(home_band.cells.clone()) {
            let (turns, width) =
                (points.state(cells.nodes[place] as usize)[1], width(cells.sites[place]));
            for Band { cells: band, widest } in &bands[index..] {
                let sine = (width * widest).min(1.0);
                let arcsine_bound = sine + (FRAC_PI_2 - 1.0) * sine * sine * sine;
                for arc in arcs(turns, with_margin(arcsine_bound / PI), band.len()) {
                    cells.compare::<false>(place, band.start + arc.start..band.start + arc.end);
                }
            }
        }
    }
    cells.pairs
}
