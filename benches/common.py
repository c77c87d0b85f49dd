"""What the scripts of the other tools share. Each is run as `SCRIPT WORKLOAD FOLDER` by compare.py."""

import sys
import time
import timeit
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Outcome = tuple[str, float, str]
T = TypeVar("T")
FOLDER = Path(sys.argv[2])
rng = np.random.default_rng(1)


def load(name: str) -> Array:
    return np.asarray(np.load(FOLDER / f"{name}.npy"))


def timed(work: Callable[[], T], repeats: int) -> tuple[T, float]:
    """A result, and the best milliseconds once caches are warm and code is compiled."""
    return work(), 1e3 * min(timeit.repeat(work, number=1, repeat=repeats))


def timed_once(work: Callable[[], T]) -> tuple[T, float]:
    """The same for work that is so long that warming up makes no difference."""
    start = time.perf_counter()
    return work(), 1e3 * (time.perf_counter() - start)


def named(tool: str) -> str:
    return f"{tool} {version(tool)}"


def assert_same_mean(ours: Array, theirs: Array) -> None:
    """Two samples of one distribution have means within four standard errors."""
    error = np.sqrt(ours.var(ddof=1) / len(ours) + theirs.var(ddof=1) / len(theirs))
    assert abs(ours.mean() - theirs.mean()) < 4 * error, (ours.mean(), theirs.mean(), error)


def surrogates(count: int, measure: Callable[[Array], list[float]]) -> Array:
    """S of phase-randomised copies of the signals, where `measure` gives a network's degree, C, L and TC."""
    from scipy import fft, signal

    spectrum = fft.rfft(signal.detrend(load("surrogate_test_input"), axis=0), axis=0)
    sections = signal.butter(5, [0.01, 0.08], "bandpass", fs=1 / 0.72, output="sos")
    values = []
    for _ in range(count):
        turned = fft.irfft(spectrum * np.exp(1j * rng.uniform(0, 2 * np.pi, (len(spectrum), 1))), axis=0)
        clean = signal.sosfiltfilt(sections, signal.detrend(turned, axis=0), axis=0)
        network = np.stack([np.corrcoef(clean[42 * step :][:83], rowvar=False) >= 0.5 for step in range(27)])
        network[:, range(302), range(302)] = False
        _, clustering, path_length, _ = measure(network)
        values.append(clustering / path_length)
    return np.array(values)


def markov_start(signals: Array) -> tuple[Array, Array, Array, Array]:
    """The chances, transitions, means and covariances that the workload `hidden_markov` starts from."""
    return np.full(8, 1 / 8), 0.9 * np.eye(8) + 0.1 / 8, signals[::7500] / 4, np.array([np.cov(signals.T)] * 8)
