"""A quick, seeded selection of the trials in `benchmarks/score.py`."""

import warnings
from collections import Counter

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

import phodcos_core as ph
from benchmarks import families, score


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda make: make.__name__)
def test_a_curve_of_known_shape_is_good(family, seed):
    fair = {"good", "warned"} if family is families.noise_left_in else {"good"}
    assert score.verdict(family(np.random.default_rng(seed))) in fair


def test_the_claim_of_the_limits_page_holds_past_its_own_seeds():
    count = sum(score.score(range(8, 20)).values(), Counter())
    assert count["good"] > 0.9 * count.total() and not count["bad remedy"]


@pytest.mark.parametrize(
    ("family", "said", "verdict"),
    [
        (families.waypoints, "", "wrong"),
        (families.waypoints, "Look out.", "false alarm"),
        (families.slots_in_a_floor, "Look out.", "warned"),
        (families.slots_in_a_floor, 'Use smoothing="auto".', "bad remedy"),
    ],
)
def test_the_score_catches_a_plain_quintic(monkeypatch, family, said, verdict):
    def plain(points, **_):
        if said:
            warnings.warn(said, ph.CurveWarning, stacklevel=1)
        return ph.Curve.from_spline(make_interp_spline(families.chords(points), points, 5))

    monkeypatch.setattr(ph.Curve, "from_samples", plain)
    assert score.verdict(family(np.random.default_rng(0))) == verdict
