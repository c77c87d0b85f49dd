//! The record of what a run read, on what, and how long it took.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use chronnectome_internal::{InstructionSet, interrupt};
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::plan::relative_to;

pub(super) struct Stopwatch {
    started: SystemTime,
    last: Instant,
    laps: Map<String, Value>,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { started: SystemTime::now(), last: Instant::now(), laps: Map::new() }
    }

    /// Ends a part of the run.
    pub(super) fn lap(&mut self, part: &str) {
        let seconds =
            std::mem::replace(&mut self.last, Instant::now()).elapsed().as_millis() as f64 / 1000.0;
        self.laps.insert(part.into(), seconds.into());
    }
}

/// The paths start from the folder `out`.
pub(super) fn json(inputs: &[PathBuf], out: &Path, mut clock: Stopwatch) -> Result<String> {
    clock.lap("report");
    let describe = |file: &PathBuf| match size_and_hash(file) {
        Ok((bytes, sha256)) => {
            Ok(json!({ "path": relative_to(out, file), "bytes": bytes, "sha256": sha256 }))
        }
        Err(cause) => Err(Error::Folder {
            folder: file.clone(),
            problem: format!("it can no longer be read: {cause}"),
        }),
    };
    // A file that could never be read has failed its subject already.
    let inputs: Vec<Value> = inputs
        .par_iter()
        .filter(|file| File::open(file).is_ok())
        .map(describe)
        .collect::<Result<_>>()?;
    clock.lap("hashing");
    let record = json!({
        "format": "chronnectome-provenance",
        "format_version": 1,
        "version": env!("CARGO_PKG_VERSION"),
        "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        "kernels": format!("{:?}", InstructionSet::active().level()).to_lowercase(),
        "threads": rayon::current_num_threads(),
        "started": in_utc(clock.started),
        "finished": in_utc(SystemTime::now()),
        "seconds": clock.laps,
        "inputs": inputs,
    });
    Ok(format!("{record:#}\n"))
}

fn size_and_hash(file: &Path) -> std::io::Result<(usize, String)> {
    let (mut file, mut buffer) = (File::open(file)?, vec![0; 1 << 16]);
    let (mut hash, mut bytes) = (Sha256::new(), 0);
    loop {
        interrupt::check();
        match file.read(&mut buffer)? {
            0 => {
                return Ok((
                    bytes,
                    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect(),
                ));
            }
            count => {
                hash.update(&buffer[..count]);
                bytes += count;
            }
        }
    }
}

fn in_utc(time: SystemTime) -> String {
    let seconds = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
    format!("{:?}", chrono::DateTime::from_timestamp(seconds as i64, 0).unwrap_or_default())
}
