"""The library must work once installed, with the checkout out of reach."""

import sys
from importlib import metadata

import pytest
from packaging.requirements import Requirement

import phodcos_core as ph

from .curves import ROOT
from .installing import git_url, install, run, wheel

FRAME_THE_ORBIT = """
import sys
sys.path.insert(0, "site")
import phodcos_core as ph
from phodcos_core import lunar
path = ph.parameterize(lunar.nrho(), tol=1e-3 / lunar.LU_KM)
print(ph.__file__, path.error * lunar.LU_KM * 1000, sep="\\n")
"""


def shipped(folder):
    kinds = ".py", ".typed", ".js", ".css"
    return {file.relative_to(folder) for file in folder.rglob("*") if file.suffix in kinds}


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_install_frames_the_orbit_elsewhere(package, tmp_path):
    site = install(package, tmp_path)
    file, metres = run(sys.executable, "-c", FRAME_THE_ORBIT, cwd=tmp_path).splitlines()
    assert (tmp_path / file).resolve().is_relative_to(site.resolve())
    assert 0 < float(metres) <= 1
    assert shipped(site / "phodcos_core") == shipped(ROOT / "phodcos_core")
    assert shipped(site / "phodcos_book") == shipped(ROOT / "book" / "kit")
    (installed,) = metadata.distributions(path=[str(site)])
    assert installed.version == ph.__version__
    # pip leaves a package alone if it meets the requirement, as this environment's must.
    for needed in map(Requirement, installed.requires):
        assert needed.marker or metadata.version(needed.name) in needed.specifier


def test_the_citation_names_this_version():
    assert f"\nversion: {ph.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
