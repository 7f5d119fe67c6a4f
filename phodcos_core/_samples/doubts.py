"""What may be wrong with a curve from samples, as data. `wording` puts it into words."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from .._base import Array
from .rows import Rows

_LISTED = 5  # places named in one message
_ONE_PLACE = 4  # spans; flags no further apart than this have one cause
_FEWEST_DIGITS, _MOST_DIGITS = 6, 15  # of xi: those of the format "g", and those of a float
_DIGITS_OF_A_SPAN = 4


@dataclass(frozen=True)
class Stretch:
    """Some neighbouring rows, by the user's numbers."""

    first_row: int
    last_row: int
    first_xi: float
    last_xi: float

    @classmethod
    def of(cls, rows: Rows, first: int, last: int) -> "Stretch":
        return cls(rows.numbers[first], rows.numbers[last], rows.xi[first], rows.xi[last])


@dataclass(frozen=True)
class Places:
    """The runs of flagged spans, or the weightiest of them."""

    listed: list[Stretch]
    unlisted: int
    digits: int  # of xi, that tell one row from the next

    @classmethod
    def of(cls, rows: Rows, flags: Array, weights: Array | float = 1) -> "Places":
        spans = np.flatnonzero(flags)
        starts_a_run = np.diff(spans, prepend=-np.inf) > _ONE_PLACE
        firsts = spans[starts_a_run]
        lasts = spans[np.roll(starts_a_run, -1)] + 1
        run_weights = np.add.reduceat(np.where(flags, weights, 0), firsts)
        chosen = np.sort(np.argsort(-run_weights)[:_LISTED])
        listed = [Stretch.of(rows, firsts[run], lasts[run]) for run in chosen]

        spans_to_zero = abs(rows.xi).max() / np.median(rows.widths)
        digits = np.clip(_DIGITS_OF_A_SPAN + np.log10(spans_to_zero), _FEWEST_DIGITS, _MOST_DIGITS)
        return cls(listed, len(firsts) - len(listed), int(digits))


@dataclass(frozen=True)
class Overlap:
    """Rows that go on past the end of a lap."""

    first_row: int


@dataclass(frozen=True)
class Blur:
    """Points that smoothing has moved by more than their noise explains."""

    places: Places
    furthest: float
    noise: float


@dataclass(frozen=True)
class Drift:
    """A lap that ends beside its start."""

    size: float
    was_spread: bool


@dataclass(frozen=True)
class NoiseLeftIn:
    """Scatter that the frame will follow, since it may be the curve's own shape."""

    deviation: float


@dataclass(frozen=True)
class Gaps:
    """Lone long steps, across which the curve is a guess."""

    places: Places
    at_corners: bool


class Cause(Enum):
    """Why velocities may not fit their positions."""

    SPARSE_ROWS = auto()
    ROUNDED_CLOCK = auto()
    BURN = auto()


@dataclass(frozen=True)
class Contradiction:
    """Velocities that no smooth curve through the points has."""

    places: Places
    cause: Cause


@dataclass(frozen=True)
class Stalls:
    """Pauses and reversals."""

    places: Places
    only_in_time: bool = False  # whether the shape alone is sound


Doubt = Overlap | Drift | NoiseLeftIn | Gaps | Contradiction | Blur | Stalls
