//! MATLAB's level 5 MAT-file, which versions 5 to 7 write.

use std::io::Read;
use std::ops::Range;

use flate2::bufread::ZlibDecoder;

use super::sparse::{MAX_SPARSE_CELLS, Sparse};
use super::{CELLS, MAX_DEPTH, MatFile, STRUCT, TEXT, Value};
use crate::array::scalar::{Encoding, Scalar};
use crate::array::{StoredArray, Variable, cell_count};
use crate::error::{Outcome, bail};
use crate::source::{check_claim, finish, read_bytes, reserved};

const UTF_8: u32 = 16;
const UTF_16: u32 = 17;
const UTF_32: u32 = 18;
const CELL_CLASS: u32 = 1;
const STRUCT_CLASS: u32 = 2;
const TEXT_CLASS: u32 = 4;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const SPARSE_CLASS: u32 = 5;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
/// Objects such as strings and tables, which have a name but no dimensions.
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
const LOGICAL_FLAG: u32 = 0x200;

/// A file with the place and the type of each of its variables.
pub(super) struct Contents {
    file: Vec<u8>,
    is_big_endian: bool,
    variables: Vec<Variable>,
    places: Vec<(Range<usize>, u32)>,
}

impl Contents {
    pub(super) fn of(file: Vec<u8>, is_big_endian: bool) -> Outcome<Self> {
        let (mut variables, mut places) = (Vec::new(), Vec::new());
        let mut rest = file.get(128..).unwrap_or_default();
        while rest.iter().any(|&byte| byte != 0) {
            let (kind, length) = Elements::plain(rest, is_big_endian).tag()?;
            let Some((place, later)) = rest.split_at_checked((length as usize).saturating_add(8))
            else {
                bail!(
                    "the file is cut off: a variable claims {length} bytes, but {} are left",
                    rest.len() - 8
                );
            };
            let variable = Elements::open(place, kind, is_big_endian)?.describe()?.variable;
            // MATLAB keeps the insides of objects in an array without a name.
            if !variable.name.is_empty() {
                variables.push(variable);
                places.push((file.len() - rest.len()..file.len() - later.len(), kind));
            }
            rest = later;
        }
        Ok(Self { file, is_big_endian, variables, places })
    }
}

impl MatFile for Contents {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn load(&self, index: usize) -> Outcome<Value> {
        let (place, kind) = self.places[index].clone();
        let mut elements = Elements::open(&self.file[place], kind, self.is_big_endian)?;
        let value = elements.value(0)?;
        if !matches!(value, Value::Other(_)) {
            finish(&mut elements.reader)?;
        }
        Ok(value)
    }
}

/// The start of a variable.
struct Description {
    variable: Variable,
    flags: u32,
    sides: Vec<usize>,
}

