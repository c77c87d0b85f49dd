//! What the columns of a table of participants are probably for, by their names.

use std::collections::BTreeSet;

use chronnectome_analysis::Participants;

use super::{in_one_line, quoted};

#[derive(Default)]
pub(super) struct Roles {
    all: Vec<String>,
    group: Option<String>,
    covariates: Vec<String>,
    site: Option<String>,
    motion: Option<String>,
    missing: Vec<&'static str>,
}

/// The first column that is one of these words, or has one of them between marks such as `_`.
pub(super) fn named(table: &Participants, words: &[&str]) -> Option<String> {
    let has = |column: &str, word: &str| {
        let column = column.to_lowercase();
        let parts = || column.split(|letter: char| !letter.is_alphanumeric());
        parts().collect::<String>() == word || word != "tr" && parts().any(|part| part == word)
    };
    words
        .iter()
        .find_map(|word| table.column_names().find(|column| has(column, word)))
        .map(Into::into)
}

impl Roles {
    pub(super) fn of(table: &Participants) -> Self {
        let cells = |column: &str| {
            table
                .column(column)
                .unwrap_or_default()
                .iter()
                .filter(|cell| !Participants::is_missing(cell))
        };
        let levels = |column: &String| cells(column).collect::<BTreeSet<_>>().len();
        let varying = |words: &[&str]| named(table, words).filter(|column| levels(column) > 1);
        let (site, motion) = (varying(&["site", "scanner"]), varying(&["fd", "meanfd"]));
        let is_used =
            |code: &&str| table.column_names().any(|column| cells(column).any(|cell| cell == code));
        Self {
            all: table.column_names().map(Into::into).collect(),
            group: named(table, &["dx", "diagnosis", "group"])
                .filter(|column| levels(column) == 2 && table.repeated_by().is_none()),
            covariates: [
                varying(&["age"]),
                varying(&["sex", "gender"]),
                site.clone(),
                motion.clone(),
            ]
            .into_iter()
            .flatten()
            .collect(),
            site,
            motion,
            missing: ["-9999", "-999"].into_iter().filter(is_used).collect(),
        }
    }

    pub(super) fn data_keys(&self) -> Vec<String> {
        let site = self.site.iter().map(|column| format!("site = {}", quoted(column)));
        let motion = self.motion.iter().map(|column| format!("motion = {}", quoted(column)));
        let missing = (!self.missing.is_empty()).then(|| {
            format!("missing = [{}]  # codes that mean no value", self.missing.join(", "))
        });
        site.chain(motion).chain(missing).collect()
    }

    /// A test of the groups if there seem to be two, and otherwise one in comments.
    pub(super) fn test(&self) -> Vec<String> {
        let covariates: Vec<String> = self.covariates.iter().map(|column| quoted(column)).collect();
        let mark = if self.group.is_some() { "" } else { "# " };
        let columns = match &self.all[..] {
            [] => "# A test needs a table of participants: give `participants` in [data].".into(),
            all => format!(
                "# The participants have these columns: {}.",
                in_one_line(chronnectome_internal::names::some_of(all))
            ),
        };
        vec![
            columns,
            format!("{mark}[[tests]]"),
            format!("{mark}effect = {}", quoted(self.group.as_deref().unwrap_or("group"))),
            format!("{mark}covariates = [{}]", covariates.join(", ")),
            "# reference = \"control\"  # the level that is subtracted from the others".into(),
        ]
    }
}
