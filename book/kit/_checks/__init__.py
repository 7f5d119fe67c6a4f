"""How a chapter checks what it says."""

from .claims import claim
from .differences import casadi_derivatives, check_derivatives

__all__ = ["casadi_derivatives", "check_derivatives", "claim"]
