//! A first choice among the kinds of runs in a BIDS folder, so that the rest of the plan can be written for real files.

use super::{in_one_line, quoted};

/// One of the values that a BIDS entity has in the folder.
pub(super) struct Choice {
    pub(super) key: String,
    pub(super) taken: String,
    /// All of them, with `|` between.
    offered: String,
}

impl Choice {
    /// From the finder's message, which ends as in "…: task=motor|rest, atlas=Glasser|Gordon".
    pub(super) fn first_in(message: &str) -> Option<Self> {
        let (key, offered) = message.rsplit(": ").next()?.split(", ").next()?.split_once('=')?;
        let taken =
            offered.split('|').find(|&value| value == "rest").or(offered.split('|').next())?;
        Some(Self { key: key.into(), taken: taken.into(), offered: offered.into() })
    }
}

/// The key `select`, after a reminder of each choice that was only a guess.
pub(super) fn selection_lines(choices: &[Choice]) -> Vec<String> {
    let reminder = |choice: &Choice| {
        let offered = choice.offered.replace('|', ", ");
        in_one_line(format!(
            "# TO DO: check `{}` in `select`. The folder has {offered}.",
            choice.key
        ))
    };
    let mut lines: Vec<String> =
        choices.iter().filter(|choice| choice.taken != "rest").map(reminder).collect();
    let pairs: Vec<String> = choices
        .iter()
        .map(|choice| format!("{} = {}", choice.key, quoted(&choice.taken)))
        .collect();
    if !pairs.is_empty() {
        lines.push(format!(
            "select = {{ {} }}  # the folder has other kinds of runs too",
            pairs.join(", ")
        ));
    }
    lines
}
