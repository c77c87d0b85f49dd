//! A table whose rows are records of names and numbers, such as a list of contacts or edges.

use super::cell::{self, Kind};
use super::{Row, Table};
use crate::error::{Outcome, bail};

const MAX_TITLE_LINES: usize = 1000;

/// The rows below the title and header.
pub(crate) struct Records<'a, const FIELDS: usize> {
    table: &'a Table,
    first_line: usize,
    /// The column of each field, if a header names them all.
    pub(crate) named: Option<[usize; FIELDS]>,
    /// The names as written, which are none without a header.
    header: Vec<String>,
}

impl Table {
    /// `fields` has the accepted names of each field, in lower case.
    pub(crate) fn records<const FIELDS: usize>(
        &self,
        fields: [&[&str]; FIELDS],
    ) -> Outcome<Records<'_, FIELDS>> {
        let mut records = Records { table: self, first_line: 0, named: None, header: Vec::new() };
        for row in self.rows().take(MAX_TITLE_LINES) {
            let row = row?;
            let numbers = row.number_count();
            if numbers == 0 && records.named.is_none() {
                records.header = row.names();
                let columns = fields.map(|names| records.column(names));
                records.named = columns
                    .iter()
                    .all(Option::is_some)
                    .then(|| columns.map(Option::unwrap_or_default));
                if records.named.is_some() {
                    // R leaves out the name of its row labels.
                    if records.header.len() + 1 == self.width && !row.is_comment {
                        records.header.insert(0, String::new());
                        records.named =
                            records.named.map(|columns| columns.map(|column| column + 1));
                    }
                    continue;
                } else if row.is_comment || records.header.len() != self.width {
                    // A title or a remark, whose words name no columns.
                    records.header.clear();
                }
            }
            let is_data = records.named.is_some()
                || numbers > 0 && row.width() == self.width
                || numbers == row.width();
            if is_data
                && row.width() > 0
                && (!row.is_comment || row.may_be_record(self.width))
                && !self.is_title_above_header(&row, &records)
            {
                return Ok(Records { first_line: row.line, ..records });
            }
        }
        bail!("the table has no rows of data")
    }

    /// A title may hold a number and be as wide as the data, but then a row without any follows.
    fn is_title_above_header<const FIELDS: usize>(
        &self,
        row: &Row,
        records: &Records<FIELDS>,
    ) -> bool {
        let next = self
            .rows()
            .flatten()
            .find(|next| next.line > row.line && !next.is_comment && next.width() > 0);
        records.named.is_none()
            && row.count(Kind::Text) > 0
            && next.is_some_and(|next| {
                next.count(Kind::Text) == self.width && next.number_count() == 0
            })
    }
}

impl<'a, const FIELDS: usize> Records<'a, FIELDS> {
    /// The column that the header gives one of these names.
    pub(crate) fn column(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| self.header.iter().position(|heading| cell::folded(heading) == *name))
    }

    pub(crate) fn name(&self, column: usize) -> Option<&str> {
        self.header.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    pub(crate) fn width(&self) -> usize {
        self.table.width.max(self.header.len())
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Outcome<Row<'a>>> + use<'a, FIELDS> {
        let (first, width) = (self.first_line, self.table.width);
        self.table.rows().filter(move |row| match row {
            Ok(row) => {
                row.line >= first
                    && row.width() > 0
                    && (!row.is_comment || row.may_be_record(width))
            }
            Err(_) => true,
        })
    }
}

impl Row<'_> {
    /// A cell that must be there.
    pub(crate) fn field(&self, column: usize) -> Outcome<&str> {
        match self.cell(column) {
            text if text.is_empty() || text != "NA" && cell::kind(text) == Kind::Missing => {
                bail!("line {}, column {} has no value", self.line, column + 1)
            }
            text => Ok(text),
        }
    }
}
