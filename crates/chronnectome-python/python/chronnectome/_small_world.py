"""Which null model reproduces a cohort's temporal small-worldness?"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from . import _native
from ._native import Fit, Sweep
from ._progress import ProgressChoice
from ._reading import Subjects
from ._settings import Convention, Path
from ._signal import Cleaning, SlidingWindow, usual_cleaning, usual_window


@dataclass(frozen=True, kw_only=True)
class SmallWorldStudy:
    """The study of Rossi, Deslauriers-Gauthier and Natale (2024): `sweep` a cohort over thresholds, then `fit`.

    By default it cleans and correlates as a `Pipeline` does, and the thresholds are 0.2 to 0.9 by 0.05, and on to 0.98
    by 0.02. At each degree the search takes `search_draws`, by default from 2 to 16 by the number of regions, and a
    fitted model takes fresh `report_draws`. `shard=(i, n)` sweeps only every n-th subject from the i-th on.
    """

    cleaning: Cleaning = field(default_factory=usual_cleaning)
    window: SlidingWindow = field(default_factory=usual_window)
    thresholds: Sequence[float] | None = None
    convention: Convention = "defined"
    seed: int = 0
    search_draws: int | None = None
    report_draws: int = 25
    skip_failures: bool = False
    shard: tuple[int, int] | None = None
    progress: ProgressChoice = None

    def sweep(self, subjects: Subjects) -> Sweep:
        """Measures each subject, its RTPT and RTE, and a phase surrogate at each threshold."""
        return _native.small_world_sweep(self, subjects, None)

    def resume(self, subjects: Subjects, folder: Path) -> Sweep:
        """The same, but it saves each subject's result in a folder, and uses those that are there and still valid."""
        return _native.small_world_sweep(self, subjects, folder)

    def fit(self, sweep: Sweep) -> Fit:
        """Fits RTH, RTS and RTT to the sweep, and compares all five models."""
        return _native.small_world_fit(self, sweep)
