import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phodcos_core as ph

from ...curves import fit, paper_curve, trefoil_formula


def unit_circle(end=2 * np.pi):
    return fit(lambda t: [np.cos(t), np.sin(t)], (0, end), closed=end == 2 * np.pi, tol=1e-12)


@pytest.fixture(scope="module", params=["open", "closed", "oriented", "oriented loop"])
def path(request):
    if request.param in ("open", "oriented"):
        path = ph.parameterize(paper_curve(), segments=16)
    else:
        path = fit(lambda t: trefoil_formula(2 * np.pi * t), (0, 1), closed=True)
    return path.oriented(bank=lambda xi: 2 * np.pi * xi) if "oriented" in request.param else path


def outcome(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as record:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    return result, [(w.category, str(w.message), w.filename) for w in record]


def test_velocities_are_the_rates_of_the_coordinates(path):
    rng = np.random.default_rng(0)
    local = rng.uniform([0.01, -0.02, -0.02], [0.99, 0.02, 0.02], (5, 40, 3))
    rates = rng.normal(size=local.shape)
    assert_allclose(path.to_local(path.to_world(local)), local, atol=1e-11)
    slope = (path.to_world(local + 1e-7 * rates) - path.to_world(local - 1e-7 * rates)) / 2e-7
    velocity = path.velocity_to_world(local, rates)
    assert_allclose(velocity, slope, atol=1e-6)
    assert_allclose(path.velocity_to_local(local, velocity), rates, atol=1e-12)


def test_velocities_on_a_circle_and_their_shapes():
    path = unit_circle()
    found = path.velocity_to_local([[0, 0.5, 0], [0, -1, 7]], [-3, 1])
    assert_allclose(found, [[2, 3, 0], [0.5, 3, 0]], atol=1e-8)
    assert_allclose(path.velocity_to_world([0, 0, 0], np.eye(3)), path.frame(0).T, atol=1e-12)
    assert path.velocity_to_local(np.empty((0, 3)), [1, 0]).shape == (0, 3)
    for call, message in [
        (lambda: path.velocity_to_local(np.zeros((2, 3)), np.ones((4, 3))), "one row of velocity"),
        (lambda: path.velocity_to_local([0, 0, 0], [0, np.nan]), "velocity holds NaN"),
        (lambda: path.velocity_to_world([0, 0, 0], [1, 0]), "rates must have shape"),
    ]:
        with pytest.raises(ph.CurveError, match=message):
            call()


@pytest.mark.parametrize("offset", [0.9995, 1, 1.5])
def test_an_offset_at_or_past_the_centre_warns(offset):
    path, local = unit_circle(), [[1, 0.99, 0], [2, -5, 9], [0, offset, 0]]
    for call in (
        lambda: path.to_world(local),
        lambda: path.oriented(bank=np.pi / 2).to_world(np.array(local)[:, [0, 2, 1]] * [1, 1, -1]),
        lambda: path.velocity_to_local(local, [1, 1, 1]),
        lambda: path.velocity_to_world(local, [1, 1, 1]),
    ):
        with pytest.warns(ph.ProjectionWarning, match="1 of 3 points, first row 2, lie at or past"):
            assert np.isfinite(call()).all()


@pytest.mark.parametrize("near", [None, 5, -20, 20])
def test_extend_continues_a_line(near):
    road = ph.parameterize(ph.Curve.from_samples([[0, 0], [10, 0]]))
    points = [[13, 1, 0], [-2, 0, 3], [4, -1, 0], [10, 1, 0]]
    assert_allclose(road.to_local(points, near), points, atol=1e-12)
    assert_allclose(road.to_world(points), points, atol=1e-12)


def test_extend_keeps_the_speed_and_the_frame_of_each_end(path):
    local = np.array([[-0.3, 0.01, 0.02], [1.2, -0.02, 0.01]])
    points = path.to_world(local)
    if path.closed:
        assert (points == path.to_world(local)).all()
    else:
        at_ends = path.to_world(local.clip([0, -1, -1], 1))
        assert_allclose(points, at_ends + [[-0.3], [0.2]] * path.position([0, 1], 1), atol=1e-12)
    assert_allclose(path.to_local(points, local[:, 0]), local, atol=1e-11)


def test_extended_velocities_are_the_rates_of_extended_coordinates(path):
    local = np.array([[-0.3, 0.01, 0.02], [0.5, 0.01, 0.01], [1.2, -0.02, 0.01]])
    rates = np.array([0.7, -2, 3])
    ahead, behind = (path.to_world(local + step * rates) for step in (1e-7, -1e-7))
    velocity = path.velocity_to_world(local, rates)
    assert_allclose(velocity, (ahead - behind) / 2e-7, atol=1e-6)
    for row in range(3):
        assert_allclose(path.velocity_to_local(local[row], velocity[row]), rates)
    if not path.closed:
        with pytest.raises(ph.CurveError, match=r"outside the domain.*leave out extend=False"):
            path.velocity_to_local(local, velocity, extend=False)


def test_a_ray_counts_only_where_its_end_is_the_nearest_point():
    path = fit(lambda t: [t * np.cos(t), t * np.sin(t)], (1, 9))
    point = path.to_world([-1.5, 0.1, 0])  # beside the first ray, where it nears the next turn
    xi = np.linspace(1, 9, 80_001)
    nearest = xi[np.linalg.norm(path.position(xi) - point, axis=1).argmin()]
    assert 2 < nearest < 8
    assert path.to_local(point)[0] == pytest.approx(nearest, abs=1e-4)
    assert_allclose(path.to_local(point, near=-1), [-1.5, 0.1, 0], atol=1e-11)


def test_a_point_level_with_an_end_gets_an_xi_in_the_domain():
    path = fit(lambda t: [5e6 + 100 * np.cos(t), 4e6 + 100 * np.sin(t)], (0, 2), tol=1e-6)
    offsets = np.linspace(-5, 5, 50)
    for end in path.domain:
        xi = path.to_local(path.to_world(np.c_[end + 0 * offsets, offsets, offsets]))[:, 0]
        assert xi.min() >= 0 and xi.max() <= 2


@pytest.mark.parametrize("extend", [False, True])
def test_one_point_gets_the_answer_and_the_warning_of_a_batch(path, extend):
    rng, warned = np.random.default_rng(3), 0
    for size in np.geomspace(1e-3, 8, 12):
        local, vector = rng.normal(size=(2, 3)) * size
        local[0] = rng.uniform(-0.2, 1.2)
        bend = path.position(local[0].clip(0, 1), 2) @ path.frame(local[0].clip(0, 1))
        local[1:] = abs(local[1:]) * np.sign(bend[1:])  # inwards, to pass some centres
        inside = np.append(local[0].clip(0, 1), local[1:])
        point = path.position(inside[0]) + vector
        for function, arguments, options in [
            (path.to_local, [point], {"extend": extend}),
            (path.to_local, [point, rng.random()], {"extend": extend}),
            (path.to_world, [local if extend else inside], {"extend": extend}),
            (path.velocity_to_local, [inside, vector], {}),
            (path.velocity_to_world, [inside, vector], {}),
        ]:
            one, said = outcome(function, *arguments, **options)
            many, batch_said = outcome(function, *([a] for a in arguments), **options)
            assert_allclose(one, many[0], rtol=1e-11, atol=1e-12)
            assert said == batch_said
            assert [(kind, file) for kind, _, file in said] in (
                [],
                [(ph.ProjectionWarning, __file__)],
            )
            warned += len(said)
    assert warned


def test_two_troubles_share_one_warning():
    _, [(_, message, _)] = outcome(unit_circle(3).to_local, [[0, 0], [2, -1]], [1, 0], extend=False)
    assert "past an end" in message
    assert "centre of curvature" in message


def test_float32_may_pass_an_end_by_its_own_rounding():
    path = fit(lambda t: [t, t**2], (0, 0.1)).oriented([0, 0, 1])
    xi = np.linspace(0, 0.1, 5, dtype=np.float32)
    assert float(xi[-1]) > 0.1
    for name in (
        "position",
        "preimage",
        "speed",
        "frame",
        "angular_velocity",
        "curvature",
        "torsion",
        "arc_length",
    ):
        function = getattr(path, name)
        for found in function(xi)[-1], function(xi[-1]), function(np.array(xi[-1])):
            assert_allclose(found, function(0.1), atol=1e-12)
    assert path.parameter_at(np.nextafter(np.float32(path.length), np.float32(0))) < 0.1
    assert path.parameter_at(np.float32(path.length)) == pytest.approx(0.1)
    local, end = np.outer(xi, np.float32([1, 0, 0])), path.position(0.1)
    for rows in local[-1], local[-1:]:
        assert_allclose(path.to_world(rows).ravel(), end)
        velocity = path.velocity_to_world(rows, [1, 0, 0])
        assert_allclose(path.velocity_to_local(rows, velocity).ravel(), [1, 0, 0], atol=1e-12)
    assert path.to_local(end, near=xi[-1])[0] == pytest.approx(0.1)


@pytest.mark.parametrize("seed", range(12))
def test_the_start_of_a_loop_is_its_start(seed):
    random = np.random.default_rng(seed)
    angle, first = np.linspace(0, 2 * np.pi, 40), [0, -3.7, 1.7e9][seed % 3]
    radius = 300 + 40 * np.sin(3 * angle + random.uniform(0, 6))
    points = (radius * [np.cos(angle), np.sin(angle)]).T + (seed % 2) * np.array([5e5, 4e6])
    loop = ph.parameterize(ph.Curve.from_samples(points, first + 9 * angle, closed=True), tol=1e-3)
    start, end = loop.domain
    for xi in start, end:
        for offset in 0, 4, -4:
            point = loop.to_world([xi, offset, 1])
            for found in loop.to_local(point), loop.to_local([point] * 2)[0]:
                assert found == pytest.approx([start, offset, 1], abs=1e-6, rel=0)
    assert loop.to_local(loop.position(end - 1e-4))[0] == pytest.approx(end - 1e-4, abs=1e-6, rel=0)
    assert loop.to_local(loop.position(end), near=end - 1)[0] == pytest.approx(end, abs=1e-6, rel=0)
