"""Orbit files, against the closed form of the orbit that they hold."""

import re
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from phodcos_core import Curve, CurveError, CurveWarning

from ..files import (
    EPOCH,
    RATE,
    TIMES,
    covariance,
    date,
    freeflyer,
    gmat,
    horizons,
    horizons_json,
    oem,
    oem_block,
    oem_xml,
    read,
    states,
    stk,
)

DAY, AU = 86400, 149597870.7
STATES = states()
WITH_ACCELERATIONS = np.hstack([STATES, -(RATE**2) * STATES[:, :3]])
NDM, BARE_XML = "<ndm>{}</ndm>", oem_xml().partition("\n")[2]
EARLY, LATE = TIMES[:7], TIMES[6:]


def named(name, start, stop):
    return oem_block(TIMES[start:stop], OBJECT_NAME=name, REF_FRAME=f"FRAME {name}")


# The content, then the seconds in its unit of xi and the kilometres in its unit of length.
FILES = {
    "oem": (oem(), 1, 1),
    "oem day of year": (oem(oem_block(form="%Y-%jT%H:%M:%S")), 1, 1),
    "oem ending in Z": (oem(oem_block(form="%Y-%jT%H:%M:%S.%fZ")), 1, 1),
    "oem accelerations": (oem(oem_block(rows=WITH_ACCELERATIONS)), 1, 1),
    "oem covariance": (oem(oem_block(EARLY), covariance(), oem_block(LATE), covariance()), 1, 1),
    "oem xml": (oem_xml(), 1, 1),
    "oem xml with a comment": (oem_xml().replace("<data>", "<data><C>a\n# b\n,\n% c</C>"), 1, 1),
    "oem underscores": (oem(*map(named, ["A B", "a_b", "A   B"], [0, 4, 8], [5, 9, 12])), 1, 1),
    "stk": (stk(), 1, 1),
    "stk under its count": (stk().replace("Points 12", "Points 100"), 1, 1),
    "stk with comments": (
        re.sub(r"(?m)(?<=\w)$", " # a 1", stk(heading="#NOTE!\nDistanceUnit km")),
        1,
        1,
    ),
    "stk in metres by default": (stk(rows=STATES * 1000, heading=""), 1, 1e-3),
    "stk feet": (stk(rows=STATES / 0.3048e-3, heading="DistanceUnit Feet"), 1, 0.3048e-3),
    "stk accelerations": (stk(rows=WITH_ACCELERATIONS, kind="TimePosVelAcc"), 1, 1),
    "stk minutes": (stk(TIMES / 60, STATES, heading="TimeFormat EpMin\nDistanceUnit km"), 60, 1),
    "stk dates": (stk(heading="TimeFormat UTCG\nDistanceUnit km", form="%d %b %Y %T.000"), 1, 1),
    "stk covariance": (stk().replace("END", "CovarianceTimePos\n0 1 0 0 1 0 1\nEND"), 1, 1),
    "horizons": (horizons(), DAY, 1),
    "horizons states": (horizons(["X Y Z", "VX VY VZ"]), DAY, 1),
    "horizons uncertainties": (horizons(["X Y Z", "VX VY VZ", "X_s Y_s Z_s"]), DAY, 1),
    "horizons km and days": (horizons(units="KM-D"), DAY, 1),
    "horizons au": (horizons(units="AU-D"), DAY, AU),
    "horizons csv": (horizons(style="csv"), DAY, 1),
    "horizons JDCT": (horizons(style="bare", time="JDCT"), DAY, 1),
    "horizons JDCT csv": (horizons(style="csv", time="JDCT"), DAY, 1),
    "horizons json": (horizons_json(), DAY, 1),
    "horizons indented json": (horizons_json(2), DAY, 1),
    "gmat": (gmat(), DAY, 1),
    "gmat seconds": (gmat("ElapsedSecs", ["Sat"]), 1, 1),
    "gmat days": (gmat("ElapsedDays"), DAY, 1),
    "gmat dates": (gmat("UTCGregorian"), 1, 1),
    "gmat in capitals": (gmat("UTCGregorian").upper(), 1, 1),
    "gmat commas": (gmat("UTCGregorian", gap=","), 1, 1),
    "gmat header again": (gmat(times=EARLY) + gmat(times=LATE), DAY, 1),
    "freeflyer": (freeflyer(), 60, 1),
    "freeflyer epoch": (freeflyer("Epoch", "Days", lambda t: 30369.5 + t / DAY), DAY, 1),
    "freeflyer dates": (freeflyer("EpochText", "", lambda t: date(t, "%b %d %Y %T.%f000")), 1, 1),
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name", FILES)
def test_orbit_is_recovered(name, line_end):
    content, seconds, kilometres = FILES[name]
    samples = read(content.replace("\n", line_end))
    assert_allclose(samples.points * kilometres, STATES[:, :3], atol=1e-8)
    assert_allclose((samples.xi - samples.xi[0]) * seconds, TIMES, atol=1e-4)
    assert_allclose(samples.velocities * kilometres / seconds, STATES[:, 3:], atol=1e-8)


@pytest.mark.parametrize(
    "content",
    [stk(rows=STATES[:, :3], kind="TimePos"), horizons(["X Y Z"]), horizons(["X Y Z", "LT RG RR"])],
    ids=["stk", "horizons 1", "horizons 4"],
)
def test_positions_alone(content):
    samples = read(content)
    assert_allclose(samples.points, STATES[:, :3])
    assert samples.velocities is None


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("oem", ["X_DOT", "unit='km'", "s since 2024-02-28T23:55", "EME2000", "EARTH", "UTC"]),
        ("stk in metres by default", ["unit='m'", "m/s", "frame='ICRF'", "centre='Earth'"]),
        ("horizons json", ["JDTDB", "xi_unit='d'", "86400", "ICRF", "Earth (399)", "Probe"]),
        ("gmat", ["Sat.A1ModJulian", "frame='EarthMJ2000Eq'", "centre='Earth'"]),
    ],
)
def test_printing_shows_what_was_found(name, facts):
    printed = str(read(FILES[name][0]))
    assert [fact for fact in facts if fact not in printed] == []


