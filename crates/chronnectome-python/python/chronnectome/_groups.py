"""Do groups differ?"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import combinations
from typing import Any, Literal

from . import _native
from ._arrays import REAL_KINDS, Floats, Integers, Table, codes, is_frame, text
from ._figure import Figure
from ._measures import Measures
from ._progress import ProgressChoice
from ._reading import Subjects
from ._results import CohortValues, Tabled
from ._settings import Path
from ._signal import Pipeline
from ._warnings import warn


@dataclass(frozen=True)
class GroupStudy:
    """Measures each subject of a cohort, without the regions that any has lost.

    With `areas`, a measure is its mean over thresholds that join 5 to 30 % of the pairs, so that stronger correlations
    alone make no difference. `edges` also takes each pair's "mean" Fisher z, or its "variability". `shard=(i, n)`
    measures only every n-th subject from the i-th on.
    """

    measures: str | Sequence[str] | Measures
    _: KW_ONLY
    pipeline: Pipeline = field(default_factory=Pipeline)
    areas: bool = False
    edges: Literal["mean", "variability"] | None = None
    skip_failures: bool = False
    shard: tuple[int, int] | None = None
    progress: ProgressChoice = None

    def measure(self, subjects: Subjects) -> CohortValues:
        """Measures them on all cores."""
        return _native.group_study(self, subjects, None)

    def resume(self, subjects: Subjects, folder: Path) -> CohortValues:
        """The same, but it saves each subject's result in a folder, and uses those that are there and still valid."""
        return _native.group_study(self, subjects, folder)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EdgeResults(Tabled):
    """The network-based statistic. `effects` and `t` have a value for each of the `pairs` of regions."""

    pairs: Integers
    names: list[str] | None
    threshold: float
    effects: Floats
    t: Floats
    _figure: Figure

    def components_table(self) -> Table:
        """A row for each component, with a p-value that allows for all the others."""
        return self._table("components")

    def edges_table(self) -> Table:
        """A row for each edge of a component."""
        return self._table("edges")

    def __repr__(self) -> str:
        return f"<EdgeResults with {len(self._tables['components']['p'])} components>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GroupResults(Tabled):
    """The tests of a column in each variable, with the `subjects` and the `covariates` that were used."""

    column: str
    covariates: list[str]
    subjects: list[str]
    edges: EdgeResults | None
    warnings: list[str]
    _contrast: str
    _description: str
    _figure: Figure

    def table(self) -> Table:
        """A row for each variable: the effect with its 95 % interval, t, and p, also adjusted by FDR and familywise."""
        return self._table("tests")

    def contrast(self) -> str:
        """What an effect is, such as "patient minus control"."""
        return self._contrast

    def description(self) -> str:
        """The model, in words."""
        return self._description

    def __repr__(self) -> str:
        lines, tests = [self._description], self._tables["tests"]
        columns = [tests[name] for name in ["variable", "effect", "effect_low", "effect_high", "p", "p_familywise"]]
        for variable, effect, low, high, p, familywise in zip(*columns, strict=True):
            interval = f"95 % interval {low:.3g} to {high:.3g}"
            lines.append(f"{variable}: {effect:.3g} ({interval}), p = {p:.3g}, familywise {familywise:.3g}")
        return "\n".join(lines)


@dataclass(frozen=True)
class GroupTest:
    """Tests a column of the participants in each variable, by a linear model with Freedman-Lane permutations.

    The column is a number, or has two levels, and then the effect is the later in sorted order minus the earlier. A
    covariate of words becomes indicators, and one of numbers is a slope unless it is among the `factors`. The usable
    volumes are a covariate wherever they vary. Pairs of regions with |t| above `edge_threshold` form the components of
    the network-based statistic. `missing` lists the codes that mean no value in the tables, such as -9999.

    "group:age" tests an interaction. `levels` picks some levels, and `reference` is the one that the others are
    compared with. With `bootstrap`, groups may differ in spread, and the test also takes three or more levels, groups
    of people with several sessions each, and a column of `clusters` such as families.
    """

    column: str
    _: KW_ONLY
    covariates: str | Sequence[str] = ()
    ignore_usable_volumes: bool = False
    permutations: int = 9999
    edge_threshold: float = 3.0
    seed: int = 0
    progress: ProgressChoice = None
    factors: str | Sequence[str] = ()
    missing: float | str | Sequence[float | str] = ()
    bootstrap: bool = False
    clusters: str | None = None
    reference: float | str | None = None
    levels: Sequence[float | str] = ()

    def _as_text(self, name: str) -> list[str]:
        given = getattr(self, name)
        return [] if given is None else codes(given)

    def run(self, participants: Any, values: Any) -> GroupResults:
        """Runs the tests, matching subjects and rows by name.

        `participants` are `Participants` or a data frame. `values` are `CohortValues`, or a data frame of your own.
        """
        results = _native.group_test(self, participants, values, codes(self.missing))
        for name in [self.column, *results.covariates]:
            is_warned_of = any(warning.startswith(f"{name} has ") for warning in results.warnings)
            # The name of a covariate of words is followed by its number of levels.
            if is_frame(participants) and name in participants.columns and not is_warned_of:
                cells = participants[name]
                if (
                    cells.dtype.kind not in REAL_KINDS
                    and len(set(map(text, cells)) - {"", "n/a", *codes(self.missing)}) > 2
                ):
                    warn(
                        f"the values of {name} are numbers, so it counts as a slope: "
                        "if they are levels, give it in factors="
                    )
        if is_frame(participants) and self.column in participants.columns and self.reference is None:
            # R and statsmodels take the first category for the reference.
            levels = [text(level) for level in getattr(participants[self.column].dtype, "categories", [])]
            if any(results.contrast() == f"{first} minus {later}" for first, later in combinations(levels, 2)):
                warn(f"the effect is {results.contrast()}, in sorted order and not in that of the column's categories")
        return results


def group_values(results: GroupResults) -> Figure:
    """A figure of each variable against the tested column."""
    return results._figure


def edge_components(edges: EdgeResults) -> Figure:
    """A figure of the components of the network-based statistic."""
    return edges._figure
