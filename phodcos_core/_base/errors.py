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
    """Give one warning for all of a call's doubts. An empty string is no doubt."""
    lines = [doubt for doubt in doubts if doubt]
    if not lines:
        return

    # Point at the user's line, which is the first caller outside the library.
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_LIBRARY):
        frame = frame.f_back
        level += 1
    warnings.warn("\n".join(lines), category, stacklevel=level)
