//! A table of numbers, with its names and without its index.

use std::path::Path;

use ndarray::Array2;

use super::cell::{self, Kind};
use super::head::Head;
use super::index::{Leading, is_sub_brick, may_name_an_index, names_an_index};
use super::timeline::{Timeline, names_runs, names_times};
use super::{FirstColumn, Header, Row, Table, labels};
use crate::error::{Outcome, bail, quoted};
use crate::source::reserved;

const MAX_CELLS: usize = 1 << 26;
const MAX_ROWS: usize = 1 << 22;

/// What a table is for, which settles some doubts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Rows are volumes, so one of empty cells between others is a gap and keeps its place.
    Volumes,
    /// Rows are regions, whose labels may be any mix of words and numbers. One of empty cells between
    /// others is missing, and keeps its place.
    Regions,
    /// Rows are volumes, whose number is checked against the signals', so empty ones are skipped.
    Confounds,
    SquareMatrix,
}

pub(crate) struct NumericTable {
    pub(crate) values: Array2<f64>,
    pub(crate) column_names: Option<Vec<String>>,
    pub(crate) row_names: Option<Vec<String>>,
    /// Where each row and column of the values stands in the file, from 1.
    pub(crate) lines: Vec<usize>,
    pub(crate) columns: Vec<usize>,
    pub(crate) timeline: Timeline,
}

/// What a first look at the body shows.
#[derive(Default)]
struct Survey {
    lines: Vec<usize>,
    first_column: Vec<String>,
    is_filled: Vec<bool>,
    /// Whether each column has had nothing but words, or no value.
    is_words: Vec<bool>,
    has_decimals: bool,
}

impl NumericTable {
    pub(crate) fn read(
        path: &Path,
        header: Header,
        first: FirstColumn,
        purpose: Purpose,
    ) -> Outcome<Self> {
        let table = Table::read(path)?;
        let head = table.head(header, purpose)?;
        let Survey { lines, first_column, is_filled, is_words, has_decimals } =
            survey(table.body(&head, purpose))?;
        let index = match (first, Leading::of(&first_column, purpose)) {
            (FirstColumn::Labels, _) => Leading::Labels,
            (FirstColumn::Data, Leading::Count | Leading::Rising) => Leading::Values,
            (_, found) => found,
        };
        let mut names = head.names.clone();
        if head.is_guess
            && index == Leading::Values
            && names.iter().flatten().any(|name| names_an_index(name))
        {
            names = None;
        }
        let width = is_filled.len().max(names.as_ref().map_or(0, Vec::len));
        if let Some(short) = names.as_mut().filter(|names| names.len() < width) {
            match index {
                Leading::Labels | Leading::Count if short.len() + 1 == width => {
                    short.insert(0, String::new())
                }
                _ if short.len() == 1 || table.separator == super::Separator::Spaces => {
                    names = None
                }
                _ => bail!(
                    "the header has {} names, but the rows below have {width} cells",
                    short.len()
                ),
            }
        }
        let name = |column: usize| names.as_ref().map(|names| names[column].as_str());
        let mut has_index = match name(0) {
            _ if width == 1 => false,
            _ if index == Leading::Labels => true,
            _ if purpose == Purpose::SquareMatrix => {
                width == lines.len() + 1 && (names.is_some() || index != Leading::Values)
            }
            _ if first == FirstColumn::Data => false,
            Some(name) if names_an_index(name) => true,
            // X is R's name for an index, but also an old name for a translation.
            Some("X") => index == Leading::Count,
            Some(name) => index != Leading::Values && may_name_an_index(name),
            None => index == Leading::Count && lines.len() > 4 && has_decimals,
        };
        let asks =
            first == FirstColumn::Detect && matches!(purpose, Purpose::Volumes | Purpose::Regions);
        // Where rows are volumes, a column with a name of its own is a region.
        if asks
            && !has_index
            && width > 1
            && (purpose == Purpose::Regions || name(0).is_none_or(|name| name.is_empty()))
        {
            has_index = table.has_numeric_labels(&head, &first_column, purpose)?;
        }
        // A second index, as after a frame was saved twice, and a spacer without a name are no data.
        let is_data = |&column: &usize| match name(column) {
            _ if column == 0 && first == FirstColumn::Data => true,
            Some(name) if purpose != Purpose::SquareMatrix && names_an_index(name) => false,
            // Confounds are chosen by name, so a column of notes among them does no harm.
            Some(_)
                if purpose == Purpose::Confounds
                    && is_words.get(column) == Some(&true)
                    && is_filled[column] =>
            {
                false
            }
            Some("") => is_filled.get(column) == Some(&true),
            _ => true,
        };
        let mut columns: Vec<usize> = (usize::from(has_index)..width).filter(is_data).collect();
        let mut timeline = Timeline::default();
        if purpose == Purpose::Volumes {
            let numbers_in = |column: usize| -> Vec<f64> {
                let rows = table.body(&head, purpose).take(lines.len()).flatten();
                rows.map(|row| cell::number(row.cell(column)).unwrap_or(f64::NAN)).collect()
            };
            let named = |is_wanted: &dyn Fn(&str) -> bool| {
                (0..width).find(|&column| name(column).is_some_and(is_wanted))
            };
            let time = named(&|name| name.eq_ignore_ascii_case("time"))
                .filter(|column| !columns.contains(column));
            let runs = named(&names_runs).map(|column| (column, numbers_in(column)));
            // A region could have that name, but not whole numbers alone.
            let runs =
                runs.filter(|(_, runs)| runs.iter().all(|run| run.is_nan() || run.fract() == 0.0));
            columns
                .retain(|column| runs.as_ref().is_none_or(|(run_column, _)| run_column != column));
            let times = time.or(has_index.then_some(0)).map(numbers_in);
            timeline = Timeline::of(
                lines.len(),
                times.as_deref(),
                runs.as_ref().map(|(_, runs)| &runs[..]),
            )?;
            // Any other index may count volumes, in steps of 1 or more.
            let are_times = time.is_some() || name(0).is_some_and(names_times);
            timeline.step = timeline.step.filter(|&step| are_times && step != 1.0);
        }
        if columns.is_empty() || lines.len().saturating_mul(columns.len()) > MAX_CELLS {
            bail!(
                "the table has {} rows and {} columns of data, but must have 1 to {MAX_CELLS} cells",
                lines.len(),
                columns.len()
            );
        }
        let values = table.values(
            table.body(&head, purpose).take(lines.len()),
            lines.len(),
            &columns,
            purpose,
        )?;
        if has_index && index == Leading::Mixed {
            let mut marks = table.marks();
            lines
                .iter()
                .zip(&first_column)
                .try_for_each(|(&line, cell)| marks.number(cell, line, 0).map(drop))?;
        }
        let mut found = Self {
            values,
            column_names: names
                .map(|names| columns.iter().map(|&column| names[column].clone()).collect()),
            row_names: has_index
                .then(|| first_column.iter().map(|cell| cell::name(cell)).collect()),
            lines,
            columns: columns.iter().map(|column| column + 1).collect(),
            timeline,
        };
        if purpose == Purpose::Volumes {
            found.check_one_statistic(head.names.as_deref().unwrap_or_default())?;
            found.settle_ramps(first)?;
        }
        Ok(found)
    }

