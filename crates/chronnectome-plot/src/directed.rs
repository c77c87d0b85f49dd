use std::f64::consts::TAU;

use chronnectome_graph::DirectedGraph;

use crate::chart::style::{BLACK, BLUE, VERMILION};
use crate::chart::{Mark, Panel, Point, label};
use crate::error::check_shape;
use crate::{Error, Figure};

/// A directed graph on a circle. Line width follows the weight's size, and negative edges are dashed.
///
/// # Errors
/// If there is not one name for each node.
pub fn directed_network(graph: &DirectedGraph, names: &[impl AsRef<str>]) -> Result<Figure, Error> {
    check_shape("the names", &[names.len()], &[graph.node_count()])?;
    let angle = |node: usize| TAU * (0.25 - node as f64 / names.len() as f64);
    let at = |node, radius: f64| (radius * angle(node).cos(), radius * angle(node).sin());
    let size = (70.0 / names.len() as f64).clamp(0.3, 1.0);
    let longest = names.iter().map(|name| label(name.as_ref()).chars().count()).max().unwrap_or(0);
    let reach = 1.2 + 0.028 * size * longest as f64;
    let mut panel = Panel::canvas(reach);
    let strongest =
        graph.edges().map(|(.., weight)| weight.abs()).fold(f64::MIN_POSITIVE, f64::max);
    for (source, target, weight) in graph.edges() {
        let (style, name) =
            if weight < 0.0 { (VERMILION.dashed(), "Negative") } else { (BLUE, "Positive") };
        let style = style.weight(size * (0.4 + weight.abs() / strongest)).opacity(0.85);
        if source == target {
            let (centre, radius) = (at(source, 1.0 + 0.045 * size), 0.045 * size);
            let ring = (0..=24)
                .map(|part| TAU * f64::from(part) / 24.0)
                .map(|turn| (centre.0 + radius * turn.cos(), centre.1 + radius * turn.sin()));
            panel.add_named(Mark::Line(ring.collect()), style, name);
            continue;
        }
        // Bending each edge to its left keeps the two of a feedback loop apart.
        let (from, to) = (at(source, 0.99), at(target, 0.98));
        let via = (
            0.3 * (from.0 + to.0) - 0.1 * (to.1 - from.1),
            0.3 * (from.1 + to.1) + 0.1 * (to.0 - from.0),
        );
        panel.add_named(Mark::Curves(vec![[from, via, to]]), style, name);
        panel.add(Mark::Area(arrowhead(via, to, 0.06 * size)), style);
    }
    panel.add(
        Mark::Markers((0..names.len()).map(|node| at(node, 1.0)).collect()),
        BLACK.weight(1.2 * size),
    );
    for (node, name) in names.iter().enumerate() {
        panel.add(
            Mark::Label(
                at(node, 1.02 + 0.1 * size),
                angle(node).to_degrees(),
                label(name.as_ref()),
            ),
            BLACK.weight(size),
        );
    }
    Ok(Figure::single(panel, (460.0 * reach, 460.0 * reach))
        .note("An arrow points from the signal that leads. A ring is a self-loop."))
}

fn arrowhead(from: Point, tip: Point, length: f64) -> Vec<Point> {
    let back = (from.1 - tip.1).atan2(from.0 - tip.0);
    let corner =
        |turn: f64| (tip.0 + length * (back + turn).cos(), tip.1 + length * (back + turn).sin());
    vec![tip, corner(0.3), corner(-0.3)]
}

/// A directed graph in Graphviz's DOT language, with each weight as an edge's `correlation`.
///
/// # Errors
/// If there is not one name for each node.
pub fn directed_network_dot(
    graph: &DirectedGraph,
    names: &[impl AsRef<str>],
) -> Result<String, Error> {
    check_shape("the names", &[names.len()], &[graph.node_count()])?;
    let nodes = names.iter().enumerate().map(|(node, name)| {
        // Graphviz reads entities and backslash codes even within quotes.
        let text = name
            .as_ref()
            .replace(char::is_control, " ")
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;");
        format!("  {node} [label=\"{text}\"];\n")
    });
    let edges = graph.edges().map(|(source, target, weight)| {
        let (colour, line) = if weight < 0.0 { (VERMILION.colour, "dashed") } else { (BLUE.colour, "solid") };
        format!("  {source} -> {target} [correlation=\"{weight:?}\", color=\"{colour}\", style={line}];\n")
    });
    Ok(format!("digraph network {{\n{}}}\n", nodes.chain(edges).collect::<String>()))
}
