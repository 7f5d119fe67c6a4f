"""What every stage shares: errors, argument checks, arithmetic and piecewise polynomials."""

from .arithmetic import (
    BLOCK,
    EPS,
    Array,
    Bilinear,
    Components,
    angle_between,
    compare,
    divided,
    dot,
    elementary,
    entries,
    every,
    norm,
    own_zeros,
    ragged_range,
    select,
)
from .checks import (
    HUGE,
    check_choice,
    finite_array,
    finite_number,
    in_space,
    positive_number,
    real_array,
    refuse_symbols,
    whole_number,
)
from .differencing import divided_differences
from .domains import Domain, checked_domain, fold, largest_xi, padded_lap, slack
from .errors import CurveError, CurveWarning, ProjectionWarning, warn
from .evaluation import horner
from .newton import Proposal, bracketed_newton
from .piecewise import Polynomials
from .power_basis import power_to_bernstein, spline_coefficients
from .rounding import rounding_share
from .symbol import NeedsNumberError, Symbol, expression, on_symbols

__all__ = [
    "BLOCK",
    "EPS",
    "HUGE",
    "Array",
    "Bilinear",
    "Components",
    "CurveError",
    "CurveWarning",
    "Domain",
    "NeedsNumberError",
    "Polynomials",
    "ProjectionWarning",
    "Proposal",
    "Symbol",
    "angle_between",
    "bracketed_newton",
    "check_choice",
    "checked_domain",
    "compare",
    "divided",
    "divided_differences",
    "dot",
    "elementary",
    "entries",
    "every",
    "expression",
    "finite_array",
    "finite_number",
    "fold",
    "horner",
    "in_space",
    "largest_xi",
    "norm",
    "on_symbols",
    "own_zeros",
    "padded_lap",
    "positive_number",
    "power_to_bernstein",
    "ragged_range",
    "real_array",
    "refuse_symbols",
    "rounding_share",
    "select",
    "slack",
    "spline_coefficients",
    "warn",
    "whole_number",
]
