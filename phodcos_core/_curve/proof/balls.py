"""Each step of a formula, on power series whose coefficients are balls.

A series stands for the step on a whole cell of xi. A switch that is decided on the cell hands on
one branch. One that is not gives a *rough* series, a + O(t), which encloses the values of both
branches and says nothing of derivatives. A step that may be undefined gives None.

For a series x, the ball x[0] holds all its values on the cell.
"""

import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import arb, arb_series, ctx

from .program import Program, Step

Series = Any  # python-flint's arb_series
_SETTINGS = threading.RLock()  # python-flint's belong to the whole process
_ANY_LENGTH = 1000  # terms: more than any caller asks for
# The zero that floats give as +0.0. Any other may be −0.0, which arctan2 tells apart.
_ZERO = arb_series([0], prec=_ANY_LENGTH)
_ZERO_TO_ONE = arb(0).union(1)
_ANY_SIGN = arb(0, 1)  # the ball from −1 to 1


@contextmanager
def precision(bits: int, terms: int) -> Iterator[None]:
    """Compute with balls of so many bits, and with series of so many terms."""
    with _SETTINGS:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def is_rough(x: Series) -> bool:
    return x.prec == 1


def _rough(values: arb) -> Series:
    return arb_series([values], prec=1)


def _constant(value: Any) -> Series:
    return _ZERO if value == 0 else arb_series([value])


def _is_constant(x: Series) -> bool:
    return x.length() <= 1 and not is_rough(x)


def _side(x: Series) -> int | None:
    """1, −1 or 0 if x is positive, negative or zero on the whole cell. None if that is in doubt."""
    if x[0] > 0:
        return 1
    if x[0] < 0:
        return -1
    if _is_constant(x) and x[0].is_zero():
        return 0
    return None


def _is_nonzero(x: Series) -> bool:
    """Whether x keeps clear of zero on the whole cell."""
    return x[0] > 0 or x[0] < 0


def _add(x: Series, y: Series) -> Series:
    # A branch keeps its identity through np.where, which adds zero to it.
    if x is _ZERO:
        return y
    if y is _ZERO:
        return x
    return x + y


def _sub(x: Series, y: Series) -> Series:
    return _ZERO if x is y else x - y  # as in t − clip(t): balls would not cancel


def _inv(x: Series) -> Series:
    # python-flint's own division takes 0 / x as 0 for any x, and version 0.8 crashes on it.
    if not _is_nonzero(x):
        raise ZeroDivisionError
    return x.inv()


def _div(x: Series, y: Series) -> Series:
    if _is_constant(x) and _is_constant(y) and _is_nonzero(y):
        return arb_series([x[0] / y[0]])  # exact if it can be, which decides a tie
    return x * _inv(y)


def _square(x: Series) -> Series:
    square = x * x
    # A product of wide balls reaches below zero, and would hide that exp(−x²) is tiny.
    least = x[0].abs_lower() ** 2
    most = x[0].abs_upper() ** 2
    square[0] = least.union(most)
    return square


def _log(x: Series) -> Series:
    if _side(x) != 1:
        raise ValueError
    return x.log()


def _power(x: Series, y: Series) -> Series:
    if _is_constant(y) and y[0].is_integer():  # which allows a negative x
        whole = int(y[0].unique_fmpz())
        if whole < 0:
            return _inv(x) ** -whole
        return x**whole
    if _side(x) == 1:
        return (y * x.log()).exp()
    if _side(x) == -1 or _side(y) != 1:
        raise ValueError

    # The base reaches zero, and the exponent is positive. Enclose the power wherever it is defined.
    largest = x[0].upper()
    if largest > 0:
        return _rough(_ZERO_TO_ONE * largest ** y[0])
    if _is_constant(x):
        return _ZERO
    return _rough(arb(0))


def _sqrt(x: Series) -> Series:
    return x.sqrt() if _side(x) == 1 else _power(x, _constant(0.5))


def _hypot(x: Series, y: Series) -> Series:
    return _sqrt(_square(x) + _square(y))


def _atan2(y: Series, x: Series) -> Series:
    if _side(x) == 1:
        return _div(y, x).atan()
    if _side(y) == 1:
        return arb.pi() / 2 - _div(x, y).atan()
    if _side(y) == -1:
        return -arb.pi() / 2 - _div(x, y).atan()
    if y is _ZERO and _side(x) == -1:
        return _constant(arb.pi())
    if y is _ZERO and x is _ZERO:
        return _ZERO
    return _rough(_ANY_SIGN * arb.pi())


def _asin(x: Series) -> Series:
    return _atan2(x, _sqrt(1 - _square(x)))


def _tanh(x: Series) -> Series:
    if _side(x) == 1:  # so that the exponential stays small
        return -_tanh(-x)
    return 1 - 2 * _inv((2 * x).exp() + 1)


def _asinh(x: Series) -> Series:
    if _side(x) == -1:  # so that the sum does not cancel
        return -_asinh(-x)
    return _log(x + _sqrt(_square(x) + 1))


