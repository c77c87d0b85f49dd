"""Shows how far long work has come."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

QUIET_SECONDS = 0.5
SECONDS_BETWEEN_LINES = 0.2
BAR_WIDTH = 30


@dataclass(frozen=True)
class Progress:
    """How many of the tasks of a stage are done."""

    stage: str
    done: int
    total: int


ProgressChoice: TypeAlias = bool | Callable[[Progress], object] | None
"""None draws a bar in a terminal or a notebook, True anywhere, and False never. A function is called instead."""


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Display:
    """The native module updates it from the calling thread."""

    def __init__(self, choice: ProgressChoice) -> None:
        if not (choice is None or isinstance(choice, bool) or callable(choice)):
            raise TypeError(f"progress: expected True, False or a function, not {type(choice).__name__}")
        self.callback = choice if callable(choice) else None
        self.draws_bar = choice is True or (choice is None and is_watched())
        self.next_line = time.monotonic() + (0 if choice is True else QUIET_SECONDS)
        self.width = 0

    def update(self, stage: str, done: int, total: int) -> None:
        if self.callback is not None:
            self.callback(Progress(stage, done, total))
        if self.draws_bar and time.monotonic() >= self.next_line:
            filled = BAR_WIDTH * done // max(total, 1)
            self.write(f"{stage} [{'#' * filled:{BAR_WIDTH}}] {done}/{total}")
            self.next_line = time.monotonic() + SECONDS_BETWEEN_LINES

    def close(self) -> None:
        if self.width:
            self.write("")
            print(end="\r", file=sys.stderr, flush=True)

    def write(self, line: str) -> None:
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)
