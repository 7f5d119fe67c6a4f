"""CCSDS Orbit Ephemeris Messages (CCSDS 502.0-B), as text or XML."""

import re
from dataclasses import replace

import numpy as np

from ..._base import CurveError
from ..arguments import Request
from ..dates import seconds
from ..table import HEADING_LINES, Setting, Table, refuse_cut, state_table
from ..text import Column, Lines, quote

_LABELS = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT", "X_DDOT", "Y_DDOT", "Z_DDOT"]
_STATE_WIDTH = 7  # accelerations are optional, line by line
_SIGNATURE = re.compile(r"^\s*(?:CCSDS_(\w+)_VERS\s*=|META_START\s*$)", re.M)
_XML = re.compile(r"\s*<(?:\?xml|(?:\w+:)?(?:oem|ndm)\b)")
_NEXT_SECTION = {
    ("header", "META_START"): "META",
    ("META", "META_STOP"): "data",
    ("data", "META_START"): "META",
    ("data", "COVARIANCE_START"): "COVARIANCE",
    ("COVARIANCE", "COVARIANCE_STOP"): "header",
}
_TIME_ROUNDING = 1e-3  # seconds: the metadata may give times to fewer digits than the states
_WHOLE_STEP = 0.99  # of the last step: a smaller shortfall can come from a stop between steps

Keywords = dict[str, tuple[int, str]]  # the line and the value of each


def read_oem(content: Lines, request: Request) -> list[Table]:
    """Return a table for each block, or none if this is no CCSDS message."""
    if content.texts and _XML.match(content.texts[0]):
        content = _from_xml(content)
    elif not (found := _SIGNATURE.search("".join(content.texts[:HEADING_LINES]))):
        return []
    elif found[1] not in (None, "OEM"):
        raise CurveError(f"This is a CCSDS {found[1]}, not an OEM. Export the orbit as an OEM.")
    blocks: list[tuple[Keywords, Lines]] = []
    section = "header"
    for number, text in content.pairs():
        line = text.strip()
        keyword, equals, value = line.partition("=")
        if (section, line) in _NEXT_SECTION:
            section = _NEXT_SECTION[section, line]
            if section == "META":
                blocks.append(({"META_START": (number, "")}, Lines([], [])))
        elif line.startswith("COMMENT") or (section == "header" and (equals or not blocks)):
            if line[0].isdigit() and not equals:
                raise CurveError(f"Line {number}: a state stands above META_START. Restore it.")
        elif section == "data":
            blocks[-1][1].add(number, text)
        elif section == "META" and equals:
            blocks[-1][0][keyword.strip().upper()] = number, value.strip()
        elif section != "COVARIANCE" or line.startswith("META"):
            expected = "META_START" if section == "header" else f"{section}_STOP"
            raise CurveError(f"Line {number}: expected {expected}, not {quote(line)}. Correct it.")
    if not blocks or section in ("META", "COVARIANCE"):
        raise CurveError(
            f"Line {content.numbers[-1]}: the OEM is cut short in its {section} section. "
            "Export it again."
        )
    # Covariances may reach beyond the states, and show that those are complete.
    last = blocks[-1] if section == "data" else None
    return [_block_table(*block, request, block is last) for block in blocks]


def _block_table(keywords: Keywords, lines: Lines, request: Request, ends_file: bool) -> Table:
    def value(keyword: str) -> str:
        return keywords.get(keyword, (0, ""))[1]

    if not lines.texts:
        raise CurveError(
            f"Line {keywords['META_START'][0]}: this block has no states. The file may be cut "
            "short. Export it again."
        )
    frame = " at ".join(filter(None, [value("REF_FRAME"), value("REF_FRAME_EPOCH")]))
    system = value("TIME_SYSTEM").upper()
    name = value("OBJECT_NAME") or value("OBJECT_ID")
    setting = Setting(name, frame, value("CENTER_NAME"), system, "km", "km/s")
    # A Z after an epoch only ends it, and names no time zone.
    lines = Lines(lines.numbers, [re.sub(r"(?<=\d)Z", "", text, count=1) for text in lines.texts])
    table = state_table(_LABELS, lines, setting, widths=(_STATE_WIDTH, len(_LABELS)))
    epochs = Lines(lines.numbers, [text.partition("\t")[0] for text in table.body.texts])

    def seconds_after(keyword: str, rows: Lines) -> np.ndarray:
        number, text = keywords[keyword]
        dates = Lines([number, *rows.numbers], [text.rstrip("Z"), *rows.texts])
        return seconds(Column.of("EPOCH", dates), system)[1:]

    doubt = ""
    if ends_file and value("STOP_TIME"):
        late = seconds_after("STOP_TIME", epochs.between(-2))
        if late[-1] < -_TIME_ROUNDING:
            cause = (
                f"Line {lines.numbers[-1]}: the states end at {epochs.texts[-1]}, before the "
                f"STOP_TIME {value('STOP_TIME')}."
            )
            doubt = refuse_cut(cause, bool(request) or -late[-1] < _WHOLE_STEP * np.ptp(late))
    # States outside the useable span only pad it for interpolation, and may be fictitious.
    useable = np.ones(len(lines.texts), bool)
    for keyword, sign, end in ("USEABLE_START_TIME", 1, 0), ("USEABLE_STOP_TIME", -1, -1):
        if value(keyword) not in ("", epochs.texts[end]) and not request:
            useable &= sign * seconds_after(keyword, epochs) >= -_TIME_ROUNDING
    kept = np.flatnonzero(useable)
    if not useable.all() and len(kept) < 2:
        doubt += (
            f" Line {lines.numbers[0]}: this block has fewer than two states in its useable "
            "span, so all were kept. Check USEABLE_START_TIME and USEABLE_STOP_TIME."
        )
    elif not useable.all():
        body = table.body.between(kept[0], kept[-1] + 1)
        table = replace(table, body=body, remark="states outside the useable span are left out")
    return replace(table, doubt=doubt.strip())


def _from_xml(content: Lines) -> Lines:
    """Rewrite the XML form as the text form, keeping its line numbers."""
    from xml.parsers import expat

    parser = expat.ParserCreate()
    lines, fields, pieces = Lines([], []), dict[str, str](), list[str]()

    def start(tag: str, _: object) -> None:
        pieces.clear()
        if tag.rpartition(":")[2] in ("metadata", "stateVector"):
            fields.clear()

    def end(tag: str) -> None:
        tag, texts = tag.rpartition(":")[2], []
        if tag == "metadata":
            texts = ["META_START", *map(" = ".join, fields.items()), "META_STOP"]
        elif tag == "stateVector":
            texts = [" ".join(fields.get(label) or "?" for label in _LABELS[:_STATE_WIDTH]) + "\n"]
        elif tag == "covarianceMatrix" and lines.texts[-1:] != ["COVARIANCE_STOP"]:
            texts = ["COVARIANCE_START", "COVARIANCE_STOP"]
        fields[tag] = "".join(pieces).strip()
        for text in texts:
            lines.add(number, text)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    try:
        for number, text in content.pairs():
            parser.Parse(text if number > content.numbers[0] else text.lstrip())
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise CurveError(
            f"Line {number}: the XML is cut short or damaged ({expat.ErrorString(error.code)}). "
            "Export it again."
        ) from None
    if not any(text[0].isdigit() for text in lines.texts):
        raise CurveError("This XML holds no CCSDS OEM. Export the points as an OEM or as CSV.")
    return lines
