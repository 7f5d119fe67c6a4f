"""What a column's label says: its role, its owner and its unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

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
_DURATION_SPELLINGS = {
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|milliseconds?",
    "us": "[uμ]s(?:ecs?)?|microseconds?",
    "ns": "ns|nsecs?|nanoseconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "d": "d|days?",
}
_LENGTH = "|".join([*_LENGTH_SPELLINGS.values(), "nm|mi|nmi|yd|au|lu|du|nd"])
_DURATION = "|".join([*_DURATION_SPELLINGS.values(), "tu|nd|utc|tdb|iso"])
_MAX_LABEL = 500  # characters: more is prose, on which the patterns would take minutes
_BRACKETED = r"[(\[{](.*)[)\]}]"
_UNIT_IN_BRACKETS = re.compile(rf"(.*?){_BRACKETED}")
_UNIT_AT_END = re.compile(rf"(.+?)(?:[\s_/,-]+|[\s_]in[\s_])({_LENGTH}|{_DURATION}|deg|rad)")
_AXIS = re.compile(
    r"(?:(?:.* )?(?:position|translation) ?|(?:pos|coord|p|t) ?)?([xyz])"
    r"(?: ?(?:pos|position|coord|coordinate))?"
)
_VELOCITY = re.compile(
    r"(?:(?:v|vel|velocity) ?([xyz])|([xyz]) ?(?:dot|vel|velocity)|d([xyz]) dt)"
    rf"(?: (?P<length>{_LENGTH}) ?(?:p|per)? ?(?P<duration>{_DURATION}))?"
)
_JULIAN = r"m?jd(?: ?(?:tdb|ct|tt|utc?))?|julian da(?:te|y)"
_TIME = re.compile(
    rf"xi|ξ|t|time|(?:time ?)?stamp|date(?: ?time)?|calendar date|epoch|utc|seconds|{_JULIAN}"
)
# As GMAT and FreeFlyer write them: an object, perhaps a frame, and a quantity.
_REPORTED = re.compile(r"([A-Za-z]\w*(?:\.\w+)?)\.(\w+)(?: \(.*\))?")
# As pandas, Polars and spreadsheets label columns that were given no names.
_NUMBERED = re.compile(r"(?:column[ _]?)?\d+", re.I)
# Words that suggest a role without settling it.
_HINTS = {
    "z": {"z", "h", "alt", "altitude", "height", "elev", "elevation", "ele", "depth", "up", "down"},
    "xi": {"time", "timestamp", "date", "datetime", "epoch", "elapsed"},
}
_ANGLES = {"lat": r"\blat\b|latitude", "lon": r"\b(?:lon|long|lng)\b|longitude"}
_OTHER_COORDINATES = {"lat", "latitude", "lon", "longitude", "north", "east", "vx", "theta", "phi"}


class Named(NamedTuple):
    name: str
    unit: str


class Reported(NamedTuple):
    owner: str
    quantity: str


class Component(NamedTuple):
    """Of a position or a velocity. The owner is empty if the label names none."""

    owner: str
    axis: str


@lru_cache
def split_unit(label: str) -> Named:
    """Return a label's name and unit in lower case: ("pos x", "m") for ``Pos_X [metres]``."""
    text = unicodedata.normalize("NFKC", label[:_MAX_LABEL]).casefold().strip()
    if match := _UNIT_IN_BRACKETS.fullmatch(text) or _UNIT_AT_END.fullmatch(text):
        return Named(_words(match[1]), symbol_of(match[2]))
    return Named(_words(text), "")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text))


def symbol_of(unit: str) -> str:
    """Return "km" for "Kilometers", and an unknown unit in lower case."""
    unit = unit.strip().casefold()
    for symbol, spellings in (_LENGTH_SPELLINGS | _DURATION_SPELLINGS).items():
        if re.fullmatch(spellings, unit):
            return symbol
    return unit


def split_reported(label: str) -> Reported:
    """Return ("Sat.EarthFixed", "VX") for ``Sat.EarthFixed.VX``, or ("", "")."""
    if match := _REPORTED.fullmatch(label):
        return Reported(match[1], match[2])
    return Reported("", "")


def position_of(label: str) -> Component | None:
    """Return whose position the label names, if it says, and along which axis."""
    owner, quantity = split_reported(label)
    if quantity in ("X", "Y", "Z"):
        return Component(owner, quantity.lower())
    role = role_of(label)
    return Component("", role) if role in ("x", "y", "z") else None


def velocity_of(label: str) -> Component | None:
    """As `position_of`, for a velocity."""
    owner, quantity = split_reported(label)
    if quantity in ("VX", "VY", "VZ"):
        return Component(owner, quantity[1].lower())
    if match := _match_velocity(label):
        return Component("", match[1] or match[2] or match[3])
    return None


def _match_velocity(label: str) -> re.Match[str] | None:
    without_brackets = re.sub(_BRACKETED, "", label[:_MAX_LABEL].casefold())
    return _VELOCITY.fullmatch(_words(without_brackets))


def speed_unit(label: str) -> str:
    """Return "km/s" for ``VX (Km/sec)`` or ``vx_km_s``, or "" if the label gives no unit."""
    match = _match_velocity(label)
    if match and match["length"]:
        parts = [match["length"], match["duration"]]
    else:
        parts = split_unit(label).unit.split("/")
    return "/".join(map(symbol_of, parts))


def time_unit(label: str) -> str:
    """Return the unit of a column of numeric times, or "" if the label does not tell."""
    name, unit = split_unit(label)
    if re.fullmatch(rf"{_JULIAN}|.*modjulian", name):
        return "d"
    if unit:
        return unit if unit in (*_DURATION_SPELLINGS, "tu") else ""
    if match := re.fullmatch(r"(?:.*elapsed ?)?(sec\w*|min\w*|hours|days)", name):
        return symbol_of(match[1])
    return ""


def is_utc(text: str) -> bool:
    """Whether a label or a time system says UTC. Since 1962, Horizons means that by UT."""
    return bool(re.search(r"(?:\b|_|jd)ut(?:c|\b)", text, re.I))


def angle_of(label: str) -> str:
    """Return "lat", "lon" or ""."""
    name = split_unit(label).name
    for angle, pattern in _ANGLES.items():
        if re.search(pattern, name):
            return angle
    return ""


@lru_cache
def role_of(label: str) -> str:
    """Return "x", "y", "z", "xi" or ""."""
    name, unit = split_unit(label)
    if _TIME.fullmatch(name):
        return "xi"
    axis = _AXIS.fullmatch(name)
    # Horizons calls the uncertainty of X "X_s".
    return axis[1] if axis and unit != "s" else ""


def hints_at(label: str, role: str) -> bool:
    words = split_unit(label).name.split()
    return not _HINTS[role].isdisjoint(words)


def is_time(label: str) -> bool:
    """Whether the label names or suggests a time."""
    is_reported = re.search("Elapsed|Julian|Gregorian|Epoch", split_reported(label).quantity)
    return bool(role_of(label) == "xi" or hints_at(label, "xi") or is_reported)


def is_known_name(label: str) -> bool:
    if role_of(label) or position_of(label):
        return True
    return split_unit(label).name in _OTHER_COORDINATES


def is_unnamed(label: str) -> bool:
    return bool(_NUMBERED.fullmatch(label))


def is_unit(cell: str) -> bool:
    simple = f"(?:{_LENGTH}|{_DURATION}|deg|rad)"
    return bool(re.fullmatch(rf"{_BRACKETED}|{simple}(?:/{simple})?", cell.casefold()))
