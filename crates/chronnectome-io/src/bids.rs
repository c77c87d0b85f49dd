//! The names of BIDS files, and the files that fMRIPrep and XCP-D put beside a run.

use std::path::{Path, PathBuf};

/// The entities of a derivative that its run's other files lack.
const DERIVED: [&str; 10] =
    ["space", "cohort", "res", "den", "hemi", "atlas", "seg", "stat", "desc", "scale"];
/// A folder with more entries is not listed again for each run in it, which would take the square of their number.
const MOST_LISTED: usize = 256;

/// `sub-01_task-rest_bold.nii.gz` has two entities, the suffix `bold` and the extension `nii.gz`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Name {
    pub(crate) entities: Vec<(String, String)>,
    pub(crate) suffix: String,
    pub(crate) extension: String,
}

impl Name {
    pub(crate) fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // fMRIPrep 1.5 and 20.0 end a surface's name with the hemisphere, and leave out the suffix.
        let name = match name.strip_suffix(".func.gii") {
            Some(stem) if stem.ends_with("_hemi-L") || stem.ends_with("_hemi-R") => {
                format!("{stem}_bold.func.gii")
            }
            _ => name.into_owned(),
        };
        let (start, last) = name.rsplit_once('_').unwrap_or(("", &name));
        let (suffix, extension) = last.split_once('.').unwrap_or((last, ""));
        let entity = |part: &str| {
            let (key, value) = part.split_once('-').unwrap_or((part, ""));
            (key.to_owned(), value.to_owned())
        };
        Self {
            entities: start.split_terminator('_').map(entity).collect(),
            suffix: suffix.into(),
            extension: extension.into(),
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.entities.iter().find(|(entity, _)| entity == key).map(|(_, value)| value.as_str())
    }

    /// The starts of the name that a run's files share. Since fMRIPrep 23.2 those of one echo keep its number.
    fn sources(&self) -> [String; 2] {
        [true, false].map(|keeps_echo| {
            let is_shared = |key: &str| !DERIVED.contains(&key) && (keeps_echo || key != "echo");
            let shared = self.entities.iter().filter(|(key, _)| is_shared(key));
            shared.map(|(key, value)| format!("{key}-{value}")).collect::<Vec<_>>().join("_")
        })
    }

    /// Whether it is named as XCP-D names an image that it has cleaned.
    pub(crate) fn is_denoised(&self) -> bool {
        self.suffix == "bold"
            && self.get("desc").is_some_and(|description| description.starts_with("denoised"))
    }

    /// Whether XCP-D could have censored it.
    pub(crate) fn is_postprocessed(&self) -> bool {
        self.is_parcellated() || self.is_denoised()
    }

    /// Whether it is named as XCP-D names regional signals.
    pub(crate) fn is_parcellated(&self) -> bool {
        self.suffix == "timeseries"
            && self.get("sub").is_some()
            && self.get("atlas").or(self.get("seg")).is_some()
    }
}

/// The entries of a folder in the order of their names, which are none if it cannot be read. Hidden ones are left out,
/// such as the `._` twin that macOS gives each file on a foreign disk.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    first_entries(folder, usize::MAX)
}

/// The same, unless they are too many to look through for each run.
pub(crate) fn few_entries(folder: &Path) -> Option<Vec<PathBuf>> {
    Some(first_entries(folder, MOST_LISTED + 1)).filter(|entries| entries.len() <= MOST_LISTED)
}

fn first_entries(folder: &Path, most: usize) -> Vec<PathBuf> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let names = listed.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut names: Vec<_> =
        names.filter(|name| !name.as_encoded_bytes().starts_with(b".")).take(most).collect();
    names.sort();
    names.into_iter().map(|name| folder.join(name)).collect()
}

/// A link counts even if its file is absent, so that reading it says so.
pub(crate) fn beside(signals: &Path, endings: &[&str]) -> Option<PathBuf> {
    let named = |source: String| {
        endings.iter().map(move |ending| signals.with_file_name(format!("{source}_{ending}")))
    };
    Name::of(signals)
        .sources()
        .into_iter()
        .flat_map(named)
        .find(|file| file.symlink_metadata().is_ok())
}

pub(crate) fn confounds_beside(signals: &Path) -> Option<PathBuf> {
    beside(signals, &["desc-confounds_timeseries.tsv", "desc-confounds_regressors.tsv"])
}

/// XCP-D's list of the volumes that it censored.
pub(crate) fn outliers_beside(signals: &Path) -> Option<PathBuf> {
    Name::of(signals).is_postprocessed().then(|| beside(signals, &["outliers.tsv"]))?
}

/// XCP-D's table of the head's motion, which has every volume whether or not any were censored.
pub(crate) fn motion_beside(signals: &Path) -> Option<PathBuf> {
    let endings = ["motion.tsv", "desc-filtered_motion.tsv"];
    Name::of(signals).is_postprocessed().then(|| beside(signals, &endings))?
}

/// The JSON files of the denoised images that XCP-D's regional signals come from.
pub(crate) fn denoised_beside(signals: &Path) -> Vec<PathBuf> {
    let data_name = Name::of(signals);
    if !data_name.is_parcellated() {
        return Vec::new();
    }
    let Some(mut files) = few_entries(signals.parent().unwrap_or(Path::new(""))) else {
        let space =
            data_name.get("space").map(|space| format!("space-{space}_")).unwrap_or_default();
        let grids = ["", "den-91k_", "den-170k_", "res-1_", "res-2_", "res-native_"];
        let endings = grids.map(|grid| format!("{space}{grid}desc-denoised_bold.json"));
        return beside(signals, &endings.each_ref().map(String::as_str)).into_iter().collect();
    };
    files.retain(|file| {
        let name = Name::of(file);
        name.is_denoised()
            && name.extension == "json"
            && data_name.sources().contains(&name.sources()[0])
    });
    files
}

/// The space that a file's name gives, by its entity `space` or TemplateFlow's `tpl`.
pub(crate) fn space_of(file: &Path) -> Option<String> {
    let name = Name::of(file);
    // fMRIPrep names no space for an image that stays in the scanner's.
    let is_native = name.get("desc") == Some("preproc") && name.extension.starts_with("nii");
    name.get("space").or(name.get("tpl")).or(is_native.then_some("native")).map(Into::into)
}

/// The `.tsv` files that apply to an image by inheritance, the nearest first, up to above its subject's folder.
pub(crate) fn inherited_tables(image: &Path) -> Vec<PathBuf> {
    let data_name = Name::of(image);
    let applies = |file: &PathBuf| {
        let name = Name::of(file);
        name.extension == "tsv" && name.suffix == data_name.suffix && name.entities.iter().all(|entity| data_name.entities.contains(entity))
            // A table of tissues is not that of every atlas below it.
            && ["desc", "atlas", "seg"].iter().all(|key| name.get(key) == data_name.get(key))
    };
    let (whole, mut tables) = (std::path::absolute(image).unwrap_or_default(), Vec::new());
    for folder in whole
        .ancestors()
        .skip(1)
        .filter(|_| ["dseg", "probseg"].contains(&data_name.suffix.as_str()))
    {
        let mut found: Vec<PathBuf> = entries(folder).into_iter().filter(applies).collect();
        found.sort_by_key(|file| std::cmp::Reverse(Name::of(file).entities.len()));
        tables.extend(found);
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        if !["anat", "func", "ses-", "sub-"].iter().any(|start| name.starts_with(start)) {
            break;
        }
    }
    tables
}
