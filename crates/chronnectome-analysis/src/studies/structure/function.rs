use chronnectome_dynamics::{BalloonWindkessel, Connectome, FitzHughNagumo, Simulation};
use chronnectome_graph::Graph;
use chronnectome_internal::{Reporter, TaskKey};
use chronnectome_models::ErdosRenyi;
use chronnectome_signal::correlation_matrix;
use chronnectome_stats::{Histogram, Progress};
use ndarray::{Array2, ArrayView2, AsArray, Axis, Ix2};
use num_traits::Float;
use rand::distr::Distribution;

use super::inputs::{MissingLengths, edge_without_length, present_regions};
use crate::Error;
use crate::engine::parallel;
use crate::error::{finite_list, require};

/// Often enough that the correlations of BOLD do not depend on it.
const BOLD_INTERVAL: f64 = 0.1;

/// Simulated functional connectivity over thresholds and couplings, on a brain graph and on a
/// random graph with as many edges.
///
/// Bayrak, Hövel and Vuksanović (2016), [Comparison of functional connectivity between empirical and randomized structural brain networks](https://doi.org/10.7287/peerj.preprints.1784v1).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct StructureFunctionStudy {
    thresholds: Vec<f64>,
    couplings: Vec<f64>,
    seconds: f64,
    model: FitzHughNagumo,
    haemodynamics: BalloonWindkessel,
    missing_lengths: Option<MissingLengths>,
    graphs: usize,
    seed: u64,
    reporter: Reporter,
}

/// The runs at one threshold and coupling: two on the brain graph, and one on each random graph.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GridPoint {
    /// The least probability that makes an edge.
    pub threshold: f64,
    /// The strength of each connection.
    pub coupling: f64,
    /// The standard deviation of x in the first run on the brain graph, averaged over nodes.
    pub mean_deviation: f64,
    /// The correlations of x.
    pub neural: SignalComparison,
    /// The correlations of BOLD.
    pub bold: SignalComparison,
}

/// How much the correlations of one signal differ. A distance is the
/// [Hellinger distance](Histogram::hellinger_distance) between histograms of all entries of two
/// matrices, in 100 bins on [−1, 1].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SignalComparison {
    /// Between the brain graph and the first random one.
    pub distance_to_random: f64,
    /// Between the two runs on the brain graph, which shows what noise alone produces.
    pub distance_to_self: f64,
    /// The correlations of the first run on the brain graph, with NaN for a lost region.
    pub brain: Array2<f64>,
    /// The correlations on the first random graph.
    pub random: Array2<f64>,
    /// The histogram of `brain`.
    pub brain_histogram: Histogram,
    /// The histogram of `random`.
    pub random_histogram: Histogram,
    /// Between the brain graph and each [random one](StructureFunctionStudy::graphs).
    pub distances_to_random: Vec<f64>,
}

impl Default for StructureFunctionStudy {
    fn default() -> Self {
        Self {
            thresholds: vec![0.34, 0.54, 0.82],
            couplings: vec![0.01, 0.03, 0.05],
            seconds: 450.0,
            model: FitzHughNagumo::new(),
            haemodynamics: BalloonWindkessel::new()
                .rates(1.0 / 0.65, 1.0 / 0.41)
                .expect("both are in range"),
            missing_lengths: None,
            graphs: 1,
            seed: 0,
            reporter: Reporter::default(),
        }
    }
}

impl StructureFunctionStudy {
    /// The paper's model on a small grid, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the thresholds 0.34, 0.54 and 0.82.
    pub fn thresholds(self, thresholds: impl IntoIterator<Item = f64>) -> Self {
        Self { thresholds: thresholds.into_iter().collect(), ..self }
    }

    /// Replaces the couplings 0.01, 0.03 and 0.05.
    pub fn couplings(self, couplings: impl IntoIterator<Item = f64>) -> Self {
        Self { couplings: couplings.into_iter().collect(), ..self }
    }

