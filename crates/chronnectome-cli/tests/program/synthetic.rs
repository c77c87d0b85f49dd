//! Synthetic signals with planted effects, and plans that run on them in memory.

use chronnectome_analysis::{Participants, Subject};
use chronnectome_internal::TaskKey;
use chronnectome_internal::math::normal_pair;
use chronnectome_signal::TimeSeries;
use chronnectome_study::Plan;
use ndarray::Array2;
use rand::Rng;

use crate::Folder;

/// Standard normal numbers.
pub(crate) fn noise(rows: usize, columns: usize, seed: [usize; 3]) -> Array2<f64> {
    let mut stream = seed.into_iter().fold(TaskKey::new(0, "noise"), TaskKey::with_index).stream();
    Array2::from_shape_simple_fn((rows, columns), || normal_pair(stream.next_u64())[0])
}

impl Folder {
    /// Runs a plan on these signals, with a TR of 2 s. People alternate between the groups `a` and `b`.
    pub(crate) fn run_on(&self, plan: &str, people: Vec<(Array2<f64>, f64)>) {
        let column =
            |cell: &dyn Fn(usize) -> String| (0..people.len()).map(cell).collect::<Vec<_>>();
        let (names, groups) = (
            column(&|person| format!("p{person}")),
            column(&|person| ["a", "b"][person % 2].into()),
        );
        let table = Participants::new([
            ("participant_id", names.clone()),
            ("group", groups),
            ("fd", column(&|person| people[person].1.to_string())),
        ]);
        let subject = |(name, (values, _)): (&String, &(Array2<f64>, f64))| {
            Subject::new(name, TimeSeries::new(values).unwrap().with_repetition_time(2.0).unwrap())
        };
        let plan = Plan::parse(plan, self.path(""))
            .unwrap()
            .subjects(names.iter().zip(&people).map(subject).collect());
        plan.participants(table.unwrap()).run(self.path("results")).unwrap();
    }
}
