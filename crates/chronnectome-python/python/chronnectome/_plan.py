"""One plan in, a report out."""

import html
import json
import os
import pathlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arrays import Table
from ._progress import ProgressChoice
from ._reading import Subjects
from ._results import SubjectFailure
from ._settings import Path


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Outcome:
    """What a plan's run found. In a notebook it shows the report.

    `tables` has each file of the folder `tables` by its name, such as "tests", as `pandas.DataFrame` takes it.
    `failures` lists the subjects that could not be read or analysed.
    """

    report: pathlib.Path
    findings: list[str]
    failures: list[SubjectFailure]
    tables: dict[str, Table]

    def __repr__(self) -> str:
        return "\n".join([*(f"- {finding}" for finding in self.findings), f"The report is in {self.report}"])

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles out of the notebook. Its links must not load the notebook's own address.
        page = self.report.read_text(encoding="utf-8").replace('href="#', 'href="about:srcdoc#')
        return f'<iframe sandbox srcdoc="{html.escape(page)}" style="width: 100%; height: 45rem; border: 0"></iframe>'


def run(
    plan: Path | Mapping[str, Any],
    out: Path | None = None,
    *,
    signals: Subjects | None = None,
    participants: Any = None,
    progress: ProgressChoice = None,
) -> Outcome:
    """Runs a plan, or resumes it, and writes its report into the folder `out`, as `chronnectome run` does.

    The plan is a TOML file, or a dict with the same keys, whose paths start from the working folder. `signals` takes
    the place of the files in [data], as a dict from names to `TimeSeries`. `participants` takes the place of their
    table, as a data frame. A mistake in the plan raises a ValueError. Ctrl-C stops the run, and a later one resumes.
    """
    if isinstance(plan, Mapping):
        text = json.dumps(plan, default=plain, allow_nan=False)
        return _native.run_plan(None, text, out, signals, participants, progress)
    if not isinstance(plan, str | os.PathLike):
        raise TypeError(f"plan: expected the path of a file or a dict, not {type(plan).__name__}")
    return _native.run_plan(plan, None, out, signals, participants, progress)


def plain(value: Any) -> Any:
    """A path, a mapping or NumPy's numbers, as JSON has them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"plan: expected numbers, text, lists and dicts, not {type(value).__name__}")
