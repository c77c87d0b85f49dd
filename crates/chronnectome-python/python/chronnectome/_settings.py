"""What the dataclasses of settings share."""

import os
from typing import Literal, TypeAlias

from . import _native

Path: TypeAlias = str | os.PathLike[str]
# stubtest accepts only this spelling.
Convention: TypeAlias = Literal["defined"] | Literal["published"]


class Checked:
    """Settings that the library checks as they are made."""

    def __post_init__(self) -> None:
        settings_type = next(kind for kind in type(self).__mro__ if Checked in kind.__bases__)
        _native.check(self, settings_type.__name__)
