"""A stand-in for a number that records what NumPy and Python do to it, as a CasADi expression.

CasADi's own symbols take part in NumPy only through a process-wide mode, know few NumPy functions
in version 3.7, and turn into NaN when converted to a float. This one has none of those faults.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import casadi as ca
import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class NeedsNumberError(TypeError):
    """The function asked for the value of its parameter."""


def _operation(name: str, build: Any = ca.SX.unary) -> Callable[..., ca.SX]:
    """CasADi's operation by its code, which skips a slow search among overloads."""
    return partial(build, getattr(ca, f"OP_{name.upper()}"))


_SAME_NAME = "sin cos tan sinh cosh tanh exp expm1 log log1p sqrt fabs sign floor ceil"
_INVERSES = "sin cos tan sinh cosh tanh"
_ARITHMETIC = "add subtract multiply divide"
_UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: _operation(name) for name in _SAME_NAME.split()},
    **{f"arc{name}": _operation(f"a{name}") for name in _INVERSES.split()},
    **{name: _operation(name[:3], ca.SX.binary) for name in _ARITHMETIC.split()},
    **{name: getattr(ca, name) for name in ("log10", "fmin", "fmax", "fmod", "hypot")},
    **dict.fromkeys(["logical_and", "bitwise_and"], ca.logic_and),
    **dict.fromkeys(["logical_or", "bitwise_or"], ca.logic_or),
    **dict.fromkeys(["logical_not", "invert"], ca.logic_not),
    **dict.fromkeys(["radians", "deg2rad"], lambda x: x * (np.pi / 180)),
    **dict.fromkeys(["degrees", "rad2deg"], lambda x: x * (180 / np.pi)),
    "arctan2": ca.atan2,
    "power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "absolute": ca.fabs,
    "minimum": ca.fmin,
    "maximum": ca.fmax,
    "square": lambda x: x * x,
    "floor_divide": lambda x, y: ca.floor(x / y),
    "remainder": lambda x, y: x - y * ca.floor(x / y),
}


def expression(value: Any) -> ca.SX:
    """The CasADi expression behind a symbol or a number."""
    if isinstance(value, Symbol):
        return value.expression
    if isinstance(value, ca.SX | ca.MX):  # float() would make it NaN
        raise TypeError("a CasADi symbol is mixed with the traced parameter")
    return ca.SX(float(value))


def _entrywise(operation: Callable[..., Any], *arguments: Any) -> Any:
    def apply(*entries: Any) -> Symbol:
        return Symbol(operation(*map(expression, entries)))

    if all(isinstance(argument, Symbol | float | int) for argument in arguments):
        return apply(*arguments)
    boxed = [np.asarray(argument, dtype=object) for argument in arguments]
    return np.frompyfunc(apply, len(boxed), 1)(*boxed)


class Symbol(NDArrayOperatorsMixin):
    """One traced number. Arrays of them are NumPy's object arrays."""

    def __init__(self, expression: ca.SX) -> None:
        self.expression = expression

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, out: Any = ()) -> Any:
        # x += 1 names x as its output, and may get a new symbol. An array may not.
        in_place = any(isinstance(target, np.ndarray) for target in out)
        if method != "__call__" or ufunc.__name__ not in _UFUNCS:
            return NotImplemented
        result = _entrywise(_UFUNCS[ufunc.__name__], *inputs)
        if in_place:
            np.copyto(out[0], result)
        return out[0] if in_place else result

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        if function is np.where:
            return _entrywise(ca.if_else, *arguments)
        if function is np.clip and not options:
            return _entrywise(lambda x, low, high: ca.fmin(ca.fmax(x, low), high), *arguments)
        return function.__wrapped__(*arguments, **options)  # NumPy's own, on object arrays

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """np.sin of an object array calls each entry's `sin`."""
        if name not in _UFUNCS:
            raise AttributeError(name)
        return lambda *others: _entrywise(_UFUNCS[name], self, *others)

    def atan(self) -> Any:
        return self.arctan()

    def select(self, if_true: Any, if_false: Any) -> Any:
        return _entrywise(ca.if_else, self, if_true, if_false)

    def __bool__(self) -> NoReturn:
        raise NeedsNumberError("it branches on the parameter")

    def __float__(self) -> NoReturn:
        raise NeedsNumberError("it converts the parameter to a float")


def on_symbols(
    name: str, function: Callable[..., Any], shapes: list[tuple[int, ...]], *labels: list[str]
) -> ca.Function:
    """A function of batches of arrays, as a CasADi function of one array of each shape.

    `labels` are the names of its inputs and of its outputs.
    """
    arguments = [ca.SX.sym("x", *shape) for shape in shapes]
    batches = [
        np.array([Symbol(entry) for entry in argument.T.elements()]).reshape(1, *shape)
        for argument, shape in zip(arguments, shapes, strict=True)
    ]
    with np.errstate(invalid="ignore"):  # CasADi 3.7 raises that flag on a constant NaN
        returned = function(*batches)
    results = []
    for batch in returned if isinstance(returned, tuple) else [returned]:
        rows = batch.shape[1] if batch.ndim > 1 else 1
        results.append(ca.vcat([expression(entry) for entry in batch.flat]).reshape((-1, rows)).T)
    return ca.Function(name, arguments, ca.cse(results), *labels)
