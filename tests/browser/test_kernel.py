"""The JavaScript that the library writes, beside the library."""

import json

import numpy as np
import pytest

import phodcos_core as ph
from phodcos_book import portable, script
from phodcos_core import hermite, quaternion

from ..curves import paper_curve, trefoil_formula

COUNT = 200
LOOP = ph.Curve.from_function(lambda t: trefoil_formula(2 * np.pi * t), (0, 1), closed=True)


@pytest.fixture(scope="module")
def call(browser):
    """call(name, *arguments) runs one function of the kernel on each row of its arguments."""
    page = browser.new_page()
    page.evaluate(f"() => {{ window.kernel = {script('kernel.js')} }}")

    def run(name, *arguments):
        rows = [*zip(*(np.asarray(a).tolist() for a in arguments), strict=True)]
        return page.evaluate("([f, rows]) => rows.map((row) => kernel[f](...row))", [name, rows])

    yield run
    page.close()


def random_data():
    start, end = np.random.default_rng(12).normal(size=(2, COUNT, 5, 3))
    return start, end


def assert_same(found, wanted):
    """To 1e-12 of each row's size."""
    found, wanted = np.reshape(found, (len(wanted), -1)), np.reshape(wanted, (len(wanted), -1))
    size = np.maximum(1, abs(wanted).max(axis=1, keepdims=True))
    assert (abs(found - wanted) / size).max() < 1e-12


def results(rows):
    values, exists = zip(*rows, strict=True)
    assert all(exists)
    return values


@pytest.mark.parametrize("spread", [0, 1])
def test_the_papers_method(call, spread):
    start, end = random_data()
    free = spread * np.random.default_rng(1).uniform(-1, 1, (COUNT, 9))
    preimage = hermite.interpolate(start, end, free)
    assert_same(results(call("interpolate", start, end, free)), preimage)
    points = call("controlPoints8", preimage, start[:, 0])
    assert_same(points, hermite.control_points(preimage, start[:, 0]))


def test_the_predecessor(call):
    start, end = (data[:, :3] for data in random_data())
    assert_same(results(call("interpolateC2", start, end)), hermite.interpolate(start, end))


def test_the_twist_free_variant(call):
    start, end = random_data()
    found, wanted = (
        results(call("twistFreeParameters", start, end)),
        hermite.twist_free_parameters(start, end),
    )
    assert_same(found, wanted)
    preimage = results(call("interpolate", start, end, found))
    assert_same(preimage, hermite.interpolate(start, end, wanted))


def test_each_branch_of_the_square_root(call):
    vectors = [[3, 1, 2], [-3, 1, 2], [-1, 1e-9, 0], [-4, 0, 0], [0, 0, 0]]
    wanted = quaternion.solve_quadratic(np.array(vectors, float), 0.3)
    assert_same(call("solveQuadratic", vectors, [0.3] * 5), wanted)


def test_data_that_turn_back_have_no_interpolant(call):
    start, end = random_data()
    end[:, 1] = -start[:, 1]
    assert not any(exists for _, exists in call("interpolate", start, end, np.zeros((COUNT, 9))))


@pytest.mark.parametrize(
    ("method", "options"),
    [("paper", {}), ("twist_free", {"method": "twist_free"}), ("c2", {"continuity": 2})],
)
@pytest.mark.parametrize("curve", [paper_curve(), LOOP], ids=["open", "closed"])
def test_a_whole_path(page, curve, method, options):
    knots, xi = [0, 0.1, 0.35, 0.5, 0.7, 1], np.linspace(0, 1, 50)
    poses, omegas = page.evaluate(
        f"""([curve, method, knots, xi]) => {{
          const {{ fit, poseAt, omegaAt }} = {script("math/path.js")};
          const {{ chebyshevCurve }} = {script("math/chebyshev.js")};
          const path = fit(chebyshevCurve(curve), knots, method);
          return [poseAt, omegaAt].map((at) => xi.map((place) => at(path, place)));
        }}""",
        [portable(curve), method, knots, xi.tolist()],
    )
    path = ph.parameterize(curve, knots=knots, **options)
    assert np.allclose(np.array(poses)[:, 0], path.position(xi), rtol=0, atol=1e-10)
    assert np.allclose(np.array(poses)[:, 1:], path.frame(xi).swapaxes(1, 2), rtol=0, atol=1e-10)
    assert np.allclose(omegas, path.angular_velocity(xi), rtol=0, atol=1e-9)


POINTS = paper_curve()(np.linspace(0, 1, 30))
CURVES = {
    "far along": lambda: ph.Curve.from_function(lambda t: [np.cos(t), np.sin(t)], (1e4, 1e4 + 20)),
    "switch": lambda: ph.Curve.from_function(lambda t: [t, abs(t) ** 3], (-1, 1.3)),
    "cubic spline": lambda: ph.Curve.from_samples(1e6 * POINTS, degree=3),
    "polyline": lambda: ph.Curve.from_polyline(POINTS[::6], cut=0.3),
}


@pytest.mark.parametrize("name", CURVES)
def test_a_portable_curve_has_the_curves_derivatives(page, name):
    curve = CURVES[name]()
    xi = np.append(np.random.default_rng(3).uniform(*curve.domain, COUNT), curve.domain)
    jets = page.evaluate(
        f"""([text, xi]) => {{
          const {{ chebyshevCurve }} = {script("math/chebyshev.js")};
          return xi.map(chebyshevCurve(JSON.parse(text)).jet);
        }}""",
        [json.dumps(portable(curve)), xi.tolist()],
    )
    for order in range(5):
        wanted = curve(xi, order)
        assert abs(np.array(jets)[:, order] - wanted).max() <= 1e-8 * abs(wanted).max()


def test_a_curve_with_too_much_detail_is_not_passed_off_as_exact():
    ripple = ph.Curve.from_function(lambda t: [t, np.sin(t)], (0, 1e5))
    with pytest.warns(ph.CurveWarning, match="more detail than a figure can take"):
        portable(ripple)
