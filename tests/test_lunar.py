import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import phodcos_core as ph
from phodcos_core import lunar

from .curves import distance, real_file

TIMES = np.linspace(0.01, lunar.PERIOD - 0.01, 301)


def test_orbit_matches_jpls_table_to_a_centimetre():
    samples = ph.read_samples(real_file("jpl_nrho.csv"))
    found = lunar.nrho(closed=True)(samples.xi)
    assert distance(found, samples.points).max() * lunar.LU_KM < 1e-5


def test_jacobi_constant_is_the_catalogues():
    r, v = lunar.nrho()(TIMES), lunar.nrho()(TIMES, 1)
    potential = (1 - lunar.MU) / distance(r, lunar.EARTH) + lunar.MU / distance(r, lunar.MOON)
    jacobi = (r[:, :2] ** 2).sum(axis=1) + 2 * potential - (v**2).sum(axis=1)
    assert_allclose(jacobi, 3.0415124854, rtol=0, atol=1e-10)


@pytest.mark.parametrize("frame", ["rotating", "inertial"])
def test_derivatives_match_finite_differences(frame):
    orbit = lunar.nrho(frame=frame)
    for nu in range(4):
        slope = (orbit(TIMES + 1e-6, nu) - orbit(TIMES - 1e-6, nu)) / 2e-6
        assert_allclose(orbit(TIMES, nu + 1), slope, atol=1e-6 * abs(slope).max())


def test_inertial_frame_is_centred_on_the_earth_and_does_not_turn():
    times = 4 * TIMES
    turned = Rotation.from_rotvec(np.outer(times, [0, 0, 1])).apply(
        lunar.nrho(4)(times) - lunar.EARTH
    )
    assert_allclose(lunar.nrho(4, "inertial")(times), turned, atol=1e-14)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frame": "lunar"}, "frame must be"),
        ({"periods": 0}, "periods must be"),
        ({"frame": "inertial", "closed": True}, "does not close"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ph.CurveError, match=message):
        lunar.nrho(**options)
