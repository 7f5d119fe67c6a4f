"""Exact derivatives of a Python function, by tracing it with CasADi."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import product
from typing import Any

import casadi as ca
import numpy as np

from .._base import Array, CurveError, Domain, NeedsNumberError, Symbol, expression, norm
from .batching import Batched
from .proof import Cancellation, Program, may_cancel, read_program

Formula = Callable[[Any], Any]

_SPOT_CHECKS = np.array([0.09, 0.31, 0.47, 0.73, 0.94])  # of the domain, in step with nothing
_SAME_VALUE = 1e-6  # relative; allows for a formula that computes in float32
_NUDGE = 4  # floats between a switch and the place that stands in for it
_SWITCH = 1e-6  # a relative change in a derivative across the nudge that rounding cannot explain
_REASON_LENGTH = 200  # characters; CasADi's messages run to pages
_SMOOTH = {
    getattr(ca, f"OP_{name}")
    for name in """INPUT OUTPUT CONST ADD SUB MUL DIV NEG INV TWICE SQ SQRT POW CONSTPOW EXP EXPM1
    LOG LOG1P SIN COS TAN ASIN ACOS ATAN SINH COSH TANH ASINH ACOSH ATANH HYPOT""".split()  # noqa: SIM905
}
# CasADi 3.8's two silent ways to meet NumPy. Each lacks some functions, and 3.7 has no choice.
_MODES = (-1, 1) if hasattr(ca.GlobalOptions, "setNumpyMode") else (None,)
_MODE_LOCK = threading.RLock()


def _column(result: Any) -> Any:
    """What the user's function returned, as one CasADi column."""
    if isinstance(result, Symbol):
        return expression(result)
    if hasattr(result, "to_casadi"):  # the array type of CasADi's shaped NumPy mode
        result = result.ravel().to_casadi()
    if isinstance(result, np.ndarray) and result.dtype == object:
        result = result.ravel().tolist()
    if isinstance(result, list | tuple):
        return ca.vcat([_column(part) for part in result])
    return ca.vec(ca.vertcat(result))


def _numbers(result: Any) -> Array:
    if isinstance(result, list | tuple) and all(isinstance(part, float) for part in result):
        return np.array(result)
    return np.array(_column(result), float).ravel()


@contextmanager
def _numpy_mode(mode: int | None) -> Iterator[None]:
    """CasADi's mode belongs to the whole process, so only one thread at a time may borrow it."""
    if mode is None:
        yield
        return
    with _MODE_LOCK:
        users_mode = ca.GlobalOptions.getNumpyMode()
        ca.GlobalOptions.setNumpyMode(mode)
        try:
            yield
        finally:
            ca.GlobalOptions.setNumpyMode(users_mode)


def _watched(f: Formula, xi: Any) -> Any:
    """f(xi), unless it converts an SX symbol to a float, which gives NaN and raises nothing."""
    if sys.getprofile() is not None:  # a profiler has this thread's hook; the spot checks remain
        return f(xi)
    conversions = []

    def watch(frame: Any, event: str, value: Any) -> None:
        if event == "return" and frame.f_code is ca.SX.__float__.__code__ and value != value:
            conversions.append(value)

    sys.setprofile(watch)
    try:
        result = f(xi)
    finally:
        sys.setprofile(None)
    if conversions:
        raise NeedsNumberError("it converts the parameter to a float")
    return result


