"""Smooth functions of xi through samples, such as a track's width or its bank."""

from .coverage import period_of, sample_places
from .profile import Profile, breaks_of, over_the_seam, read_profile, through

__all__ = [
    "Profile",
    "breaks_of",
    "over_the_seam",
    "period_of",
    "read_profile",
    "sample_places",
    "through",
]
