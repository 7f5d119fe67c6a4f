"""Blocks that start or end between their rows, against the closed form of the orbit."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from phodcos_core import Curve, CurveError, CurveWarning

from ..files import TIMES, date, oem, oem_block, read, states, stk

BURN = 330


def padded(start, stop, times=TIMES, rows=None):
    return oem_block(times, rows, USEABLE_START_TIME=date(start), USEABLE_STOP_TIME=date(stop))


def pushed(times, push):
    """The states after an impulse of this many km/s at the time of the burn."""
    return states(times) + push * np.c_[np.outer(times - BURN, [1, 0, 0]), [[1, 0, 0]] * len(times)]


def assert_covers(samples, start, stop, truth=states, atol=1e-6):
    curve = Curve.from_samples(samples)
    assert_allclose(np.ptp(curve.domain), stop - start)
    times = np.linspace(start, stop, 50)
    assert_allclose(curve(curve.domain[0] + times - start), truth(times)[:, :3], rtol=0, atol=atol)


@pytest.mark.parametrize(
    ("start", "stop"),
    [
        (70, 410),
        (0, 410),
        (70, 660),
        (120, 410),
        (119.99, 420.01),
        (125, 175),
        (100, 130),
        (1, 659),
    ],
)
def test_curve_covers_the_useable_span(start, stop):
    samples = read(oem(padded(start, stop)))
    assert_covers(samples, start, stop)
    assert f"s since {date(start)}" in str(samples)


def test_padding_serves_coarse_rows():
    times = 10 * TIMES
    assert_covers(read(oem(padded(1900, 2300, times))), 1900, 2300, atol=1e-3)


def test_rows_within_the_span_are_the_files_own():
    assert_array_equal(read(oem(padded(70, 410))).points[1:-1], read(oem()).points[2:7])
    assert_array_equal(read(oem(padded(120.0004, 420))).points, read(oem()).points[2:8])
    assert_array_equal(read(oem(padded(-30, 700))).points, read(oem()).points)
    assert_array_equal(read(oem(padded(70, 410)), (0, 1, 2, 3)).points, read(oem()).points)


@pytest.mark.parametrize(("start", "stop"), [(410, 70), (70, 70), (120, 120), (700, 800)])
def test_empty_span_keeps_every_row(start, stop):
    with pytest.warns(CurveWarning, match="USEABLE_START_TIME"):
        assert len(read(oem(padded(start, stop))).points) == len(TIMES)


def two_padded_blocks(push):
    return oem(padded(0, BURN, TIMES[:9]), padded(BURN, 660, TIMES[3:], pushed(TIMES[3:], push)))


def two_segments(push, times=TIMES, width=6):
    rows = np.where(times[:, None] < BURN, states(times), pushed(times, push))[:, :width]
    boundaries = f"BEGIN SegmentBoundaryTimes\n0\n{BURN}\n660\nEND SegmentBoundaryTimes"
    kind = "TimePosVel" if width == 6 else "TimePos"
    return stk(times, rows, kind, f"DistanceUnit km\n{boundaries}")


@pytest.mark.parametrize("push", [1e-3, 0.02])
@pytest.mark.parametrize("write", [two_padded_blocks, two_segments])
def test_burn_between_rows_divides_two_blocks_that_meet(write, push):
    content = write(push)
    for block in None, [0, 1]:
        with pytest.raises(CurveError, match=r"block 1 follows a manoeuvre.*\n.*30.*\n.*30"):
            read(content, block=block)
    assert_covers(read(content, block=0), 0, BURN)
    assert_covers(read(content, block=1), BURN, 660, lambda times: pushed(times, push))


def test_blocks_that_continue_between_rows_are_joined():
    samples = read(two_padded_blocks(0))
    assert_array_equal(samples.xi, TIMES)
    assert_covers(samples, 0, 660)


@pytest.mark.parametrize(
    "times",
    [TIMES, np.union1d(TIMES, BURN), np.delete(TIMES, [3, 4, 5])],
    ids=["no row", "one", "gap"],
)
@pytest.mark.parametrize("width", [3, 6])
def test_boundary_without_its_two_rows_is_never_joined_in_silence(times, width):
    content = two_segments(0, times, width)
    with pytest.raises(CurveError, match="block="):
        read(content)
    with pytest.warns(CurveWarning, match="may hide a manoeuvre"):
        assert_array_equal(read(content, block=[0, 1]).xi, times)


def test_segment_is_not_carried_across_a_gap():
    assert read(two_segments(0, np.delete(TIMES, [3, 4, 5])), block=0).xi[-1] == 120


def test_boundary_between_dated_rows():
    form = "%d %b %Y %T.000"
    heading = f"TimeFormat UTCG\nDistanceUnit km\nBEGIN SegmentBoundaryTimes\n{date(BURN, form)}\n"
    content = stk(heading=heading + "END SegmentBoundaryTimes", form=form)
    assert_covers(read(content, block=0), 0, BURN)
    assert_covers(read(content, block=1), BURN, 660)


@pytest.mark.parametrize("rounding", [-4e-4, 4e-4])
def test_boundary_with_fewer_digits_than_its_rows(rounding):
    times = np.sort(np.append(TIMES, [BURN + rounding] * 2))
    assert_array_equal(read(two_segments(0, times)).xi, np.unique(times))


@pytest.mark.parametrize("times", [[0, 60, 63], [0, 4, 64, 70], [0, 60, 120, 121]])
def test_few_states_with_a_short_step_keep_their_bend(times):
    assert_covers(read(oem(oem_block(np.array(times, float)))), 0, times[-1], atol=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_rounded_numbers_between_rows_are_no_manoeuvre(seed):
    joint, times = np.random.default_rng(seed).uniform(30, 80), TIMES / 6
    first, second = ((t, states(t).round(6)) for t in (times, times + 3))
    content = oem(padded(0, joint, *first), padded(joint, 113, *second))
    with warnings.catch_warnings(action="ignore"):
        assert_covers(read(content, block=[0, 1]), 0, 113, atol=1e-4)
