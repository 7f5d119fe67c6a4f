"""Time phodcos_core beside its peers, on the paper's curve λ. Run it with `make bench`."""

import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
import splinebox
from scipy.interpolate import make_interp_spline
from scipy.spatial import KDTree

import phodcos_core as ph

Work = Callable[[], Any]


class Row(NamedTuple):
    work: str
    beside: str
    result: str
    target: str
    met: bool
    accuracy: str = ""


def formula(t: Any) -> list[Any]:
    return [1.5 * np.sin(7.2 * t), np.cos(9 * t), np.exp(np.cos(1.8 * t))]


def exact(xi: Any) -> Any:
    return np.stack(formula(xi), axis=-1)


def worst(a: Any, b: Any) -> str:
    return f"{np.linalg.norm(a - b, axis=-1).max():.0e}"


def seconds(*works: Work, rounds: int = 3) -> Any:
    """The best time of each. They take turns, so that a busy spell slows them all."""
    best = np.full(len(works), np.inf)
    for _ in range(rounds):
        for k, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def at_most(
    work: str,
    beside: str,
    ours: Work,
    peer: Work,
    limit: float | None,
    accuracy: str = "",
    rounds: int = 3,
) -> Row:
    ratio = np.divide(*seconds(ours, peer, rounds=rounds))
    target, met = ("", True) if limit is None else (f"≤ {limit:g}", ratio <= limit)
    return Row(work, beside, f"{ratio:.3g} × its time", target, met, accuracy)


def faster(work: str, beside: str, ratio: float, least: int, accuracy: str) -> Row:
    return Row(work, beside, f"{ratio:,.0f} × faster", f"≥ {least:,}", ratio >= least, accuracy)


CURVE = ph.Curve.from_function(formula, (0, 1))
PATH = ph.parameterize(CURVE, segments=256)
KNOTS = np.linspace(0, 1, 257)


def fit_spline() -> Any:
    return make_interp_spline(KNOTS, exact(KNOTS), 5)


def geometry(xi: Any) -> Any:
    return PATH.position(xi), PATH.frame(xi), PATH.angular_velocity(xi)


def spline_derivatives(spline: Any, xi: Any) -> Any:
    return [spline(xi, nu) for nu in range(3)]


def each(function: Callable[[float], Any], places: list[float]) -> Any:
    return [function(place) for place in places]


def near_the_path(count: int) -> Any:
    """Random (xi, η2, η3), up to 0.02 from the path along each normal."""
    return np.random.default_rng(0).uniform([0, -0.02, -0.02], [1, 0.02, 0.02], (count, 3))


def beside_scipy() -> Iterator[Row]:
    spline, xi = fit_spline(), np.linspace(0, 1, 10**6)
    yield at_most(
        "Fit 256 equal segments",
        "SciPy's quintic spline",
        lambda: ph.parameterize(CURVE, segments=256),
        fit_spline,
        30,
        f"position {worst(PATH.position(xi), exact(xi))}, peer {worst(spline(xi), exact(xi))}",
        rounds=100,
    )
    yield at_most(
        "The same, from a new Curve",
        "that spline",
        lambda: ph.parameterize(ph.Curve.from_function(formula, (0, 1)), segments=256),
        fit_spline,
        limit=None,
        rounds=30,
    )
    for order, at in ("in order", xi), ("shuffled", np.random.default_rng(0).permutation(xi)):
        yield at_most(
            f"Position, frame, ω: 1e6 {order}",
            "its value and two derivatives",
            partial(geometry, at),
            partial(spline_derivatives, spline, at),
            1.25,
        )
    local, samples = near_the_path(10**5), np.linspace(0, 1, 10**5)
    points, cloud = PATH.to_world(local), PATH.position(samples)
    answers = PATH.to_local(points)[:, 0], samples[KDTree(cloud).query(points)[1]]
    errors = [abs(found - local[:, 0]).max() for found in answers]
    fresh = iter([ph.parameterize(CURVE, segments=256) for _ in range(3)])  # with no index yet
    yield at_most(
        "to_local on 1e5 points",
        "KDTree of 1e5 samples",
        lambda: next(fresh).to_local(points),
        lambda: KDTree(cloud).query(points),
        0.5,
        f"xi {errors[0]:.0e}, peer {errors[1]:.0e}",
    )


