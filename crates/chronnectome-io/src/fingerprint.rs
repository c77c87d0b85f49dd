use std::fs::Metadata;
use std::path::Path;

/// Text that changes whenever a file does, or one that is read with it, such as its JSON file.
///
/// It comes from sizes and times of change, so it costs nothing even for a large image, and a file
/// that is merely touched or copied counts as changed. It suits `Subject::with_fingerprint`.
pub fn file_fingerprint(path: impl AsRef<Path>) -> String {
    let files =
        [path.as_ref().to_owned()].into_iter().chain(crate::image::companions(path.as_ref()));
    let stamps = files
        .map(|file| file.metadata().map_or_else(|_| "absent".into(), |metadata| stamp(&metadata)));
    stamps.collect::<Vec<_>>().join(", ")
}

fn stamp(metadata: &Metadata) -> String {
    let modified =
        metadata.modified().ok().and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
    let stamp = format!("{} bytes at {}", metadata.len(), modified.unwrap_or_default().as_nanos());
    // Copying can set the time of modification, but not this one.
    #[cfg(unix)]
    let stamp = {
        use std::os::unix::fs::MetadataExt;
        format!("{stamp} and {}.{:09}", metadata.ctime(), metadata.ctime_nsec())
    };
    stamp
}
