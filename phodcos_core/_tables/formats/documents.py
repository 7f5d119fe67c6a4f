"""XML and JSON: find the text that a document stands for, or say what else it is."""

import io
import json
import re

from ..._base import CurveError
from ..orbits import STATE
from ..table import HEADING_LINES
from ..text import CCSDS_MESSAGES, XML, Lines, damaged, sort_lines

_JSON = re.compile(r'[\s\[]*+\{\s*"|\s*\[\s*\[')  # how a line of JSON starts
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
            raise damaged(number, f"the JSON breaks off ({error.msg})") from None
        if not _JSON.match(content.texts[-1]):
            return content  # a table under a line of JSON
        reply = None
    if not (is_reply and isinstance(reply, dict)):
        raise CurveError("This is JSON, but not from Horizons. Load its points with json.load.")
    if "$$SOE" not in (result := str(reply.get("result", ""))):
        said = repr(str(reply.get("error") or result).strip().rpartition("\n")[2][:200])
        raise CurveError(f"The JSON holds no Horizons table. It says {said}. Mend the request.")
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
        for text in texts:
            lines.add(number, text)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    try:
        for number, text in content.pairs():
            parser.Parse(text if number > content.numbers[0] else text.lstrip())
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise damaged(number, f"the XML breaks off ({expat.ErrorString(error.code)})") from None
    kinds = [tag.upper() for tag in tags if tag in CCSDS_MESSAGES]
    if "stateVector" in tags and set(kinds) - {"NDM"} in (set(), {"OEM"}, {"OEM", "OPM"}):
        return lines
    what = f"a CCSDS {kinds[0]}" if kinds else f"{next(iter(tags)).upper()}, a kind of XML"
    inside = f" that holds {' and '.join(kinds[1:])} messages" * bool(kinds[1:])
    remedy = "Save its <oem> element alone" if "OEM" in kinds[1:] else "Export an OEM or a CSV file"
    raise CurveError(f"This is {what}{inside}. Only an OEM's states are read from XML. {remedy}.")
