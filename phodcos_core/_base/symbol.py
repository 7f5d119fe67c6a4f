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

from .arithmetic import Array


class NeedsNumberError(TypeError):
    """The function asked for the value of its parameter."""


def _unary(code: int) -> Callable[..., ca.SX]:
    """CasADi's operation by its code, which skips a slow search among overloads."""
    return partial(ca.SX.unary, code)


def _binary(code: int) -> Callable[..., ca.SX]:
    return partial(ca.SX.binary, code)


# For each of NumPy's ufuncs that a symbol supports, the same operation on CasADi's expressions.
_UFUNCS: dict[str, Callable[..., Any]] = {
    # Arithmetic
    "add": _binary(ca.OP_ADD),
    "subtract": _binary(ca.OP_SUB),
    "multiply": _binary(ca.OP_MUL),
    "divide": _binary(ca.OP_DIV),
    "negative": operator.neg,
    "positive": operator.pos,
    # Powers and logarithms
    "power": operator.pow,
    "square": lambda x: x * x,
    "hypot": ca.hypot,
    "sqrt": _unary(ca.OP_SQRT),
    "exp": _unary(ca.OP_EXP),
    "expm1": _unary(ca.OP_EXPM1),
    "log": _unary(ca.OP_LOG),
    "log1p": _unary(ca.OP_LOG1P),
    "log10": ca.log10,
    # Angles
    "sin": _unary(ca.OP_SIN),
    "cos": _unary(ca.OP_COS),
    "tan": _unary(ca.OP_TAN),
    "arcsin": _unary(ca.OP_ASIN),
    "arccos": _unary(ca.OP_ACOS),
    "arctan": _unary(ca.OP_ATAN),
    "arctan2": ca.atan2,
    "radians": lambda x: x * (np.pi / 180),
    "deg2rad": lambda x: x * (np.pi / 180),
    "degrees": lambda x: x * (180 / np.pi),
    "rad2deg": lambda x: x * (180 / np.pi),
    # Hyperbolic functions
    "sinh": _unary(ca.OP_SINH),
    "cosh": _unary(ca.OP_COSH),
    "tanh": _unary(ca.OP_TANH),
    "arcsinh": _unary(ca.OP_ASINH),
    "arccosh": _unary(ca.OP_ACOSH),
    "arctanh": _unary(ca.OP_ATANH),
    # Functions with kinks or jumps
    "absolute": ca.fabs,
    "fabs": _unary(ca.OP_FABS),
    "sign": _unary(ca.OP_SIGN),
    "floor": _unary(ca.OP_FLOOR),
    "ceil": _unary(ca.OP_CEIL),
    "minimum": ca.fmin,
    "maximum": ca.fmax,
    "fmin": ca.fmin,
    "fmax": ca.fmax,
    "fmod": ca.fmod,
    "floor_divide": lambda x, y: ca.floor(x / y),
    "remainder": lambda x, y: x - y * ca.floor(x / y),
    # Comparisons
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    # Logic, also as &, | and ~
    "logical_and": ca.logic_and,
    "logical_or": ca.logic_or,
    "logical_not": ca.logic_not,
    "bitwise_and": ca.logic_and,
    "bitwise_or": ca.logic_or,
    "invert": ca.logic_not,
}


def expression(value: Any) -> ca.SX:
    """The CasADi expression behind a symbol or a number."""
    if isinstance(value, Symbol):
        return value.expression
    if isinstance(value, ca.SX | ca.MX):  # float() would make it NaN
        raise TypeError("a CasADi symbol is mixed with the traced parameter")
    return ca.SX(float(value))


def _entrywise(operation: Callable[..., Any], *arguments: Any) -> Any:
    """Apply one of CasADi's operations to symbols and numbers, or to arrays of them."""

    def apply(*entries: Any) -> Symbol:
        return Symbol(operation(*map(expression, entries)))

    if all(isinstance(argument, Symbol | float | int) for argument in arguments):
        return apply(*arguments)
    arrays = [np.asarray(argument, dtype=object) for argument in arguments]
    apply_to_each = np.frompyfunc(apply, nin=len(arrays), nout=1)
    return apply_to_each(*arrays)


def _clip(x: ca.SX, low: ca.SX, high: ca.SX) -> ca.SX:
    return ca.fmin(ca.fmax(x, low), high)


class Symbol(NDArrayOperatorsMixin):
    """One traced number. Arrays of them are NumPy's object arrays."""

    def __init__(self, expression: ca.SX) -> None:
        self.expression = expression

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, out: Any = ()) -> Any:
        if method != "__call__" or ufunc.__name__ not in _UFUNCS:
            return NotImplemented
        result = _entrywise(_UFUNCS[ufunc.__name__], *inputs)
        # x += 1 names x as its output. A symbol may be replaced, but an array must be filled.
        if out and isinstance(out[0], np.ndarray):
            np.copyto(out[0], result)
            return out[0]
        return result

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        if function is np.where:
            return _entrywise(ca.if_else, *arguments)
        if function is np.clip and not options:
            return _entrywise(_clip, *arguments)
        return function.__wrapped__(*arguments, **options)  # NumPy's own, on object arrays

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """np.sin of an object array calls each entry's `sin`."""
        if name not in _UFUNCS:
            raise AttributeError(name)
        return lambda *others: _entrywise(_UFUNCS[name], self, *others)

    def atan(self) -> Any:
        """The name by which `elementary` asks for it."""
        return self.arctan()

    def select(self, if_true: Any, if_false: Any) -> Any:
        """One of two values, with this symbol as the condition."""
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
    batches = list(map(_batch_of_one, arguments, shapes))
    with np.errstate(invalid="ignore"):  # CasADi 3.7 raises that flag on a constant NaN
        returned = function(*batches)
    if not isinstance(returned, tuple):
        returned = (returned,)
    results = [_matrix(batch) for batch in returned]
    return ca.Function(name, arguments, ca.cse(results), *labels)


def _batch_of_one(matrix: ca.SX, shape: tuple[int, ...]) -> Array:
    """A CasADi matrix as an array of symbols, with the shape (1, *shape)."""
    row_by_row = matrix.T.elements()  # CasADi goes column by column
    return np.array([Symbol(entry) for entry in row_by_row]).reshape(1, *shape)


def _matrix(batch: Array) -> ca.SX:
    """The inverse of `_batch_of_one`. A vector becomes a column."""
    rows = batch.shape[1] if batch.ndim > 1 else 1
    row_by_row = ca.vcat([expression(entry) for entry in batch.flat])
    return row_by_row.reshape((-1, rows)).T
