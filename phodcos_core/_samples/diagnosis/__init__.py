"""Hold a finished spline against its rows. Each check gives a doubt, or None."""

from .blur import find_blur
from .gaps import find_gaps
from .stalls import find_stalls
from .velocity_check import find_contradiction

__all__ = ["find_blur", "find_contradiction", "find_gaps", "find_stalls"]
