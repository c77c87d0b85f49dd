use chronnectome_graph::raw::{self, Contact, Storage, limits};
use chronnectome_graph::{ContactSequence, Error, Graph, TemporalGraph};

use super::near_pairs;
use super::points::Points;

/// What a [`GeometricModel`](crate::GeometricModel) can draw: a `TemporalGraph`, a
/// `ContactSequence`, or a static `Graph`. This trait is sealed.
pub trait GeometricStore: Assembly {}

impl GeometricStore for TemporalGraph {}
impl GeometricStore for ContactSequence {}
impl GeometricStore for Graph {}

#[allow(unreachable_pub, reason = "seals a public trait")]
pub trait Assembly: Sized {
    type Part;

    fn size_and_degree(&self) -> (usize, usize, f64);
    fn check_size(nodes: usize, steps: usize, degree: f64) -> Result<(), Error>;
    fn add_step(parts: &mut Vec<Self::Part>, step: usize, points: &Points);
    fn finish(nodes: usize, steps: usize, parts: Vec<Self::Part>) -> Self;
}

impl Assembly for TemporalGraph {
    type Part = Graph;

    fn size_and_degree(&self) -> (usize, usize, f64) {
        (self.node_count(), self.step_count(), self.average_degree())
    }

    fn check_size(nodes: usize, steps: usize, _: f64) -> Result<(), Error> {
        limits::check_packed(nodes, steps)
    }

    fn add_step(snapshots: &mut Vec<Graph>, _: usize, points: &Points) {
        snapshots.push(raw::graph_from_bits(points.join_all_pairs()));
    }

    fn finish(_: usize, _: usize, snapshots: Vec<Graph>) -> Self {
        Self::assemble_snapshots(snapshots)
    }
}

impl Assembly for Graph {
    type Part = Graph;

    fn size_and_degree(&self) -> (usize, usize, f64) {
        (self.node_count(), 1, self.average_degree())
    }

    fn check_size(nodes: usize, steps: usize, degree: f64) -> Result<(), Error> {
        TemporalGraph::check_size(nodes, steps, degree)
    }

    fn add_step(snapshots: &mut Vec<Graph>, step: usize, points: &Points) {
        TemporalGraph::add_step(snapshots, step, points);
    }

    fn finish(_: usize, _: usize, mut snapshots: Vec<Graph>) -> Self {
        snapshots.swap_remove(0)
    }
}

impl Assembly for ContactSequence {
    type Part = Contact;

    fn size_and_degree(&self) -> (usize, usize, f64) {
        (self.node_count(), self.step_count(), self.average_degree())
    }

    fn check_size(nodes: usize, steps: usize, degree: f64) -> Result<(), Error> {
        limits::check_sparse(nodes, steps)?;
        let contacts = nodes as f64 * steps as f64 * degree / 2.0;
        limits::check_bytes("the contacts", contacts * size_of::<Contact>() as f64)
    }

    fn add_step(contacts: &mut Vec<Contact>, step: usize, points: &Points) {
        near_pairs::append(points, step, contacts);
    }

    fn finish(nodes: usize, steps: usize, contacts: Vec<Contact>) -> Self {
        Self::assemble_contacts(nodes, steps, contacts)
    }
}
