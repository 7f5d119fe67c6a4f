"""What a browser is given: live/ and the generated kernel as one script, and curves as data."""

from .curves import portable
from .joining import script, stylesheet

__all__ = ["portable", "script", "stylesheet"]
