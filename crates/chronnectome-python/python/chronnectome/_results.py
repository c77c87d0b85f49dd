"""What the studies' results share. They hold plain data, so that old pickles keep opening."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._arrays import Floats, Integers, Table, codes


@dataclass(frozen=True, kw_only=True, eq=False)
class Tabled:
    """A result with tables."""

    _tables: dict[str, Table] = field(repr=False)

    def _table(self, name: str) -> Table:
        return copy.deepcopy(self._tables[name])


@dataclass(frozen=True, kw_only=True)
class SubjectFailure:
    """A subject that was skipped, and why."""

    name: str
    cause: str


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Studied(Tabled):
    """A study's result, with the subjects that were skipped, those that were resumed, and those that were outdated."""

    failures: Sequence[SubjectFailure] = ()
    resumed: int = 0
    outdated: int = 0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CohortValues:
    """The `values` of some variables for each subject, as [subject, variable], which a `GroupTest` takes.

    If edges were asked for, `edges` is [subject, pair], and `pairs` has the two regions of each. `resumed` counts the
    subjects whose saved result was used, and `outdated` those whose saved result was for other settings or input.
    """

    subjects: list[str]
    usable_volumes: list[int] | None
    censored_volumes: list[int] | None
    variables: list[str]
    values: Floats
    pairs: Integers
    edges: Floats | None
    names: list[str] | None
    failures: list[SubjectFailure]
    resumed: int
    outdated: int
    warnings: list[str]

    @staticmethod
    def from_table(table: Any, *, missing: float | str | Sequence[float | str] = ()) -> "CohortValues":
        """The columns of numbers in a data frame with a row for each subject, named as `Participants` are.

        `missing` lists the codes that mean no value, such as -9999.
        """
        return _native.values_select(table, None, codes(missing))

    def select(self, variables: str | Sequence[str]) -> "CohortValues":
        """These variables alone, in the order given."""
        return _native.values_select(self, variables, [])

    def table(self) -> Table:
        """A row for each subject: `participant`, `usable_volumes` and a column for each variable."""
        return _native.values_table(self)

    def __repr__(self) -> str:
        return f"<CohortValues of {len(self.subjects)} subjects: {', '.join(self.variables)}>"
