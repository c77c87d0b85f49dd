//! A file's bytes, unpacked if need be, and the limits on how many are taken into memory.

mod format;
mod gzip;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

pub(crate) use self::format::Format;
use self::gzip::GzipMembers;
use crate::error::{Outcome, bail};

pub(crate) const MIB: u64 = 1 << 20;
/// No deflate stream unpacks to more than this many times its size.
const DEFLATE_RATIO: u64 = 1032;
/// Measured data never pack this well, so beyond a free allowance it marks a decompression bomb.
const SUSPECT_RATIO: u64 = 250;

const NOT_FETCHED: &str =
    "its content has not been fetched, which `datalad get` or `git annex get` does";

pub(crate) struct Source {
    reader: Box<dyn Read>,
    pub(crate) format: Format,
    pub(crate) is_packed: bool,
    /// The size on disk.
    pub(crate) length: u64,
}

impl Source {
    /// A file of bare values, whose first bytes mean nothing, so that only its name shows gzip.
    pub(crate) fn open_raw(path: &Path) -> Outcome<Self> {
        Self::unpacking(path, |_| {
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
        })
    }

    fn unpacking(path: &Path, is_packed: impl Fn(&[u8]) -> bool) -> Outcome<Self> {
        if let Some(target) = path.read_link().ok().filter(|_| !path.exists()) {
            bail!("it is a link to {}, which is not there: {NOT_FETCHED}", target.display());
        }
        // A pipe or a device could block, or never end.
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            bail!(
                "this is {}, not a file",
                if metadata.is_dir() { "a folder" } else { "a pipe or a device" }
            );
        }
        let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
        let is_packed = is_packed(file.fill_buf()?);
        let reader: Box<dyn Read> =
            if is_packed { Box::new(GzipMembers::new(file)) } else { Box::new(file) };
        Ok(Self { reader, format: Format::Text, is_packed, length: metadata.len() })
    }

    pub(crate) fn open(path: &Path) -> Outcome<Self> {
        let Self { mut reader, is_packed, length, .. } =
            Self::unpacking(path, |start| start.starts_with(&[0x1f, 0x8b]))?;
        let mut start = Vec::new();
        reader.by_ref().take(128).read_to_end(&mut start)?;
        let format = Format::of(path, &start, is_packed)?;
        let reader = Box::new(io::Cursor::new(start).chain(reader));
        Ok(Self { reader, format, is_packed, length })
    }

    /// A whole file of at most `limit` bytes.
    pub(crate) fn read_whole(path: &Path, limit: u64) -> Outcome<Vec<u8>> {
        let source = Self::open(path)?;
        let mut length = source.length;
        if source.is_packed {
            // Measuring first refuses a bomb without holding any of it.
            let allowed = limit.min((64 * MIB).max(length.saturating_mul(SUSPECT_RATIO)));
            let unpacked = io::copy(&mut source.take(allowed + 1), &mut io::sink())?;
            if unpacked > allowed {
                bail!(
                    "its {length} bytes unpack to over {} MiB, which is beyond the limit",
                    allowed / MIB
                );
            }
            length = unpacked;
        }
        if length > limit {
            bail!(
                "it has {} MiB, but the limit for this format is {} MiB",
                length / MIB,
                limit / MIB
            );
        }
        read_bytes(&mut Self::open(path)?, length)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

/// Refuses a header's claim of `claimed` bytes, to be unpacked from `stored` ones, of which `cells`
/// values will be in memory at once.
pub(crate) fn check_claim(claimed: u64, cells: u64, stored: u64, is_packed: bool) -> Outcome<()> {
    if claimed > stored.saturating_mul(if is_packed { DEFLATE_RATIO } else { 1 }) {
        bail!(
            "the header claims {claimed} bytes, more than the {stored} in the file can hold: it is cut off or damaged"
        );
    }
    if cells > 1 << 25 && claimed > stored.saturating_mul(SUSPECT_RATIO) {
        bail!(
            "{stored} bytes would unpack to {} MiB, which is beyond the limit: save it uncompressed",
            claimed / MIB
        );
    }
    Ok(())
}

/// Exactly `length` bytes. Memory is touched only as they arrive.
pub(crate) fn read_bytes(reader: &mut (impl Read + ?Sized), length: u64) -> Outcome<Vec<u8>> {
    let mut bytes = reserved(usize::try_from(length).unwrap_or(usize::MAX))?;
    if (reader.take(length).read_to_end(&mut bytes)? as u64) < length {
        bail!("the file is cut off: {} of {length} bytes are there", bytes.len());
    }
    Ok(bytes)
}

/// Reads on to the end of a compressed stream, where its checksum is.
pub(crate) fn finish(reader: &mut (impl Read + ?Sized)) -> Outcome<()> {
    if io::copy(&mut reader.take(MIB), &mut io::sink())? == MIB {
        bail!("it holds more data than its header describes");
    }
    Ok(())
}

/// An empty vector with room for `count` items, or an error where there is not the memory.
pub(crate) fn reserved<T>(count: usize) -> Outcome<Vec<T>> {
    let mut items = Vec::new();
    if items.try_reserve_exact(count).is_err() {
        bail!(
            "it needs {} MiB, more than the memory available",
            count.saturating_mul(size_of::<T>()) >> 20
        );
    }
    Ok(items)
}
