//! Numbers in bytes.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F16,
    F32,
    F64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub(crate) scalar: Scalar,
    pub(crate) is_big_endian: bool,
}

impl Encoding {
    pub(crate) fn size(self) -> usize {
        match self.scalar {
            Scalar::U8 | Scalar::I8 => 1,
            Scalar::U16 | Scalar::I16 | Scalar::F16 => 2,
            Scalar::U32 | Scalar::I32 | Scalar::F32 => 4,
            Scalar::U64 | Scalar::I64 | Scalar::F64 => 8,
        }
    }

    /// Passes on each whole value of `bytes`.
    pub(crate) fn for_each(self, bytes: &[u8], mut take: impl FnMut(f64)) {
        let mut values = Vec::new();
        for piece in bytes.chunks(1024 * self.size()) {
            values.clear();
            self.decode_into(piece, &mut values);
            for &value in &values {
                take(value);
            }
        }
    }

    /// Appends each whole value of `bytes`. It takes no closure, so its 22 loops are compiled only once.
    pub(crate) fn decode_into(self, bytes: &[u8], values: &mut Vec<f64>) {
        macro_rules! decode {
            ($stored:ty) => {
                decode!($stored, |value| value as f64)
            };
            ($stored:ty, $convert:expr) => {{
                let cells = bytes.as_chunks().0.iter();
                if self.is_big_endian {
                    values.extend(cells.map(|&cell| <$stored>::from_be_bytes(cell)).map($convert));
                } else {
                    values.extend(cells.map(|&cell| <$stored>::from_le_bytes(cell)).map($convert));
                }
            }};
        }
        match self.scalar {
            Scalar::U8 => decode!(u8),
            Scalar::I8 => decode!(i8),
            Scalar::U16 => decode!(u16),
            Scalar::I16 => decode!(i16),
            Scalar::U32 => decode!(u32),
            Scalar::I32 => decode!(i32),
            Scalar::U64 => decode!(u64),
            Scalar::I64 => decode!(i64),
            Scalar::F16 => decode!(u16, from_half),
            Scalar::F32 => decode!(f32),
            Scalar::F64 => decode!(f64, |value| value),
        }
    }

    /// The first `COUNT` numbers, with NaN for any that `bytes` is too short for.
    pub(crate) fn first<const COUNT: usize>(self, bytes: &[u8]) -> [f64; COUNT] {
        let (mut values, mut index) = ([f64::NAN; COUNT], 0);
        self.for_each(&bytes[..bytes.len().min(COUNT * self.size())], |value| {
            values[index] = value;
            index += 1;
        });
        values
    }
}

fn from_half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
