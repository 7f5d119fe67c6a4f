"""From a file to its numbered lines: size limits, encodings, line ends and comments."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO, NamedTuple

from .._base import CurveError
from .arguments import Source

MAX_ROWS = 5_000_000
MAX_BYTES = 1_000_000_000
MAX_LINE = 250_000  # characters: 10,000 columns of full doubles
MAX_PREAMBLE_LINES = 1000
MAX_LISTED = 50  # columns or blocks in a message: about a screenful
_QUOTED_LENGTH = 60  # enough to recognise a line by
_READ_BYTES = 1 << 20  # an endless stream passes the size limit by this much at most
_SNIFFED_BYTES = 256  # enough to see the pattern of zeros in UTF-16
_ARCHIVES = (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # zip and xlsx, xls, gzip

CCSDS_MESSAGES = ("ndm", "oem", "opm", "omm", "ocm", "aem", "apm", "acm", "tdm", "cdm", "rdm")
XML = re.compile(rf"\s*<(?:\?xml|(?:\w+:)?(?:gpx|kml|{'|'.join(CCSDS_MESSAGES)})\b)")
RULE = re.compile(r"\s*[-=*_]{3}[-=*_\s,;]*$")
# A spreadsheet saves an empty row as bare separators. Ctrl-Z ends old DOS files, and a table
# copied from Markdown brings its fence.
_EMPTY = re.compile(r'(?:[\s,;\x1a]|""|```\w*)*+$')
# A spreadsheet's error values start with "#" too, but they are damaged data.
_COMMENT = re.compile(r'\s*"?(?!#(?:N/A|NV\b|[A-Z/0]+[!?]|#{2,}[,;\t ]+[-\d]))(?:#+|%+|//)')


class Lines(NamedTuple):
    """Lines of text, and the number of each in the file."""

    numbers: list[int]
    texts: list[str]

    def between(self, start: int, stop: int | None = None) -> "Lines":
        return Lines(self.numbers[start:stop], self.texts[start:stop])

    def pairs(self) -> Iterator[tuple[int, str]]:
        return zip(self.numbers, self.texts, strict=True)

    def add(self, number: int, text: str) -> None:
        self.numbers.append(number)
        self.texts.append(text)


class Column(NamedTuple):
    """The cells of one column, and the line of each."""

    label: str
    position: int
    lines: Sequence[int]
    # Runs of cells joined by "\r", which no line holds. A string for each cell would take
    # several times the memory.
    chunks: list[str]
    counted: str = "Line"  # or "Row", in memory

    @classmethod
    def of(cls, label: str, cells: Lines) -> "Column":
        return cls(label, 0, cells.numbers, ["\r".join(cells.texts)])

    def cells(self) -> Iterator[str]:
        return chain.from_iterable(chunk.split("\r") for chunk in self.chunks)

    def cell(self, row: int) -> str:
        return next(islice(self.cells(), row, None)).strip()

    def place(self, row: int) -> str:
        name = "" if self.label == (column := f"column {self.position + 1}") else f" ({self.label})"
        return f"{self.counted} {self.lines[row]}, {column}{name}: {quote(self.cell(row))}"


def quote(text: str) -> str:
    return repr(text.strip()[:_QUOTED_LENGTH])


def damaged(line: int, cause: str) -> CurveError:
    return CurveError(f"Line {line}: {cause}. The file is cut short or damaged. Export it again.")


def read_lines(file: Source) -> tuple[Lines, Lines]:
    """Return the lines with content, and the first comments without their markers."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return read_lines(opened)
    if not hasattr(file, "read"):
        cause = f"file must be a path, an open file or a table, not {type(file).__name__}."
        raise CurveError(f"{cause} Wrap a file's content in io.BytesIO or io.StringIO.")
    encoding = _detect_encoding(data := _read_bytes(file))
    try:
        return sort_lines(io.TextIOWrapper(io.BytesIO(data), encoding or "utf-8"))
    except UnicodeDecodeError:
        # Windows code pages agree on digits and separators, so the choice only affects labels.
        return sort_lines(io.TextIOWrapper(io.BytesIO(data), encoding or "cp1252", "replace"))


def check_size(size: int, unit: str = "rows", place: str = "The file") -> None:
    if size > (limit := {"rows": MAX_ROWS, "bytes": MAX_BYTES, "characters": MAX_LINE}[unit]):
        raise CurveError(f"{place} has more than {limit:,} {unit}, the limit. Thin it or split it.")


def _read_bytes(file: IO[bytes] | IO[str]) -> bytes:
    if isinstance(file, io.BufferedReader | io.BytesIO) and file.seekable():
        start = file.tell()
        check_size(file.seek(0, os.SEEK_END) - start, "bytes")
        file.seek(start)
    data = io.BytesIO()
    try:
        while block := file.read(_READ_BYTES):
            data.write(block.encode(errors="replace") if isinstance(block, str) else block)
            check_size(data.tell(), "bytes")
    except UnicodeError as error:
        cause = f"The file was opened with the wrong encoding ({error})."
        raise CurveError(f"{cause} Pass its path, or open it in binary mode.") from None
    return data.getvalue()


def _detect_encoding(data: bytes) -> str | None:
    if data.startswith(_ARCHIVES):
        raise CurveError("The file is binary: a workbook or an archive. Export it as CSV.")
    for encoding in "utf-32", "utf-16":
        if data.startswith(tuple("\ufeff".encode(f"{encoding}-{end}") for end in ("le", "be"))):
            return encoding
    if 0 not in (head := data[:_SNIFFED_BYTES]):
        return None
    # In UTF-16 without a mark, every other byte of plain text is zero.
    for encoding, high, low in ("utf-16-le", 1, 0), ("utf-16-be", 0, 1):
        if head[high::2].count(0) > len(head) // 4 and 0 not in head[low::2]:
            return encoding
    cause = f"Line {len(head[: head.index(0) + 1].splitlines())} holds a NUL byte"
    raise CurveError(f"{cause}, so the file is damaged or binary. Remove it, or export CSV.")


def sort_lines(stream: Iterable[str]) -> tuple[Lines, Lines]:
    """Number the lines, drop the empty ones, and set the comments apart."""
    content, comments, is_xml = Lines([], []), Lines([], []), False
    for number, text in enumerate(stream, start=1):
        if not (text[0].isdigit() or is_xml):  # spares most rows the patterns
            text = text.lstrip("\ufeff")
            if _EMPTY.match(text):
                continue
            if marker := _COMMENT.match(text):
                if max(len(content.texts), len(comments.texts)) < MAX_PREAMBLE_LINES:
                    words = text[marker.end() : MAX_LINE].lstrip()
                    comments.add(number, marker[0].rstrip("#%/") + words)
                continue
            is_xml = not content.texts and bool(XML.match(text))  # which has its own comments
        content.numbers.append(number)
        content.texts.append(text)
        if number > MAX_ROWS:
            check_size(len(content.texts) - MAX_PREAMBLE_LINES)
    return content, comments
