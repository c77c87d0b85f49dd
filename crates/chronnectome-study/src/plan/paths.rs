//! A plan's paths, and the plan as it is written beside its results.

use std::path::{Component, Path, PathBuf};

use super::Plan;
use super::sections::Settings;
use crate::error::Mistake;

impl Settings {
    /// Each key that holds a path or a pattern of paths.
    pub(crate) fn paths(&mut self) -> Vec<(String, &mut String)> {
        let (data, cleaning) = (&mut self.data, &mut self.cleaning);
        let single = [
            ("data.participants", data.participants.as_mut()),
            ("data.files", data.files.as_mut()),
            ("data.bids", data.bids.as_mut()),
            ("data.values", data.values.as_mut()),
            ("data.atlas", data.atlas.as_mut()),
            ("data.labels", data.labels.as_mut()),
            ("data.atlas_right", data.atlas_right.as_mut()),
            ("data.spheres", data.spheres.as_mut()),
            ("data.mask", data.mask.as_mut()),
            ("data.regions", data.regions.as_mut()),
            ("data.systems", data.systems.as_mut()),
            ("data.motion", data.motion.as_mut().filter(|text| text.contains('{'))),
            ("data.events", data.events.as_mut()),
            ("cleaning.confounds", cleaning.confounds.as_mut()),
            ("states.centres", self.states.as_mut().and_then(|states| states.centres.as_mut())),
            ("null_test.fit", self.null_test.as_mut().and_then(|test| test.fit.as_mut())),
        ];
        let masks = cleaning.compcor.iter_mut().enumerate();
        let given = single.into_iter().filter_map(|(key, path)| Some((key.to_owned(), path?)));
        given
            .chain(masks.map(|(place, path)| (format!("cleaning.compcor.{place}"), path)))
            .collect()
    }
}

impl Plan {
    /// Lets a plan that was written on Windows run anywhere.
    pub(super) fn use_forward_slashes(&mut self) -> Vec<Mistake> {
        let mut mistakes = Vec::new();
        for (key, path) in self.settings.paths() {
            *path = path.replace('\\', "/");
            // In double quotes, the `\t` of `data\table.csv` is a tab.
            if path.contains(char::is_control) {
                let message = format!(
                    "the path {path:?} has a backslash, which inside double quotes starts a special character: write paths with /"
                );
                mistakes.push(self.source.mistake(&key, message));
            }
        }
        mistakes
    }

    /// A path of the plan as an absolute one, which is the same for every copy of the plan.
    pub(crate) fn path(&self, written: &str) -> PathBuf {
        let (mut whole, mut is_in_plan_folder) = (self.folder.clone(), true);
        for part in Path::new(written).components() {
            match part {
                Component::CurDir => {}
                // The plan's folder has no links in it, so its parent is what it seems.
                Component::ParentDir if is_in_plan_folder => drop(whole.pop()),
                _ => {
                    is_in_plan_folder = false;
                    whole.push(part);
                }
            }
        }
        whole
    }

    /// These settings as a plan that stands in the folder `out`.
    pub(crate) fn written(&self, settings: &Settings, out: &Path) -> String {
        let mut settings = settings.clone();
        for (_, path) in
            settings.paths().into_iter().filter(|(_, path)| Path::new(path).is_relative())
        {
            *path = relative_to(out, &self.path(path));
        }
        let origin = match self.subjects {
            Some(_) => "The signals came from memory, so give them again to repeat the run.",
            None => "Running it gives the same tables again.",
        };
        let text = toml::to_string(&settings).expect("a plan has nothing that TOML lacks");
        format!(
            "# The plan of the results in this folder, with every default filled in.\n# {origin}\n\n{text}"
        )
    }

    pub(crate) fn usual_title(&self) -> String {
        let stem = self.file().and_then(Path::file_stem).filter(|stem| *stem != "plan");
        let name = stem.or(self.file().and(self.folder.file_name()));
        name.map_or("A study of brain networks".into(), |name| name.to_string_lossy().into_owned())
    }
}

/// The way from a folder to an absolute path, with forward slashes.
pub(crate) fn relative_to(folder: &Path, path: &Path) -> String {
    let folder = Path::new(".").join(folder);
    let folder = folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder);
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    // Paths that share only the root, or on Windows not even that, would not be moved together.
    let way: PathBuf =
        if shared <= 1 { path.into() } else { up.chain(path.components().skip(shared)).collect() };
    match way.to_string_lossy().replace('\\', "/") {
        same if same.is_empty() => ".".into(),
        way => way,
    }
}
