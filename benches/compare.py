#!/usr/bin/env python3
"""Times the fifteen workloads beside the usual tool and a tuned rival, on one thread, and prints the ratios.

    python3 benches/compare.py [WORKLOAD...]

The other tools are installed in a virtual environment in the build folder.
"""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")).resolve()
EXPORT = TARGET / "tmp" / "export"
TUNED = ["summary", "surrogate_test", "states", "edge_test", "parcellate", "hidden_markov"]
USUAL = [
    "communities",
    "windows",
    "weighted",
    "distances",
    "simulate",
    "rewire",
    "generate",
    "generate_large",
    "bootstrap",
]


def install() -> Path:
    python = TARGET / "peers" / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not python.parent.exists():
        venv.create(TARGET / "peers", with_pip=True)
    pip = [str(python), "-m", "pip", "install", "--quiet"]
    subprocess.run([*pip, "--requirement", HERE / "requirements.txt"], check=True)
    # Its FitzHugh-Nagumo model needs few of its many dependencies.
    subprocess.run([*pip, "--no-deps", "neurolib==0.6.2"], check=True)
    return python


def ours(workload: str, **settings: str) -> float:
    """The milliseconds of criterion's fastest sample."""
    environment = os.environ | {"RAYON_NUM_THREADS": "1", "CHRONNECTOME_EXPORT": str(EXPORT)} | settings
    command = ["cargo", "bench", "--quiet", "--bench", "workloads", "--", f"^{workload}$"]
    run = subprocess.run(command, cwd=HERE.parent, env=environment, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    samples = json.loads((TARGET / "criterion" / workload / "new" / "sample.json").read_text())
    return float(min(time / count for time, count in zip(samples["times"], samples["iters"], strict=True)) / 1e6)


def theirs(python: Path, script: str, workload: str) -> tuple[str, float, str]:
    """The tool, its best milliseconds, and how its result compares. A difference ends the run."""
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")
    # These would keep OpenBLAS from its fastest kernels.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")} | threads
    output = subprocess.check_output([python, HERE / script, workload, EXPORT], env=environment, text=True)
    tool, milliseconds, check = json.loads(output.splitlines()[-1])
    return tool, milliseconds, check


def main() -> None:
    chosen = sys.argv[1:] or TUNED + USUAL
    if not set(chosen) <= {*TUNED, *USUAL}:
        sys.exit(f"{__doc__}\nThe workloads are: {', '.join(TUNED + USUAL)}")
    python = install()
    shutil.rmtree(EXPORT, ignore_errors=True)
    print("| Workload | Ours (ms) | Rival | Its time (ms) | Ratio | Results |\n|---|--:|---|--:|--:|---|")
    for workload in chosen:
        our_time = ours(workload)
        for script in ["peers.py", "tuned.py"] if workload in TUNED else ["peers.py"]:
            tool, other, check = theirs(python, script, workload)
            print(
                f"| `{workload}` | {our_time:.2f} | {tool} | {other:.2f} | {other / our_time:.1f} | {check} |",
                flush=True,
            )
    if not sys.argv[1:]:
        for kernels in ["avx2", "portable"]:
            print(f"`summary` with {kernels} kernels: {ours('summary', CHRONNECTOME_KERNELS=kernels):.2f} ms")
        print(f"Gain from a second thread: {ours('ensemble') / ours('ensemble', RAYON_NUM_THREADS='2'):.2f}")


if __name__ == "__main__":
    main()
