"""Measures by name, and the results of those that give several numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from . import _native
from ._arrays import Floats
from ._communities import CommunitySearch
from ._native import ContactSequence, Recording, TemporalGraph, TimeSeries
from ._settings import Checked, Convention
from ._signal import Pipeline
from ._states import StateSearch


@dataclass(frozen=True)
class Measures(Checked):
    """Built-in measures with their settings. Where the defaults will do, a study takes the names alone.

    A path takes at most `hops` edges in a step, by default any number. Measures of communities come from a search
    of 10 runs, and those of states from one for five states, unless you give your own. `systems` has each region's
    system, as a list or as a dict by the regions' names.
    """

    names: str | Sequence[str]
    _: KW_ONLY
    hops: int | None = None
    convention: Convention = "defined"
    communities: CommunitySearch | None = None
    systems: Sequence[object] | Mapping[str, object] | None = None
    states: StateSearch | None = None

    @staticmethod
    def all() -> list[str]:
        """The name of every built-in measure."""
        return _native.measure_names()

    def of_network(self, network: TemporalGraph | ContactSequence) -> dict[str, float]:
        """The measures that have a value for the whole network, which is NaN where it is undefined."""
        return _native.measures_of_network(self, network, False)[0]

    def of_network_and_nodes(
        self, network: TemporalGraph | ContactSequence
    ) -> tuple[dict[str, float], dict[str, Floats]]:
        """Those, and a column for each measure that has a value for each node."""
        return _native.measures_of_network(self, network, True)

    def of_recording(
        self, recording: TimeSeries | Recording, pipeline: Pipeline
    ) -> tuple[dict[str, float], dict[str, Floats]]:
        """The same for any measure, those of weights and signals too, of a recording that goes through a pipeline."""
        return _native.measures_of_recording(self, recording, pipeline)


@dataclass(frozen=True, kw_only=True)
class SmallWorldness:
    """Temporal small-worldness and its parts: `s` is C / L, and `s_sb` is TC / L."""

    average_degree: float
    clustering: float
    path_length: float
    temporal_correlation: float | None
    s: float
    s_sb: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class PathSummary:
    """Means of the temporal distance d over ordered pairs and starts (Thompson et al. 2017).

    `efficiency` is the mean of 1 / d, `inverse_mean_distance` is 1 / the mean of d over the paths that exist, and
    `reachability_ratio` is the share that exist.
    """

    efficiency: float
    inverse_mean_distance: float | None
    reachability_ratio: float
    node_efficiency: Floats
    node_closeness: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Latency:
    """Reachability latency. `mean` counts a start that never gets far enough as 0, and `mean_reached` leaves it out."""

    mean: float
    mean_reached: float | None
    node_means: Floats
    node_means_reached: Floats


@dataclass(frozen=True, kw_only=True)
class Synchrony:
    """The mean over time of the Kuramoto order parameter, and its standard deviation."""

    mean: float
    metastability: float
