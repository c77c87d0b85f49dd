use std::path::Path;

use chronnectome_analysis::methods::{About, connectivities};
use chronnectome_analysis::{BoxError, Measure, Note, NullModel, Severity, SubjectFailure};
use chronnectome_study::{Plan, Survey, write_demo};
use clap::CommandFactory;

use crate::arguments::{Arguments, Command, Threads};
use crate::console::{complain, progress, say};

type Result<T = ()> = std::result::Result<T, BoxError>;

/// The warnings or failures that are printed. The report and its tables have them all.
const MOST_SHOWN: usize = 10;

pub(crate) fn run(command: Command) -> Result {
    match command {
        Command::Demo { out, threads } => threads.install(&|| {
            let plan = write_demo(out.join("data"))?;
            say(format!("Wrote a synthetic study and its plan, {}.", plan.display()));
            run_plan(&Plan::read(plan)?.progress(progress), &out)
        }),
        Command::Init { folder, out, tr, atlas } => {
            let mut survey = Survey::new(folder);
            if let Some(seconds) = tr {
                survey = survey.repetition_time(seconds);
            }
            if let Some(file) = atlas {
                survey = survey.atlas(file);
            }
            init(&survey, &out)
        }
        Command::Check { plan, threads } => threads.install(&|| {
            let forecast = Plan::read(&plan)?.progress(progress).check()?;
            warn_of(&forecast.notes);
            say(format!("{forecast}\nThe plan has no mistake."));
            Ok(())
        }),
        Command::Run { plan, out, shard, threads } => threads.install(&|| {
            let plan = Plan::read(&plan)?.progress(progress);
            let out = out.clone().unwrap_or_else(|| plan.usual_folder());
            let Some((index, count)) = shard else { return run_plan(&plan, &out) };
            let outcome = plan.run_shard(&out, index, count)?;
            say(format!(
                "Shard {index} of {count} is saved in {}. Run once without --shard to finish.",
                out.display()
            ));
            unless_any_failed(&outcome.failures)
        }),
        Command::List => {
            list("Measures", Measure::all().map(Measure::about), true);
            list("\nMethods of connectivity", connectivities(), false);
            list("\nNull models", NullModel::all(), false);
            Ok(())
        }
        Command::Schema => {
            say(Plan::schema().trim_end());
            Ok(())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chronnectome", &mut script);
            say(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
    }
}

impl Threads {
    fn install(&self, work: &(dyn Fn() -> Result + Sync)) -> Result {
        match self.count {
            Some(count) => {
                rayon::ThreadPoolBuilder::new().num_threads(count.get()).build()?.install(work)
            }
            None => work(),
        }
    }
}

fn init(survey: &Survey, out: &Path) -> Result {
    if out.symlink_metadata().is_ok() {
        return Err(
            format!("{} exists already: give another file with --out", out.display()).into()
        );
    }
    let text = survey.plan(out.parent().unwrap_or(Path::new(".")))?;
    chronnectome_io::write_text(out, &text)?;
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(task) = line.strip_prefix("# TO DO: ") {
            say(format!("To do at line {number}: {task}"));
        } else if line.starts_with("# Found ") {
            say(&line[2..]);
        }
    }
    say(format!("Wrote {0}. Read it, and then try `chronnectome check {0}`.", out.display()));
    Ok(())
}

fn run_plan(plan: &Plan, out: &Path) -> Result {
    let outcome = plan.run(out)?;
    warn_of(&outcome.notes);
    for (old, new) in &outcome.kept {
        let (old, new) = (old.display(), new.display());
        complain("warning", format!("{old} was not as a run had left it, so it is kept as {new}"));
    }
    for finding in &outcome.findings {
        say(format!("- {finding}"));
    }
    say(format!("\nThe report is in {}", outcome.report.display()));
    unless_any_failed(&outcome.failures)
}

fn warn_of(notes: &[Note]) {
    let warnings = notes
        .iter()
        .filter(|note| note.severity == Severity::Warning && note.code != "failed_subject");
    for note in warnings.clone().take(MOST_SHOWN) {
        complain("warning", note);
    }
    if warnings.clone().count() > MOST_SHOWN {
        complain("warning", format!("there are {} more warnings", warnings.count() - MOST_SHOWN));
    }
}

/// The others' results stand, but the exit status must show that they are not the whole cohort's.
fn unless_any_failed(failures: &[SubjectFailure]) -> Result {
    let causes: String =
        failures.iter().take(MOST_SHOWN).map(|failure| format!("\n  {failure}")).collect();
    match failures.len() {
        0 => Ok(()),
        count => Err(format!("{count} of the subjects could not be analysed, and the results are of the others:{causes}").into()),
    }
}

fn list(title: &str, methods: impl Iterator<Item = About>, shows_levels: bool) {
    say(format!("{title}:"));
    for about in methods {
        let levels = match (shows_levels, about.is_of_network, about.is_of_nodes) {
            (false, ..) => "",
            (_, true, true) => " [network, nodes]",
            (_, true, false) => " [network]",
            (_, false, _) => " [nodes]",
        };
        say(format!("  {}{levels}\n      {} {}.", about.name, about.definition, about.citation));
    }
}
