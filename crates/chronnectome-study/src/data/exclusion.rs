//! Who is left out, and how long the others' recordings are.

use std::collections::BTreeSet;

use chronnectome_analysis::Subject;
use chronnectome_analysis::groups::cautions::many_lost_regions;
use chronnectome_signal::Note;

use super::roster::Look;
use super::{Entry, Found, Input, Roster};
use crate::error::{Error, Result};
use crate::plan::choices::{Band, Crop, RepetitionTime};
use crate::report::words::{number, percent};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    NoData,
    Failure,
    Motion,
    Censoring,
    Length,
    LostRegions,
}

impl Cause {
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::NoData => "No data",
            Self::Failure => "Could not be analysed",
            Self::Motion => "Head motion",
            Self::Censoring => "Censoring",
            Self::Length => "Too short",
            Self::LostRegions => "Lost regions",
        }
    }
}

impl Look {
    /// Without a repetition time, lengths are compared in volumes.
    fn seconds(&self, volumes: usize) -> f64 {
        volumes as f64 * self.tr.unwrap_or(1.0)
    }

    fn volumes_in(&self, seconds: f64) -> usize {
        (seconds / self.seconds(1) + 1e-9) as usize
    }

    /// Counts the regions as lost too that have signal only after the first `volumes`.
    fn lose_regions_flat_in(&mut self, volumes: usize) {
        let regions = 0..self.flat_volumes.len();
        self.lost_regions.extend(regions.filter(|&region| self.flat_volumes[region] >= volumes));
        self.lost_regions.sort_unstable();
        self.lost_regions.dedup();
    }

    fn lost_names(&self) -> impl Iterator<Item = String> {
        self.lost_regions.iter().map(|&region| {
            self.names.as_ref().map_or(region.to_string(), |names| names[region].clone())
        })
    }
}

