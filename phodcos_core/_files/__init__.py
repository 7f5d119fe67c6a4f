"""From bytes to named columns, for plain tables and orbit files. No stage of the core uses this."""

from .reader import read_samples

__all__ = ["read_samples"]