def beside_splinebox() -> Iterator[Row]:
    spline = splinebox.Spline(257, splinebox.B3())
    spline.knots = exact(KNOTS)
    xi = np.linspace(0, 1, 10**4)
    inner, tangents = slice(500, -500), CURVE(xi, 1)  # splinebox's padding disturbs its ends
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    peer = spline.moving_frame(256 * xi, "bishop")[inner, 0]
    (ours,) = seconds(lambda: PATH.frame(xi), rounds=20)
    (theirs,) = seconds(lambda: spline.moving_frame(256 * xi, "bishop"), rounds=1)
    accuracy = f"e1 {worst(PATH.frame(xi)[..., 0], tangents)}, peer {worst(peer, tangents[inner])}"
    yield faster("Frames at 1e4 points", "splinebox's Bishop frame", theirs / ours, 100, accuracy)

    s = np.linspace(0.01, 0.99, 300) * PATH.length
    errors = [
        abs(PATH.arc_length(PATH.parameter_at(s)) - s).max(),
        abs(spline.arc_length(spline.arc_length_to_parameter(s)) - s).max(),
    ]
    (ours,) = seconds(lambda: PATH.parameter_at(s), rounds=20)
    (theirs,) = seconds(lambda: spline.arc_length_to_parameter(s), rounds=1)
    accuracy = f"round trip {errors[0]:.0e}, peer {errors[1]:.0e}"
    yield faster("Inverse arc length at 300 points", "splinebox's", theirs / ours, 1000, accuracy)


def casadi_calls(segments: int) -> Work:
    """A thousand calls inside CasADi, so that Python's overhead cannot hide their cost."""
    xi = ca.MX.sym("xi", 1, 1000)
    outputs = ph.parameterize(CURVE, segments=segments).to_casadi().map(1000)(xi)
    calls = ca.Function("calls", [xi], [sum(ca.sum2(ca.sum1(part)) for part in outputs)])
    places = ca.DM(np.random.default_rng(0).random((1, 1000)))
    return lambda: calls(places)


def growth() -> Iterator[Row]:
    many, few = casadi_calls(4096), casadi_calls(16)
    yield at_most("CasADi call, 4,096 segments", "16 segments", many, few, 3, rounds=20)

    def fit(count: int) -> Work:
        return lambda: ph.parameterize(CURVE, segments=count).error

    def fit_samples(count: int) -> Work:
        points = exact(np.linspace(0, 1, count))
        return lambda: ph.parameterize(ph.Curve.from_samples(points), tol=1e-6)

    def evaluate(count: int) -> Work:
        xi = np.linspace(0, 1, count)
        return lambda: geometry(xi)

    def project(count: int) -> Work:
        points = PATH.to_world(near_the_path(count))
        return lambda: PATH.to_local(points)

    for work, prepare, count in [
        ("Fit and measure {:,} segments", fit, 1000),
        ("Fit {:,} samples to 1e-6", fit_samples, 5000),
        ("Evaluate {:,} points", evaluate, 100_000),
        ("to_local on {:,} points", project, 30_000),
    ]:
        large, small = prepare(10 * count), prepare(count)
        yield at_most(work.format(10 * count), "a tenth as many", large, small, 13)


def footprint() -> Iterator[Row]:
    xi = np.linspace(0, 1, 10**7)
    tracemalloc.start()
    size = PATH.position(xi).nbytes
    share = tracemalloc.get_traced_memory()[1] / size
    tracemalloc.stop()
    yield Row(
        "Memory for 1e7 positions", "the output", f"{share:.2f} × its size", "≤ 2", share <= 2
    )
    for name in "position", "frame", "angular_velocity", "parameter_at":
        function, places = getattr(PATH, name), KNOTS[:200].tolist()
        (cost,) = 1e6 / 200 * seconds(partial(each, function, places))
        yield Row(f"One scalar {name}", "", f"{cost:.0f} µs", "< 100 µs", cost < 100)


def machine() -> str:
    packages = ", ".join(f"{n} {version(n)}" for n in ("numpy", "scipy", "casadi", "splinebox"))
    hardware = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    return f"{hardware}, Python {platform.python_version()}, {packages}"


GROUPS = beside_scipy, beside_splinebox, growth, footprint

if __name__ == "__main__":
    print(machine())
    for row in (row for group in GROUPS for row in group()):
        verdict = row.target and f"{'meets' if row.met else 'MISSES'} {row.target}"
        print(f"{row.work:36} {row.beside:35} {row.result:18} {verdict:16} {row.accuracy}".rstrip())
