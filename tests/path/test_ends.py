"""Past the ends of an open path, and of a window for CasADi."""

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

from ..curves import fit, trefoil_formula

OUTPUTS = [
    *("position", "frame", "angular_velocity", "speed", "arc_length"),
    *("curvature", "torsion", "angular_velocity_in_frame", "quaternion"),
]
QUIET = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
FIRST, LAST = 0.0, 100.0


def helix(t):
    return [30 * np.cos(t / 20), 30 * np.sin(t / 20), t / 2]


def helix_velocity(t):
    return np.array([-1.5 * np.sin(t / 20), 1.5 * np.cos(t / 20), 0.5])


@pytest.fixture(scope="module", params=["as fitted", "oriented", "C2", "part of a loop"])
def road(request):
    if request.param == "part of a loop":
        loop = fit(lambda t: trefoil_formula(t * np.pi / 100), (-150, 50), closed=True)
        return loop.trimmed(FIRST, LAST)
    path = fit(helix, (FIRST, LAST), tol=1e-4, continuity=2 if request.param == "C2" else 4)
    return path.oriented([0, 0, 1], bank=np.sin) if request.param == "oriented" else path


def exported(path, capacity, start=None, outputs=OUTPUTS):
    """A function from a symbol or a number to all outputs in one column."""
    function = path.to_casadi(outputs=outputs, capacity=capacity)
    data = [path.casadi_data(capacity, start)] if capacity else []
    return lambda xi: ca.veccat(*function.call([xi, *data]))


def with_derivatives(function):
    xi = ca.MX.sym("xi")
    columns = [function(xi)]
    for _ in range(2):
        columns.append(ca.jacobian(columns[-1], xi))
    together = ca.Function("together", [xi], [ca.horzcat(*columns)])
    return lambda xi: together(xi).full()


@pytest.mark.parametrize(("end", "way"), [(FIRST, -60), (LAST, 60), (LAST, 1e-3)])
def test_a_helix_goes_on_along_its_tangent(end, way):
    path, xi, speed = fit(helix, (FIRST, LAST)), end + way, np.hypot(1.5, 0.5)
    assert_allclose(path.position(xi), helix(end) + way * helix_velocity(end), atol=1e-9)
    assert_allclose(path.position(xi, 1), helix_velocity(end), atol=1e-11)
    assert path.speed(xi) == pytest.approx(speed)
    assert path.arc_length(xi) == pytest.approx(speed * xi)
    assert path.parameter_at(speed * xi) == pytest.approx(xi)


def test_a_ray_has_the_frame_of_its_end_and_no_bend(road):
    xi, nearest = np.array([-60, 50, 160]), np.array([FIRST, 50, LAST])
    for method in road.frame, road.preimage, road.speed:
        assert_allclose(method(xi), method(nearest), atol=1e-13)
        for nu in 1, 2:
            assert not method(xi, nu)[::2].any() and not method(160.0, nu).any()
            assert_allclose(method(xi, nu)[1], method(50, nu), atol=1e-13)
    for method in road.curvature, road.torsion, road.angular_velocity:
        assert not method(xi)[::2].any() and method(xi)[1].any()
    assert not road.position(-60, 2).any()
    assert_allclose(road.rotation(xi).as_matrix(), road.frame(nearest), atol=1e-13)
    assert_allclose(road.parameter_at(road.arc_length(xi)), xi, atol=1e-10)
    assert_allclose(road.position(xi), road.to_world(np.outer(xi, [1, 0, 0])), atol=1e-12)


@pytest.mark.parametrize("capacity", [None, 200])
def test_every_output_is_that_of_the_ray(road, capacity):
    found = with_derivatives(exported(road, capacity))
    for end, way in (FIRST, -60), (LAST, 1e-3), (LAST, 1e6):
        velocity, speed = road.position(end, 1), road.speed(end)
        value = np.r_[
            road.position(end) + way * velocity,
            road.frame(end).T.ravel(),
            [0, 0, 0, speed, road.arc_length(end) + way * speed, 0, 0, 0, 0, 0],
            road.preimage(end) / np.sqrt(speed),
        ]
        slope = np.zeros_like(value)
        slope[:3], slope[16] = velocity, speed
        assert_allclose(found(end + way), np.c_[value, slope, 0 * slope], rtol=1e-12, atol=1e-11)


