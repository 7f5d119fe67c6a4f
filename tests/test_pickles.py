"""Released pickles name private modules and attributes, and must still open."""

import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from .curves import ROOT, distance, paper_curve
from .fixtures.write_pickles import curve_values, path_values

FIXTURES = ROOT / "tests" / "fixtures"  # never regenerate these
RELEASE = pickle.loads((FIXTURES / "release-0.2.pickle").read_bytes())
XI = np.linspace(0, 1, 101)


@pytest.mark.parametrize("kind", RELEASE["curves"])
def test_a_curve_of_release_0_2_has_its_values_and_can_be_fitted(kind):
    if kind == "derivatives" and sys.version_info[:2] != RELEASE["python"]:
        pytest.skip("it holds a function, which only the Python that wrote it can open")
    content, xi, expected = RELEASE["curves"][kind]
    curve = pickle.loads(content)
    assert type(curve) is ph.Curve
    # An orbit is integrated anew, by another SciPy.
    share = 1e-8 if "orbit" in kind else 1e-13
    for found, saved in zip(curve_values(curve, xi), expected, strict=True):
        assert_allclose(found, saved, rtol=0, atol=share * np.abs(saved).max())
    path = ph.parameterize(curve, tol=1e-5)
    assert path.closed == (kind in ("closed function", "closed samples", "polyline", "orbit"))
    assert distance(path.position(xi), expected[0]).max() <= 1e-5


@pytest.mark.parametrize("kind", RELEASE["paths"])
def test_a_path_of_release_0_2_has_its_values(kind):
    content, xi, expected = RELEASE["paths"][kind]
    path = pickle.loads(content)
    assert type(path) is ph.Path
    assert_allclose(path_values(path, xi), expected, rtol=0, atol=1e-12)


def test_samples_of_release_0_2_keep_their_velocities():
    samples = pickle.loads(RELEASE["samples"])
    assert samples.velocities.tolist() == [[1, 2, 0]] * 2
    assert_allclose(ph.Curve.from_samples(samples)(0.5), [0.5, 1, 0])


def test_pickles_of_release_0_1_still_open():
    pytest.importorskip("numpy._core", reason="NumPy 1.26.0 opens no pickle of NumPy 2's arrays")
    saved = pickle.loads((FIXTURES / "release-0.1.pickle").read_bytes())
    fresh = {
        "closed": ph.load(FIXTURES / "format-1.npz"),
        "open": ph.parameterize(paper_curve(), segments=4, continuity=2, certify=False),
    }
    for name, path in fresh.items():
        assert type(saved[name]) is ph.Path
        assert saved[name].error == pytest.approx(path.error)
        assert_allclose(saved[name].position(XI), path.position(XI), atol=1e-11)
        assert_allclose(saved[name].frame(XI), path.frame(XI), atol=1e-11)
    assert saved["samples"].points.tolist() == [[1, 2, 0], [3, 4, 0]]
    assert "2 rows" in repr(saved["samples"])
