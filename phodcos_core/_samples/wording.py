"""All that is said about samples: the warnings, and then the errors."""

from typing import assert_never

import numpy as np

from .._base import Array, CurveError
from .doubts import Blur, Cause, Contradiction, Doubt, Gaps, NoiseLeftIn, Overlap, Places, Stalls

_LISTED = 5  # pairs of rows in one error
_NO_XI = "leave xi out (pass only the coordinates, such as samples.points)"
_NO_VELOCITIES = (
    "leave them out (pass only the coordinates and xi, such as samples.points, samples.xi)"
)
_TOO_SPARSE = "The rows are too sparse for the curve's turns. Sample more densely."


def describe(doubt: Doubt) -> str:
    """The cause, the place and the remedy."""
    match doubt:
        case Overlap():
            return f"The rows from {doubt.first_row} on overlap the lap's start, and were left out."
        case NoiseLeftIn():
            return _noise_left_in(doubt)
        case Gaps():
            return _gaps(doubt)
        case Contradiction():
            return _contradiction(doubt)
        case Blur():
            return _blur(doubt)
        case Stalls():
            return _stalls(doubt)
        case _:
            assert_never(doubt)


def _named(places: Places) -> str:
    names = []
    for stretch in places.listed:
        xi = f"{stretch.first_xi:.{places.digits}g} to {stretch.last_xi:.{places.digits}g}"
        names.append(f"xi = {xi} (rows {stretch.first_row} to {stretch.last_row})")
    text = ", ".join(names)
    if places.unlisted:
        text += f" and {places.unlisted:,} more"
    return text


def _noise_left_in(doubt: NoiseLeftIn) -> str:
    place = "all along"
    if doubt.stretch:
        place = f"in rows {doubt.stretch.first_row} to {doubt.stretch.last_row}"
    remedy = 'Use smoothing="auto".'
    if doubt.blur:
        remedy = f"Smoothing would not fit all of them. {_blur(doubt.blur)}"
    return (
        f"The points hold noise or rounding of about {doubt.deviation:.2g} {place}. That "
        f"is large beside their curvature, so the frame follows the noise. {remedy}"
    )


def _gaps(doubt: Gaps) -> str:
    text = (
        f"The samples have gaps, at {_named(doubt.places)}. The curve there is a guess. "
        "Fill the gaps, or split the samples at them."
    )
    if doubt.at_corners:
        text += " For straight legs with sharp corners, use Curve.from_polyline."
    return text


def _contradiction(doubt: Contradiction) -> str:
    if doubt.cause is Cause.SPARSE_ROWS:
        remedy = _TOO_SPARSE
    elif doubt.cause is Cause.ROUNDED_CLOCK:
        remedy = (
            "The clock's rounding, in its last digit, explains that. Give xi more digits, or "
            f"{_NO_VELOCITIES}."
        )
    else:
        remedy = (
            "Split the samples at a burn. Otherwise check the velocities' unit and frame, sample "
            f"more densely, or {_NO_VELOCITIES}."
        )
    return (
        "The velocities do not fit a smooth curve through the positions at "
        f"{_named(doubt.places)}. {remedy}"
    )


def _blur(doubt: Blur) -> str:
    return (
        f"Smoothing leaves the points by up to {doubt.furthest:.2g}, for a noise of "
        f"{doubt.noise:.2g}, at {_named(doubt.places)}. Drop outliers there, or smooth less. For "
        "sharp corners, use Curve.from_polyline."
    )


def _stalls(doubt: Stalls) -> str:
    if doubt.only_in_time:
        remedy = f"For the shape alone, {_NO_XI}."
    else:
        remedy = "At a reversal, split the points. Drop an outlier, or the rows of a pause."
    return (
        f"The curve stops or turns back at {_named(doubt.places)}, so its frame may spin there. "
        f"{remedy}"
    )


# Errors in the arguments


def wrong_points_shape(name: str, shape: tuple[int, ...]) -> CurveError:
    return CurveError(f"{name} must have shape (n, 2) or (n, 3), not {shape}.")


def wrong_count(count: int, most: int) -> CurveError:
    return CurveError(f"A curve takes 2 to {most:,} points, not {count:,}.")


def all_points_alike() -> CurveError:
    return CurveError("All the points are the same, so the curve has zero speed.")


def wrong_xi_shape(count: int, shape: tuple[int, ...]) -> CurveError:
    return CurveError(f"xi must have shape ({count},), one a point, not {shape}.")


def xi_runs_backwards(spans: Array) -> CurveError:
    return _bad_xi("runs backwards", spans)


def xi_repeats(spans: Array) -> CurveError:
    return _bad_xi("repeats with different positions", spans)


def _bad_xi(fault: str, spans: Array) -> CurveError:
    firsts = np.flatnonzero(spans)
    pairs = [f"{first} and {first + 1}" for first in firsts[:_LISTED]]
    if len(firsts) > _LISTED:
        pairs.append("...")
    return CurveError(
        f"xi {fault} at rows {', '.join(pairs)} (counted from 0). It must increase. Mend or "
        f"reorder those rows, or {_NO_XI} to use chord length."
    )


def velocities_need_xi() -> CurveError:
    return CurveError("velocities are per unit of xi, so they need xi. Give the times too.")


def wrong_velocities_shape(count: int, shape: tuple[int, ...]) -> CurveError:
    return CurveError(f"velocities need one row for each of {count} points, not {shape}.")


def bad_heading(name: str, given: object) -> CurveError:
    return CurveError(f"{name} must be a non-zero vector of 2 or 3 components, not {given!r}.")


def headings_on_a_loop() -> CurveError:
    return _no_headings("A closed curve has no ends")


def headings_beside_velocities() -> CurveError:
    return _no_headings("The velocities fix the directions at the ends already")


def headings_on_chords() -> CurveError:
    return _no_headings("A curve of degree 1 follows its chords")


def _no_headings(cause: str) -> CurveError:
    return CurveError(f"The options conflict. {cause}, so leave out start and end.")


def bad_smoothing(setting: str) -> CurveError:
    return CurveError(f'smoothing must be a positive number or "auto", not {setting!r}.')


# Errors of a loop


def too_few_for_a_loop() -> CurveError:
    return CurveError("A closed curve needs at least 3 different points.")


def loop_stays_open(gap: float, longest_step: float, can_bridge: bool) -> CurveError:
    remedy = "Use closed=False"
    if can_bridge:
        remedy += ", or repeat the first point at the end to bridge the gap"
    return CurveError(
        f"The points do not close: the gap from the last to the first is {gap:.3g}, and no "
        f"other step exceeds {longest_step:.3g}. {remedy}."
    )


def unknown_period(gap: float) -> CurveError:
    return CurveError(
        f"The last point leaves a gap of {gap:.3g} to the first, and xi is uneven, so the "
        f"period is unknown. Repeat the first point at the end with its xi, or {_NO_XI}."
    )


# Errors of velocities


def velocities_off_by(factor: float, rows_are_sparse: bool) -> CurveError:
    remedy = (
        "Unless the rows skip whole turns, give them in the points' unit per unit of xi, or "
        f"{_NO_VELOCITIES}."
    )
    if rows_are_sparse:
        remedy = _TOO_SPARSE
    return CurveError(
        f"The velocities are about {factor:.3g} times those that the positions imply. {remedy}"
    )
