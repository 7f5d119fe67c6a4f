"""Measure the noise in rows."""

from .estimate import Noise, estimate_noise
from .grid import quantum

__all__ = ["Noise", "estimate_noise", "quantum"]
