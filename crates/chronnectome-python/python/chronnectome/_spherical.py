"""The spherical model."""

from dataclasses import KW_ONLY, dataclass

from . import _native
from ._models import Model, Network
from ._native import TemporalGraph, WeightedTemporalGraph


@dataclass(frozen=True)
class SphericalModel(Model[Network]):
    """A spherical model of one size, from a method of `Spherical`."""

    _kind = "spherical"
    _sphere: "Spherical"
    _matched: Network | None = None
    _size: tuple[int, int] | None = None
    _degree: float | None = None

    def _data(self) -> object:
        return self._matched

    def sample_weights(self, seed: int) -> WeightedTemporalGraph:
        """The weights that `sample` would threshold with the same seed."""
        return _native.model_weights(self, seed)


@dataclass(frozen=True)
class Spherical:
    """Stationary signals with a few common factors, correlated in short windows. It is also a model for a `NullStudy`.

    All nodes have `shared` of their variance in common, and each further factor is weaker by `decay`. A node's private
    noise has the mean level `noise`. A window has `samples` independent samples, and shares `overlap` with the next.
    """

    shared: float
    decay: float
    noise: float
    samples: float
    _: KW_ONLY
    overlap: float = 0.5

    def matching(self, network: Network) -> SphericalModel[Network]:
        """The model with the nodes, steps, average degree and gaps of a network."""
        return SphericalModel(self, network)

    def with_degree(self, nodes: int, steps: int, degree: float) -> SphericalModel[TemporalGraph]:
        """The model whose average degree is `degree`."""
        return SphericalModel(self, _size=(nodes, steps), _degree=degree)
