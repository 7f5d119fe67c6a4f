"""A quick, seeded selection of the trials in `benchmarks/score.py`."""

import warnings
from collections import Counter

import numpy as np
import pytest

import phodcos_core as ph
from benchmarks import families, score


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda make: make.__name__)
def test_a_curve_of_known_shape_is_good(family, seed):
    assert score.verdict(family(np.random.default_rng(seed))) == "good"


def test_the_claim_of_the_limits_page_holds_past_its_own_seeds():
    count = sum(score.score(range(8, 14)).values(), Counter())
    assert count["good"] > 0.97 * count.total() and not count["bad remedy"]


@pytest.mark.parametrize(
    ("family", "changes", "said", "verdict"),
    [
        (families.noisy_log, {"smoothing": None}, "", "wrong"),
        (families.dropouts, {"smoothing": 5}, "A warning excuses nothing.", "wrong"),
        (families.even_steps, {"smoothing": 1e-4}, "", "wrong"),
        (families.even_steps, {}, "Look out.", "false alarm"),
        (families.dropouts, {}, "To mend that, leave xi out.", "bad remedy"),
    ],
)
@pytest.mark.filterwarnings("ignore::phodcos_core.CurveWarning")
def test_the_score_catches_a_worse_library(monkeypatch, family, changes, said, verdict):
    from_samples = ph.Curve.from_samples

    def worse(points, **options):
        if said:
            warnings.warn(said, ph.CurveWarning, stacklevel=1)
        return from_samples(points, **options | changes)

    monkeypatch.setattr(ph.Curve, "from_samples", worse)
    assert score.verdict(family(np.random.default_rng(0))) == verdict
