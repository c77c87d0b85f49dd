"""Recurring states."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Table
from ._figure import Figure
from ._progress import ProgressChoice
from ._reading import Subjects
from ._results import CohortValues, Studied
from ._settings import Checked, Path
from ._signal import Cleaning, SlidingWindow, usual_cleaning, usual_window


@dataclass(frozen=True)
class StateSearch(Checked):
    """k-means for this many states, of which the best of `starts` is kept.

    A step is the Fisher z in a `SlidingWindow`, a standardised volume for "coactivation" patterns, or the
    "leading_eigenvector" of the phases, as in LEiDA. The distance is the cosine for the last, and otherwise Euclidean.

    With `hidden_markov`, the states are those of a Gaussian hidden Markov model of the standardised volumes, and `kind`
    is not used. More than 50 regions, or any number if `components` is given, are first reduced by PCA.
    """

    states: int
    _: KW_ONLY
    kind: SlidingWindow | Literal["coactivation", "leading_eigenvector"] = field(default_factory=usual_window)
    distance: Literal["euclidean", "city_block", "cosine"] | None = None
    starts: int = 10
    seed: int = 0
    hidden_markov: bool = False
    without_means: bool = False
    components: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StateResults(Studied):
    """A cohort's states. `centres` is [state, region, region] for windows, and otherwise [state, region].

    A hidden Markov model also has its states' `covariances`, and each subject's `probabilities` as [volume, state].
    """

    centres: Floats
    names: list[str] | None
    fitted_steps: int
    warnings: list[str]
    _values: CohortValues
    _figures: dict[str, Figure]
    kind: str | None = None
    distance: str | None = None
    cleaning: str | None = None
    covariances: Floats | None = None
    probabilities: list[Floats] | None = None
    _hidden: list[Floats] | None = None

    def values(self) -> CohortValues:
        """Each subject's occupancies, dwell times and switching rate, for a `GroupTest`."""
        return self._values

    def sequence_table(self) -> Table:
        """A row for each subject and step, with its `state`, which is NaN if the step is unobserved."""
        table = self._table("sequence")
        return table | {"state": np.array([float(state or "nan") for state in table["state"]])}

    def transitions_table(self) -> Table:
        """A row for each subject and pair of states."""
        return self._table("transitions")

    def counts_table(self) -> Table:
        """The inertia and the silhouette of each number of states that was compared."""
        return self._table("counts")

    def __repr__(self) -> str:
        return f"<StateResults: {len(self.centres)} states of {len(self._values.subjects)} subjects>"


@dataclass(frozen=True)
class StateStudy:
    """Clusters the steps of a cohort into states. It finds them in noise too, so test them with a `NullStudy`.

    Beyond `memory` bytes of vectors, by default 512 MiB, the centres are fitted on an even sample of the steps.
    `compare=(least, most)` also scores each of those numbers of states. `choose=(least, most)` scores how well each
    number comes back, and fits the one that stands out.
    """

    search: StateSearch
    _: KW_ONLY
    cleaning: Cleaning = field(default_factory=usual_cleaning)
    memory: int | None = None
    compare: tuple[int, int] | None = None
    progress: ProgressChoice = None
    skip_failures: bool = False
    shard: tuple[int, int] | None = None
    choose: tuple[int, int] | None = None

    def run(self, subjects: Subjects) -> StateResults:
        """Fits the centres, and gives each step its state."""
        return _native.state_study(self, subjects, None, None, None, None)

    def resume(self, subjects: Subjects, folder: Path) -> StateResults:
        """The same, but it saves what it finds of each subject alone in a folder. A shard fits nothing."""
        return _native.state_study(self, subjects, None, None, None, folder)

    def label(
        self,
        subjects: Subjects,
        centres: ArrayLike | StateResults,
        names: Sequence[str] | None = None,
        *,
        folder: Path | None = None,
    ) -> StateResults:
        """Gives each step the nearest of an earlier result's centres.

        Give that result itself, so that another kind or distance is refused. Or give its array and regions' `names`.
        With a `folder`, each subject's states are saved there, and a later call resumes.
        """
        if centres is None:
            raise TypeError("centres: expected an array, not None")
        if isinstance(centres, StateResults):
            return _native.state_study(self, subjects, centres.centres, names or centres.names, centres, folder)
        return _native.state_study(self, subjects, centres, names, None, folder)


def state_centres(results: StateResults) -> Figure:
    """A figure of each state's centre."""
    return results._figures["centres"]


def state_sequences(results: StateResults) -> Figure:
    """A figure of each subject's state over time."""
    return results._figures["sequences"]


def state_occupancies(results: StateResults) -> Figure:
    """A figure of each state's share of the steps, over the subjects."""
    return results._figures["occupancies"]
