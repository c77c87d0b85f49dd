//! What the sibling crates' parallel work shares. Not part of the API: it changes in any release.

#![allow(missing_docs)]

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use rand::SeedableRng;
pub use rand_chacha::ChaCha8Rng as Stream;

use crate::Progress;

/// The identity of a task. Its random stream follows from this alone, and so not from the order
/// in which threads or machines reach it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TaskKey {
    seed: u64,
    digest: u64,
}

impl TaskKey {
    pub fn new(seed: u64, purpose: &str) -> Self {
        Self { seed, digest: 0 }.with_bytes(purpose.as_bytes())
    }

    /// Mixes in a number with the SplitMix64 finaliser.
    pub fn with(self, part: u64) -> Self {
        let mut digest = (self.digest ^ part).wrapping_add(0x9e37_79b9_7f4a_7c15);
        digest = (digest ^ digest >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        digest = (digest ^ digest >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self { digest: digest ^ digest >> 31, ..self }
    }

    pub fn with_index(self, index: usize) -> Self {
        self.with(index as u64)
    }

    pub fn with_number(self, number: f64) -> Self {
        self.with(number.to_bits())
    }

    pub fn with_bytes(self, bytes: &[u8]) -> Self {
        bytes.chunks(8).fold(self.with_index(bytes.len()), |key, chunk| {
            key.with(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
        })
    }

    /// A hash of the whole key that is the same on every platform.
    pub fn digest(self) -> u64 {
        self.with(self.seed).digest
    }

    pub fn stream(self) -> Stream {
        Stream::from_seed(self.bytes())
    }

    pub fn bytes(self) -> [u8; 32] {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.seed.to_le_bytes());
        key[8..16].copy_from_slice(&self.digest.to_le_bytes());
        key
    }
}

type Callback = dyn Fn(Progress<'_>) + Send + Sync;

/// A builder's optional progress callback. It is no setting, so all reporters compare equal.
#[derive(Clone, Default)]
pub struct Reporter(Option<Arc<Callback>>);

impl Reporter {
    pub fn new(callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// A callback that hands another builder's progress on to this one's.
    pub fn forward(&self) -> impl Fn(Progress<'_>) + Send + Sync + use<> {
        let callback = self.0.clone();
        move |progress| callback.iter().for_each(|callback| callback(progress))
    }

    pub fn stage<'a>(&'a self, name: &'a str, total: usize) -> Stage<'a> {
        let stage = Stage { callback: self.0.as_deref(), name, done: Mutex::new(0), total };
        stage.advance(0);
        stage
    }
}

impl PartialEq for Reporter {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

#[allow(missing_debug_implementations)]
pub struct Stage<'a> {
    callback: Option<&'a Callback>,
    name: &'a str,
    done: Mutex<usize>,
    total: usize,
}

impl Stage<'_> {
    pub fn advance(&self, tasks: usize) {
        if let Some(callback) = self.callback {
            let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += tasks;
            callback(Progress { stage: self.name, done: *done, total: self.total });
        }
    }
}
