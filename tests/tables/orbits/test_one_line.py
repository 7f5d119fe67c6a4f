"""From a file to a frame in one line."""

import io
from contextlib import nullcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import phodcos_core as ph

from ...curves import real_file
from ..files import TIMES, states
from .test_orbit_files import FILES

TOL = 1e-3  # km


@pytest.mark.parametrize("name", ["oem covariance", "stk feet", "horizons", "gmat", "freeflyer"])
def test_path_follows_the_orbit_between_the_rows(name):
    content, seconds, kilometres = FILES[name]
    samples = ph.read_samples(io.StringIO(content))
    path = ph.parameterize(ph.Curve.from_samples(samples), TOL / kilometres)
    times = TIMES[:-1] + 30
    found = path.position(samples.xi[0] + times / seconds) * kilometres
    assert_allclose(found, states(times)[:, :3], rtol=0, atol=TOL)


@pytest.mark.parametrize(
    ("name", "count", "span", "doubt"),
    [
        ("artemis2.oem", 2106, 501495.168, "rows 156 to 157"),  # a jump in position, and burns
        ("gmat_two_blocks.oem", 245, 24000, None),  # its burn is of size zero
        ("stk_orbit.e", 34, 1980, None),
        ("freeflyer_molniya.txt", 865, 4320, None),
        ("horizons_artemis1.csv", 305, 304 / 12, "rows 61 to 62"),  # a lunar flyby between rows
        ("jpl_nrho.csv", 926, 1.580923823, None),
    ],
)
def test_real_file(name, count, span, doubt):
    samples = ph.read_samples(real_file(name))
    assert samples.velocities.shape == (count, 3)
    assert_allclose(np.ptp(samples.xi), span)
    with pytest.warns(ph.CurveWarning, match=doubt) if doubt else nullcontext():
        path = ph.parameterize(ph.Curve.from_samples(samples), TOL)
    assert np.linalg.norm(path.position(samples.xi) - samples.points, axis=1).max() <= TOL


def test_velocities_sharpen_a_two_body_orbit():
    samples = ph.read_samples(real_file("freeflyer_molniya.txt"))
    gravity, half_step = 398600.4415 * 60**2, 2.5  # km³/min² and min

    def rates(_, state):
        points, velocities = state.reshape(2, -1, 3)
        pull = -gravity * points / np.linalg.norm(points, axis=1, keepdims=True) ** 3
        return np.ravel([velocities, pull])

    start = np.ravel([samples.points[:-1], samples.velocities[:-1]])
    between = solve_ivp(rates, (0, half_step), start, "DOP853", rtol=1e-12).y[:, -1]

    def miss(curve):
        errors = curve(samples.xi[:-1] + half_step) - between.reshape(2, -1, 3)[0]
        return np.linalg.norm(errors, axis=1).max()

    without = ph.Curve.from_samples(samples.points, samples.xi)
    assert miss(ph.Curve.from_samples(samples)) < miss(without) / 100
