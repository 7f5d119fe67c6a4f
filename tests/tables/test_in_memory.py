"""Tables with `columns`, such as a DataFrame, are read as their file would be."""

import textwrap

import casadi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phodcos_core as ph

T = np.linspace(0, 2, 21)
X, Y, Z = np.cos(T), np.sin(T), T / 3
START = np.datetime64("2024-01-31T12:00:00", "ns")
ELAPSED = np.arange(21) * np.timedelta64(100, "ms")


class Array:
    """The least that a table can be."""

    def __init__(self, columns):
        self.data, self.columns = columns, list(columns)

    def __array__(self, dtype=None, copy=None):
        return np.column_stack(list(self.data.values()))


class Table(Array):
    def __getitem__(self, name):
        return self.data[name]


def assert_same(curve, expected):
    assert_allclose(curve.domain, expected.domain, rtol=1e-15)
    xi = np.linspace(*expected.domain, 47)
    assert_allclose(curve(xi), expected(xi), atol=1e-13)


@pytest.mark.parametrize("kind", [Array, Table])
@pytest.mark.parametrize(
    ("columns", "points", "xi"),
    [
        ({"time": T, "x": X, "y": Y}, np.c_[X, Y], T),
        ({"Y (m)": Y, "X (m)": X}, np.c_[X, Y], None),
        ({"x": X, "y": Y, "width": T}, np.c_[X, Y], None),
        ({"z": Z, "id": T, "y": Y, "t": T, "x": X}, np.c_[X, Y, Z], T),
        ({"Sat.ElapsedSecs": T, "Sat.X": X, "Sat.Y": Y}, np.c_[X, Y], T),
        ({0: X, 1: Y, 2: Z}, np.c_[X, Y, Z], None),
        ({3: X, 1: Y}, np.c_[X, Y], None),
        ({"column_0": X, "column_1": Y}, np.c_[X, Y], None),
    ],
)
def test_names_choose_the_columns_and_unnamed_ones_go_by_position(kind, columns, points, xi):
    assert_same(ph.Curve.from_samples(kind(columns)), ph.Curve.from_samples(points, xi))


@pytest.mark.parametrize("times", [START + ELAPSED, ELAPSED, (START + ELAPSED).astype(str)])
def test_dates_and_durations_become_seconds(times):
    table = Table({"time": times, "note": ["a,\tb\n"] * 21, "x": X, "y": Y})
    assert_same(ph.Curve.from_samples(table), ph.Curve.from_samples(np.c_[X, Y], T))


def test_velocities_and_a_given_xi_and_corners():
    table = Table({"t": T, "x": X, "y": Y, "vx": -Y, "vy": X})
    with_velocities = ph.Curve.from_samples(np.c_[X, Y], T, velocities=np.c_[-Y, X])
    assert_same(ph.Curve.from_samples(table), with_velocities)
    assert_same(ph.Curve.from_samples(table, 2 * T), ph.Curve.from_samples(np.c_[X, Y], 2 * T))
    assert_same(ph.Curve.from_polyline(table, 0.01), ph.Curve.from_polyline(np.c_[X, Y], 0.01))


def test_casadi_matrix_is_no_table():
    assert_same(ph.Curve.from_samples(casadi.DM(np.c_[X, Y])), ph.Curve.from_samples(np.c_[X, Y]))


def test_angles_get_a_conversion_that_runs():
    table = Table({"lat": 60 + Y / 1e3, "lon": 10 + X / 1e3})
    with pytest.raises(ph.CurveError, match=r"are angles.*metres") as caught:
        ph.Curve.from_samples(table)
    scope = {"ph": ph, "np": np, "file": table}
    exec(textwrap.dedent(str(caught.value).partition("\n")[2].partition("\nOther")[0]), scope)
    end = scope["curve"](scope["curve"].domain[1])
    assert_allclose(end[:2], [55.6 * (X[-1] - 1), 111.2 * Y[-1]], rtol=1e-3)


def test_unclear_names_get_a_remedy_that_works():
    table = Table({"time": T, "east": X, "north": Y})
    with pytest.raises(ph.CurveError, match=r"columns=.* to read_samples"):
        ph.Curve.from_samples(table)
    assert_array_equal(ph.read_samples(table, ("east", "north")).points[:, 1], Y)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"t": T, "x": np.where(T == 1, np.nan, X), "y": Y}, r"Row 10, column 2 \(x\)"),
        ({"t": T, "x": np.ma.array(X, mask=T == 1), "y": Y}, r"Row 10, column 2 \(x\)"),
        ({"x (km)": X, "y (m)": Y}, "different units"),
        ({"t": [], "x": [], "y": []}, "no rows"),
        ({"t": T, "x": np.c_[X, X], "y": Y}, r"column 2 \(x\)"),
    ],
)
def test_refusals(columns, message):
    with pytest.raises(ph.CurveError, match=message):
        ph.Curve.from_samples(Table(columns))
