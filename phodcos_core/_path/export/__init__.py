"""Paths and profiles as CasADi functions."""

from .casadi_functions import built_in, piecewise
from .casadi_window import swappable, window

__all__ = ["built_in", "piecewise", "swappable", "window"]