PUSHED = states(LATE) + 1e-5 * np.eye(6)[3]
ELAPSED = (LATE - LATE[0])[:, None]
THRUSTING = states(LATE) + 1e-5 * np.hstack([ELAPSED**2 / 2 * [1, 0, 0], ELAPSED * [1, 0, 0]])


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (oem_block(LATE, PUSHED), "manoeuvre.*1e-05 km/s"),
        (oem_block(LATE, THRUSTING), "manoeuvre.*acceleration"),
        (oem_block(LATE, states(LATE) + np.eye(6)[0]), "position by 1 km"),
        (oem_block(LATE, REF_FRAME="ITRF2000"), "another frame"),
        (oem_block(LATE, CENTER_NAME="MOON"), "another centre"),
        (oem_block(LATE, OBJECT_NAME="OTHER"), "another object"),
        (oem_block(LATE + 600), "gap"),
        (oem_block(LATE - 120), "back in time"),
    ],
    ids=range(8),
)
def test_blocks_that_do_not_continue_are_listed(second, cause):
    content = oem(oem_block(EARLY), second)
    with pytest.raises(CurveError, match=rf"(?s){cause}.*block=.*\n  0: .*7 rows.*\n  1: .*6 rows"):
        read(content)
    assert_allclose(read(content, block=0).points, STATES[:7, :3])
    assert_array_equal(read(content, block=1).points, read(oem(second)).points)
    assert_array_equal(read(content, block=1).xi, LATE - LATE[0])


@pytest.mark.parametrize("step", [1, 60, 300, 900])
@pytest.mark.parametrize("decimals", [5, 9, 15])
@pytest.mark.parametrize("count", [2, 3, 4, 10])
def test_blocks_that_continue_are_joined_at_any_step_and_rounding(step, decimals, count):
    times = step * np.arange(5.0 * count - 4)
    parts = [times[start : start + count] for start in range(0, len(times) - 1, count - 1)]
    content = oem(*(oem_block(part, states(part).round(decimals)) for part in parts))
    assert_array_equal(read(content).xi, times)


def test_only_a_gap_can_be_joined_on_request():
    assert_array_equal(read(oem(oem_block(EARLY), oem_block(LATE[1:])), block=[0, 1]).xi, TIMES)
    with pytest.raises(CurveError, match="manoeuvre"):
        read(oem(oem_block(EARLY), oem_block(LATE, PUSHED)), block=[0, 1])


