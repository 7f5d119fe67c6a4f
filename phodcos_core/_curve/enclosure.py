"""A spline that is proved to be within rounding of a formula, by ball arithmetic.

On each cell it is the formula's Taylor polynomial. The next coefficient, bounded over the whole
cell, bounds the rest. A cell is halved until that is small enough.
"""

import operator
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import casadi as ca
import numpy as np

from .._base import EPS, Array, CurveError, Domain, Polynomials

_TERMS = 18  # as many as a path's position has, so that comparing the two costs no more
_BITS = 128  # so that terms may cancel by far more than float64 allows
_ROUNDINGS = 2  # of a coordinate: as near as coefficients in float64 can come
_MOST_CELLS = 200_000  # about a minute's work, and more than max_segments can follow
_SETTINGS = threading.Lock()  # python-flint's belong to the whole process
_NAMES = {getattr(ca, name): name[3:].lower() for name in dir(ca) if name.startswith("OP_")}
_OTHERWISE = "Use certify=False for a measured error, or give samples of the curve to from_samples."


def _abs(x: Any) -> Any:
    if not (x[0] > 0 or x[0] < 0):
        raise ValueError("the sign may change")
    return x if x[0] > 0 else -x


def _power(x: Any, y: Any) -> Any:
    whole = y.length() <= 1 and y[0].is_integer()  # which allows a negative x
    if whole and y[0] < 0:
        return 1 / _power(x, -y)
    return x ** int(y[0].unique_fmpz()) if whole else (y * x.log()).exp()


def _atan2(y: Any, x: Any) -> Any:
    if y[0] > 0 or y[0] < 0:
        return (1 if y[0] > 0 else -1) * y[0].pi() / 2 - (x / y).atan()
    return 2 * (y / ((x * x + y * y).sqrt() + x)).atan()  # which fails on the jump, as it must


_RULES: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    **{name: operator.methodcaller(name) for name in ("sqrt", "exp", "log", "erf")},
    **{name: operator.methodcaller(name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    "div": operator.truediv,
    "pow": _power,
    "constpow": _power,
    "fabs": _abs,
    "atan2": _atan2,
    "inv": lambda x: 1 / x,
    "twice": lambda x: 2 * x,
    "sq": lambda x: x * x,
    "hypot": lambda x, y: (x * x + y * y).sqrt(),
    "expm1": lambda x: x.exp() - 1,
    "log1p": lambda x: (1 + x).log(),
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
    "asinh": lambda x: (x + (x * x + 1).sqrt()).log(),
    "acosh": lambda x: (x + (x * x - 1).sqrt()).log(),
    "atanh": lambda x: ((1 + x) / (1 - x)).log() / 2,
}


def _on_series(formula: ca.Function, series: Any) -> Callable[[Any], list[Any]]:
    """The formula's own steps, run on power series whose coefficients are balls."""
    try:
        formula = formula.expand()
    except RuntimeError:
        raise CurveError(
            f"The error cannot be certified: the formula calls an opaque function. {_OTHERWISE}"
        ) from None
    steps = []
    for k in range(formula.n_instructions()):
        name = _NAMES[formula.instruction_id(k)]
        if name not in (*_RULES, "input", "output", "const"):
            raise CurveError(
                f"The error cannot be certified: the formula uses '{name}'. The proof covers "
                f"elementary functions, and no switch such as np.where or np.clip. {_OTHERWISE}"
            )
        value = series([formula.instruction_constant(k)]) if name == "const" else None
        steps.append((name, formula.instruction_input(k), formula.instruction_output(k), value))

    def run(xi: Any) -> list[Any]:
        registers: dict[int, Any] = {}
        position = [None] * 3
        for name, sources, target, value in steps:
            if name == "output":
                position[target[1]] = registers[sources[0]]
            elif name in _RULES:
                registers[target[0]] = _RULES[name](*[registers[k] for k in sources])
            else:
                registers[target[0]] = xi if name == "input" else value
        return position

    return run


def _taylor(run: Any, flint: Any, left: float, right: float) -> tuple[Array, float]:
    """Coefficients (power, component) on a cell, and a bound on their distance from the formula."""
    half = (flint.arb(right) - left) / 2
    try:
        over_cell = run(flint.arb_series([flint.arb(left).union(right), half]))
        at_centre = run(flint.arb_series([left + half, half]))
    except (ValueError, ZeroDivisionError):  # a ball reaches past the domain of some function
        return np.zeros((_TERMS, 3)), np.inf
    balls = np.array([[part[k] for part in at_centre] for k in range(_TERMS)])
    rounded = balls.astype(float)
    miss = abs(balls - rounded).sum() + sum(abs(part[_TERMS]) for part in over_cell)
    return rounded, float(miss.abs_upper())


def _halved(
    taylor: Callable[[float, float], tuple[Array, float]], domain: Domain, size: float
) -> tuple[Polynomials, float]:
    todo, edges, pieces, worst = [domain], [domain[0]], [], 0.0
    narrowest = 2 * EPS * max(map(abs, domain))
    while todo:
        left, right = todo.pop()
        coefficients, miss = taylor(left, right)
        if miss <= _ROUNDINGS * EPS * max(size, *abs(coefficients[0])):
            edges.append(right)
            pieces.append(coefficients)
            worst = max(worst, miss)
        elif right - left > narrowest and len(pieces) < _MOST_CELLS:
            todo += [((left + right) / 2, right), (left, (left + right) / 2)]
        else:
            raise CurveError(
                f"The error cannot be certified near xi = {left:.9g}. A step of the formula is not "
                f"smooth there, as in 0 / 0 or abs(0), or it winds too fast. {_OTHERWISE}"
            )
    return Polynomials(np.stack(pieces, axis=-1), np.array(edges[:-1]), np.diff(edges)), worst


def enclosure(formula: ca.Function, domain: Domain, size: float) -> tuple[Polynomials, float]:
    """The spline, and how far from the formula it can be. `size` is a large coordinate's."""
    try:
        import flint
    except ImportError:
        raise CurveError(
            "certify=True needs the package python-flint. Install it with pip install python-flint."
        ) from None
    with _SETTINGS:
        before = flint.ctx.prec, flint.ctx.cap
        flint.ctx.prec, flint.ctx.cap = _BITS, _TERMS + 1
        try:
            run = _on_series(formula, flint.arb_series)
            return _halved(partial(_taylor, run, flint), domain, size)
        finally:
            flint.ctx.prec, flint.ctx.cap = before
