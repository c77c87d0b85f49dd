"""Communities over time."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, Table
from ._native import WeightedTemporalGraph
from ._progress import ProgressChoice
from ._reading import Subjects
from ._results import CohortValues, Studied
from ._settings import Checked, Path
from ._signal import Pipeline


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Communities:
    """The communities of one network, from many runs of the search.

    `best` has the [step, node] labels of the run with the highest `modularity`, and `consensus` the majority's. A gap
    is -1. The other measures are means over the runs: `allegiance` for each pair, and the rest for each node.
    """

    best: NDArray[np.int32]
    modularity: float
    consensus: NDArray[np.int32]
    run_modularities: Floats
    run_flexibilities: Floats
    community_count: float
    flexibility: Floats
    promiscuity: Floats
    participation: Floats
    within_module_z: Floats
    allegiance: Floats

    def __repr__(self) -> str:
        return f"<Communities with Q = {self.modularity:.4f}, from {len(self.run_modularities)} runs>"


@dataclass(frozen=True, kw_only=True)
class CommunitySearch(Checked):
    """Maximises multilayer modularity (Mucha et al. 2010).

    A larger `gamma` gives smaller communities, and a larger `omega` fewer changes between steps.
    """

    gamma: float = 1.0
    omega: float = 1.0
    runs: int = 100
    seed: int = 0

    def run(self, weights: WeightedTemporalGraph) -> Communities:
        """Searches the positive weights, on all cores."""
        return _native.community_search(self, weights)


@dataclass(frozen=True, kw_only=True, eq=False)
class SubjectCommunities:
    """One subject's communities, with the `names` of its regions."""

    name: str
    names: list[str] | None = field(repr=False)
    communities: Communities


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CommunityResults(Studied):
    """The communities of each subject of a cohort."""

    subjects: list[SubjectCommunities]
    warnings: list[str]
    _values: CohortValues
    _allegiance: Floats

    def values(self) -> CohortValues:
        """Each subject's modularity, flexibility and the like, for a `GroupTest`."""
        return self._values

    def nodes_table(self) -> Table:
        """A row for each subject and node."""
        return self._table("nodes")

    def runs_table(self) -> Table:
        """A row for each subject and run of the search."""
        return self._table("runs")

    def allegiance(self) -> Floats:
        """How often each two nodes share a community, as the mean over the subjects."""
        return self._allegiance.copy()

    def __repr__(self) -> str:
        return f"<CommunityResults of {len(self.subjects)} subjects>"


@dataclass(frozen=True)
class CommunityStudy:
    """Finds each subject's communities in the weights of a pipeline.

    `systems`, for recruitment and integration, has each region's, as a list or as a dict by the regions' names.
    """

    search: CommunitySearch = field(default_factory=CommunitySearch)
    _: KW_ONLY
    pipeline: Pipeline = field(default_factory=Pipeline)
    systems: Sequence[object] | Mapping[str, object] | None = None
    progress: ProgressChoice = None
    skip_failures: bool = False
    shard: tuple[int, int] | None = None

    def run(self, subjects: Subjects) -> CommunityResults:
        """Searches one subject after another, on all cores."""
        return _native.community_study(self, subjects, None)

    def resume(self, subjects: Subjects, folder: Path) -> CommunityResults:
        """The same, but it saves each subject's result in a folder, and uses those that are there and still valid."""
        return _native.community_study(self, subjects, folder)
