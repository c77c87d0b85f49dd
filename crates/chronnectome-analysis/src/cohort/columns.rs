//! From a table's cells to the columns of a linear model.

use std::collections::BTreeSet;

use chronnectome_internal::names::case_twins;

use crate::Error;
use crate::cohort::participants::is_missing;
use crate::error::in_table;

pub(crate) enum Cells {
    /// NaN where one is missing.
    Numbers(Vec<f64>),
    Text(Vec<Option<String>>),
}

impl Cells {
    pub(crate) fn of(name: &str, cells: &[String]) -> Result<Self, Error> {
        let number = |cell: &String| cell.parse::<f64>().ok().filter(|number| number.is_finite());
        let present = || cells.iter().filter(|cell| !is_missing(cell));
        let numbers: BTreeSet<&String> = present().filter(|cell| number(cell).is_some()).collect();
        let words: BTreeSet<&String> = present().filter(|cell| number(cell).is_none()).collect();
        match words.first() {
            None => Ok(Self::Numbers(
                cells.iter().map(|cell| number(cell).unwrap_or(f64::NAN)).collect(),
            )),
            // As levels, ages with one "89+" among them would each get an indicator.
            Some(word) if numbers.len() > 3 * words.len() => in_table(format!(
                "the column {name} has {word:?} among its numbers: make that a number or n/a, or name it as a code for missing values"
            )),
            Some(_) => Ok(Self::Text(
                cells
                    .iter()
                    .map(|cell| Some(cell.clone()).filter(|cell| !is_missing(cell)))
                    .collect(),
            )),
        }
    }

    /// Each different cell as a level, also if it is a number.
    pub(crate) fn of_levels(cells: &[String]) -> Self {
        // `1` and `1.0` are one level.
        let level =
            |cell: &String| cell.parse::<f64>().map_or(cell.clone(), |number| number.to_string());
        Self::Text(cells.iter().map(|cell| (!is_missing(cell)).then(|| level(cell))).collect())
    }

    pub(crate) fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Numbers(numbers) => numbers[row].is_nan(),
            Self::Text(cells) => cells[row].is_none(),
        }
    }

    /// Encodes the rows that take part, none of which is missing.
    pub(crate) fn encoded(&self, name: &str, rows: &[usize]) -> Result<Encoded, Error> {
        let (levels, cells): (Vec<String>, Vec<String>) = match self {
            Self::Numbers(numbers) => {
                let of_rows: Vec<f64> = rows.iter().map(|&row| numbers[row] + 0.0).collect();
                let mut distinct = of_rows.clone();
                distinct.sort_by(f64::total_cmp);
                distinct.dedup();
                if distinct.len() > 2 {
                    return Ok(Encoded { levels: Vec::new(), columns: vec![of_rows] });
                }
                (
                    distinct.iter().map(f64::to_string).collect(),
                    of_rows.iter().map(f64::to_string).collect(),
                )
            }
            Self::Text(cells) => {
                let of_rows: Vec<String> =
                    rows.iter().filter_map(|&row| cells[row].clone()).collect();
                let mut levels: Vec<String> =
                    of_rows.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect();
                levels.sort_by_key(|level| level.to_lowercase());
                if let Ok(mut numbers) =
                    levels.iter().map(|level| level.parse()).collect::<Result<Vec<f64>, _>>()
                {
                    numbers.sort_by(f64::total_cmp);
                    levels = numbers.iter().map(f64::to_string).collect();
                }
                (levels, of_rows)
            }
        };
        if let Some([first, second]) = case_twins(&levels) {
            return in_table(format!(
                "the column {name} has both {first:?} and {second:?}: spell them alike"
            ));
        }
        let indicator =
            |level: &String| cells.iter().map(|cell| f64::from(cell == level)).collect();
        Ok(Encoded { columns: levels.iter().skip(1).map(indicator).collect(), levels })
    }
}

/// A column of numbers as it is, or else an indicator for each level but the first.
pub(crate) struct Encoded {
    /// In sorted order. A column of more than two numbers has none.
    pub(crate) levels: Vec<String>,
    pub(crate) columns: Vec<Vec<f64>>,
}

impl Encoded {
    /// A level that just one row has.
    pub(crate) fn lone_level(&self) -> Option<&String> {
        let later: Vec<f64> = self.columns.iter().map(|indicator| indicator.iter().sum()).collect();
        let first = self.columns.first()?.len() as f64 - later.iter().sum::<f64>();
        self.levels
            .iter()
            .zip([first].into_iter().chain(later))
            .find(|(_, count)| *count == 1.0)
            .map(|(level, _)| level)
    }
}
