use chronnectome_graph::TemporalNetwork;
use chronnectome_graph::raw::limits;
use ndarray::{Array1, Array2};

use crate::Error;

/// The number of each node's contacts (Thompson, Brantefors and Fransson 2017). Costs O(contacts).
pub fn node_temporal_degree(network: &impl TemporalNetwork) -> Array1<usize> {
    let mut degrees = Array1::zeros(network.node_count());
    network.contacts().for_each(|(_, a, b)| [a, b].into_iter().for_each(|node| degrees[node] += 1));
    degrees
}

/// The number of each node's neighbours at each step, as `[step, node]`. Costs O(contacts).
///
/// # Errors
/// If the array would exceed 8 GiB.
pub fn step_degree(network: &impl TemporalNetwork) -> Result<Array2<usize>, Error> {
    let mut degrees =
        limits::array("the degrees", (network.step_count(), network.node_count()), 0)?;
    network
        .contacts()
        .for_each(|(step, a, b)| [a, b].into_iter().for_each(|node| degrees[(step, node)] += 1));
    Ok(degrees)
}
