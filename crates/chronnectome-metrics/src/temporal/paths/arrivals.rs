//! The backward pass behind every measure of temporal distance.
//!
//! A node's row holds the earliest step at which it reaches each target. Going back one step changes
//! only the rows of the nodes that have a contact in it, each to the least of its neighbours' rows.
//! Targets do not affect each other, so a few can be done at a time.

use std::ops::Range;

use chronnectome_graph::TemporalNetwork;
use chronnectome_internal::{interrupt, vectorised};

use super::hops::Hops;
use crate::step_graph::StepGraph;
use crate::temporal::steps::ActiveSteps;

pub(super) const NEVER: u32 = u32::MAX;

/// Calls `visit(source, starts, arrivals)` for each run of starts from `first` on over which a
/// source's arrivals at `targets` stay the same. Starts after a source's last contact are left out.
/// The arrival of a source at itself is meaningless.
#[inline(always)]
pub(super) fn for_each_run(
    network: &impl TemporalNetwork,
    hops: Hops,
    first: usize,
    targets: Range<usize>,
    mut visit: impl FnMut(usize, Range<usize>, &[u32]),
) {
    let width = targets.len();
    let mut pass =
        Pass { rows: vec![NEVER; network.node_count() * width], width, scratch: Vec::new() };
    let mut latest_start = vec![None; network.node_count()];
    let mut steps = ActiveSteps::starting_at(network, first);
    vectorised(
        #[inline(always)]
        || {
            for index in steps.indices().rev() {
                interrupt::check();
                let (step, graph) = steps.load(index);
                for node in graph.members().map(|member| graph.node(member)) {
                    if let Some(latest) = latest_start[node].replace(step) {
                        visit(node, step + 1..latest + 1, pass.row(node));
                    }
                    if targets.contains(&node) {
                        pass.row(node)[node - targets.start] = step as u32;
                    }
                }
                if hops.0 >= graph.members().len() {
                    pass.merge_components(graph);
                } else {
                    for _ in 0..hops.0 {
                        if !pass.take_one_hop(graph) {
                            break;
                        }
                    }
                }
            }
            for (node, latest) in latest_start.iter().enumerate() {
                if let Some(latest) = latest {
                    visit(node, first..latest + 1, pass.row(node));
                }
            }
        },
    );
}

struct Pass {
    rows: Vec<u32>,
    width: usize,
    scratch: Vec<u32>,
}

impl Pass {
    #[inline(always)]
    fn row(&mut self, node: usize) -> &mut [u32] {
        &mut self.rows[node * self.width..][..self.width]
    }

    /// Tells whether any row changed.
    #[inline(always)]
    fn take_one_hop(&mut self, graph: &StepGraph) -> bool {
        let width = self.width;
        self.scratch.clear();
        for member in graph.members() {
            self.scratch.extend_from_slice(&self.rows[graph.node(member) * width..][..width]);
        }
        let mut has_changed = false;
        for member in graph.members() {
            let row = &mut self.rows[graph.node(member) * width..][..width];
            for other in graph.neighbours(member) {
                keep_earlier(row, &self.scratch[other * width..][..width]);
            }
            has_changed = has_changed || *row != self.scratch[member * width..][..width];
        }
        has_changed
    }

    #[inline(always)]
    fn merge_components(&mut self, graph: &StepGraph) {
        let mut is_seen = vec![false; graph.members().len()];
        let mut component = Vec::new();
        let mut earliest = std::mem::take(&mut self.scratch);
        for root in graph.members() {
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            earliest.clear();
            earliest.resize(self.width, NEVER);
            component.clear();
            component.push(root);
            let mut done = 0;
            while let Some(&member) = component.get(done) {
                keep_earlier(&mut earliest, self.row(graph.node(member)));
                component.extend(
                    graph.neighbours(member).filter(|&m| !std::mem::replace(&mut is_seen[m], true)),
                );
                done += 1;
            }
            for &member in &component {
                self.row(graph.node(member)).copy_from_slice(&earliest);
            }
        }
        self.scratch = earliest;
    }
}

#[inline(always)]
fn keep_earlier(row: &mut [u32], other: &[u32]) {
    for (arrival, &other) in row.iter_mut().zip(other) {
        *arrival = other.min(*arrival);
    }
}

/// The sum of the distances to an arrival over a run of starts.
#[inline(always)]
pub(super) fn distance_sum(arrival: u32, starts: &Range<usize>) -> f64 {
    starts.len() as f64 * (f64::from(arrival) + 1.5 - (starts.start + starts.end) as f64 / 2.0)
}
