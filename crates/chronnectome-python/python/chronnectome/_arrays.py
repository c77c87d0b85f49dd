"""What people have, as the native module reads it. pandas is recognised by its methods, and never imported."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._warnings import warn

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Table: TypeAlias = dict[str, Any]
"""Columns by name, as `pandas.DataFrame` takes them."""

REAL_KINDS = "biuf"


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "dtypes") and hasattr(value, "index")


def real(values: Any, dimensions: int | None) -> Floats:
    """Any real array as aligned float64, with NaN for what is masked or missing."""
    if is_frame(values):
        for name, kind in values.dtypes.items():
            if kind.kind not in REAL_KINDS:
                raise ValueError(f"the column {name} holds {kind}, not numbers: drop it, or make it the index")
        values = values.to_numpy(dtype=np.float64, na_value=np.nan)
    array = np.asanyarray(values)
    if array.dtype.kind not in REAL_KINDS:
        found = type(values).__name__ if array.ndim == 0 else f"an array of {array.dtype}"
        raise ValueError(f"expected an array of real numbers, not {found}")
    if dimensions is not None and array.ndim != dimensions:
        raise ValueError(f"expected an array of {dimensions} dimensions, not one of shape {array.shape}")
    if array.ndim > 32:
        raise ValueError(f"expected an array of a few dimensions, not of {array.ndim}")
    array = np.ma.filled(array.astype(np.float64, copy=False), np.nan)
    return np.require(np.asarray(array), np.float64, "A")


def volumes_in_rows(values: Any, is_transposed: bool, has_run_starts: bool) -> Any:
    """Signals as [time, region]. A frame's index shows if volumes were deleted."""
    if is_transposed:
        values = values.T if is_frame(values) else real(values, 2).T
    if is_frame(values) and is_uneven(values.index, has_run_starts):
        warn(
            "the frame's index is uneven, as if volumes were deleted or runs stacked, which windows would span: "
            "keep every volume and give censor=, or join runs with concatenate"
        )
    return values


def is_uneven(index: Any, has_run_starts: bool) -> bool:
    """Whether counts or times skip or start again, or an outer level such as the run changes."""
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    if not has_run_starts and any(1 < level.nunique() < len(level) for level in levels[:-1]):
        return True
    for level in levels:
        if level.dtype.kind in "iufmM" and len(level) > 2 and (len(levels) == 1 or level.nunique() > 2):
            times = (level - level[0]).total_seconds() if level.dtype.kind in "mM" else level
            steps = np.diff(np.asarray(times, dtype=np.float64))
            steps = steps[steps > 0] if has_run_starts else steps
            # Rounded times differ a little.
            if len(steps) and np.ptp(steps) > 0.25 * abs(np.median(steps)):
                return True
    return False


def as_bytes(values: Any, dimensions: int) -> NDArray[np.uint8] | None:
    """A plain array of booleans or bytes, without a copy, and None for anything else."""
    is_plain = type(values) is np.ndarray and values.dtype in (np.bool_, np.uint8)
    return values.view(np.uint8) if is_plain and values.ndim == dimensions else None


def whole(values: Any, dimensions: int, least: int) -> Floats:
    array = real(values, dimensions)
    is_bad = ~((array >= least) & (array < 2**31) & (array == np.floor(array)))
    if is_bad.any():
        raise ValueError(f"expected whole numbers from {least} to {2**31 - 1}, not {array[is_bad][0]:g}")
    return array


def rows(values: Any, dimensions: int) -> NDArray[np.uint64]:
    """Rows of indices."""
    if not hasattr(values, "shape"):
        values = list(values) or np.zeros((0, 0))
    return whole(values, dimensions, 0).astype(np.uint64)


def labels(values: Any, dimensions: int) -> NDArray[np.int32]:
    return whole(values, dimensions, -1).astype(np.int32)


def indices(values: Any, count: int) -> list[int]:
    """Indices, from those or from a boolean for each of `count`."""
    array = np.asarray(values if hasattr(values, "shape") else list(values))
    if array.dtype.kind == "b":
        if array.shape != (count,):
            raise ValueError(f"expected {count} booleans, not an array of shape {array.shape}")
        return [int(index) for index in np.flatnonzero(array)]
    array = whole(array, 1, 0)
    if len(array) == count > 2 and array.max() <= 1:
        raise ValueError("these zeros and ones look like a mask, not like indices: make them booleans")
    return [int(index) for index in array]


