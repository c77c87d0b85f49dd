//! Tells a numeric table's title and header from its data.

use super::cell::{self, Kind};
use super::labels;
use super::separator::Separator;
use super::{Header, Purpose, Row, Table};
use crate::error::{Outcome, bail, quoted};

const MAX_TITLE_LINES: usize = 1000;

pub(super) struct Head {
    pub(super) names: Option<Vec<String>>,
    /// Whether the names come from a comment, which may be no header at all.
    pub(super) is_guess: bool,
    pub(super) first_data_line: usize,
}

impl Table {
    pub(super) fn head(&self, header: Header, purpose: Purpose) -> Outcome<Head> {
        let (mut above, mut comment) = (Vec::new(), None);
        let mut rows = self.rows();
        let first = loop {
            let Some(row) = rows.next().transpose()? else {
                bail!("the table has no rows of numbers")
            };
            if self.is_remark(&row, purpose) {
                comment = Some(row).filter(|row| !row.names().is_empty()).or(comment);
            } else if self.starts_data(&row) || self.is_blank_data(&row, &above, header, purpose)? {
                break row;
            } else if above.len() == MAX_TITLE_LINES {
                bail!("the table has no rows of numbers in its first {MAX_TITLE_LINES} lines");
            } else if row.width() > 0 {
                above.push(row);
            }
        };
        let head = |names, is_guess, first_data_line| Ok(Head { names, is_guess, first_data_line });
        if let Some(row) = self.text_header(&above)? {
            // Below a header may come units, but a row with a number in it is data, however odd.
            let odd =
                above.iter().find(|other| other.line > row.line && other.count(Kind::Decimal) > 0);
            return head(Some(row.names()), false, odd.unwrap_or(&first).line);
        }
        let comment = comment.filter(|row| row.names().len() == self.width);
        let is_afni = comment
            .as_ref()
            .is_some_and(|row| row.cells.iter().all(|c| c.is_empty() || c.starts_with('#')));
        let below = rows.flatten().filter(|row| !self.is_remark(row, purpose) && row.width() > 0);
        let is_header = match header {
            _ if is_afni => false,
            Header::Detect => is_numeric_header(&first, below, purpose)?,
            Header::Present => true,
            Header::Absent => false,
        };
        if is_header {
            return head(
                Some(first.names()).filter(|names| names.len() + 1 >= self.width),
                false,
                first.line + 1,
            );
        }
        head(comment.map(|row| row.names()), !is_afni, first.line)
    }

    /// A comment, and not a row that merely starts like one.
    pub(super) fn is_remark(&self, row: &Row, purpose: Purpose) -> bool {
        let is_marked_name = matches!(purpose, Purpose::Regions | Purpose::SquareMatrix)
            && row.may_be_record(self.width)
            // Neither AFNI's header, whose every cell is marked, nor a row of values that was commented out.
            && !row.cell(1).starts_with('#')
            && cell::kind(row.cell(0).trim_start_matches(['#', '%', '/'])) != Kind::Decimal;
        row.is_comment && !row.may_be_data(self.width) && !is_marked_name
    }

    /// A first region or volume that is all missing has no number to show that it is data. With
    /// empty cells it looks like a padded title, unless it follows the header.
    fn is_blank_data(
        &self,
        row: &Row,
        above: &[Row],
        header: Header,
        purpose: Purpose,
    ) -> Outcome<bool> {
        let values = row.cells.iter().skip(1);
        if purpose == Purpose::Confounds
            || row.cells.len() < self.width.max(2)
            || values.clone().any(|cell| cell::kind(cell) != Kind::Missing)
        {
            return Ok(false);
        }
        let follows_header = above
            .last()
            .is_some_and(|last| last.line + 1 == row.line && last.width() + 1 >= self.width.max(3));
        if row.width() == self.width || follows_header {
            return Ok(true);
        } else if purpose != Purpose::Regions || !above.is_empty() {
            return Ok(false);
        }
        let next = self.rows().flatten().find(|next| next.line == row.line + 1);
        let is_like_next = |next: Row| {
            self.starts_data(&next) && (cell::kind(next.cell(0)) == Kind::Text) == (row.width() > 0)
        };
        match header {
            _ if !next.is_some_and(is_like_next) => Ok(false),
            Header::Detect => bail!(
                Header,
                "line {} could be a title or a region without values: say whether it is a header",
                row.line
            ),
            // The row is then taken for the header, or for data.
            Header::Present | Header::Absent => Ok(true),
        }
    }

    /// A row of numbers, perhaps after a label. One with a stray word among its decimals counts
    /// too, so that it is reported and not skipped as a title.
    fn starts_data(&self, row: &Row) -> bool {
        let grouped = row.cells.iter().filter(|cell| cell::has_thousands_separators(cell)).count();
        let (text, decimals) =
            (row.count(Kind::Text) - grouped, row.count(Kind::Decimal) + grouped);
        let numbers = decimals + row.count(Kind::Integer);
        let is_labelled =
            text == 1 && cell::kind(row.cell(0)) == Kind::Text && row.cells.len() >= self.width;
        let is_padded_title = row.width() <= 2 && self.width > 3;
        let is_spoilt = decimals > text || decimals == text && row.width() == self.width;
        if text == 0 {
            row.width() > 0
        } else {
            numbers > 0 && !is_padded_title && (is_labelled || is_spoilt)
        }
    }

