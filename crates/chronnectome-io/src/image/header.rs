//! The headers of NIfTI-1 and NIfTI-2, which have the same fields in other places and widths.

use std::io::Read;

use super::affine::{Affine, Grid};
use crate::array::scalar::{Encoding, Scalar};
use crate::error::{Outcome, bail};
use crate::source::read_bytes;

/// 512³, where a scan at 0.7 mm has a fifth of that.
const MAX_VOXELS: usize = 1 << 27;

/// Where each field starts, and the types of the wide ones.
struct Layout {
    size: usize,
    magic: usize,
    datatype: usize,
    dim: (usize, Scalar),
    pixdim: usize,
    vox_offset: (usize, Scalar),
    scl_slope: usize,
    xyzt_units: (usize, Scalar),
    qform_code: (usize, Scalar),
    quatern_b: usize,
    real: Scalar,
}

const NIFTI_1: Layout = Layout {
    size: 348,
    magic: 344,
    datatype: 70,
    dim: (40, Scalar::I16),
    pixdim: 76,
    vox_offset: (108, Scalar::F32),
    scl_slope: 112,
    xyzt_units: (123, Scalar::U8),
    qform_code: (252, Scalar::I16),
    quatern_b: 256,
    real: Scalar::F32,
};

const NIFTI_2: Layout = Layout {
    size: 540,
    magic: 4,
    datatype: 12,
    dim: (16, Scalar::I64),
    pixdim: 104,
    vox_offset: (168, Scalar::I64),
    scl_slope: 176,
    xyzt_units: (500, Scalar::I32),
    qform_code: (344, Scalar::I32),
    quatern_b: 352,
    real: Scalar::F64,
};

pub(super) struct Header {
    /// The bytes of the header itself.
    pub(super) size: u64,
    /// The seven axes, of which unused ones are 1.
    pub(super) axes: [usize; 7],
    pub(super) encoding: Encoding,
    /// Slope and intercept.
    pub(super) scaling: Option<(f64, f64)>,
    pub(super) data_offset: u64,
    /// Whether the offset points into the header, as some writers leave it.
    pub(super) lacks_offset: bool,
    /// Whether the data are in an `.img` file of their own.
    pub(super) is_pair: bool,
    pub(super) repetition_time: Option<f64>,
    affine: Option<Affine>,
}

impl Header {
    pub(super) fn read(reader: &mut impl Read) -> Outcome<Self> {
        let mut bytes = read_bytes(reader, 4)?;
        let (layout, is_big_endian) = match bytes[..] {
            [92, 1, 0, 0] | [0, 0, 1, 92] => (&NIFTI_1, bytes[0] == 0),
            [28, 2, 0, 0] | [0, 0, 2, 28] => (&NIFTI_2, bytes[0] == 0),
            _ => bail!("it is not a NIfTI image"),
        };
        bytes.extend(read_bytes(reader, layout.size as u64 - 4)?);
        let is_pair = match (layout.size, &bytes[layout.magic..]) {
            (348, [b'n', kind @ (b'+' | b'i'), b'1', 0]) => *kind == b'i',
            // Some writers leave out the four bytes that show a transfer in text mode.
            (
                540,
                [b'n', kind @ (b'+' | b'i'), b'2', 0, b'\r', b'\n', 0x1a, b'\n', ..]
                | [b'n', kind @ (b'+' | b'i'), b'2', 0, 0, 0, 0, 0, ..],
            ) => *kind == b'i',
            _ => bail!(
                "its header lacks NIfTI's signature: it is damaged, or Analyze 7.5, which has no orientation"
            ),
        };
        let fields = Fields { bytes, layout, is_big_endian };
        let [offset] = fields.at(layout.vox_offset);
        if !(0.0..1e15).contains(&offset) {
            bail!("the header is damaged: its data start at byte {offset}");
        }
        let [slope, intercept] = fields.at((layout.scl_slope, layout.real));
        let scaling = (slope.is_finite() && slope != 0.0)
            .then_some((slope, if intercept.is_finite() { intercept } else { 0.0 }));
        let encoding = Encoding { scalar: fields.scalar()?, is_big_endian };
        let [_, bits] = fields.at((layout.datatype, Scalar::I16));
        if bits != 0.0 && bits != 8.0 * encoding.size() as f64 {
            bail!(
                "the header is damaged: its type has {} bits, but it also says {bits}",
                8 * encoding.size()
            );
        }
        Ok(Self {
            lacks_offset: offset < layout.size as f64 + 4.0,
            size: layout.size as u64,
            axes: fields.axes()?,
            encoding,
            scaling: scaling.filter(|&scaling| scaling != (1.0, 0.0)),
            // In a single file, the data cannot start before the four bytes that follow the header.
            data_offset: (offset as u64).max(if is_pair { 0 } else { layout.size as u64 + 4 }),
            is_pair,
            repetition_time: fields.repetition_time(),
            affine: fields.affine(),
        })
    }

