use chronnectome_stats::{Correlation, Fdr, PermutationTest, mean, spearman};
use ndarray::Array2;

use super::{NetworkMeasure, NetworkMeasures};
use crate::Error;
use crate::cohort::{Observation, SubjectFailure};

/// Two groups of recordings, and how they differ.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The first group, in the order given.
    pub a: Vec<SubjectMeasures>,
    /// The second group.
    pub b: Vec<SubjectMeasures>,
    /// Whether the groups are the same subjects.
    pub is_paired: bool,
    /// The whole-network measures.
    pub measures: Vec<MeasureComparison>,
    /// Each node's temporal degree, in the first named recording's order. All numbers are NaN for a
    /// region that any recording lacks.
    pub node_degree: Vec<Difference>,
    /// Each node's closeness, in the same way.
    pub node_closeness: Vec<Difference>,
    /// The subjects that were [skipped](super::ConditionStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects that were computed again, since their saved results were for other settings or input.
    pub outdated: usize,
}

/// One recording's network.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectMeasures {
    /// The subject's name.
    pub name: String,
    /// The volumes of its series, censored ones included, or 0 if it came as weights.
    pub volumes: usize,
    /// The volumes that were censored.
    pub censored_volumes: usize,
    /// The seconds between volumes.
    pub repetition_time: Option<f64>,
    /// The regions that are constant or missing in some step, its own lost ones included.
    pub undefined_regions: Vec<usize>,
    /// The measures, over the regions that all recordings have.
    pub measures: NetworkMeasures,
    /// What this recording lacks.
    pub observation: Observation,
}

/// One whole-network measure in both groups.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MeasureComparison {
    /// The measure.
    pub measure: NetworkMeasure,
    /// `None` if the measure is undefined for a subject.
    pub difference: Option<Difference>,
    /// Spearman's correlation between the conditions, over at least three pairs that vary.
    pub correlation: Option<Correlation>,
}

/// A two-sided permutation test of two means, as one of a family: the measures, or the nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Difference {
    /// The mean of the first group.
    pub mean_a: f64,
    /// The mean of the second group.
    pub mean_b: f64,
    /// The p-value of this test alone.
    pub p_value: f64,
    /// The same after Benjamini and Hochberg's adjustment within the family.
    pub p_adjusted: f64,
    /// The p-value against the family's largest statistic.
    pub p_familywise: f64,
}

impl Difference {
    pub(super) const UNDEFINED: Self = Self {
        mean_a: f64::NAN,
        mean_b: f64::NAN,
        p_value: f64::NAN,
        p_adjusted: f64::NAN,
        p_familywise: f64::NAN,
    };
}

impl Comparison {
    pub(super) fn untested(
        a: Vec<SubjectMeasures>,
        b: Vec<SubjectMeasures>,
        is_paired: bool,
    ) -> Self {
        Self {
            a,
            b,
            is_paired,
            measures: Vec::new(),
            node_degree: Vec::new(),
            node_closeness: Vec::new(),
            failures: Vec::new(),
            resumed: 0,
            outdated: 0,
        }
    }

    pub(super) fn tested(self, test: PermutationTest) -> Result<Self, Error> {
        let (a, b, is_paired) = (&self.a, &self.b, self.is_paired);
        if let Some(failure) = self.failures.first().filter(|_| a.is_empty() || b.is_empty()) {
            let problem =
                format!("every recording of one group was skipped, and the first was {failure}");
            return Err(Error::Choice { problem });
        }
        let tables = |columns: usize, value: &dyn Fn(&NetworkMeasures, usize) -> f64| {
            [a, b].map(|group| {
                Array2::from_shape_fn((group.len(), columns), |(row, column)| {
                    value(&group[row].measures, column)
                })
            })
        };
        let first = &a[0].measures;
        let whole = tables(first.whole.len(), &|of, column| of.whole[column].1.unwrap_or(f64::NAN));
        let differences = test_family(&whole, is_paired, test)?.into_iter().enumerate();
        let measures = differences.map(|(column, difference)| {
            let [a, b] = whole.each_ref().map(|table| table.column(column).to_vec());
            let correlation = spearman(&a, &b).ok().flatten().filter(|_| is_paired);
            MeasureComparison { measure: first.whole[column].0, difference, correlation }
        });
        let by_node = |value: fn(&NetworkMeasures, usize) -> f64| {
            let unless_lost = |of: &NetworkMeasures, node| {
                if of.lost_nodes.contains(&node) { f64::NAN } else { value(of, node) }
            };
            let tested = test_family(&tables(first.nodes, &unless_lost), is_paired, test)?;
            Ok::<_, Error>(
                tested.into_iter().map(|found| found.unwrap_or(Difference::UNDEFINED)).collect(),
            )
        };
        let node_degree = by_node(|of, node| of.node_degree[node] as f64)?;
        let node_closeness = by_node(|of, node| of.paths.node_closeness[node])?;

        Ok(Self { measures: measures.collect(), node_degree, node_closeness, ..self })
    }
}

fn test_family(
    [a, b]: &[Array2<f64>; 2],
    is_paired: bool,
    test: PermutationTest,
) -> Result<Vec<Option<Difference>>, Error> {
    let results = if is_paired { test.paired_each(a, b) } else { test.unpaired_each(a, b) }?;
    let p_values: Vec<f64> =
        results.iter().map(|result| result.map_or(f64::NAN, |result| result.p_value)).collect();
    let adjusted = Fdr::benjamini_hochberg().adjust(&p_values)?;
    let differences = results.iter().enumerate().map(|(column, &result)| {
        Some(Difference {
            mean_a: mean(&a.column(column).to_vec())?,
            mean_b: mean(&b.column(column).to_vec())?,
            p_value: result?.p_value,
            p_adjusted: adjusted[column],
            p_familywise: result?.p_familywise,
        })
    });
    Ok(differences.collect())
}