    /// Sets the seconds of each run, which are 450 by default.
    pub fn duration(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// Replaces the node's parameters.
    pub fn model(self, model: FitzHughNagumo) -> Self {
        Self { model, ..self }
    }

    /// Replaces the authors' haemodynamic rates, κ = 1 / 0.65 and γ = 1 / 0.41.
    pub fn haemodynamics(self, haemodynamics: BalloonWindkessel) -> Self {
        Self { haemodynamics, ..self }
    }

    /// Gives a length to the pairs that have 0 or NaN. Without this, an edge between such a pair is an error.
    pub fn missing_lengths(self, rule: MissingLengths) -> Self {
        Self { missing_lengths: Some(rule), ..self }
    }

    /// Sets the number of random graphs at each threshold, which is 1 by default. The distance varies
    /// severalfold from one to the next, so one shows little.
    pub fn graphs(self, graphs: usize) -> Self {
        Self { graphs, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as runs finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// A point for each threshold, and within it each coupling. Runs go in parallel, and none
    /// depends on the rest of the grid. Lengths are in millimetres, and needed for every pair, since
    /// the random graph may join any.
    ///
    /// # Errors
    /// If the probabilities are not square and symmetric, the lengths have another size or are
    /// negative or missing, the grid is empty, a run is under 25 s, or one diverges.
    pub fn run<'a, A: Float + 'a>(
        &self,
        probabilities: impl AsArray<'a, A, Ix2>,
        lengths: impl AsArray<'a, A, Ix2>,
    ) -> Result<Vec<GridPoint>, Error> {
        finite_list("a threshold", "the number of thresholds", &self.thresholds)?;
        finite_list("a coupling", "the number of couplings", &self.couplings)?;
        require(
            self.seconds >= 25.0,
            "the duration in seconds",
            self.seconds,
            "at least 25, since BOLD takes 20 to settle",
        )?;
        require(
            (1..=10_000).contains(&self.graphs),
            "the number of random graphs",
            self.graphs as f64,
            "from 1 to 10,000",
        )?;
        let (probabilities, lengths) = (probabilities.into(), lengths.into());
        let present = present_regions(probabilities);
        let lengths = self.lengths_among(lengths, probabilities, &present)?;
        let wirings = self.thresholds.iter().map(|&threshold| {
            let brain = Graph::from_weights(probabilities, threshold)?
                .select_nodes(present.iter().copied())?;
            let key = TaskKey::new(self.seed, "random graph").with_number(threshold);
            let randoms = ErdosRenyi::matching(&brain).sample_iter(key.stream()).take(self.graphs);
            let wired = |graph: &Graph, name| match edge_without_length(graph, &lengths) {
                Some((a, b)) if self.missing_lengths.is_none() => Err(Error::MissingLength {
                    threshold,
                    graph: name,
                    first: present[a],
                    second: present[b],
                }),
                _ => Ok(Connectome::from_graph(graph, &lengths)?),
            };
            let mut connectomes = vec![wired(&brain, "brain")?];
            for random in randoms {
                connectomes.push(wired(&random, "random")?);
            }
            Ok((threshold, connectomes))
        });

        let wirings: Vec<_> = wirings.collect::<Result<_, Error>>()?;
        let grid: Vec<_> = wirings
            .iter()
            .flat_map(|wiring| self.couplings.iter().map(move |&coupling| (wiring, coupling)))
            .collect();
        let each = 2 + self.graphs;
        let stage = self.reporter.stage("runs", each * grid.len());
        let runs = parallel::try_map(each * grid.len(), |task| {
            let ((threshold, connectomes), coupling) = grid[task / each];
            // Runs 0 and 1 are on the brain graph, and differ in their noise.
            let (threshold, run) = (*threshold, task % each);
            let key = TaskKey::new(self.seed, "noise").with_number(threshold).with_number(coupling);
            let connectome = &connectomes[run.saturating_sub(1)];
            let simulated = self.simulate(connectome, coupling, key.with_index(run).digest());
            stage.advance(1);
            simulated.map_err(|cause| Error::Run { threshold, coupling, cause })
        })?;
        let points =
            grid.iter().zip(runs.chunks(each)).map(|(&(&(threshold, _), coupling), runs)| {
                let neural = compare(
                    &runs.iter().map(|run| &run.neural).collect::<Vec<_>>(),
                    &present,
                    probabilities.nrows(),
                )?;
                let bold = compare(
                    &runs.iter().map(|run| &run.bold).collect::<Vec<_>>(),
                    &present,
                    probabilities.nrows(),
                )?;
                Ok(GridPoint {
                    threshold,
                    coupling,
                    mean_deviation: runs[0].mean_deviation,
                    neural,
                    bold,
                })
            });
        points.collect()
    }

    /// The lengths among the `present` regions, with the missing ones filled if a rule is set.
    fn lengths_among<A: Float>(
        &self,
        lengths: ArrayView2<A>,
        probabilities: ArrayView2<A>,
        present: &[usize],
    ) -> Result<Array2<f64>, Error> {
        if lengths.dim() != probabilities.dim() || !lengths.is_square() {
            // This fails, with both shapes in its message.
            Connectome::new(probabilities, lengths)?;
        }
        let among = lengths.select(Axis(0), present).select(Axis(1), present);
        let mut among = among.mapv(|length| length.to_f64().unwrap_or(f64::NAN));
        if let Some(rule) = self.missing_lengths {
            rule.fill(&mut among);
        }
        Ok(among)
    }

    fn simulate(
        &self,
        connectome: &Connectome,
        coupling: f64,
        seed: u64,
    ) -> Result<Simulated, chronnectome_dynamics::Error> {
        let activity = Simulation::new(self.seconds)
            .coupling(coupling)
            .seed(seed)
            .record(self.model, connectome)?;
        let bold = correlation_matrix(&activity.bold(&self.haemodynamics, BOLD_INTERVAL)?)?;
        Ok(Simulated {
            neural: activity.correlations(),
            bold,
            mean_deviation: activity.standard_deviations().mean().unwrap_or(0.0),
        })
    }
}

struct Simulated {
    neural: Array2<f64>,
    bold: Array2<f64>,
    mean_deviation: f64,
}

/// The matrices are among the `present` of all `regions`.
fn compare(
    runs: &[&Array2<f64>],
    present: &[usize],
    regions: usize,
) -> Result<SignalComparison, Error> {
    let (brain, again, random) = (runs[0], runs[1], runs[2]);
    let in_place = |matrix: &Array2<f64>| {
        let mut whole = Array2::from_elem((regions, regions), f64::NAN);
        for ((a, b), &value) in matrix.indexed_iter() {
            whole[(present[a], present[b])] = value;
        }
        whole
    };
    let histogram = |matrix| Histogram::new(matrix, 100, -1.0..=1.0);
    let (brain_histogram, random_histogram) = (histogram(brain)?, histogram(random)?);
    let distances =
        runs[2..].iter().map(|&run| brain_histogram.hellinger_distance(&histogram(run)?));
    Ok(SignalComparison {
        distances_to_random: distances.collect::<Result<_, _>>()?,
        distance_to_random: brain_histogram.hellinger_distance(&random_histogram)?,
        distance_to_self: brain_histogram.hellinger_distance(&histogram(again)?)?,
        brain: in_place(brain),
        random: in_place(random),
        brain_histogram,
        random_histogram,
    })
}
