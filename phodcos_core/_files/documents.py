"""XML and JSON: find the text that a document stands for, or say what else it is."""

import io
import json
import re
from xml.parsers import expat

from .._base import CurveError
from .orbits import STATE
from .text import CCSDS_MESSAGES, HEADING_LINES, XML, Lines, damaged, sort_lines

_JSON = re.compile(r'[\s\[]*+\{\s*"|\s*\[\s*\[')  # how a line of JSON starts
_REPLY_KEY = re.compile(r'"(?:result|error|signature)"\s*:')
_QUOTED_REPLY = 200  # characters: enough for the sentence in which Horizons names a fault


def unwrap(content: Lines) -> Lines:
    """Return an OEM's XML in its text form, the result in a reply of Horizons, or else the same."""
    top = "".join(content.texts[:HEADING_LINES]).lstrip()
    if XML.match(top):
        return _from_xml(content)
    if top.startswith(("{", "[")):
        return _from_json(content, is_reply=bool(_REPLY_KEY.search(top)))
    return content


def _from_json(content: Lines, is_reply: bool) -> Lines:
    try:
        reply = json.loads("".join(content.texts))
    except (ValueError, RecursionError) as error:
        if is_reply and isinstance(error, json.JSONDecodeError) and error.msg != "Extra data":
            number = content.numbers[min(error.lineno, len(content)) - 1]
            raise damaged(number, f"the JSON breaks off ({error.msg})") from None
        if not _JSON.match(content.texts[-1]):
            return content  # a table under a line of JSON
        reply = None
    if not (is_reply and isinstance(reply, dict)):
        raise CurveError("This is JSON, but not from Horizons. Load its points with json.load.")
    result = str(reply.get("result", ""))
    if "$$SOE" not in result:
        last_line = str(reply.get("error") or result).strip().rpartition("\n")[2]
        said = last_line[:_QUOTED_REPLY]
        raise CurveError(f"The JSON holds no Horizons table. It says {said!r}. Mend the request.")
    return sort_lines(io.StringIO(result, newline=None)).content


class _OemWriter:
    """Writes the elements that expat reports as the lines of an OEM's text form."""

    def __init__(self) -> None:
        self.lines = Lines([0], ["CCSDS_OEM_VERS ="])
        self.line_number = 0  # in the XML
        self.tags: dict[str, None] = {}  # all so far, in order
        self.fields: dict[str, str] = {}  # of the metadata or the state that is open
        self.characters: list[str] = []

    def start(self, full_tag: str, _attributes: object) -> None:
        tag = full_tag.rpartition(":")[2]
        self.tags[tag] = None
        self.characters.clear()
        if tag in ("metadata", "stateVector"):
            self.fields.clear()

    def end(self, full_tag: str) -> None:
        tag = full_tag.rpartition(":")[2]
        if tag == "metadata":
            keywords = [f"{keyword} = {value}" for keyword, value in self.fields.items()]
            self._write("META_START", *keywords, "META_STOP")
        elif tag == "stateVector":
            self._write(" ".join(self.fields.get(label) or "?" for label in STATE))
        elif tag == "covarianceMatrix" and self.lines.texts[-1] != "COVARIANCE_STOP":
            self._write("COVARIANCE_START", "COVARIANCE_STOP")
        self.fields[tag] = "".join(self.characters).strip()

    def _write(self, *texts: str) -> None:
        for text in texts:
            self.lines.add(self.line_number, text)


def _from_xml(content: Lines) -> Lines:
    writer = _OemWriter()
    parser = expat.ParserCreate()
    parser.StartElementHandler = writer.start
    parser.EndElementHandler = writer.end
    parser.CharacterDataHandler = writer.characters.append
    try:
        for number, text in content:
            writer.line_number = number
            is_first = number == content.numbers[0]
            parser.Parse(text.lstrip() if is_first else text)
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML breaks off ({expat.ErrorString(error.code)})"
        raise damaged(writer.line_number, cause) from None

    kinds = [tag.upper() for tag in writer.tags if tag in CCSDS_MESSAGES]
    messages = set(kinds) - {"NDM"}  # which only contains others
    if "stateVector" in writer.tags and messages in (set(), {"OEM"}, {"OEM", "OPM"}):
        return writer.lines
    raise _other_xml(next(iter(writer.tags)), kinds)


def _other_xml(root: str, kinds: list[str]) -> CurveError:
    what = f"a CCSDS {kinds[0]}" if kinds else f"{root.upper()}, a kind of XML"
    inner = kinds[1:]
    if inner:
        what += f" that holds {' and '.join(inner)} messages"
    remedy = "Save its <oem> element alone" if "OEM" in inner else "Export an OEM or a CSV file"
    return CurveError(f"This is {what}. Only an OEM's states are read from XML. {remedy}.")
