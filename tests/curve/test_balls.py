"""Each rule of the proof against mpmath, which shares no code with python-flint."""

import itertools

import mpmath as mp
import pytest
from flint import arb, arb_series

from phodcos_core._curve.proof import balls
from phodcos_core._curve.proof.program import Step

SAME_NAME = "exp erf sin cos tan atan sqrt expm1 log log1p asin acos sinh cosh tanh asinh acosh"
UNARY = {
    **{name: getattr(mp, name) for name in f"{SAME_NAME} atanh sign floor ceil fabs".split()},
    "neg": lambda x: -x,
    "inv": lambda x: 1 / x,
    "twice": lambda x: 2 * x,
    "sq": lambda x: x * x,
    "not": lambda x: int(x == 0),
}
BINARY = {
    "add": lambda x, y: x + y,
    "sub": lambda x, y: x - y,
    "mul": lambda x, y: x * y,
    "div": lambda x, y: x / y,
    "pow": mp.power,
    "constpow": mp.power,
    "hypot": mp.hypot,
    "atan2": mp.atan2,
    "lt": lambda x, y: int(x < y),
    "le": lambda x, y: int(x <= y),
    "eq": lambda x, y: int(x == y),
    "ne": lambda x, y: int(x != y),
    "and": lambda x, y: int(x != 0 and y != 0),
    "or": lambda x, y: int(x != 0 or y != 0),
    "fmax": max,
    "fmin": min,
    "fmod": lambda x, y: x - y * int(x / y),
    "if_else_zero": lambda condition, x: x if condition != 0 else 0,
}
# Arguments a + b t, for t from −1 to 1.
CLEAR = [(0.4375, 2**-10), (-0.71875, 2**-11), (2.71875, -(2**-9)), (-3.3125, 2**-10)]
CONSTANT = [(value, 0) for value in (0, 1, -1, 0.5, -2, 3)]
ACROSS = [(0, 0.25), (0.125, -0.25), (1, 0.25), (0.25, 0.25)]  # of zero, or of one
TERMS, PLACES = 5, [-1, -0.5, -0.1, 0, 0.3, 0.5, 1]


def series(line, t):
    value, slope = line
    if not slope:
        return balls.apply(Step("const", constant=value), [], None)
    return arb_series([value + slope * t, slope])


def real(function, *arguments):
    try:
        value = mp.mpmathify(function(*arguments))
    except ZeroDivisionError:
        return None
    return value if isinstance(value, mp.mpf) and mp.isfinite(value) else None


def holds(ball, value):
    return ball.overlaps(arb(mp.nstr(value, 50)) + arb(0, 1e-30) * (1 + float(abs(value))))


def test_every_rule_has_an_oracle():
    assert balls.RULES.keys() == UNARY.keys() | BINARY.keys()


@pytest.mark.parametrize("name", balls.RULES)
def test_a_rule_encloses_the_values_and_the_derivatives(name):
    oracle, count = (UNARY[name], 1) if name in UNARY else (BINARY[name], 2)
    with mp.workdps(60), balls.precision(200, TERMS):
        for lines in itertools.product(CLEAR + CONSTANT + ACROSS, repeat=count):

            def exact(t, lines=lines):
                return real(oracle, *[a + b * mp.mpf(t) for a, b in lines])

            over_cell, at_centre = (
                balls.apply(Step(name), [series(line, t) for line in lines], None)
                for t in (arb(0, 1), arb(0))
            )
            values = [exact(t) for t in PLACES]
            if over_cell is not None:
                assert all(holds(over_cell[0], v) for v in values if v is not None), lines
            if over_cell is None or balls.is_rough(over_cell):
                # It may give up only where it must, or on two equal lines that it cannot cancel.
                hard = any(line in ACROSS for line in lines) or None in values
                assert hard or (count == 2 and lines[0] in (lines[1], tuple(-c for c in lines[1])))
                continue
            assert None not in values, lines
            for t in -0.5, 0, 0.5:
                for k, coefficient in enumerate(mp.taylor(exact, t, TERMS - 1, chop=False)):
                    assert holds(over_cell[k], coefficient), (lines, t, k)
                    if t == 0:
                        assert holds(at_centre[k], coefficient) and at_centre[k].rad() < 1e-40