@pytest.mark.parametrize(
    "write",
    [oem_block, stk, lambda times, rows: gmat(times=times, rows=rows)],
    ids=["oem", "stk", "gmat"],
)
def test_repeated_time_marks_a_manoeuvre(write):
    content = write(np.concatenate([EARLY, LATE]), np.vstack([states(EARLY), PUSHED]))
    with pytest.raises(CurveError, match=r"manoeuvre.*block="):
        read(content)
    assert_allclose(read(content, block=1).points, PUSHED[:, :3])


def test_stk_segment_boundary():
    heading = "BEGIN SegmentBoundaryTimes\n0\n360\n660\nEND SegmentBoundaryTimes"
    times = np.concatenate([EARLY, LATE])
    assert_array_equal(read(stk(times, heading=heading)).xi, TIMES)
    with pytest.raises(CurveError, match="block="):
        read(stk(rows=np.vstack([STATES[:6], PUSHED]), heading=heading))


def test_padding_outside_the_useable_span_is_left_out():
    first = oem_block(TIMES[:9], USEABLE_STOP_TIME=date(360))
    second = oem_block(TIMES[4:], USEABLE_START_TIME=date(360))
    assert_allclose(read(oem(first, second)).points, STATES[:, :3])


def test_two_spacecraft():
    content = gmat(owners=["Sat.EarthMJ2000Eq", "Chaser.EarthMJ2000Eq"])
    with pytest.raises(CurveError, match=r"(?s)Which.*block=.*0: Sat.*1: Chaser"):
        read(content)
    names = ["Sat.A1ModJulian", *(f"Chaser.EarthMJ2000Eq.{axis}" for axis in "XYZ")]
    for samples in read(content, block="chaser"), read(content, block=1), read(content, names):
        assert_allclose(samples.points, 2 * STATES[:, :3])
        assert_allclose(samples.velocities, 2 * DAY * STATES[:, 3:])


def test_report_without_a_time_or_frame_claims_no_unit():
    content = "A.X A.Y A.Z B.X B.Y B.Z\n1 2 3 4 5 6\n"
    with pytest.raises(CurveError, match=r"(?s)block=.*0: A.*1: B"):
        read(content)
    assert_array_equal(read(content, block="B").points, [[4, 5, 6]])
    assert "km" not in str(read(content, block="B"))


def test_indices_beside_a_date_with_spaces():
    content = gmat("UTCGregorian")
    assert_allclose(read(content, (0, 1, 2, 3)).points, STATES[:, :3])
    assert_allclose(read(content, (4, 5, 6)).points, STATES[:, 3:])
    # With no header, indices that all fall on numbers count each part of the date.
    assert_allclose(read(content.partition("\n")[2], (4, 5, 6)).points, STATES[:, :3])


def test_horizons_rows_copied_without_their_heading():
    samples = read(horizons().partition("$$SOE\n")[2].partition("$$EOE")[0])
    assert_allclose(samples.velocities, DAY * STATES[:, 3:], atol=1e-8)


def test_horizons_saved_again_by_a_spreadsheet():
    lines = horizons(style="csv").splitlines()
    samples = read("".join('"{}"\n'.format(line.replace(",", '";"')) for line in lines))
    assert_allclose(samples.velocities, DAY * STATES[:, 3:], atol=1e-8)
    assert "frame='ICRF'" in str(samples)


@pytest.mark.parametrize("block", [1, -1, True, 0.0, "", "other", [], [0, 0], {}])
def test_bad_block(block):
    with pytest.raises(CurveError, match="block="):
        read(oem(), block=block)


@pytest.mark.parametrize(("system", "elapsed"), [("UTC", 121), ("TAI", 120)])
def test_leap_second(system, elapsed):
    content = oem(oem_block(TIMES[4:7:2], TIME_SYSTEM=system))
    content = content.replace("2024-02-28", "2016-12-31").replace("2024-02-29", "2017-01-01")
    assert_array_equal(read(content).xi, [0, elapsed])


