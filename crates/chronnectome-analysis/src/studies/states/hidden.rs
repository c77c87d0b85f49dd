//! The states of a hidden Markov model, between the model's components and the regions.

use std::ops::Range;

use chronnectome_signal::{Note, TimeSeries, principal_axes};
use chronnectome_stats::GaussianChain;
use ndarray::{Array2, Array3, ArrayView2, ArrayView3, Axis};

use super::{StateStudy, SubjectSteps};
use crate::Error;
use crate::cohort::Subject;
use crate::engine::{CohortRun, SubjectRun, parallel};

/// More regions than this are reduced to as many components.
const MOST_SIGNALS: usize = 50;

/// A fitted hidden Markov model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HiddenStates {
    /// The model of the components.
    pub chain: GaussianChain,
    /// The orthonormal `[component, region]` weights that make those of the standardised signals. Without a reduction each
    /// component is one region. A region that was left out is NaN.
    pub axes: Array2<f64>,
}

/// What a hidden Markov model says of one subject. [`HiddenStates`] turns components into regions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SubjectMoments {
    /// Each state's probability at each volume, censored or not, as `[volume, state]`.
    pub probabilities: Array2<f32>,
    /// The subject's mean in each state, weighted by those, as `[state, component]`. It is NaN if the subject has under one
    /// volume in that state.
    pub means: Array2<f32>,
    /// Its covariance about that mean, as `[state, component, component]`.
    pub covariances: Array3<f32>,
}

/// One subject's components at each volume, which are NaN where it is censored.
#[derive(Clone)]
pub(super) struct Projected {
    values: Array2<f32>,
    runs: Vec<Range<usize>>,
}

impl Projected {
    pub(super) fn new(signals: &TimeSeries, axes: &Array2<f64>) -> Self {
        let (mut scores, censored) = (scores_of(signals), signals.censored_volumes());
        for &volume in censored.iter() {
            scores.row_mut(volume).fill(f64::NAN);
        }
        let borders = [&[0], signals.run_starts(), &[signals.volume_count()]].concat();
        let values = scores
            .dot(&axes.mapv(|weight| if weight.is_nan() { 0.0 } else { weight }).t())
            .mapv(|value| value as f32);
        Self { values, runs: borders.windows(2).map(|ends| ends[0]..ends[1]).collect() }
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = ArrayView2<'_, f32>> {
        self.runs.iter().map(|run| self.values.slice_axis(Axis(0), run.clone().into()))
    }

    pub(super) fn observed(&self) -> Vec<usize> {
        (0..self.values.nrows()).filter(|&volume| !self.values[(volume, 0)].is_nan()).collect()
    }

    /// The most likely state of each uncensored volume.
    pub(super) fn labels(&self, chain: &GaussianChain) -> Result<Vec<usize>, Error> {
        let path = self.runs().map(|run| chain.path(run)).collect::<Result<Vec<_>, _>>()?.concat();
        Ok(self.observed().into_iter().map(|volume| path[volume]).collect())
    }

    pub(super) fn describe(
        &self,
        chain: &GaussianChain,
        steps: &mut SubjectSteps,
    ) -> Result<(), Error> {
        let (observed, mut probabilities) =
            (self.observed(), Array2::zeros((0, chain.initial().len())));
        steps.sequence.fill(&observed, &self.labels(chain)?);
        for run in self.runs() {
            probabilities
                .append(Axis(0), chain.probabilities(run)?.0.view())
                .expect("the states agree");
        }
        let (values, weights) = (
            self.values.select(Axis(0), &observed),
            probabilities.select(Axis(0), &observed).mapv(|chance| chance as f32),
        );
        let totals =
            weights.sum_axis(Axis(0)).mapv(|total| if total >= 1.0 { total } else { f32::NAN });
        let means = weights.t().dot(&values) / totals.view().insert_axis(Axis(1));
        let mut covariances = Array3::zeros(chain.covariances().dim());
        for (state, mut covariance) in covariances.outer_iter_mut().enumerate() {
            let centred = &values - &means.row(state);
            covariance.assign(
                &((&centred * &weights.column(state).insert_axis(Axis(1))).t().dot(&centred)
                    / totals[state]),
            );
        }
        steps.moments = Some(SubjectMoments {
            probabilities: probabilities.mapv(|chance| chance as f32),
            means,
            covariances,
        });
        Ok(())
    }
}

/// With 0 for a censored volume, and for a region without signal.
fn scores_of(signals: &TimeSeries) -> Array2<f64> {
    signals.standard_scores().mapv_into(|score| if score.is_finite() { score } else { 0.0 })
}

impl HiddenStates {
    /// A model of these parts.
    ///
    /// # Errors
    /// If the chain's signals are not as many as the axes.
    pub fn new(chain: GaussianChain, axes: Array2<f64>) -> Result<Self, Error> {
        crate::error::require(
            axes.nrows() == chain.means().ncols(),
            "the number of axes",
            axes.nrows() as f64,
            "that of the chain's signals",
        )?;
        Ok(Self { chain, axes })
    }

