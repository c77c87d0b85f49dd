"""The geometric models of Rossi, Deslauriers-Gauthier and Natale (2024)."""

from dataclasses import KW_ONLY, dataclass
from typing import TypeVar

from . import _native
from ._models import Model
from ._native import ContactSequence, Graph, TemporalGraph
from ._settings import Convention

Store = TypeVar("Store", TemporalGraph, ContactSequence, Graph)


@dataclass(frozen=True, repr=False)
class GeometricModel(Model[Store]):
    """An RTH, RTS or RTT model of one size, from a method of `Hyperbolic`, `Square` or `Torus`."""

    _kind = "geometric"
    _geometry: "Geometry"
    _matched: Store | None = None
    _size: tuple[int, int] | None = None
    _degree: float | None = None
    _radius: float | None = None
    _sparse: bool = False

    def _data(self) -> object:
        return self._matched

    def radius(self) -> float:
        """The distance within which nodes are joined."""
        return _native.model_radius_and_degree(self)[0]

    def expected_degree(self) -> float:
        """The mean over all draws of the average degree."""
        return _native.model_radius_and_degree(self)[1]

    def __repr__(self) -> str:
        return f"<GeometricModel of {self._geometry} at degree {self.expected_degree():.4g}>"


class Geometry:
    """A space in which points move, and are joined while they are near. A size turns it into a model."""

    def matching(self, network: Store) -> GeometricModel[Store]:
        """The model with the nodes, steps, average degree and gaps of a network."""
        return GeometricModel(self, network)

    def with_degree(self, nodes: int, steps: int, degree: float) -> GeometricModel[TemporalGraph]:
        """The model whose expected average degree is `degree`."""
        return GeometricModel(self, _size=(nodes, steps), _degree=degree)

    def with_radius(self, nodes: int, steps: int, radius: float) -> GeometricModel[TemporalGraph]:
        """The model that joins nodes within `radius`."""
        return GeometricModel(self, _size=(nodes, steps), _radius=radius)

    def sparse_with_degree(self, nodes: int, steps: int, degree: float) -> GeometricModel[ContactSequence]:
        """As `with_degree`, for large networks."""
        return GeometricModel(self, _size=(nodes, steps), _degree=degree, _sparse=True)

    def sparse_with_radius(self, nodes: int, steps: int, radius: float) -> GeometricModel[ContactSequence]:
        """As `with_radius`, for large networks."""
        return GeometricModel(self, _size=(nodes, steps), _radius=radius, _sparse=True)


@dataclass(frozen=True)
class Hyperbolic(Geometry):
    """RTH: points in a hyperbolic disk of curvature -zeta^2. A smaller `alpha` gives larger hubs."""

    alpha: float
    speed: float
    _: KW_ONLY
    zeta: float = 1.0
    convention: Convention = "defined"


@dataclass(frozen=True)
class Square(Geometry):
    """RTS: points in the unit square, which move by up to `speed` a step."""

    speed: float


@dataclass(frozen=True)
class Torus(Geometry):
    """RTT: a `Square` whose opposite sides are glued together."""

    speed: float
