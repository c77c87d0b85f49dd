//! GIFTI: XML with arrays of values for the vertices of one hemisphere.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use base64::Engine;
use flate2::read::{GzDecoder, ZlibDecoder};
use quick_xml::events::Event;

use super::xml::{Tag, damaged, literal, numbers};
use crate::array::scalar::{Encoding, Scalar};
use crate::error::{Fault, Outcome, bail, quoted};
use crate::source::{MIB, Source, check_claim, read_bytes, reserved};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

/// How BIDS, the HCP and FreeSurfer mark the two sides in a file's name.
const SIDE_MARKS: [(&str, &str); 3] = [("hemi-L", "hemi-R"), (".L.", ".R."), (".lh.", ".rh.")];

/// What a file says beside its values.
#[derive(Default)]
pub(super) struct Description {
    pub(super) labels: BTreeMap<i64, String>,
    pub(super) side: Option<Side>,
}

/// The name with a point in front, so that a mark at its start shows too.
fn marked_name(path: &Path) -> String {
    format!(".{}", path.file_name().unwrap_or_default().to_string_lossy())
}

/// The right hemisphere's file, if this is named as the left one's.
pub(super) fn right_of(left: &Path) -> Option<PathBuf> {
    let name = marked_name(left);
    let (from, to) = SIDE_MARKS.iter().find(|(mark, _)| name.contains(mark))?;
    Some(left.with_file_name(&name.replacen(from, to, 1)[1..]))
}

/// Passes on the values of each volume or map in turn.
pub(super) fn read(
    path: &Path,
    mut take: impl FnMut(&[f64]) -> Outcome<()>,
) -> Outcome<Description> {
    let bytes = Source::read_whole(path, 4096 * MIB)?;
    let xml = String::from_utf8_lossy(&bytes);
    let mut reader = quick_xml::Reader::from_str(&xml);
    reader.config_mut().expand_empty_elements = true;
    let name = marked_name(path);
    let side = SIDE_MARKS.iter().find_map(|(left, right)| {
        name.contains(left).then_some(Side::Left).or(name.contains(right).then_some(Side::Right))
    });
    let mut description = Description { side, ..Description::default() };
    let (mut array, mut declared, mut found) = (None, 0, 0);
    loop {
        let tag = match reader.read_event().map_err(damaged)? {
            Event::Start(start) => Tag(start),
            Event::End(end) if end.name().0 == "GIFTI" && found == declared && found > 0 => {
                return Ok(description);
            }
            Event::Eof => bail!(
                "the file is cut off, or does not have the {declared} arrays that it declares"
            ),
            _ => continue,
        };
        let mut content =
            || Ok::<_, Fault>(reader.read_text(tag.0.name()).map_err(damaged)?.into_inner());
        match tag.0.name().0 {
            "GIFTI" => declared = tag.number("NumberOfDataArrays")?,
            "Value" => match literal(&content()?).as_deref() {
                Ok("CortexLeft") => description.side = Some(Side::Left),
                Ok("CortexRight") => description.side = Some(Side::Right),
                _ => {}
            },
            "Label" => {
                // `Index` is the attribute's old name.
                let key = tag.number("Key").or_else(|_| tag.number("Index"))?;
                description.labels.insert(key, literal(&content()?)?);
            }
            "DataArray" => array = Some(DataArray::of(&tag)?),
            "Data" => {
                array
                    .take()
                    .ok_or_else(|| damaged("data stand outside an array"))?
                    .decode(&content()?, &mut take)?;
                found += 1;
            }
            _ => {}
        }
    }
}

struct DataArray {
    vertices: usize,
    columns: usize,
    is_row_major: bool,
    encoding: Encoding,
    packing: String,
}

impl DataArray {
    fn of(tag: &Tag) -> Outcome<Self> {
        let intent = tag.text("Intent")?;
        if intent.ends_with("POINTSET") || intent.ends_with("TRIANGLE") {
            bail!("it is the shape of a surface, but a series or labels are needed");
        } else if intent.ends_with("NODE_INDEX") {
            bail!(
                "it has values for some vertices only, which is not read: save it with all of them"
            );
        }
        let scalar = match tag.text("DataType")?.trim_start_matches("NIFTI_TYPE_") {
            "UINT8" => Scalar::U8,
            "INT16" => Scalar::I16,
            "INT32" => Scalar::I32,
            "FLOAT32" => Scalar::F32,
            "FLOAT64" => Scalar::F64,
            other => bail!("its values have the type {}, which is not read", quoted(other)),
        };
        let columns = match tag.number("Dimensionality")? {
            1 => 1,
            2 => tag.number("Dim1")?,
            axes => bail!("it has an array of {axes} axes, but one or two are needed"),
        };
        let vertices: usize = tag.number("Dim0")?;
        if !(1..=1 << 30).contains(&vertices.saturating_mul(columns)) {
            bail!(
                "it claims an array of {vertices} by {columns}, but that must have 1 to 2^30 values"
            );
        }
        Ok(Self {
            vertices,
            columns,
            is_row_major: tag.text("ArrayIndexingOrder")? != "ColumnMajorOrder",
            encoding: Encoding {
                scalar,
                is_big_endian: tag.text("Endian").is_ok_and(|order| order == "BigEndian"),
            },
            packing: tag.text("Encoding")?,
        })
    }

    fn decode(&self, text: &str, take: &mut impl FnMut(&[f64]) -> Outcome<()>) -> Outcome<()> {
        let count = self.vertices * self.columns;
        let values = match self.packing.as_str() {
            "ASCII" => numbers(text)?,
            "Base64Binary" | "GZipBase64Binary" => self.binary(text, count)?,
            "ExternalFileBinary" => bail!(
                "its values are in another file, which is not read: convert it with wb_command -gifti-convert"
            ),
            other => {
                bail!("its values have the encoding {}, which GIFTI does not define", quoted(other))
            }
        };
        if values.len() != count {
            bail!("an array claims {count} values, but holds {}", values.len());
        }
        for column in 0..self.columns {
            if self.is_row_major && self.columns > 1 {
                take(&values[column..].iter().copied().step_by(self.columns).collect::<Vec<_>>())?;
            } else {
                take(&values[column * self.vertices..][..self.vertices])?;
            }
        }
        Ok(())
    }

    fn binary(&self, text: &str, count: usize) -> Outcome<Vec<f64>> {
        let digits: Vec<u8> =
            text.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'=').collect();
        let mut bytes =
            base64::engine::general_purpose::STANDARD_NO_PAD.decode(digits).map_err(damaged)?;
        if self.packing.starts_with("GZip") {
            let length = count as u64 * self.encoding.size() as u64;
            check_claim(length, count as u64, bytes.len() as u64, true)?;
            // In spite of the name, nearly every writer uses zlib's wrapper.
            let mut stream: Box<dyn std::io::Read> = match bytes[..] {
                [0x1f, 0x8b, ..] => Box::new(GzDecoder::new(&bytes[..])),
                _ => Box::new(ZlibDecoder::new(&bytes[..])),
            };
            let unpacked = read_bytes(&mut stream, length)?;
            if stream.read(&mut [0])? > 0 {
                bail!("an array holds more than the {count} values that it claims");
            }
            drop(stream);
            bytes = unpacked;
        }
        let mut values = reserved(bytes.len() / self.encoding.size())?;
        self.encoding.decode_into(&bytes, &mut values);
        Ok(values)
    }
}
