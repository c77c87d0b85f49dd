"""One workload as an expert would write it, on the input that the Rust benchmark exported. See compare.py."""

import json
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from common import FOLDER, Array, Outcome, assert_same_mean, load, markov_start, named, rng, surrogates, timed
from numpy.testing import assert_allclose


def bit_kernel() -> Callable[[Array], list[float]]:
    """Degree, C, L and TC on rows of bits, compiled for this processor and for rows of five words."""
    from numba import int64, njit, uint64
    from numba.cpython.unsafe.numbers import trailing_zeros
    from numba.extending import intrinsic

    def count_bits(_: object, word: object) -> tuple[object, Callable[..., Any]]:
        return int64(uint64), lambda context, builder, signature, values: builder.ctpop(values[0])

    popcount, one = intrinsic(count_bits), np.uint64(1)

    def measures(bits: Array) -> list[float]:
        steps, nodes, _ = bits.shape
        reach, degrees = np.zeros((nodes, 5), np.uint64), np.zeros((steps, nodes))
        for node in range(nodes):
            reach[node, node >> 6] = one << np.uint64(node & 63)
        clustering, correlation, waiting, unreached = 0.0, 0.0, 0, nodes * (nodes - 1)
        for step in range(steps):
            rows, earlier, closed, open_paths = bits[step], reach.copy(), 0, 0.0
            waiting, is_spreading, unreached = waiting + unreached, unreached > 0, 0
            for node in range(nodes):
                degree = kept = 0
                for word in range(5):
                    degree += popcount(rows[node, word])
                    kept += popcount(rows[node, word] & bits[step - 1, node, word])
                for word in range(5 if is_spreading else (node >> 6) + 1):
                    others = rows[node, word]
                    while others:
                        other = 64 * word + np.int64(trailing_zeros(others))
                        others &= others - one
                        if other < node:
                            for place in range(5):
                                closed += popcount(rows[node, place] & rows[other, place])
                        if is_spreading:
                            for place in range(5):
                                reach[node, place] |= earlier[other, place]
                unreached += nodes
                for word in range(5):
                    unreached -= popcount(reach[node, word])
                degrees[step, node] = degree
                open_paths += degree * (degree - 1)
                if step > 0 and kept > 0:
                    correlation += kept / np.sqrt(degree * degrees[step - 1, node])
            clustering += 2 * closed / max(open_paths, 1.0)
        return [
            degrees.mean(),
            clustering / steps,
            waiting / (nodes * (nodes - 1)),
            correlation / (nodes * (steps - 1)),
        ]

    compiled: Callable[[Array], list[float]] = njit(measures)
    return compiled


def packed(network: Array) -> Array:
    words = np.zeros((*network.shape[:2], 40), np.uint8)
    words[..., :38] = np.packbits(network, axis=2, bitorder="little")
    return words.view(np.uint64)


def summary() -> Outcome:
    kernel, bits = bit_kernel(), packed(load("summary_input"))
    result, time = timed(lambda: kernel(bits), 50)
    assert_allclose(load("summary"), result, rtol=1e-9)
    return named("Numba"), time, "Equal"


def surrogate_test() -> Outcome:
    kernel = bit_kernel()
    values, time = timed(lambda: surrogates(100, lambda network: kernel(packed(network))), 1)
    assert_same_mean(load("surrogate_test"), values)
    return "SciPy and Numba", time, "Random: the same mean S"


def parcellate() -> Outcome:
    from isal import igzip
    from nibabel import nifti1

    labels = np.asarray(nifti1.load(FOLDER.parent / "atlas.nii.gz").dataobj, int).flatten("F")
    voxels, volume = labels.nonzero()[0], np.empty(labels.size, np.float32)
    regions = labels[voxels]

    def work() -> Array:
        sums = []
        with igzip.open(FOLDER.parent / "bold.nii.gz") as scan:
            scan.read(352)
            while scan.readinto(volume.data.cast("B")):
                sums.append(np.bincount(regions, volume[voxels])[1:])
        return np.array(sums) / np.bincount(regions)[1:]

    result, time = timed(work, 2)
    assert_allclose(load("parcellate"), result, rtol=1e-6)
    return f"ISA-L, by {named('isal')}", time, "Equal"


