use std::path::{Path, PathBuf};

use chronnectome_signal::Events;

use crate::cohort::{columns, invalid};
use crate::error::{bail, in_file, quoted};
use crate::table::cell::{self, folded};
use crate::{Error, bids};

/// Reads a BIDS table of events, with the columns `onset`, `duration` and `trial_type`.
///
/// An event without a type is of the condition `event`, and one without a duration lasts one volume.
///
/// # Errors
/// If the file cannot be opened or is broken, it lacks `onset` or `duration`, or one of their cells is no number.
pub fn read_events(path: impl AsRef<Path>) -> Result<Events, Error> {
    in_file(path.as_ref(), || {
        let table = columns(path.as_ref(), "event")?;
        let column = |name: &str| {
            table.iter().find(|(title, _)| folded(title) == name).map(|(_, cells)| cells)
        };
        let (Some(onsets), Some(durations)) = (column("onset"), column("duration")) else {
            bail!("its header must have the columns onset and duration, and should have trial_type")
        };
        let (mut events, is_missing) =
            (Vec::new(), chronnectome_analysis::Participants::is_missing);
        for (row, (onset, duration)) in onsets.iter().zip(durations).enumerate() {
            let seconds = |text: &str| match cell::number(text).filter(|number| number.is_finite())
            {
                Some(number) => Ok(number),
                None => bail!("event {} has {} where it must have seconds", row + 1, quoted(text)),
            };
            let condition = column("trialtype")
                .map(|cells| cells[row].as_str())
                .filter(|name| !is_missing(name));
            events.push((
                seconds(onset)?,
                if is_missing(duration) { 0.0 } else { seconds(duration)? },
                condition.unwrap_or("event"),
            ));
        }
        Events::new(events).map_err(|cause| invalid(cause.into()))
    })
}

/// The events of a run: beside it, or in the raw BIDS dataset that its folder of derivatives stands in.
#[doc(hidden)]
pub fn events_of(run: &Path) -> Option<PathBuf> {
    let name = bids::Name::of(run);
    let file_name = run.file_name()?.to_string_lossy();
    let mut places = vec![run.to_owned()];
    let dataset =
        run.ancestors().find(|folder| folder.ends_with("derivatives")).and_then(Path::parent);
    if let Some((dataset, subject)) = dataset.zip(name.get("sub")) {
        let session = name.get("ses").map(|session| format!("ses-{session}")).unwrap_or_default();
        places.push(
            dataset.join(format!("sub-{subject}")).join(session).join("func").join(&*file_name),
        );
    }
    let plain = run.with_file_name(format!("{}_events.tsv", file_name.split('.').next()?));
    let shared = dataset
        .zip(name.get("task"))
        .map(|(dataset, task)| dataset.join(format!("task-{task}_events.tsv")));
    let found = places.iter().find_map(|place| bids::beside(place, &["events.tsv"]));
    found.into_iter().chain([plain]).chain(shared).find(|file| file.is_file())
}
