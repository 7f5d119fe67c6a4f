"""The library must work once installed, with the checkout out of reach."""

import shutil
import subprocess
import sys
import zipfile

from .curves import ROOT

FRAME_THE_ORBIT = """
import sys
sys.path.insert(0, "site")
import phodcos_core as ph
from phodcos_core import lunar
path = ph.parameterize(lunar.nrho(), tol=1e-3 / lunar.LU_KM)
print(ph.__file__, path.error * lunar.LU_KM * 1000, sep="\\n")
"""


def test_a_wheel_frames_the_orbit_elsewhere(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "phodcos_core", source / "phodcos_core")
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "-w", "-o", tmp_path, source], check=True)
    shutil.rmtree(source)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    output = subprocess.check_output(
        [sys.executable, "-c", FRAME_THE_ORBIT], cwd=tmp_path, text=True
    )
    file, metres = output.splitlines()
    assert (tmp_path / file).resolve().is_relative_to((tmp_path / "site").resolve())
    assert 0 < float(metres) <= 1
    assert (tmp_path / "site" / "phodcos_core" / "py.typed").exists()