def test_every_leap_second_is_counted():
    start, stop = datetime(1972, 1, 1), datetime(2024, 1, 1)
    times = np.array([(day - EPOCH).total_seconds() for day in (start, stop)])
    # TAI − UTC grew from 10 s to 37 s.
    assert read(oem(oem_block(times))).xi[1] == (stop - start).total_seconds() + 27


def test_horizons_calendar_dates_give_exact_seconds():
    samples = read(horizons(), ("calendar date", "x", "y", "z"))
    assert_array_equal(samples.xi, TIMES)
    assert_allclose(samples.velocities, STATES[:, 3:])


def test_stop_time_between_steps_is_only_a_doubt():
    with pytest.warns(CurveWarning, match="STOP_TIME"):
        assert len(read(oem(oem_block(STOP_TIME=date(TIMES[-1] + 20)))).points) == len(TIMES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (oem().replace("_OEM_", "_OPM_"), "CCSDS OPM"),
        (oem_xml().replace("oem", "opm"), "CCSDS OPM"),
        (NDM.format(f"<omm><metadata/></omm>{BARE_XML}"), "NDM.*OMM.*OEM"),
        ('<?xml version="1.0"?>\n<gpx><metadata/></gpx>\n', "GPX.*XML"),
        ('<kml xmlns="a"></kml>', "KML"),
        ('{"points": [[1, 2], [3, 4]]}', "JSON"),
        ("[\n[1, 2, 3],\n[4, 5, 6]\n]", "JSON"),
        ('{"x": 1, "y": 2}\n{"x": 3, "y": 4}\n', "JSON"),
        ("[" * 10_000, "JSON"),
        ("x,y\n1,2\n3,\x004\n", "Line 3 holds a NUL byte, so"),
        (stk(kind="LLATimePosVel"), "angles"),
        (stk(heading="TimeFormat Fortnights"), "Fortnights"),
        (horizons(["VX VY VZ"]), "velocities alone"),
        (horizons(["LT RG RR"], "csv"), "ranges alone"),
        (horizons(["EC QR IN", "OM W Tp"]), "orbital elements"),
        ('{"signature": {}, "error": "No such object"}', "No such object"),
    ],
    ids=range(16),
)
def test_other_kinds_are_named(content, message):
    with pytest.raises(CurveError, match=message):
        read(content)


def test_oem_element_opens_alone_or_in_its_container():
    for content in BARE_XML, NDM.format(BARE_XML):
        assert_allclose(read(content).points, STATES[:, :3])


def test_block_is_found_by_either_spelling_of_its_name():
    assert len(read(FILES["oem underscores"][0], block="A_B").points) == len(TIMES)


@pytest.mark.parametrize("name", ["T", "P", "V", "Pos", "Vel", "Position", "Time", "X", "UT"])
@pytest.mark.parametrize("frame", ["", ".EarthFixed"])
def test_any_name_of_a_spacecraft(name, frame):
    samples = read(gmat("ElapsedSecs", [name + frame]).replace("Sat", name))
    assert_array_equal(samples.xi, TIMES)
    assert_allclose(np.c_[samples.points, samples.velocities], STATES)
    with pytest.raises(CurveError, match=rf"(?s)0: Sat.*1: {name}"):
        read(gmat("ElapsedSecs", ["Sat", name + frame]))


def test_dotted_names_of_a_plain_table():
    samples = read("t,Pos.X,Pos.Y,Vel.X,Vel.Y,Rot.X,Rot.Y\n0,0,0,1,2,7,7\n1,1,2,1,2,7,7\n")
    assert_array_equal(samples.velocities, [[1, 2, 0]] * 2)


def test_more_rows_than_the_count_are_a_doubt():
    with pytest.warns(CurveWarning, match="NumberOfEphemerisPoints is 5"):
        assert len(read(stk().replace("Points 12", "Points 5")).points) == 12


@pytest.mark.parametrize("step", [3000, 3600, 4800, 7200])
@pytest.mark.parametrize("write", [lambda t: oem(oem_block(t)), stk, lambda t: gmat(times=t)])
def test_sparse_rows_are_not_blamed_on_units(write, step):
    with pytest.raises((CurveError, CurveWarning), match="too sparse") as caught:
        Curve.from_samples(read(write(step * np.arange(7.0))))
    assert not re.search("unit|burn", str(caught.value))
