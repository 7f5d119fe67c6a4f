import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import phodcos_core as ph

from ..curves import fit, paper_formula, trefoil_formula

TURN = Rotation.from_rotvec([0.4, -2.0, 1.1])


@pytest.fixture(scope="module", params=["open", "c2", "oriented", "mended", "loop", "banked loop"])
def path(request):
    if "loop" in request.param:
        loop = fit(lambda t: trefoil_formula(2 * np.pi * t), (3, 4), closed=True)
        return (
            loop.oriented([0, 0, 1], bank=lambda xi: 2 * np.pi * xi)
            if "b" in request.param
            else loop
        )
    options = {"c2": {"continuity": 2}, "mended": {"roll": False}}.get(request.param, {})
    plain = fit(lambda t: paper_formula(t - 3), (3, 4), **options)
    return plain.oriented([0, 0.2, 1]) if request.param in ("oriented", "mended") else plain


def places(path):
    return np.append(np.random.default_rng(0).uniform(*path.domain, 200), path.domain)


def assert_same(found, wanted, digits=11):
    assert_allclose(found, wanted, rtol=0, atol=10.0**-digits * max(abs(wanted).max(), 1))


def assert_part_of(part, path):
    xi = places(part)
    assert not part.closed and part.error == path.error
    assert_same(part.position(xi), path.position(xi), 13)
    assert_same(part.frame(xi), path.frame(xi), 9)
    assert_same(part.angular_velocity(xi[:-2]), path.angular_velocity(xi[:-2]), 8)
    assert_same(part.arc_length(xi), path.arc_length(xi) - path.arc_length(part.domain[0]))


@pytest.mark.parametrize("ends", [(3.21, 3.87), (3, 4), (3.5, 3.5001)])
def test_a_part_keeps_xi_and_the_frame(path, ends):
    part = path.trimmed(*ends)
    assert part.domain == ends
    assert_part_of(part, path)
    assert_part_of(part.trimmed(ends[0] + 1e-5, ends[1]), path)


@pytest.mark.parametrize("offset", [0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-4])
def test_a_cut_beside_a_knot_keeps_the_derivatives(path, offset):
    part = path.trimmed(path.knots[2] - offset, path.knots[7] + offset)
    assert_part_of(part, path)
    points = path.preimage_control_points
    if np.allclose(points[1:, 0], points[:-1, -1]):  # or else no segment can stand in for another
        order = 2 if points.shape[1] == 9 else 0
        ends = np.array(part.domain)
        assert_same(part.angular_velocity(ends, order), path.angular_velocity(ends, order), 3)


@pytest.mark.parametrize("ends", [(3.8, 4.3), (3.8, 3.3), (3.4, 4.4), (-7.1, -6.5), (4, 4.5)])
def test_a_part_of_a_loop_crosses_the_seam(path, ends):
    if not path.closed:
        with pytest.raises(ph.CurveError, match=r"outside the domain|use reversed"):
            path.trimmed(*ends)
        return
    part = path.trimmed(*ends)
    assert part.domain == (ends[0], ends[1] + (ends[1] < ends[0]))
    assert_part_of(part, path)
    assert (
        np.linalg.norm(
            np.diff(part.preimage(np.linspace(*part.domain, 2000)), axis=0), axis=1
        ).max()
        < 0.1
    )


def test_reversed(path):
    back, xi = path.reversed(), places(path)
    assert (back.domain, back.closed) == (path.domain, path.closed)
    assert_same(back.position(7 - xi), path.position(xi), 13)
    assert_same(back.frame(7 - xi), path.frame(xi) * [-1, -1, 1])
    assert_same(back.angular_velocity(7 - xi), -path.angular_velocity(xi), 10)
    assert_same(back.reversed().frame(xi), path.frame(xi))


def test_a_reversed_loop_has_the_leftover_roll_of_a_fresh_fit():
    loop = fit(trefoil_formula, (0, 2 * np.pi), closed=True, segments=32)
    fresh = fit(lambda t: trefoil_formula(-t), (0, 2 * np.pi), closed=True, segments=32)
    assert abs(fresh.closure_roll) > 0.1
    assert loop.reversed().closure_roll == pytest.approx(fresh.closure_roll, abs=1e-9)


@pytest.mark.parametrize("rotation", [TURN, TURN.as_matrix(), TURN.as_matrix().tolist()])
def test_transformed(path, rotation):
    moved, xi = path.transformed(rotation, [5, 6, 7]), places(path)
    assert_same(moved.position(xi), TURN.apply(path.position(xi)) + np.array([5, 6, 7]), 13)
    assert_same(moved.frame(xi), TURN.as_matrix() @ path.frame(xi), 13)
    assert moved.closure_roll == path.closure_roll
    assert_same(
        path.transformed(translation=[1, 2]).position(xi), path.position(xi) + np.array([1, 2, 0])
    )
    assert_same(path.transformed().frame(xi), path.frame(xi), 14)


def test_they_save_load_pickle_and_export(path, tmp_path):
    made = path.trimmed(3.3, 4.2 if path.closed else 3.9), path.reversed(), path.transformed(TURN)
    for other in made:
        other.save(tmp_path / "path.npz")
        xi = places(other)
        for again in ph.load(tmp_path / "path.npz"), pickle.loads(pickle.dumps(other)):
            assert np.array_equal(again.frame(xi), other.frame(xi))
            assert np.array_equal(again.position(xi), other.position(xi))
        assert_same(other.to_casadi(outputs="frame")(xi[0]).full(), other.frame(xi[0]))
        assert_same(other.to_local(other.position(xi[:9]))[:, 0], xi[:9], 9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda path: path.trimmed(0.5, 0.5), "must come after"),
        (lambda path: path.trimmed(0, 7), "one lap at most"),
        (lambda path: path.trimmed(0, np.nan), "end holds NaN"),
        (lambda path: path.trimmed([0, 1], 2), "start must be one number"),
        (lambda path: path.transformed(2 * np.eye(3)), "stretches or mirrors"),
        (lambda path: path.transformed(np.diag([1, 1, -1])), "stretches or mirrors"),
        (lambda path: path.transformed(TURN.as_matrix().round(3)), "from_matrix"),
        (lambda path: path.transformed([0, 0, 0, 1]), "3 × 3 matrix"),
        (lambda path: path.transformed(Rotation.identity(3)), "one SciPy Rotation"),
        (lambda path: path.transformed(translation=np.eye(3)), "translation must have shape"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ph.CurveError, match=message):
        call(fit(trefoil_formula, (0, 2 * np.pi), closed=True))
