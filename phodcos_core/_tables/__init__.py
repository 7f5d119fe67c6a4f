"""Read tables of points and orbit files: from text to a `Table`, and from that to `Samples`."""

from .reader import Samples, by_name, read_samples

__all__ = ["Samples", "by_name", "read_samples"]