    /// With several options, AFNI's 3dROIstats gives each region a column for each statistic.
    fn check_one_statistic(&self, header: &[String]) -> Outcome<()> {
        let names = self.column_names.as_deref().unwrap_or_default();
        let statistic = |name: &String| name.split('_').next().map(str::to_owned);
        match names.iter().find(|name| statistic(name) != statistic(&names[0])) {
            Some(other) if header.iter().any(|name| is_sub_brick(name)) && other.contains('_') => {
                bail!(
                    "it has several statistics of each region, such as {} and {}: save one",
                    quoted(&names[0]),
                    quoted(other)
                )
            }
            _ => Ok(()),
        }
    }

    /// No signal goes up in equal steps. Such a column is dropped if it is named like an index, and
    /// is otherwise in doubt.
    fn settle_ramps(&mut self, first: FirstColumn) -> Outcome<()> {
        let is_ramp: Vec<bool> = self
            .values
            .columns()
            .into_iter()
            .map(|column| labels::is_ramp(&column.to_vec()))
            .collect();
        if first == FirstColumn::Data || !is_ramp.contains(&true) || !is_ramp.contains(&false) {
            return Ok(());
        }
        let mut kept = Vec::new();
        for (column, is_ramp) in is_ramp.into_iter().enumerate() {
            let name = self.column_names.as_ref().map(|names| names[column].as_str());
            match self.columns[column] {
                _ if !is_ramp => kept.push(column),
                _ if name.is_some_and(may_name_an_index) => {}
                1 => bail!(
                    FirstColumn,
                    "column 1 rises in equal steps, and could be times or a region: say whether it holds labels"
                ),
                place => bail!(
                    "column {place} rises in equal steps, like a time or an index: remove it, or name it `time`"
                ),
            }
        }
        self.values = self.values.select(ndarray::Axis(1), &kept);
        self.column_names = self
            .column_names
            .take()
            .map(|names| kept.iter().map(|&column| names[column].clone()).collect());
        self.columns = kept.iter().map(|&column| self.columns[column]).collect();
        Ok(())
    }
}

