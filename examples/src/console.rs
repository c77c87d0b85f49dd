use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::{LazyLock, Mutex, PoisonError};

use chronnectome::io::{self, Setting};
use chronnectome::stats::Progress;
use chronnectome::{analysis, signal};
use indicatif::{ProgressBar, ProgressStyle};

use crate::{Error, Result};

/// As `println!`, but a closed pipe is no reason to panic.
#[macro_export]
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($text)*);
    }};
}

static BAR: LazyLock<Mutex<ProgressBar>> = LazyLock::new(|| Mutex::new(ProgressBar::hidden()));

/// Each warning, with its place among them.
static WARNINGS: Mutex<BTreeMap<String, usize>> = Mutex::new(BTreeMap::new());
const MOST_ROWS: usize = 100;

/// Prints a warning, and keeps it to be written beside the results.
pub fn warn(text: impl Into<String>) {
    let text = with_flag(text.into());
    let mut warnings = WARNINGS.lock().unwrap_or_else(PoisonError::into_inner);
    // A study may read a file twice.
    if !warnings.contains_key(&text) {
        eprintln!("warning: {text}");
        let place = warnings.len();
        warnings.insert(text, place);
    }
}

/// Adds the flag that does what a warning advises.
fn with_flag(warning: String) -> String {
    let flags = [
        ("a code for missing values", "--missing CODE"),
        ("cannot choose them", "--share, --deviations"),
        ("as a factor", "--factor COLUMN"),
        ("turn the cleaning off if they are clean", "--no-clean"),
        ("the strategy none to regress nothing out", "--confounds FILE, or --strategy none"),
    ];
    match flags.into_iter().find(|(advice, _)| warning.ends_with(advice)) {
        Some((_, flag)) => format!("{warning} ({flag})"),
        None => warning,
    }
}

pub fn warnings() -> Vec<String> {
    let warnings = WARNINGS.lock().unwrap_or_else(PoisonError::into_inner);
    let by_place: BTreeMap<_, _> = warnings.iter().map(|(text, place)| (place, text)).collect();
    by_place.into_values().cloned().collect()
}

/// Refuses work that would run out of memory, which would otherwise end in an abort.
pub fn need_memory(what: &str, bytes: f64) -> Result {
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(bytes as usize);
    std::hint::black_box(probe);
    let gib = bytes / f64::from(1 << 30);
    outcome.map_err(|_| {
        format!("{what} would take {gib:.1} GiB, which is more than the memory available").into()
    })
}

/// Parses the flags and runs an example. A failure is one message and a non-zero exit status.
pub fn run<Flags: clap::Parser>(example: impl FnOnce(Flags) -> Result) -> ExitCode {
    chronnectome::analysis::engine::tune_allocator();
    let outcome = example(Flags::parse());
    if let Ok(bar) = BAR.lock() {
        bar.finish_and_clear();
    }
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", with_flag(explain(error).to_string()));
            ExitCode::FAILURE
        }
    }
}

/// Adds the flag that would settle a reader's doubt.
pub fn explain(error: impl Into<Error>) -> Error {
    let error = error.into();
    let cause = match error.downcast_ref() {
        Some(analysis::Error::Subject { cause, .. }) => cause,
        _ => &error,
    };
    if let Some(signal::Error::MissingRepetitionTime { .. }) = cause.downcast_ref() {
        return format!(
            "{error}: give --tr SECONDS, or put RepetitionTime in a JSON file of the same name"
        )
        .into();
    }
    if let Some(analysis::Error::MissingLength { .. }) = error.downcast_ref() {
        return format!("{error} (--missing-lengths mean|shortest-path|zero)").into();
    }
    let Some(io::Error::NeedsSetting { setting, .. }) = error.downcast_ref() else { return error };
    let flag = match setting {
        Setting::RepetitionTime => "--tr SECONDS",
        Setting::Layout => "--layout time-by-region|region-by-time",
        Setting::Header => "--header yes|no",
        Setting::Variable => {
            "--variable NAME, or --confounds-variable or --lengths-variable for those files"
        }
        Setting::CensorGaps => "--censor-gaps",
        Setting::Symmetrise => "--symmetrise mean|max|min",
        Setting::Axes => "--axes step-first|step-last",
        Setting::Columns => "--columns ijt|tij|ijtw|ijwt",
        Setting::Threshold => "--threshold W",
        Setting::FirstColumn => "--first-column labels|data",
        Setting::MotionUnit => "--motion-format hcp|afni for degrees, or spm|fsl for radians",
        Setting::StepLength => "--step LENGTH",
        Setting::Atlas => "--atlas FILE or --mask FILE",
        Setting::Maps => "--map I or --probabilistic",
        Setting::Selection => "--select KEY=VALUE",
        Setting::MotionFormat => {
            "--motion-format hcp|fsl|spm|afni, or --all-confounds to use its columns as they are"
        }
        _ => return error,
    };
    format!("{error} ({flag})").into()
}

