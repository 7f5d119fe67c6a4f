"""Values that floats lose, as the derivatives of sin(t) / t near 0, computed again in balls.

A *shaken* copy of the formula changes the result of each step by a tiny share, as rounding does
but by far more. Where that changes the values too much, so does rounding.
"""

from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from ..._base import EPS, Array, Domain, largest_xi, norm
from ..batching import Batched
from .program import Program, Step, read_program

_SHAKE = 2.0**-42  # a thousand roundings, so that its effect shows in floats
# The steps that can magnify rounding without bound, and all those whose result is rounded.
_SINGULAR = {"div", "inv", "sqrt", "pow", "constpow", "hypot", "log", "log1p"}
_SINGULAR |= {"asin", "acos", "atan2", "acosh", "atanh"}
_ROUNDED = _SINGULAR | {"add", "sub", "mul", "sq", "exp", "expm1", "erf"}
_ROUNDED |= {"sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asinh"}
_ORDERS = np.arange(5)  # position to snap
# The share of each derivative that may be lost. On 1/100 of the domain, all move a path alike.
_LOST = 1e-13 * 100.0**_ORDERS
_XI_ROUNDINGS = 16  # what xi's own rounding does to a value cannot be mended, so it is allowed
_PROBES = (np.arange(33) + 0.382) / 33  # of the domain, in step with nothing
_ASIDE = 2.0**-100  # of the domain: off a switch or a 0 / 0, by too little to change a value


def may_cancel(program: Program) -> bool:
    """Whether some step can magnify rounding without bound."""
    for step in program.steps:
        if step.name == "div":
            divisor = program.steps[step.operands[1]]
            if divisor.name != "const":
                return True
        elif step.name in _SINGULAR:
            return True
    return False


def _shaken(function: ca.Function) -> Batched:
    """A copy of the function, in which each rounded step is off by a share of its own."""
    program = read_program(function)
    assert program is not None
    xi = ca.SX.sym("xi")
    factors = 1 + _SHAKE * np.random.default_rng(0).uniform(-1, 1, len(program.steps))

    def apply(number: int, step: Step, operands: list[Any]) -> ca.SX:
        if step.name == "input":
            return xi
        if step.name == "const":
            return ca.SX(step.constant)
        code = getattr(ca, f"OP_{step.name.upper()}")
        build = ca.SX.unary if len(operands) == 1 else ca.SX.binary
        value = build(code, *operands)
        if step.name not in _ROUNDED:
            return value
        return ca.SX.binary(ca.OP_MUL, value, ca.SX(factors[number]))

    values = program.run(apply)
    outputs = ca.vcat([values[k] for k in program.outputs])
    return Batched(ca.Function("shaken", [xi], [outputs]))


class Cancellation:
    """Mends the values of a formula, given as its steps and as its position and jet in floats."""

    def __init__(self, program: Program, position: Batched, jet: Batched, domain: Domain) -> None:
        self._program = program
        self._position = position
        self._jet = jet
        self._domain = domain

    @cached_property
    def _shaken_position(self) -> Batched:
        return _shaken(self._position.function)

    @cached_property
    def _shaken_jet(self) -> Batched:
        return _shaken(self._jet.function)

    @cached_property
    def _harmless(self) -> Array:
        """For each derivative, a loss that is small beside its usual size."""
        start, end = self._domain
        span = end - start
        jets = self._jet(start + _PROBES * span).reshape(-1, 5, 3)
        sizes = np.nan_to_num(norm(jets), posinf=0)
        usual = np.median(sizes, axis=0)
        # A derivative may be zero, as on a line. The speed and the span still give it a scale.
        from_speed = usual[1] * span ** (1.0 - _ORDERS)
        usual = np.maximum(usual, from_speed)
        # The rounding of xi moves each derivative at the rate of the next.
        rates = np.append(usual[1:], 0)
        from_xi = _XI_ROUNDINGS * EPS * largest_xi(self._domain) * rates
        return _LOST * usual + from_xi

    def mended(self, xi: Array, nudged: Array, values: Array) -> Array:
        """The values, (n, 1, 3) or (n, 5, 3), with those that lost their digits replaced.

        The shaking is done a few floats away, at `nudged`, since np.where may hide a 0 / 0.
        """
        count = values.shape[1]
        shaken = self._shaken_position if count == 1 else self._shaken_jet
        with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
            change = shaken(nudged).reshape(values.shape) - values
            lost = norm(change) * (EPS / _SHAKE)
            allowed = self._harmless[:count] + _LOST[:count] * norm(values)
            sound = (lost <= allowed) & np.isfinite(lost)
        for row in np.flatnonzero(~sound.all(axis=1)):
            exact = self._limit(float(xi[row]), count)
            if exact is not None:
                values[row] = exact
            elif not np.isfinite(values[row]).all():
                break  # the curve will be refused, so the other places do not matter
        return values

    def _limit(self, xi: float, count: int) -> Array | None:
        """The derivatives just beside xi, inside the domain, or None if they have no limit."""
        from .pieces import derivatives_beside  # few formulas need to load python-flint for this

        start, end = self._domain
        step = _ASIDE * (end - start)
        if xi >= end:
            step = -step
        near = derivatives_beside(self._program, xi, step, count)
        nearer = derivatives_beside(self._program, xi, step / 2, count)
        if near is None or nearer is None:
            return None
        allowed = self._harmless[:count, None] + EPS * abs(near).max()
        settled = (abs(near - nearer) <= allowed).all()
        return nearer if settled else None
