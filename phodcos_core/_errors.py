"""What the library raises."""


class CurveError(ValueError):
    """Bad input. The message names the cause, the place and the remedy."""


class ProjectionWarning(UserWarning):
    """`Path.to_local` met a point past an end of the path, or at a centre of curvature."""
