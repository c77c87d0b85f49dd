"""Null models of one network, graph or series."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Generic, TypeVar

from . import _native
from ._native import ContactSequence, Graph, TemporalGraph, TimeSeries

Drawn = TypeVar("Drawn", TemporalGraph, ContactSequence, Graph, TimeSeries)
Network = TypeVar("Network", TemporalGraph, ContactSequence)


class Model(Generic[Drawn]):
    """What every null model is. A `NullTest` or an `Ensemble` draws from it many times."""

    _kind: ClassVar[str]

    def __post_init__(self) -> None:
        _native.model_check(self)

    def _data(self) -> object:
        """What the library's model borrows."""
        return next((getattr(self, name) for name in ("network", "graph", "series") if hasattr(self, name)), None)

    def sample(self, seed: int) -> Drawn:
        """One draw. The same seed gives the same draw."""
        draw: Drawn = _native.model_sample(self, seed)
        return draw


@dataclass(frozen=True)
class SnapshotShuffle(Model[Network]):
    """The steps in a random order. It keeps every snapshot."""

    _kind = "snapshot_shuffle"
    network: Network


@dataclass(frozen=True)
class PermutedTimes(Model[Network]):
    """RTPT: each pair's contacts at random steps. It keeps each pair's number of contacts."""

    _kind = "permuted_times"
    network: Network


@dataclass(frozen=True)
class ShuffledTimestamps(Model[Network]):
    """Contacts that exchange their steps. It keeps the contacts of each pair and of each step."""

    _kind = "shuffled_timestamps"
    network: Network
    _: KW_ONLY
    attempts_per_contact: int = 10


@dataclass(frozen=True)
class MarkovContacts(Model[Network]):
    """A two-state Markov chain for each pair. It keeps, on average, its contacts and their persistence."""

    _kind = "markov_contacts"
    network: Network


@dataclass(frozen=True)
class RewiredSnapshots(Model[Network]):
    """Each step rewired by itself. It keeps each node's degree at each step."""

    _kind = "rewired_snapshots"
    network: Network
    _: KW_ONLY
    attempts_per_edge: int = 10


@dataclass(frozen=True)
class RandomisedEdges(Model[Network]):
    """RTE: each edge moved to a random pair. It keeps the number of edges of each step."""

    _kind = "randomised_edges"
    network: Network


@dataclass(frozen=True)
class ErdosRenyi(Model[Graph]):
    """A static graph with a number of `edges`, or with each pair joined with a `probability`."""

    _kind = "erdos_renyi"
    nodes: int
    _: KW_ONLY
    edges: int | None = None
    probability: float | None = None

    def __post_init__(self) -> None:
        if (self.edges is None) == (self.probability is None):
            raise ValueError("give either edges or a probability")
        super().__post_init__()

    @staticmethod
    def matching(graph: Graph) -> "ErdosRenyi":
        """The model with this graph's numbers of nodes and edges."""
        return ErdosRenyi(graph.node_count(), edges=graph.edge_count())


@dataclass(frozen=True)
class DoubleEdgeSwap(Model[Graph]):
    """A static graph rewired by swaps. It keeps every degree, and if asked stays `connected`."""

    _kind = "double_edge_swap"
    graph: Graph
    _: KW_ONLY
    attempts_per_edge: int = 10
    connected: bool = False


@dataclass(frozen=True)
class MaslovSneppen(Model[Graph]):
    """As `DoubleEdgeSwap`, but it counts successful swaps, as the Brain Connectivity Toolbox does."""

    _kind = "maslov_sneppen"
    graph: Graph
    _: KW_ONLY
    swaps_per_edge: int = 10


@dataclass(frozen=True)
class Configuration(Model[Graph]):
    """A simple static graph with these degrees."""

    _kind = "configuration"
    degrees: Sequence[int]


@dataclass(frozen=True)
class PhaseRandomisation(Model[TimeSeries]):
    """Signals with random phases. It keeps the spectra, and without `separate_phases` every lagged correlation.

    To test a measure of the signals' network, use `Pipeline.phase_surrogates`, which randomises before the filter.
    """

    _kind = "phase_randomisation"
    series: TimeSeries
    _: KW_ONLY
    separate_phases: bool = False


@dataclass(frozen=True)
class Autoregression(Model[TimeSeries]):
    """Signals from a fitted vector autoregression. It keeps, on average, the covariances up to its order."""

    _kind = "autoregression"
    series: TimeSeries
    order: int = 1


@dataclass(frozen=True)
class TimeShuffle(Model[TimeSeries]):
    """The volumes in a random order. It keeps the static correlations."""

    _kind = "time_shuffle"
    series: TimeSeries


@dataclass(frozen=True)
class BlockShuffle(Model[TimeSeries]):
    """Blocks of this many volumes in a random order. It keeps the static correlations, and the dynamics in a block."""

    _kind = "block_shuffle"
    series: TimeSeries
    block: int
