from ._errors import CurveError

__all__ = ["CurveError"]
