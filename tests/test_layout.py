"""What import-linter cannot see: small folders, distinct names, and privacy between modules."""

import ast
from collections import Counter

import pytest

from .curves import ROOT

PACKAGE = ROOT / "phodcos_core"
MODULES = [*PACKAGE.rglob("*.py"), *(ROOT / "book" / "kit").rglob("*.py")]
MOST_MODULES = 12  # in a folder: as many as a newcomer takes in at a glance


def test_no_folder_is_crowded():
    ((folder, count),) = Counter(file.parent for file in MODULES).most_common(1)
    assert count <= MOST_MODULES, folder


def test_no_module_name_stands_twice():
    names = Counter(file.stem.strip("_") for file in MODULES if file.stem != "__init__")
    assert [name for name, count in names.items() if count > 1] == []


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def trespasses(source, folder):
    """The private names that this source takes from elsewhere, and the folders it breaks into."""
    nodes = list(ast.walk(ast.parse(source)))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {"_replace", "_asdict", "_fields"}  # a named tuple's public methods
    own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    fields = [node.target for node in nodes if isinstance(node, ast.AnnAssign)]
    own |= {field.id for field in fields if isinstance(field, ast.Name)}
    found = [node.attr for node in attributes if is_private(node.attr) and node.attr not in own]
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level:
            found += [alias.name for alias in node.names if is_private(alias.name)]
            if "." in (node.module or ""):
                found.append(node.module)
            elif node.module and (home := [folder, *folder.parents][node.level - 1] / node.module):
                found += [a.name for a in node.names if (home / f"{a.name}.py").exists()]
    return found


def test_no_module_uses_the_private_parts_of_another():
    found = {
        file.relative_to(ROOT).as_posix(): trespasses(file.read_text("utf-8"), file.parent)
        for file in MODULES
    }
    assert {"phodcos_core/_fit/segments.py", "book/kit/_scene.py"} <= found.keys()
    assert {name: names for name, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "curve._view",
        "from ..hermite import _standard_form",
        "from .._curve.view import CurveView",
        "from .._curve import tracing",
    ],
)
def test_a_trespass_is_seen(source):
    assert trespasses(source, PACKAGE / "_fit")
