"""What a column's label says: its role and its unit."""

import re
import unicodedata

_LENGTH_SPELLINGS = {
    "m": "m|met(?:er|re)s?",
    "km": "km|kilomet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    "um": "[uμ]m|microns?",
    "ft": "ft|feet|foot",
    "in": "in|inch(?:es)?",
    "px": "px|pixels?",
}
_LENGTH = "|".join([*_LENGTH_SPELLINGS.values(), "nm|mi|nmi|yd|au|lu|du|nd"])
_DURATION = "[mnuμ]?s(?:ecs?)?|seconds?|min|minutes?|h|hrs?|hours?|d|days?|tu|nd|utc|tdb|iso"
_BRACKETED = r"[(\[{](.*)[)\]}]"
_AXIS = re.compile(
    r"(?:(?:.* )?(?:position|translation) ?|(?:pos|coord|p|t) ?)?([xyz])"
    r"(?: ?(?:pos|position|coord|coordinate))?"
)
_TIME = re.compile(
    r"xi|ξ|t|time|(?:time ?)?stamp|date(?: ?time)?|calendar date|epoch|utc|seconds"
    r"|m?jd(?: ?(?:tdb|tt|utc?))?|julian da(?:te|y)"
)
# Words that suggest a role without settling it.
_HINTS = {
    "z": {"z", "h", "alt", "altitude", "height", "elev", "elevation", "ele", "depth", "up", "down"},
    "xi": {"time", "timestamp", "date", "datetime", "epoch", "elapsed"},
}
_OTHER_COORDINATES = {"lat", "latitude", "lon", "longitude", "north", "east", "vx", "theta", "phi"}


def split_unit(label: str) -> tuple[str, str]:
    """Return a label's name and unit in lower case: ("pos x", "m") for ``Pos_X [metres]``."""
    name, unit = unicodedata.normalize("NFKC", label).casefold().strip(), ""
    if match := re.fullmatch(rf"(.*?){_BRACKETED}", name) or re.fullmatch(
        rf"(.+?)(?:[\s_/,-]+|[\s_]in[\s_])({_LENGTH}|{_DURATION}|deg|rad)", name
    ):
        name, unit = match[1], match[2].strip()
    for symbol, spellings in _LENGTH_SPELLINGS.items():
        if re.fullmatch(spellings, unit):
            unit = symbol
    return " ".join(re.findall(r"[^\W_]+", name)), unit


def role_of(label: str) -> str | None:
    """Return "x", "y", "z", "xi" or None."""
    name, unit = split_unit(label)
    if _TIME.fullmatch(name):
        return "xi"
    axis = _AXIS.fullmatch(name)
    # Horizons calls the uncertainty of X "X_s".
    return axis[1] if axis and unit != "s" else None


def hints_at(label: str, role: str) -> bool:
    return not _HINTS[role].isdisjoint(split_unit(label)[0].split())


def is_known_name(label: str) -> bool:
    return role_of(label) is not None or split_unit(label)[0] in _OTHER_COORDINATES


def is_unit(cell: str) -> bool:
    simple = f"(?:{_LENGTH}|{_DURATION}|deg|rad)"
    return bool(re.fullmatch(rf"{_BRACKETED}|{simple}(?:/{simple})?", cell.casefold()))
