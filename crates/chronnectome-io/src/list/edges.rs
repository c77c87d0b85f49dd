use std::collections::HashMap;
use std::path::Path;

use chronnectome_graph::DirectedGraph;
use chronnectome_graph::raw::limits::MAX_PACKED_NODES;

use super::columns::{self, SOURCE_NAMES, TARGET_NAMES};
use super::node_names;
use crate::Error;
use crate::error::{Outcome, bail, in_file, quoted};
use crate::table::Table;

/// Reads a directed graph from rows of source, target and an optional weight, which is otherwise 1.
///
/// If all nodes are whole numbers from 0, they are indices. Otherwise they are names. A weight of 0 is no edge.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let file = folder.path().join("edges.csv");
/// chronnectome_io::write_text(&file, "source,target,weight\nV1,V2,0.4\nV2,MT,-0.2\n")?;
/// assert_eq!(chronnectome_io::EdgeListReader::new().read(&file)?.graph.edge_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct EdgeListReader {
    nodes: Option<usize>,
    first_index: u64,
}

/// A directed graph with the names of its nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EdgeList {
    /// The graph.
    pub graph: DirectedGraph,
    /// Each node's name or index. Named nodes are in order, and isolated ones follow as `unnamed 0`, ….
    pub names: Vec<String>,
    /// Pairs of names that differ only in case, spacing or punctuation, and so may be typing errors.
    /// They are kept as different nodes.
    pub similar_names: Vec<[String; 2]>,
    /// The columns that were not read, in words for a message.
    pub ignored_columns: Vec<String>,
    /// Whether the indices may [count from 1](EdgeListReader::count_from_one): they were read from 0,
    /// but no row has that node, so it was added.
    pub may_count_from_one: bool,
}

impl EdgeListReader {
    /// A reader with no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of nodes, of which some may have no edge and so not be in the file.
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Says that indices count from 1, as MATLAB's and R's do. The nodes keep them as their names.
    pub fn count_from_one(self) -> Self {
        Self { first_index: 1, ..self }
    }

    /// Reads one file.
    ///
    /// # Errors
    /// If the file cannot be opened or is broken, an edge is repeated, or there are more nodes than
    /// were given or than a graph holds.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<EdgeList, Error> {
        in_file(path.as_ref(), || {
            let Rows { edges, numbers, ignored_columns } =
                Rows::read(&Table::read(path.as_ref())?)?;
            let (mut names, mut place) = node_names::sorted(numbers);
            let similar_names = node_names::similar(&names);
            let mut indices: Option<Vec<u64>> =
                names.iter().map(|name| name.parse().ok()).collect();
            let may_count_from_one =
                self.first_index == 0 && indices.as_ref().is_some_and(|all| !all.contains(&0));
            for index in indices.iter_mut().flatten() {
                let Some(from_zero) = index.checked_sub(self.first_index) else {
                    bail!("it has a node 0, so its indices do not count from 1");
                };
                *index = from_zero;
            }

            let least = indices
                .as_ref()
                .and_then(|indices| indices.last())
                .map_or(names.len() as u64, |last| last.saturating_add(1));
            let nodes = self.nodes.map_or(least, |nodes| nodes as u64);
            if nodes > MAX_PACKED_NODES as u64 {
                bail!("it would have {nodes} nodes, but the limit is {MAX_PACKED_NODES}");
            } else if nodes < least {
                bail!(
                    "it needs {least} nodes, up to {}, but {nodes} were given",
                    quoted(&names[names.len() - 1])
                );
            }
            if let Some(indices) = indices {
                for place in place.iter_mut() {
                    *place = indices[*place] as usize;
                }
                names = (0..nodes).map(|node| (node + self.first_index).to_string()).collect();
            }
            names.extend((0..nodes as usize - names.len()).map(|extra| format!("unnamed {extra}")));
            let edges = edges.into_iter().map(|([source, target], weight)| {
                (place[source as usize], place[target as usize], weight)
            });
            let graph = DirectedGraph::from_edges(names.len(), edges)?;
            Ok(EdgeList { graph, names, similar_names, ignored_columns, may_count_from_one })
        })
    }
}

struct Rows {
    edges: Vec<([u32; 2], f64)>,
    numbers: HashMap<String, u32>,
    ignored_columns: Vec<String>,
}

impl Rows {
    fn read(table: &Table) -> Outcome<Self> {
        let records = table.records([SOURCE_NAMES, TARGET_NAMES])?;
        let named_weight = columns::weight_column(&records);
        let ([source, target], weight) = match (records.named, named_weight) {
            (Some(ends), _) => (ends, named_weight),
            (None, Some(0)) => ([1, 2], named_weight),
            (None, Some(1)) => ([0, 2], named_weight),
            (None, _) => ([0, 1], named_weight.or((table.width() > 2).then_some(2))),
        };
        let (mut edges, mut numbers, mut marks) = (Vec::new(), HashMap::new(), table.marks());
        for row in records.rows() {
            let row = row?;
            let ends = [row.field(source)?, row.field(target)?]
                .map(|name| node_names::number_of(&node_names::canonical(name), &mut numbers));
            let value = match weight {
                Some(column) => marks.number(row.field(column)?, row.line, column)?,
                None => 1.0,
            };
            if value != 0.0 {
                edges.push((ends, value));
            }
        }
        marks.finish()?;
        let ignored_columns =
            columns::ignored(&records, &[source, target, weight.unwrap_or(source)]);
        Ok(Self { edges, numbers, ignored_columns })
    }
}