class Traced:
    """(xi, count) → the position alone (1, n, 3), or position to snap (5, n, 3)."""

    def __init__(self, xi: Any, result: Any, domain: Domain) -> None:
        symbol = type(xi)
        position = _column(result)
        position = position if isinstance(position, symbol) else symbol(position)
        if position.numel() not in (2, 3):
            raise CurveError(f"The function must return 2 or 3 components, not {position.numel()}.")
        jet = [position if position.numel() == 3 else ca.vertcat(position, 0)]
        one = symbol(1)
        for _ in range(4):
            jet.append(ca.jtimes(jet[-1], xi, one))
        short = ca.Function("position", [xi], [ca.densify(jet[0])])
        # Each derivative repeats the sines and exponentials of the last.
        full = ca.Function("jet", [xi], [ca.cse(ca.densify(ca.vcat(jet)))])
        self._position, self._jet, self._domain = Batched(short), Batched(full), domain
        self._smooth = _SMOOTH.issuperset(map(short.instruction_id, range(short.n_instructions())))

    def __call__(self, xi: Array, count: int) -> Array:
        if count == 1:
            values = self._position(xi)[:, None]
        elif self._smooth:
            values = self._jet(xi).reshape(-1, 5, 3)
        else:
            values = self._beside_switches(xi)
        if self._cancellation:
            values = self._cancellation.mended(xi, self._nudged(xi), values)
        return values.swapaxes(0, 1)

    def __getstate__(self) -> dict[str, Any]:
        """Without what is worked out from it, whose classes a pickle would freeze."""
        return {name: vars(self)[name] for name in ("_position", "_jet", "_domain", "_smooth")}

    @cached_property
    def program(self) -> Program | None:
        """The steps from xi to the position, unless one is opaque."""
        return read_program(self._position.function)

    @cached_property
    def _cancellation(self) -> Cancellation | None:
        if self.program and may_cancel(self.program):
            return Cancellation(self.program, self._position, self._jet, self._domain)
        return None

    def _nudged(self, xi: Array) -> Array:
        """Places just beside these, inside the domain."""
        nudge = _NUDGE * np.spacing(max(map(abs, self._domain)))
        return np.where(xi + nudge < self._domain[1], xi + nudge, xi - nudge)

    def _beside_switches(self, xi: Array) -> Array:
        """Exactly on the switch of an abs, max or clip, CasADi's derivatives belong to neither
        side. There, take those from just beside it, inside the domain.
        """
        nudged = self._nudged(xi)
        nudge = abs(nudged - xi)[:, None, None]
        at, beside = self._jet(np.append(xi, nudged)).reshape(2, len(xi), 5, 3)
        with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
            size = norm(at, keepdims=True)
            jumps = (
                norm(at - beside, keepdims=True)[:, 1:4]
                > _SWITCH * size[:, 1:4] + 8 * nudge * size[:, 2:]
            )
        switch = jumps.any(axis=(1, 2)) & np.isfinite(at).all(axis=(1, 2))
        at[switch, 1:] = beside[switch, 1:]
        return at

    def compare(self, f: Formula) -> None:
        """Raise if plain calls disagree with the trace, as when f asks for its argument's type."""
        places = self._domain[0] + _SPOT_CHECKS * (self._domain[1] - self._domain[0])
        try:
            plain = np.array([_numbers(f(place)) for place in places])
        except Exception:  # the function takes symbols only, or is undefined there
            return
        found, finite = self._position(places)[:, : plain.shape[1]], np.isfinite(plain)
        allowed = _SAME_VALUE * abs(plain[finite]).max(initial=0)
        if not (abs(found - plain)[finite] <= allowed).all():
            raise ValueError("it gives other values on a symbol than on a number")


def trace(f: Formula, domain: Domain) -> Traced:
    """Trace with our own symbol. Only a function that calls CasADi itself needs CasADi's."""
    failures: list[Exception] = []
    attempts: list[tuple[Any, int | None]] = [(Symbol, None), *product((ca.SX, ca.MX), _MODES)]
    for symbol, mode in attempts:
        xi = ca.MX.sym("xi") if symbol is ca.MX else ca.SX.sym("xi")
        try:
            with _numpy_mode(mode), np.errstate(all="ignore"):
                traced = Traced(xi, f(Symbol(xi)) if symbol is Symbol else _watched(f, xi), domain)
                traced.compare(f)
                return traced
        except CurveError:
            raise
        except Exception as error:
            failures.append(error)
    # Any other first failure may only say that CasADi does not know our symbol.
    cause = failures[0 if isinstance(failures[0], NeedsNumberError) else 1]
    reason = str(cause).strip().split("\n")[0][:_REASON_LENGTH]
    if not isinstance(cause, NeedsNumberError):
        reason = f"{type(cause).__name__}: {reason}"
    raise CurveError(
        f"The function cannot be traced for derivatives ({reason}). "
        "Write np.sin or casadi.sin for math.sin, np.where for `if` and np.piecewise, and no "
        "float(xi). Or use Curve.from_derivatives or Curve.from_samples."
    ) from cause
