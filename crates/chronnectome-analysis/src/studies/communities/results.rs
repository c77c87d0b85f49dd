use chronnectome_metrics::communities::Communities;
use chronnectome_signal::Note;
use chronnectome_stats::standard_deviation;
use ndarray::{Array1, Array2};

use crate::cohort::table::{Table, TableOf};
use crate::cohort::{CohortValues, SubjectFailure};
use crate::methods::measures::mean_of;

/// The outcome of a [`CommunityStudy`](super::CommunityStudy).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CommunityResults {
    /// Each subject's, in the order given.
    pub subjects: Vec<SubjectCommunities>,
    /// What a reader of the results should know, in plain words.
    pub warnings: Vec<String>,
    /// The same with their codes.
    pub notes: Vec<Note>,
    /// The subjects that were [skipped](super::CommunityStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects that were computed again, since their saved results were for other settings or input.
    pub outdated: usize,
}

/// One subject's communities.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectCommunities {
    /// The subject's name.
    pub name: String,
    /// Its uncensored volumes, or its observed steps if it came as weights.
    pub usable_volumes: usize,
    /// Its censored volumes.
    pub censored_volumes: usize,
    /// The regions' names, if they are known.
    pub names: Option<Vec<String>>,
    /// What the search found.
    pub communities: Communities,
    /// Each region's system, if those were given.
    pub systems: Option<Vec<String>>,
    /// Each region's [`recruitment`](chronnectome_metrics::communities::recruitment) to its system.
    pub recruitment: Option<Array1<f64>>,
    /// Each region's [`integration`](chronnectome_metrics::communities::integration) with the other systems.
    pub integration: Option<Array1<f64>>,
}

impl SubjectCommunities {
    fn of_nodes(&self) -> Vec<(&'static str, &Array1<f64>)> {
        let found = &self.communities;
        let always = [
            ("flexibility", &found.flexibility),
            ("promiscuity", &found.promiscuity),
            ("participation", &found.participation),
        ];
        let with_systems = [("recruitment", &self.recruitment), ("integration", &self.integration)];
        always
            .into_iter()
            .chain(
                with_systems
                    .into_iter()
                    .filter_map(|(name, values)| Some((name, values.as_ref()?))),
            )
            .collect()
    }
}

impl CommunityResults {
    fn node_columns(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.subjects
            .first()
            .map(SubjectCommunities::of_nodes)
            .unwrap_or_default()
            .into_iter()
            .map(|(name, _)| name)
            .enumerate()
    }

    /// Each subject's `modularity`, `community_count`, and the mean of each measure of its nodes. All are means over the runs.
    pub fn values(&self) -> CohortValues {
        let column = |name: &str, value: &dyn Fn(&SubjectCommunities) -> Option<f64>| {
            (
                name.to_owned(),
                self.subjects
                    .iter()
                    .map(|of_subject| value(of_subject).unwrap_or(f64::NAN))
                    .collect(),
            )
        };
        let mut columns = vec![
            column("modularity", &|of_subject| mean_of(&of_subject.communities.run_modularities)),
            column("community_count", &|of_subject| Some(of_subject.communities.community_count)),
        ];
        columns.extend(self.node_columns().map(|(place, name)| {
            column(name, &|of_subject| mean_of(of_subject.of_nodes()[place].1))
        }));
        CohortValues::of_columns(
            self.subjects.iter().map(|of_subject| {
                (of_subject.name.as_str(), of_subject.usable_volumes, of_subject.censored_volumes)
            }),
            columns,
        )
    }

    /// A row for each subject and node: `subject`, `node`, `name`, `system`, `flexibility`, `promiscuity`,
    /// `participation`, and with systems `recruitment` and `integration`.
    pub fn nodes_table(&self) -> Table {
        let rows = self.subjects.iter().flat_map(|of_subject| {
            (0..of_subject.communities.flexibility.len()).map(move |node| (of_subject, node))
        });
        let cell = |cells: &Option<Vec<String>>, node: usize| {
            cells.as_ref().map(|cells| cells[node].clone()).unwrap_or_default()
        };
        let mut table = TableOf::new(rows)
            .text("subject", |row| &row.0.name)
            .counts("node", |row| row.1)
            .text("name", |row| cell(&row.0.names, row.1))
            .text("system", |row| cell(&row.0.systems, row.1));
        for (place, name) in self.node_columns() {
            table = table.numbers(name, |row| row.0.of_nodes()[place].1[row.1]);
        }
        table.finish()
    }

    /// A row for each subject: `subject`, its `best_modularity`, and the standard deviations between the runs,
    /// `modularity_deviation` and `flexibility_deviation`.
    pub fn runs_table(&self) -> Table {
        TableOf::new(&self.subjects)
            .text("subject", |of_subject| &of_subject.name)
            .numbers("best_modularity", |of_subject| of_subject.communities.modularity)
            .numbers("modularity_deviation", |of_subject| {
                standard_deviation(&of_subject.communities.run_modularities)
            })
            .numbers("flexibility_deviation", |of_subject| {
                standard_deviation(&of_subject.communities.run_flexibilities)
            })
            .finish()
    }

    /// The mean of the subjects' allegiance.
    pub fn allegiance(&self) -> Array2<f64> {
        let all = self.subjects.iter().map(|of_subject| of_subject.communities.allegiance.clone());
        all.reduce(|sum, allegiance| sum + allegiance).unwrap_or_default()
            / self.subjects.len() as f64
    }
}
