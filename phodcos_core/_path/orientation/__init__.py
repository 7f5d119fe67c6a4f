"""`Path.oriented`: from a wanted up and bank to a roll about the tangent."""

from .solver import solve
from .up_and_bank import Given

__all__ = ["Given", "solve"]
