"""Reading signals, and finding a cohort's."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, TypeAlias

from . import _native
from ._native import Atlas, Cohort, Recording, Subject, TemporalGraph, TimeSeries, WeightedTemporalGraph
from ._progress import ProgressChoice
from ._settings import Checked, Path

Subjects: TypeAlias = (
    Sequence[Subject]
    | Mapping[str, TimeSeries | Recording | WeightedTemporalGraph | TemporalGraph | _native.ContactSequence]
)
"""What a study takes: subjects, or a dict from their names to their data."""

Selection: TypeAlias = Mapping[str, object]


@dataclass(frozen=True, kw_only=True)
class AtlasReader(Checked):
    """Reads an atlas: labels or probabilities, in a volume, on a surface or as CIFTI.

    `map` chooses one of a file's maps, `labels` is a table of names, and `right_hemisphere` the other GIFTI file.
    """

    map: int | None = None
    labels: Path | None = None
    right_hemisphere: Path | None = None
    probabilistic: bool = False

    def read(self, path: Path) -> Atlas:
        """Reads one atlas."""
        return _native.read_atlas(self, path)


@dataclass(frozen=True, kw_only=True)
class TimeSeriesReader(Checked):
    """Reads signals from a table, an array, or an image with an `atlas` or a `mask`.

    What is not given is detected, or taken from the file's BIDS JSON, and where that is in doubt the error says what
    to give. `variable` names an array in a .mat or .npz file. `censor_gaps` leaves out the volumes with a gap.
    """

    repetition_time: float | None = None
    layout: Literal["time_by_region", "region_by_time"] | None = None
    header: Literal["detect", "present", "absent"] = "detect"
    first_column: Literal["detect", "labels", "data"] = "detect"
    variable: str | None = None
    censor_gaps: bool = False
    atlas: Atlas | None = None
    mask: Atlas | None = None
    progress: ProgressChoice = None

    def read(self, path: Path) -> TimeSeries:
        """Reads one file."""
        return _native.read_series(self, path)


@dataclass(frozen=True)
class RecordingReader(Checked):
    """Reads signals with their confounds. It regresses out only what is chosen here.

    Wherever it reads fMRIPrep's confounds, it censors the non-steady volumes.

    A `strategy` chooses among fMRIPrep's confounds as nilearn's of that name does. To it are added 6, 12 or 24 `motion`
    regressors, named `columns` or `all_columns`, and five components for each mask of `comp_cor`. `scrub` censors the
    volumes whose framewise displacement exceeds that many millimetres, and `scrub_by_spikes` regresses them out.
    """

    signals: TimeSeriesReader = field(default_factory=TimeSeriesReader)
    _: KW_ONLY
    strategy: Literal["simple", "scrubbing", "compcor", "36p", "none"] | None = None
    motion: Literal[6, 12, 24] | None = None
    motion_format: Literal["hcp", "fsl", "spm", "afni"] | None = None
    columns: Sequence[str] = ()
    all_columns: bool = False
    scrub: float | None = None
    scrub_by_spikes: float | None = None
    comp_cor: Sequence[Atlas] = ()
    confounds_variable: str | None = None

    def read(self, signals: Path, *, confounds: Path | None = None) -> Recording:
        """Reads one run. Its confounds come from this file, or else, if any are chosen, from fMRIPrep's beside it."""
        return _native.read_recording(self, signals, confounds)


@dataclass(frozen=True, repr=False)
class CohortFinder:
    """Finds a cohort's recordings. Make one with `in_bids` or `by_pattern`.

    `select` keeps the participants with a value in a column, or else the runs with a BIDS entity, as in
    `{"task": "rest", "site": ["a", "b"]}`. `confounds` is a pattern with `{participant}`. `repetition_time` is the
    column of the participants that has each one's.
    """

    _folder: Path | None
    _pattern: str | None
    participants: Any
    confounds: str | None
    select: Selection | None
    _: KW_ONLY
    repetition_time: str | None = None
    variable: str | None = None
    images: bool = False
    needs_columns: str | Sequence[str] = ()

    @staticmethod
    def in_bids(
        folder: Path,
        *,
        participants: Any = None,
        confounds: str | None = None,
        select: Selection | None = None,
        repetition_time: str | None = None,
        images: bool = False,
        needs_columns: str | Sequence[str] = (),
    ) -> "CohortFinder":
        """Searches a folder that fMRIPrep or XCP-D wrote. By default the table is its participants.tsv.

        `images` takes XCP-D's denoised images in place of its regional signals. If a column in `needs_columns` is only
        in the files sub-*_sessions.tsv, the table gains their columns and a row for each session.
        """
        finder = CohortFinder(folder, None, participants, confounds, select)
        return replace(finder, repetition_time=repetition_time, images=images, needs_columns=needs_columns)

    @staticmethod
    def by_pattern(
        participants: Any,
        pattern: Path,
        *,
        confounds: str | None = None,
        select: Selection | None = None,
        repetition_time: str | None = None,
        variable: str | None = None,
    ) -> "CohortFinder":
        """Finds each participant's file by a pattern such as "data/{participant}.tsv", which may have * and {run}.

        `variable` is a pattern for each one's array in a MAT-file, such as "runs{{participant},{session_id}}".
        """
        finder = CohortFinder(None, os.fspath(pattern), participants, confounds, select)
        return replace(finder, repetition_time=repetition_time, variable=variable)

    def find(self) -> Cohort:
        """The cohort. Those who lack a file or a row are left out, with a warning."""
        selections = []
        for key, wanted in (self.select or {}).items():
            values = wanted if isinstance(wanted, list | tuple | set) else [wanted]
            selections += [(key, str(value)) for value in values]
        return _native.find_cohort(self, selections)

    def __repr__(self) -> str:
        return f"<CohortFinder of {self._folder or self._pattern}>"


@dataclass(frozen=True)
class SyntheticBold(Checked):
    """Synthetic signals, to try a study without data. Regions drift between modules. They are no model of a brain."""

    regions: int
    volumes: int
    repetition_time: float
    _: KW_ONLY
    autocorrelation: float = 0.5
    seed: int = 0

    def series(self, subject: int = 0) -> TimeSeries:
        """The signals of the subject with this number."""
        return _native.synthetic_series(self, subject)

    def cohort(self, subjects: int) -> list[Subject]:
        """This many subjects, whose signals are made when their turn comes."""
        return _native.synthetic_cohort(self, subjects)
