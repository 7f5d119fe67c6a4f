"""Read tables of points and orbit files: from text to a `Table`, and from that to `Samples`."""

from .reader import Samples, read_samples

__all__ = ["Samples", "read_samples"]