/// A progress callback that draws a bar if standard error is a terminal.
pub fn progress(progress: Progress) {
    let Ok(mut bar) = BAR.lock() else { return };
    if progress.done == 0 {
        let style = ProgressStyle::with_template("{msg:>16} {wide_bar} {pos}/{len}, {eta} left");
        *bar = ProgressBar::new(progress.total as u64).with_message(progress.stage.to_owned());
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    }
    bar.set_position(progress.done as u64);
    if progress.done == progress.total {
        bar.finish_and_clear();
    }
}

pub fn describe(volumes: usize, regions: usize, repetition_time: Option<f64>) -> String {
    let interval = repetition_time.map(|seconds| format!(", TR {seconds} s")).unwrap_or_default();
    format!("{volumes} volumes x {regions} regions{interval}")
}

/// Tells what part of a recording was left out in time.
pub fn report_gaps(name: &str, censored_volumes: usize, unobserved_steps: usize) {
    match (censored_volumes, unobserved_steps) {
        (0, 0) => {}
        (_, 0) => say!("{name}: {} censored", counted(censored_volumes, "volume")),
        (0, _) => say!("{name}: {} unobserved", counted(unobserved_steps, "step")),
        _ => say!(
            "{name}: {} censored, {} unobserved",
            counted(censored_volumes, "volume"),
            counted(unobserved_steps, "step")
        ),
    }
}

/// Warns that something holds for these regions, if there are any.
pub fn warn_of_regions(text: &str, regions: &[usize], names: Option<&[String]>) {
    const MOST: usize = 20;
    if regions.is_empty() {
        return;
    }
    let name = |&region: &usize| names.map_or(region.to_string(), |names| names[region].clone());
    let mut listed = regions.iter().take(MOST).map(name).collect::<Vec<_>>().join(", ");
    if regions.len() > MOST {
        listed += &format!(" and {} more", regions.len() - MOST);
    }
    warn(format!("{text}: {listed}{}", if names.is_none() { " (counted from 0)" } else { "" }));
}

/// Tells what a reader of a list noticed.
pub fn warn_of_list(similar_names: &[[String; 2]], ignored_columns: &[String]) {
    for [first, second] in similar_names.iter().take(10) {
        warn(format!("{first:?} and {second:?} are read as different nodes"));
    }
    if !ignored_columns.is_empty() {
        say!(
            "Not read: {}. A column of weights must be named `weight`.",
            ignored_columns.join(", ")
        );
    }
}

/// Says how many recordings have each shape.
pub fn report_shapes(noun: &str, shapes: impl IntoIterator<Item = String>) {
    let mut counts = BTreeMap::<String, usize>::new();
    for shape in shapes {
        *counts.entry(shape).or_default() += 1;
    }
    for (shape, &count) in counts.iter() {
        say!("{} of {shape}", counted(count, noun));
    }
}

/// Parses `--hops`.
pub fn parse_hops(text: &str) -> Result<chronnectome::metrics::Hops> {
    use chronnectome::metrics::Hops;
    match text {
        "all" => Ok(Hops::UNLIMITED),
        _ => Ok(Hops::at_most(text.parse().map_err(|_| "give a number of edges, or `all`")?)?),
    }
}

/// "1 subject" or "2 subjects".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number for the screen, where the files have it in full.
pub fn short(number: impl Into<Option<f64>>) -> String {
    match number.into().filter(|number| !number.is_nan()) {
        None => "-".into(),
        Some(whole) if whole.fract() == 0.0 && whole.abs() < 1e15 => format!("{whole}"),
        Some(tiny) if tiny.abs() < 1e-3 => format!("{tiny:.1e}"),
        Some(number) => format!("{number:.3}"),
    }
}

pub fn print_table<const COLUMNS: usize>(
    header: [&str; COLUMNS],
    rows: impl IntoIterator<Item = [String; COLUMNS]>,
) {
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let (rows, hidden) = rows.split_at(rows.len().min(1 + MOST_ROWS));
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    say!("");
    for row in rows {
        let cells = row.iter().enumerate().map(|(column, cell)| match column {
            0 => format!("{cell:<0$}", widths[column]),
            _ => format!("{cell:>0$}", widths[column] + 2),
        });
        say!("{}", cells.collect::<String>().trim_end());
    }
    if !hidden.is_empty() {
        say!("The files have {} more.", counted(hidden.len(), "row"));
    }
}

/// Each variable's mean over the subjects, with its standard error.
pub fn print_values(values: &analysis::groups::CohortValues) {
    let rows = values.variables.iter().zip(values.values.columns()).map(|(name, column)| {
        let defined: Vec<f64> = column.iter().copied().filter(|value| !value.is_nan()).collect();
        let error = chronnectome::stats::standard_deviation(&defined)
            .map(|deviation| deviation / (defined.len() as f64).sqrt());
        [name.clone(), short(chronnectome::stats::mean(&defined)), short(error)]
    });
    print_table(["variable", "mean", "standard_error"], rows);
}
