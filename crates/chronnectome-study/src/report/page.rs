//! The report as the template takes it. The template escapes all text, so only our own SVG goes in as markup.

use askama::Template;

/// A longer table is cut, and links to its file.
const MOST_ROWS: usize = 25;

#[derive(Template)]
#[template(path = "report.html")]
pub(super) struct Page<'a> {
    pub(super) title: &'a str,
    pub(super) summary: &'a str,
    /// The findings of each section that has some.
    pub(super) findings: &'a [&'a [Finding]],
    pub(super) doubted_findings: usize,
    pub(super) doubts: &'a [String],
    pub(super) hidden_doubts: usize,
    pub(super) notices: &'a [String],
    pub(super) sections: &'a [Section],
    pub(super) methods: &'a [String],
    pub(super) references: &'a [String],
}

pub(super) struct Finding {
    pub(super) text: String,
    /// The anchor and the title of the section that has its evidence.
    pub(super) anchor: String,
    pub(super) section: String,
    pub(super) is_positive: bool,
    /// What casts doubt on this finding in particular.
    pub(super) doubts: Vec<String>,
    pub(super) verdicts: Vec<Verdict>,
}

impl Finding {
    fn failed_checks(&self) -> impl Iterator<Item = &Verdict> {
        self.verdicts.iter().filter(|verdict| verdict.standing == Standing::Doubtful)
    }

    pub(super) fn is_doubted(&self) -> bool {
        self.failed_checks().next().is_some()
    }

    /// The finding for a reader who does not see the page, and who must not miss the checks against it.
    pub(super) fn with_failed_checks(&self) -> String {
        let checks: String = self
            .failed_checks()
            .map(|verdict| format!(" [{}: {}]", verdict.check, verdict.headline.to_lowercase()))
            .collect();
        format!("{}{checks}", self.text)
    }
}

/// What one check says of one finding.
pub(super) struct Verdict {
    pub(super) check: &'static str,
    pub(super) standing: Standing,
    /// A few words, and then their grounds.
    pub(super) headline: &'static str,
    pub(super) grounds: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Holds,
    Doubtful,
    /// The check cannot tell, or did not run.
    Open,
}

impl Standing {
    /// The class that colours it, and a sign for those who cannot see the colour.
    pub(super) fn marks(self) -> (&'static str, &'static str) {
        match self {
            Self::Holds => ("holds", "✓"),
            Self::Doubtful => ("doubtful", "!"),
            Self::Open => ("open", "?"),
        }
    }
}

pub(super) struct Section {
    pub(super) anchor: String,
    pub(super) title: String,
    pub(super) blocks: Vec<Block>,
}

pub(super) enum Block {
    Text(String),
    Figure(Picture),
    Table(Grid),
}

pub(super) struct Picture {
    pub(super) number: usize,
    pub(super) file: String,
    pub(super) svg: String,
    pub(super) caption: String,
}

pub(super) struct Grid {
    pub(super) caption: String,
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    pub(super) hidden_rows: usize,
    /// The table in `tables/` that has these values in full.
    pub(super) file: String,
    /// The first columns, which hold words and not numbers.
    pub(super) text_columns: usize,
}

impl Grid {
    pub(super) fn new(
        caption: impl Into<String>,
        file: &str,
        text_columns: usize,
        header: &[&str],
    ) -> Self {
        let header = header.iter().map(|&name| name.into()).collect();
        Self {
            caption: caption.into(),
            header,
            rows: Vec::new(),
            hidden_rows: 0,
            file: file.into(),
            text_columns,
        }
    }

    pub(super) fn rows<R: IntoIterator<Item = String>>(
        mut self,
        mut rows: impl Iterator<Item = R>,
    ) -> Self {
        self.rows = rows.by_ref().take(MOST_ROWS).map(|row| row.into_iter().collect()).collect();
        self.hidden_rows = rows.count();
        self
    }
}