    /// The voxels in a volume. CIFTI, whose axes come later, has one.
    pub(super) fn volume_cells(&self) -> u64 {
        self.axes[..3].iter().map(|&side| side as u64).product()
    }

    pub(super) fn grid(&self) -> Outcome<Grid> {
        let [x, y, z, ..] = self.axes;
        if self.axes[4..] != [1; 3] || x * y * z > MAX_VOXELS {
            bail!(
                "the image has shape {:?}, but must have up to four axes, and up to {MAX_VOXELS} voxels in a volume",
                self.axes
            );
        }
        match self.affine.map(|affine| (affine, affine.inverse())) {
            Some((_, None)) => {
                bail!("the header's affine is flat or not finite, so its voxels have no place")
            }
            frame => Ok(Grid {
                shape: [x, y, z],
                frame: frame.and_then(|(affine, inverse)| Some((affine, inverse?))),
            }),
        }
    }
}

struct Fields {
    bytes: Vec<u8>,
    layout: &'static Layout,
    is_big_endian: bool,
}

impl Fields {
    fn at<const COUNT: usize>(&self, (offset, scalar): (usize, Scalar)) -> [f64; COUNT] {
        Encoding { scalar, is_big_endian: self.is_big_endian }.first(&self.bytes[offset..])
    }

    /// Their product fits an integer with room for the bytes of a cell.
    fn axes(&self) -> Outcome<[usize; 7]> {
        let [rank, sides @ ..]: [f64; 8] = self.at(self.layout.dim);
        let axes: [f64; 7] =
            std::array::from_fn(|axis| if (axis as f64) < rank { sides[axis] } else { 1.0 });
        if !(1.0..=7.0).contains(&rank)
            || axes.iter().any(|&side| side < 1.0)
            || axes.iter().product::<f64>() > 1e15
        {
            bail!("the header is damaged: it claims {rank} axes of {sides:?}");
        }
        Ok(axes.map(|side| side as usize))
    }

    fn scalar(&self) -> Outcome<Scalar> {
        Ok(match self.at::<1>((self.layout.datatype, Scalar::I16))[0] as i32 {
            2 => Scalar::U8,
            4 => Scalar::I16,
            8 => Scalar::I32,
            16 => Scalar::F32,
            64 => Scalar::F64,
            256 => Scalar::I8,
            512 => Scalar::U16,
            768 => Scalar::U32,
            1024 => Scalar::I64,
            1280 => Scalar::U64,
            1536 => bail!(
                "its voxels are long doubles, whose layout depends on the machine: save them as float64"
            ),
            code => bail!("its voxels have NIfTI type {code}, but real numbers are needed"),
        })
    }

    fn pixdim(&self) -> [f64; 5] {
        self.at((self.layout.pixdim, self.layout.real))
    }

    fn units(&self) -> u32 {
        self.at::<1>(self.layout.xyzt_units)[0] as u32
    }

    fn repetition_time(&self) -> Option<f64> {
        // A single's shortest decimal is what was meant: 0.72, and not 0.7200000286.
        let value = Some(self.pixdim()[4]).filter(|&value| value != 0.0)?;
        let value = if f64::from(value as f32) == value {
            (value as f32).to_string().parse().ok()?
        } else {
            value
        };
        match self.units() & 0x38 {
            8 => Some(value),
            16 => Some(value / 1e3),
            24 => Some(value / 1e6),
            // Without a unit, 1 is what writers leave there when they do not know.
            0 if value != 1.0 => Some(value),
            _ => None,
        }
    }

    fn affine(&self) -> Option<Affine> {
        let [qform, sform] = self.at(self.layout.qform_code);
        let [b, c, d, x, y, z, rows @ ..]: [f64; 18] =
            self.at((self.layout.quatern_b, self.layout.real));
        let [handedness, sizes @ .., _] = self.pixdim();
        let affine = if sform > 0.0 {
            Affine(std::array::from_fn(|row| std::array::from_fn(|column| rows[4 * row + column])))
        } else if qform > 0.0 {
            let [across, along, up] = sizes.map(f64::abs);
            Affine::from_quaternion(
                [b, c, d],
                [across, along, if handedness < 0.0 { -up } else { up }],
                [x, y, z],
            )
        } else {
            return None;
        };
        Some(affine.scaled(match self.units() & 7 {
            1 => 1e3,
            3 => 1e-3,
            _ => 1.0,
        }))
    }
}
