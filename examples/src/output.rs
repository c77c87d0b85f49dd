use std::path::{Path, PathBuf};

use chronnectome::analysis::Table;
use chronnectome::io::{self, CsvTable, NpyElement, ResultDraft, ResultFolder};
use chronnectome::ndarray::{Array, Dimension};
use chronnectome::plot::Figure;

use crate::console::warnings;
use crate::{Error, Result, say};

#[derive(clap::Args)]
pub struct CommonFlags {
    /// The folder to write to [default: results/EXAMPLE]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The seed of all random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl CommonFlags {
    pub fn folder(&self, example: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new("results").join(example))
    }

    /// Starts to write these results at once, so that a bad folder is reported before the work and not after.
    pub fn output(&self, example: &str, results: &[&str]) -> Result<Output> {
        self.output_replacing(example, results, &[])
    }

    /// The same, where only some runs of release 0.1.0 wrote the `outdated` files.
    pub fn output_replacing(
        &self,
        example: &str,
        results: &[&str],
        outdated: &[&str],
    ) -> Result<Output> {
        // Any word of the command that names a file is an input, also after `--flag=`.
        let words: Vec<_> = std::env::args_os().skip(1).collect();
        let values = words.iter().filter_map(|word| Some(word.to_str()?.split_once('=')?.1));
        let folder = ResultFolder::new(self.folder(example), example)
            .results(results)
            .outdated(outdated)
            .inputs(&words)
            .inputs(values);
        let draft = folder.start().map_err(unwritable)?;
        Ok(Output {
            draft,
            example: example.into(),
            declared: results.iter().map(PathBuf::from).collect(),
        })
    }
}

pub(crate) fn unwritable(error: io::Error) -> Error {
    match error {
        io::Error::Io { .. } => format!("cannot write to {error}").into(),
        _ => error.into(),
    }
}

/// The results of this run, which appear in their folder together at its end.
pub struct Output {
    draft: ResultDraft,
    example: String,
    declared: Vec<PathBuf>,
}

impl Output {
    /// The path at which to write a result.
    pub fn file(&mut self, name: &str) -> PathBuf {
        self.draft.file(name)
    }

    /// Refuses what is written so far, if it would change an input.
    pub fn check(&self) -> Result {
        Ok(self.draft.check()?)
    }

    pub fn table(&mut self, name: &str, table: &CsvTable) -> Result {
        Ok(table.write(self.file(name))?)
    }

    pub fn result(&mut self, name: &str, table: &Table) -> Result {
        self.table(name, &CsvTable::from(table))
    }

    pub fn figure(&mut self, name: &str, figure: Figure) -> Result {
        Ok(io::write_text(self.file(name), figure.to_svg())?)
    }

    pub fn array(&mut self, name: &str, array: &Array<impl NpyElement, impl Dimension>) -> Result {
        Ok(io::write_npy(self.file(name), array)?)
    }

    /// Puts the results in place of the earlier ones, with this run's warnings beside them.
    pub fn finish(mut self) -> Result {
        let warnings = warnings();
        if !warnings.is_empty() {
            // Each example has its own, so that two can share a folder.
            let name = format!("{}_warnings.txt", self.example);
            io::write_text(self.file(&name), warnings.join("\n") + "\n")?;
            self.declared.push(name.into());
        }
        let folder = self.draft.folder().to_owned();
        let published = self.draft.publish().map_err(unwritable)?;
        debug_assert_eq!(
            published
                .files
                .iter()
                .find(|file| file.iter().count() == 1 && !self.declared.contains(file)),
            None,
            "a clash with an undeclared result would be found only after the work"
        );
        let files: Vec<String> =
            published.files.iter().map(|file| file.display().to_string()).collect();
        say!("\nWrote to {}: {}", folder.display(), listed(&files));
        for (old, new) in &published.kept {
            eprintln!(
                "warning: {} has the name of a result, but no run is known to have written it as it was, so it is kept as {}",
                folder.join(old).display(),
                new.display()
            );
        }
        if !published.neighbours.is_empty() {
            say!(
                "The other files there are from an earlier run of {}.",
                published.neighbours.join(" and ")
            );
        }
        Ok(())
    }
}

/// The names of the files, of which a cohort can have thousands.
fn listed(files: &[String]) -> String {
    const MOST: usize = 16;
    match files.split_at_checked(MOST) {
        Some((first, more)) if !more.is_empty() => {
            format!("{} and {} more", first.join(", "), more.len())
        }
        _ => files.join(", "),
    }
}
