"""Is a measure more than chance?"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeVar

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Table
from ._figure import Figure
from ._measures import Measures
from ._models import Drawn, Model
from ._progress import ProgressChoice
from ._reading import Subjects
from ._results import Studied
from ._settings import Checked, Convention, Path
from ._signal import Pipeline

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True, eq=False)
class NullTestResult:
    """An observed value beside the `null` values of the draws, less those for which the measure is undefined.

    One side's p is (b + 1) / (m + 1), where b of m draws are at least as extreme, and two sides double the smaller.
    `z_score` is None if the null does not vary.
    """

    observed: float
    null: Floats = field(repr=False)
    undefined_draws: int
    null_mean: float
    z_score: float | None
    p_value: float


@dataclass(frozen=True)
class NullTest(Checked):
    """Tests any measure against any null model. The result depends on the seed, and not on the number of cores."""

    draws: int
    _: KW_ONLY
    seed: int = 0
    alternative: Literal["two_sided", "greater", "less"] = "two_sided"
    progress: ProgressChoice = None

    def run(
        self, data: Drawn, model: Model[Drawn], measure: str | Measures | Callable[[Drawn], float | None]
    ) -> NullTestResult:
        """Tests one number.

        A built-in measure, given by its name, runs on all cores. A function is called on this thread, with the draws
        in any order, and returns None or NaN where it is undefined. For several subjects, use a `NullStudy`.
        """
        result: NullTestResult = _native.null_test(self, data, model, measure, False)
        return result

    def run_each(
        self, data: Drawn, model: Model[Drawn], measure: str | Measures | Callable[[Drawn], ArrayLike]
    ) -> list[NullTestResult | None]:
        """Tests several numbers on the same draws: a function's, or a named measure's for each node.

        A result is None where the measure is undefined. Adjust the p-values with `Fdr`.
        """
        results: list[NullTestResult | None] = _native.null_test(self, data, model, measure, True)
        return results


@dataclass(frozen=True)
class Ensemble:
    """Many draws from a model. They are those of a `NullTest` with the same seed."""

    draws: int
    _: KW_ONLY
    seed: int = 0
    progress: ProgressChoice = None

    def map(self, model: Model[Drawn], measure: Callable[[Drawn], T]) -> list[T]:
        """What a function returns for each draw, in order."""
        return _native.ensemble_map(self, model, measure)


@dataclass(frozen=True)
class Fdr:
    """Controls the false discovery rate. Make one with `benjamini_hochberg` or `benjamini_yekutieli`."""

    _allows_any_dependence: bool

    @staticmethod
    def benjamini_hochberg() -> "Fdr":
        """For tests that are independent or positively dependent."""
        return Fdr(False)

    @staticmethod
    def benjamini_yekutieli() -> "Fdr":
        """For tests with any dependence."""
        return Fdr(True)

    def adjust(self, p_values: ArrayLike) -> Floats:
        """The adjusted p-values. A NaN stays one, and counts as no test."""
        return _native.fdr_adjust(p_values, self._allows_any_dependence)


@dataclass(frozen=True)
class NullModel(Checked):
    """A null model by name, which a `NullStudy` applies to each subject. One without parameters needs only its name.

    "rth" takes an `alpha` and a `speed`, "rts" and "rtt" a `speed`, and "autoregression" an `order`, by default 1.
    """

    name: str
    _: KW_ONLY
    alpha: float | None = None
    speed: float | None = None
    order: int | None = None
    convention: Convention = "defined"

    @staticmethod
    def names() -> list[str]:
        """The name of every one."""
        return _native.null_model_names()


@dataclass(frozen=True, kw_only=True, eq=False)
class MeasureTest:
    """The test of one measure, or None if it is undefined, with its p-value adjusted over the measures."""

    measure: str
    test: NullTestResult | None
    p_adjusted: float


@dataclass(frozen=True, kw_only=True, eq=False)
class NullResults(Studied):
    """The tests of a `NullStudy`. `cohort` has those of each measure's mean over the subjects."""

    cohort: list[MeasureTest]
    _warnings: list[str] = field(repr=False)

    def table(self) -> Table:
        """A row for each subject and measure."""
        return self._table("subjects")

    def cohort_table(self) -> Table:
        """A row for each measure."""
        return self._table("cohort")

    def nodes_table(self) -> Table:
        """A row for each subject, measure and node, if those were tested."""
        return self._table("nodes")

    def cohort_nodes_table(self) -> Table:
        """A row for each measure and node, if those were tested."""
        return self._table("cohort_nodes")

    def warnings(self) -> list[str]:
        """What a reader of the results should know, in plain words."""
        return list(self._warnings)


@dataclass(frozen=True)
class NullStudy:
    """Tests built-in measures against a built-in null model, in each subject and in the cohort.

    The cohort's null hypothesis is that every subject follows the model. `test` gives the draws, the seed and the side.
    """

    measures: str | Sequence[str] | Measures
    null: str | NullModel
    test: NullTest
    _: KW_ONLY
    pipeline: Pipeline = field(default_factory=Pipeline)
    each_node: bool = False
    progress: ProgressChoice = None
    skip_failures: bool = False
    shard: tuple[int, int] | None = None

    def run(self, subjects: Subjects) -> NullResults:
        """Runs the tests on all cores. All measures share the draws."""
        return _native.null_study(self, subjects, None)

    def resume(self, subjects: Subjects, folder: Path) -> NullResults:
        """The same, but it saves each subject's result in a folder, and uses those that are there and still valid."""
        return _native.null_study(self, subjects, folder)


def null_distributions(tests: NullResults | Mapping[str, NullTestResult]) -> Figure:
    """A figure of each null distribution with its observed value: a cohort's, or those of tests by name."""
    if isinstance(tests, NullResults):
        tests = {row.measure: row.test for row in tests.cohort if row.test is not None}
    if not isinstance(tests, Mapping):
        raise TypeError(f"expected NullResults, or tests by name as in {{'C': test}}, not {type(tests).__name__}")
    return _native.null_distributions(list(tests.items()))