def _comparison(x: Series, y: Series, true_sides: tuple[int, ...]) -> Series:
    """The test that gives 1 if x − y is on one of these sides of zero, and otherwise 0."""
    side = _side(_sub(x, y))
    if side is None:
        return _rough(_ZERO_TO_ONE)
    if side in true_sides:
        return _constant(1)
    return _ZERO


def _less(x: Series, y: Series) -> Series:
    return _comparison(x, y, (-1,))


def _less_or_equal(x: Series, y: Series) -> Series:
    return _comparison(x, y, (-1, 0))


def _equal(x: Series, y: Series) -> Series:
    return _comparison(x, y, (0,))


def _unequal(x: Series, y: Series) -> Series:
    return _comparison(x, y, (-1, 1))


def _not(x: Series) -> Series:
    return _equal(x, _ZERO)


def _and(x: Series, y: Series) -> Series:
    if _side(x) == 0 or _side(y) == 0:
        return _ZERO
    return _unequal(x, _ZERO) * _unequal(y, _ZERO)


def _or(x: Series, y: Series) -> Series:
    return _not(_and(_not(x), _not(y)))


def _either(x: Series, y: Series) -> Series:
    """What is known of a choice between x and y that is in doubt."""
    values = x[0].union(y[0])
    if _is_constant(x) and _is_constant(y):
        return _constant(values)
    return _rough(values)


def _max(x: Series, y: Series) -> Series:
    side = _side(_sub(x, y))
    if side is None:
        return _either(x, y)
    return x if side >= 0 else y


def _min(x: Series, y: Series) -> Series:
    side = _side(_sub(x, y))
    if side is None:
        return _either(x, y)
    return x if side <= 0 else y


def _abs(x: Series) -> Series:
    return _ZERO if _side(x) == 0 else _max(x, -x)


def _sign(x: Series) -> Series:
    side = _side(x)
    return _rough(_ANY_SIGN) if side is None else _constant(side)


def _floor(x: Series) -> Series:
    whole = x[0].floor()
    if whole.is_exact() and _side(x - whole) is not None:
        return _constant(whole)
    return _rough(whole)


def _fmod(x: Series, y: Series) -> Series:
    quotient = _div(x, y)
    return x - y * _sign(quotient) * _floor(_abs(quotient))  # the quotient, cut towards zero


def _if_else_zero(condition: Series, x: Series) -> Series:
    """x where the condition holds, and otherwise 0. `apply` sees to one that never holds."""
    if _is_nonzero(condition):
        return x
    return _rough(x[0].union(0))


RULES: dict[str, Callable[..., Series]] = {
    "add": _add,
    "sub": _sub,
    "mul": operator.mul,
    "div": _div,
    "neg": operator.neg,
    "inv": _inv,
    "twice": lambda x: 2 * x,
    "sq": _square,
    "sqrt": _sqrt,
    "pow": _power,
    "constpow": _power,
    "hypot": _hypot,
    "erf": lambda x: x.erf(),
    "exp": lambda x: x.exp(),
    "expm1": lambda x: x.exp() - 1,
    "log": _log,
    "log1p": lambda x: _log(1 + x),
    "sin": lambda x: x.sin(),
    "cos": lambda x: x.cos(),
    "tan": lambda x: x.tan(),
    "asin": _asin,
    "acos": lambda x: arb.pi() / 2 - _asin(x),
    "atan": lambda x: x.atan(),
    "atan2": _atan2,
    "sinh": lambda x: 0.5 * (x.exp() - (-x).exp()),
    "cosh": lambda x: 0.5 * (x.exp() + (-x).exp()),
    "tanh": _tanh,
    "asinh": _asinh,
    "acosh": lambda x: _log(x + _sqrt(_square(x) - 1)),
    "atanh": lambda x: 0.5 * (_log(1 + x) - _log(1 - x)),
    "lt": _less,
    "le": _less_or_equal,
    "eq": _equal,
    "ne": _unequal,
    "not": _not,
    "and": _and,
    "or": _or,
    "fmax": _max,
    "fmin": _min,
    "fabs": _abs,
    "sign": _sign,
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "fmod": _fmod,
    "if_else_zero": _if_else_zero,
}


def apply(step: Step, operands: list[Series | None], xi: Series) -> Series | None:
    """The value of one step, or None if it may be undefined or has no rule."""
    if step.name == "input":
        return xi
    if step.name == "const":
        return _constant(step.constant)
    if step.name == "if_else_zero":
        condition = operands[0]
        if condition is not None and _side(condition) == 0:
            return _ZERO  # even if the branch that is not taken is undefined
    if step.name not in RULES or any(operand is None for operand in operands):
        return None
    try:
        result = RULES[step.name](*operands)
    except (ValueError, ZeroDivisionError):
        return None
    return result if result[0].is_finite() else None


def run(program: Program, xi: Series) -> list[Series | None]:
    """The value of every step of the program."""
    return program.run(lambda _, step, operands: apply(step, operands, xi))
