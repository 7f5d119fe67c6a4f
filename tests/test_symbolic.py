import shutil
import subprocess

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

import phodcos_core as ph

from .curves import fit, paper_curve, trefoil_formula

NAMES = ["position", "frame", "angular_velocity", "speed"]


@pytest.fixture(scope="module", params=["adaptive", "one segment", "predecessor", "closed"])
def path(request):
    if request.param == "closed":
        return fit(lambda t: trefoil_formula(2 * np.pi * t), (0, 1), closed=True)
    options = {"adaptive": {}, "one segment": {"segments": 1}, "predecessor": {"continuity": 2}}
    return ph.parameterize(paper_curve(), **options[request.param])


def assert_agrees(function, path):
    laps = [-2.3, 1.4, 7.9] if path.closed else []
    for xi in [*path.knots, *np.random.default_rng(0).random(20), *laps]:
        for name, value in function(xi=xi).items():
            assert_allclose(value.full().squeeze(), getattr(path, name)(xi), atol=1e-10)


def test_outputs_agree_with_numpy(path):
    assert path.to_casadi().name_out() == NAMES
    assert_agrees(path.to_casadi(), path)


@pytest.mark.parametrize("symbol", [ca.SX, ca.MX])
@pytest.mark.parametrize("name", NAMES)
def test_hessians_are_the_analytic_ones(path, symbol, name):
    xi = symbol.sym("xi")
    hessian, gradient = ca.hessian(ca.vec(path.to_casadi()(xi=xi)[name])[-1], xi)
    found = ca.Function("derivatives", [xi], [gradient, hessian])
    for at in 0, 0.37, 1:
        expected = [np.ravel(getattr(path, name)(at, nu))[-1] for nu in (1, 2)]
        if not (path.closed and at == 1):
            assert_allclose([float(value) for value in found(at)], expected, rtol=1e-7, atol=1e-7)


def test_opti_with_expansion_finds_a_foot_point(path):
    opti = ca.Opti()
    xi = opti.variable()
    target = path.to_world([0.42, 0.01, 0.02])
    opti.minimize(ca.sumsqr(path.to_casadi()(xi=xi)["position"] - target))
    opti.set_initial(xi, 0.4)
    opti.solver("ipopt", {"expand": True, "print_time": False}, {"print_level": 0, "sb": "yes"})
    assert opti.solve().value(xi) == pytest.approx(0.42, abs=1e-7)


def test_an_open_path_continues_its_end_segments():
    path = ph.parameterize(paper_curve(), segments=8)
    peer = BPoly(path.control_points.swapaxes(0, 1), path.knots)
    for xi in -0.02, -1e-9, 1 + 1e-9, 1.02:
        assert_allclose(path.to_casadi()(xi)[0].full().ravel(), peer(xi), atol=1e-11)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler, cc")
def test_generated_c_compiles_and_agrees(path, tmp_path):
    generator = ca.CodeGenerator("path.c")
    generator.add(path.to_casadi())
    source, library = generator.generate(f"{tmp_path}/"), str(tmp_path / "path.so")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)
    assert_agrees(ca.external("phodcos", library), path)
