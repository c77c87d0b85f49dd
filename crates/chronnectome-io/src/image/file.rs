//! An open image, whose values are read in the order in which they are stored.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::header::Header;
use crate::array::scalar::{Encoding, Scalar};
use crate::error::{Outcome, bail, in_file};
use crate::source::{Format, MIB, Source, check_claim, read_bytes};

/// Values unpacked at a time: enough to make inflating quick, few enough to stay in cache.
const PIECE: usize = 1 << 16;
const CIFTI_EXTENSION: f64 = 32.0;
const MAX_EXTENSION_BYTES: u64 = 64 * MIB;

pub(super) struct ImageFile {
    pub(super) header: Header,
    /// The XML of a CIFTI file.
    pub(super) cifti: Option<Vec<u8>>,
    source: Source,
    bytes: Vec<u8>,
}

/// The other half of a `.hdr` and `.img` pair, packed or not, if this is one half.
fn other_half(path: &Path, this: &str, other: &str) -> Option<PathBuf> {
    let stem = if path.extension()?.eq_ignore_ascii_case("gz") {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    let ending = stem.extension().filter(|ending| ending.eq_ignore_ascii_case(this))?;
    let other = if ending == this { other.to_owned() } else { other.to_uppercase() };
    let (plain, packed) = (stem.with_extension(&other), stem.with_extension(other + ".gz"));
    Some(if packed.exists() && (stem != path || !plain.exists()) { packed } else { plain })
}

/// The other files that reading this one may open.
pub(crate) fn companions(path: &Path) -> impl Iterator<Item = PathBuf> {
    let json = crate::sidecar::path_for(path);
    [
        other_half(path, "hdr", "img"),
        other_half(path, "img", "hdr"),
        Some(json.with_extension("tsv")),
        super::gifti::right_of(path),
    ]
    .into_iter()
    .flatten()
    .chain(crate::sidecar::inherited(path))
}

pub(crate) fn is_image(path: &Path) -> Outcome<bool> {
    Ok(other_half(path, "img", "hdr").is_some()
        || matches!(Source::open(path)?.format, Format::Nifti | Format::Gifti))
}

impl ImageFile {
    pub(super) fn open(path: &Path) -> Outcome<Self> {
        let header_path = other_half(path, "img", "hdr").unwrap_or_else(|| path.to_owned());
        let mut source = in_file(&header_path, || Source::open(&header_path))?;
        let header = Header::read(&mut source)?;
        let mut position = header.size;
        if header.is_pair {
            let Some(data_path) = other_half(&header_path, "hdr", "img") else {
                bail!("it is half of a pair, so its name must end in .hdr")
            };
            (source, position) = (in_file(&data_path, || Source::open_raw(&data_path))?, 0);
        }
        let claimed = header.data_offset
            + header.axes.iter().map(|&side| side as u64).product::<u64>()
                * header.encoding.size() as u64;
        check_claim(claimed, header.volume_cells(), source.length, source.is_packed)?;
        if header.data_offset > MAX_EXTENSION_BYTES {
            bail!(
                "its data start after {} MiB, but the limit is {} MiB",
                header.data_offset / MIB,
                MAX_EXTENSION_BYTES / MIB
            );
        }
        let between = read_bytes(&mut source, header.data_offset - position)?;
        if !header.is_pair && header.lacks_offset && between[0] != 0 {
            bail!("the header has extensions, but does not say where the data start");
        }
        let cifti = find_cifti(&between, header.encoding.is_big_endian).filter(|_| !header.is_pair);
        Ok(Self { header, cifti, source, bytes: Vec::new() })
    }

    /// Passes on the next `count` values, scaled, a piece at a time.
    pub(super) fn read_values(&mut self, count: usize, mut take: impl FnMut(f64)) -> Outcome<()> {
        let Header { encoding, scaling, .. } = self.header;
        for start in (0..count).step_by(PIECE) {
            self.bytes.resize((count - start).min(PIECE) * encoding.size(), 0);
            self.source.read_exact(&mut self.bytes)?;
            match scaling {
                Some((slope, intercept)) => {
                    encoding.for_each(&self.bytes, |value| take(slope * value + intercept))
                }
                None => encoding.for_each(&self.bytes, &mut take),
            }
        }
        Ok(())
    }

    /// Of the next `count` values, appends those at the `chosen` places, which rise.
    pub(super) fn read_chosen(
        &mut self,
        count: usize,
        mut chosen: &[usize],
        values: &mut Vec<f64>,
    ) -> Outcome<()> {
        let (Header { encoding, scaling, .. }, first) = (&self.header, values.len());
        for start in (0..count).step_by(PIECE) {
            self.bytes.resize((count - start).min(PIECE) * encoding.size(), 0);
            self.source.read_exact(&mut self.bytes)?;
            let here = chosen
                .split_off(..chosen.partition_point(|&place| place < start + PIECE))
                .unwrap_or_default();
            for run in here.chunk_by(|a, b| a + 1 == *b) {
                let bytes = &self.bytes[(run[0] - start) * encoding.size()..]
                    [..run.len() * encoding.size()];
                encoding.decode_into(bytes, values);
            }
        }
        if let Some((slope, intercept)) = scaling {
            for value in values[first..].iter_mut() {
                *value = slope * *value + intercept;
            }
        }
        Ok(())
    }

    pub(super) fn skip_values(&mut self, count: usize) -> Outcome<()> {
        let length = count as u64 * self.header.encoding.size() as u64;
        if io::copy(&mut self.source.by_ref().take(length), &mut io::sink())? < length {
            bail!("the file is cut off");
        }
        Ok(())
    }

    /// Reads on to the end, where a packed file's checksum is. Padding is fine, but not another volume.
    pub(super) fn finish(self) -> Outcome<()> {
        let surplus =
            (self.header.volume_cells() * self.header.encoding.size() as u64).clamp(64, MIB);
        if io::copy(&mut self.source.take(surplus), &mut io::sink())? == surplus {
            bail!("it holds more data than its header describes");
        }
        Ok(())
    }
}

/// The bytes between header and data: a flag, then extensions that each start with size and code.
fn find_cifti(between: &[u8], is_big_endian: bool) -> Option<Vec<u8>> {
    let mut rest = between.get(4..).filter(|_| between[0] != 0)?;
    loop {
        let [size, code] = Encoding { scalar: Scalar::I32, is_big_endian }.first(rest);
        let content = rest.get(8..size as usize)?;
        if code == CIFTI_EXTENSION {
            return Some(content.to_vec());
        }
        rest = &rest[size as usize..];
    }
}
