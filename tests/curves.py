"""Curves and independent measurements that the tests share."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import phodcos_core as ph

ROOT = Path(__file__).parents[1]
METHODS = ["paper", "twist_free"]


def paper_formula(t):
    return [1.5 * np.sin(7.2 * t), np.cos(9 * t), np.exp(np.cos(1.8 * t))]


def saddle_formula(t):
    radius = 3 + np.cos(2 * t)
    return [radius * np.cos(t), radius * np.sin(t), np.sin(2 * t)]


def trefoil_formula(t):
    return [np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]


def road_formula(t, radius=1.5, turn=np.pi / 2):
    """A line, an arc from t = 10 on, and a line, by arc length."""
    angle = np.clip((t - 10) / radius, 0, turn)
    straight = t - 10 - radius * angle
    cos, sin = np.cos(angle), np.sin(angle)
    return [radius * sin + straight * cos, radius * (1 - cos) + straight * sin]


def sinc(t):
    """sin(t) / t, as NumPy guards it."""
    angle = np.where(t == 0, 1e-20, t)
    return np.sin(angle) / angle


def helix_derivatives(t):
    rise = [t, 1 + 0 * t, *[0 * t] * 3]
    return np.array(
        [
            np.stack([np.cos(t + k * np.pi / 2), np.sin(t + k * np.pi / 2), rise[k]], -1)
            for k in range(5)
        ]
    )


@cache
def paper_curve():
    return ph.Curve.from_function(paper_formula, (0, 1))


def fit(formula, domain, closed=False, **options):
    return ph.parameterize(ph.Curve.from_function(formula, domain, closed), **options)


def values(formula, xi):
    """The formula in plain NumPy, (n, 3), with no part of the library involved."""
    parts = np.broadcast_arrays(xi, *formula(xi))[1:]
    return np.stack([*parts, 0 * xi][:3], axis=-1)


def dense(path, per_segment=2000):
    return np.linspace(path.knots[:-1], path.knots[1:], per_segment).T.ravel().clip(*path.domain)


def distance(a, b):
    return np.linalg.norm(a - b, axis=-1)


def checked_error(path, formula):
    xi = dense(path)
    return distance(path.position(xi), values(formula, xi)).max()


def jump(function, left, right, nu):
    """The largest difference of two one-sided values, relative to the function's size."""
    a, b = function(left, nu), function(right, nu)
    return abs(a - b).max() / max(abs(a).max(), 1)


def smoothness(path):
    """Each function of a C4 path with its highest continuous derivative."""
    return [(path.position, 4), (path.preimage, 3), (path.frame, 3), (path.angular_velocity, 2)]


def real_file(name):
    file = ROOT.parent / "shared" / "data" / name
    if not file.exists():
        pytest.skip(f"{name} is third-party data, which the project does not ship")
    return file
