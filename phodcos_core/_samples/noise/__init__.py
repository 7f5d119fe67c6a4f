"""Measure the noise in rows, and tell it from their shape."""

from .estimate import Grade, Noise, estimate_noise
from .grid import quantum
from .levels import scatter

__all__ = ["Grade", "Noise", "estimate_noise", "quantum", "scatter"]
