//! The results of a study, as values, as tables, and as what could mislead in them.

use chronnectome_signal::Note;
use chronnectome_stats::Fdr;

use crate::Error;
use crate::cohort::Observation;
use crate::cohort::SubjectFailure;
use crate::cohort::notes::naming_subjects;
use crate::cohort::table::{Table, TableOf};
use crate::engine::cohort_test::CohortSum;
use crate::engine::{NullTest, NullTestResult, Outline};
use crate::methods::{Measure, Measures, NullModel};

/// The tests of a [`NullStudy`](super::NullStudy). Adjusted p-values are Benjamini and Hochberg's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NullResults {
    /// The null model.
    pub null: NullModel,
    /// Each subject's tests, in the order given.
    pub subjects: Vec<SubjectTests>,
    /// For each measure, the test of its mean over the subjects that have it, adjusted over the measures.
    pub cohort: Vec<MeasureTest>,
    /// The same for each node, if those were tested.
    pub cohort_nodes: Vec<NodeTest>,
    /// The names of the nodes that a [`NodeTest`] counts, if they are known.
    pub names: Option<Vec<String>>,
    /// The subjects that were [skipped](super::NullStudy::skip_failures).
    pub failures: Vec<SubjectFailure>,
    /// The subjects whose saved result was used.
    pub resumed: usize,
    /// The subjects that were computed again, since their saved results were for other settings or input.
    pub outdated: usize,
    pub(super) cohort_notes: Vec<Note>,
}

/// One subject's tests.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectTests {
    /// The subject's name.
    pub name: String,
    /// The volumes that were censored, which are 0 if it came without signals.
    pub censored_volumes: usize,
    /// Its regions, lost ones included.
    pub regions: usize,
    /// Its steps, unobserved ones included.
    pub steps: usize,
    /// For each measure of the network, its test, adjusted over all subjects and measures.
    pub tests: Vec<MeasureTest>,
    /// For each measure of a node and each node, its test, if those were tested.
    pub nodes: Vec<NodeTest>,
    /// What was left out of the measures.
    pub observation: Observation,
    pub(super) null_warning: Option<String>,
}

/// The test of one measure of a network, or of a cohort.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MeasureTest {
    /// The measure.
    pub measure: Measure,
    /// The test, or `None` if the measure is undefined for the data or for every draw.
    pub test: Option<NullTestResult>,
    /// The adjusted p-value, or NaN without a test.
    pub p_adjusted: f64,
}

/// The test of one measure of a node. Its numbers are NaN where they are undefined.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NodeTest {
    /// The measure.
    pub measure: Measure,
    /// The node, in the order of the first subject that has names.
    pub node: usize,
    /// The node's value.
    pub observed: f64,
    /// The mean of the draws.
    pub null_mean: f64,
    /// See [`NullTestResult::z_score`].
    pub z_score: f64,
    /// The p-value.
    pub p_value: f64,
    /// The p-value adjusted over the nodes.
    pub p_adjusted: f64,
}

/// The observed value, the null's mean, z and p.
fn numbers(test: Option<&NullTestResult>) -> [f64; 4] {
    test.map_or([f64::NAN; 4], |test| {
        [test.observed, test.null_mean, test.z_score.unwrap_or(f64::NAN), test.p_value]
    })
}

pub(super) fn measure_tests(
    measures: &Measures,
    tests: Vec<Option<NullTestResult>>,
) -> Vec<MeasureTest> {
    let of_network = measures.list.iter().zip(tests).filter(|(measure, _)| measure.is_of_network());
    of_network.map(|(&measure, test)| MeasureTest { measure, test, p_adjusted: f64::NAN }).collect()
}

/// `tests` is `[measure, node]`, or empty. The draws are not kept, as a cohort's would fill the memory.
pub(super) fn node_tests(
    measures: &Measures,
    tests: Vec<Option<NullTestResult>>,
) -> Result<Vec<NodeTest>, Error> {
    let (mut found, nodes) = (Vec::new(), tests.len() / measures.list.len());
    for (&measure, tests) in measures
        .list
        .iter()
        .zip(tests.chunks(nodes.max(1)))
        .filter(|(measure, _)| measure.is_of_nodes())
    {
        let rows: Vec<_> = tests.iter().map(|test| numbers(test.as_ref())).collect();
        let adjusted =
            Fdr::benjamini_hochberg().adjust(&rows.iter().map(|row| row[3]).collect::<Vec<_>>())?;
        for (node, ([observed, null_mean, z_score, p_value], p_adjusted)) in
            rows.into_iter().zip(adjusted).enumerate()
        {
            found.push(NodeTest {
                measure,
                node,
                observed,
                null_mean,
                z_score,
                p_value,
                p_adjusted,
            });
        }
    }
    Ok(found)
}

