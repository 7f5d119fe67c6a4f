"""Dates, footers, grouped digits, angles and velocities in ordinary tables."""

import subprocess
import sys
import textwrap

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phodcos_core as ph
from phodcos_core import CurveError, CurveWarning

from .files import TIMES, cells, read, states

DAY = 86400
TABLE = "t,x,y,z\n0,1,2,3\n1,4,5,6\n2,7,8,10\n"


def dated(*dates, label="date", gap=","):
    return f"{label}{gap}x{gap}y\n" + "".join(
        f"{cell}{gap}{row}{gap}2\n" for row, cell in enumerate(dates)
    )


@pytest.mark.parametrize("gap", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    ("first", "second", "seconds"),
    [
        ("31.01.2024 12:00", "01.02.2024 12:30", DAY + 1800),
        ("31. 1. 2024 12:00", "1. 2. 2024 12:00", DAY),
        ("12/01/2024", "13/01/2024", DAY),
        ("01/12/2024", "01/13/2024", DAY),
        ("31/01/24", "01/02/24", DAY),
        ("01/02/2024 10:00", "01/02/2024 11:00", 3600),  # the order does not matter
        ("1/31/2024 1:00 PM", "2/1/2024 12:00 AM", 11 * 3600),
        ('"1/31/24 11:00:30 a.m."', '"1/31/24 12:00:00 p.m."', 3570),
        ("31 Jan 2024 12:00:00.000", "1 Feb 2024 12:00:00.125", DAY + 0.125),
        ("31-Jan-24", "01-Mar-24", 30 * DAY),
        ('"January 31st, 2024"', '"February 1st, 2024"', DAY),
        ("31-Dec-68", "01-Jan-69", DAY),  # no year of two digits starts a new century
        ("31-Dec-75", "01-Jan-76", DAY),
        ("31/12/68", "01/01/69", DAY),
        ("28-Feb-00", "01-Mar-00", 2 * DAY),
        ("30 Sept 2024", "1 OCTOBER 2024", DAY),
        ("2024-Jan-31T12:00+01:00", "2024-Jan-31T12:00Z", 3600),
        ('"Wed, 31 Jan 2024 12:00:00 GMT"', '"Thu, 1 Feb 2024 12:00:00 +0100"', DAY - 3600),
        ("2024-031T12:00:00", "2024-02-01T12:00:00", DAY),
        ("20240131T120000Z", "20240131T140000+0100", 3600),
        ("2024/01/31", "2024/02/01", DAY),
        ("2024/366 12:00:00", "2025/001 12:00:00", DAY),
        ("20240131", "20240201", DAY),
        ("20240131235959", "20240201000001", 2),
        ("2016-12-31T23:59:60.5", "2017-01-01T00:00:00", 0.5),
    ],
)
def test_dates(first, second, seconds, gap):
    samples = read(dated(first, second, gap=gap))
    assert_array_equal(samples.xi, [0, seconds])
    assert_array_equal(samples.points, [[0, 2, 0], [1, 2, 0]])


@pytest.mark.parametrize("order", ["yy/mm/dd", "YY-MMM-DD", "yy-mon-dd", "yymmmdd"])
def test_header_orders_dates_with_a_month_name(order):
    dates = "24-Mar-05", "24-Mar-06"
    assert read(dated(*dates, label=f"date ({order})")).xi[1] == DAY
    assert read(dated(*dates, label="date (dd-mmm-yy)")).xi[1] == 365 * DAY
    with pytest.warns(CurveWarning, match="ambiguous"):
        assert read(dated(*dates)).xi[1] == 365 * DAY


def test_date_and_clock_in_two_columns():
    samples = read("Date;Time;x;y\n31.01.2024;23:00;1;2\n01.02.2024;01:00;3;4\n")
    assert_array_equal(samples.xi, [0, 7200])


def test_open_order_of_day_and_month_is_asked_for():
    dates = "01/02/2024", "02/02/2024"
    with pytest.raises(CurveError, match=r"Line 2.*day and month.*date \(dd/mm/yyyy\)"):
        read(dated(*dates))
    assert read(dated(*dates, label="date (dd/mm/yyyy)")).xi[1] == DAY
    assert read(dated(*dates, label="date (mm/dd/yyyy)")).xi[1] == 31 * DAY
    assert read(dated(*dates * 3000, "13/02/2024")).xi[1] == DAY


@pytest.mark.parametrize(
    "dates",
    [
        ("31/01/2024", "02/13/2024"),
        ("31 Jan 2024", "30 Feb 2024"),
        ("31 Jan 2024", "Feb 2024"),
        ("31 Jan 24", "32 Jan 24"),
        ("20240131", "20240232"),
        ("2023-365T00:00:00", "2023-366T00:00:00"),
        ("1/31/2024 1:00 PM", "1/31/2024 14:00 AM"),
        ("31.01.2024 12:00:00", "31.01.2024 12:00:60"),
    ],
)
def test_bad_date_is_named(dates):
    with pytest.raises(CurveError, match="Line 3, column 1"):
        read(dated(*dates))


