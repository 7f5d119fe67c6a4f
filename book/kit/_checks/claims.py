"""A chapter's claims, which stop a build but never a reader."""

from collections.abc import Iterator
from contextlib import contextmanager

from .._output import mode


@contextmanager
def claim(text: str) -> Iterator[None]:
    """A block that checks what a chapter says. `text` is that claim, in words.

    If the block fails, the book's build and its tests stop. A reader may well have changed the
    numbers on purpose, so a running notebook only prints the claim, and goes on.
    """
    try:
        yield
    except Exception as error:
        if mode() != "live":
            error.add_note(f"The text claims: {text}")
            raise
        print(f"This claim of the text no longer holds: {text}")
        if not isinstance(error, AssertionError):
            print(f"Its check could not run. {type(error).__name__}: {error}")
