"""Made-up samples whose true shape is known. Each family turns a random generator into a `Case`."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from .cases import FINE, Array, Case, along, chords, doubtful, flat, legs, loop, maybe, rounded

FAMILIES: list[Callable[[Generator], Case]] = []


def family(make: Callable[[Generator], Case]) -> Callable[[Generator], Case]:
    FAMILIES.append(make)
    return make


@family
def even_steps(rng: Generator) -> Case:
    u = np.linspace(0, rng.uniform(0.5, 0.9), rng.integers(14, 150))
    return along(loop(rng), u, rng, **maybe(rng, xi=u))


@family
def random_steps(rng: Generator) -> Case:
    u = np.sort(rng.uniform(0, 0.9, rng.integers(60, 200)))
    return along(loop(rng), u, rng, **maybe(rng, xi=u))


@family
def few_points_on_an_arc(rng: Generator) -> Case:
    u = np.cumsum(rng.uniform(0.2, 0.7, rng.integers(3, 8)))
    return along(lambda u: flat(5 * np.exp(1j * u)), u, rng)


@family
def sparse_spiral(rng: Generator) -> Case:
    u = np.arange(rng.integers(22, 120)) * 2 * np.pi / rng.uniform(3.1, 6)
    pitch, growth = rng.uniform(0.05, 0.5), rng.uniform(0, 0.02)

    def at(u: Array) -> Array:
        return flat((1 + growth * u) * np.exp(1j * u)) + np.outer(pitch * u, [0, 0, 1])

    return along(at, u, rng, **maybe(rng, xi=u))


@family
def slalom(rng: Generator) -> Case:
    u = rng.uniform(0, 6) + np.arange(rng.integers(25, 80)) * 2 * np.pi / rng.uniform(3.3, 8)
    return along(lambda u: flat(4 * u + 2j * np.sin(u)), u, rng)


@family
def eccentric_orbit(rng: Generator) -> Case:
    e, mean = rng.uniform(0.1, 0.7), np.linspace(0, 9, rng.integers(150, 400)) + rng.uniform(0, 6)
    anomaly = np.interp(mean, 18 * FINE - e * np.sin(18 * FINE), 18 * FINE)
    t, minor = anomaly - e * np.sin(anomaly), np.sqrt(1 - e**2)
    rate = flat((1j * minor * np.cos(anomaly) - np.sin(anomaly)) / (1 - e * np.cos(anomaly)))
    options = maybe(rng, velocities=rate) | {"xi": t}
    return along(lambda u: flat(np.cos(u) + 1j * minor * np.sin(u)), anomaly, rng, **options)


def _road(rng: Generator, parts: str) -> tuple[Case, dict[str, Array]]:
    """Straights (S) by their ends alone and arcs (A) closely, with distances and tangents."""
    rows, truth, s, headings, bend = [0j], [], [0.0], [rng.uniform(0, 6)], 0.0
    for part in parts:
        radius = 10 ** rng.uniform(1.5, 3)
        if part == "S":
            rate, length, count = 1e-14, radius * 10 ** rng.uniform(-0.5, 1), 1
        else:
            rate, count = rng.choice([-1, 1]) / radius, rng.integers(5, 14)
            length, bend = radius * rng.uniform(0.3, 1.3), max(bend, 1 / radius)
        run = np.r_[np.linspace(0, length, 2000), length * np.arange(1, count + 1) / count]
        chord = run * np.sinc(rate * run / 2 / np.pi) * np.exp(1j * (headings[-1] + rate * run / 2))
        truth.extend(rows[-1] + chord[:2000])
        for known, gain in (rows, chord), (s, run), (headings, rate * run):
            known.extend(known[-1] + gain[2000:])
    states = {"xi": np.array(s), "velocities": flat(np.exp(1j * np.array(headings)))}
    return Case(flat(np.array(rows)), flat(np.array(truth)), {}, bend=bend), states


@family
def road(rng: Generator) -> Case:
    case, states = _road(rng, rng.choice(["SA", "AS", "SAS", "ASA", "SASASAS", "SAASA"]))
    return case._replace(options=maybe(rng, xi=states["xi"]))


@family
def road_with_velocities(rng: Generator) -> Case:
    case, states = _road(rng, rng.choice(["SA", "AS", "ASA", "SASAS", "AAA"]))
    return case._replace(options=states)


@family
def rounded_road(rng: Generator) -> Case:
    case = rounded(_road(rng, "SASAS")[0], rng.integers(1, 4))
    return doubtful(case._replace(options=maybe(rng), bend=0))


@family
def right_angles(rng: Generator) -> Case:
    axes = np.cumsum(rng.integers(1, 1 + rng.integers(1, 3), rng.integers(3, 16)))
    axes %= 2 if (np.diff(axes) == 1).all() else 3
    sizes = rng.choice([-1, 1], len(axes)) * rng.uniform(3, 20, len(axes))
    return legs(np.cumsum(np.eye(3)[np.append(0, axes)] * np.append(0, sizes)[:, None], axis=0))


@family
def waypoints(rng: Generator) -> Case:
    count = rng.integers(4, 120)
    steps = 10 ** rng.uniform(0, 1.7, count) * np.exp(1j * np.cumsum(rng.uniform(-1.6, 1.6, count)))
    return legs(flat(np.cumsum(steps)))


@family
def gates_in_a_ring(rng: Generator) -> Case:
    angle = np.cumsum(rng.uniform(0.1, 1, rng.integers(6, 14)))
    ring = rng.uniform(16, 20, len(angle)) * np.exp(2j * np.pi * angle / angle[-1])
    return legs(flat(ring), closed=True)


@family
def keyframes(rng: Generator) -> Case:
    count = rng.integers(5, 12)
    steps = rng.uniform(3, 10, count) * np.exp(1j * np.cumsum(rng.uniform(-1, 1, count)))
    xi = np.cumsum(10 ** rng.uniform(0, 1, count))
    return doubtful(legs(flat(np.cumsum(steps)), xi=xi))


@family
def noisy_log(rng: Generator) -> Case:
    u = np.linspace(0, 0.9, rng.integers(150, 1200))
    noise = 10 ** rng.uniform(-3, -1.3)
    return along(loop(rng), u, rng, noise, **maybe(rng, xi=u))


@family
def noisy_lap(rng: Generator) -> Case:
    case = along(
        loop(rng), np.linspace(0, 1, rng.integers(150, 800)), rng, rng.uniform(0.003, 0.03)
    )
    return case._replace(points=case.points[:-1], options={"closed": True})


@family
def dropouts(rng: Generator) -> Case:
    u = np.linspace(0, 0.9, 700)
    for middle in rng.uniform(0.1, 0.3), rng.uniform(0.5, 0.8):
        u = u[abs(u - middle) > rng.uniform(0.01, 0.04)]
    options = maybe(rng, noise=0.005) | maybe(rng, xi=u)
    return doubtful(along(loop(rng), u, rng, **options))


@family
def clock_jumps(rng: Generator) -> Case:
    u = np.linspace(0, 0.9, rng.integers(100, 400))
    t = u + sum((u > rng.uniform(0.1, 0.8)) * 10 ** rng.uniform(-1.5, 0.7) for _ in range(2))
    return doubtful(along(loop(rng), u, rng, xi=t, **maybe(rng, noise=0.03)))


@family
def stop_and_go(rng: Generator) -> Case:
    t, start = np.linspace(0, 1, rng.integers(300, 900)), rng.uniform(0.2, 0.5)
    u = t - t.clip(start, start + rng.uniform(0.05, 0.3)) + start
    return doubtful(along(loop(rng), u, rng, 0.01, **maybe(rng, xi=t)))


@family
def rounded_from_rest(rng: Generator) -> Case:
    t = np.linspace(0, 1, rng.integers(60, 500))
    u = [t**2, t**4, 1 - (1 - t) ** 3, np.sin(np.pi * t / 2) ** 2, (t - 0.5) ** 3 * 4][
        rng.integers(5)
    ]
    return rounded(along(loop(rng), 0.7 * u, rng), rng.integers(2, 6))


@family
def slots_in_a_floor(rng: Generator) -> Case:
    sweep, radius = rng.uniform(1, 1.6), rng.uniform(2, 12)
    arc = -1j * radius * np.exp(1j * np.linspace(-sweep, sweep, rng.integers(25, 150)))
    arcs = np.add.outer(radius * rng.uniform(3, 9) * np.arange(rng.integers(1, 4)), arc).ravel()
    ends = arcs[[0, -1]] + radius * rng.uniform(1, 8, 2) * [-1, 1]
    case = legs(flat(np.r_[ends[0], arcs, ends[1]]))
    return doubtful(rounded(case._replace(bend=np.inf), rng.integers(2, 4)))


@family
def survey_pattern(rng: Generator) -> Case:
    moves = np.repeat([1, 1j, -1, 1j] * 2, [rng.integers(12, 40), rng.integers(2, 8)] * 4)
    points = flat(np.cumsum(moves) * np.exp(1j * rng.uniform(0, 6)))
    return legs(points)


@family
def noisy_corners(rng: Generator) -> Case:
    corners, noise = right_angles(rng).points[:5], 10 ** rng.uniform(-3.5, -2)
    s = np.arange(0, chords(corners)[-1], rng.uniform(0.05, 0.5))
    case = legs(
        np.column_stack(
            [np.interp(np.union1d(s, chords(corners)), chords(corners), c) for c in corners.T]
        )
    )
    points = case.points + rng.normal(0, noise, case.points.shape)
    return doubtful(case._replace(points=points, noise=noise, bend=np.inf, options=maybe(rng)))


@family
def more_than_a_lap(rng: Generator) -> Case:
    shape, u = loop(rng), np.arange(0, rng.uniform(1.03, 1.5), 1 / rng.uniform(60, 500))
    options = maybe(rng, noise=0.02) | maybe(rng, xi=u)
    return doubtful(along(shape, u, rng, closed=True, **options)._replace(truth=shape(FINE)))


@family
def drifting_lap(rng: Generator) -> Case:
    shape = loop(rng)
    u = np.arange(0, rng.choice([1, rng.uniform(1, 2), 2]), 1 / rng.uniform(150, 700))
    drift = rng.normal(0, 0.05, 3)
    case = along(shape, u, rng, closed=True)
    points = case.points + np.outer(u, drift)
    return doubtful(case._replace(points=points, truth=shape(FINE), noise=np.linalg.norm(drift)))


@family
def lap_between_rests(rng: Generator) -> Case:
    before, after = rng.integers(0, 60, 2)
    u = np.pad(np.linspace(0, 1, rng.integers(200, 600)), (before, after), "edge")
    return doubtful(along(loop(rng), u, rng, rng.uniform(0.002, 0.02), closed=True))


@family
def wandering_route(rng: Generator) -> Case:
    count = rng.integers(20, 200)
    headings = np.cumsum(rng.normal(0, rng.uniform(0.02, 0.5), count))
    return legs(flat(np.cumsum(rng.uniform(7, 13, count) * np.exp(1j * headings))))


@family
def noisy_height(rng: Generator) -> Case:
    case = along(loop(rng), np.linspace(0, 0.9, rng.integers(300, 1000)), rng)
    noise = rng.uniform(0.005, 0.05)
    errors = rng.normal(0, noise, case.points.shape) * [0.2, 0.2, 1]
    return case._replace(points=case.points + errors, noise=noise)


@family
def lingering_noise(rng: Generator) -> Case:
    u = np.linspace(0, 0.9, rng.integers(1000, 2500))
    case = along(loop(rng), u, rng, **maybe(rng, xi=u))
    memory = rng.uniform(0.2, 0.8)
    noise = rng.uniform(0.002, 0.01)
    kicks = rng.normal(0, noise * np.sqrt(1 - memory**2), case.points.shape)
    return case._replace(points=case.points + lfilter([1], [1, -memory], kicks, 0), noise=noise)


@family
def voxels(rng: Generator) -> Case:
    cell = rng.uniform(0.05, 0.2) * np.array([1, 1, rng.uniform(1, 3)])
    case = along(loop(rng), np.linspace(0, 0.9, rng.integers(300, 2000)), rng)
    return case._replace(points=np.round(case.points / cell) * cell, noise=0.3 * cell.max())


@family
def log_with_velocities(rng: Generator) -> Case:
    shape = loop(rng)
    u = np.linspace(0, 0.9, rng.integers(100, 600))
    case = along(shape, u, rng, rng.choice([0, 10 ** rng.uniform(-4, -1.5)]))
    velocities = np.gradient(case.points, u, axis=0)
    if rng.integers(2):
        true = (shape(u + 1e-6) - shape(u - 1e-6)) / 2e-6
        velocities = true + rng.normal(0, 10 ** rng.uniform(-2, 0.3), true.shape)
    return case._replace(options={"xi": u, "velocities": velocities})


@family
def gates_with_directions(rng: Generator) -> Case:
    shape = loop(rng)
    count = rng.integers(8, 30)
    u = (np.arange(count) + rng.uniform(-0.3, 0.3, count)) / count
    directions = (shape(u + 1e-6) - shape(u - 1e-6)) * 10 ** rng.uniform(0, 6, (count, 1))
    case = along(shape, u, rng, velocities=directions)
    if rng.integers(2):
        return case._replace(truth=shape(FINE), options=case.options | {"closed": True})
    return case


@family
def parking(rng: Generator) -> Case:
    counts = rng.integers(2, 15, 3)
    headings = np.arange(counts.sum()) * rng.uniform(0.02, 0.6)
    steps = np.repeat([1, -1, 1], counts) * np.exp(1j * headings)
    return legs(flat(np.cumsum(np.append(0, steps))))._replace(must_warn=True)
