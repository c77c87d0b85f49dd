#!/usr/bin/env python3
"""Times one null test in Rust and from Python, in turns and on all cores, and checks that their draws are equal.

    python3 benches/python.py

The package must be installed.
"""

import json
import os
import shutil
import timeit

import numpy as np
from compare import EXPORT, TARGET, ours

import chronnectome as cn

ROUNDS = 15


def main() -> None:
    network = cn.Hyperbolic(0.65, 0.6).with_radius(302, 27, 6.3).sample(1)

    def work() -> cn.NullTestResult:
        return cn.NullTest(500, seed=7).run(network, cn.Hyperbolic(0.65, 0.6).matching(network), "clustering")

    shutil.rmtree(EXPORT, ignore_errors=True)
    rust, python = [], []
    for _ in range(ROUNDS):
        rust.append(ours("null_test", RAYON_NUM_THREADS=os.environ.get("RAYON_NUM_THREADS", "0")))
        # Criterion's own samples, since on a busy host the best of shorter ones is faster.
        calls = json.loads((TARGET / "criterion" / "null_test" / "new" / "sample.json").read_text())["iters"]
        python.append(1e3 * min(timeit.timeit(work, number=int(count)) / count for count in calls))
    np.testing.assert_array_equal(work().null, np.load(EXPORT / "null_test.npy"))
    # A shared host's speed drifts, so each turn is held against the one just before it.
    lower, median, upper = np.percentile(np.divide(python, rust) - 1, [25, 50, 75])
    print(f"Medians: Rust {np.median(rust):.1f} ms, Python {np.median(python):.1f} ms")
    print(f"Python costs {median:+.1%}, with quartiles of {lower:+.1%} and {upper:+.1%}")


if __name__ == "__main__":
    main()
