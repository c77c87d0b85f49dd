"""Features for scikit-learn. Only this module imports it, and only when the transformer is first named."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ._arrays import Floats
from ._measures import Measures
from ._native import Recording, TimeSeries
from ._signal import EdgeRule, Pipeline
from ._states import StateSearch, StateStudy
from ._warnings import warn

Names = str | Sequence[str] | Measures


class MeasureTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A scikit-learn transformer from a list of recordings to a row of features for each.

    A recording is a `TimeSeries`, a `Recording`, or an array or data frame of [time, region] with the given
    `repetition_time`. `network` names the measures of the whole network, and `nodes` those of each region. With
    `states`, a number or a `StateSearch`, each state's occupancy and the switching rate are features too. The default
    `pipeline` is that of a plan, which joins a tenth of the pairs.

    `fit` learns the regions that have signal in all of its recordings, and the states' centres. `transform` measures
    each recording by itself, so its features never depend on who else is transformed. An undefined feature is NaN.
    """

    def __init__(
        self,
        network: Names = ("s", "clustering", "volatility"),
        *,
        nodes: Names = (),
        states: int | StateSearch | None = None,
        repetition_time: float | None = None,
        pipeline: Pipeline | None = None,
    ) -> None:
        self.network = network
        self.nodes = nodes
        self.states = states
        self.repetition_time = repetition_time
        self.pipeline = pipeline

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learns the regions and the states. `y` is not used."""
        recordings = self._recordings(X)
        first = recordings[0].series()
        self.input_names_, self.input_regions_ = first.names(), first.region_count()
        self.regions_ = list(range(self.input_regions_))
        lost = {region for recording in self._cut(recordings) for region in recording.series().lost_regions()}
        self.regions_ = [region for region in self.regions_ if region not in lost]
        if lost:
            warn(f"{len(lost)} regions lack signal in a recording, and so are left out of all", "lost_regions")
        recordings = self._cut(recordings)
        study = self._state_study()
        self.states_ = study and study.run({str(place): each for place, each in enumerate(recordings)})
        self.feature_names_ = list(self._features(recordings[0]))
        if not self.feature_names_:
            raise ValueError("there is nothing to measure: give network, nodes or states")
        return self

    def transform(self, X: Any) -> Floats:
        """The features as [recording, feature]."""
        check_is_fitted(self, "feature_names_")
        recordings = self._cut(self._recordings(X))
        for place, recording in enumerate(recordings):
            if lost := recording.series().lost_regions():
                text = f"recording {place} lacks signal in {len(lost)} of the fitted regions"
                warn(f"{text}, so it is measured on the others, and has no states", "lost_regions", str(place))
        pool = ThreadPoolExecutor(os.cpu_count())
        try:
            rows = list(pool.map(self._features, recordings))
        finally:
            pool.shutdown(cancel_futures=True)
        return np.array([[row.get(name, np.nan) for name in self.feature_names_] for row in rows])

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The name of each feature, such as "clustering", "strength of Insula_L" or "occupancy_0"."""
        check_is_fitted(self, "feature_names_")
        return np.array(self.feature_names_, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _pipeline(self) -> Pipeline:
        return self.pipeline or Pipeline(edges=EdgeRule.density(0.1))

    def _state_study(self) -> StateStudy | None:
        if self.states is None:
            return None
        search = self.states if isinstance(self.states, StateSearch) else StateSearch(self.states)
        return StateStudy(search, cleaning=self._pipeline().cleaning, progress=False)

    def _recordings(self, given: Any) -> list[Recording]:
        if isinstance(given, TimeSeries | Recording | Mapping) or getattr(given, "ndim", None) == 2:
            raise ValueError("expected a list of recordings, each of them [time, region]")
        recordings = []
        for data in given:
            if not isinstance(data, TimeSeries | Recording):
                data = TimeSeries(data, repetition_time=self.repetition_time)
            recordings.append(data if isinstance(data, Recording) else Recording(data))
        if not recordings:
            raise ValueError("expected at least one recording")
        return recordings

    def _cut(self, recordings: list[Recording]) -> list[Recording]:
        """Each recording's fitted regions, by name if both have names."""
        cut = []
        for place, recording in enumerate(recordings):
            series = recording.series()
            if series.region_count() != self.input_regions_:
                raise ValueError(f"recording {place} has {series.region_count()} regions, not {self.input_regions_}")
            if self.input_names_ and series.names():
                series = series.select_named(self.input_names_[region] for region in self.regions_)
            else:
                series = series.select_regions(self.regions_)
            confounds = recording.confounds()
            cut.append(Recording(series, confounds=confounds if confounds.size else None))
        return cut

    def _measures(self, names: Names) -> Measures:
        measures = names if isinstance(names, Measures) else Measures(names)
        if isinstance(measures.systems, Sequence) and len(measures.systems) == self.input_regions_:
            return replace(measures, systems=[measures.systems[region] for region in self.regions_])
        return measures

    def _features(self, recording: Recording) -> dict[str, float]:
        features: dict[str, float] = {}
        if self.network:
            measures = self._measures(self.network)
            features |= wanted(measures, measures.of_recording(recording, self._pipeline())[0], "the whole network")
        if self.nodes:
            measures = self._measures(self.nodes)
            columns = wanted(measures, measures.of_recording(recording, self._pipeline())[1], "each region")
            for name, values in columns.items():
                for region, value in zip(self.regions_, values, strict=True):
                    features[f"{name} of {self.input_names_[region] if self.input_names_ else region}"] = value
        study = self._state_study()
        if study and self.states_ and not recording.series().lost_regions():
            values = study.label({"recording": recording}, self.states_).values()
            for name, value in zip(values.variables, values.values[0], strict=True):
                # A state that is never visited has no dwell time, and most estimators refuse NaN.
                if name.startswith("occupancy") or name == "switching_rate":
                    features[name] = value
        return features


def wanted(measures: Measures, values: dict[str, Any], level: str) -> dict[str, Any]:
    names = [measures.names] if isinstance(measures.names, str) else measures.names
    if len(values) < len(set(names)):
        raise ValueError(f"{next(name for name in names if name not in values)} has no value for {level}")
    return values


MeasureTransformer.__module__ = "chronnectome"
