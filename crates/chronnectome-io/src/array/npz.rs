//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::{StoredArray, Variable, choose, npy};
use crate::error::{Fault, Outcome, bail};

pub(super) fn read(path: &Path, rank: usize, wanted: Option<&str>) -> Outcome<StoredArray> {
    let damaged = |cause: ZipError| {
        Fault::Invalid(format!("the zip archive is cut off or damaged ({cause})"))
    };
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    if ["xl/workbook.xml", "content.xml"].iter().any(|name| archive.index_for_name(name).is_some())
    {
        bail!("this is a spreadsheet's workbook: save the sheet as CSV");
    }
    if ["indptr.npy", "row.npy"].iter().any(|name| {
        archive.index_for_name(name).and(archive.index_for_name("format.npy")).is_some()
    }) {
        bail!("this is a sparse matrix of SciPy's: save its .toarray() instead");
    }
    let variables = (0..archive.len()).map(|index| {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).trim_end_matches(".npy").to_owned();
        let shape =
            npy::read_header(&mut entry).map(|array| array.shape).map_err(|fault| match fault {
                Fault::Invalid(problem) => problem,
                _ => "unreadable".into(),
            });
        Ok(Variable { name, shape, bytes: entry.compressed_size() })
    });
    let chosen = choose(&variables.collect::<Outcome<Vec<_>>>()?, rank, wanted)?;
    let mut entry = archive.by_index(chosen).map_err(damaged)?;
    let (stored, is_packed) =
        (entry.compressed_size().min(length), entry.compression() != CompressionMethod::Stored);
    npy::read(&mut entry, stored, is_packed)
}
