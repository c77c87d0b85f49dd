//! The fifteen speed workloads, through the public API and on synthetic inputs.
//!
//! With `CHRONNECTOME_EXPORT` set to a folder, each also writes its input and its result there, so
//! that `compare.py` can give the same input to other tools.

mod cohorts;
mod inputs;

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use chronnectome::dynamics::{Connectome, FitzHughNagumo, Simulation};
use chronnectome::io::{Atlas, NpyElement, write_npy};
use chronnectome::metrics::temporal_distances;
use chronnectome::ndarray::{Array2, AsArray, Dimension};
use chronnectome::prelude::*;
use chronnectome::signal::{PooledBootstrap, Recording};
use criterion::{Bencher, Criterion, criterion_group};

/// Writes an array once, however often criterion calls its workload.
fn export<'a, A: NpyElement + 'a, D: Dimension>(name: &str, array: impl AsArray<'a, A, D>) {
    let file = std::env::var_os("CHRONNECTOME_EXPORT")
        .map(|folder| Path::new(&folder).join(format!("{name}.npy")));
    for (file, array) in file.filter(|file| !file.exists()).into_iter().zip([array]) {
        write_npy(file, array).unwrap();
    }
}

/// Times `work`, and passes one of its results to `keep` if there is a folder to export to.
fn time<T>(bencher: &mut Bencher, name: &str, mut work: impl FnMut() -> T, keep: impl FnOnce(T)) {
    let folder = std::env::var_os("CHRONNECTOME_EXPORT");
    if folder.is_some_and(|folder| !Path::new(&folder).join(format!("{name}.npy")).exists()) {
        keep(work());
    }
    bencher.iter(work);
}

fn summary(bencher: &mut Bencher) {
    let network = inputs::hyperbolic(27).sample(&mut seeded_rng(1));
    let work = || small_worldness(black_box(&network), Convention::Defined);
    time(bencher, "summary", work, |of| {
        export("summary_input", &network.to_adjacency().unwrap());
        export(
            "summary",
            &[of.average_degree, of.clustering, of.path_length, of.temporal_correlation.unwrap()],
        );
    });
}

fn generate(bencher: &mut Bencher) {
    let (model, mut rng) = (inputs::hyperbolic(27), seeded_rng(1));
    time(
        bencher,
        "generate",
        || model.sample(&mut rng),
        |network| {
            export("generate_input", &model.sample_with_positions(&mut seeded_rng(1)).unwrap().1);
            export("generate", &network.to_adjacency().unwrap());
        },
    );
}

fn windows(bencher: &mut Bencher) {
    let series = inputs::noise(1200, 302, 0.0);
    let (cleaning, window) = (
        Cleaning::new().detrend().band_pass(0.01, 0.08),
        SlidingWindow::seconds(60.0, 30.0).unwrap(),
    );
    time(
        bencher,
        "windows",
        || window.correlate(&cleaning.apply(&series).unwrap()).unwrap(),
        |weights| {
            export("windows_input", series.values());
            export("windows", &weights.to_weights(1.0).unwrap());
        },
    );
}

fn distances(bencher: &mut Bencher) {
    let network = inputs::independent_snapshots();
    time(
        bencher,
        "distances",
        || temporal_distances(&network, Hops::UNLIMITED).unwrap(),
        |distances| {
            export("distances_input", &network.to_adjacency().unwrap());
            export("distances", &distances.to_array().unwrap());
        },
    );
}

fn weighted(bencher: &mut Bencher) {
    let (series, method) = (inputs::noise(200, 264, 0.7), Connectivity::DistanceWeighted);
    time(
        bencher,
        "weighted",
        || method.peak_network(method.correlate(&series).unwrap(), 2.0).unwrap(),
        |network| {
            export("weighted_input", series.values());
            export("weighted", &network.to_adjacency().unwrap());
        },
    );
}

fn rewire(bencher: &mut Bencher) {
    let mut rng = seeded_rng(1);
    let graph = inputs::hyperbolic(1).sample(&mut rng).snapshots()[0].clone();
    time(
        bencher,
        "rewire",
        || DoubleEdgeSwap::new(&graph).attempts_per_edge(10).sample(&mut rng),
        |rewired| {
            export("rewire_input", &graph.to_adjacency());
            export("rewire", &rewired.to_adjacency());
        },
    );
}