def test_serial_numbers_are_no_dates():
    assert read(dated("2024-001", "2024-002", label="sample")).xi is None


@pytest.mark.parametrize("x", [12, 1230, -1230])
@pytest.mark.parametrize("date", ["2024-01-3{}", "3{} Jan 2024", "2024-01-3{} 10:00"])
def test_number_after_a_spaced_date_is_no_part_of_it(date, x):
    samples = read("".join(f"{date.format(day)} {x} {day} 5\n" for day in (0, 1)))
    assert_array_equal(np.c_[samples.xi, samples.points], [[0, x, 0, 5], [DAY, x, 1, 5]])


def test_unclear_dates_under_another_name_do_not_hold_up_the_points():
    assert read(dated("31.01.2024", "01.02.2024", label="Datum")).xi[1] == DAY
    for dates in ("01.02.2024", "02.02.2024"), ("31.01.2024", "31.01.2024"):
        with pytest.warns(CurveWarning, match="'surveyed' was not taken as xi"):
            samples = read(dated(*dates, label="surveyed"))
        assert samples.xi is None and samples.columns == {"x": "x", "y": "y"}


@pytest.mark.parametrize(
    ("label", "first"), [("date", 45322.5), ("Time", 45322.5), ("date", 3), ("time", 20240130)]
)
def test_numbers_that_may_be_dates(label, first):
    with pytest.warns(CurveWarning, match="taken as plain numbers"):
        assert_array_equal(read(dated(first, first + 1, label=label)).xi, [first, first + 1])
    assert read(dated(first, first + 1, label=f"{label} (days)")).xi[0] == first


@pytest.mark.parametrize("gap", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "footer",
    [
        "Total,12,15,19",
        "Mean,4,5,6\nMax,7,8,10",
        "Summe:,12,15,19",
        "Σ,12,15,19",
        "-----\nEnd of data",
        "---,---,---,---\nTotal,12,15,19",
        "Generated by Logger 2.1 on 2024-01-31",
        "(3 rows)",
        "© 2024 Survey Office",
    ],
)
def test_footer_is_skipped_and_quoted(footer, gap):
    footer = footer.replace(",", gap)
    with pytest.warns(CurveWarning, match="line 5") as caught:
        samples = read(TABLE.replace(",", gap) + footer + "\n")
    assert_array_equal(samples.xi, [0, 1, 2])
    assert all(repr(line) in str(caught[0].message) for line in footer.split("\n"))


@pytest.mark.parametrize("footer", ["Total,1,4", ",1,4", "Max,1,2", "Saved 02.02.2024"])
def test_footer_under_dates(footer):
    with pytest.warns(CurveWarning, match="line 4"):
        assert len(read(dated("31.01.2024", "01.02.2024") + footer).points) == 2


def test_date_alone_is_a_damaged_row():
    with pytest.raises(CurveError, match="Line 4"):
        read(dated("Jan 31 2024", "Feb 1 2024") + "Feb 2 2024\n")


def test_totals_without_a_label():
    for totals in ",12,15,19\n", ",,,19\n":
        with pytest.warns(CurveWarning, match="footer"):
            assert len(read(TABLE + totals).points) == 3


@pytest.mark.parametrize("header", ["x,y\n", ""])
def test_whole_row_of_sums_is_left_out_unless_it_stands_twice(header):
    content = header + "1,2\n3,4\n5,6\n7,9\n16,21\n"
    with pytest.warns(CurveWarning, match="'16,21', is the sum .* left out.* twice"):
        assert_array_equal(read(content).points[-1], [7, 9, 0])
    assert_array_equal(read(content + "16,21\n").points[-1], [16, 21, 0])


def test_point_that_happens_to_be_a_sum_is_kept():
    with pytest.warns(CurveWarning, match="is the sum .* kept"):
        assert len(read("x,y\n0,0\n1,0\n0,1\n0,0\n1,1\n").points) == 5
    angles = np.linspace(0, 2 * np.pi, 41)
    eight = "".join(f"{np.sin(angle)},{np.sin(2 * angle)}\n" for angle in angles)
    assert len(read(eight).points) == 41


@pytest.mark.parametrize(
    "tail", ["3,1,2\nTotal,1,2,3", "Total,12,15,19\n3,1,2,3", "x3,1,2,3", ",1,2,3", "ERROR"]
)
def test_damaged_row_is_no_footer(tail):
    with pytest.raises(CurveError, match="Line 5"):
        read(TABLE + tail + "\n")


