"""All that is said about samples: the warnings, the errors, and a curve's repr."""

from typing import assert_never

import numpy as np

from .._base import Array, CurveError
from .doubts import (
    Blur,
    Cause,
    Contradiction,
    Doubt,
    Drift,
    Gaps,
    NoiseLeftIn,
    Overlap,
    Places,
    Stalls,
)

_LISTED = 5  # pairs of rows in one error
_NO_XI = "leave xi out (pass only the coordinates, such as samples.points)"
_NO_VELOCITIES = (
    "leave them out (pass only the coordinates and xi, such as samples.points, samples.xi)"
)
_SPEED_UNITS = {"knots": 3600 / 1852, "km/h": 3.6, "mph": 3600 / 1609.344, "ft/s": 1 / 0.3048}
_SAME_UNIT = 0.03  # of a factor; those of km/h and ft/s differ by 9%
_ONE_NOISE = 1.5  # the factor within which the axes' noise is given as one number
_TOO_SPARSE = "The rows are too sparse for the curve's turns. Sample more densely."


def describe(doubt: Doubt) -> str:
    """The cause, the place and the remedy."""
    match doubt:
        case Overlap():
            return f"The rows from {doubt.first_row} on overlap the lap's start, and were left out."
        case Drift():
            return _drift(doubt)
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


def _drift(doubt: Drift) -> str:
    text = f"The lap ends {doubt.size:.3g} to the side of its start."
    if doubt.was_spread:
        return (
            f"{text} That drift was spread round the lap, so the rows moved by up to as much. To "
            "keep them where they are, use closed=False."
        )
    return f'{text} The curve swerves there to close. To spread the drift, use smoothing="auto".'


def _noise_left_in(doubt: NoiseLeftIn) -> str:
    return (
        f"The rows scatter by about {doubt.deviation:.2g}, which could be noise or their true "
        "shape. The curve goes through them all, and its frame follows them. If they are exact, "
        "say so with smoothing=None. If not, give the size of their noise as smoothing. Noise "
        "that drifts can be many times larger than that scatter."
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


def no_direction(row: int) -> CurveError:
    return CurveError(
        f"Without xi, velocities are directions of travel, but that of row {row} is zero. Give it "
        "a direction, give xi too, or leave the velocities out."
    )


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
    return CurveError(f'smoothing must be a positive number or "auto" or None, not {setting!r}.')


# Errors of a loop


def too_few_for_a_loop() -> CurveError:
    return CurveError("A closed curve needs at least 3 different points.")


def loop_within_noise(noise: float, size: float) -> CurveError:
    return CurveError(
        f"A noise of {noise:.3g} would smooth away a loop whose size is {size:.3g}. Give a smaller "
        "smoothing, in the units of the points."
    )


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
    text = f"The velocities are about {factor:.3g} times those that the positions imply"
    if rows_are_sparse:
        return CurveError(f"{text}. {_TOO_SPARSE}")
    for unit, size in _SPEED_UNITS.items():
        if abs(factor / size - 1) < _SAME_UNIT:
            text += f", as if they were in {unit} beside metres and seconds"
    return CurveError(
        f"{text}. Unless the rows skip whole turns, give them in the points' unit per unit of xi, "
        f"or {_NO_VELOCITIES}."
    )


def velocities_backwards() -> CurveError:
    return CurveError(
        "The velocities point backwards, against the order of the rows, as if they were negated. "
        f"Change their sign, or {_NO_VELOCITIES}."
    )


def velocities_in_other_axes(degrees: float) -> CurveError:
    return CurveError(
        f"The velocities point about {degrees:.0f}° away from the way that the positions move, as "
        "if they were in body axes, or in another frame or order. Turn them into the points' axes, "
        f"or {_NO_VELOCITIES}."
    )


# What a curve's repr says


def smoothed(noise: Array, moved: float) -> str:
    """For the noise on each axis that moves."""
    size = f"{np.sqrt(np.mean(noise**2)):.2g}"
    if noise.max() > _ONE_NOISE * noise.min():
        size = " × ".join(f"{deviation:.2g}" for deviation in noise)
    return f"smoothed by up to {moved:.2g} for a noise of {size}"


def not_smoothed(unmet_velocities: int) -> str:
    if unmet_velocities:
        return f"not smoothed, velocities taken from the positions at {unmet_velocities:,} rows"
    return "not smoothed"
