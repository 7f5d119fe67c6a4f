"""What lets a chapter go on when the library refuses a reader's curve on a few long segments."""

import numpy as np

from phodcos_core import Curve, CurveError, parameterize

_TRIES = 12
_SHRINK = 0.8  # no simple fraction, which would land on another half turn
_AT_START = 0.1  # the share of what is cut that comes off the start, since that may be at fault


def fittable(curve: Curve, segments: int) -> Curve:
    """The curve as an open one, on which so many equal segments have interpolants.

    If the whole has none, as half a circle has none, the result is a shorter stretch of it, and a
    line of text says so. If no stretch will do, the whole curve's `CurveError` is raised.
    """
    first, last = curve.domain
    refusals: list[CurveError] = []
    for kept in _SHRINK ** np.arange(_TRIES):
        cut = (1 - kept) * (last - first)
        stretch = _opened(curve, (first + _AT_START * cut, last - (1 - _AT_START) * cut))
        try:
            parameterize(stretch, segments=segments)
        except CurveError as refusal:
            refusals.append(refusal)
            continue
        if refusals:
            print(f"The library refuses the whole of this curve here. {refusals[0]}")
            print("The chapter goes on with ξ from {:.4g} to {:.4g}.".format(*stretch.domain))
        return stretch
    raise refusals[0]


def _opened(curve: Curve, domain: tuple[float, float]) -> Curve:
    if domain == curve.domain and not curve.closed:
        return curve
    return Curve.from_derivatives(lambda xi: [curve(xi, order) for order in range(5)], domain)