fn adjust(mut family: Vec<&mut MeasureTest>) -> Result<(), Error> {
    let p_values: Vec<f64> =
        family.iter().map(|measure_test| numbers(measure_test.test.as_ref())[3]).collect();
    for (measure_test, adjusted) in
        family.iter_mut().zip(Fdr::benjamini_hochberg().adjust(&p_values)?)
    {
        measure_test.p_adjusted = adjusted;
    }
    Ok(())
}

/// Draws that were made elsewhere: a subject's name and outline, its value of each measure, the same for each draw, and why
/// the draws may not fit.
type GivenDraws<'a> = (&'a str, &'a Outline, Vec<f64>, Vec<Vec<f64>>, Option<String>);

impl NullResults {
    /// The results of phase surrogates that were drawn elsewhere.
    #[doc(hidden)]
    pub fn of_phase_draws(
        measures: &Measures,
        test: &NullTest,
        drawn: Vec<GivenDraws>,
    ) -> Result<Self, Error> {
        let (mut subjects, mut sums) =
            (Vec::new(), vec![CohortSum::default(); measures.list.len()]);
        for (name, outline, observed, draws, null_warning) in drawn {
            let compare = |(place, value): (usize, f64)| {
                test.compare(value, draws.iter().map(|draw| draw[place]).collect())
            };
            let tests: Vec<_> = observed.into_iter().enumerate().map(compare).collect();
            for (sum, test) in sums.iter_mut().zip(&tests) {
                test.iter().for_each(|test| sum.add(test));
            }
            subjects.push(SubjectTests {
                name: name.into(),
                censored_volumes: outline.censored_volumes,
                regions: outline.regions,
                steps: 0,
                tests: measure_tests(measures, tests),
                nodes: Vec::new(),
                observation: outline.observation.clone(),
                null_warning,
            });
        }
        let cohort = measure_tests(measures, sums.iter().map(|sum| sum.test(test)).collect());
        let (cohort_nodes, names, failures, resumed, outdated, cohort_notes) = Default::default();
        Self {
            null: NullModel::Phase,
            subjects,
            cohort,
            cohort_nodes,
            names,
            failures,
            resumed,
            outdated,
            cohort_notes,
        }
        .adjusted()
    }

    pub(super) fn adjusted(mut self) -> Result<Self, Error> {
        adjust(self.subjects.iter_mut().flat_map(|subject| &mut subject.tests).collect())?;
        adjust(self.cohort.iter_mut().collect())?;
        Ok(self)
    }

    /// A row for each subject and measure: `subject`, `measure`, `null`, `observed`, `null_mean`, `z`,
    /// `p`, `p_adjusted`, and the `draws` that had a value.
    pub fn table(&self) -> Table {
        self.table_of(self.subjects.iter().flat_map(|subject| {
            subject.tests.iter().map(|measure_test| (subject.name.as_str(), measure_test))
        }))
    }

    /// The same for the cohort, whose `subject` is `cohort`.
    pub fn cohort_table(&self) -> Table {
        self.table_of(self.cohort.iter().map(|measure_test| ("cohort", measure_test)))
    }

    /// A row for each subject, measure and node: the columns of [`table`](Self::table) up to
    /// `p_adjusted`, and then `node` and its `name`.
    pub fn nodes_table(&self) -> Table {
        self.nodes_table_of(self.subjects.iter().flat_map(|subject| {
            subject.nodes.iter().map(|measure_test| (subject.name.as_str(), measure_test))
        }))
    }

    /// The same for the cohort.
    pub fn cohort_nodes_table(&self) -> Table {
        self.nodes_table_of(self.cohort_nodes.iter().map(|measure_test| ("cohort", measure_test)))
    }

