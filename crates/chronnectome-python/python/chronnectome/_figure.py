"""Figures."""

import pathlib
from dataclasses import dataclass

from . import _native
from ._settings import Path


@dataclass(frozen=True, repr=False)
class Figure:
    """An SVG figure, which a notebook shows."""

    _svg: str

    def to_svg(self) -> str:
        """The text of the SVG file."""
        return self._svg

    def write(self, path: Path) -> None:
        """Saves it as an SVG file, which appears whole or not at all."""
        target = pathlib.Path(path)
        if target.suffix.lower() != ".svg":
            raise ValueError(f"{target}: a figure is SVG, so its name must end in .svg")
        _native.write_text(target, self._svg)

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return "<Figure: show it in a notebook, or write it to an .svg file>"
