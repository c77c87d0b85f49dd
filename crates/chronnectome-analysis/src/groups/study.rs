use std::collections::BTreeSet;

use chronnectome_graph::raw::pair_index;
use chronnectome_internal::{Keyed, Reporter, TaskKey, memory};
use chronnectome_signal::Pipeline;
use chronnectome_stats::Progress;
use ndarray::Array2;
use rayon::prelude::*;

use super::{CohortValues, EdgeSummary, SubjectValues};
use crate::common_regions::CommonOrder;
use crate::observation::{mixed_repetition_times, repeated_data};
use crate::streaming::{Origin, Regional, Resuming, Streamed, Streaming, resume_or_compute};
use crate::{Error, Measures, ResultStore, Subject};

/// Raise this with any change that gives a subject other values for the same input and settings.
const METHOD_VERSION: u64 = 1;

/// Measures each subject of a cohort, for a [`GroupTest`](super::GroupTest). See the [module](super) for its use.
///
/// Named regions are matched by name, and a region that any subject lacks is left out of all. That takes
/// a second pass over the subjects that have it.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct GroupStudy {
    pub(super) measures: Measures,
    pub(super) pipeline: Pipeline,
    pub(super) takes_areas: bool,
    pub(super) edges: Option<EdgeSummary>,
    streaming: Streaming,
    reporter: Reporter,
}

impl GroupStudy {
    /// These measures, of the networks of the default [`Pipeline`].
    pub fn new(measures: Measures) -> Self {
        Self {
            measures,
            pipeline: Pipeline::new(),
            takes_areas: false,
            edges: None,
            streaming: Streaming::default(),
            reporter: Reporter::default(),
        }
    }

    /// Replaces the default steps from signals to a network. Weights take only the last of them.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// Takes each measure's area over a sweep of thresholds in place of the pipeline's rule for edges, and
    /// adds `_area` to its name. Measures of weights or signals have no threshold, and stay as they are.
    ///
    /// Each subject's thresholds give average degrees of 5, 10, … 30 % of the other regions. The area is
    /// divided by that range, so it has the measure's own unit.
    pub fn areas(self) -> Self {
        Self { takes_areas: true, ..self }
    }

    /// Also keeps a value for each pair of regions.
    pub fn edges(self, summary: EdgeSummary) -> Self {
        Self { edges: Some(summary), ..self }
    }

    /// Lists a subject that fails in [`CohortValues::failures`] and goes on with the others, where by
    /// default it ends the study with an error.
    pub fn skip_failures(self) -> Self {
        Self { streaming: Streaming { skip_failures: true, ..self.streaming }, ..self }
    }

