//! Collects a report's parts, and writes each file into the run's draft.

use std::collections::HashSet;
use std::path::PathBuf;

use askama::Template;
use chronnectome_analysis::methods::papers::Paper;
use chronnectome_analysis::{SubjectFailure, Table, TableOf};
use chronnectome_io::{self as io, CsvTable, ResultDraft};
use chronnectome_plot::Figure;
use chronnectome_signal::{About, Note, Severity};

use super::page::{Block, Finding, Grid, Page, Picture, Section, Verdict};
use super::references;
use super::words::capitalised;
use crate::error::Result;
use crate::run::{Outcome, Study};

/// The notes of each severity that the report shows.
const MOST_NOTES: usize = 12;

pub(crate) struct Output {
    draft: ResultDraft,
    tables: Vec<(String, Table)>,
    notes: Vec<Note>,
    findings: Vec<Finding>,
    sections: Vec<Section>,
    figures: usize,
    /// The systems that lead each state, by which the findings name it.
    pub(super) state_names: Vec<String>,
    methods: Vec<String>,
    papers: Vec<Paper>,
    /// The subjects that one analysis skipped, though the others had them.
    failures: Vec<SubjectFailure>,
}

impl Output {
    pub(crate) fn new(draft: ResultDraft) -> Self {
        let (tables, notes, findings, sections, methods, papers, failures) = Default::default();
        Self {
            draft,
            tables,
            notes,
            findings,
            sections,
            figures: 0,
            state_names: Vec::new(),
            methods,
            papers,
            failures,
        }
    }

    pub(super) fn file(&mut self, name: &str) -> PathBuf {
        self.draft.file(name)
    }

    pub(crate) fn text(&mut self, name: &str, text: &str) -> Result<()> {
        Ok(io::write_text(self.file(name), text)?)
    }

    /// Refuses what is written so far, if it would change an input.
    pub(crate) fn check(&self) -> Result<()> {
        Ok(self.draft.check()?)
    }

    pub(super) fn table(&mut self, name: &str, table: Table) -> Result<()> {
        CsvTable::from(&table).write(self.file(&format!("tables/{name}.csv")))?;
        self.tables.push((name.into(), table));
        Ok(())
    }

    pub(crate) fn notes(&mut self, notes: &[Note]) {
        self.notes.extend_from_slice(notes);
    }

    pub(super) fn skipped(&mut self, analysis: &str, name: &str, cause: &str) {
        let message = format!("{name} is missing from {analysis}: {cause}");
        self.notes.push(Note::warning("failed_subject", message).of_subject(name));
    }

    pub(super) fn failures(&mut self, analysis: &str, failures: &[SubjectFailure]) {
        for failure in failures {
            self.skipped(analysis, &failure.name, &failure.cause);
        }
        self.failures.extend_from_slice(failures);
    }

    /// Starts a section. What follows goes into it.
    pub(super) fn section(&mut self, anchor: impl Into<String>, title: impl Into<String>) {
        self.sections.push(Section {
            anchor: anchor.into(),
            title: title.into(),
            blocks: Vec::new(),
        });
    }

    fn push(&mut self, block: Block) {
        self.sections.last_mut().expect("a section is started first").blocks.push(block);
    }

    pub(super) fn paragraph(&mut self, text: impl Into<String>) {
        self.push(Block::Text(text.into()));
    }

    pub(super) fn grid(&mut self, grid: Grid) {
        if !grid.rows.is_empty() {
            self.push(Block::Table(grid));
        }
    }

    /// `name` is ours, and never a user's text, since it names a file.
    pub(super) fn figure(
        &mut self,
        name: &str,
        figure: Figure,
        caption: impl Into<String>,
    ) -> Result<()> {
        let (file, svg) = (format!("{name}.svg"), figure.to_svg());
        self.text(&format!("figures/{file}"), &svg)?;
        self.figures += 1;
        self.push(Block::Figure(Picture {
            number: self.figures,
            file,
            svg,
            caption: caption.into(),
        }));
        Ok(())
    }

    /// Adds a finding of the current section. A positive one says that something differs.
    pub(super) fn finding(&mut self, mut text: String, is_positive: bool, doubts: Vec<String>) {
        let section = self.sections.last().expect("a section is started first");
        let (anchor, section) = (section.anchor.clone(), section.title.clone());
        for (state, name) in
            self.state_names.iter().enumerate().filter(|(_, name)| !name.is_empty())
        {
            text = text.replace(&format!("state {state} "), &format!("state {state} ({name}) "));
        }
        self.findings.push(Finding {
            text,
            anchor,
            section,
            is_positive,
            doubts,
            verdicts: Vec::new(),
        });
    }

    /// Puts the checks beside the last finding.
    pub(super) fn verdicts(&mut self, verdicts: Vec<Verdict>) {
        self.findings.last_mut().expect("a finding comes first").verdicts = verdicts;
    }

    pub(super) fn method(&mut self, paragraph: String) {
        if !paragraph.is_empty() {
            self.methods.push(paragraph);
        }
    }

    /// A test's paragraph. Tests that follow each other with one `inference` share a paragraph, which says it once.
    pub(super) fn test_method(&mut self, model: String, inference: String) {
        let earlier = self.methods.last().and_then(|paragraph| paragraph.strip_suffix(&inference));
        let paragraph = format!("{}{model} {inference}", earlier.unwrap_or_default());
        if earlier.is_some() {
            self.methods.pop();
        }
        self.methods.push(paragraph);
    }

