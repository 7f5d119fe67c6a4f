"""Newton's method, with bisection wherever it would leave the bracket around the root."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .arithmetic import Array, Components, select
from .errors import CurveError

_MOST_STEPS = 1000  # far more than bisection needs to get down to rounding
_BISECTED = 1e-7  # of a small step: bisection does not square the miss, so it must go much further


class Proposal(NamedTuple):
    """What a problem makes of a guess x."""

    aim: Any  # where Newton's step from x leads. Even if that is absurd, the root is on that side.
    small: Any  # a step that is no longer than this is the last
    extras: Callable[[Any], Components] | None = None  # from the last step to other results


def bracketed_newton(
    propose: Callable[..., Proposal],
    x: Any,
    low: Any,
    high: Any,
    given: Sequence[Any] = (),
    spare_steps: int = 0,
) -> Any:
    """Find a root between low and high, from the guess x. Returns the rows [root, *extras].

    Each step calls ``propose(x, *given)``. A float x is one problem. An array holds many, and
    each array in `given` then has them on its last axis. Those that have settled drop out.

    A bound may be infinite if the aims are finite. `spare_steps` allows for a long walk to the
    root, where `propose` shortens its steps.
    """
    most_steps = _MOST_STEPS + spare_steps
    if isinstance(x, float):
        return _solve_one(propose, x, low, high, given, most_steps)
    return _solve_many(propose, x, low, high, given, most_steps)


def _solve_one(
    propose: Callable[..., Proposal],
    x: float,
    low: float,
    high: float,
    given: Sequence[Any],
    most_steps: int,
) -> list[float]:
    for _ in range(most_steps):
        proposal = propose(x, *given)
        following, low, high, settled = _advance(x, proposal, low, high)
        if settled:
            return _results(proposal, x, following)
        x = float(following)
    raise _unsettled(x)


def _solve_many(
    propose: Callable[..., Proposal],
    x: Array,
    low: Any,
    high: Any,
    given: Sequence[Array],
    most_steps: int,
) -> Array:
    found = None
    unsettled = np.arange(len(x))
    for _ in range(most_steps):
        proposal = propose(x, *given)
        following, low, high, settled = _advance(x, proposal, low, high)

        # The results of problems that go on are written too, and overwritten later.
        results = _results(proposal, x, following)
        if found is None:
            found = np.array(results)
        else:
            for row, result in zip(found, results, strict=True):
                row[unsettled] = result
        (going_on,) = np.nonzero(~settled)
        if len(going_on) == 0:
            return found

        x = following
        if len(going_on) < len(x):
            unsettled = unsettled[going_on]
            x, low, high = x[going_on], low[going_on], high[going_on]
            given = [array.take(going_on, axis=-1) for array in given]
    raise _unsettled(x[0])


def _advance(x: Any, proposal: Proposal, low: Any, high: Any) -> tuple[Any, Any, Any, Any]:
    """The next x, the narrowed low and high, and whether that x is the root."""
    aim = proposal.aim
    is_small = abs(aim - x) <= proposal.small
    if _all(is_small):  # this test and the next only save time
        return aim, low, high, is_small

    root_is_ahead = aim > x
    low = select(root_is_ahead, x, low)
    high = select(root_is_ahead, high, x)
    is_trusted = is_small | ((low < aim) & (aim < high))
    if _all(is_trusted):
        return aim, low, high, is_small

    following = select(is_trusted, aim, (low + high) / 2)
    is_bisected = abs(following - x) <= _BISECTED * proposal.small
    return following, low, high, is_small | is_bisected


def _all(mask: Any) -> bool:
    return mask if isinstance(mask, bool) else mask.all()


def _results(proposal: Proposal, x: Any, root: Any) -> list[Any]:
    if proposal.extras is None:
        return [root]
    return [root, *proposal.extras(root - x)]


def _unsettled(x: float) -> CurveError:
    return CurveError(f"A search along the curve did not settle near the parameter {x}.")