    fn text_header<'a>(&self, above: &'a [Row<'a>]) -> Outcome<Option<&'a Row<'a>>> {
        // R leaves out the name of its row labels, and a last region may be missing throughout.
        let fits = |row: &&Row| {
            let named = row.cells.iter().filter(|cell| !cell.is_empty()).count();
            let is_wide = row.width() + 1 >= self.width && row.width() <= self.first_row_cells();
            is_wide && (2 * named > row.width()) && (named > 1 || self.width <= 2)
        };
        // Between spaces any title has many cells, and between other separators units may follow.
        if self.separator == Separator::Spaces {
            return Ok(above.last().filter(fits));
        }
        let exact = above.iter().filter(fits).find(|row| row.width() >= self.width);
        match (exact.or(above.last().filter(fits)), above.last()) {
            (None, Some(row)) if row.width() > 2.max(self.width / 2) => {
                let (line, names, start) = (row.line, row.width(), quoted(row.cell(0)));
                bail!(
                    "line {line} has {names} names, from {start}, but the rows below have {} cells",
                    self.width
                )
            }
            (header, _) => Ok(header),
        }
    }

    /// The cells of the first row of data, empty ones included.
    fn first_row_cells(&self) -> usize {
        let first = self.rows().flatten().find(|row| !row.is_comment && self.starts_data(row));
        first.map_or(0, |row| row.cells.len()).max(self.width)
    }
}

/// Whether a first row of numbers labels the columns, as pandas' default and atlas labels do.
fn is_numeric_header<'a>(
    first: &Row,
    below: impl Iterator<Item = Row<'a>> + Clone,
    purpose: Purpose,
) -> Outcome<bool> {
    let corner = cell::kind(first.cell(0));
    let has_corner = corner == Kind::Text || first.cell(0).is_empty();
    let cells = first.cells.get(usize::from(has_corner)..first.width()).unwrap_or_default();
    let labels: Vec<f64> = cells.iter().filter_map(|cell| cell::number(cell)).collect();
    let sample: Vec<Row> = below.clone().take(20).collect();
    let doubt = || {
        bail!(
            Header,
            "the numbers in line {} could be labels or data: say whether they are a header",
            first.line
        )
    };
    if labels.is_empty() || labels.len() < cells.len() {
        return Ok(false);
    } else if purpose == Purpose::SquareMatrix {
        return Ok(labels.iter().all(|label| label.is_finite()) && below.count() == labels.len());
    } else if labels.iter().any(|label| label.fract() != 0.0) {
        return if purpose != Purpose::Confounds && is_unlike(first, &sample, has_corner) {
            doubt()
        } else {
            Ok(false)
        };
    }

    let Some(second) = sample.first() else { return Ok(false) };
    let above_decimals = sample.iter().any(|row| row.count(Kind::Decimal) > 0);
    let as_integers = first.count(Kind::Decimal) == 0;
    let rises = labels.is_sorted_by(|a, b| a < b) && labels.len() + usize::from(has_corner) > 1;
    let heads_an_index = has_corner && cell::kind(second.cell(0)) != Kind::Text;
    if rises && as_integers && (above_decimals || heads_an_index) {
        return Ok(true);
    }
    let counts_up = labels.len() > 2
        && labels[0] <= 1.0
        && labels.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let has_fractions = |row: &Row| {
        row.cells.iter().any(|cell| cell::number(cell).is_some_and(|x| x.fract().abs() > 0.0))
    };
    let mut distinct = labels.clone();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let stands_out =
        labels.len() > 3 && distinct.len() == labels.len() && sample.iter().all(has_fractions);
    let is_lone_label =
        first.width() == 1 && as_integers && sample.len() > 9 && sample.iter().all(has_fractions);
    let is_odd = purpose != Purpose::Confounds && is_unlike(first, &sample, has_corner);
    if stands_out || is_lone_label || counts_up && as_integers || is_odd {
        doubt()
    } else {
        Ok(false)
    }
}

/// Whether a row's numbers are of another sort than those of the rows below it.
fn is_unlike(first: &Row, below: &[Row], has_corner: bool) -> bool {
    fn cells<'a>(row: &'a Row, has_corner: bool) -> Vec<&'a str> {
        row.cells[..row.width()].iter().skip(usize::from(has_corner)).map(AsRef::as_ref).collect()
    }
    let Some(second) = below.first() else { return false };
    let (first_cells, next) = (cells(first, has_corner), cells(second, has_corner));
    let data: Vec<&str> = below.iter().flat_map(|row| cells(row, has_corner)).collect();
    !first_cells.is_empty()
        && (labels::are_whole_among_fractions(&first_cells, &data)
            || labels::stand_out(&first_cells, &next, &data))
}
