"""One workload in the usual tool, on the input that the Rust benchmark exported. See compare.py."""

import json
import sys
from typing import Any

import numpy as np
from common import (
    FOLDER,
    Array,
    Outcome,
    assert_same_mean,
    load,
    markov_start,
    named,
    rng,
    surrogates,
    timed,
    timed_once,
)
from numpy.testing import assert_allclose, assert_array_equal


def small_worldness(network: Array) -> list[float]:
    nodes = network.shape[1]
    degrees, matrices = network.sum(axis=2), network.astype(np.float32)
    closed = np.array([np.vdot(step @ step, step) for step in matrices])
    clustering = closed / np.maximum((degrees * (degrees - 1)).sum(axis=1), 1)
    kept = (network[:-1] & network[1:]).sum(axis=2) / np.sqrt(np.maximum(degrees[:-1] * degrees[1:], 1))
    reach, waiting = np.identity(nodes, bool), 0
    for step in matrices:
        unreached = reach.size - int(np.count_nonzero(reach))
        if not unreached:
            break
        waiting += unreached
        reach |= reach.astype(np.float32) @ step > 0
    return [degrees.mean(), clustering.mean(), waiting / (nodes * (nodes - 1)), kept.mean()]


def summary() -> Outcome:
    network = load("summary_input")
    result, time = timed(lambda: small_worldness(network), 20)
    assert_allclose(load("summary"), result, rtol=1e-9)
    return named("NumPy"), time, "Equal"


def hyperboloid(radii: Array, angles: Array) -> Array:
    height = np.sinh(radii)
    return np.stack([np.cosh(radii), height * np.cos(angles), height * np.sin(angles)], axis=1)


def generate() -> Outcome:
    alpha, radius, speed = 0.65, 6.3, 0.6

    def join(radii: Array, angles: Array, out: Array) -> Array:
        points = hyperboloid(radii, angles)
        np.less_equal(points @ (points * [1, -1, -1]).T, np.cosh(radius), out=out)
        np.fill_diagonal(out, False)
        return out

    def work() -> Array:
        network = np.empty((27, 302, 302), bool)
        quantiles, angles = rng.random(302), rng.uniform(0, 2 * np.pi, 302)
        for step in network:
            join(np.arccosh(1 + quantiles * (np.cosh(alpha * radius) - 1)) / alpha, angles, step)
            quantiles = 1 - abs(1 - abs(quantiles + rng.uniform(-speed, speed, 302)))
            angles = angles + rng.uniform(0, speed, 302)
        return network

    for positions, edges in zip(load("generate_input"), load("generate"), strict=True):
        assert_array_equal(edges, join(positions[:, 0], positions[:, 1], np.empty_like(edges)))
    return named("NumPy"), timed(work, 50)[1], "Equal for the same points"


def windows() -> Outcome:
    from scipy import signal

    series, sections = load("windows_input"), signal.butter(5, [0.01, 0.08], "bandpass", fs=1 / 0.72, output="sos")

    def work() -> list[Array]:
        clean = signal.sosfiltfilt(sections, signal.detrend(series, axis=0), axis=0)
        return [np.corrcoef(clean[42 * window :][:83], rowvar=False) for window in range(27)]

    result, time = timed(work, 20)
    assert_allclose(load("windows"), result, rtol=0, atol=1e-9)
    return named("SciPy"), time, "Equal"


def distances() -> Outcome:
    from scipy.sparse.csgraph import connected_components

    network, never = np.triu(load("distances_input")), 20_000
    steps, nodes, _ = network.shape

    def work() -> Array:
        found = np.full((steps + 1, nodes, nodes), never, np.int16)
        for step in reversed(range(steps)):
            count, component = connected_components(network[step], directed=False)
            best = 1 + np.stack([found[step + 1, component == index].min(axis=0) for index in range(count)])
            best[component, np.arange(nodes)] = 1
            found[step] = best[component]
        return found[:-1]

    result, time = timed(work, 5)
    others = ~np.identity(nodes, bool)
    assert_array_equal(load("distances")[:, others], np.where(result < never, result, np.nan)[:, others])
    return named("NumPy"), time, "Equal"


