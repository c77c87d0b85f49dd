/// The connected components of a growing set of edges, each with its number of edges.
#[derive(Clone)]
pub(crate) struct Components {
    parents: Vec<usize>,
    /// The edges of each component, kept at its root.
    edges: Vec<usize>,
    pub(crate) largest: usize,
}

impl Components {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { parents: (0..nodes).collect(), edges: vec![0; nodes], largest: 0 }
    }

    pub(crate) fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            // Skipping a parent on the way keeps later searches short.
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    pub(crate) fn join(&mut self, (a, b): (usize, usize)) {
        let (root, other) = (self.root(a), self.root(b));
        if root != other {
            self.parents[other] = root;
            self.edges[root] += self.edges[other];
        }
        self.edges[root] += 1;
        self.largest = self.largest.max(self.edges[root]);
    }
}
