"""What may be wrong with a curve from samples. Each check gives a sentence or two, or ""."""

import numpy as np
from scipy.ndimage import percentile_filter

from .._base import BLOCK, Array, Polynomials, dot, norm
from .noise import Noise
from .rows import Rows, moves, step_lengths

_LISTED = 5  # places named in one message
_ONE_PLACE = 3  # spans; flags no further apart than this have one cause
NEARBY = 21  # spans, whose median is what is usual at a place
_GAP, _MOST_STEPS = 10, 75  # a gap is this many times longer than this percentage of steps nearby
_STALL = 0.05  # of its speed elsewhere in the piece: a turn that sharp is finer than the samples
_CRAWL = 0.1  # of the usual step
_HOVER = 0.01  # of the usual pace; the steps between waypoints may well differ a hundredfold
_VEER = np.pi / 4  # a well-sampled track turns by less than this in a step
_SPIKE = 1.1 * np.pi  # a sidestep wastes two right angles of turning, and an outlier more
_ZIGZAG = 0.25  # the share of full steps that veer in a list of waypoints, where veering is normal
NOISE_MISMATCH = 10  # deviations of the positions


def places(rows: Rows, spans: Array, weight: Array | None = None) -> str:
    """Name the runs of flagged spans, or the weightiest of them."""
    edges = np.flatnonzero(np.diff(spans, prepend=False, append=False)).reshape(-1, 2)
    separate = edges[1:, 0] - edges[:-1, 1] > _ONE_PLACE
    edges = np.column_stack(
        [edges[np.append(True, separate), 0], edges[np.append(separate, True), 1]]
    )
    total = np.append(0, np.cumsum(spans if weight is None else weight))
    chosen = np.sort(np.argsort(total[edges[:, 0]] - total[edges[:, 1]], kind="stable")[:_LISTED])
    digits = int(np.clip(4 + np.log10(abs(rows.xi).max() / np.median(np.diff(rows.xi))), 6, 15))
    names = [
        f"xi = {rows.xi[a]:.{digits}g} to {rows.xi[b]:.{digits}g} "
        f"(rows {rows.numbers[a]} to {rows.numbers[b]})"
        for a, b in edges[chosen]
    ]
    more = len(edges) - len(chosen)
    return ", ".join(names) + (f" and {more:,} more" if more else "")


def noise(found: Noise) -> str:
    if not found.swamps:
        return ""
    return (
        f"The points hold noise or rounding of about {found.deviation:.2g} {found.place}, which "
        'swamps their curvature, so the frame follows the noise. Use smoothing="auto".'
    )


def blurred(rows: Rows, misfit: Array, noise: float) -> str:
    """Points that smoothing has moved by more than their noise explains."""
    moved = misfit > NOISE_MISMATCH * noise
    if not moved.any():
        return ""
    return (
        f"Smoothing leaves the points by up to {misfit.max():.2g}, for a noise of {noise:.2g}, at "
        f"{places(rows, moved[1:] | moved[:-1], misfit[1:] + misfit[:-1])}. Drop outliers there, "
        "or keep a sharp feature by smoothing less."
    )


def gaps(rows: Rows, unsure: Array, noise: float) -> str:
    """Lone long steps, across which the curve is a guess. With noise, it always is."""
    if noise:
        unsure = unsure | (step_lengths(rows.points) > NOISE_MISMATCH * noise)
    if not unsure.any():
        return ""
    widths = np.diff(rows.xi)
    usual = percentile_filter(widths, _MOST_STEPS, NEARBY, mode="mirror")
    found = unsure & (widths > _GAP * usual)
    if len(widths) < NEARBY or not found.any():
        return ""
    return (
        f"The samples have gaps, at {places(rows, found, widths)}. The curve there is a guess. "
        "Fill the gaps, or split the samples at them."
    )