def weighted() -> Outcome:
    from scipy.spatial.distance import cdist

    series = load("weighted_input")
    pairs, powers = np.triu_indices(series.shape[1], 1), np.arange(-50, 51) / 10

    def fisher(weights: Array) -> Array:
        scores = np.sqrt(weights)[:, None] * (series - weights @ series / weights.sum())
        scores /= np.linalg.norm(scores, axis=0)
        return np.asarray(np.arctanh((scores.T @ scores)[pairs]))

    def work() -> Array:
        apart = cdist(series, series)
        np.fill_diagonal(apart, np.nan)
        near = 1 / apart - np.nanmin(1 / apart, axis=1, keepdims=True)
        values = np.array([fisher(row) for row in np.nan_to_num(near / np.nanmax(near, axis=1, keepdims=True), nan=1)])
        logs = np.log1p(values - values.min(axis=0))
        mean_log = logs.mean(axis=0)
        spreads = [np.expm1(power * logs).var(axis=0) / power**2 if power else logs.var(axis=0) for power in powers]
        best = powers[np.argmax(np.outer(powers, mean_log) - np.log(spreads) / 2, axis=0)]
        shaped = np.where(best == 0, logs, np.sign(best) * np.expm1(best * logs))
        return np.asarray(shaped > shaped.mean(axis=0) + 2 * shaped.std(axis=0))

    result, time = timed(work, 1)
    assert_array_equal(load("weighted")[:, pairs[0], pairs[1]], result)
    return named("NumPy"), time, "Equal"


def rewire() -> Outcome:
    import networkit

    networkit.setNumberOfThreads(1)
    adjacency, graph = load("rewire_input"), networkit.Graph(302)
    for a, b in np.argwhere(np.triu(adjacency)).tolist():
        graph.addEdge(a, b)

    def work() -> object:
        switching = networkit.randomization.EdgeSwitching(graph, 10, False)
        switching.run()
        return switching

    switching: Any
    switching, time = timed(work, 20)
    rewired, ours = switching.getGraph(), load("rewire")
    assert_array_equal(ours.sum(axis=0), [rewired.degree(node) for node in range(302)])
    assert_allclose((ours & adjacency).sum() / 2, sum(adjacency[edge] for edge in rewired.iterEdges()), rtol=0.1)
    return named("NetworKit"), time, "Random: same degrees, as many edges moved"


def simulate() -> Outcome:
    from neurolib.models.fhn import FHNModel

    model = FHNModel(Cmat=load("simulate_input"), Dmat=load("simulate_lengths"))
    model.params.update(duration=45_000, dt=0.5, signalV=3.0, K_gl=0.003, sigma_ou=0.01)
    time = timed(model.run, 2)[1]
    assert model.x.shape == (90, 90_000) and load("simulate").shape == (45_000, 90)
    return named("neurolib"), time, "Random: not compared"


def bootstrap() -> Outcome:
    signals = load("bootstrap_input").T
    blocks, pairs = signals[:, :1300].reshape(-1, 100), np.triu_indices(len(signals), 1)

    def work() -> Array:
        dealt = (rng.permutation(blocks).reshape(len(signals), -1)[:, :1299] for _ in range(300))
        return np.sort(np.concatenate([abs(np.corrcoef(hands)[pairs]) for hands in dealt]))

    result, time = timed(work, 2)
    levels = [0.5, 0.95, 0.999]
    assert_allclose(np.quantile(load("bootstrap"), levels), np.quantile(result, levels), rtol=0.01)
    return named("NumPy"), time, "Random: quantiles within 1 %"


def parcellate() -> Outcome:
    from nilearn.maskers import NiftiLabelsMasker

    masker = NiftiLabelsMasker(FOLDER.parent / "atlas.nii.gz", standardize=None, reports=False)
    result, time = timed(lambda: masker.fit_transform(FOLDER.parent / "bold.nii.gz"), 1)
    assert_allclose(load("parcellate"), result, rtol=1e-6)
    return named("nilearn"), time, "Equal"


