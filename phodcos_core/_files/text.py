"""From a file to its numbered lines, within the limits of size."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO

import charset_normalizer

from .._base import CurveError

File = str | os.PathLike[str] | IO[bytes] | IO[str]

MAX_ROWS = 5_000_000
MAX_BYTES = 1_000_000_000
MAX_LINE = 250_000  # characters: 10,000 columns of full doubles
MAX_MARGIN_LINES = 1000  # above a table's data, and as many below
HEADING_LINES = 20  # a format names itself in its first line, but people put notes above it
_READ_BYTES = 1 << 20  # an endless stream passes the size limit by this much at most
_FIRST_CHARACTERS = 256  # a binary file has a NUL among so many
# Likeliest first. Other code pages agree with these on digits and separators.
_PREFERRED = ["utf_8", "cp1252", "latin_1"]
_ENCODINGS = [*_PREFERRED, "utf_32", "utf_16", "utf_16_le", "utf_16_be"]
_MOST_MESS = 2  # on charset_normalizer's scale, where UTF-16 taken for single bytes has about 4
_ARCHIVES = (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # zip and xlsx, xls, gzip

CCSDS_MESSAGES = ("ndm", "oem", "opm", "omm", "ocm", "aem", "apm", "acm", "tdm", "cdm", "rdm")
XML = re.compile(rf"\s*<(?:\?xml|(?:\w+:)?(?:gpx|kml|{'|'.join(CCSDS_MESSAGES)})\b)")
RULE = re.compile(r"\s*[-=*_]{3}[-=*_\s,;]*$")
# How a number starts, or what programs write in place of one.
DAMAGED_VALUE = re.compile(
    r"\W*+(?:\d|(?:nan|inf|infinity|n/?a|nv|null|none|missing|error)\W*$)|#\S+[!?]$|\W+$", re.I
)
# A spreadsheet saves an empty row as bare separators. Ctrl-Z ends old DOS files, and a table
# copied from Markdown brings its fence.
_EMPTY = re.compile(r'(?:[\s,;\x1a]|""|```\w*)*+$')
# A spreadsheet's error values start with "#" too, but they are damaged data.
_COMMENT = re.compile(r'\s*"?(?!#(?:N/A|NV\b|[A-Z/0]+[!?]|#{2,}[,;\t ]+[-\d]))(?:#+|%+|//)')


@dataclass(frozen=True)
class Lines:
    """Lines of text, and the number of each in the file."""

    numbers: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return zip(self.numbers, self.texts, strict=True)

    def __add__(self, other: "Lines") -> "Lines":
        return Lines(self.numbers + other.numbers, self.texts + other.texts)

    def between(self, start: int, stop: int | None = None) -> "Lines":
        return Lines(self.numbers[start:stop], self.texts[start:stop])

    def add(self, number: int, text: str) -> None:
        self.numbers.append(number)
        self.texts.append(text)


@dataclass(frozen=True)
class Text:
    content: Lines
    comments: Lines  # those that may stand above the data, without their markers


def damaged(line: int, cause: str) -> CurveError:
    return CurveError(f"Line {line}: {cause}. The file is cut short or damaged. Export it again.")


def too_many_lines(where: str) -> CurveError:
    return CurveError(
        f"The table has more than {MAX_MARGIN_LINES:,} lines {where} its data, the limit. "
        "Remove them, or start each with #."
    )


def check_row_count(count: int) -> None:
    _check_size("The file", count, MAX_ROWS, "rows")


def check_line_lengths(lines: Lines) -> None:
    longest = max(lines.texts, key=len)
    number = lines.numbers[lines.texts.index(longest)]
    _check_size(f"Line {number}", len(longest), MAX_LINE, "characters")


def _check_size(subject: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise CurveError(
            f"{subject} has more than {limit:,} {unit}, the limit. Thin it or split it."
        )


def read_text(file: File) -> Text:
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return read_text(opened)
    if not hasattr(file, "read"):
        raise CurveError(
            f"file must be a path, an open file or a table, not {type(file).__name__}. "
            "Wrap a file's content in io.BytesIO or io.StringIO."
        )
    data = _read_bytes(file)
    stream = io.TextIOWrapper(io.BytesIO(data), _encoding_of(data))
    before, nul, _ = stream.read(_FIRST_CHARACTERS).partition("\0")
    if nul:
        line = before.count("\n") + 1
        raise CurveError(
            f"Line {line} holds a NUL byte, so the file is damaged or binary. Remove it, or "
            "export CSV."
        )
    stream.seek(0)
    return sort_lines(stream)


def _encoding_of(data: bytes) -> str:
    matches = charset_normalizer.from_bytes(data, cp_isolation=_ENCODINGS, threshold=_MOST_MESS)
    if not matches or data.startswith(_ARCHIVES):
        raise CurveError(
            "The file is binary, as a workbook or an archive is, or in an unknown encoding. "
            "Export it as CSV, in UTF-8."
        )
    plausible = [match.encoding for match in matches]
    # The library ranks them by how much the text is like prose, which a table is not.
    preferred = [encoding for encoding in _PREFERRED if encoding in plausible]
    return (preferred + plausible)[0]


def _read_bytes(file: IO[bytes] | IO[str]) -> bytes:
    if isinstance(file, io.BufferedReader | io.BytesIO) and file.seekable():
        start = file.tell()
        size = file.seek(0, os.SEEK_END) - start
        file.seek(start)
        _check_size("The file", size, MAX_BYTES, "bytes")
    data = io.BytesIO()
    try:
        while block := file.read(_READ_BYTES):
            data.write(block.encode(errors="replace") if isinstance(block, str) else block)
            _check_size("The file", data.tell(), MAX_BYTES, "bytes")
    except UnicodeError as error:
        raise CurveError(
            f"The file was opened with the wrong encoding ({error}). Pass its path, or open it in "
            "binary mode."
        ) from None
    return data.getvalue()


def sort_lines(stream: Iterable[str]) -> Text:
    """Number the lines, drop the empty ones, and set the comments apart."""
    content = Lines()
    comments = Lines()
    is_xml = False  # which has its own comments
    for number, text in enumerate(stream, start=1):
        if number > MAX_ROWS:
            check_row_count(len(content) + len(comments) - 2 * MAX_MARGIN_LINES)
        if not (text[0].isdigit() or is_xml):  # spares most rows the patterns
            text = text.lstrip("\ufeff")
            if _EMPTY.match(text):
                continue
            if marker := _COMMENT.match(text):
                if len(content) < MAX_MARGIN_LINES:
                    lead = marker[0].rstrip("#%/")  # a spreadsheet's opening quote
                    comments.add(number, lead + text[marker.end() : MAX_LINE].lstrip())
                continue
            is_xml = not content.texts and bool(XML.match(text))
        content.add(number, text)
    return Text(content, comments)
