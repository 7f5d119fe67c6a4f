"""The kit's ES modules, joined into one script.

A page opened as a file may not import modules, and a widget may have only one.
"""

import re
from pathlib import Path

from .._style import PALETTE
from .kernel import kernel

_LIVE = Path(__file__).resolve().parents[1] / "live"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+))", re.MULTILINE)
_OTHER = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def script(entry: str) -> str:
    """A JavaScript expression that runs a module of live/, and has its exports for a value."""
    parts = []
    names: dict[Path, str] = {}

    def include(file: Path) -> str:
        if file not in names:
            source = kernel() if file == _LIVE / "kernel.js" else file.read_text("utf-8")
            exports = ", ".join(_EXPORT.findall(source))
            source = _IMPORT.sub(
                lambda found: f"const {found[1]} = {include((file.parent / found[2]).resolve())};",
                _EXPORT.sub("", source),
            )
            if other := _OTHER.search(source):
                raise ValueError(f"{file.name}: use named imports and exports, not '{other[0]}'.")
            names[file] = f"module{len(names)}"
            parts.append(f"const {names[file]} = (() => {{\n{source}return {{{exports}}};\n}})();")
        return names[file]

    last = include((_LIVE / entry).resolve())
    return "\n".join(['(() => {\n"use strict";', *parts, f"return {last};\n}})()"])


def stylesheet() -> str:
    """The CSS that goes with the scripts."""
    return PALETTE + (_LIVE / "figure.css").read_text("utf-8")
