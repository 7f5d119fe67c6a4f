"""Read delimited text tables of points."""

from .reader import Samples, read_samples

__all__ = ["Samples", "read_samples"]
