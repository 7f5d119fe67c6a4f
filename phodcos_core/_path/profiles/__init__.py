"""Smooth functions of xi through samples, such as a track's width or its bank."""

from .profile import Profile, covering, read_profile, sample_places

__all__ = ["Profile", "covering", "read_profile", "sample_places"]
