"""The chapters' checks notice a broken library, and let a reader experiment."""

import re

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from .curves import ROOT

NO_LONGER = "This claim of the text no longer holds: "
SABOTAGE = """
import phodcos_core as ph
from phodcos_core import lunar

def spoil(owner, name, change):
    old = getattr(owner, name)
    new = lambda *args, **options: change(getattr(old, "fget", old)(*args, **options))
    setattr(owner, name, property(new) if isinstance(old, property) else new)
"""
FAULTS = {
    "half ω": "spoil(ph.Path, 'angular_velocity', lambda x: x / 2)",
    "half the speed": "spoil(ph.Path, 'speed', lambda x: x / 2)",
    "half the error": "spoil(ph.Path, 'error', lambda x: x / 2)",
    "a transposed frame": "spoil(ph.Path, 'frame', lambda x: x.swapaxes(-1, -2))",
    "other units": "lunar.LU_KM *= 1.25; lunar.TU_S *= 1.25",
    "a wrong snap": """
right = ph.Path.position
ph.Path.position = lambda path, xi, nu=0: right(path, xi, nu) * (1.01 if nu == 4 else 1)
""",
}
# The lap chapter's `bend` again, from a bspline whose degree is too low for the solver.
BEND_AS_BSPLINE = """
    knots, rows, k = make_interp_spline(MARKS, points, degree, bc_type="periodic").derivative(2).tck
    rows = rows[: len(knots) - k - 1].ravel().tolist()
    bend = ca.Function.bspline("p", [knots.tolist()], rows, [k], 3, {"never_inline": True})(xi)
"""


def run(chapter, before="", edit=("", "")):
    """What a chapter prints, without the NRHO's explorer, which is slow and checks nothing."""
    notebook = nbformat.read(ROOT / "book" / f"{chapter}.ipynb", 4)
    sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert any(edit[0] in source for source in sources)
    sources = [re.split(r"(?m)^.*\bexplorer\b", source)[0].replace(*edit) for source in sources]
    notebook.cells = [*map(nbformat.v4.new_code_cell, [before, *sources])]
    NotebookClient(notebook).execute()
    return "".join(output.get("text", "") for cell in notebook.cells for output in cell.outputs)


@pytest.mark.parametrize(
    ("chapter", "fault", "claim"),
    [
        ("continuity", "half ω", "ω in Fig. 2B"),
        ("nrho", "half ω", "Fig. 4E"),
        ("nrho", "half the speed", "Fig. 4D"),
        ("nrho", "a transposed frame", "Fig. 1 and Fig. 4"),
        ("nrho", "other units", "LU and TU"),
        ("lander", "other units", "km and hours of Fig. 5"),
        ("approximation-order", "half the error", "Fig. 2A"),
        ("why-c4", "a wrong snap", "agree with differences"),
        ("continuity", "a wrong snap", "agrees with differences"),
    ],
)
def test_a_broken_library_stops_the_chapter(chapter, fault, claim):
    with pytest.raises(CellExecutionError, match=f"The text claims: .*{claim}"):
        run(chapter, SABOTAGE + FAULTS[fault])


def test_a_rival_with_wrong_derivatives_stops_the_lap():
    with pytest.raises(CellExecutionError, match=r"(?s)derivative 3 is .*the right derivatives"):
        run("lap", edit=("    bend = ca.jacobian(velocity, xi)", BEND_AS_BSPLINE))


@pytest.mark.parametrize(
    ("chapter", "edit", "claim", "ending"),
    [
        (
            "nrho",
            ("segments=256", "segments=512"),
            "The paper's equal segments miss",
            "after one lap",
        ),
        ("quick-start", ("tol=1 * METRE", "tol=100 * METRE"), "The path stays within", "near half"),
        ("ph-curves", ("4 * t]", "5 * t]"), "A Path has the helix's length", "largest twist"),
    ],
    ids=["count", "tolerance", "curve"],
)
def test_a_reader_is_told_which_claim_fails_and_goes_on(monkeypatch, chapter, edit, claim, ending):
    monkeypatch.delenv("PHODCOS_FIGURES")
    printed = run(chapter, edit=edit)
    assert printed.count(NO_LONGER) == 1
    assert printed.index(NO_LONGER + claim) < printed.index(ending)