@pytest.mark.parametrize("capacity", [None, 200])
def test_nothing_jumps_on_an_end_or_just_past_it(road, capacity):
    found = with_derivatives(exported(road, capacity))
    for end, outwards in (FIRST, -1), (LAST, 1):
        inside = found(end - outwards * 1e-6)
        for way in 0, 1e-8, 2e-6:
            xi = end + outwards * way
            assert_allclose(found(xi), inside, rtol=1e-4, atol=1e-5)
            assert_allclose(road.angular_velocity(xi), road.angular_velocity(end), atol=1e-13)
            rates = road.velocity_to_local([[xi, 0.1, 0.1], [end, 0.1, 0.1]], [1, 2, 3])
            assert_allclose(rates[0], rates[1], atol=1e-12)


@pytest.mark.parametrize("capacity", [None, 200])
@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize(("end", "pull"), [(FIRST, 1), (LAST, -1)])
def test_ipopt_rests_on_an_end_with_the_slope_from_inside(road, capacity, scale, end, pull):
    width = road.profile([FIRST, 50, LAST], [4, 5, 7])
    x = ca.MX.sym("x")
    xi = scale * x
    turn = exported(road, capacity, outputs=["angular_velocity"])(xi)[2]
    problem = {"x": x, "f": 3 * pull * xi + turn + width.to_casadi()(xi)}
    solver = ca.nlpsol("rest", "ipopt", problem, QUIET)
    found = solver(x0=(end + pull) / scale, lbx=FIRST / scale, ubx=LAST / scale)
    assert solver.stats()["return_status"] == "Solve_Succeeded"
    assert scale * float(found["x"]) == pytest.approx(end, abs=2e-6)
    value = 3 * pull * end + road.angular_velocity(end)[2] + width(end)
    slope = 3 * pull + road.angular_velocity(end, 1)[2] + width(end, 1)
    assert float(found["f"]) == pytest.approx(value, abs=1e-5)
    assert -float(found["lam_x"]) / scale == pytest.approx(slope, abs=1e-5)


def test_a_unix_time_is_on_the_ray_within_a_millisecond():
    start = 1.7e9
    path = fit(lambda t: helix(t - start), (start, start + 100))
    curvature = path.to_casadi(outputs="curvature")
    for function in path.curvature, curvature:
        assert float(function(start - 1e-4)) == pytest.approx(0.03)
        assert float(function(start - 1e-3)) == 0


def test_a_roll_that_ends_in_tiny_pieces_does_not_run_away():
    path = fit(helix, (FIRST, LAST)).oriented(bank=lambda xi: np.sqrt(xi) / 100)
    frame = path.to_casadi(outputs="frame")
    for xi in -np.geomspace(1e-12, 1, 40):
        assert_allclose(frame(xi).full(), path.frame(0), atol=1e-4)


@pytest.mark.parametrize("xi", [[0, 50, 100], [-50, 50, 150]])
def test_a_profile_holds_its_end_values(road, xi):
    profile = road.profile(xi, np.outer(xi, [1, -2]))
    found = with_derivatives(profile.to_casadi())
    for at, value, slope in (-60, 0, 0), (0, 0, 1), (100, 100, 1), (160, 100, 0):
        wanted = np.outer([1, -2], [value, slope, 0])
        assert_allclose(found(at), wanted, atol=1e-11)
        for nu in range(3):
            assert_allclose(profile(at, nu), wanted[:, nu], atol=1e-11)
            assert_allclose(profile([at, 50], nu)[0], wanted[:, nu], atol=1e-11)


@pytest.mark.parametrize("start", [0, 40, 100, 240, -7])
@pytest.mark.parametrize("closed", [False, True])
def test_past_a_window_is_nan_unless_the_path_ends_there(closed, start):
    path = fit(lambda t: trefoil_formula(t * np.pi / 50), (FIRST, LAST), closed).oriented([0, 0, 1])
    data, whole = path.casadi_data(5, start), exported(path, None)
    part = exported(path, 5, start)
    for edge, outwards, end in (data[0], -1, FIRST), (data[5], 1, LAST):
        for xi in edge, edge + outwards * 1e-8 * max(abs(edge), 1):
            assert_allclose(part(xi).full(), whole(xi).full(), atol=1e-8)
        for xi in edge + outwards * np.array([1e-3, 3, 60] if closed else [1e-3, 3, 60, 500]):
            if edge == end and not closed:
                assert_allclose(part(xi).full(), whole(xi).full(), atol=1e-10)
            else:
                assert np.isnan(part(xi).full()).all()
                assert np.isnan(with_derivatives(part)(xi)).all()
