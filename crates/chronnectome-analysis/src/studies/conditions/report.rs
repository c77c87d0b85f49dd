//! A comparison as tables, and what could mislead in it.

use super::{Comparison, Difference, SubjectMeasures};
use crate::cohort::notes::{self, Seen, repeated_people};
use crate::cohort::table::{Table, TableOf};
use chronnectome_signal::Note;

impl Comparison {
    /// A row for each measure: `measure`, `mean_a`, `mean_b`, `p`, `p_adjusted`, `p_familywise`,
    /// `spearman` and `spearman_p`.
    pub fn table(&self) -> Table {
        let table = TableOf::new(&self.measures).text("measure", |row| row.measure);
        with_difference(table, |row| row.difference.unwrap_or(Difference::UNDEFINED))
            .numbers("spearman", |row| row.correlation.map(|found| found.coefficient))
            .numbers("spearman_p", |row| row.correlation.map(|found| found.p_value))
            .finish()
    }

    /// A row for each recording: `subject`, `condition`, `contacts`, each measure, `usable_volumes`
    /// and `observed_steps`.
    pub fn subjects_table(&self) -> Table {
        let rows = self
            .a
            .iter()
            .map(|subject| ("a", subject))
            .chain(self.b.iter().map(|subject| ("b", subject)));
        let mut table = TableOf::new(rows)
            .text("subject", |&(_, subject)| &subject.name)
            .text("condition", |&(condition, _)| condition)
            .counts("contacts", |(_, subject)| subject.measures.contacts);
        for measure in self.measures.iter().map(|row| row.measure) {
            table =
                table.numbers(&measure.to_string(), |(_, subject)| subject.measures.get(measure));
        }
        table
            .counts("usable_volumes", |(_, subject)| usable_volumes(subject))
            .counts("observed_steps", |(_, subject)| subject.measures.observed_steps)
            .finish()
    }

    /// A row for each nodal measure and node: `measure`, `node`, the tests as in [`table`](Self::table),
    /// and the region's `name`.
    pub fn nodes_table(&self) -> Table {
        let measures = [("degree", &self.node_degree), ("closeness", &self.node_closeness)];
        let rows = measures.into_iter().flat_map(|(measure, nodes)| {
            nodes.iter().enumerate().map(move |(node, &found)| (measure, node, found))
        });
        let names = self.subjects().find_map(|subject| subject.observation.names.as_ref());
        let table = TableOf::new(rows)
            .text("measure", |&(measure, ..)| measure)
            .counts("node", |&(_, node, _)| node);
        with_difference(table, |&(.., found)| found)
            .text("name", |&(_, node, _)| {
                names.and_then(|names| names.get(node)).map_or("", String::as_str)
            })
            .finish()
    }

    /// What a reader of the results should know, in plain words: the regions that were left out,
    /// recordings that hold the same data, and groups that differ in usable volumes or repetition time.
    pub fn warnings(&self) -> Vec<String> {
        Note::messages(&self.notes())
    }

    /// The same with their codes.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = notes::of_cohort(self.subjects().map(|measured| Seen {
            name: &measured.name,
            observation: &measured.observation,
            undefined_regions: &measured.undefined_regions,
            repetition_time: measured.repetition_time,
        }));
        if let Some(first) = self.a.first().filter(|first| !first.measures.lost_nodes.is_empty()) {
            let named = self
                .subjects()
                .find(|subject| subject.observation.names.is_some())
                .unwrap_or(first);
            let regions = named.observation.listed(&first.measures.lost_nodes);
            notes.push(Note::notice(
                "common_regions",
                format!(
                    "every recording is measured without {regions}, so that they can be compared"
                ),
            ));
        }

        // Paired groups have each person twice by design.
        let others = self.b.iter().filter(|_| !self.is_paired);
        notes.extend(repeated_people(
            self.a.iter().chain(others).map(|subject| subject.name.as_str()),
        ));

        let means = |value: fn(&SubjectMeasures) -> f64| {
            [&self.a, &self.b]
                .map(|group| group.iter().map(value).sum::<f64>() / group.len() as f64)
        };
        let differ = |[a, b]: [f64; 2]| (a - b).abs() > 1e-6 * a.max(b);
        let lengths = [
            ("usable volumes", means(|subject| usable_volumes(subject) as f64)),
            ("observed steps", means(|subject| subject.measures.observed_steps as f64)),
        ];
        if let Some((what, [a, b])) = lengths.into_iter().find(|&(_, means)| differ(means)) {
            notes.push(Note::warning("unequal_lengths", format!("the groups differ in {what}, with {a:.1} in a and {b:.1} in b on average: that alone makes them differ in fluctuability and degree, and less so in the other measures")));
        }
        let intervals @ [a, b] = means(|subject| subject.repetition_time.unwrap_or(f64::NAN));
        if differ(intervals) {
            notes.push(Note::warning("unequal_repetition_times", format!("the groups differ in repetition time (TR), with {a:.3} s in a and {b:.3} s in b on average: the measures count steps, so that alone makes them differ")));
        }
        notes
    }

    fn subjects(&self) -> impl Iterator<Item = &SubjectMeasures> {
        self.a.iter().chain(&self.b)
    }
}

fn usable_volumes(subject: &SubjectMeasures) -> usize {
    subject.volumes.saturating_sub(subject.censored_volumes)
}

fn with_difference<R>(table: TableOf<R>, difference: impl Fn(&R) -> Difference) -> TableOf<R> {
    table
        .numbers("mean_a", |row| difference(row).mean_a)
        .numbers("mean_b", |row| difference(row).mean_b)
        .numbers("p", |row| difference(row).p_value)
        .numbers("p_adjusted", |row| difference(row).p_adjusted)
        .numbers("p_familywise", |row| difference(row).p_familywise)
}
