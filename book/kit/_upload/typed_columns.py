"""The columns that a reader types, in any spelling that the library's messages suggest."""

import re

from phodcos_core import CurveError

Column = str | int

_PREFIX = re.compile(r"^\s*columns\s*=")
_RANGE = re.compile(r"range\(\s*(?:(?P<start>\d{1,4})\s*,\s*)?(?P<stop>\d{1,4})\s*\)")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
# A bare name may hold brackets and spaces, as "X (m)" does.
_NAME = rf"""\s*(?P<name>{_QUOTED}|[^,'"\s][^,]*?)\s*(?:,\s*|$)"""
_ITEM = re.compile(_NAME)
_ENTRY = re.compile(rf"""\s*['"]?(?P<role>\w+)['"]?\s*:{_NAME}""")
_ESCAPE = re.compile(r"""\\(?:[\\'"tnr]|x[0-9a-f]{2}|u[0-9a-f]{4})""")  # as `repr` writes them


def columns_in(text: str) -> list[Column] | dict[str, Column] | None:
    """The argument ``columns`` of `read_samples`, or None for no text."""
    text = _PREFIX.sub("", text).strip()
    if not text:
        return None
    if numbers := _RANGE.fullmatch(text):
        return list(range(int(numbers["start"] or 0), int(numbers["stop"])))
    brackets = text[0] + text[-1]
    if brackets == "{}":
        return {found["role"]: _column(found["name"]) for found in _split(text[1:-1], _ENTRY)}
    if brackets in ("()", "[]"):
        text = text[1:-1]
    return [_column(found["name"]) for found in _split(text, _ITEM)]


def _split(text: str, pattern: re.Pattern[str]) -> list[re.Match[str]]:
    parts = list(pattern.finditer(text))
    if not parts or "".join(part[0] for part in parts) != text:
        raise CurveError(
            "The columns are not understood. Give names or indices, such as east, north or "
            "(0, 1, 2) or {'xi': 'lap time', 'x': 1, 'y': 2}."
        )
    return parts


def _column(name: str) -> Column:
    if re.fullmatch(_QUOTED, name):
        return _ESCAPE.sub(lambda found: found[0].encode().decode("unicode_escape"), name[1:-1])
    return int(name) if re.fullmatch(r"\d{1,9}", name) else name
