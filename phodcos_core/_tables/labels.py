"""What a column's label says: its role, its owner and its unit."""

import re
import unicodedata
from functools import lru_cache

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
_AXIS = re.compile(
    r"(?:(?:.* )?(?:position|translation) ?|(?:pos|coord|p|t) ?)?([xyz])"
    r"(?: ?(?:pos|position|coord|coordinate))?"
)
_VELOCITY = re.compile(
    r"(?:(?:v|vel|velocity) ?([xyz])|([xyz]) ?(?:dot|vel|velocity)|d([xyz]) dt)"
    rf"(?: ({_LENGTH}) ?(?:p|per)? ?({_DURATION}))?"
)
_JULIAN = r"m?jd(?: ?(?:tdb|ct|tt|utc?))?|julian da(?:te|y)"
_TIME = re.compile(
    rf"xi|ξ|t|time|(?:time ?)?stamp|date(?: ?time)?|calendar date|epoch|utc|seconds|{_JULIAN}"
)
# As GMAT and FreeFlyer write them: an object, perhaps a frame, and a quantity.
_REPORTED = re.compile(r"([A-Za-z]\w*(?:\.\w+)?)\.(\w+)(?: \(.*\))?")
# Words that suggest a role without settling it.
_HINTS = {
    "z": {"z", "h", "alt", "altitude", "height", "elev", "elevation", "ele", "depth", "up", "down"},
    "xi": {"time", "timestamp", "date", "datetime", "epoch", "elapsed"},
}
_ANGLES = {"lat": r"\blat\b|latitude", "lon": r"\b(?:lon|long|lng)\b|longitude"}
_OTHER_COORDINATES = {"lat", "latitude", "lon", "longitude", "north", "east", "vx", "theta", "phi"}


@lru_cache
def split_unit(label: str) -> tuple[str, str]:
    """Return a label's name and unit in lower case: ("pos x", "m") for ``Pos_X [metres]``."""
    name, unit = unicodedata.normalize("NFKC", label[:_MAX_LABEL]).casefold().strip(), ""
    if match := re.fullmatch(rf"(.*?){_BRACKETED}", name) or re.fullmatch(
        rf"(.+?)(?:[\s_/,-]+|[\s_]in[\s_])({_LENGTH}|{_DURATION}|deg|rad)", name
    ):
        name, unit = match[1], match[2].strip()
    return _words(name), symbol_of(unit)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text))


def symbol_of(unit: str) -> str:
    """Return "km" for "Kilometers", and an unknown unit in lower case."""
    unit = unit.strip().casefold()
    spellings = _LENGTH_SPELLINGS | _DURATION_SPELLINGS
    return next((symbol for symbol in spellings if re.fullmatch(spellings[symbol], unit)), unit)


def split_reported(label: str) -> tuple[str, str]:
    """Return ("Sat.EarthFixed", "VX") for ``Sat.EarthFixed.VX``, or ("", "")."""
    return (match[1], match[2]) if (match := _REPORTED.fullmatch(label)) else ("", "")


def position_of(label: str) -> tuple[str, str] | None:
    """Return whose position the label names, if it says, and along which axis."""
    owner, quantity = split_reported(label)
    if quantity in ("X", "Y", "Z"):
        return owner, quantity.lower()
    return ("", str(role)) if (role := role_of(label)) in ("x", "y", "z") else None


def velocity_of(label: str) -> tuple[str, str] | None:
    """As `position_of`, for a velocity."""
    owner, quantity = split_reported(label)
    if quantity in ("VX", "VY", "VZ"):
        return owner, quantity[1].lower()
    return ("", match[1] or match[2] or match[3]) if (match := _match_velocity(label)) else None


def _match_velocity(label: str) -> re.Match[str] | None:
    return _VELOCITY.fullmatch(_words(re.sub(_BRACKETED, "", label[:_MAX_LABEL].casefold())))


def speed_unit(label: str) -> str:
    """Return "km/s" for ``VX (Km/sec)`` or ``vx_km_s``, or "" if the label gives no unit."""
    match = _match_velocity(label)
    parts = match.group(4, 5) if match and match[4] else split_unit(label)[1].split("/")
    return "/".join(map(symbol_of, parts))


def time_unit(label: str) -> str:
    """Return the unit of a column of numeric times, or "" if the label does not tell."""
    name, unit = split_unit(label)
    if re.fullmatch(rf"{_JULIAN}|.*modjulian", name):
        return "d"
    if not unit and (match := re.fullmatch(r"(?:.*elapsed ?)?(sec\w*|min\w*|hours|days)", name)):
        return symbol_of(match[1])
    return unit if unit in (*_DURATION_SPELLINGS, "tu") else ""


def is_utc(text: str) -> bool:
    """Whether a label or a time system says UTC. Since 1962, Horizons means that by UT."""
    return bool(re.search(r"(?:\b|_|jd)ut(?:c|\b)", text, re.I))


def angle_of(label: str) -> str | None:
    """Return "lat", "lon" or None."""
    name = split_unit(label)[0]
    return next((angle for angle, pattern in _ANGLES.items() if re.search(pattern, name)), None)


@lru_cache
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


def is_time(label: str) -> bool:
    """Whether the label names or suggests a time."""
    is_reported = re.search("Elapsed|Julian|Gregorian|Epoch", split_reported(label)[1])
    return bool(role_of(label) == "xi" or hints_at(label, "xi") or is_reported)


def is_known_name(label: str) -> bool:
    return bool(role_of(label) or position_of(label)) or split_unit(label)[0] in _OTHER_COORDINATES


def is_unit(cell: str) -> bool:
    simple = f"(?:{_LENGTH}|{_DURATION}|deg|rad)"
    return bool(re.fullmatch(rf"{_BRACKETED}|{simple}(?:/{simple})?", cell.casefold()))