def names(values: Any, given: Any) -> list[str] | None:
    """The names that were given, or else a frame's columns, unless they only count."""
    if isinstance(given, str):
        raise TypeError("expected a list of names, not str")
    if given is not None:
        return [name.decode() if isinstance(name, bytes) else str(name) for name in given]
    if not is_frame(values) or list(values.columns) == list(range(len(values.columns))):
        return None
    found = [str(name) for name in values.columns]
    for place, name in enumerate(found):
        is_index = name.lower() in ("time", "volume", "run", "index", "unnamed: 0")
        if is_index or may_name_an_index(name) and never_falls(values.iloc[:, place]):
            raise ValueError(f"the column {name!r} looks like no region: drop it, or give names= if it is one")
    return found


def may_name_an_index(name: str) -> bool:
    """Whether a column could be a region, or by the same name the time, the volume or the session."""
    words = ("t", "tr", "id", "row", "frame", "seconds", "session")
    return name.lower() in words or name.lower().startswith("time")


def never_falls(column: Any) -> bool:
    return len(column) >= 8 and bool(column.is_monotonic_increasing)


def text(cell: Any) -> str:
    """A table's cell as a file would have it."""
    if cell is None or str(cell) in ("nan", "<NA>", "NaT"):
        return ""
    # pandas makes floats of whole numbers as soon as one is missing.
    if isinstance(cell, float | np.floating) and float(cell).is_integer():
        return str(int(cell))
    return str(cell)


def codes(missing: Any) -> list[str]:
    """One code for a missing value, or several, as a file would have them."""
    return [text(code) for code in ([missing] if np.ndim(missing) == 0 and not isinstance(missing, set) else missing)]


def text_columns(table: Any) -> list[tuple[str, list[str]]]:
    """The columns of a frame or of a mapping. An index counts if it has a name or holds text."""
    if is_frame(table):
        has_named_index = any(name is not None for name in table.index.names)
        if has_named_index or table.index.dtype.kind not in REAL_KINDS:
            is_repeated = any(name in table.columns for name in table.index.names)
            table = table.reset_index(drop=is_repeated)
        # What pandas calls the row numbers that it has saved and read again.
        table = table.drop(columns="Unnamed: 0", errors="ignore") if has_row_numbers(table) else table
    elif not isinstance(table, Mapping):
        found = type(table).__name__
        raise TypeError(f"expected a data frame, a dict of columns or read_participants(path), not {found}")
    else:
        table = aligned(table)
    return [(str(name), [text(cell) for cell in cells]) for name, cells in table.items()]


def aligned(columns: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """A mapping's series in the order of the first one's index, as pandas would join them."""
    series = {name: cells for name, cells in columns.items() if hasattr(cells, "reindex")}
    first_name, first = next(iter(series.items()), (None, None))
    if first is None or all(cells.index.equals(first.index) for cells in series.values()):
        return columns
    for name, cells in series.items():
        has_same_rows = cells.index.is_unique and len(cells) == len(first) and set(cells.index) == set(first.index)
        if len(series) < len(columns) or not has_same_rows:
            raise ValueError(
                f"the columns are series with different indexes, so {name} cannot be joined with {first_name} by "
                "position: make a data frame of them, which joins them by the index"
            )
    return {name: cells.reindex(first.index) for name, cells in series.items()}


def has_row_numbers(frame: Any) -> bool:
    return "Unnamed: 0" in frame.columns and frame["Unnamed: 0"].dtype.kind in "iu"


def systems(given: Any) -> tuple[list[str] | None, list[str]]:
    """The regions' names if a mapping or a series' index gives them, and their systems."""
    if isinstance(given, str) or is_frame(given):
        raise TypeError("expected a system for each region, as a list or as a dict by the regions' names")
    if not hasattr(given, "items"):
        regions, of_regions = None, [text(system) for system in given]
    else:
        pairs = list(given.items())
        is_counted = [region for region, _ in pairs] == list(range(len(pairs)))
        regions = None if is_counted else [str(region) for region, _ in pairs]
        of_regions = [text(system) for _, system in pairs]
    if "" in of_regions:
        raise ValueError(f"region {of_regions.index('')} (counted from 0) has no system")
    return regions, of_regions


def numbers(measure: Callable[[Any], Any], are_several: bool) -> Callable[[Any], Floats]:
    """A user's measure, whose result is checked and made a flat array. None is an undefined value."""

    @functools.wraps(measure)
    def checked(draw: object) -> Floats:
        result = measure(draw)
        if are_several and isinstance(result, list | tuple):
            result = [np.nan if value is None else value for value in result]
        try:
            array = real(np.nan if result is None else result, None)
        except ValueError as error:
            raise ValueError(f"the measure must return numbers: {error}") from None
        if not are_several and array.size != 1:
            raise ValueError(f"the measure returns {array.size} numbers: test them with run_each")
        return array.ravel()

    return checked
