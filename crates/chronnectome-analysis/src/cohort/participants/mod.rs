mod identifiers;
mod levels;

use std::collections::{BTreeSet, HashMap};

use chronnectome_internal::names::{normalised, some_of};

use self::identifiers::{
    OCCASIONS, identifier_among, rank_as_identifier, without_occasions, without_prefix,
};
pub(crate) use self::identifiers::{folded, person_in};
use crate::Error;
use crate::error::in_table;

/// A table with a row for each participant, or for each of their sessions.
///
/// The identifier is the column named like `participant_id`, `subject` or `id`, or else the first. `sub-01` and `01` are
/// one person. Cells are text, and are missing if they are empty, `n/a`, `NA` or `NaN`. As in BIDS, `M`, `m` and `male`
/// are one level of `sex`, and likewise for `handedness`.
///
/// ```
/// use chronnectome_analysis::Participants;
///
/// let table = Participants::new([("participant_id", ["01", "02"]), ("group", ["control", "patient"])])?;
/// assert_eq!(table.row_of("data/sub-02_task-rest_bold.tsv"), Some(1));
/// # Ok::<(), chronnectome_analysis::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Participants {
    columns: Vec<(String, Vec<String>)>,
    /// Each column's place by its name.
    places: HashMap<String, usize>,
    identifier: usize,
    occasion: Option<usize>,
    names: Vec<String>,
    /// Each row by its name without `sub-`.
    rows: HashMap<String, usize>,
}

