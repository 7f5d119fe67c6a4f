"""Exact derivatives of a Python function, by tracing it with CasADi."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from .._base import (
    Array,
    CurveError,
    Domain,
    NeedsNumberError,
    Symbol,
    expression,
    largest_xi,
    norm,
)
from .batching import Batched
from .proof import Cancellation, Program, may_cancel, read_program

Formula = Callable[[Any], Any]

_SPOT_CHECKS = np.array([0.09, 0.31, 0.47, 0.73, 0.94])  # of the domain, in step with nothing
_SAME_VALUE = 1e-6  # relative; allows for a formula that computes in float32
_NUDGE = 4  # floats between a switch and the place that stands in for it
_SWITCH = 1e-6  # a relative change in a derivative across the nudge that rounding cannot explain
_STEEPEST = 8  # times what the next derivative predicts across the nudge: more is a switch
_REASON_LENGTH = 200  # characters; CasADi's messages run to pages
_SMOOTH_NAMES = """INPUT OUTPUT CONST ADD SUB MUL DIV NEG INV TWICE SQ SQRT POW CONSTPOW EXP EXPM1
    LOG LOG1P SIN COS TAN ASIN ACOS ATAN SINH COSH TANH ASINH ACOSH ATANH HYPOT"""
_SMOOTH_OPERATIONS = {getattr(ca, f"OP_{name}") for name in _SMOOTH_NAMES.split()}
# CasADi 3.8's two silent ways to meet NumPy. Each lacks some functions, and 3.7 has no choice.
_NUMPY_MODES = (-1, 1) if hasattr(ca.GlobalOptions, "setNumpyMode") else (None,)
_MODE_LOCK = threading.RLock()


class TracedFormula:
    """A formula as two CasADi functions of xi: its position, and its jet from position to snap."""

    def __init__(self, position: ca.Function, jet: ca.Function, domain: Domain) -> None:
        self.position = Batched(position)
        self.jet = Batched(jet)
        self._domain = domain
        operations = {position.instruction_id(k) for k in range(position.n_instructions())}
        self._is_smooth = operations <= _SMOOTH_OPERATIONS

    def __call__(self, xi: Array, count: int) -> Array:
        """The position alone (1, n, 3), or position to snap (5, n, 3)."""
        if count == 1:
            values = self.position(xi)[:, None]
        elif self._is_smooth:
            values = self.jet(xi).reshape(-1, 5, 3)
        else:
            values = self._jets_beside_switches(xi)
        if self._cancellation is not None:
            values = self._cancellation.mended(xi, self._nudged(xi), values)
        return values.swapaxes(0, 1)

    @cached_property
    def program(self) -> Program | None:
        """The steps from xi to the position, unless one is opaque."""
        return read_program(self.position.function)

    @cached_property
    def _cancellation(self) -> Cancellation | None:
        if self.program is None or not may_cancel(self.program):
            return None
        return Cancellation(self.program, self.position, self.jet, self._domain)

    def _nudged(self, xi: Array) -> Array:
        """Places just beside these, inside the domain."""
        _, end = self._domain
        nudge = _NUDGE * np.spacing(largest_xi(self._domain))
        return np.where(xi + nudge < end, xi + nudge, xi - nudge)

    def _jets_beside_switches(self, xi: Array) -> Array:
        """The jets (n, 5, 3) of a formula that has a switch, such as an abs, a max or a clip.

        Exactly on a switch, CasADi's derivatives belong to neither side. There, they are taken
        from just beside it.
        """
        nudged = self._nudged(xi)
        jets, beside = self.jet(np.append(xi, nudged)).reshape(2, len(xi), 5, 3)
        nudge = abs(nudged - xi)[:, None]
        with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
            # Velocity, acceleration and jerk each have a next derivative to explain their change.
            sizes = norm(jets)
            change = norm(jets - beside)[:, 1:4]
            explained = _SWITCH * sizes[:, 1:4] + _STEEPEST * nudge * sizes[:, 2:5]
            jumps = (change > explained).any(axis=1)
        on_switch = jumps & np.isfinite(jets).all(axis=(1, 2))
        jets[on_switch, 1:] = beside[on_switch, 1:]
        return jets


def trace(f: Formula, domain: Domain) -> TracedFormula:
    """Trace with our own symbol. Only a function that calls CasADi itself needs CasADi's."""
    try:
        return _trace_with(Symbol, f, domain)
    except CurveError:
        raise
    except Exception as error:
        own_failure = error

    casadi_failures = []
    for symbol in ca.SX, ca.MX:
        for mode in _NUMPY_MODES:
            try:
                with _numpy_mode(mode):
                    return _trace_with(symbol, f, domain)
            except CurveError:
                raise
            except Exception as error:
                casadi_failures.append(error)

    if isinstance(own_failure, NeedsNumberError):
        cause: Exception = own_failure
    else:  # it may only say that CasADi does not know our symbol
        cause = casadi_failures[0]
    raise CurveError(
        f"The function cannot be traced for derivatives ({_reason(cause)}). "
        "Write np.sin or casadi.sin for math.sin, np.where for `if` and np.piecewise, and no "
        "float(xi). Or use Curve.from_derivatives or Curve.from_samples."
    ) from cause


