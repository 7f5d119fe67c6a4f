"""What the library raises and warns of."""

import inspect
import warnings

_LIBRARY = __name__.partition(".")[0] + "."


class CurveError(ValueError):
    """Bad input. The message names the cause, the place and the remedy."""


class CurveWarning(UserWarning):
    """There is a result, but check it. The message names the cause, the place and the remedy."""


class ProjectionWarning(UserWarning):
    """A point lies at or past a centre of curvature, or past an end with ``extend=False``."""


def warn(*doubts: str, category: type[Warning] = CurveWarning) -> None:
    """One warning for all of a call's doubts, if it has any, that points at the user's line."""
    if not any(doubts):
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(_LIBRARY):
        frame, level = frame.f_back, level + 1
    warnings.warn("\n".join(filter(None, doubts)), category, stacklevel=level)
