"""From signals to a network."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _native
from ._models import Model
from ._native import Recording, TemporalGraph, TimeSeries, WeightedTemporalGraph
from ._settings import Checked
from ._static import allow_only_on_class

allow_only_on_class(TimeSeries, "concatenate")
allow_only_on_class(Recording, "concatenate")

Taper: TypeAlias = Literal["rectangular", "hamming"] | tuple[Literal["gaussian"], float]


@dataclass(frozen=True, kw_only=True)
class Cleaning(Checked):
    """Removes what is not neural from signals. Without arguments it does nothing.

    The steps run in this order: clipping at `despike` deviations; `detrend`, or a polynomial of a degree; an order-5
    Butterworth filter, forwards and backwards, with cut-offs in Hz; regressing out [time, confound] `confounds`,
    which are detrended and filtered first; and scaling each region to a sum of squares of 1.
    """

    despike: float | None = None
    detrend: bool = False
    detrend_polynomial: int | None = None
    band_pass: tuple[float, float] | None = None
    high_pass: float | None = None
    low_pass: float | None = None
    confounds: ArrayLike | None = None
    normalise: bool = False

    def apply(self, series: TimeSeries | Recording) -> TimeSeries:
        """The cleaned signals. A recording's own confounds are regressed out too."""
        return _native.clean(self, series)


@dataclass(frozen=True)
class SlidingWindow(Checked):
    """Pearson correlation in windows of `length` that start every `stride` (Allen et al. 2014).

    A window with less than the share `least_usable` of its volumes uncensored is an unobserved step. A Gaussian
    taper's deviation is a share of the length, as in `("gaussian", 0.2)`.
    """

    length: float
    stride: float
    _: KW_ONLY
    unit: Literal["seconds", "volumes"]
    taper: Taper = "rectangular"
    least_usable: float = 0.5

    @staticmethod
    def seconds(
        length: float, stride: float, *, taper: Taper = "rectangular", least_usable: float = 0.5
    ) -> "SlidingWindow":
        """Windows in seconds, which are rounded to whole volumes."""
        return SlidingWindow(length, stride, unit="seconds", taper=taper, least_usable=least_usable)

    @staticmethod
    def volumes(
        length: int, stride: int, *, taper: Taper = "rectangular", least_usable: float = 0.5
    ) -> "SlidingWindow":
        """Windows in volumes."""
        return SlidingWindow(length, stride, unit="volumes", taper=taper, least_usable=least_usable)

    def correlate(self, series: TimeSeries) -> WeightedTemporalGraph:
        """The correlations in each window."""
        return _native.correlate(self, series)


@dataclass(frozen=True)
class Connectivity(Checked):
    """A method of connectivity by its name. For Pearson correlation in windows, use a `SlidingWindow` in its place.

    The methods are "distance", "jackknife", "derivative" and "phase", as in plans. Their older names
    "distance_weighted", "derivatives" and "phase_synchrony" work too. `averaged` is the number of consecutive products
    of "derivative" that make a step. There are also "cofluctuation", "partial", which takes a `window`, and
    "exponential", which takes `parameters={"half_life": seconds}`.
    """

    method: Literal["distance_weighted", "jackknife", "derivatives", "phase_synchrony"] | str
    _: KW_ONLY
    averaged: int | None = None
    window: SlidingWindow | None = None
    parameters: dict[str, float] | None = field(default=None, hash=False)

    def _parameters(self) -> list[tuple[str, float]]:
        return list(dict(self.parameters or {}).items())

    def correlate(self, series: TimeSeries) -> WeightedTemporalGraph:
        """The weights of each step."""
        return _native.correlate(self, series)


@dataclass(frozen=True)
class EdgeRule:
    """Which pairs' weights make edges."""

    kind: Literal["at_least", "share", "deviations", "density"]
    value: float

    @staticmethod
    def at_least(weight: float) -> "EdgeRule":
        """Those of at least this weight."""
        return EdgeRule("at_least", weight)

    @staticmethod
    def share(share: float) -> "EdgeRule":
        """This share of each step's, the strongest first."""
        return EdgeRule("share", share)

    @staticmethod
    def density(density: float) -> "EdgeRule":
        """Those above one threshold for all of a recording's steps, which joins this share of the pairs on average."""
        return EdgeRule("density", density)

    @staticmethod
    def deviations(count: float) -> "EdgeRule":
        """Those this many deviations above the pair's own mean (Thompson et al. 2017)."""
        return EdgeRule("deviations", count)


def usual_cleaning() -> Cleaning:
    return Cleaning(detrend=True, band_pass=(0.01, 0.08))


def usual_window() -> SlidingWindow:
    return SlidingWindow.seconds(60.0, 30.0)


@dataclass(frozen=True, kw_only=True)
class Pipeline(Checked):
    """The steps from a recording to its network.

    By default it detrends, keeps 0.01 to 0.08 Hz, correlates in windows of 60 s that start every 30 s, and joins the
    pairs with at least 0.5. For signals that are clean already, give `cleaning=Cleaning()`. A recording's own
    confounds are regressed out in any case.
    """

    cleaning: Cleaning = field(default_factory=usual_cleaning)
    connectivity: SlidingWindow | Connectivity = field(default_factory=usual_window)
    edges: EdgeRule = field(default_factory=lambda: EdgeRule.at_least(0.5))

    def signals(self, recording: TimeSeries | Recording) -> TimeSeries:
        """The first step: cleans."""
        return self.cleaning.apply(recording)

    def weights(self, recording: TimeSeries | Recording) -> WeightedTemporalGraph:
        """The first two steps: cleans and correlates."""
        return _native.pipeline_weights(self, recording)

    def threshold(self, weights: WeightedTemporalGraph) -> TemporalGraph:
        """The last step: makes edges of weights."""
        return _native.pipeline_threshold(self, weights)

    def network(self, recording: TimeSeries | Recording) -> TemporalGraph:
        """All three steps, without holding all the weights."""
        return _native.pipeline_network(self, recording)

    def phase_surrogates(self, recording: TimeSeries | Recording) -> "SurrogateNetworks":
        """The null model of stationary signals with the recording's spectra and correlations. Give it unfiltered."""
        return SurrogateNetworks(self, recording)

    def autoregressive_surrogates(self, recording: TimeSeries | Recording, order: int = 1) -> "SurrogateNetworks":
        """The null model of an autoregression of the signals and their confounds. Give them unfiltered."""
        return SurrogateNetworks(self, recording, order)


@dataclass(frozen=True)
class SurrogateNetworks(Model[TemporalGraph]):
    """The networks of a recording's surrogates, from `Pipeline.phase_surrogates` or `autoregressive_surrogates`."""

    _kind = "surrogate_networks"
    pipeline: Pipeline
    recording: TimeSeries | Recording
    order: int | None = None
