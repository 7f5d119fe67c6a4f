"""XML and JSON: find the text that a document stands for, or say what else it is."""

import io
import json
import re

from ..._base import CurveError
from ..table import HEADING_LINES
from ..text import CCSDS_MESSAGES, XML, Lines, sort_lines
from .oem import STATE

_JSON = re.compile(r'[\s\[]*+\{\s*"|\s*\[\s*\[')
_REPLY_KEY = re.compile(r'"(?:result|error|signature)"\s*:')


def unwrap(content: Lines) -> Lines:
    """Return an OEM's XML in its text form, the result in a reply of Horizons, or else the same."""
    top = "".join(content.texts[:HEADING_LINES]).lstrip()
    if XML.match(top):
        return _from_xml(content)
    return _from_json(content, bool(_REPLY_KEY.search(top))) if top[:1] in ("{", "[") else content


def _from_json(content: Lines, is_reply: bool) -> Lines:
    try:
        reply = json.loads("".join(content.texts))
    except (ValueError, RecursionError) as error:
        if is_reply and isinstance(error, json.JSONDecodeError) and error.msg != "Extra data":
            number = content.numbers[min(error.lineno, len(content.numbers)) - 1]
            raise CurveError(
                f"Line {number}: the JSON is cut short or damaged ({error.msg}). Download it again."
            ) from None
        if not _JSON.match(content.texts[-1]):
            return content  # a table under a line of JSON
        reply = None
    if not (is_reply and isinstance(reply, dict)):
        raise CurveError(
            "This is JSON, and no reply of Horizons. Load it with the json module, and give its "
            "points to Curve.from_samples."
        )
    if "$$SOE" not in (result := str(reply.get("result", ""))):
        said = str(reply.get("error") or result).strip().rpartition("\n")[2]
        raise CurveError(f"The JSON holds no Horizons table. It says {said!r}. Mend the request.")
    return sort_lines(io.StringIO(result, newline=None))[0]


def _from_xml(content: Lines) -> Lines:
    from xml.parsers import expat

    parser = expat.ParserCreate()
    lines, pieces = Lines([0], ["CCSDS_OEM_VERS ="]), list[str]()
    fields, tags = dict[str, str](), dict[str, None]()

    def start(tag: str, _: object) -> None:
        pieces.clear()
        tags[tag := tag.rpartition(":")[2]] = None
        if tag in ("metadata", "stateVector"):
            fields.clear()

    def end(tag: str) -> None:
        tag, texts = tag.rpartition(":")[2], []
        if tag == "metadata":
            texts = ["META_START", *map(" = ".join, fields.items()), "META_STOP"]
        elif tag == "stateVector":
            texts = [" ".join(fields.get(label) or "?" for label in STATE) + "\n"]
        elif tag == "covarianceMatrix" and lines.texts[-1:] != ["COVARIANCE_STOP"]:
            texts = ["COVARIANCE_START", "COVARIANCE_STOP"]
        fields[tag] = "".join(pieces).strip()
        lines.numbers.extend([number] * len(texts))
        lines.texts.extend(texts)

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
    kinds = [tag.upper() for tag in tags if tag in CCSDS_MESSAGES]
    if "stateVector" in tags and set(kinds) - {"NDM"} in (set(), {"OEM"}, {"OEM", "OPM"}):
        return lines
    what = f"a CCSDS {kinds[0]}" if kinds else f"{next(iter(tags)).upper()}, a kind of XML"
    raise CurveError(
        f"This is {what}{' that holds: ' * bool(kinds[1:])}{', '.join(kinds[1:])}. Only an OEM's "
        "states are read from XML. Save an <oem> element in a file of its own, or export CSV."
    )