def _stalling(spline: Polynomials, least_speed: Array) -> Array:
    """The xi of each piece in which the speed collapses, or falls below its `least_speed`."""
    velocity, found = spline.derivative(), []
    for first in range(0, len(spline.left), BLOCK):
        piece = np.arange(first, min(first + BLOCK, len(spline.left)))
        probes = np.stack(
            [velocity(piece, np.full(len(piece), t)).T for t in np.linspace(-1, 1, 5)]
        )
        # The velocity can pass through zero between two probes.
        start, change = probes[:-1], np.diff(probes, axis=0)
        share = -dot(start, change) / (dot(change, change) + np.finfo(float).tiny)
        slowest = norm(start + share.clip(0, 1) * change)[..., 0]
        limit = np.maximum(_STALL * norm(probes).max(axis=(0, 2)), least_speed[piece])
        stalls = slowest.min(axis=0) <= limit
        middle = (slowest.argmin(axis=0) + 0.5) / len(slowest)
        found.append((spline.left[piece] + middle * spline.width[piece])[stalls])
    return np.concatenate(found)


def _turns(headings: Array) -> Array:
    return np.arccos(dot(headings[1:], headings[:-1])[:, 0].clip(-1, 1))


def _usual(values: Array, lengths: Array) -> float:
    """The median over the distance covered, which no pause can skew."""
    order = np.argsort(values)
    return values[order[np.cumsum(lengths[order]).searchsorted(lengths.sum() / 2)]]


def _wasted(heading: Array, turn: Array, odd: Array) -> Array:
    """For each step, by how much the turns of its run of odd steps exceed the turn across it."""
    run, across = np.cumsum(~odd), np.pad(_turns(heading[~odd]), 1)
    return (np.bincount(run[:-1], turn, len(across)) - across)[run]


def _fidgeting(rows: Rows, timed: bool) -> Array:
    """The steps that stand still or hover, or that crawl or leap off an otherwise smooth track."""
    lengths, moving = step_lengths(rows.points), moves(rows.points)
    heading = np.diff(rows.points, axis=0) / np.where(moving, lengths, np.inf)[:, None]
    turn = _turns(heading)
    # A filtered log drifts smoothly while it rests, so no single turn is sharp.
    pace = lengths / np.diff(rows.xi) if timed else lengths
    slow = pace < _HOVER * _usual(pace, lengths)
    resting = ~moving | (slow & (_wasted(heading, turn, slow) > _SPIKE))

    crawls = lengths < _CRAWL * _usual(lengths, lengths)
    cruising = ~crawls[1:] & ~crawls[:-1]
    if cruising.sum() < NEARBY // 2 or (turn[cruising] > _VEER).mean() > _ZIGZAG:
        return resting
    sharp = np.where(turn > _VEER, turn, 0)
    into, out_of = np.append(0, sharp) > 0, np.append(sharp, 0) > 0
    # In a real bend, the sharp turns of a run of odd steps add up to the turn across it.
    odd = crawls | (into & out_of)
    wasted = _wasted(heading, sharp, odd)
    return resting | (odd & (into | out_of) & (wasted > np.where(crawls, _VEER, _SPIKE)))


def stalls(rows: Rows, spline: Polynomials, timed: bool, smoothed: float) -> str:
    """Pauses and reversals, in a spline that has `smoothed` away this much noise."""
    starts = spline(np.arange(len(spline.left)), np.full(len(spline.left), -1.0)).T
    mean_speed = step_lengths(starts).sum() / (rows.xi[-1] - rows.xi[0])
    # A slow piece that covers no more than the noise has no direction of its own.
    least_speed = np.minimum(_STALL * mean_speed, NOISE_MISMATCH * smoothed / spline.width)
    spans = np.zeros(len(rows.xi) - 1, bool) if smoothed else _fidgeting(rows, timed)
    spans[rows.xi[1:-1].searchsorted(_stalling(spline, least_speed))] = True
    if not spans.any():
        return ""
    pause = "leave xi out or use curve.by_arc_length()" if timed else "drop its rows"
    return (
        f"The curve stops or turns back at {places(rows, spans)}, so its frame may spin there. "
        f"At a pause, {pause}{'' if smoothed else ', or give smoothing'}. At a reversal, split "
        "the points. Drop an outlier."
    )