def _reason(error: Exception) -> str:
    """The start of the error's message. Another library's is named by its type too."""
    first_line = str(error).strip().split("\n")[0]
    reason = first_line[:_REASON_LENGTH]
    if isinstance(error, NeedsNumberError):
        return reason
    return f"{type(error).__name__}: {reason}"


def _trace_with(symbol: Any, f: Formula, domain: Domain) -> TracedFormula:
    """Call f on one kind of symbol: our `Symbol`, or CasADi's SX or MX."""
    with np.errstate(all="ignore"):
        if symbol is Symbol:
            xi = ca.SX.sym("xi")
            result = f(Symbol(xi))
        else:
            xi = symbol.sym("xi")
            result = _call_watched(f, xi)
        traced = _differentiated(xi, _column(result), domain)
        _check_against_numbers(traced, f, domain)
    return traced


def _differentiated(xi: Any, position: Any, domain: Domain) -> TracedFormula:
    """The formula with four derivatives, from its position as a CasADi column."""
    symbol = type(xi)
    if not isinstance(position, symbol):  # a constant
        position = symbol(position)
    if position.numel() not in (2, 3):
        raise CurveError(f"The function must return 2 or 3 components, not {position.numel()}.")
    if position.numel() == 2:
        position = ca.vertcat(position, 0)

    derivatives = [position]
    one = symbol(1)
    for _ in range(4):
        derivatives.append(ca.jtimes(derivatives[-1], xi, one))
    jet = ca.densify(ca.vcat(derivatives))
    jet = ca.cse(jet)  # each derivative repeats the sines and exponentials of the last

    position_function = ca.Function("position", [xi], [ca.densify(position)])
    jet_function = ca.Function("jet", [xi], [jet])
    return TracedFormula(position_function, jet_function, domain)


def _check_against_numbers(traced: TracedFormula, f: Formula, domain: Domain) -> None:
    """Raise if plain calls disagree with the trace, as when f asks for its argument's type."""
    start, end = domain
    places = start + _SPOT_CHECKS * (end - start)
    try:
        plain = np.array([_numbers(f(place)) for place in places])
    except Exception:  # the function takes symbols only, or is undefined there
        return
    components = plain.shape[1]
    found = traced.position(places)[:, :components]
    finite = np.isfinite(plain)
    allowed = _SAME_VALUE * abs(plain[finite]).max(initial=0)
    agrees = abs(found[finite] - plain[finite]) <= allowed
    if not agrees.all():
        raise ValueError("it gives other values on a symbol than on a number")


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
    """What the user's function returned for a number, as a flat array."""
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


def _call_watched(f: Formula, xi: Any) -> Any:
    """f(xi), unless it converts an SX symbol to a float, which gives NaN and raises nothing."""
    if sys.getprofile() is not None:  # a profiler has this thread's hook; the spot checks remain
        return f(xi)
    converted = False

    def watch(frame: Any, event: str, value: Any) -> None:
        nonlocal converted
        leaves_float = event == "return" and frame.f_code is ca.SX.__float__.__code__
        if leaves_float and isinstance(value, float) and np.isnan(value):
            converted = True

    sys.setprofile(watch)
    try:
        result = f(xi)
    finally:
        sys.setprofile(None)
    if converted:
        raise NeedsNumberError("it converts the parameter to a float")
    return result