impl Found<'_> {
    pub(super) fn judge(&self, mut entries: Vec<Entry>) -> Result<Roster> {
        self.check_timing(&entries)?;
        let mut crop = match self.settings.cleaning.crop {
            Some(Crop::Seconds(seconds)) => Some(seconds),
            _ => None,
        };
        self.apply_limits(&mut entries, crop);
        // Someone who is left out must not shorten the others.
        if matches!(self.settings.cleaning.crop, Some(Crop::Shortest(_))) {
            let included = entries.iter().filter(|entry| entry.exclusion.is_none());
            crop = included
                .filter_map(|entry| entry.look.as_ref())
                .map(|look| look.seconds(look.volumes))
                .reduce(f64::min);
            self.apply_limits(&mut entries, crop);
        }
        let knows_no_motion = entries.iter().all(|entry| entry.mean_motion.is_none());
        if self.settings.exclude.mean_motion.is_some()
            && knows_no_motion
            && entries.iter().any(|entry| entry.look.is_some())
        {
            let message = "nobody's head motion is known: give `motion` in [data], as a column or a pattern of files";
            return Err(self.plan.mistake("exclude.mean_motion", message).into());
        }
        for entry in entries.iter_mut().filter(|entry| entry.exclusion.is_none()) {
            if let (Some(subject), Some(look), Some(volumes)) =
                (entry.subject.take(), &entry.look, entry.volumes)
            {
                entry.subject = Some(cropped(subject, look, volumes));
            }
        }
        let looks = || {
            entries
                .iter()
                .filter(|entry| entry.exclusion.is_none())
                .filter_map(|entry| entry.look.as_ref())
        };
        let regions = match looks().find(|look| look.names.is_some()).or(looks().next()) {
            Some(first) => self.regions.table(first.regions, first.names.as_deref()),
            None => Ok(Default::default()),
        };
        let regions = regions.map_err(|cause| self.plan.mistake("data.systems", cause))?;
        Ok(Roster { entries, regions, crop })
    }

    /// Finds the settings that no recording's length or repetition time allows.
    fn check_timing(&self, entries: &[Entry]) -> Result<()> {
        let looks: Vec<&Look> = entries.iter().filter_map(|entry| entry.look.as_ref()).collect();
        if looks.is_empty() || matches!(self.input, Input::Weights(_)) {
            return Ok(());
        }
        let (settings, mut mistakes) = (&self.settings, Vec::new());
        let counts_seconds = matches!(settings.cleaning.band, Some(Band::Between(_)))
            || matches!(settings.cleaning.crop, Some(Crop::Seconds(_)))
            || settings.exclude.usable_minutes.is_some()
            || settings.uses_windows();
        let Some(shortest_tr) = looks.iter().filter_map(|look| look.tr).reduce(f64::min) else {
            let message = match self.input {
                Input::Memory => "the signals have no repetition time: give each of them one",
                _ => {
                    "the files do not give the seconds between volumes: add tr = SECONDS to [data], or the column of the participants that has them"
                }
            };
            return if counts_seconds {
                Err(self.plan.mistake("data.tr", message).into())
            } else {
                Ok(())
            };
        };
        if let Some(Band::Between([low, _])) = settings.cleaning.band
            && low >= 0.5 / shortest_tr
        {
            let message = format!(
                "a TR of {shortest_tr} s resolves frequencies up to {} Hz, so `band` would keep nothing: give it in Hz, as in [0.01, 0.08]",
                number(0.5 / shortest_tr)
            );
            mistakes.push(self.plan.mistake("cleaning.band", message));
        }
        let longest = looks.iter().map(|look| look.seconds(look.volumes)).fold(0.0, f64::max);
        let crop = match settings.cleaning.crop {
            Some(Crop::Seconds(seconds)) => Some(seconds),
            _ => None,
        };
        for (key, seconds) in [("network.window", settings.network.window), ("cleaning.crop", crop)]
        {
            if let Some(seconds) = seconds.filter(|&seconds| seconds > longest) {
                let check_tr = if matches!(settings.data.tr, Some(RepetitionTime::Seconds(_))) {
                    ", or check `tr` and `layout`"
                } else {
                    ""
                };
                mistakes.push(self.plan.mistake(key, format!("{seconds} s is longer than the longest recording, of {} s: shorten it{check_tr}", number(longest))));
            }
        }
        if let Some(window) = settings.network.window.filter(|&window| window < 2.5 * shortest_tr) {
            let message = format!(
                "a window of {window} s has under three volumes at a TR of {shortest_tr} s: `window` is in seconds, as in window = 60"
            );
            mistakes.push(self.plan.mistake("network.window", message));
        }
        let window = settings.network.window.filter(|_| settings.uses_windows());
        if let Some(seconds) = crop.filter(|&crop| crop < window.unwrap_or(10.0 * shortest_tr)) {
            let message = format!(
                "{seconds} s is too short to analyse: `crop` is in seconds, as in crop = 300"
            );
            mistakes.push(self.plan.mistake("cleaning.crop", message));
        }
        Error::unless_any(mistakes)
    }

    pub(super) fn apply_limits(&self, entries: &mut [Entry], crop: Option<f64>) {
        for entry in entries.iter_mut().filter(|entry| entry.exclusion.is_none()) {
            let (has_look, mut no_look) = (entry.look.is_some(), Look::default());
            let look = entry.look.as_mut().unwrap_or(&mut no_look);
            let wanted = crop.map_or(look.volumes, |seconds| look.volumes_in(seconds));
            let volumes = wanted.min(look.volumes);
            let usable = volumes - look.censored.partition_point(|&volume| volume < volumes);
            entry.mean_motion = entry.motion.mean(volumes, look.volumes, &look.run_starts);
            if has_look {
                (entry.volumes, entry.usable_volumes) = (Some(volumes), Some(usable));
            }
            // No region can vary in a single volume, but then the cause is the length.
            if usable > 1 {
                look.lose_regions_flat_in(volumes);
            }
            entry.exclusion = match crop.filter(|_| wanted > volumes) {
                Some(seconds) => Some((
                    Cause::Length,
                    format!(
                        "it lasts {} s, which is under the crop of {seconds} s",
                        number(look.seconds(volumes))
                    ),
                )),
                None => self.broken_limit(look, entry.mean_motion, [volumes, usable]),
            };
        }
    }

    fn broken_limit(
        &self,
        look: &Look,
        motion: Option<f64>,
        [volumes, usable]: [usize; 2],
    ) -> Option<(Cause, String)> {
        let limits = &self.settings.exclude;
        let (censored, minutes) =
            (1.0 - usable as f64 / volumes as f64, look.seconds(usable) / 60.0);
        let lost = look.lost_regions.len();
        match (limits.mean_motion, motion) {
            (Some(_), None) => {
                return Some((Cause::Motion, "its mean displacement is unknown".into()));
            }
            (Some(limit), Some(motion)) if motion > limit => {
                return Some((
                    Cause::Motion,
                    format!(
                        "its mean displacement of {} mm is over the limit of {limit} mm",
                        number(motion)
                    ),
                ));
            }
            _ => {}
        }
        // A share that equals its limit must not pass it by rounding.
        if let Some(limit) = limits.censored_share.filter(|&limit| censored > limit + 1e-12) {
            Some((
                Cause::Censoring,
                format!(
                    "{} of its volumes are censored, which is over the limit of {}",
                    percent(censored),
                    percent(limit)
                ),
            ))
        } else if let Some(limit) = limits.usable_minutes.filter(|&limit| minutes < limit - 1e-12) {
            Some((
                Cause::Length,
                format!(
                    "it has {} usable minutes, which is under the limit of {limit}",
                    number(minutes)
                ),
            ))
        } else if lost as f64 > limits.lost_regions * look.regions as f64 + 1e-9 {
            let limit = percent(limits.lost_regions);
            Some((
                Cause::LostRegions,
                format!(
                    "{lost} of its {} regions have no signal, which is over the limit of {limit}",
                    look.regions
                ),
            ))
        } else {
            None
        }
    }
}

/// The subject's first `volumes`. Its regions are known by now, so no study need look at it again.
fn cropped(mut subject: Subject, look: &Look, volumes: usize) -> Subject {
    if volumes < look.volumes {
        subject = subject.map_recording(&format!("first {volumes}"), move |recording| {
            Ok(recording
                .select_volumes(..volumes)?
                .with_warnings(recording.reader_warnings().to_vec()))
        });
    }
    subject.with_regions(look.regions, look.names.clone(), look.lost_regions.clone())
}

impl Roster {
    /// The number of regions that any included subject lacks.
    pub(crate) fn lost_regions(&self) -> usize {
        let looks = self.included().filter_map(|entry| entry.look.as_ref());
        looks.flat_map(Look::lost_names).collect::<BTreeSet<_>>().len()
    }

    /// Says who costs the most, if the subjects' lost regions add up to much of the atlas.
    pub(crate) fn note_of_lost_regions(&self) -> Option<Note> {
        let counts = self.included().filter_map(|entry| {
            Some((entry.look.as_ref()?.lost_regions.len(), entry.name.as_str()))
        });
        many_lost_regions(counts.collect(), self.lost_regions(), self.regions.names().len())
    }
}