pub(crate) fn is_missing(cell: &str) -> bool {
    ["", "n/a", "na", "nan", "#n/a", "<na>"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// `1` is `1.0`.
fn is_same_value(cell: &str, value: &str) -> bool {
    cell == normalised(value) || cell.parse::<f64>().is_ok_and(|number| value.parse() == Ok(number))
}

impl Participants {
    /// A table of named columns. A person may have several rows if a column `session_id`, `session`,
    /// `visit`, `timepoint`, `task`, `condition` or `run` tells them apart.
    ///
    /// # Errors
    /// If there are no rows, columns differ in length or share a name, or an identifier is missing or stands twice.
    pub fn new(
        columns: impl IntoIterator<Item = (impl Into<String>, impl IntoIterator<Item = impl ToString>)>,
    ) -> Result<Self, Error> {
        let mut texts = Vec::new();
        for (name, cells) in columns {
            texts.push((name.into(), cells.into_iter().map(|cell| cell.to_string()).collect()));
        }
        Self::of_text(texts)
    }

    fn of_text(mut columns: Vec<(String, Vec<String>)>) -> Result<Self, Error> {
        for (name, cells) in &mut columns {
            *name = normalised(name).into_owned();
            for cell in cells.iter_mut() {
                *cell = normalised(cell.trim()).into_owned();
            }
            levels::spell_alike(name, cells);
        }
        let mut places = HashMap::new();
        let count = columns.first().map_or(0, |(_, cells)| cells.len());
        for (place, (name, cells)) in columns.iter().enumerate() {
            if cells.len() != count {
                return in_table(format!(
                    "the column {name} has {} cells, but the first has {count}",
                    cells.len()
                ));
            } else if places.insert(name.clone(), place).is_some() {
                return in_table(format!("two columns are named {name}"));
            }
        }
        if count == 0 {
            return in_table("the table has no rows".into());
        }
        let named =
            |wanted: &str| columns.iter().position(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let named_identifier = identifier_among(columns.iter().map(|(name, _)| name.as_str()));
        let identifier = named_identifier.unwrap_or(0);
        let (title, identifiers) = &columns[identifier];
        if let Some(row) = identifiers.iter().position(|cell| cell.is_empty() || cell == "n/a") {
            return in_table(format!("row {} has no {title}", row + 1));
        }
        let mut table = Self {
            names: identifiers.clone(),
            columns: columns.clone(),
            places,
            identifier,
            occasion: None,
            rows: HashMap::new(),
        };
        let Some(repeated) = table.index() else { return Ok(table) };
        for (place, key) in OCCASIONS.iter().filter_map(|&(name, key)| Some((named(name)?, key))) {
            let name = |(person, cell): (&String, &String)| {
                format!("{person}_{key}-{}", without_prefix(cell, key))
            };
            (table.names, table.occasion) =
                (identifiers.iter().zip(&columns[place].1).map(name).collect(), Some(place));
            if table.index().is_none() {
                return Ok(table);
            }
        }
        let guess = match named_identifier {
            Some(_) => "",
            None => ". If another column has the identifiers, name it participant_id",
        };
        in_table(format!(
            "{repeated} stands twice in the column {title}: remove one row, or tell them apart by a column session_id{guess}"
        ))
    }

    /// This table with the cells that hold one of these codes, such as -9999, as missing. Identifiers stay as they are.
    #[must_use]
    pub fn with_missing(mut self, codes: &[impl AsRef<str>]) -> Self {
        let naming = [Some(self.identifier), self.occasion];
        let others = self
            .columns
            .iter_mut()
            .enumerate()
            .filter(|(place, _)| !naming.contains(&Some(*place)));
        for cell in others.flat_map(|(_, (_, cells))| cells) {
            if codes.iter().any(|code| is_same_value(cell, code.as_ref())) {
                *cell = "n/a".into();
            }
        }
        self
    }

    /// This table with one more column, unless it has one of that name. Rows beyond the `cells` have no value.
    #[doc(hidden)]
    #[must_use]
    pub fn with_column(mut self, name: &str, mut cells: Vec<String>) -> Self {
        if self.column(name).is_none() {
            cells.resize(self.names.len(), String::new());
            self.places.insert(name.into(), self.columns.len());
            self.columns.push((name.into(), cells));
        }
        self
    }

    /// A table with a row for each `(row, name, level)`: a copy of that row under a new name, with the level in a new column.
    #[doc(hidden)]
    #[must_use]
    pub fn repeated(&self, column: &str, copies: &[(usize, &str, &str)]) -> Self {
        let copied =
            |cells: &[String]| copies.iter().map(|&(row, ..)| cells[row].clone()).collect();
        let mut table = Self {
            columns: self
                .columns
                .iter()
                .map(|(name, cells)| (name.clone(), copied(cells)))
                .collect(),
            names: copies.iter().map(|&(_, name, _)| name.into()).collect(),
            places: self.places.clone(),
            rows: HashMap::new(),
            ..*self
        };
        table.index();
        table.with_column(column, copies.iter().map(|&(.., level)| level.into()).collect())
    }

    /// Whether a cell has no value.
    #[doc(hidden)]
    pub fn is_missing(cell: &str) -> bool {
        is_missing(cell)
    }

    /// Whether a column of this name would be taken for the identifiers.
    #[doc(hidden)]
    pub fn names_an_identifier(column: &str) -> bool {
        rank_as_identifier(column).is_some()
    }

    /// Each row's person. That is its [`label`](Self::label), less any session that is written into it, as in
    /// `sub-01_ses-2`.
    pub fn people(&self) -> Vec<&str> {
        let stems = OCCASIONS
            .iter()
            .find_map(|(name, key)| without_occasions(self.identifiers(), self.column(name)?, key));
        let stems =
            stems.unwrap_or_else(|| self.identifiers().iter().map(String::as_str).collect());
        stems.into_iter().map(|stem| person_in(without_prefix(stem, "sub"))).collect()
    }

    /// Indexes the rows by name, and returns a name that stands twice.
    fn index(&mut self) -> Option<String> {
        self.rows.clear();
        let mut names = self.names.iter().enumerate();
        names
            .find(|&(row, name)| {
                self.rows.insert(without_prefix(name, "sub").into(), row).is_some()
            })
            .map(|(_, name)| name.clone())
    }

    /// Each row's name: its identifier, followed by its session or the like if a person has several.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each row's identifier, as it is written.
    pub fn identifiers(&self) -> &[String] {
        &self.columns[self.identifier].1
    }

    /// A row's identifier without `sub-`, which is empty if there is no such row.
    pub fn label(&self, row: usize) -> &str {
        self.identifiers().get(row).map_or("", |name| without_prefix(name, "sub"))
    }

    /// The column that tells a person's rows apart, if any person has several.
    pub fn repeated_by(&self) -> Option<&str> {
        self.occasion.map(|place| self.columns[place].0.as_str())
    }

    /// The names of the columns.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }

    /// The cells of the column with this name, in this case or else in any.
    pub fn column(&self, name: &str) -> Option<&[String]> {
        let name = &*normalised(name);
        let exact = self.places.get(name).map(|&place| &self.columns[place]);
        exact
            .or_else(|| self.columns.iter().find(|(heading, _)| heading.eq_ignore_ascii_case(name)))
            .map(|(_, cells)| &cells[..])
    }

    /// The row of a subject, whose name is the row's, or a path with its `sub-` label or with its name as the stem.
    pub fn row_of(&self, subject: &str) -> Option<usize> {
        let subject = &*normalised(subject);
        let find = |name: &str| self.rows.get(without_prefix(name, "sub")).copied();
        let file = subject.rsplit(['/', '\\']).next().unwrap_or(subject);
        let by_label = || {
            let label = Self::label_in(subject)?;
            let words = subject.split(['/', '\\', '_', '.']);
            find(label).or_else(|| {
                words
                    .filter(|word| word.contains('-'))
                    .find_map(|word| find(&format!("{label}_{word}")))
            })
        };
        find(subject).or_else(by_label).or_else(|| find(file.split('.').next()?))
    }

    /// The last `sub-` label in a path, since a file's own name says more than its folder's.
    pub fn label_in(path: &str) -> Option<&str> {
        let mut words = path.rsplit(|c: char| !c.is_alphanumeric() && c != '-');
        words.find_map(|word| word.strip_prefix("sub-"))?.split('-').next()
    }

    /// The rows that have one of these values in a column. They keep their names.
    ///
    /// # Errors
    /// If there is no such column, a value is in no row, or a row has a value in another case.
    pub fn select(&self, column: &str, values: &[impl AsRef<str>]) -> Result<Self, Error> {
        let cells = self.needed(column)?;
        let is_same = |cell: &str, value: &str| {
            ["sub", "ses"].iter().any(|key| without_prefix(cell, key) == without_prefix(value, key))
                || is_same_value(cell, value)
                || levels::level_of(column, cell)
                    .is_some_and(|level| levels::level_of(column, value) == Some(level))
        };
        let absent = values
            .iter()
            .map(AsRef::as_ref)
            .find(|value| !cells.iter().any(|cell| is_same(cell, value)));
        if let Some(value) = absent.or(values.is_empty().then_some("")) {
            let known: Vec<&String> = cells.iter().collect::<BTreeSet<_>>().into_iter().collect();
            return in_table(format!(
                "no participant has {column}={value}: they have {}",
                some_of(&known)
            ));
        }
        let (rows, others): (Vec<usize>, Vec<usize>) = (0..cells.len())
            .partition(|&row| values.iter().any(|value| is_same(&cells[row], value.as_ref())));
        for value in values.iter().map(AsRef::as_ref) {
            if let Some(&row) =
                others.iter().find(|&&row| cells[row].to_lowercase() == value.to_lowercase())
            {
                return in_table(format!(
                    "the column {column} has both {value:?} and {:?}: spell them alike, or select both",
                    cells[row]
                ));
            }
        }
        let kept = |cells: &[String]| rows.iter().map(|&row| cells[row].clone()).collect();
        let mut table = Self {
            columns: self.columns.iter().map(|(name, cells)| (name.clone(), kept(cells))).collect(),
            names: kept(&self.names),
            places: self.places.clone(),
            rows: HashMap::new(),
            ..*self
        };
        table.index();
        Ok(table)
    }

    pub(crate) fn needed(&self, column: &str) -> Result<&[String], Error> {
        match self.column(column) {
            Some(cells) => Ok(cells),
            None => in_table(format!(
                "the table has no column {column}: it has {}",
                some_of(&self.column_names().collect::<Vec<_>>())
            )),
        }
    }

    /// Whether a column is part of the rows' names, or is another identifier.
    pub(crate) fn is_naming(&self, column: &str) -> bool {
        let naming = [Some(self.identifier), self.occasion];
        Self::names_an_identifier(column)
            || naming.into_iter().flatten().any(|place| self.columns[place].0 == column)
    }
}
