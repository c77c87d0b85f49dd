use super::{BitMatrix, Ones};

/// Breadth-first search that takes a whole row of bits at a time. It keeps its buffers.
#[derive(Debug, Clone, Default)]
pub struct BreadthFirst {
    unseen: Vec<u64>,
    layer: Vec<u64>,
    next: Vec<u64>,
}

impl BreadthFirst {
    /// Visits the set of nodes at each depth from 1 on, through the nodes `within` a mask only.
    #[inline]
    pub fn layers(
        &mut self,
        bits: &BitMatrix,
        within: Option<&[u64]>,
        source: usize,
        mut visit: impl FnMut(usize, &[u64]),
    ) {
        self.start(bits, within, source);
        let mut depth = 0;
        while self.advance(bits) {
            depth += 1;
            visit(depth, &self.layer);
        }
    }

    pub fn reaches(&mut self, bits: &BitMatrix, source: usize, target: usize) -> bool {
        self.start(bits, None, source);
        loop {
            if self
                .layer
                .iter()
                .zip(bits.words(target))
                .any(|(layer, neighbours)| layer & neighbours != 0)
            {
                return true;
            }
            if !self.advance(bits) {
                return false;
            }
        }
    }

    #[inline]
    fn start(&mut self, bits: &BitMatrix, within: Option<&[u64]>, source: usize) {
        let words = 0..bits.size().div_ceil(64);
        let all = |word: usize| u64::MAX >> (64 - (bits.size() - 64 * word).min(64));
        let source_bit = |word: usize| u64::from(word == source / 64) << (source % 64);
        self.unseen.clear();
        self.unseen.extend(
            words
                .clone()
                .map(|word| within.map_or(all(word), |mask| mask[word]) & !source_bit(word)),
        );
        self.layer.clear();
        self.layer.extend(words.map(source_bit));
        self.next.resize(self.layer.len(), 0);
    }

    /// Tells whether there is another layer.
    #[inline]
    fn advance(&mut self, bits: &BitMatrix) -> bool {
        if self.unseen.iter().all(|&word| word == 0) {
            return false;
        }
        for node in Ones::new(&self.layer) {
            for (next, neighbours) in self.next.iter_mut().zip(bits.words(node)) {
                *next |= neighbours;
            }
        }
        for ((layer, unseen), next) in
            self.layer.iter_mut().zip(&mut self.unseen).zip(&mut self.next)
        {
            *layer = std::mem::take(next) & *unseen;
            *unseen &= !*layer;
        }
        self.layer.iter().any(|&word| word != 0)
    }
}