    /// Measures only every `count`-th subject, starting from `index`, which counts from 0. Each is then
    /// measured over its own regions.
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { streaming: Streaming { shard: (index, count), ..self.streaming }, ..self }
    }

    /// Calls `callback` as subjects finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Measures the subjects in parallel, with one subject's signals in memory for each thread.
    ///
    /// # Errors
    /// If there are no subjects, a measure is only of nodes, the shard does not exist, or a subject cannot be
    /// loaded or analysed, has no observed step, or has other regions than most.
    pub fn measure(&self, subjects: &[Subject]) -> Result<CohortValues, Error> {
        self.run(subjects, None)
    }

    /// As [`measure`](Self::measure), but saves each result when it is ready, and uses a saved one if both
    /// its settings and its input are unchanged.
    ///
    /// # Errors
    /// As `measure`, or if the store fails.
    pub fn resume(
        &self,
        subjects: &[Subject],
        store: &impl ResultStore<SubjectValues>,
    ) -> Result<CohortValues, Error> {
        let Self { measures, pipeline, takes_areas, edges, streaming: _, reporter: _ } = self;
        let key = measures
            .mix_into(pipeline.mix_into(TaskKey::new(0, "group values").with(METHOD_VERSION)));
        let key = key
            .with(u64::from(*takes_areas))
            .with_numbers(edges.map(|summary| f64::from(summary == EdgeSummary::Mean)));
        self.run(
            subjects,
            Some(&Resuming {
                store,
                settings: format!("{:016x}", key.digest()),
                prefix: "values of ",
            }),
        )
    }

    fn run(
        &self,
        subjects: &[Subject],
        resuming: Option<&Resuming<SubjectValues>>,
    ) -> Result<CohortValues, Error> {
        if let Some(measure) = self.measures.list.iter().find(|measure| !measure.is_of_network()) {
            return Err(Error::Choice {
                problem: format!("{measure} is a measure of each node, and not of the network"),
            });
        }
        self.pipeline.check()?;
        self.measures.check_settings()?;
        self.measures.check(crate::measures::Needs::Signals)?;
        let mut streamed = self.streaming.run(subjects, &self.reporter, |subject| {
            resume_or_compute(
                subject,
                resuming,
                |_| true,
                |input, hashes| self.measure_subject(input, hashes, &[]),
            )
        })?;
        let named = streamed
            .results
            .iter()
            .map(|(subject, result, _)| (*subject, result.region_count(), result.region_names()));
        let common = CommonOrder::of(named.collect())?;
        let mut lost = BTreeSet::new();
        for ((_, result, _), order) in
            streamed.results.iter().zip(&common.orders).filter(|_| self.streaming.shard.1 == 1)
        {
            lost.extend(
                (0..order.len())
                    .filter(|&place| result.observation.lost_regions.contains(&order[place])),
            );
        }
        if self.streaming.shard.1 == 1 {
            self.measure_again(&mut streamed, &common, &lost, resuming)?;
        }
        self.gather(streamed, common, &lost)
    }

    /// Brings every subject to the regions that are not `lost` in any.
    fn measure_again(
        &self,
        streamed: &mut Streamed<SubjectValues>,
        common: &CommonOrder,
        lost: &BTreeSet<usize>,
        resuming: Option<&Resuming<SubjectValues>>,
    ) -> Result<(), Error> {
        if common.orders[0].len() < lost.len() + 2 {
            return Err(Error::Choice { problem: "under two regions have signal in all subjects: leave out those that have lost most".into() });
        }
        let own_lost = |order: &Vec<usize>| {
            lost.iter().map(|&place| order[place]).collect::<BTreeSet<_>>().into_iter().collect()
        };
        let all = streamed.results.iter_mut().zip(common.orders.iter().map(own_lost));
        let others: Vec<(_, Vec<usize>)> =
            all.filter(|(own, wanted)| own.1.left_out != *wanted).collect();
        let stage = self.reporter.stage("common regions", others.len());
        let outcomes =
            others.into_par_iter().with_max_len(1).map(|((subject, result, origin), wanted)| {
                let usable = |saved: &SubjectValues| saved.left_out == wanted;
                *result = resume_or_compute(subject, resuming, usable, |input, hashes| {
                    self.measure_subject(input, hashes, &wanted)
                })?
                .0;
                if *origin == Origin::Resumed {
                    *origin = Origin::Replaced;
                }
                stage.advance(1);
                Ok(())
            });
        outcomes.collect::<Vec<_>>().into_iter().collect()
    }

    fn gather(
        &self,
        streamed: Streamed<SubjectValues>,
        common: CommonOrder,
        lost: &BTreeSet<usize>,
    ) -> Result<CohortValues, Error> {
        let results = &streamed.results;
        let ending = |measure: &crate::Measure| {
            if self.takes_areas && measure.is_of_edges() { "_area" } else { "" }
        };
        let present: Vec<usize> = (0..common.orders.first().map_or(0, Vec::len))
            .filter(|place| !lost.contains(place))
            .collect();
        let (mut pairs, mut edges) = (Vec::new(), None);
        if self.edges.is_some() {
            pairs = present
                .iter()
                .flat_map(|&a| present.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
                .collect();
            let mut values: Array2<f64> =
                memory::array("the edges", (results.len(), pairs.len()), 0.0)?;
            for ((mut row, (_, result, _)), order) in
                values.outer_iter_mut().zip(results).zip(&common.orders)
            {
                for (value, &(a, b)) in row.iter_mut().zip(&pairs) {
                    *value = cell(
                        &result.edges,
                        pair_index(order[a].min(order[b]), order[a].max(order[b])),
                    );
                }
            }
            edges = Some(values);
        }
        let column = |(variable, measure)| {
            (
                format!("{measure}{}", ending(measure)),
                results.iter().map(|(_, result, _)| cell(&result.values, variable)).collect(),
            )
        };
        let subjects = results.iter().map(|(subject, result, _)| {
            (subject.name(), result.usable_volumes, result.censored_volumes)
        });
        let values = CohortValues::of_columns(
            subjects,
            self.measures.list.iter().enumerate().map(column).collect(),
        );
        Ok(CohortValues {
            pairs,
            edges,
            names: common.names,
            resumed: streamed.count(Origin::Resumed),
            outdated: streamed.count(Origin::Replaced),
            warnings: warnings(&streamed, lost.len()),
            failures: streamed.failures,
            ..values
        })
    }
}

fn cell(values: &[Option<f64>], place: usize) -> f64 {
    values.get(place).copied().flatten().unwrap_or(f64::NAN)
}

fn warnings(streamed: &Streamed<SubjectValues>, lost: usize) -> Vec<String> {
    let subjects = || streamed.results.iter().map(|(subject, result, _)| (subject.name(), result));
    let mut warnings: Vec<String> = subjects()
        .flat_map(|(name, result)| result.observation.warnings(name, &result.undefined_regions))
        .collect();
    if lost > 0 {
        warnings.push(format!("every subject is measured without the regions that any has lost, which are {lost} in all"));
    }
    warnings.extend(repeated_data(subjects().map(|(name, result)| (name, &result.observation))));
    warnings.extend(mixed_repetition_times(subjects().map(|(_, result)| result.repetition_time)));
    warnings
}
