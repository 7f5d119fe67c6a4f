"""How the library's objects are pickled: as a kind, a version and a state of plain data.

A state holds only builtins and NumPy arrays, and `restore` is the only code that such a pickle
names. So ``phodcos_core._pickling.restore`` must keep its name, its place and its arguments.
"""

import importlib
from collections.abc import Callable
from typing import Any

from ._base import CurveError, Polynomials

State = dict[str, Any]
Builder = Callable[[State], Any]

# Raise it when a state changes or a kind is added, and let `restore` upgrade the older states.
_VERSION = 2
_BUILDERS: dict[str, Builder] = {}


def register(kind: str, build: Builder) -> None:
    """Say how to make an object of this kind from its state."""
    _BUILDERS[kind] = build


def reduced(kind: str, state: State) -> tuple[Any, ...]:
    """What ``__reduce__`` returns for an object of this kind."""
    return restore, (kind, _VERSION, state)


def restore(kind: str, version: int, state: State) -> Any:
    """The object that was pickled."""
    if version > _VERSION:
        raise CurveError(
            f"This pickled {kind} has format version {version}, which is newer than this "
            f"library's {_VERSION}. Upgrade phodcos_core to open it."
        )
    if kind == "curve" and version == 1:  # it did not say whether its rows were smoothed
        state = state | {"treatment": ""}
    if kind == "orbit":
        # The package does not load the module that registers this kind.
        importlib.import_module("phodcos_core.lunar")
    return _BUILDERS[kind](state)


def polynomials_state(pieces: Polynomials) -> State:
    return {"coefficients": pieces.coefficients, "left": pieces.left, "width": pieces.width}


def polynomials_from_state(state: State) -> Polynomials:
    return Polynomials(state["coefficients"], state["left"], state["width"])
