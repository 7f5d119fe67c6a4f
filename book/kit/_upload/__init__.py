"""A button that hands a reader's file to a function."""

from .uploading import upload

__all__ = ["upload"]