/// The tagged parts of one variable, unpacked only as far as they are read.
struct Elements<'a> {
    reader: Box<dyn Read + 'a>,
    stored: u64,
    is_packed: bool,
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    fn plain(bytes: &'a [u8], is_big_endian: bool) -> Self {
        Self {
            reader: Box::new(bytes),
            stored: bytes.len() as u64,
            is_packed: false,
            is_big_endian,
        }
    }

    fn open(place: &'a [u8], kind: u32, is_big_endian: bool) -> Outcome<Self> {
        let mut elements = Self::plain(place, is_big_endian);
        if kind == COMPRESSED {
            (elements.reader, elements.is_packed) = (Box::new(ZlibDecoder::new(&place[8..])), true);
        }
        match elements.tag()? {
            (MATRIX, _) => Ok(elements),
            (kind, _) => {
                bail!("the MAT-file is damaged: where a variable should start there is type {kind}")
            }
        }
    }

    fn word(&mut self) -> Outcome<u32> {
        let mut bytes = [0; 4];
        self.reader.read_exact(&mut bytes)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    fn tag(&mut self) -> Outcome<(u32, u32)> {
        Ok((self.word()?, self.word()?))
    }

    /// The next element's type and bytes. A small one has its length in the type's word.
    fn element(&mut self, limit: u64) -> Outcome<(u32, Vec<u8>)> {
        let first = self.word()?;
        let (length, room) = match u64::from(first >> 16) {
            0 => self.word().map(u64::from).map(|length| (length, length.next_multiple_of(8)))?,
            length => (length, 4),
        };
        if length > room.min(limit) {
            bail!("the MAT-file is damaged: a field claims {length} bytes");
        }
        let cells =
            length / self.encoding(first & 0xffff).map_or(1, |encoding| encoding.size() as u64);
        check_claim(length, cells, self.stored, self.is_packed)?;
        let bytes = read_bytes(&mut self.reader, length)?;
        // Some writers leave the last padding out.
        std::io::copy(&mut self.reader.by_ref().take(room - length), &mut std::io::sink())?;
        Ok((first & 0xffff, bytes))
    }

    /// Values are stored in the smallest type that holds them, whatever their class.
    fn encoding(&self, kind: u32) -> Outcome<Encoding> {
        let scalar = match kind {
            1 => Scalar::I8,
            2 => Scalar::U8,
            3 => Scalar::I16,
            4 => Scalar::U16,
            5 => Scalar::I32,
            6 => Scalar::U32,
            7 => Scalar::F32,
            9 => Scalar::F64,
            12 => Scalar::I64,
            13 => Scalar::U64,
            _ => bail!("the MAT-file is damaged: type {kind} stands where numbers should"),
        };
        Ok(Encoding { scalar, is_big_endian: self.is_big_endian })
    }

    fn numbers(&mut self) -> Outcome<(Encoding, Vec<u8>)> {
        let (kind, bytes) = self.element(u64::MAX)?;
        Ok((self.encoding(kind)?, bytes))
    }

    /// At most `limit` counts. A negative one becomes too large for any use.
    fn counts(&mut self, limit: usize) -> Outcome<Vec<usize>> {
        let (kind, bytes) = self.element(8 * limit as u64)?;
        let encoding = self.encoding(kind)?;
        let mut counts = reserved(bytes.len() / encoding.size())?;
        encoding.for_each(&bytes, |count| {
            counts.push(if count >= 0.0 { count as usize } else { usize::MAX })
        });
        Ok(counts)
    }

    fn describe(&mut self) -> Outcome<Description> {
        let flags = self.counts(2)?.first().map_or(0, |&flags| flags as u32);
        let class = flags & 0xff;
        let sides = if class == OPAQUE_CLASS { Vec::new() } else { self.counts(64)? };
        let name = String::from_utf8_lossy(&self.element(4096)?.1).into_owned();
        let shape = match class {
            _ if flags & COMPLEX_FLAG != 0 => Err("complex numbers"),
            _ if class == SPARSE_CLASS || NUMERIC_CLASSES.contains(&class) => Ok(sides.clone()),
            CELL_CLASS => Err(CELLS),
            STRUCT_CLASS => Err(STRUCT),
            TEXT_CLASS => Err(TEXT),
            _ => Err("an object, such as a table or a string"),
        };
        let variable = Variable { name, shape: shape.map_err(String::from), bytes: self.stored };
        Ok(Description { variable, flags, sides })
    }

    fn value(&mut self, depth: usize) -> Outcome<Value> {
        let Description { flags, sides, .. } = self.describe()?;
        Ok(match flags & 0xff {
            _ if flags & COMPLEX_FLAG != 0 => Value::Other("complex numbers"),
            SPARSE_CLASS => Value::Numbers(self.sparse(&sides, flags & LOGICAL_FLAG != 0)?),
            class if NUMERIC_CLASSES.contains(&class) => {
                let (encoding, bytes) = self.numbers()?;
                Value::Numbers(StoredArray::column_major(sides, encoding, bytes)?)
            }
            TEXT_CLASS => Value::text(&self.text_units()?, sides.first().copied().unwrap_or(0)),
            CELL_CLASS => {
                let mut cells = Vec::new();
                for _ in 0..cell_count(&sides)? {
                    cells.push(self.nested(depth)?);
                }
                Value::Cells(cells, sides)
            }
            STRUCT_CLASS => Value::Struct(self.structure(cell_count(&sides)?, depth)?, sides),
            _ => Value::Other("an object"),
        })
    }

    /// The next cell or field, which is a variable without a name.
    fn nested(&mut self, depth: usize) -> Outcome<Value> {
        match self.element(u64::MAX)? {
            (MATRIX, bytes) if bytes.is_empty() => Ok(Value::Other("empty")),
            (MATRIX, _) if depth >= MAX_DEPTH => Ok(Value::Other("nested too deeply")),
            (MATRIX, bytes) => Elements::plain(&bytes, self.is_big_endian).value(depth + 1),
            (kind, _) => bail!(
                "the MAT-file is damaged: where a cell or a field should start there is type {kind}"
            ),
        }
    }

    /// The fields' names, each padded to one length, and then every field of each element in turn.
    fn structure(&mut self, count: usize, depth: usize) -> Outcome<Vec<Vec<(String, Value)>>> {
        let length = self.counts(1)?.first().copied().unwrap_or(0).max(1);
        let padded = self.element(1 << 20)?.1;
        let name = |name: &[u8]| {
            String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default())
                .into_owned()
        };
        let names: Vec<String> = padded.chunks(length).map(name).collect();
        let mut elements = Vec::new();
        for _ in 0..if names.is_empty() { 0 } else { count } {
            let fields = names.iter().map(|name| Ok((name.clone(), self.nested(depth)?)));
            elements.push(fields.collect::<Outcome<_>>()?);
        }
        Ok(elements)
    }

    fn text_units(&mut self) -> Outcome<Vec<u16>> {
        let (kind, bytes) = self.element(u64::MAX)?;
        let stored_as = match kind {
            UTF_8 => return Ok(String::from_utf8_lossy(&bytes).encode_utf16().collect()),
            UTF_16 => 4,
            UTF_32 => 6,
            other => other,
        };
        let mut units = Vec::new();
        self.encoding(stored_as)?.for_each(&bytes, |unit| units.push(unit as u16));
        Ok(units)
    }

    fn sparse(&mut self, shape: &[usize], is_logical: bool) -> Outcome<StoredArray> {
        let mut array = Sparse::zeros(shape)?;
        let (row_of, starts) = (self.counts(MAX_SPARSE_CELLS)?, self.counts(shape[1] + 1)?);
        let (mut encoding, bytes) = self.numbers()?;
        // MATLAB tags the single bytes of a logical array as doubles.
        if is_logical && bytes.len() / encoding.size() < starts.last().copied().unwrap_or(0) {
            encoding.scalar = Scalar::U8;
        }
        let mut values = reserved(bytes.len() / encoding.size())?;
        // The shortest decimal of a single is what was meant.
        let decimal = |value: f64| (value as f32).to_string().parse().unwrap_or(value);
        encoding.for_each(&bytes, |value| {
            values.push(if encoding.scalar == Scalar::F32 { decimal(value) } else { value })
        });
        array.add_columns(&row_of, &starts, &values)?;
        array.finish(is_logical)
    }
}
