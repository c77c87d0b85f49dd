"""How the library's warnings reach a user."""

import inspect
import warnings


class DataWarning(UserWarning):
    """Something in the data or in a result that could mislead a conclusion.

    A study's warning has a `code`, such as "lost_regions", which stays the same when the wording changes. It may also
    name the `subject` or the `measure` that it is about. Each of the three is otherwise None.
    """

    code: str | None = None
    subject: str | None = None
    measure: str | None = None


def warn(text: str, code: str | None = None, subject: str | None = None, measure: str | None = None) -> None:
    """Blames the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        # A dataclass's generated __init__ has its module's globals too.
        if not frame.f_globals.get("__name__", "").startswith("chronnectome."):
            break
        frame, level = frame.f_back, level + 1
    warning = DataWarning(text)
    warning.code, warning.subject, warning.measure = code, subject, measure
    warnings.warn(warning, stacklevel=level)
