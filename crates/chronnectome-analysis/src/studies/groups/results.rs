use chronnectome_signal::Note;
use chronnectome_stats::{LinearResult, NetworkResult};
use ndarray::Array2;

use super::{Contrast, Effect, Term};
use crate::cohort::table::{Table, TableOf};

/// The outcome of a [`GroupTest`](super::GroupTest).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GroupResults {
    /// The tested column.
    pub column: String,
    /// Its two levels, of which an effect is the second minus the first, or `None` for any other design.
    pub levels: Option<[String; 2]>,
    /// What was adjusted for, in words.
    pub covariates: Vec<String>,
    /// Whether rows were compared within each person.
    pub is_repeated: bool,
    /// The subjects that took part.
    pub subjects: Vec<String>,
    /// Each one's value of the tested column, or the place of its level.
    pub tested: Vec<f64>,
    /// Each one's person, as the place of that person's first subject.
    pub people: Vec<usize>,
    /// Their values as `[subject, variable]`.
    pub values: Array2<f64>,
    /// Each variable's name, and its test if it has one. With several contrasts this is empty: see `effects`.
    pub tests: Vec<(String, Option<LinearResult>)>,
    /// The variables' names.
    pub variables: Vec<String>,
    /// The tested column, or the two of an interaction.
    pub terms: Vec<Term>,
    /// What is compared: one thing, or with three or more levels each pair of them.
    pub contrasts: Vec<Contrast>,
    /// For each variable, the test of all contrasts at once if there are several, and then that of each.
    pub effects: Vec<Effect>,
    /// The test of the edges, if the values had them.
    pub edges: Option<EdgeResults>,
    /// Who was left out, and what else a reader should know, in plain words.
    pub warnings: Vec<String>,
    /// The same with their codes.
    pub notes: Vec<Note>,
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
        self.contrast_name((self.contrasts.len() == 1).then_some(0)).into()
    }

    /// The name of an [`Effect::contrast`].
    pub fn contrast_name(&self, contrast: Option<usize>) -> &str {
        contrast
            .and_then(|place| self.contrasts.get(place))
            .map_or("all levels", |contrast| &contrast.name)
    }

    /// How many took part, such as "40 subjects" or "9 people in 36 recordings".
    pub fn head_count(&self) -> String {
        let people = self.people.iter().enumerate().filter(|&(place, &first)| place == first);
        match (people.count(), self.subjects.len()) {
            (people, recordings) if people < recordings => {
                format!("{people} people in {recordings} recordings")
            }
            (_, subjects) => format!("{subjects} subjects"),
        }
    }

    /// The model in a sentence.
    pub fn description(&self) -> String {
        let later = self.tested.iter().filter(|&&level| level == 1.0).count();
        let noun = match self.people.iter().enumerate().any(|(place, &first)| place != first) {
            true if self.is_repeated => "recordings, compared within each person",
            true => "recordings, of which those of one person count as related",
            false => "subjects",
        };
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
        match self.contrasts.len() {
            1 => format!(
                "The effect of {} is {}, in {who}, {adjusted}.",
                self.column,
                self.contrast()
            ),
            count => format!(
                "The effect of {} is tested as a whole and in {count} contrasts, in {who}, {adjusted}.",
                self.column
            ),
        }
    }

    /// A row for each of the `effects`: `variable`, `effect`, `t`, `p`, `p_adjusted`, `p_familywise`, the effect's 95 %
    /// interval as `effect_low` and `effect_high`, `subjects`, `degrees_of_freedom`, and the `contrast`. With several
    /// contrasts, `f` follows.
    pub fn table(&self) -> Table {
        let table = TableOf::new(&self.effects)
            .text("variable", |row| self.variables.get(row.variable).map_or("", String::as_str))
            .numbers("effect", |row| row.effect)
            .numbers("t", |row| row.t)
            .numbers("p", |row| row.p_value)
            .numbers("p_adjusted", |row| row.p_adjusted)
            .numbers("p_familywise", |row| row.p_familywise)
            .numbers("effect_low", |row| row.interval[0])
            .numbers("effect_high", |row| row.interval[1])
            .counts("subjects", |row| row.subjects)
            .counts("degrees_of_freedom", |row| row.degrees_of_freedom)
            .text("contrast", |row| self.contrast_name(row.contrast));
        if self.contrasts.len() > 1 { table.numbers("f", |row| row.f) } else { table }.finish()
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
