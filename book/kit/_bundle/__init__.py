"""What a browser is given: the modules of live/ and the generated kernel, as one script."""

from .joining import script, stylesheet

__all__ = ["script", "stylesheet"]
