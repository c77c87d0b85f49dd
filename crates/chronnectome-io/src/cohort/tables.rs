//! Tables with a row for each participant.

use std::path::Path;

use chronnectome_analysis::Participants;
use chronnectome_analysis::groups::CohortValues;

use crate::Error;
use crate::error::{Fault, Outcome, bail, in_file};
use crate::table::cell::{self, DecimalMarks, Kind};
use crate::table::{Row, Table};

/// What pandas and R call a column of row numbers.
const NAMELESS: [&str; 5] = ["", "index", "level_0", "X", "...1"];

/// Reads a table of participants, such as BIDS's `participants.tsv`, by the rules of any [text](crate#text).
///
/// # Errors
/// If the file cannot be opened or is broken, has no header, or as [`Participants::new`].
pub fn read_participants(path: impl AsRef<Path>) -> Result<Participants, Error> {
    in_file(path.as_ref(), || {
        Participants::new(columns(path.as_ref(), "participant")?).map_err(invalid)
    })
}

/// Reads a table with a row for each subject, such as an example's `values.csv`. See
/// [`CohortValues::from_table`].
///
/// # Errors
/// As [`read_participants`], or as `from_table`.
pub fn read_values(path: impl AsRef<Path>) -> Result<CohortValues, Error> {
    let table = read_participants(&path)?;
    in_file(path.as_ref(), || CohortValues::from_table(&table).map_err(invalid))
}

pub(crate) fn invalid(error: chronnectome_analysis::Error) -> Fault {
    Fault::Invalid(error.to_string())
}

/// A table with a header, and a row for each `thing`.
pub(crate) fn columns(path: &Path, thing: &str) -> Outcome<Vec<(String, Vec<String>)>> {
    let table = Table::read(path)?;
    let rows = table.rows().filter(|row| {
        row.as_ref().map_or(true, |row| {
            row.width() > 0 && (!row.is_comment || row.may_be_record(table.width()))
        })
    });
    let rows: Vec<Row> = rows.collect::<Outcome<_>>()?;
    // A title is narrower than the table.
    let start = rows.iter().position(|row| row.width() >= table.width().min(2)).unwrap_or(0);
    let (header, body) = match rows[start..].split_first() {
        Some((header, body)) if !body.is_empty() => (header, body),
        _ => bail!("it must have a header and a row for each {thing}"),
    };
    let mut names = header.names();
    if cell::kind(header.cell(0)) == Kind::Integer || header.cell(0).starts_with("sub-") {
        bail!("line {} must name the columns, but starts with {}", header.line, header.cell(0));
    }
    // R leaves out the name of its row numbers.
    if body.iter().all(|row| row.cells.len() == names.len() + 1)
        && body.iter().any(|row| row.width() > names.len())
    {
        names.insert(0, String::new());
    }
    if let Some(row) = body.iter().find(|row| {
        row.width() > names.len() || row.cells.len() < names.len() && table.is_split_by_spaces()
    }) {
        bail!(
            "line {} has {} cells, but the header has {} names",
            row.line,
            row.width(),
            names.len()
        );
    }
    let indices = index_columns(&names, body)?;
    // One table has one decimal mark, so 1.658 beside a column of decimal commas has a thousands separator.
    let (mut columns, mut marks) = (Vec::new(), table.marks());
    for (column, name) in names.into_iter().enumerate().skip(indices) {
        if !name.is_empty() || column == indices {
            columns.push((name, cells(&mut marks, body, column)?));
        }
    }
    marks.finish()?;
    Ok(columns)
}

/// How many of the first columns are row numbers that pandas or R wrote. Taken for identifiers, those
/// of a sorted or filtered table would give people each other's files.
fn index_columns(names: &[String], body: &[Row]) -> Outcome<usize> {
    let has_identifier = names.iter().any(|name| Participants::names_an_identifier(name));
    for (column, name) in names.iter().enumerate() {
        let is_nameless = name.starts_with("Unnamed: ") || NAMELESS.contains(&name.as_str());
        if !is_nameless || body.iter().any(|row| cell::kind(row.cell(column)) != Kind::Integer) {
            return Ok(column);
        }
        let counts_from = |start: usize| {
            body.iter().zip(start..).all(|(row, number)| row.cell(column) == number.to_string())
        };
        if !has_identifier && !counts_from(0) && !counts_from(1) {
            bail!(
                "its column {} may hold row numbers or participants: name the participants' column participant_id",
                column + 1
            );
        }
    }
    bail!("it has no column but row numbers")
}

/// A column's cells, with decimal points if they are numbers.
fn cells(marks: &mut DecimalMarks, rows: &[Row], column: usize) -> Outcome<Vec<String>> {
    if rows.iter().any(|row| cell::kind(row.cell(column)) == Kind::Text) {
        return Ok(rows.iter().map(|row| cell::name(row.cell(column))).collect());
    }
    for row in rows {
        marks.number(row.cell(column), row.line, column)?;
    }
    Ok(rows.iter().map(|row| cell::plain(row.cell(column)).into_owned()).collect())
}
