use chronnectome_internal::names;
use chronnectome_signal::Note;

/// What a study saw of one subject, and what it left out.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Observation {
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// The regions that the subject has no signal for, rising.
    pub lost_regions: Vec<usize>,
    /// The steps that were not observed, rising.
    pub unobserved_steps: Vec<usize>,
    /// A hash of its observed values, by which the same data are known under another name.
    pub data_hash: String,
    /// The [`warnings`](chronnectome_signal::TimeSeries::warnings) of its signals, and one if the rule
    /// for edges joined no pair or all of them.
    #[cfg_attr(feature = "serde", serde(default))]
    pub signal_warnings: Vec<String>,
    /// The code of each of those. Release 0.2.0 saved none.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) codes: Vec<String>,
}

impl Observation {
    pub(crate) fn add(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            self.codes.push(note.code);
            self.signal_warnings.push(note.message);
        }
    }

    /// Some regions by name, or else by index, in words for a message.
    pub(crate) fn listed(&self, regions: &[usize]) -> String {
        let name = |&region: &usize| match self.names.as_ref().and_then(|names| names.get(region)) {
            Some(name) => name.clone(),
            None => region.to_string(),
        };
        let shown = names::some_of(&regions.iter().map(name).collect::<Vec<_>>());
        let counting = if self.names.is_none() { " (counted from 0)" } else { "" };
        format!("{} {shown}{counting}", if regions.len() == 1 { "region" } else { "regions" })
    }

    /// Notes that do not yet name their subject. `undefined` are the regions that lack weights in any step.
    pub(super) fn notes(&self, undefined: &[usize]) -> Vec<Note> {
        let code = |place: usize| self.codes.get(place).map_or("signals", String::as_str);
        let of_signals = self.signal_warnings.iter().enumerate();
        let mut notes: Vec<Note> =
            of_signals.map(|(place, text)| Note::warning(code(place), text)).collect();
        if !self.lost_regions.is_empty() {
            let regions = self.listed(&self.lost_regions);
            notes.push(Note::notice("lost_regions", format!("left out {regions}, without signal")));
        }
        let partly: Vec<usize> = undefined
            .iter()
            .copied()
            .filter(|region| !self.lost_regions.contains(region))
            .collect();
        if !partly.is_empty() {
            let regions = self.listed(&partly);
            let message = format!("no edges for {regions} in some steps, where the signal is flat");
            notes.push(Note::warning("flat_regions", message));
        }
        notes
    }
}
