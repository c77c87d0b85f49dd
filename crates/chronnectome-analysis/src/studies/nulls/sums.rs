//! The cohort's sums of its subjects' draws. They grow a subject at a time, since all nodes' draws would fill the memory.

use chronnectome_internal::names;

use super::SubjectDraws;
use super::report::node_tests;
use super::testing::Tests;
use crate::Error;
use crate::engine::cohort_test::CohortSum;
use crate::engine::{Measured, NullTest};
use crate::methods::Measures;

pub(super) struct Sums<'a> {
    measures: &'a Measures,
    /// In the order of [`Tests`].
    sums: Vec<CohortSum>,
    /// Those of the first subject that has any.
    names: Option<Vec<String>>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(measures: &'a Measures) -> Self {
        Self { measures, sums: Vec::new(), names: None }
    }

    /// Adds a subject's draws, and leaves it only the outcome of its nodes' tests, in the cohort's order.
    pub(super) fn add(
        &mut self,
        Measured { outline, output }: &mut Measured<SubjectDraws>,
    ) -> Result<(), Error> {
        let count = self.measures.list.len();
        let mut of_nodes = output.tests.split_off(count.min(output.tests.len()));
        if let Some(its_names) = outline.observation.names.as_ref().filter(|_| !of_nodes.is_empty())
        {
            let order = names::places(
                its_names,
                self.names.get_or_insert_with(|| its_names.clone()),
                "the first subject",
            )
            .map_err(|problem| Error::RegionNames { problem })?;
            let places = (0..count)
                .flat_map(|measure| order.iter().map(move |node| measure * its_names.len() + node));
            of_nodes = places.map(|place| of_nodes[place].take()).collect();
        }
        self.sums.resize(count + of_nodes.len(), CohortSum::default());
        for (sum, test) in self.sums.iter_mut().zip(output.tests.iter().chain(&of_nodes)) {
            for test in test.iter() {
                sum.add(test);
            }
        }
        output.nodes = node_tests(self.measures, of_nodes)?;
        Ok(())
    }

    /// The tests of the means over the subjects: of each measure, and of each measure and node.
    pub(super) fn tests(&self, test: &NullTest) -> (Tests, Tests) {
        let mut tests: Tests = self.sums.iter().map(|sum| sum.test(test)).collect();
        let of_nodes = tests.split_off(self.measures.list.len().min(tests.len()));
        (tests, of_nodes)
    }
}