def states() -> Outcome:
    runs, lower = load("states_input").astype(np.float32), np.tril_indices(100, -1)

    def work() -> Array:
        points = np.empty((len(runs), 1118, 4950), np.float32)
        for run, run_points in zip(runs, points, strict=True):
            windows = np.lib.stride_tricks.sliding_window_view(run, 83, axis=0)
            scores = windows - windows.mean(axis=2, keepdims=True)
            scores /= np.sqrt(np.einsum("wrt,wrt->wr", scores, scores))[..., None]
            np.arctanh((scores @ scores.mT)[:, *lower], out=run_points)
        flat = points.reshape(-1, 4950)
        centres = flat[:: len(flat) // 5]
        for _ in range(20):
            labels = (np.einsum("kp,kp->k", centres, centres) - 2 * (flat @ centres.T)).argmin(axis=1)
            members = np.identity(5, np.float32)[labels]
            centres = (members / members.sum(axis=0)).T @ flat
        return np.asarray(labels)

    labels, time = timed(work, 2)
    assert (labels == load("states")).mean() > 0.999
    return f"{named('NumPy')} in float32", time, "Equal for 99.9 % of the steps"


def edge_test() -> Outcome:
    from scipy import sparse

    edges, (first, second) = load("edge_test_input"), np.triu_indices(200, 1)
    scores = (edges - edges.mean(axis=0)) / edges.std(axis=0) / 200
    sides, least = np.where(np.arange(200) < 100, -1.0, 1.0), np.sqrt(9 / (9 + 198))

    def largest(passing: Array) -> int:
        graph = sparse.coo_array((np.ones(len(passing)), (first[passing], second[passing])), shape=(200, 200))
        component = sparse.csgraph.connected_components(graph, directed=False)[1]
        return int(np.bincount(component[first[passing]], minlength=1).max())

    def largest_of_either_sign(r: Array) -> int:
        return max(largest((r > least).nonzero()[0]), largest((r < -least).nonzero()[0]))

    def work() -> Array:
        return np.array([largest_of_either_sign(r) for r in rng.permuted([sides] * 1000, axis=1) @ scores])

    null, time = timed(work, 3)
    assert largest_of_either_sign(sides @ scores) == load("edge_test")[0]
    assert_same_mean(load("edge_test_null"), null)
    return "NumPy and SciPy", time, "Equal for the data, and the same mean for the null"


def hidden_markov() -> Outcome:
    """Each run's densities and sums are one product of matrices each, and the two passes are compiled."""
    from numba import njit

    def passes(densities: Array, initial: Array, transitions: Array, counts: Array) -> Array:
        volumes, states = densities.shape
        found, totals = np.zeros((volumes, states)), np.zeros(volumes)
        for volume in range(volumes):
            for to in range(states):
                chance = initial[to] if volume == 0 else 0.0
                for origin in range(states if volume else 0):
                    chance += found[volume - 1, origin] * transitions[origin, to]
                found[volume, to] = chance * densities[volume, to]
                totals[volume] += found[volume, to]
            for to in range(states):
                found[volume, to] /= totals[volume]
        later, arriving = np.ones(states), np.zeros(states)
        for volume in range(volumes - 1, 0, -1):
            for to in range(states):
                arriving[to] = densities[volume, to] * later[to] / totals[volume]
            for origin in range(states):
                later[origin] = 0.0
                for to in range(states):
                    later[origin] += transitions[origin, to] * arriving[to]
                    counts[origin, to] += found[volume - 1, origin] * transitions[origin, to] * arriving[to]
                found[volume - 1, origin] *= later[origin]
        return found

    signals, compiled = load("hidden_markov_input"), njit(fastmath=True)(passes)

    def work() -> Array:
        initial, transitions, means, covariances = markov_start(signals)
        for _ in range(20):
            whitening = np.linalg.inv(np.linalg.cholesky(covariances))
            weights, offsets = whitening.reshape(200, 25).T.copy(), (whitening @ means[..., None]).ravel()
            peaks = np.log(whitening.diagonal(axis1=1, axis2=2)).sum(1)
            starts, counts, totals = np.zeros(8), np.zeros((8, 8)), np.zeros((8, 1))
            sums, products = np.zeros((8, 25)), np.zeros((200, 25))
            for run in signals.reshape(50, 1200, 25):
                scores = (run @ weights - offsets).reshape(1200, 8, 25)
                logs = peaks - np.einsum("vsi,vsi->vs", scores, scores) / 2
                chances = compiled(np.exp(logs - logs.max(1, keepdims=True)), initial, transitions, counts)
                starts, totals, sums = starts + chances[0], totals + chances.sum(0)[:, None], sums + chances.T @ run
                products += (chances[..., None] * run[:, None]).reshape(1200, 200).T @ run
            initial, transitions, means = starts / 50, counts / counts.sum(1, keepdims=True), sums / totals
            covariances = products.reshape(8, 25, 25) / totals[..., None] - means[..., None] * means[:, None]
        return means

    means, milliseconds = timed(work, 2)
    assert_allclose(means, load("hidden_markov"), atol=1e-6)
    return "NumPy and Numba", milliseconds, "equal to 1e-6"


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
