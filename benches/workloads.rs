use std::hint::black_box;

use chronnectome::ndarray::Array2;
use chronnectome::prelude::*;
use chronnectome::rand::RngExt;
use criterion::{Criterion, criterion_group, criterion_main};

fn workloads(c: &mut Criterion) {
    let rng = &mut seeded_rng(1);
    let model = Hyperbolic::new(0.65, 0.6).unwrap().with_radius(302, 27, 6.3).unwrap();
    let network = model.sample(rng);
    c.bench_function("summary", |b| {
        b.iter(|| small_worldness(black_box(&network), Convention::Defined))
    });
    c.bench_function("generate", |b| b.iter(|| model.sample(rng)));
    let contacts =
        (0..200).flat_map(|t| (0..264).flat_map(move |a| (0..a).map(move |b| (t, a, b))));
    let sparse =
        TemporalGraph::from_contacts(264, 200, contacts.filter(|_| rng.random_bool(0.023)))
            .unwrap();
    c.bench_function("distances", |b| {
        b.iter(|| chronnectome::metrics::temporal_distances(&sparse, Hops::UNLIMITED))
    });
    let slow = TimeSeries::new(&Array2::<f64>::from_shape_simple_fn((200, 264), || {
        rng.sample(rand_distr::StandardNormal)
    }))
    .unwrap();
    let m = Connectivity::DistanceWeighted;
    c.benchmark_group("g").sample_size(10);
    c.bench_function("weighted", |b| b.iter(|| m.peak_network(m.correlate(&slow).unwrap(), 2.0)));
    let values =
        Array2::<f64>::from_shape_simple_fn((1200, 302), || rng.sample(rand_distr::StandardNormal));
    let series = TimeSeries::new(&values).unwrap().with_repetition_time(0.72).unwrap();
    c.bench_function("windows", |b| {
        b.iter(|| {
            let clean = Cleaning::new().detrend().band_pass(0.01, 0.08).apply(&series).unwrap();
            SlidingWindow::seconds(60.0, 30.0).unwrap().correlate(&clean).unwrap()
        })
    });
}

criterion_group!(benches, workloads);
criterion_main!(benches);
