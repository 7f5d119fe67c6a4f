"""The `book` extra is all that the kit and the chapters need, and the kit says so."""

import ast
import sys
from importlib import metadata

import nbformat
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ..curves import ROOT
from ..installing import run

WITHOUT_MATPLOTLIB = """
import sys
sys.modules["matplotlib"] = None
try:
    import phodcos_book
except ModuleNotFoundError as error:
    print(error)
"""


def test_the_kit_names_the_extra_when_a_package_is_missing():
    message = run(sys.executable, "-c", WITHOUT_MATPLOTLIB)
    assert "needs matplotlib" in message
    assert 'pip install ".[book]"' in message


def imported_by(file):
    cells = nbformat.read(file, 4).cells
    tree = ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        if isinstance(node, ast.ImportFrom):
            yield node.module.split(".")[0]


def test_no_chapter_imports_a_package_outside_the_extra():
    installed = {"phodcos-core", "ipython"}  # a notebook has IPython
    for needed in map(Requirement, metadata.requires("phodcos-core")):
        if not needed.marker or needed.marker.evaluate({"extra": "book"}):
            installed.add(canonicalize_name(needed.name))
    providers = metadata.packages_distributions()
    imported = {name for file in ROOT.glob("book/*.ipynb") for name in imported_by(file)}
    for module in imported - sys.stdlib_module_names:
        assert installed & {*map(canonicalize_name, providers[module])}, module