@pytest.mark.parametrize(
    "row",
    [
        '"1,200.5","-1,000,000"',
        '1200.5,"-1,000,000"',
        "1,200.5\t-1,000,000",
        "1.200,5;-1.000.000",
        "1 200,5;-1\xa0000\xa0000",
        "1'200.5;-1'000'000",
    ],
)
def test_thousands(row):
    assert_array_equal(read(f"{row}\n{row}\n").points, [[1200.5, -1e6, 0]] * 2)


@pytest.mark.parametrize("row", ['"1,20.5",2', '"1,200",2', '"1,200.5","2,5"', "1,200.5,2"])
def test_unclear_thousands(row):
    with pytest.raises(CurveError, match="Line 2"):
        read(f"x,y\n{row}\n3,4\n5,6\n")


@pytest.mark.parametrize("names", ["lat,lon", "Latitude (deg),Longitude (deg)", "gps_lat,gps_lng"])
def test_angles_are_explained_by_a_conversion_that_runs(names, tmp_path):
    file = tmp_path / "track.csv"
    rows = "".join(f"{i},{60 + i * i / 1e4},{10 + i / 1e3},{5 + i}\n" for i in range(8))
    file.write_text(f"time,{names},alt\n{rows}")
    with pytest.raises(CurveError, match=r"are angles.*metres") as caught:
        ph.read_samples(file)
    code = str(caught.value).partition("\n")[2].partition("\nOther columns")[0]
    scope = {"ph": ph, "np": np, "file": file}
    exec(textwrap.dedent(code), scope)
    # A degree of latitude is 111.2 km, and one of longitude half that at 60° north.
    assert_allclose(scope["curve"](7.0), [7e-3 * 55600, 49e-4 * 111200, 12], rtol=1e-3)


def with_velocities(header, seconds=1, speed=1):
    rows = np.column_stack([TIMES / seconds, states()[:, :3], states()[:, 3:] * speed])
    return header + "\n" + "".join(cells(row, ",") + "\n" for row in rows)


@pytest.mark.parametrize(
    ("header", "seconds", "speed"),
    [
        ("t,x,y,z,vx,vy,vz", 1, 1),
        ("t,x,y,z,x_dot,y_dot,z_dot", 60, 1),
        ("jd,x,y,z,vel_x,vel_y,vel_z", DAY, 1),
        ("t (h),x (km),y (km),z (km),vx (m/s),vy (m/s),vz (m/s)", 3600, 1000),
        ("t_ms,x_km,y_km,z_km,vx_km_h,vy_km_h,vz_km_h", 1e-3, 3600),
    ],
)
def test_velocities_are_per_unit_of_xi(header, seconds, speed):
    samples = read(with_velocities(header, seconds, speed))
    assert_allclose(samples.velocities, states()[:, 3:] * seconds)


@pytest.mark.parametrize("speed", [-1, 0, 1.05, 7, [1, -1, 1]])
def test_velocities_that_disagree_are_left_out(speed):
    with pytest.warns(CurveWarning, match="disagree"):
        assert read(with_velocities("t,x,y,z,vx,vy,vz", speed=speed)).velocities is None


@pytest.mark.parametrize("header", ["", "a,b,c,d,e,f,g"])
@pytest.mark.parametrize("seconds", [1, 60])
def test_seven_columns_give_the_velocities(header, seconds):
    content = with_velocities(header, seconds)
    with pytest.raises(CurveError, match=r"\(xi, x, y, z, vx, vy, vz\)"):
        read(content)
    samples = read(content, range(7))
    assert_allclose(np.c_[samples.points, samples.velocities / seconds], states())
    planar = read(content, {"vy": 4, "vx": 6, "y": 1, "x": 3, "xi": 0})
    assert_allclose(planar.velocities, states()[:, [5, 3, 0]] * [seconds, seconds, 0])


def test_velocities_that_were_asked_for_are_never_left_out():
    with pytest.warns(CurveWarning, match="taken as per unit of xi"):
        samples = read(with_velocities("", speed=7), range(7))
    assert_allclose(samples.velocities, 7 * states()[:, 3:])
    with pytest.raises(CurveError, match="Line 2, column 7"):
        read("0,0,0,0,1,1,1\n1,1,1,1,1,1,nan\n2,2,2,2,1,1,1\n", range(7))


def test_velocities_need_a_time_and_every_cell():
    assert read(with_velocities("t,x,y,z,vx,vy,vz"), ("x", "y", "z")).velocities is None
    with pytest.warns(CurveWarning, match="left out. Line 2"):
        assert read("t,x,y,vx,vy\n0,0,0,nan,1\n1,1,1,1,1\n2,2,2,1,1\n").velocities is None


def test_reader_loads_no_table_library():
    script = (
        "import io, sys, phodcos_core as ph\n"
        "ph.read_samples(io.StringIO('31 Jan 2024 1:00 PM,1,2'))\n"
        "assert not {'dateutil', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
