"""Samples whose true shape is known, and the parts that `families` makes them from."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
Shape = Callable[[Array], Array]
FINE = np.linspace(0, 1, 8001)


class Case(NamedTuple):
    points: Array
    truth: Array  # a fine polygon along the true shape
    options: dict[str, Any]
    noise: float = 0  # in each coordinate
    bend: float = 0  # the true peak curvature: infinite at true corners, and 0 if it is a choice
    may_warn: bool = False
    must_warn: bool = False  # it has no frame, so no curve is right


def chords(points: Array) -> Array:
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))


def flat(z: NDArray[Any]) -> Array:
    return np.c_[z.real, z.imag, np.zeros(len(z))]


def loop(rng: Generator) -> Shape:
    """A wavy ring about 10 in radius, with period 1."""
    turn, (a, b) = Rotation.from_rotvec(rng.normal(size=3)), rng.uniform(0, 6, 2)

    def at(u: Array) -> Array:
        angle = 2 * np.pi * u
        ring = flat((10 + 1.5 * np.cos(3 * angle + a)) * np.exp(1j * angle))
        return turn.apply(ring + np.outer(2 * np.sin(2 * angle + b), [0, 0, 1]))

    return at


def along(shape: Shape, u: Array, rng: Generator, noise: float = 0, **options: Any) -> Case:
    truth = shape(u[0] + FINE * (u[-1] - u[0]))
    v, a = (truth[2:] - truth[:-2]) / 2, np.diff(truth, 2, axis=0)
    bend = np.linalg.norm(np.cross(v, a), axis=1) / np.linalg.norm(v, axis=1) ** 3
    return Case(shape(u) + rng.normal(0, noise, (len(u), 3)), truth, options, noise, bend.max())


def legs(corners: Array, **options: Any) -> Case:
    corners = np.vstack([corners, corners[: int(options.get("closed", False))]])
    truth = np.linspace(corners[:-1], corners[1:], 500, False, axis=1).reshape(-1, 3)
    return Case(corners, np.vstack([truth, corners[-1]]), options)


def rounded(case: Case, digits: int) -> Case:
    return case._replace(points=case.points.round(digits), noise=0.3 / 10**digits)


def doubtful(case: Case) -> Case:
    return case._replace(may_warn=True)


def maybe(rng: Generator, **options: Any) -> dict[str, Any]:
    return options if rng.integers(2) else {}
