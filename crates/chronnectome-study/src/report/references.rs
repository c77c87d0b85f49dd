//! The methods and their references, as files for a manuscript.

use chronnectome_analysis::methods::papers::Paper;

pub(super) fn as_text(paper: &Paper) -> String {
    let parts =
        [paper.citation, paper.title, paper.journal].into_iter().filter(|part| !part.is_empty());
    format!("{}. doi:{}", parts.collect::<Vec<_>>().join(". "), paper.doi)
}

/// It has the authors' family names alone. A reference manager completes the entry from its DOI.
pub(super) fn as_bibtex(paper: &Paper) -> String {
    let (authors, year) =
        paper.citation.trim_end_matches(')').rsplit_once(" (").unwrap_or((paper.citation, ""));
    let first = authors.split([' ', ',']).next().unwrap_or_default();
    let key: String = first.chars().filter(char::is_ascii_alphabetic).collect();
    let authors = authors.replace(" et al.", " and others").replace(", ", " and ");
    // Double braces keep a title's capitals.
    let title = if paper.title.is_empty() { String::new() } else { format!("{{{}}}", paper.title) };
    let fields = [
        ("author", &*authors),
        ("title", &title),
        ("journal", paper.journal),
        ("year", year),
        ("doi", paper.doi),
    ];
    let lines = fields.into_iter().filter(|(_, value)| !value.is_empty());
    let lines: String = lines.map(|(name, value)| format!("  {name} = {{{value}}},\n")).collect();
    format!("@article{{{}{year},\n{lines}}}\n", key.to_lowercase())
}

pub(super) fn methods_in_markdown(paragraphs: &[String], references: &[String]) -> String {
    // A user's name for a group or a column must not become markup.
    let plain = |text: &String| {
        text.replace('\\', "\\\\")
            .replace('<', "\\<")
            .replace('*', "\\*")
            .replace('[', "\\[")
            .replace('`', "\\`")
    };
    let mut text = String::from("# Methods\n");
    for paragraph in paragraphs {
        text += &format!("\n{}\n", plain(paragraph));
    }
    if !references.is_empty() {
        text += "\n## References\n\n";
        text.extend(references.iter().map(|reference| format!("- {reference}\n")));
    }
    text
}
