use std::fmt::Display;

/// A result as named columns of one length. `chronnectome_io::CsvTable::from` makes one ready to write.
///
/// A later release may add columns after those that a table has now.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    columns: Vec<(String, Column)>,
}

/// The cells of one column of a [`Table`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Names, which are empty where there is none.
    Text(Vec<String>),
    /// Whole numbers.
    Counts(Vec<usize>),
    /// Numbers, which are NaN where they are undefined.
    Numbers(Vec<f64>),
    /// Yes or no.
    Flags(Vec<bool>),
}

impl Table {
    /// Each column with its name, in order.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &Column)> + Clone {
        self.columns.iter().map(|(name, column)| (name.as_str(), column))
    }

    /// The column of this name, if there is one.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns().find(|(heading, _)| *heading == name).map(|(_, column)| column)
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        match self.columns.first() {
            Some((_, Column::Text(cells))) => cells.len(),
            Some((_, Column::Counts(cells))) => cells.len(),
            Some((_, Column::Numbers(cells))) => cells.len(),
            Some((_, Column::Flags(cells))) => cells.len(),
            None => 0,
        }
    }
}

/// Builds a table a column at a time from its rows, so that each name stands beside its value.
#[doc(hidden)]
#[derive(Debug)]
pub struct TableOf<R> {
    rows: Vec<R>,
    table: Table,
}

impl<R> TableOf<R> {
    pub fn new(rows: impl IntoIterator<Item = R>) -> Self {
        Self { rows: rows.into_iter().collect(), table: Table { columns: Vec::new() } }
    }

    pub fn text<T: Display>(self, name: &str, cell: impl Fn(&R) -> T) -> Self {
        self.with(name, Column::Text, |row| cell(row).to_string())
    }

    pub fn numbers<T: Into<Option<f64>>>(self, name: &str, cell: impl Fn(&R) -> T) -> Self {
        self.with(name, Column::Numbers, |row| cell(row).into().unwrap_or(f64::NAN))
    }

    pub fn counts(self, name: &str, cell: impl Fn(&R) -> usize) -> Self {
        self.with(name, Column::Counts, cell)
    }

    pub fn flags(self, name: &str, cell: impl Fn(&R) -> bool) -> Self {
        self.with(name, Column::Flags, cell)
    }

    pub fn finish(self) -> Table {
        self.table
    }

    fn with<T>(mut self, name: &str, kind: fn(Vec<T>) -> Column, cell: impl Fn(&R) -> T) -> Self {
        self.table.columns.push((name.to_owned(), kind(self.rows.iter().map(cell).collect())));
        self
    }
}
