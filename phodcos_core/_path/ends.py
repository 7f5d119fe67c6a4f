"""How a function of xi goes on past the ends of an open path.

It keeps its end value, as the frame does. Or it drops to zero, as the curvature does. Or it goes
on along its tangent, as the position does.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import Array, Components, CurveError, Domain, slack
from .broadcasting import double, interval, operations

Formula = Callable[[Any], Components]

_RELAXED = 1e-7  # share of a bound: ten times what IPOPT relaxes it by
_MOST_RELAXED = 2e-4  # twice what IPOPT allows however large the bound, as a Unix time is
_TRUSTED = 0.1  # share of its width by which a polynomial piece may be continued


def limits(ends: Domain, breaks: Array, span: float) -> Domain:
    """The xi, just past each end, up to which the end pieces still hold.

    A solver that rests on an end oversteps it a little, and must not meet a jump there.
    """
    start, end = ends
    return start - _margin(start, breaks, span), end + _margin(end, breaks, span)


def _margin(end: float, breaks: Array, span: float) -> float:
    """How far past this end its piece holds."""
    # A solver oversteps by a share of the bound, or of the span if it has scaled xi by that.
    unscaled = min(_RELAXED * abs(end), _MOST_RELAXED)
    scaled = _RELAXED * max(span, 1)
    overstep = max(unscaled, scaled)

    piece = interval(breaks, end)
    width = float(breaks[piece + 1] - breaks[piece])
    return min(overstep, _TRUSTED * width)


def within(xi: Any, domain: Domain) -> bool:
    """Whether a float, or all of an array, lies in the domain. NaN does not."""
    if isinstance(xi, float):
        return domain[0] <= xi <= domain[1]
    return domain[0] <= float(xi.min()) and float(xi.max()) <= domain[1]


def outside(xi: Any, domain: Domain) -> Any:
    """Whether a float, or each entry of an array, lies outside the domain."""
    return (xi < domain[0]) | (xi > domain[1])


def clipped(xi: Any, domain: Domain) -> Any:
    """The nearest xi in the domain."""
    do = operations(xi)
    return do.minimum(do.maximum(double(xi), domain[0]), domain[1])


def _split(xi: Any, domain: Domain, name: str) -> tuple[Any, Any]:
    """The nearest xi in the domain, and the signed distance from there. Rounding counts as none."""
    if not np.isfinite(xi).all():
        raise CurveError(f"{name} holds NaN or infinity.")
    nearest = clipped(xi, domain)
    beyond = double(xi) - nearest
    only_rounding = abs(beyond) <= slack(domain, xi)
    return nearest, operations(xi).where(only_rounding, 0.0, beyond)


def held(formula: Formula, xi: Any, domain: Domain) -> Components:
    """A formula that keeps its end values."""
    nearest, _ = _split(xi, domain, "xi")
    return formula(nearest)


def vanishing(formula: Formula, xi: Any, domain: Domain, limit: Domain) -> Components:
    """A formula that drops to 0 past the `limit`, as the derivative of a held one does."""
    nearest, beyond = _split(xi, domain, "xi")
    past = outside(nearest + beyond, limit)
    do = operations(xi)
    return [do.where(past, 0.0, value) for value in formula(nearest)]


def linear(formula: Formula, slope: Formula, xi: Any, domain: Domain, name: str) -> Components:
    """A formula that goes on along its end tangents."""
    nearest, beyond = _split(xi, domain, name)
    values = formula(nearest)
    rates = slope(nearest)
    return [value + beyond * rate for value, rate in zip(values, rates, strict=True)]
