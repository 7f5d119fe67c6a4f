"""What the library raises."""


class CurveError(ValueError):
    """Bad input. The message names the cause, the place and the remedy."""
