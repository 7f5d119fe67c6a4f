"""How a chapter checks what it says."""

from .claims import claim
from .differences import casadi_derivatives, check_derivatives
from .stretches import fittable

__all__ = ["casadi_derivatives", "check_derivatives", "claim", "fittable"]
