"""What may be wrong with a curve from samples. Each check gives a sentence or two, or ""."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import median_filter, percentile_filter

from .._base import Array, dot, norm
from .rows import BEYOND_NOISE, NEARBY, Rows, moves, step_lengths
from .tightening import STALL, Checked

_LISTED = 5  # places named in one message
_ONE_PLACE = 4  # spans; flags no further apart than this have one cause
_GAP, _MOST_STEPS = 10, 75  # a gap is this many times longer than this percentage of steps nearby
_SWERVE = 3  # times the change of velocity in the next few steps
_CRAWL = 0.1  # of the usual step
_HOVER = 0.01  # of the usual step; the steps between waypoints may well differ a hundredfold
_VEER = np.pi / 4  # a well-sampled track turns by less than this in a step
_SPIKE = 1.1 * np.pi  # a sidestep wastes two right angles of turning, and an outlier more
_ZIGZAG = 0.25  # the share of full steps that veer in a list of waypoints, where veering is normal


def places(rows: Rows, spans: Array, weight: Array | float = 1) -> str:
    """Name the runs of flagged spans, or the weightiest of them."""
    flagged = np.flatnonzero(spans)
    starts = np.diff(flagged, prepend=-np.inf) > _ONE_PLACE
    edges = np.column_stack([flagged[starts], flagged[np.roll(starts, -1)] + 1])
    chosen = np.sort(np.argsort(-np.add.reduceat(spans * weight, edges[:, 0]))[:_LISTED])
    digits = int(np.clip(4 + np.log10(abs(rows.xi).max() / np.median(np.diff(rows.xi))), 6, 15))
    names = [
        f"xi = {rows.xi[a]:.{digits}g} to {rows.xi[b]:.{digits}g} "
        f"(rows {rows.numbers[a]} to {rows.numbers[b]})"
        for a, b in edges[chosen]
    ]
    more = len(edges) - len(chosen)
    return ", ".join(names) + (f" and {more:,} more" if more else "")


def blurred(rows: Rows, spline: BSpline, noise: float) -> str:
    """Points that smoothing has moved by more than their noise explains."""
    misfit = norm(spline(rows.xi - rows.xi[0]) - (rows.points - rows.points[0]))
    if not (moved := misfit > BEYOND_NOISE * noise).any():
        return ""
    return (
        f"Smoothing leaves the points by up to {misfit.max():.2g}, for a noise of {noise:.2g}, at "
        f"{places(rows, moved[1:] | moved[:-1], misfit[1:] + misfit[:-1])}. Drop outliers there, "
        "or smooth less. For sharp corners, use Curve.from_polyline."
    )


def gaps(rows: Rows, unsure: Array, noise: float) -> str:
    """Lone long steps, across which the curve is a guess. With noise, it always is."""
    widths, steps = np.diff(rows.xi), np.diff(rows.points, axis=0)
    if len(widths) < NEARBY or not (noise or unsure.any()):
        return ""
    # A straight between two bends is no guess, as the velocity changes no more there than in them.
    change = norm(np.diff(steps / widths[:, None], axis=0))
    swerves = np.pad(change > _SWERVE * median_filter(change, 7, mode="mirror"), 1)
    found = norm(steps) > (BEYOND_NOISE * noise or np.inf)
    found |= unsure & (swerves[1:] | swerves[:-1])
    found &= widths > _GAP * percentile_filter(widths, _MOST_STEPS, NEARBY, mode="mirror")
    if not found.any():
        return ""
    sharp = not rows.timed and (_turns(_headings(rows))[found[1:] | found[:-1]] > _VEER).any()
    return (
        f"The samples have gaps, at {places(rows, found, widths)}. The curve there is a guess. "
        "Fill the gaps, or split the samples at them."
    ) + (" For straight legs with sharp corners, use Curve.from_polyline." if sharp else "")


def _headings(rows: Rows) -> Array:
    steps = np.diff(rows.points, axis=0)
    return steps / np.where(moves(rows.points)[:, None], norm(steps, keepdims=True), np.inf)


def _turns(headings: Array) -> Array:
    return np.arccos(dot(headings[1:], headings[:-1]).clip(-1, 1))


def _fidgeting(rows: Rows) -> Array:
    """The steps that hover, crawl or leap off an otherwise smooth track, and turn for nothing."""
    lengths, turn = step_lengths(rows.points), _turns(headings := _headings(rows))
    # The median over the distance covered, which neither a pause nor a lone long step can skew.
    ranked = np.sort(median_filter(lengths, 5, mode="mirror"))
    usual = ranked[np.cumsum(ranked).searchsorted(ranked.sum() / 2)]
    crawls, veers = lengths < _CRAWL * usual, np.pad(turn > _VEER, 1)
    cruising = ~crawls[1:] & ~crawls[:-1]
    if cruising.sum() < NEARBY // 2 or veers[1:-1][cruising].mean() > _ZIGZAG:
        return crawls & False
    # In a real bend, the turns of a run of odd steps add up to the turn across it.
    odd = crawls | (veers[1:] & veers[:-1])
    run, across = np.cumsum(~odd), np.pad(_turns(headings[~odd]), 1)
    turn *= veers[1:-1] | (lengths[1:] < _HOVER * usual)  # a filtered log drifts smoothly at rest
    wasted = (np.bincount(run[:-1], turn, len(across)) - across)[run]
    return odd & (wasted > np.where(crawls & (veers[1:] | veers[:-1]), _VEER, _SPIKE))


def stalls(rows: Rows, fit: Checked, smoothed: float) -> str:
    """Pauses and reversals, in a spline that has `smoothed` away this much noise."""
    if smoothed:  # a slow step that covers no more than the noise has no direction of its own
        steps, xi = step_lengths(fit.spline(rows.xi - rows.xi[0])), rows.xi / np.ptp(rows.xi)
        still = steps < np.minimum(STALL * steps.sum() * np.diff(xi), BEYOND_NOISE * smoothed)
    else:
        still = ~moves(rows.points) | _fidgeting(rows)
    if not (spans := fit.stalls | still).any():
        return ""
    return f"The curve stops or turns back at {places(rows, spans)}, so its frame may spin there."