    fn table_of<'a>(&self, rows: impl Iterator<Item = (&'a str, &'a MeasureTest)>) -> Table {
        let mut table = TableOf::new(rows)
            .text("subject", |row| row.0)
            .text("measure", |row| row.1.measure)
            .text("null", |_| self.null);
        for (place, name) in ["observed", "null_mean", "z", "p"].into_iter().enumerate() {
            table = table.numbers(name, |row| numbers(row.1.test.as_ref())[place]);
        }
        table
            .numbers("p_adjusted", |row| row.1.p_adjusted)
            .counts("draws", |row| row.1.test.as_ref().map_or(0, |test| test.null.len()))
            .finish()
    }

    fn nodes_table_of<'a>(&self, rows: impl Iterator<Item = (&'a str, &'a NodeTest)>) -> Table {
        TableOf::new(rows)
            .text("subject", |row| row.0)
            .text("measure", |row| row.1.measure)
            .text("null", |_| self.null)
            .numbers("observed", |row| row.1.observed)
            .numbers("null_mean", |row| row.1.null_mean)
            .numbers("z", |row| row.1.z_score)
            .numbers("p", |row| row.1.p_value)
            .numbers("p_adjusted", |row| row.1.p_adjusted)
            .counts("node", |row| row.1.node)
            .text("name", |row| {
                self.names
                    .as_ref()
                    .and_then(|names| names.get(row.1.node))
                    .map_or("", String::as_str)
            })
            .finish()
    }

    /// What a reader of the results should know, in plain words: what was left out, surrogates that
    /// do not fit the signals, and tests that could not have found anything.
    pub fn warnings(&self) -> Vec<String> {
        Note::messages(&self.notes())
    }

    /// The same with their codes.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = self.cohort_notes.clone();
        let doubts = self.subjects.iter().filter_map(|measure_test| {
            Some((
                measure_test.name.as_str(),
                Note::warning("unfit_surrogates", measure_test.null_warning.as_ref()?),
            ))
        });
        notes.extend(naming_subjects(doubts.collect(), 1));
        notes.extend(self.warning_of_bias().map(|text| Note::warning("biased_surrogates", text)));
        for measure_test in &self.cohort {
            notes.extend(
                self.note_of(measure_test).map(|note| note.of_measure(measure_test.measure.name())),
            );
        }
        let floor =
            self.cohort_nodes.iter().map(|measure_test| measure_test.p_value).fold(1.0, f64::min);
        if floor < 0.05
            && !self.cohort_nodes.iter().any(|measure_test| measure_test.p_adjusted <= 0.05)
        {
            let nodes = self.subjects[0].regions;
            let draws = self
                .cohort
                .iter()
                .find_map(|measure_test| Some(measure_test.test.as_ref()?.null.len()));
            if draws.is_none_or(|draws| floor * (draws + 1) as f64 <= 2.001)
                && floor * nodes as f64 > 0.05
            {
                notes.push(Note::warning("too_few_draws", format!(
                    "no node is significant, but one alone among {nodes} needs {} draws to be so",
                    40 * nodes
                )));
            }
        }
        notes
    }

    /// Surrogates are fitted to the data, and so are a little off. A mean over n subjects multiplies that by √n.
    fn warning_of_bias(&self) -> Option<String> {
        // The largest shifts of C, TC, volatility or S in synthetic signals, in standard deviations of the null.
        let (cause, shift) = match self.null {
            NullModel::Autoregression(_) => ("a fitted autoregression", 0.4),
            NullModel::Phase
                if self.subjects.iter().any(|subject| subject.censored_volumes > 0) =>
            {
                ("phase randomisation of censored signals", 0.15)
            }
            _ => return None,
        };
        let z = shift * (self.subjects.len() as f64).sqrt();
        (z > 1.0).then(|| format!("{cause} is slightly biased for each subject, which adds up: a cohort's z of about {z:.1} can come from that alone"))
    }

    fn note_of(&self, measure_test: &MeasureTest) -> Option<Note> {
        let (measure, all) = (measure_test.measure, self.subjects.len());
        let tests = self.subjects.iter().flat_map(|subject| &subject.tests);
        let undefined =
            tests.filter(|other| other.measure == measure && other.test.is_none()).count();
        let (code, message) = match &measure_test.test {
            None => (
                "undefined_measure",
                format!("{measure} is undefined for every subject, or for all its draws"),
            ),
            Some(_) if undefined > 0 => (
                "undefined_measure",
                format!(
                    "{measure} is undefined for {undefined} of {all} subjects, which the cohort's test leaves out"
                ),
            ),
            Some(test) if test.z_score.is_none() && test.null.len() > 1 => (
                "constant_null",
                format!(
                    "{measure} is the same in every draw of {}: the null model keeps it, or the networks are too sparse or too dense",
                    self.null
                ),
            ),
            Some(_) => return None,
        };
        Some(Note::warning(code, message))
    }
}
