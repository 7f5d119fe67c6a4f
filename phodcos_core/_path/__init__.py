"""The result: a path with its frame, coordinates, storage and export."""

from .assembly import assemble
from .path import Path, load
from .profiles import Profile

__all__ = ["Path", "Profile", "assemble", "load"]