impl Table {
    fn body(&self, head: &Head, purpose: Purpose) -> impl Iterator<Item = Outcome<Row<'_>>> {
        let first = head.first_data_line;
        self.rows().filter(move |row| match row {
            Ok(row) if row.line < first || self.is_remark(row, purpose) => false,
            Ok(row) => {
                row.width() > 0
                    || matches!(purpose, Purpose::Volumes | Purpose::Regions)
                        && row.cells.len() >= self.width.max(2)
            }
            Err(_) => true,
        })
    }

    /// Whether a first column of numbers names the rows, as AFNI's labels do. It is an error if it only may.
    fn has_numeric_labels(
        &self,
        head: &Head,
        first_column: &[String],
        purpose: Purpose,
    ) -> Outcome<bool> {
        let first_cells: Vec<&str> =
            first_column.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
        let sample: Vec<Row> = self.body(head, purpose).take(200).collect::<Outcome<_>>()?;
        let next: Vec<&str> = sample.iter().map(|row| row.cell(1)).collect();
        let data: Vec<&str> = sample
            .iter()
            .flat_map(|row| row.cells.iter().skip(1).take(20))
            .map(AsRef::as_ref)
            .collect();
        if first_cells.is_empty() {
            return Ok(false);
        }
        let are_whole = labels::are_whole_among_fractions(&first_cells, &data);
        let are_distinct =
            first_cells.iter().collect::<std::collections::HashSet<_>>().len() == first_cells.len();
        if purpose == Purpose::Regions
            && are_whole
            && are_distinct
            && first_cells.iter().all(|cell| cell::kind(cell) == Kind::Integer)
        {
            return Ok(true);
        } else if are_whole || labels::stand_out(&first_cells, &next, &data) {
            bail!(
                FirstColumn,
                "the numbers in column 1, from {}, could be labels or data: say which",
                quoted(first_cells[0])
            );
        }
        Ok(false)
    }

    fn values<'a>(
        &self,
        rows: impl Iterator<Item = Outcome<Row<'a>>>,
        count: usize,
        columns: &[usize],
        purpose: Purpose,
    ) -> Outcome<Array2<f64>> {
        let (mut values, mut marks) = (reserved(count * columns.len())?, self.marks());
        let needed = columns[columns.len() - 1] + 1;
        for (index, row) in rows.enumerate() {
            let row = row?;
            if row.cells.len() < needed {
                bail!(
                    "line {} has {} cells, but the table has {needed} columns",
                    row.line,
                    row.cells.len()
                );
            }
            for &column in columns {
                // The Fisher z of a region with itself is infinite.
                let is_diagonal =
                    purpose == Purpose::SquareMatrix && columns.get(index) == Some(&column);
                values.push(match row.cell(column) {
                    text if is_diagonal && cell::number(text).is_some_and(f64::is_infinite) => {
                        f64::NAN
                    }
                    text => marks.number(text, row.line, column)?,
                });
            }
        }
        marks.finish()?;
        Ok(Array2::from_shape_vec((count, columns.len()), values)
            .expect("each row gave each column"))
    }
}

fn survey<'a>(rows: impl Iterator<Item = Outcome<Row<'a>>>) -> Outcome<Survey> {
    let (mut survey, mut used) = (Survey::default(), 0);
    let mut shortest = (usize::MAX, 0);
    for row in rows {
        let row = row?;
        if survey.lines.len() == MAX_ROWS {
            bail!("the table has more than the limit of {MAX_ROWS} rows");
        }
        survey.lines.push(row.line);
        survey.first_column.push(row.cell(0).to_owned());
        if row.width() > 0 {
            used = survey.lines.len();
            shortest = shortest.min((row.cells.len(), row.line));
        }
        survey.is_filled.resize(survey.is_filled.len().max(row.width()), false);
        if let (cells, line) = shortest
            && cells < survey.is_filled.len()
        {
            let other = if line == row.line {
                "an earlier line".into()
            } else {
                format!("line {}", row.line)
            };
            bail!("line {line} has {cells} cells, but {other} has {}", survey.is_filled.len());
        }
        for (filled, cell) in survey.is_filled.iter_mut().zip(&row.cells) {
            *filled |= !cell.is_empty();
        }
        survey.is_words.resize(survey.is_filled.len(), true);
        let is_word = |cell: &str| {
            cell.is_empty()
                || cell.starts_with(char::is_alphabetic) && cell::kind(cell) == Kind::Text
        };
        for (words, cell) in survey.is_words.iter_mut().zip(&row.cells) {
            *words = *words && is_word(cell);
        }
        survey.has_decimals = survey.has_decimals || row.count(Kind::Decimal) > 0;
    }
    if used == 0 {
        bail!("the table has a header but no rows of numbers");
    }
    survey.lines.truncate(used);
    survey.first_column.truncate(used);
    Ok(survey)
}
