"""Clocks that are rounded, count leap seconds, start at zero, or run backwards."""

import ast
import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from phodcos_core import Curve, CurveError, CurveWarning

from ..files import RATE, TIMES, cells, gmat, horizons, oem, oem_block, read, states, stk

UNEVEN = np.append(0, np.cumsum(np.exp(np.random.default_rng(0).uniform(-1.5, 1.5, 14))))


def said(content, columns=None):
    """All warnings on the way from a file to a curve."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        Curve.from_samples(read(content, columns))
    return "\n".join(str(warning.message) for warning in caught)


def advised_columns(message):
    return ast.literal_eval(re.search(r"columns=(\{.*\})", message)[1])


def acceleration_error(samples, seconds=1):
    curve = Curve.from_samples(samples)
    xi = np.linspace(*curve.domain, 200)
    return abs(curve(xi, 2) / (seconds * RATE) ** 2 + curve(xi)).max() / 7000


@pytest.mark.parametrize("time", ["JDTDB", "JDCT"])
@pytest.mark.parametrize("style", ["labels", "csv"])
@pytest.mark.parametrize("groups", [["X Y Z"], ["X Y Z", "VX VY VZ"]])
def test_rounded_julian_dates_name_the_finer_column(groups, style, time):
    content = horizons(groups, style, time, times=np.arange(21.0))
    with pytest.warns(CurveWarning, match=rf"rounding.*{time}.*acceleration") as caught:
        read(content)
    assert acceleration_error(read(content, advised_columns(str(caught[0].message)))) < 1e-5


@pytest.mark.parametrize("step", [20, 60, 600])
def test_rounding_that_does_not_matter_gets_no_warning(step):
    assert acceleration_error(read(horizons(times=step * np.arange(21.0))), 86400) < 0.02


@pytest.mark.parametrize(
    "content",
    [
        gmat(times=UNEVEN / 20),
        gmat("UTCGregorian", times=5 * UNEVEN),
        oem(oem_block(UNEVEN.round(3), states(UNEVEN))),
        stk(UNEVEN.round(3), states(UNEVEN)),
    ],
    ids=["gmat days", "gmat dates", "oem", "stk"],
)
def test_rounding_is_not_blamed_on_a_burn(content):
    message = said(content)
    assert "rounding" in message and "burn" not in message


def test_exact_stamps_and_real_burns_are_not_blamed_on_rounding():
    times = UNEVEN.round(3)
    assert said(oem(oem_block(times))) == ""
    rows = states(times := 60 * np.arange(15) + times)
    push = 1e-3 * rows[7, 3:]
    rows[8:] += np.c_[np.outer(times[8:] - times[7:9].mean(), push), [push] * 7]
    for content in oem(oem_block(times, rows)), gmat(times=times, rows=rows):
        assert "burn" in said(content) and "rounding" not in said(content)


def test_wrong_velocities_are_not_blamed_on_rounding():
    samples = read(horizons())
    velocities = 1.001 * samples.velocities
    with pytest.warns(CurveWarning, match="velocities' unit"):
        Curve.from_samples(samples, samples.xi, smoothing=None, velocities=velocities)


def across_the_leap(content):
    return content.replace("2024-Feb-28", "2016-Dec-31").replace("2024-Feb-29", "2017-Jan-01")


@pytest.mark.parametrize("style", ["labels", "csv", "rows alone"])
@pytest.mark.parametrize(("time", "leaps"), [("JDUT", 1), ("JDTDB", 0)])
def test_ut_of_horizons_has_leap_seconds(style, time, leaps):
    content = across_the_leap(horizons(style=style.replace("rows alone", "labels"), time=time))
    if style == "rows alone":
        content = content.partition("$$SOE\n")[2].partition("$$EOE")[0]
    samples = read(content.replace("VX", "QX"), ("calendar date", "x", "y", "z"))
    assert_array_equal(samples.xi, TIMES + leaps * (TIMES >= 300))


def test_julian_dates_across_a_leap_second_name_the_calendar():
    header = "JDUT,Calendar Date (UT),x,y\n"
    rows = "2457754.4993,2016-Dec-31 23:59:00,0,1\n2457754.5007,2017-Jan-01 00:01:00,1,1\n"
    with pytest.warns(CurveWarning, match="leap second") as caught:
        read(header + rows)
    assert read(header + rows, advised_columns(str(caught[0].message))).xi[1] == 121


@pytest.mark.parametrize(("label", "elapsed"), [("utc", 121), ("time (UTC)", 121), ("time", 120)])
def test_header_that_says_utc(label, elapsed):
    rows = "2016-12-31T23:59:00,0,0\n2017-01-01T00:01:00,1,1\n"
    assert read(f"{label},x,y\n{rows}").xi[1] == elapsed


@pytest.mark.parametrize("system", ["MET", "MRT"])
@pytest.mark.parametrize("days", [(0, 1), (365, 366), (366, 367), (998, 999)])
def test_elapsed_epochs_count_days_from_zero(system, days):
    content = oem(oem_block(TIME_SYSTEM=system))
    for calendar, day in zip(["2024-02-28", "2024-02-29"], days, strict=True):
        content = content.replace(calendar, f"0000-{day:03}")
    assert_array_equal(read(content).xi, TIMES)
    with pytest.raises(CurveError, match="not a date"):
        read(content.replace(f"= {system}", "= UTC"))


@pytest.mark.parametrize(
    "content",
    [
        gmat("ElapsedSecs", times=-TIMES),
        gmat("UTCGregorian", times=-TIMES),
        stk(-TIMES),
        oem(oem_block(-TIMES)),
        "t x y z\n"
        + "".join(f"{-t} {cells(row[:3])}\n" for t, row in zip(TIMES, states(-TIMES), strict=True)),
    ],
    ids=["gmat", "gmat dates", "stk", "oem", "plain"],
)
def test_file_that_runs_backwards_is_framed(content):
    samples = read(content)
    assert_array_equal(samples.xi, -TIMES)
    times = -TIMES[1:] + 30
    assert_allclose(Curve.from_samples(samples)(times, 1), states(times)[:, 3:], atol=1e-6)
