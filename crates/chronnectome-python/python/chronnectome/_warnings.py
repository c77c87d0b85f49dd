"""How the library's warnings reach a user."""

import inspect
import warnings


class DataWarning(UserWarning):
    """Something in the data or in a result that could mislead a conclusion."""


def warn(text: str) -> None:
    """Blames the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        # A dataclass's generated __init__ has its module's globals too.
        if not frame.f_globals.get("__name__", "").startswith("chronnectome."):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataWarning, stacklevel=level)
