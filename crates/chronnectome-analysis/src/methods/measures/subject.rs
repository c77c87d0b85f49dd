//! The measures of one subject on its way through a study, at one threshold or over several.

use chronnectome_graph::{TemporalGraph, TemporalNetwork, raw};
use chronnectome_internal::ranking;
use chronnectome_signal::Needs;
use ndarray::Array2;

use super::{Measures, Measuring};
use crate::Error;
use crate::engine::Stages;

/// The densities that an area runs over, in per cent.
const DENSITIES: [usize; 6] = [5, 10, 15, 20, 25, 30];

/// Each measure of the whole network, and of each node as `[measure, node]`.
type Taken = (Vec<f64>, Array2<f64>);

impl Measures {
    /// Each measure of the whole network, for a [task](crate::engine::Task) of your own.
    ///
    /// # Errors
    /// If a stage or a measure fails, or the subject lacks what a measure needs.
    pub fn of_subject(&self, subject: &Stages) -> Result<Vec<f64>, Error> {
        Ok(self.at_one_threshold(subject, false)?.0)
    }

    /// The same, perhaps with the nodes, and perhaps with each measure of edges as its area over the densities.
    #[doc(hidden)]
    pub fn of_stages(
        &self,
        subject: &Stages,
        takes_areas: bool,
        with_nodes: bool,
    ) -> Result<Taken, Error> {
        let with_areas = self.only(|measure| takes_areas && measure.is_of_edges());
        if with_areas.list.is_empty() {
            return self.at_one_threshold(subject, with_nodes);
        }
        let others = self.only(|measure| !measure.is_of_edges());
        let areas = with_areas.areas(subject, with_nodes)?;
        let parts =
            [(&others, others.at_one_threshold(subject, with_nodes)?), (&with_areas, areas)];
        let (mut whole, mut nodes) =
            (Vec::new(), Array2::zeros((self.list.len(), parts[1].1.1.ncols())));
        for (measure, mut row) in self.list.iter().zip(nodes.outer_iter_mut()) {
            let (measures, (of_network, of_nodes)) = &parts[usize::from(measure.is_of_edges())];
            let place = measures.list.iter().position(|other| other == measure).unwrap_or(0);
            whole.push(of_network[place]);
            row.assign(&of_nodes.row(place));
        }
        Ok((whole, nodes))
    }

    /// Each measure at each step, as `[measure][step]`. A measure of change also takes the step before. A measure of signals
    /// has no such values, and is NaN.
    #[doc(hidden)]
    pub fn of_each_step(&self, subject: &Stages) -> Result<Vec<Vec<f64>>, Error> {
        let network = self.network_of(subject)?;
        let weights = self
            .list
            .iter()
            .any(|measure| measure.needs() == Needs::Weights)
            .then(|| subject.weights())
            .transpose()?;
        let mut courses = vec![vec![f64::NAN; network.step_count()]; self.list.len()];
        for step in (0..network.step_count())
            .filter(|step| network.unobserved_steps().binary_search(step).is_err())
        {
            for first in [step, step.saturating_sub(1)] {
                let lacking = self.list.iter().zip(&mut courses).filter(|(measure, course)| {
                    course[step].is_nan() && measure.needs() < Needs::Signals
                });
                let lacking: Vec<_> = lacking.collect();
                if lacking.is_empty() {
                    break;
                }
                let (part, weights) = (
                    network.select_steps(first..=step)?,
                    weights.map(|all| all.select_steps(first..=step)).transpose()?,
                );
                let mut measuring = Measuring::new(&part, self);
                measuring.weights = weights.as_ref();
                for (&measure, course) in lacking {
                    course[step] = measuring.whole(measure).unwrap_or(f64::NAN);
                }
            }
        }
        Ok(courses)
    }

    fn at_one_threshold(&self, subject: &Stages, with_nodes: bool) -> Result<Taken, Error> {
        let mut measuring = Measuring::new(self.network_of(subject)?, self);
        if self.list.iter().any(|measure| !measure.is_of_edges()) {
            (measuring.weights, measuring.signals) =
                (Some(subject.weights()?), subject.signals().ok());
        }
        self.take(measuring, with_nodes)
    }

    /// Each measure's mean over the densities, by the trapezoid rule. A density has one threshold for all steps.
    fn areas(&self, subject: &Stages, with_nodes: bool) -> Result<Taken, Error> {
        let weights = subject.weights()?;

        let (count, nodes) = (
            ranking::defined_count(raw::weights(weights)),
            if with_nodes { weights.node_count() } else { 0 },
        );
        let mut areas = (vec![0.0; self.list.len()], Array2::zeros((self.list.len(), nodes)));
        for (place, percent) in DENSITIES.into_iter().enumerate().rev() {
            let contacts = (count * percent).div_ceil(100);
            let threshold = ranking::nth_largest(raw::weights(weights), contacts);
            let is_end = place == 0 || place + 1 == DENSITIES.len();
            let share = if is_end { 0.5 } else { 1.0 } / (DENSITIES.len() - 1) as f64;
            let network = weights.threshold(threshold);
            let (of_network, of_nodes) = self.take(Measuring::new(&network, self), with_nodes)?;
            for (area, value) in areas.0.iter_mut().zip(of_network) {
                *area += share * value;
            }
            areas.1.scaled_add(share, &of_nodes);
        }
        Ok(areas)
    }

    /// A subject's network. Weights that these measures need are made first, so that they are made once.
    pub(crate) fn network_of<'a>(&self, subject: &'a Stages) -> Result<&'a TemporalGraph, Error> {
        if subject.contacts.is_some() {
            self.check(Needs::Network)?;
        } else if self.list.iter().any(|measure| !measure.is_of_edges()) {
            subject.weights()?;
        }
        if self.list.iter().any(|measure| measure.is_of_edges()) {
            subject.network()
        } else {
            subject.unmeasured_network()
        }
    }
}