def generate_large() -> Outcome:
    import networkit

    networkit.setNumberOfThreads(1)
    # A degree exponent of 2.6 is alpha = 0.8.
    graph, time = timed(lambda: networkit.generators.HyperbolicGenerator(100_000, 20, 2.6).generate(), 5)
    edges, (radii, angles) = load("generate_large"), load("generate_large_input")[0].T
    assert_allclose(len(edges), graph.numberOfEdges(), rtol=0.15)
    for node in [int(radii.argmin()), *range(200)]:
        turn = 2 * np.sinh(radii) * np.sinh(radii[node]) * np.sin((angles - angles[node]) / 2) ** 2
        near = np.flatnonzero(np.cosh(radii - radii[node]) + turn <= np.cosh(load("generate_large_radius")[0]))
        assert set(near) == {node, *edges[(edges == node).any(axis=1)].ravel()}
    return named("NetworKit"), time, "Random: 201 nodes' edges equal the all-pairs rule"


def surrogate_test() -> Outcome:
    values, time = timed_once(lambda: surrogates(100, small_worldness))
    assert_same_mean(load("surrogate_test"), values)
    return named("SciPy"), time, "Random: the same mean S"


def states() -> Outcome:
    from sklearn.cluster import KMeans

    runs, lower = load("states_input"), np.tril_indices(100, -1)

    def work() -> Array:
        matrices = (np.corrcoef(run[start : start + 83], rowvar=False) for run in runs for start in range(1118))
        points = np.array([np.arctanh(matrix[lower]) for matrix in matrices], np.float32)
        return np.asarray(KMeans(5, init=points[:: len(points) // 5], n_init=1, max_iter=20, tol=0).fit(points).labels_)

    labels, time = timed(work, 1)
    assert (labels == load("states")).mean() > 0.999
    return named("scikit-learn"), time, "Equal for 99.9 % of the steps"


def communities() -> Outcome:
    import igraph
    import leidenalg

    weights = load("communities_input").clip(0)
    layers = [igraph.Graph.Weighted_Adjacency(step, mode="upper") for step in weights]
    for layer in layers:
        layer.vs["id"] = list(range(layer.vcount()))

    def modularity(labels: Array) -> float:
        strengths = weights.sum(axis=2)
        expected = strengths[:, :, None] * strengths[:, None] / strengths.sum(axis=1)[:, None, None]
        inside = (weights - expected)[labels[:, :, None] == labels[:, None]].sum()
        return float((inside + 2 * (labels[1:] == labels[:-1]).sum()) / (weights.sum() + 2 * labels[1:].size))

    kind = leidenalg.RBConfigurationVertexPartition
    found, time = timed_once(lambda: leidenalg.find_partition_temporal(layers, kind, 1, n_iterations=-1, seed=1)[0])
    ours, theirs = modularity(load("communities")), modularity(np.array(found))
    assert ours > 0.995 * theirs
    return named("leidenalg"), time, f"Q is {ours:.4f}, and theirs {theirs:.4f}"


def hidden_markov() -> Outcome:
    from hmmlearn.hmm import GaussianHMM

    signals = load("hidden_markov_input")
    model = GaussianHMM(8, "full", n_iter=20, tol=-np.inf, init_params="", covars_prior=0, implementation="scaling")
    model.startprob_, model.transmat_, model.means_, model.covars_ = markov_start(signals)
    _, milliseconds = timed_once(lambda: model.fit(signals, [1200] * 50))
    assert_allclose(model.means_, load("hidden_markov"), atol=1e-6)
    return named("hmmlearn"), milliseconds, "equal to 1e-6"


def edge_test() -> Outcome:
    import bct

    matrices = np.zeros((200, 200, 200))
    matrices[np.triu_indices(200, 1)] = load("edge_test_input").T
    matrices += matrices.transpose(1, 0, 2)
    groups = matrices[..., :100], matrices[..., 100:]
    sizes = [
        np.bincount(bct.nbs_bct(*groups, 3, k=1, tail=tail)[1].astype(int).ravel())[1:] for tail in ["left", "right"]
    ]
    assert sorted(np.concatenate(sizes) // 2) == sorted(load("edge_test"))
    # It takes one side at a time, and computes the data's t as one more relabelling.
    time = timed_once(lambda: bct.nbs_bct(*groups, 3, k=9, tail="left"))[1]
    return named("bctpy"), 100 * time, "Equal components; timed on 10 relabellings, and scaled"


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
