"""The upload, as far as Python makes it. tests/browser/test_lab.py works the button."""

from types import SimpleNamespace

import pytest

import phodcos_core as ph
from phodcos_book import upload

TABLE = b"a,b,East (m),lap time,it's\n0,1,2,3,4\n5,6,7,8,9\n"


def first_point(file, columns):
    return ph.read_samples(file, columns).points[0, :2].tolist()


@pytest.fixture
def run_cell(monkeypatch):
    """Calls `upload` as one cell of a reader's notebook, and returns its result and its chooser."""
    shown = []
    shell = SimpleNamespace(parent_header={"metadata": {"cellId": "one"}})
    monkeypatch.setenv("PHODCOS_FIGURES", "live")
    monkeypatch.setattr("phodcos_book._widget.running.get_ipython", lambda: shell)
    monkeypatch.setattr("phodcos_book._upload.uploading._forms_by_cell", {})
    monkeypatch.setattr("phodcos_book._upload.uploading.display", lambda box, _: shown.append(box))

    def run(handle=first_point):
        uploaded = upload(handle, b"")
        return uploaded, shown[-1].children[0].children[0]

    return run


def choose(chooser, content, ticket=1):
    chooser.receive({"ticket": ticket, "name": "mine.csv", "size": len(content)}, [])
    chooser.receive({"ticket": ticket}, [content])


@pytest.mark.parametrize(
    ("typed", "point"),
    [
        ("b, a", [1, 0]),
        ("columns=(b, a)", [1, 0]),
        (" columns = ('b', \"a\",) ", [1, 0]),
        ("[3, 0]", [3, 0]),
        ("range(2)", [0, 1]),
        ("columns=range(2, 4)", [2, 3]),
        ("lap time, East (m)", [3, 2]),
        ("(lap time, East (m))", [3, 2]),
        ("(\"it's\", 'a')", [4, 0]),
        (r"'it\'s', a", [4, 0]),
        ("columns={'xi': 'lap time', 'x': 1, 'y': 'a'}", [1, 0]),
        ("{y: a, x: b}", [1, 0]),
    ],
)
def test_columns_may_be_typed_as_the_messages_spell_them(run_cell, typed, point):
    uploaded, chooser = run_cell()
    choose(chooser, TABLE)
    chooser.columns = typed
    assert (uploaded.name, uploaded.result) == ("mine.csv", point)


@pytest.mark.parametrize("typed", ["()", "{}", "'a, b", "a,, b", "{a, b}", "(a, b", "a", "1+1, 0"])
def test_other_columns_are_refused_and_leave_no_result(run_cell, capsys, typed):
    uploaded, chooser = run_cell()
    chooser.columns = "a, b"
    choose(chooser, TABLE)
    assert uploaded.result == [0, 1]
    chooser.columns = typed
    assert (uploaded.name, uploaded.result) == (None, None)
    assert "columns" in capsys.readouterr().out


def test_a_file_that_is_on_its_way_has_no_result_and_takes_no_piece_of_another(run_cell):
    uploaded, chooser = run_cell(lambda file, _: file.read())
    choose(chooser, b"first")
    chooser.receive({"ticket": 2, "name": "second.csv", "size": 6}, [])
    chooser.receive({"ticket": 2}, [b"sec"])
    chooser.receive({"ticket": 1}, [b"old"])
    assert uploaded.result is None
    chooser.receive({"ticket": 2}, [b"ond"])
    assert (uploaded.name, uploaded.result) == ("second.csv", b"second")


def test_an_edited_cell_reads_the_same_file_again(run_cell):
    _, chooser = run_cell(lambda file, _: file.read())
    choose(chooser, b"text")
    uploaded, _ = run_cell(lambda file, _: file.read().upper())
    assert uploaded.result == b"TEXT"
