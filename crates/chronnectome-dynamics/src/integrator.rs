//! Stochastic Heun steps, for any node equations.

use std::array::from_fn;

use chronnectome_graph::raw::vectorised;
use chronnectome_stats::raw::Stream;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::NeuralModel;
use crate::delays::Delays;

const LANES: usize = 8;

/// Eight nodes, variable by variable, so that a loop over them fills vector lanes.
#[derive(Debug, Clone)]
#[repr(align(64))]
struct Group<const VARIABLES: usize> {
    state: [[f64; LANES]; VARIABLES],
    /// The noise of this step, and later the state after the half of the step that is known.
    partial: [[f64; LANES]; VARIABLES],
}

#[derive(Debug, Clone)]
pub(crate) struct Integrator<M, const VARIABLES: usize> {
    model: M,
    /// In model units.
    step: f64,
    nodes: usize,
    groups: Vec<Group<VARIABLES>>,
    inputs: Vec<[f64; LANES]>,
    outputs: Vec<[f64; LANES]>,
    delays: Delays,
    stream: Stream,
}

impl<M: NeuralModel<VARIABLES>, const VARIABLES: usize> Integrator<M, VARIABLES> {
    pub(crate) fn new(model: M, step: f64, nodes: usize, delays: Delays, stream: Stream) -> Self {
        let group = Group {
            state: model.initial_state().map(|value| [value; LANES]),
            partial: [[0.0; LANES]; VARIABLES],
        };
        let mut inputs = vec![[0.0; LANES]; nodes.div_ceil(LANES)];
        delays.inputs(inputs.as_flattened_mut());
        Self {
            model,
            step,
            nodes,
            groups: vec![group; inputs.len()],
            outputs: inputs.clone(),
            inputs,
            delays,
            stream,
        }
    }

    /// Takes some steps, and returns each node's first variable.
    pub(crate) fn advance(&mut self, steps: usize) -> &[f64] {
        for _ in 0..steps {
            self.draw_noise();
            vectorised(
                #[inline(always)]
                || self.take_step(),
            );
        }
        &self.outputs.as_flattened()[..self.nodes]
    }

    fn draw_noise(&mut self) {
        let sizes = self.model.noise_strengths().map(|strength| strength * self.step.sqrt());
        for (index, group) in self.groups.iter_mut().enumerate() {
            for (lanes, size) in group.partial.iter_mut().zip(sizes) {
                *lanes = [0.0; LANES];
                if size != 0.0 {
                    lanes[..LANES.min(self.nodes - index * LANES)]
                        .fill_with(|| size * self.stream.sample::<f64, _>(StandardNormal));
                }
            }
        }
    }

    #[inline(always)]
    fn take_step(&mut self) {
        let (model, half) = (&self.model, 0.5 * self.step);
        self.delays.advance();
        for ((group, inputs), outputs) in
            self.groups.iter_mut().zip(&self.inputs).zip(&mut self.outputs)
        {
            let (Group { mut state, mut partial }, inputs) = (group.clone(), *inputs);
            for lane in 0..LANES {
                let slopes = model.drift(from_fn(|variable| state[variable][lane]), inputs[lane]);
                for variable in 0..VARIABLES {
                    partial[variable][lane] += state[variable][lane] + half * slopes[variable];
                    state[variable][lane] = partial[variable][lane] + half * slopes[variable];
                }
            }
            (*group, *outputs) = (Group { state, partial }, state[0]);
        }
        if self.delays.has_instant {
            self.delays.store(self.outputs.as_flattened());
        }
        self.delays.inputs(self.inputs.as_flattened_mut());
        for ((group, inputs), outputs) in
            self.groups.iter_mut().zip(&self.inputs).zip(&mut self.outputs)
        {
            let (Group { mut state, partial }, inputs) = (group.clone(), *inputs);
            for lane in 0..LANES {
                let slopes = model.drift(from_fn(|variable| state[variable][lane]), inputs[lane]);
                for variable in 0..VARIABLES {
                    state[variable][lane] = partial[variable][lane] + half * slopes[variable];
                }
            }
            (group.state, *outputs) = (state, state[0]);
        }
        self.delays.store(self.outputs.as_flattened());
        if self.delays.has_instant {
            self.delays.inputs(self.inputs.as_flattened_mut());
        }
    }
}
