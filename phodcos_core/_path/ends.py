"""Past the ends of an open path: how a function of xi goes on, and from where."""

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
    """The xi up to which the end pieces hold. A solver that rests on an end stays within them.

    It may have scaled xi by the `span` of the path, and then oversteps by a share of that.
    """
    margins = []
    for end in ends:
        piece = interval(breaks, end)
        width = float(breaks[piece + 1] - breaks[piece])
        overstep = max(_RELAXED * max(span, 1), min(_RELAXED * abs(end), _MOST_RELAXED))
        margins.append(min(overstep, _TRUSTED * width))
    return ends[0] - margins[0], ends[1] + margins[1]


def within(xi: Any, domain: Domain) -> bool:
    """Whether a float, or all of an array, lies in the domain. NaN does not."""
    if isinstance(xi, float):
        return domain[0] <= xi <= domain[1]
    return domain[0] <= float(xi.min()) and float(xi.max()) <= domain[1]


def outside(xi: Any, domain: Domain) -> Any:
    """For a float, or for each entry of an array. It takes CasADi's symbols too."""
    return (xi < domain[0]) + (xi > domain[1]) > 0


def clipped(xi: Any, domain: Domain) -> Any:
    do = operations(xi)
    return do.minimum(do.maximum(double(xi), domain[0]), domain[1])


def split(xi: Any, domain: Domain, name: str) -> tuple[Any, Any]:
    """The nearest xi in the domain, and the signed way on from there. Rounding counts as none."""
    if not np.isfinite(xi).all():
        raise CurveError(f"{name} holds NaN or infinity.")
    nearest = clipped(xi, domain)
    beyond = double(xi) - nearest
    return nearest, operations(xi).where(abs(beyond) > slack(domain, xi), beyond, 0.0)


def held(formula: Formula, xi: Any, domain: Domain) -> Components:
    """A formula that keeps its end values."""
    nearest, _ = split(xi, domain, "xi")
    return formula(nearest)


def vanishing(formula: Formula, xi: Any, domain: Domain, limit: Domain) -> Components:
    """A formula that drops to 0, as the derivative of a held one does."""
    nearest, beyond = split(xi, domain, "xi")
    past, where = outside(nearest + beyond, limit), operations(xi).where
    return [where(past, 0.0, value) for value in formula(nearest)]


def linear(formula: Formula, slope: Formula, xi: Any, domain: Domain, name: str) -> Components:
    """A formula that goes on along its end tangents."""
    nearest, beyond = split(xi, domain, name)
    pairs = zip(formula(nearest), slope(nearest), strict=True)
    return [value + beyond * rate for value, rate in pairs]