    /// The paper as it stands in brackets, such as "Allen et al. 2014". It joins the references.
    pub(super) fn cite(&mut self, paper: Paper) -> String {
        if !self.papers.contains(&paper) {
            self.papers.push(paper);
        }
        paper.citation.replace(['(', ')'], "")
    }

    /// A method's paper in brackets after a space, or nothing if it has none.
    pub(super) fn cite_method(&mut self, about: About) -> String {
        Paper::of(about).map(|paper| format!(" ({})", self.cite(paper))).unwrap_or_default()
    }

    pub(super) fn write_report(&mut self, study: &Study) -> Result<()> {
        // Each analysis notes what it sees of the same subjects. Who has no values is in the table of subjects.
        let mut seen = HashSet::new();
        self.notes.retain(|note| {
            note.code != "left_out_without_values" && seen.insert(note.message.clone())
        });
        for note in &mut self.notes {
            note.message = with_advice(&study.found.without_folder(&note.message));
        }
        self.notes.sort_by_key(|note| std::cmp::Reverse(note.severity));
        self.table("notes", notes_table(&self.notes))?;

        self.papers.sort_by_key(|paper| paper.citation);
        let references: Vec<String> = self.papers.iter().map(references::as_text).collect();
        self.text(
            "references.bib",
            &self.papers.iter().map(references::as_bibtex).collect::<Vec<_>>().join("\n"),
        )?;
        self.text("methods.md", &references::methods_in_markdown(&self.methods, &references))?;

        let of_severity =
            |severity: Severity| self.notes.iter().filter(move |note| note.severity == severity);
        let [doubts, notices] = [Severity::Warning, Severity::Notice]
            .map(|severity| shown_notes(of_severity(severity)));
        let page = Page {
            title: study.settings().title.as_deref().unwrap_or_default(),
            summary: &super::cohort::summary(study),
            findings: &self.findings.chunk_by(|a, b| a.anchor == b.anchor).collect::<Vec<_>>(),
            doubted_findings: self.findings.iter().filter(|finding| finding.is_doubted()).count(),
            hidden_doubts: self.notes.len() - doubts.len() - notices.len(),
            doubts: &doubts,
            notices: &notices,
            sections: &self.sections,
            methods: &self.methods,
            references: &references,
        };
        let html = page.render().expect("writing to a string does not fail");
        self.text("report.html", &html)
    }

    pub(crate) fn publish(self, mut failures: Vec<SubjectFailure>) -> Result<Outcome> {
        let report = self.draft.folder().join("report.html");
        let kept = self.draft.publish()?.kept;
        failures.extend(self.failures);
        let findings = self.findings.iter().map(Finding::with_failed_checks).collect();
        Ok(Outcome { report, findings, notes: self.notes, failures, tables: self.tables, kept })
    }
}

/// At most three notes of one kind, so that one kind does not crowd out the others.
fn shown_notes<'a>(notes: impl Iterator<Item = &'a Note>) -> Vec<String> {
    let mut counts = std::collections::HashMap::new();
    let few = notes
        .filter(|note| *counts.entry(&note.code).and_modify(|count| *count += 1).or_insert(1) <= 3);
    few.take(MOST_NOTES).map(|note| sentence(&note.message)).collect()
}

/// A library's message as a sentence. It gets a capital only if it starts with one of our words, and not with a user's name.
pub(super) fn sentence(message: &str) -> String {
    let ours = [
        "the", "every", "left", "only", "no", "none", "a", "without", "state", "phase", "it",
        "its", "with",
    ];
    let is_ours = message.split(' ').next().is_some_and(|word| ours.contains(&word));
    let text = if is_ours { capitalised(message) } else { message.into() };
    if text.ends_with(['.', '?']) { text } else { text + "." }
}

/// Adds the key that does what a library's message advises.
pub(crate) fn with_advice(message: &str) -> String {
    let keys = [
        ("a code for missing values", "`missing` in [data]"),
        ("as a factor", "`factors` in [data]"),
        ("turn the cleaning off if they are clean", "band = \"none\" in [cleaning]"),
        ("or none to keep them in", "`strategy` in [cleaning]"),
        ("keep a share of the pairs", "`density` in [network]"),
        ("try fewer states", "`count` in [states]"),
        ("crop the recordings to one length", "`crop` in [cleaning]"),
        ("give them one length", "`crop` in [cleaning]"),
        ("leave such subjects out", "`lost_regions` in [exclude]"),
        ("name that column as the clusters", "`clusters` in [[tests]]"),
    ];
    match keys.into_iter().find(|(advice, _)| message.ends_with(advice)) {
        Some((_, key)) => format!("{message} ({key})"),
        None => message.into(),
    }
}

fn notes_table(notes: &[Note]) -> Table {
    TableOf::new(notes)
        .text("code", |&note| &note.code)
        .text(
            "severity",
            |note| if note.severity == Severity::Notice { "notice" } else { "warning" },
        )
        .text("subject", |&note| note.subject.as_deref().unwrap_or_default())
        .text("measure", |&note| note.measure.as_deref().unwrap_or_default())
        .text("message", |&note| &note.message)
        .finish()
}
