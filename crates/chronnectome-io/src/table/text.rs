//! From bytes to text.

use std::borrow::Cow;
use std::path::Path;

use chronnectome_internal::names::normalised;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Outcome, bail};
use crate::source::{Format, MIB, Source};

/// A file's text, with `\n` for every kind of line end, and in Unicode's composed form.
pub(crate) fn read(path: &Path) -> Outcome<String> {
    match Source::open(path)?.format {
        Format::Text => {}
        Format::Nifti | Format::Gifti => {
            bail!("this is a NIfTI or GIFTI image, but text is needed here")
        }
        #[cfg(feature = "xlsx")]
        Format::Workbook => return Ok(normalised(&super::workbook::as_text(path)?).into_owned()),
        #[cfg(not(feature = "xlsx"))]
        Format::Workbook => bail!(
            "this is an Excel workbook, which needs the feature `xlsx`: turn that on, or save the sheet as CSV"
        ),
        Format::Zip => bail!(
            "this is a zip archive, or a workbook other than .xlsx, but text is needed here: save it as CSV"
        ),
        Format::Npy | Format::Mat | Format::Mat4 => {
            bail!("this is a binary array, but text is needed here")
        }
    }
    let mut text = decode(Source::read_whole(path, 1024 * MIB)?)?;
    // DOS ends a file with Ctrl-Z, and some tools pad one with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        bail!("it is not text, .npy, .npz, .xlsx, NIfTI, GIFTI or a MAT-file");
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(match normalised(&text) {
        Cow::Owned(composed) => composed,
        Cow::Borrowed(_) => text,
    })
}

/// Windows-1252 all but never forms UTF-8 by chance, so such a file is UTF-8 with stray bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = |chunk: &std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize
    };
    bytes
        .utf8_chunks()
        .map(|chunk| wide(&chunk) - isize::from(!chunk.invalid().is_empty()))
        .sum::<isize>()
        >= 0
}

fn decode(bytes: Vec<u8>) -> Outcome<String> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        bail!("it is UTF-32, which is not read: save it as UTF-8");
    }
    // Without a mark, UTF-16 shows in the zero halves of its digits.
    let pairs = || bytes.chunks_exact(2).take(512);
    let is_zero_at = |half: usize| {
        2 * pairs().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count() > pairs().count()
    };
    let (encoding, mark) = match Encoding::for_bom(&bytes) {
        Some(marked) => marked,
        None if is_zero_at(1) => (UTF_16LE, 0),
        None if is_zero_at(0) => (UTF_16BE, 0),
        None if std::str::from_utf8(&bytes).is_ok() => (UTF_8, 0),
        None if is_mostly_utf8(&bytes) => (UTF_8, 0),
        None => (WINDOWS_1252, 0),
    };
    let decoded = if encoding == UTF_8 && mark == 0 {
        String::from_utf8(bytes).ok()
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).map(Into::into)
    };
    match decoded {
        Some(text) => Ok(text),
        None => bail!(
            "it starts as {} text, but is cut off or mixed with another encoding: save it as UTF-8",
            encoding.name()
        ),
    }
}
