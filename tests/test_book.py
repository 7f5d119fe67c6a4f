"""The rules that every chapter follows. nbval runs them."""

import doctest

import nbformat
import pytest

from .curves import ROOT

NOTEBOOKS = [f for f in sorted(ROOT.glob("book/**/*.ipynb")) if ".ipynb_checkpoints" not in f.parts]
CHAPTERS = [f for f in NOTEBOOKS if f.parent.name == "book" and f.stem != "index"]


@pytest.mark.parametrize("file", NOTEBOOKS, ids=lambda file: file.stem)
def test_is_in_the_contents_and_stores_no_output(file):
    assert (
        f"{file.relative_to(ROOT).with_suffix('').as_posix()}\n" in (ROOT / "_toc.yml").read_text()
    )
    assert not any(cell.get("outputs") for cell in nbformat.read(file, 4).cells)


@pytest.mark.parametrize("file", CHAPTERS, ids=lambda file: file.stem)
def test_opens_with_a_question_and_ends_with_a_checked_solution(file):
    first, *_, last = nbformat.read(file, 4).cells
    assert first.source.split("\n\n")[1].endswith("?")
    assert "hide-cell" in last.metadata.tags
    assert "assert " in last.source


@pytest.mark.parametrize("name", ["README.md", "book/reference/tables.md"])
def test_examples_in_markdown(name):
    text = (ROOT / name).read_text(encoding="utf-8").replace("```", "")
    example = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0
