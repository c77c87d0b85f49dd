use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use crate::error::{Outcome, bail};

/// What a file holds, by its first bytes and not by its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Npy,
    Zip,
    Mat,
    /// A MAT-file of version 4, which has no signature.
    Mat4,
    Nifti,
    Gifti,
    Workbook,
    Text,
}

impl Format {
    /// `start` is up to 128 bytes, unpacked.
    pub(super) fn of(path: &Path, start: &[u8], is_packed: bool) -> Outcome<Self> {
        Ok(match start[..] {
            [] => bail!("the file is empty"),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Self::Npy,
            [b'P', b'K', 3, 4, ..] if !is_packed && is_workbook(path) => Self::Workbook,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x89, b'H', b'D', b'F', ..] => {
                bail!("this is HDF5 but no MAT-file, and is not read: save its array as .npy")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                bail!(
                    "this is an old Excel workbook, or one with a password: save it as .xlsx or CSV"
                )
            }
            // The size of the header, 348 or 540, in either byte order.
            [92, 1, 0, 0, ..] | [0, 0, 1, 92, ..] | [28, 2, 0, 0, ..] | [0, 0, 2, 28, ..] => {
                Self::Nifti
            }
            [.., 1 | 2, b'I', b'M'] | [.., 1 | 2, 0, b'M', b'I'] => Self::Mat,
            _ if start.starts_with(b"MATLAB ")
                && start.windows(8).any(|word| word == b"MAT-file") =>
            {
                Self::Mat
            }
            _ if start.starts_with(b"/annex/objects/") => {
                bail!("it only points to a file of git-annex: {}", super::NOT_FETCHED)
            }
            _ if start.starts_with(b"version https://git-lfs") => {
                bail!(
                    "it only points to a file of Git LFS: its content has not been fetched, which `git lfs pull` does"
                )
            }
            _ if is_gifti(start) => Self::Gifti,
            _ if is_version_4(start) => Self::Mat4,
            _ => {
                refuse_by_name(path, start)?;
                Self::Text
            }
        })
    }
}

fn is_workbook(path: &Path) -> bool {
    let archive =
        File::open(path).ok().and_then(|file| zip::ZipArchive::new(BufReader::new(file)).ok());
    archive.is_some_and(|archive| archive.index_for_name("xl/workbook.xml").is_some())
}

fn is_gifti(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    text.trim_start_matches(['\u{feff}', ' ', '\n']).starts_with('<') && text.contains("GIFTI")
}

/// Formats that are known, but not read.
fn refuse_by_name(path: &Path, start: &[u8]) -> Outcome<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let ending = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
    let is_binary = start.contains(&0);
    let (format, advice) = match (ending, start) {
        ("mgh" | "mgz", _) if is_binary => {
            ("FreeSurfer's MGH", "convert it with mri_convert to .nii.gz")
        }
        ("annot", _) if is_binary => {
            ("a FreeSurfer annotation", "convert it with mris_convert --annot to .label.gii")
        }
        ("brik" | "head", _) => ("an AFNI data set", "convert it with 3dAFNItoNIFTI"),
        ("dcm" | "ima", _) if is_binary => ("DICOM", "convert it with dcm2niix, and preprocess it"),
        ("mnc", _) if is_binary => ("MINC", "convert it with mnc2nii"),
        ("rds" | "rda" | "rdata", _) if is_binary => ("R's own format", "save it with write.csv"),
        ("matc", _) => ("CONN's data for voxels", "give the ROI_Subject*.mat beside it"),
        (_, [b'$', b'F', b'L', b'2' | b'3', ..]) => ("an SPSS data file", "save it as CSV"),
        (_, [b'P', b'A', b'R', b'1', ..]) if is_binary => ("Parquet", "save it as CSV"),
        (_, [0x80, 2..=5, ..]) if is_binary => ("a Python pickle", "save it with numpy.save"),
        _ => return Ok(()),
    };
    bail!("this is {format}, which is not read: {advice}")
}

/// Five integers in either byte order: the type, the shape, whether it is complex, and the name's length.
fn is_version_4(start: &[u8]) -> bool {
    let Some(words) = start.as_chunks::<4>().0.first_chunk::<5>() else { return false };
    let fits = |[kind, _, _, imaginary, name]: [u32; 5], first_kind: u32| {
        (first_kind..=first_kind + 52).contains(&kind)
            && imaginary <= 1
            && (2..=100).contains(&name)
            && start.get(19 + name as usize) == Some(&0)
    };
    fits(words.map(u32::from_le_bytes), 0) || fits(words.map(u32::from_be_bytes), 1000)
}
