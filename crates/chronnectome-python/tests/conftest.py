import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import chronnectome as cn

ROOT = Path(__file__).resolve().parents[3]


def built_example(name):
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "examples" / name


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def signals():
    """Eight synthetic subjects as data frames, at a repetition time of 2 s."""
    runs, names = cn.SyntheticBold(20, 200, 2.0, seed=3), [f"r{region}" for region in range(20)]
    return {f"sub-{number:02}": pd.DataFrame(runs.series(number).values(), columns=names) for number in range(8)}


@pytest.fixture(scope="session")
def subjects(signals):
    return {name: cn.TimeSeries(frame, repetition_time=2.0) for name, frame in signals.items()}


@pytest.fixture(scope="session")
def series(subjects):
    return subjects["sub-00"]


@pytest.fixture(scope="session")
def participants(signals):
    return pd.DataFrame({"participant_id": list(signals), "group": list("abababab"), "age": np.arange(8) ** 2 + 20})


@pytest.fixture(scope="session")
def network():
    return cn.Square(0.1).with_degree(30, 8, 5.0).sample(1)


@pytest.fixture(scope="session")
def folder(tmp_path_factory, signals, participants):
    """The same cohort as files."""
    folder = tmp_path_factory.mktemp("cohort")
    for name, frame in signals.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    participants.to_csv(folder / "participants.tsv", sep="\t", index=False)
    return folder


@pytest.fixture
def example(tmp_path):
    """Runs one of the Rust examples, which `cargo test --workspace` builds, and returns its folder of results."""

    def run(name, *arguments):
        subprocess.run(
            [built_example(name), *map(str, arguments), "--out", tmp_path / name], check=True, capture_output=True
        )
        return tmp_path / name

    return run