fn simulate(bencher: &mut Bencher) {
    let (weights, lengths) = inputs::connectome();
    let connectome = Connectome::new(&weights, &lengths).unwrap();
    let work = || {
        Simulation::new(45.0)
            .start(FitzHughNagumo::new(), &connectome)
            .unwrap()
            .next_chunk(usize::MAX)
            .unwrap()
    };
    time(bencher, "simulate", work, |samples| {
        export("simulate_input", &weights);
        export("simulate_lengths", &lengths);
        export("simulate", &samples.unwrap());
    });
}

fn bootstrap(bencher: &mut Bencher) {
    let series = inputs::noise(1302, 315, 0.0);
    time(
        bencher,
        "bootstrap",
        || PooledBootstrap::new(300).run(&series, 3).unwrap(),
        |null| {
            export("bootstrap_input", series.values());
            export("bootstrap", null.values());
        },
    );
}

fn parcellate(bencher: &mut Bencher) {
    let [scan, labels] = inputs::scan_and_atlas();
    let work =
        || TimeSeriesReader::new().atlas(Atlas::read_labels(&labels).unwrap()).read(&scan).unwrap();
    time(bencher, "parcellate", work, |series| export("parcellate", series.values()));
}

fn generate_large(bencher: &mut Bencher) {
    let model = || Hyperbolic::new(0.8, 0.0).unwrap().sparse_with_degree(100_000, 1, 20.0).unwrap();
    let mut rng = seeded_rng(1);
    time(
        bencher,
        "generate_large",
        || model().sample(&mut rng),
        |network| {
            export(
                "generate_large_input",
                &model().sample_with_positions(&mut seeded_rng(1)).unwrap().1,
            );
            export("generate_large_radius", &[model().radius()]);
            export(
                "generate_large",
                &Array2::from(network.contacts().map(|(_, a, b)| [a, b]).collect::<Vec<_>>()),
            );
        },
    );
}

fn surrogate_test(bencher: &mut Bencher) {
    let recording = Recording::from(inputs::modular(1200, 302, 1));
    let work = || -> Vec<f64> {
        let draws =
            Pipeline::new().phase_surrogates(&recording).unwrap().sample_iter(seeded_rng(1));
        draws.take(100).map(|draw| small_worldness(&draw, Convention::Defined).s).collect()
    };
    time(bencher, "surrogate_test", work, |values| {
        export("surrogate_test_input", recording.series().values());
        export("surrogate_test", &values);
    });
}

/// Not one of the fifteen: it shows the gain from more threads.
fn ensemble(bencher: &mut Bencher) {
    let model = inputs::hyperbolic(27);
    bencher
        .iter(|| Ensemble::new(200).map(&model, |draw| small_worldness(draw, Convention::Defined)));
}

/// Not one of the fifteen either: `python.py` runs the same from Python. Its draws are quick, so that
/// any cost of the conversions shows.
fn null_test(bencher: &mut Bencher) {
    let network = inputs::hyperbolic(27).sample(&mut seeded_rng(1));
    let work = || {
        let null = Hyperbolic::new(0.65, 0.6).unwrap().matching(&network).unwrap();
        NullTest::new(500).seed(7).run(&network, &null, temporal_clustering).unwrap()
    };
    time(bencher, "null_test", work, |test| export("null_test", &test.null));
}

fn workloads(criterion: &mut Criterion) {
    criterion
        .bench_function("summary", summary)
        .bench_function("generate", generate)
        .bench_function("windows", windows)
        .bench_function("distances", distances)
        .bench_function("weighted", weighted)
        .bench_function("rewire", rewire)
        .bench_function("simulate", simulate)
        .bench_function("bootstrap", bootstrap)
        .bench_function("parcellate", parcellate)
        .bench_function("generate_large", generate_large)
        .bench_function("surrogate_test", surrogate_test)
        .bench_function("states", cohorts::states)
        .bench_function("communities", cohorts::communities)
        .bench_function("edge_test", cohorts::edge_test)
        .bench_function("hidden_markov", cohorts::hidden_markov)
        .bench_function("spherical", cohorts::spherical)
        .bench_function("region_test", cohorts::region_test)
        .bench_function("ensemble", ensemble)
        .bench_function("null_test", null_test);
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    targets = workloads
}

fn main() {
    chronnectome::analysis::engine::tune_allocator();
    benches();
    Criterion::default().configure_from_args().final_summary();
}
