"""A file that is cut short or damaged never gives a wrong answer in silence."""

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
    # A report has no closing line, so a cut between its rows leaves a shorter report.
    is_open_ended = name.startswith(("gmat", "freeflyer", "oem covariance"))
    for end in np.random.default_rng(0).integers(len(content) // 3, len(content), CUTS):
        try:
            with warnings.catch_warnings(action="error"):
                found = numbers(read(content[:end]))
        except (CurveError, CurveWarning) as error:
            assert re.search(r"[Ll]ine \d", str(error))
        else:
            assert_array_equal(found, whole[: len(found)] if is_open_ended else whole)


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


@pytest.mark.parametrize("name", ["oem", "stk", "horizons states", "gmat", "freeflyer"])
def test_number_that_lost_its_end(name):
    lines = FILES[name][0].splitlines(keepends=True)
    row = state_lines(lines)[4]
    lines[row] = lines[row][:-6] + "\n"
    with pytest.warns(CurveWarning, match="shorter than all other"):
        read("".join(lines))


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


def test_plain_table_that_stops_in_a_number():
    rows = "0.12345678912,0.23456789123\n0.5,0.345678912345\n0.25,"
    with pytest.warns(CurveWarning, match="Line 3 stops in a number"):
        read(rows + "0.45")
    assert read(rows + "2.0").points[-1, 1] == read(rows + "2\n").points[-1, 1] == 2
