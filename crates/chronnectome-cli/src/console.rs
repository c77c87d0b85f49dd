use std::fmt::Display;
use std::io::Write;
use std::sync::{LazyLock, Mutex};

use chronnectome_stats::Progress;
use indicatif::{ProgressBar, ProgressStyle};

static BAR: LazyLock<Mutex<ProgressBar>> = LazyLock::new(|| Mutex::new(ProgressBar::hidden()));

/// Prints a line. A closed pipe is no reason to panic.
pub(crate) fn say(text: impl Display) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

pub(crate) fn complain(kind: &str, text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {text}");
}

/// Draws a bar if standard error is a terminal.
pub(crate) fn progress(progress: Progress) {
    let Ok(mut bar) = BAR.lock() else { return };
    if progress.done == 0 {
        bar.finish_and_clear();
        *bar = ProgressBar::new(progress.total as u64).with_message(progress.stage.to_owned());
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    }
    bar.set_position(progress.done as u64);
    if progress.done == progress.total {
        bar.finish_and_clear();
    }
}

pub(crate) fn clear_bar() {
    if let Ok(bar) = BAR.lock() {
        bar.finish_and_clear();
    }
}
