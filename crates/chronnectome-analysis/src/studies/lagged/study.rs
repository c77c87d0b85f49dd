use chronnectome_graph::DirectedGraph;
use chronnectome_internal::Reporter;
use chronnectome_models::RandomDirected;
use chronnectome_signal::{Cleaning, PooledBootstrap, TimeSeries, lagged_correlation};
use chronnectome_stats::{Alternative, Fdr, KsResult, Progress, ks_two_sample};
use ndarray::Array2;

use super::Descriptor;
use super::descriptors::descriptors;
use crate::Error;
use crate::engine::{NullTest, NullTestResult};

/// Finds which signals lead which. See the [module](super) for its use. The defaults are those of
/// Dablander (2017), except for the FDR level, which there is 0.4.
///
/// Dablander (2017), *Network Analysis of Brain Activity during Processing of Natural Human Interaction*.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct LaggedStudy {
    lag: usize,
    block: usize,
    rounds: usize,
    fdr: Fdr,
    draws: usize,
    seed: u64,
    reporter: Reporter,
}

/// Lagged correlations, and the ones that are more than chance. Entry (i, j) is for i leading j,
/// and is NaN if either is constant or missing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LaggedNetwork {
    /// The discoveries, weighted by their correlations.
    pub graph: DirectedGraph,
    /// All correlations.
    pub correlations: Array2<f64>,
    /// Their p-values.
    pub p_values: Array2<f64>,
    /// The same, adjusted for the false discovery rate.
    pub p_adjusted: Array2<f64>,
    /// If no edge was found and the rounds were too few for even a perfect one to pass by itself,
    /// the rounds that would do.
    pub rounds_needed: Option<usize>,
    /// The regions without signal, rising. They keep their index in `graph`, but were not tested.
    pub lost_regions: Vec<usize>,
}

impl LaggedNetwork {
    /// The graph without the lost regions, which would count as isolated. Describe this one.
    pub fn measured_graph(&self) -> DirectedGraph {
        let nodes = (0..self.graph.node_count()).filter(|node| !self.lost_regions.contains(node));
        self.graph.select_nodes(nodes).expect("each is a node of the graph, once")
    }
}

impl Default for LaggedStudy {
    fn default() -> Self {
        Self {
            lag: 3,
            block: 100,
            rounds: 300,
            fdr: Fdr::benjamini_yekutieli(),
            draws: 100_000,
            seed: 0,
            reporter: Reporter::default(),
        }
    }
}

impl LaggedStudy {
    /// The default settings, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The paper's cleaning of a run: despike at 2.5 σ, remove trends up to cubic, and scale to a
    /// sum of squares of 1.
    pub fn preparation() -> Cleaning {
        Cleaning::new().despike(2.5).detrend_polynomial(3).normalise()
    }

    /// Applies the [`preparation`](Self::preparation) to each run, and joins them.
    ///
    /// # Errors
    /// If there are no runs, one is too short, or they do not fit together.
    pub fn prepare(runs: &[TimeSeries]) -> Result<TimeSeries, Error> {
        let prepared: Vec<_> =
            runs.iter().map(|run| Self::preparation().apply(run)).collect::<Result<_, _>>()?;
        Ok(TimeSeries::concatenate(&prepared)?)
    }

    /// Sets the volumes by which one signal leads another, which are 3 by default.
    pub fn lag(self, volumes: usize) -> Self {
        Self { lag: volumes, ..self }
    }

    /// Sets the volumes in a block of the bootstrap, which are 100 by default.
    pub fn block(self, length: usize) -> Self {
        Self { block: length, ..self }
    }

    /// Sets the rounds of the bootstrap, which are 300 by default.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Replaces Benjamini–Yekutieli at 0.05.
    pub fn fdr(self, fdr: Fdr) -> Self {
        Self { fdr, ..self }
    }

    /// Sets the random graphs that [`describe`](Self::describe) draws, which are 100,000 by default.
    pub fn draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Sets the seed of all random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `callback` as rounds and draws finish.
    pub fn progress(self, callback: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(move |tally| callback(tally.into())), ..self }
    }

    /// Tests every ordered pair, and each signal with itself.
    ///
    /// # Errors
    /// If the lag is 0, or as [`PooledBootstrap::run`].
    pub fn network(&self, series: &TimeSeries) -> Result<LaggedNetwork, Error> {
        crate::error::check_count("the lag", self.lag)?;
        let null = self.bootstrap().run(series, self.lag)?;
        let correlations = lagged_correlation(series, self.lag)?;
        let p_values =
            correlations.mapv(|correlation| null.p_value(correlation).unwrap_or(f64::NAN));
        let listed: Vec<f64> = p_values.iter().copied().collect();
        let (adjusted, found, nodes) =
            (self.fdr.adjust(&listed)?, self.fdr.discoveries(&listed)?, series.region_count());
        let edges = correlations.indexed_iter().zip(found).filter(|(_, is_found)| *is_found);
        let graph = DirectedGraph::from_edges(
            nodes,
            edges.map(|(((source, target), &weight), _)| (source, target, weight)),
        )?;
        let tests = listed.iter().filter(|p| !p.is_nan()).count();
        let needed = ((self.fdr.lone_threshold(tests).recip() - 1.0)
            / (null.values().len() / self.rounds) as f64)
            .ceil() as usize;
        Ok(LaggedNetwork {
            rounds_needed: (graph.edge_count() == 0 && needed > self.rounds).then_some(needed),
            p_adjusted: Array2::from_shape_fn((nodes, nodes), |(source, target)| {
                adjusted[source * nodes + target]
            }),
            graph,
            lost_regions: series.lost_regions(),
            correlations,
            p_values,
        })
    }

    /// Checks the bootstrap against the data. At a lag so long that nothing can be related, the
    /// absolute correlations between different signals should follow the null, and a small p-value
    /// of the Kolmogorov–Smirnov test says that they do not.
    ///
    /// # Errors
    /// As [`PooledBootstrap::run`].
    pub fn check_null(&self, series: &TimeSeries, long_lag: usize) -> Result<KsResult, Error> {
        let (null, correlations) =
            (self.bootstrap().run(series, long_lag)?, lagged_correlation(series, long_lag)?);
        let between = correlations.indexed_iter().filter(|((a, b), r)| a != b && !r.is_nan());
        Ok(ks_two_sample(&between.map(|(_, r)| r.abs()).collect::<Vec<_>>(), null.values())?)
    }

    /// Tests whether each descriptor is larger than in [`RandomDirected`] graphs. A test is `None`
    /// if the descriptor is undefined for the graph or for every draw.
    ///
    /// # Errors
    /// If the number of draws is not from 1 to 10⁸.
    pub fn describe(
        &self,
        graph: &DirectedGraph,
    ) -> Result<Vec<(Descriptor, Option<NullTestResult>)>, Error> {
        let test = NullTest::new(self.draws)
            .seed(self.seed)
            .alternative(Alternative::Greater)
            .progress(self.forward_progress());
        let results = test.run_each(graph, &RandomDirected::matching(graph), |graph| {
            descriptors(graph).map(|(_, value)| value)
        })?;
        Ok(descriptors(graph).into_iter().map(|(descriptor, _)| descriptor).zip(results).collect())
    }

    fn forward_progress(&self) -> impl Fn(Progress<'_>) + Send + Sync + use<> {
        let reporter = self.reporter.clone();
        move |progress| reporter.report(progress.into())
    }

    fn bootstrap(&self) -> PooledBootstrap {
        PooledBootstrap::new(self.rounds)
            .block(self.block)
            .seed(self.seed)
            .progress(self.forward_progress())
    }
}
