"""Named columns, with what their file says of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import inf

import numpy as np

from .._base import Array

# Of one column: text, or an array of numbers, dates or durations.
Cells = Sequence[str] | Array

MAX_LISTED = 50  # columns or blocks in a message: about a screenful
_QUOTED_LENGTH = 60  # enough to recognise a line by
_SAMPLE_ROWS = 100  # enough to outvote damaged rows


def quote(text: str) -> str:
    return repr(text.strip()[:_QUOTED_LENGTH])


class Body(ABC):
    """The rows of a table. A file splits them on demand, as all its cells would fill the memory."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def between(self, start: int, stop: int) -> "Body": ...

    @abstractmethod
    def batches(self, columns: Sequence[int]) -> Iterator[list[Cells]]:
        """The cells of each of these columns, for some rows at a time."""

    @abstractmethod
    def texts(self, row: int) -> list[str]:
        """The cells of one row as text, to see what they hold or to quote them."""

    @abstractmethod
    def name(self, row: int) -> str:
        """Where the user finds the row, such as "Line 5"."""

    @abstractmethod
    def quoted(self, row: int) -> str:
        """The whole row, for a message."""


@dataclass(frozen=True)
class Column:
    """All the cells of one column."""

    label: str
    cells: Cells
    place: Callable[[int], str]  # names and quotes the cell of a row


@dataclass(frozen=True)
class Setting:
    """What a file says of its numbers, apart from their labels. Unknowns are empty."""

    object: str = ""
    frame: str = ""
    centre: str = ""
    time_system: str = ""
    length_unit: str = ""
    speed_unit: str = ""

    def names(self) -> dict[str, str]:
        """What two blocks must share to be one trajectory."""
        return {
            "object": self.object,
            "frame": self.frame,
            "centre": self.centre,
            "time_system": self.time_system,
        }


@dataclass(frozen=True)
class Limit:
    """An end of a block that has no row of its own: its xi, and the file's words for it."""

    xi: float
    text: str = ""


@dataclass(frozen=True)
class Table:
    labels: list[str]
    body: Body
    setting: Setting = Setting()
    in_memory: bool = False
    index_count: int = 0  # the first columns are a DataFrame's index, which has no numbers
    favours_decimal_comma: bool = False
    marks_manoeuvres: bool = False  # by a time that repeats
    prescribed: dict[str, int] | None = None  # the column of each role, where names cannot tell
    doubts: list[str] = field(default_factory=list)
    remark: str = ""  # shown when the samples are printed
    start: Limit = Limit(-inf)
    stop: Limit = Limit(inf)
    reach: float = 0  # in steps: how far the rows may be carried on to meet a limit

    @cached_property
    def sample(self) -> list[list[str]]:
        """The text of some rows from all over the table."""
        count = len(self.body)
        return [self.body.texts(row) for row in range(0, count, count // _SAMPLE_ROWS + 1)]

    def text(self, row: int, column: int) -> str:
        """One cell. It is empty if the row is too short."""
        texts = self.body.texts(row)
        return texts[column] if column < len(texts) else ""

    def place(self, row: int, column: int) -> str:
        """Name and quote one cell."""
        label = self.labels[column]
        where = f"column {column - self.index_count + 1}" if column >= self.index_count else "index"
        if label != where:
            where += f" ({label})"
        return f"{self.body.name(row)}, {where}: {quote(self.text(row, column))}"

    def time_column(self, column: int) -> Column:
        """An array of dates or durations, or else text, since 20240131 is a date by its digits."""
        parts = [cells for (cells,) in self.body.batches([column])]
        if isinstance(parts[0], np.ndarray) and parts[0].dtype.kind in "mM":
            cells: Cells = np.concatenate(parts)
        else:
            cells = [str(cell).strip() for part in parts for cell in part]
        return Column(self.labels[column], cells, partial(self.place, column=column))

    def between(self, start: int, stop: int) -> "Table":
        return replace(self, body=self.body.between(start, stop))

    def with_doubt(self, doubt: str) -> "Table":
        return replace(self, doubts=[*self.doubts, doubt])
