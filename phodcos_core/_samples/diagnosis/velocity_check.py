"""Places where velocities and positions fit no smooth curve, as at a burn."""

from math import factorial

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import maximum_filter1d, median_filter

from ..._base import Array, angle_between, divided_differences, dot, norm, rounding_share
from ..cleaning import is_sparse
from ..doubts import Cause, Contradiction, Places
from ..rows import BEYOND_NOISE, NEARBY, Rows, step_lengths
from ..splines import apart, surprises, through

_OFF_CHORD = 0.3  # of a step: the mean of its two velocities misses by less, up to a turn of 100°
_NOT_CONVERGING = 0.2  # consistent states gain more than this from degree 5 to 7, as from 3 to 5
_MISMATCH = 1e-5  # of a step; a velocity that is off by 0.1% moves the curve about this far
_LEAST_BURN = 1e-7  # likewise, for a lone jump, which is easier to see
_JUMP = 0.7  # from two orders lower, a jump's difference falls to 0.88, and a curve's further
_SHOWS = 0.008  # of that: a true jump parts the two degrees by 0.015 or more, and a pass by less
_STANDS_OUT = 10  # times what it is compared with, which noise does not reach
_SWIFT = np.pi / 6  # the turn in a step, from which exact states may fail these tests
_AROUND = 12  # rows: so few that a burn among them hides all rounding


def find_contradiction(rows: Rows, noise: float) -> Contradiction | None:
    """Velocities that no smooth curve through the points has."""
    v = rows.velocities
    if v is None or not rows.timed:  # directions fit any points
        return None

    # Three tests each say how far a fault moves the curve in each span, or else give 0.
    local = rows.from_origin()
    scatter = BEYOND_NOISE * noise
    off_chord = _off_chord(rows, v, scatter)
    spans = np.arange(len(rows) - 1)
    quintic = through(local, 3)
    mismatch = apart(quintic, through(local, 5), local.xi, spans)
    not_converging = _not_converging(local, quintic, mismatch, scatter)
    moved = off_chord + not_converging + _jumps(local, v, mismatch, scatter)
    found = moved > maximum_filter1d(moved, NEARBY) / 2  # what is smaller only echoes the fault
    if found.any():
        found &= (off_chord > 0) | ~_only_bends(local.xi, v)
    if not found.any():
        return None

    if is_sparse(v) or _is_swift_pass(v, int(moved.argmax())):
        cause = Cause.SPARSE_ROWS
    elif _is_rounding(rows, v, np.where(found, moved, 0)):
        cause = Cause.ROUNDED_CLOCK
    else:
        cause = Cause.BURN
    return Contradiction(Places.of(rows, found, moved), cause)


def _off_chord(rows: Rows, v: Array, scatter: float) -> Array:
    """By how much the mean of each span's two velocities misses its chord, if by far."""
    lengths = rows.lengths
    misses = norm((v[1:] + v[:-1]) / 2 * rows.widths[:, None] - rows.steps)
    allowed = _OFF_CHORD * np.maximum(lengths, np.median(lengths)) + scatter
    return np.where(misses > allowed, misses, 0)


def _not_converging(rows: Rows, quintic: BSpline, mismatch: Array, scatter: float) -> Array:
    """The mismatch between degrees 5 and 7, where it is hardly less than the gain from 3 to 5."""
    lengths = rows.lengths
    usual = _STANDS_OUT**2 * median_filter(mismatch, NEARBY, mode="mirror")
    allowed = usual.clip(_LEAST_BURN * lengths, _MISMATCH * lengths) + scatter
    if (mismatch <= allowed).all():
        return np.zeros_like(mismatch)
    gain = apart(quintic, through(rows, 1), rows.xi, np.arange(len(lengths)))
    allowed = np.maximum(allowed, _NOT_CONVERGING * maximum_filter1d(gain, 3))
    return np.where(mismatch > allowed, mismatch, 0)


def _jumps(rows: Rows, v: Array, mismatch: Array, scatter: float) -> Array:
    """How far a lone jump in velocity moves the curve, by its differences of order 7 and 9."""
    xi = rows.xi
    if len(xi) <= 9:
        return np.zeros_like(mismatch)
    sizes = []
    unit = (xi[-1] - xi[0]) / len(xi)
    for order, differences, span in divided_differences(xi, v, (7, 9), unit):
        # With even steps, this is the plain difference over 2 ** order.
        mean_step = span[:, 0] / order
        size = norm(differences) * factorial(order) * (mean_step / 2) ** order
        sizes.append(np.pad(size, order // 2))
    seventh, ninth = sizes
    is_lone = ninth > _STANDS_OUT * median_filter(ninth, 2 * NEARBY, mode="mirror")
    is_jump = ninth > _JUMP * maximum_filter1d(seventh, NEARBY // 2)
    moved = ninth * np.diff(xi)
    matters = moved > _LEAST_BURN * rows.lengths + scatter
    # A swift pass looks like a jump too, but the positions bear its velocities out.
    shows = maximum_filter1d(mismatch, NEARBY // 2) > _SHOWS * moved
    return np.where(is_lone & is_jump & matters & shows, moved, 0)


def _only_bends(xi: Array, v: Array) -> Array:
    """Whether only the acceleration jumps nearby. A burn surprises the rows on both sides alike."""
    orders = range(3, 6, 2)
    onward = surprises(xi, v, orders)
    back = -surprises(xi[::-1], v[::-1], orders)[::-1]
    onward_size = norm(onward)
    back_size = norm(back)
    change = step_lengths(v)

    opposed = dot(onward, back) < (1 / _STANDS_OUT - 1) * onward_size * back_size
    both = np.fmin(np.fmin(onward_size, back_size), change)
    burn = np.maximum(np.where(opposed, 0, both), change / _STANDS_OUT**2)
    either = np.nan_to_num(np.fmax(onward_size, back_size))
    return _STANDS_OUT * maximum_filter1d(burn, NEARBY // 2) < maximum_filter1d(either, NEARBY // 2)


def _is_swift_pass(v: Array, span: int) -> bool:
    """Whether the steps around this one turn far too. A burn turns in one step alone."""
    near = v[max(span - 2, 0) : span + 4]
    turns = np.sort(angle_between(near[1:], near[:-1]))
    return len(turns) > 2 and turns[-1] > _SWIFT and turns[-3] > turns[-1] / _STANDS_OUT


def _is_rounding(rows: Rows, v: Array, moved: Array) -> bool:
    """Whether the clock's rounding shows around the worst span, and could move it as far."""
    worst = int(moved.argmax())
    first = max(min(worst - _AROUND // 2, len(v) - _AROUND), 0)
    near = slice(first, first + _AROUND)
    widths = np.diff(rows.xi[near])
    share = rounding_share(rows.xi[near], rows.points[near], v[near])
    bow = share * (step_lengths(v[near]) * widths).max()
    return bow * (widths.max() / widths.min()) ** 3 > moved[worst]
