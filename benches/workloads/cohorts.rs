//! The workloads of communities, states and group tests.

use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::ndarray::{Array1, Array2, Axis};
use chronnectome::prelude::*;
use chronnectome::signal::StateKind;
use chronnectome::stats::{
    Design, GaussianChain, HiddenMarkov, KMeans, NetworkBasedStatistic, RobustTest,
};
use criterion::Bencher;

use crate::{export, inputs, time};

pub fn states(bencher: &mut Bencher) {
    let runs: Vec<TimeSeries> = (0..20).map(|seed| inputs::modular(1200, 100, seed)).collect();
    let kind = StateKind::Window(SlidingWindow::volumes(83, 1).unwrap());
    let work = || {
        let mut cells = Vec::with_capacity(22_360 * 4950);
        for run in &runs {
            let vectors = kind.vectors(run).unwrap();
            vectors
                .for_each(0..vectors.step_count(), |_, vector| {
                    cells.extend(vector.iter().map(|&entry| entry as f32))
                })
                .unwrap();
        }
        let points = Array2::from_shape_vec((22_360, 4950), cells).unwrap();
        let start = points
            .select(Axis(0), &[0, 1, 2, 3, 4].map(|fifth| fifth * 22_360 / 5))
            .mapv(f64::from);
        KMeans::new(5).rounds(20).fit_from(&points, start.view()).unwrap()
    };
    time(bencher, "states", work, |clusters| {
        export(
            "states_input",
            &chronnectome::ndarray::stack(
                Axis(0),
                &runs.iter().map(TimeSeries::values).collect::<Vec<_>>(),
            )
            .unwrap(),
        );
        export("states", &clusters.labels);
    });
}

pub fn communities(bencher: &mut Bencher) {
    let weights =
        SlidingWindow::volumes(83, 42).unwrap().correlate(&inputs::modular(1200, 302, 0)).unwrap();
    // Runs differ in length, so each repeat has its own seed.
    let mut seeds = 0..;
    let work = || CommunitySearch::new().runs(1).seed(seeds.next().unwrap()).run(&weights).unwrap();
    time(bencher, "communities", work, |found| {
        export("communities_input", &weights.to_weights(0.0).unwrap());
        export("communities", found.best.labels());
    });
}

pub fn edge_test(bencher: &mut Bencher) {
    let pairs: Vec<(usize, usize)> =
        (0..200).flat_map(|a| (a + 1..200).map(move |b| (a, b))).collect();
    let (edges, design) = (
        inputs::noise(200, pairs.len(), 0.0),
        Design::new((0..200).map(|subject| f64::from(subject >= 100))),
    );
    let work = || NetworkBasedStatistic::new(1000).run(&design, edges.values(), &pairs).unwrap();
    time(bencher, "edge_test", work, |found| {
        export("edge_test_input", edges.values());
        export("edge_test_null", &found.null);
        export(
            "edge_test",
            &found.components.iter().map(|component| component.pairs.len()).collect::<Array1<_>>(),
        );
    });
}

/// 1,000 people, 400 regions, five covariates and 9,999 draws of each kind.
pub fn region_test(bencher: &mut Bencher) {
    let all = inputs::noise(1000, 405, 0.0);
    let (values, covariates) = all.values().split_at(Axis(1), 400);
    let groups = Design::new((0..1000).map(|subject| f64::from(subject >= 700)));
    let design = covariates
        .columns()
        .into_iter()
        .fold(groups, |design, column| design.covariate("noise", column.to_vec()));
    time(bencher, "region_test", || RobustTest::new(9999).run(&design, values).unwrap(), |_| {});
}

/// 20 rounds of Baum–Welch: 8 states with full covariances, and 50 runs of 1200 volumes by 25 signals.
pub fn hidden_markov(bencher: &mut Bencher) {
    let runs: Vec<Array2<f32>> = (0..50)
        .map(|seed| inputs::modular(1200, 25, seed).values().mapv(|value| value as f32))
        .collect();
    let views: Vec<_> = runs.iter().map(|run| run.view()).collect();
    let all = chronnectome::ndarray::concatenate(Axis(0), &views).unwrap().mapv(f64::from);
    let centred = &all - all.mean_axis(Axis(0)).unwrap();
    let covariances =
        (centred.t().dot(&centred) / 59_999.0).broadcast((8, 25, 25)).unwrap().to_owned();
    let means = all.select(Axis(0), &[0, 1, 2, 3, 4, 5, 6, 7].map(|eighth| 7500 * eighth)) / 4.0;
    let start = GaussianChain::new(
        Array1::from_elem(8, 0.125),
        0.9 * Array2::eye(8) + 0.0125,
        means,
        covariances,
    )
    .unwrap();
    let work = || {
        HiddenMarkov::new(8)
            .rounds(20)
            .tolerance(f64::NEG_INFINITY)
            .fit_from(&views, &start)
            .unwrap()
    };
    time(bencher, "hidden_markov", work, |fit| {
        export("hidden_markov_input", &all);
        export("hidden_markov", fit.chain.means());
    });
}

/// One draw of 302 nodes and 27 steps, to set beside `generate`.
pub fn spherical(bencher: &mut Bencher) {
    let (model, rng) = (
        Spherical::new(0.26, 0.8, 0.46, 10.6).unwrap().with_degree(302, 27, 50.0).unwrap(),
        &mut seeded_rng(1),
    );
    bencher.iter(|| model.sample(rng));
}
