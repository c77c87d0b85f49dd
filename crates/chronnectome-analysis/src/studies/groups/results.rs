use chronnectome_stats::{LinearResult, NetworkResult};
use ndarray::Array2;

use crate::cohort::table::{Table, TableOf};

/// The outcome of a [`GroupTest`](super::GroupTest).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GroupResults {
    /// The tested column.
    pub column: String,
    /// Its two levels, of which an effect is the second minus the first, or `None` if it is a number.
    pub levels: Option<[String; 2]>,
    /// What was adjusted for, in words.
    pub covariates: Vec<String>,
    /// Whether rows were compared within each person.
    pub is_repeated: bool,
    /// The subjects that took part.
    pub subjects: Vec<String>,
    /// Each one's value of the tested column, or the place of its level.
    pub tested: Vec<f64>,
    /// Their values as `[subject, variable]`.
    pub values: Array2<f64>,
    /// Each variable's name, and its test if it has one.
    pub tests: Vec<(String, Option<LinearResult>)>,
    /// The test of the edges, if the values had them.
    pub edges: Option<EdgeResults>,
    /// Who was left out, and what else a reader should know, in plain words.
    pub warnings: Vec<String>,
}

/// The network-based statistic of a cohort.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EdgeResults {
    /// The two regions of each pair.
    pub pairs: Vec<(usize, usize)>,
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// The |t| that the pairs of a component exceed.
    pub threshold: f64,
    /// Each pair's t, and the components.
    pub result: NetworkResult,
}

impl GroupResults {
    /// What an effect is, such as "patient minus control" or "per unit of age".
    pub fn contrast(&self) -> String {
        match &self.levels {
            Some([earlier, later]) => format!("{later} minus {earlier}"),
            None => format!("per unit of {}", self.column),
        }
    }

    /// The model in a sentence.
    pub fn description(&self) -> String {
        let later = self.tested.iter().filter(|&&level| level == 1.0).count();
        let noun =
            if self.is_repeated { "recordings, compared within each person" } else { "subjects" };
        let who = match &self.levels {
            Some([first, second]) if first.parse::<f64>().is_ok() => {
                let (all, column) = (self.subjects.len(), &self.column);
                format!(
                    "{all} {noun} ({} with {column} {first}, {later} with {column} {second})",
                    all - later
                )
            }
            Some([first, second]) => {
                format!("{} {first} and {later} {second} {noun}", self.subjects.len() - later)
            }
            None => format!("{} {noun}", self.subjects.len()),
        };
        let adjusted = if self.covariates.is_empty() {
            "with no covariates".into()
        } else {
            format!("adjusted for {}", self.covariates.join(", "))
        };
        format!("The effect of {} is {}, in {who}, {adjusted}.", self.column, self.contrast())
    }

    /// A row for each variable: `variable`, `effect`, `t`, `p`, `p_adjusted`, `p_familywise`, the effect's 95 %
    /// interval as `effect_low` and `effect_high`, `subjects`, `degrees_of_freedom`, and the `contrast`.
    pub fn table(&self) -> Table {
        type Number = fn(&LinearResult) -> f64;
        let numbers: [(&str, Number); 7] = [
            ("effect", |test| test.effect),
            ("t", |test| test.t),
            ("p", |test| test.p_value),
            ("p_adjusted", |test| test.p_adjusted),
            ("p_familywise", |test| test.p_familywise),
            ("effect_low", |test| *test.interval.start()),
            ("effect_high", |test| *test.interval.end()),
        ];
        let mut table = TableOf::new(&self.tests).text("variable", |row| &row.0);
        for (name, number) in numbers {
            table = table.numbers(name, |row| row.1.as_ref().map(number));
        }
        table
            .counts("subjects", |row| row.1.as_ref().map_or(0, |test| test.rows))
            .counts("degrees_of_freedom", |row| {
                row.1.as_ref().map_or(0, |test| test.degrees_of_freedom)
            })
            .text("contrast", |_| self.contrast())
            .finish()
    }
}

impl EdgeResults {
    /// A row for each component, the largest first: `component` from 0, `sign` (1 or -1), `edges` and `p`.
    pub fn components_table(&self) -> Table {
        TableOf::new(self.result.components.iter().enumerate())
            .counts("component", |row| row.0)
            .numbers("sign", |row| if row.1.is_positive { 1.0 } else { -1.0 })
            .counts("edges", |row| row.1.pairs.len())
            .numbers("p", |row| row.1.p_value)
            .finish()
    }

    /// A row for each edge of a component: `component`, the regions `i` and `j` from 0, their `name_i` and
    /// `name_j`, `effect` and `t`.
    pub fn edges_table(&self) -> Table {
        let components = self.result.components.iter().enumerate();
        let rows = components
            .flat_map(|(index, component)| component.pairs.iter().map(move |&pair| (index, pair)));
        let name = |region: usize| {
            self.names.as_ref().and_then(|names| names.get(region)).map_or("", String::as_str)
        };
        TableOf::new(rows)
            .counts("component", |row| row.0)
            .counts("i", |row| self.pairs[row.1].0)
            .counts("j", |row| self.pairs[row.1].1)
            .text("name_i", |row| name(self.pairs[row.1].0))
            .text("name_j", |row| name(self.pairs[row.1].1))
            .numbers("effect", |row| self.result.effects[row.1])
            .numbers("t", |row| self.result.t[row.1])
            .finish()
    }
}