    /// `[state, component]` means as `[state, region]`.
    ///
    /// # Panics
    /// If they have other components than the model.
    pub fn means_in_regions<A: Copy + Into<f64>>(&self, means: ArrayView2<A>) -> Array2<f64> {
        means.mapv(Into::into).dot(&self.axes)
    }

    /// `[state, component, component]` covariances as `[state, region, region]`.
    ///
    /// # Panics
    /// If they have other components than the model.
    pub fn covariances_in_regions<A: Copy + Into<f64>>(
        &self,
        covariances: ArrayView3<A>,
    ) -> Array3<f64> {
        let mut all =
            Array3::zeros((covariances.len_of(Axis(0)), self.axes.ncols(), self.axes.ncols()));
        for (mut target, covariance) in all.outer_iter_mut().zip(covariances.outer_iter()) {
            target.assign(&self.axes.t().dot(&covariance.mapv(Into::into)).dot(&self.axes));
        }
        all
    }
}

impl StateStudy {
    /// One PCA for the cohort, or the regions themselves.
    pub(super) fn axes(
        &self,
        subjects: &[Subject],
        run: &CohortRun<SubjectSteps>,
    ) -> Result<Array2<f64>, Error> {
        let regions = run.subjects[0].outline.regions;
        let present: Vec<usize> =
            (0..regions).filter(|region| !run.left_out.contains(region)).collect();
        let Some(count) =
            self.search.components.or((present.len() > MOST_SIGNALS).then_some(MOST_SIGNALS))
        else {
            return Ok(spread(&Array2::eye(present.len()), &present, regions));
        };
        crate::error::require(
            count <= present.len(),
            "the number of components",
            count as f64,
            "at most that of the regions with signal",
        )?;
        let mut sums = Array2::zeros((present.len(), present.len()));
        // A few subjects at a time, added in order, keep both the memory and the result fixed.
        for batch in run.subjects.chunks(16) {
            let products = |signals: &TimeSeries| {
                let scores = scores_of(signals).select(Axis(1), &present);
                Ok(scores.t().dot(&scores))
            };
            for products in parallel::try_map(batch.len(), |place| {
                self.with_signals(subjects, &batch[place], &products)
            })?
            .iter()
            {
                sums += products;
            }
        }
        let axes = principal_axes(sums, count)
            .ok_or(Error::Undefined { what: "the signals' principal components" })?;
        Ok(spread(&axes, &present, regions))
    }

    pub(super) fn projected(
        &self,
        subjects: &[Subject],
        found: &[SubjectRun<SubjectSteps>],
        axes: &Array2<f64>,
    ) -> Result<Vec<Projected>, Error> {
        parallel::try_map(found.len(), |place| {
            self.with_signals(subjects, &found[place], &|signals| Ok(Projected::new(signals, axes)))
        })
    }

    /// Fits the model, and gives each subject its states.
    pub(super) fn fit_hidden(
        &self,
        data: &[Projected],
        axes: Array2<f64>,
        run: &mut CohortRun<SubjectSteps>,
    ) -> Result<HiddenStates, Error> {
        let (runs, reporter): (Vec<_>, _) =
            (data.iter().flat_map(Projected::runs).collect(), self.runner.reporter.clone());
        let fit = self
            .search
            .markov(self.search.states)
            .progress(move |progress| reporter.report(progress.into()))
            .fit(&runs)?;
        let described = parallel::try_map(data.len(), |place| {
            let mut steps = SubjectSteps { signals: None, ..run.subjects[place].output.clone() };
            steps.sequence.count = self.search.states;
            data[place].describe(&fit.chain, &mut steps).map(|()| steps)
        })?;
        for (subject, steps) in run.subjects.iter_mut().zip(described) {
            subject.output = steps;
        }
        if !fit.is_converged {
            run.notes.push(Note::warning(
                "unsettled_states",
                "the hidden Markov model had not converged after 500 rounds",
            ));
        }
        let total: f64 = fit.volumes.iter().sum();
        for (state, volumes) in
            fit.volumes.iter().enumerate().filter(|(_, volumes)| {
                **volumes < f64::max(0.005 * total, 2.0 * axes.nrows() as f64)
            })
        {
            run.notes.push(Note::warning("empty_state", format!("state {state} is nearly empty, with {volumes:.0} of {total:.0} volumes: try fewer states")));
        }
        HiddenStates::new(fit.chain, axes)
    }
}

fn spread(axes: &Array2<f64>, present: &[usize], regions: usize) -> Array2<f64> {
    Array2::from_shape_fn((axes.nrows(), regions), |(axis, region)| {
        present.binary_search(&region).map_or(f64::NAN, |place| axes[(axis, place)])
    })
}
