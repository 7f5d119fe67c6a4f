"""A file that is cut short or damaged is refused, wherever that leaves a trace."""

import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from phodcos_core import CurveError, CurveWarning

from ..files import freeflyer, gmat, horizons, oem, read, stk
from .test_orbit_files import FILES

CUTS = 40  # for each file


def numbers(samples):
    return np.column_stack([samples.xi, samples.points, samples.velocities])


def state_lines(lines):
    return [i for i, line in enumerate(lines) if re.search(r"\d\.\d{9}.*\d\.\d{9}", line)]


@pytest.mark.parametrize("name", FILES)
def test_cut_file(name):
    content = FILES[name][0]
    whole = numbers(read(content))
    # A report has no closing line, so a cut between its rows leaves a shorter report. So does a
    # cut between the blocks of an OEM.
    is_open_ended = name.startswith(("gmat", "freeflyer", "oem covariance", "oem underscores"))
    for end in np.random.default_rng(0).integers(len(content) // 3, len(content), CUTS):
        try:
            with warnings.catch_warnings(action="error"):
                found = numbers(read(content[:end]))
        except (CurveError, CurveWarning) as error:
            assert re.search(r"[Ll]ine \d", str(error))
        else:
            expected = whole[: len(found)] if is_open_ended else whole
            if re.search(r"\d\S*$", content[:end]) and not content[end].isspace():
                expected = expected.copy()
                expected[-1, -1] = found[-1, -1]  # a cut inside the last number leaves no trace
            assert_array_equal(found, expected)


@pytest.mark.parametrize(
    "damage",
    [
        lambda line: re.sub(r"(\d\.\d{4})\d", r"\1?", line),
        lambda line: re.sub(r"(\d\.\d{4})(\d*\S*\s*)$", r"\1#\2", line),
        lambda line: re.sub(r"(\d\.\d{4})", r"\1 ", line),
        lambda line: line[: len(line) // 2] + "\n",
        lambda line: line.rstrip() + " ",
    ],
    ids=["bad digit", "no comment", "split number", "half a line", "lost line end"],
)
@pytest.mark.parametrize("write", [oem, stk, lambda: horizons(["X Y Z"]), gmat, freeflyer])
def test_damaged_row_is_an_error_with_its_line(write, damage):
    lines = write().splitlines(keepends=True)
    for row in state_lines(lines)[:-1:2]:
        with pytest.raises(CurveError, match=rf"[Ll]ine {row + 1}\b"):
            read("".join([*lines[:row], damage(lines[row]), *lines[row + 1 :]]))


@pytest.mark.parametrize("character", "-1 (")
@pytest.mark.parametrize("form", ["x,y\n1,2\n{}a,2\n", "x,a{}?\n1,2\n"])
def test_very_long_line_does_not_hang(form, character):
    with pytest.raises(CurveError):
        read(form.format(character * 100_000))


def test_columns_reads_what_is_left_of_a_cut_file():
    content = oem().rpartition("\n2024")[0] + "\n"
    with pytest.raises(CurveError, match=r"STOP_TIME.*cut short"):
        read(content)
    with pytest.warns(CurveWarning, match="cut short"):
        assert len(read(content, (0, 1, 2, 3)).points) == 11
