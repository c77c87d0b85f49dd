use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Takes a study of brain networks from one plan to a report. Start with `chronnectome demo`.
#[derive(clap::Parser)]
#[command(
    name = "chronnectome",
    bin_name = "chronnectome",
    version,
    after_help = "The exit status is 2 after a mistake in the plan, and 1 after any other failure. A run in which a subject could not be analysed writes its report, and has status 1 too."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Writes a small synthetic study with planted findings, and runs its plan
    Demo {
        /// The folder for the results. The study itself goes into its folder `data`
        #[arg(long, value_name = "DIR", default_value = "results/demo")]
        out: PathBuf,
        #[command(flatten)]
        threads: Threads,
    },
    /// Looks at a folder of recordings, and writes a commented plan for it
    Init {
        /// A folder that fMRIPrep or XCP-D wrote, or one with a file of signals for each participant
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The plan to write, which must not exist yet
        #[arg(long, value_name = "FILE", default_value = "plan.toml")]
        out: PathBuf,
        /// The seconds between volumes, if the files do not give them
        #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
        tr: Option<f64>,
        /// The atlas, if the recordings are images
        #[arg(long, value_name = "FILE")]
        atlas: Option<PathBuf>,
    },
    /// Tells who was found, every mistake in a plan, and roughly how long a run would take
    Check {
        /// The plan's file
        plan: PathBuf,
        #[command(flatten)]
        threads: Threads,
    },
    /// Runs a plan, or resumes it, and writes its report
    Run {
        /// The plan's file
        plan: PathBuf,
        /// The folder for the results [default: `results` beside plan.toml, and `results-NAME` beside NAME.toml]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Does only share I of N of the subjects, from 0, and saves it for a last run without this flag
        #[arg(long, value_name = "I/N", value_parser = parse_shard)]
        shard: Option<(usize, usize)>,
        #[command(flatten)]
        threads: Threads,
    },
    /// Lists the measures, the methods of connectivity and the null models
    List,
    /// Prints the JSON Schema of a plan, by which an editor completes and checks one
    Schema,
    /// Prints a script that lets a shell complete this program's words
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
pub(crate) struct Threads {
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long = "threads", value_name = "N")]
    pub(crate) count: Option<NonZeroUsize>,
}

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parts.filter(|(index, count)| index < count).ok_or("give I/N, with I from 0 to N - 1")
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite())
        .ok_or("give a positive number of seconds")
}
