//! Which regions work together, and how often does that change?
//!
//! ```
//! use chronnectome_analysis::{SyntheticBold, communities::CommunityStudy};
//! use chronnectome_metrics::communities::CommunitySearch;
//!
//! let subjects = SyntheticBold::new(20, 200, 2.0)?.cohort(0..2);
//! let results = CommunityStudy::new(CommunitySearch::new().runs(5)).run(&subjects)?;
//! assert_eq!(results.nodes_table().row_count(), 2 * 20);
//! # Ok::<(), chronnectome_analysis::Error>(())
//! ```

use chronnectome_internal::Reporter;
use chronnectome_metrics::communities::{Communities, CommunitySearch, integration, recruitment};
use chronnectome_signal::{Cleaning, Pipeline};
use chronnectome_stats::{Progress, standard_deviation};
use ndarray::{Array1, Array2};

use crate::common_regions::{Surveyed, survey, warnings};
use crate::groups::CohortValues;
use crate::measures::mean_of;
use crate::table::{Table, TableOf};
use crate::{BoxError, Error, Subject, Systems};

/// Finds each subject's communities over time. See the [module](self) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct CommunityStudy {
    search: CommunitySearch,
    pipeline: Pipeline,
    systems: Option<Systems>,
    reporter: Reporter,
}

/// The outcome of a [`CommunityStudy`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CommunityResults {
    /// Each subject's, in the order given.
    pub subjects: Vec<SubjectCommunities>,
    /// What a reader of the results should know, in plain words.
    pub warnings: Vec<String>,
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
    /// Each region's [`recruitment`] to its system.
    pub recruitment: Option<Array1<f64>>,
    /// Each region's [`integration`] with the other systems.
    pub integration: Option<Array1<f64>>,
}

impl CommunityStudy {
    /// This search, in the weights of the default [`Pipeline`].
    pub fn new(search: CommunitySearch) -> Self {
        Self { search, pipeline: Pipeline::new(), systems: None, reporter: Reporter::default() }
    }

    /// Replaces the default steps from signals to weights. Its rule for edges is not used.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Also measures recruitment and integration.
    pub fn systems(self, systems: Systems) -> Self {
        Self { systems: Some(systems), ..self }
    }

    /// Calls `callback` as subjects finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Searches one subject after another, with its runs in parallel.
    ///
    /// # Errors
    /// If there are no subjects, or one cannot be loaded or searched, or has other regions than the first or than the systems.
    pub fn run(&self, subjects: &[Subject]) -> Result<CommunityResults, Error> {
        self.search.check()?;
        self.systems.iter().try_for_each(Systems::check)?;
        let (surveyed, lost) =
            survey(&subjects.iter().collect::<Vec<_>>(), &self.pipeline, &self.reporter)?;
        let (stage, mut found) = (self.reporter.stage("subjects", subjects.len()), Vec::new());
        for own in &surveyed {
            found.push(self.search_subject(own, &lost).map_err(|cause| own.subject.blame(cause))?);
            stage.advance(1);
        }
        Ok(CommunityResults { subjects: found, warnings: warnings(&surveyed, &lost) })
    }

    fn search_subject(
        &self,
        surveyed: &Surveyed,
        lost: &[usize],
    ) -> Result<SubjectCommunities, BoxError> {
        let input = surveyed.input(&self.pipeline, lost)?;
        let (volumes, censored, _) = input.timing();
        let weights = input.into_weights(&self.pipeline.clone().cleaning(Cleaning::new()))?;
        let (count, names) = (weights.node_count(), weights.names());
        let numbers =
            self.systems.as_ref().map(|systems| systems.numbers(count, names)).transpose()?;
        let systems =
            self.systems.as_ref().map(|systems| systems.names(count, names)).transpose()?;
        let communities = self.search.run(&weights)?;
        Ok(SubjectCommunities {
            name: surveyed.subject.name().to_owned(),
            usable_volumes: if volumes > 0 {
                volumes - censored
            } else {
                weights.observed_step_count()
            },
            censored_volumes: censored,
            names: names.map(<[String]>::to_vec),
            systems: systems.map(|systems| systems.into_iter().map(Into::into).collect()),
            recruitment: numbers
                .as_ref()
                .map(|numbers| recruitment(communities.allegiance.view(), numbers))
                .transpose()?,
            integration: numbers
                .as_ref()
                .map(|numbers| integration(communities.allegiance.view(), numbers))
                .transpose()?,
            communities,
        })
    }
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
                self.subjects.iter().map(|own| value(own).unwrap_or(f64::NAN)).collect(),
            )
        };
        let mut columns = vec![
            column("modularity", &|own| mean_of(&own.communities.run_modularities)),
            column("community_count", &|own| Some(own.communities.community_count)),
        ];
        columns.extend(
            self.node_columns()
                .map(|(place, name)| column(name, &|own| mean_of(own.of_nodes()[place].1))),
        );
        CohortValues::of_columns(
            self.subjects
                .iter()
                .map(|own| (own.name.as_str(), own.usable_volumes, own.censored_volumes)),
            columns,
        )
    }

    /// A row for each subject and node: `subject`, `node`, `name`, `system`, `flexibility`, `promiscuity`,
    /// `participation`, and with systems `recruitment` and `integration`.
    pub fn nodes_table(&self) -> Table {
        let rows = self
            .subjects
            .iter()
            .flat_map(|own| (0..own.communities.flexibility.len()).map(move |node| (own, node)));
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
            .text("subject", |own| &own.name)
            .numbers("best_modularity", |own| own.communities.modularity)
            .numbers("modularity_deviation", |own| {
                standard_deviation(&own.communities.run_modularities)
            })
            .numbers("flexibility_deviation", |own| {
                standard_deviation(&own.communities.run_flexibilities)
            })
            .finish()
    }

    /// The mean of the subjects' allegiance.
    pub fn allegiance(&self) -> Array2<f64> {
        let all = self.subjects.iter().map(|own| own.communities.allegiance.clone());
        all.reduce(|sum, own| sum + own).unwrap_or_default() / self.subjects.len() as f64
    }
}
