"""Exact derivatives of a Python function, by tracing it with CasADi."""

import warnings
from collections.abc import Callable
from itertools import product
from typing import Any

import casadi as ca
import numpy as np

from ._arithmetic import Array, norm
from ._checks import Domain
from ._errors import CurveError

_BATCH = 256
_LEGACY_NUMPY, _SHAPED_NUMPY = -1, 1  # CasADi's two silent modes; each lacks some NumPy functions


def batched(function: ca.Function) -> Callable[[Array], Array]:
    """A CasADi function of one dense vector, applied to each row of an array.

    Buffers let CasADi write straight into NumPy's memory, which its usual call does not.
    """
    mapped, size = function.map(_BATCH), function.numel_out(0)

    def evaluate(rows: Array) -> Array:
        padded = np.concatenate([rows, np.repeat(rows[-1:], -len(rows) % _BATCH, axis=0)])
        padded, values = np.ascontiguousarray(padded, dtype=float), np.empty((len(padded), size))
        buffer, run = mapped.buffer()
        for first in range(0, len(padded), _BATCH):
            buffer.set_arg(0, padded[first : first + _BATCH].ravel().data)
            buffer.set_res(0, values[first : first + _BATCH].ravel().data)
            run()
        return values[: len(rows)]

    return evaluate


def _column(result: Any) -> Any:
    """What the user's function returned, as one CasADi column."""
    if hasattr(result, "to_casadi"):  # the array type of CasADi's shaped NumPy mode
        result = result.ravel().to_casadi()
    if isinstance(result, np.ndarray) and result.dtype == object:
        result = result.ravel().tolist()
    if isinstance(result, list | tuple):
        return ca.vertcat(*[_column(part) for part in result])
    return ca.vec(ca.vertcat(result))


def _trace(f: Callable[[Any], Any], symbol: Any, domain: Domain) -> list[ca.Function]:
    xi = symbol.sym("xi")
    position = symbol(_column(f(xi)))
    if position.numel() not in (2, 3):
        raise CurveError(f"The function must return 2 or 3 components, not {position.numel()}.")
    jet = [ca.vertcat(position, symbol(3 - position.numel(), 1))]
    for _ in range(4):
        jet.append(ca.jacobian(jet[-1], xi))
    traced = [ca.Function("curve", [xi], [ca.densify(ca.vertcat(*jet[:n]))]) for n in (1, 5)]

    # float(symbol) can be NaN and raise nothing, so compare the trace with plain calls.
    places = np.interp([0.09, 0.31, 0.47, 0.73, 0.94], (0, 1), domain)
    try:
        plain = np.array([np.array(_column(f(place)), float).ravel() for place in places])
    except Exception:  # the function takes symbols only, or is undefined there
        return traced
    found, finite = batched(traced[0])(places)[:, : plain.shape[1]], np.isfinite(plain)
    if not np.allclose(found[finite], plain[finite], atol=1e-6 * abs(plain[finite]).max(initial=0)):
        raise ValueError("it gives other values on a symbol than on a number")
    return traced


def _compile(f: Callable[[Any], Any], domain: Domain) -> list[Callable[[Array], Array]]:
    """Batched functions for the position, (n, 3), and for position to snap, (n, 15)."""
    users_mode, failures = ca.GlobalOptions.getNumpyMode(), []
    try:
        for symbol, mode in product((ca.SX, ca.MX), (_LEGACY_NUMPY, _SHAPED_NUMPY)):
            ca.GlobalOptions.setNumpyMode(mode)
            try:
                with warnings.catch_warnings(action="ignore"):
                    return [batched(function) for function in _trace(f, symbol, domain)]
            except Exception as error:
                failures.append(error)
    finally:
        ca.GlobalOptions.setNumpyMode(users_mode)
    if isinstance(failures[0], CurveError):
        raise failures[0]
    reason = str(failures[0]).strip().split("\n")[0][:200]
    raise CurveError(
        f"The function cannot be traced for derivatives ({type(failures[0]).__name__}: {reason}). "
        "Write np.sin or casadi.sin for math.sin, np.where for `if` and np.piecewise, "
        "np.logical_and for &, np.polynomial.Polynomial for np.polyval, and no float(xi). "
        "Or use Curve.from_derivatives or Curve.from_samples."
    ) from failures[0]


def evaluator(f: Callable[[Any], Any], domain: Domain) -> Callable[[Array, int], Array]:
    """(xi, count) → the position alone (1, n, 3), or position to snap (5, n, 3)."""
    position, jet = _compile(f, domain)
    nudge = 4 * np.spacing(max(map(abs, domain)))

    def evaluate(xi: Array, count: int) -> Array:
        if count == 1:
            return position(xi)[None]
        # Exactly on the switch of an abs, max or clip, CasADi's derivatives belong to neither
        # side. There, take those from just beside it, inside the domain.
        places = np.append(xi, np.where(xi + nudge < domain[1], xi + nudge, xi - nudge))
        at, beside = jet(places).reshape(2, len(xi), 5, 3)
        with np.errstate(all="ignore"):  # NaN is reported afterwards, with its place
            size = norm(at)
            jumps = norm(at - beside)[:, 1:4] > 1e-6 * size[:, 1:4] + 8 * nudge * size[:, 2:]
        switch = jumps.any(axis=(1, 2)) & np.isfinite(at).all(axis=(1, 2))
        at[switch, 1:] = beside[switch, 1:]
        return at.swapaxes(0, 1)

    return evaluate
