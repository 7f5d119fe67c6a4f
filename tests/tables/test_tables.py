"""Reading tables of points."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from phodcos_core import CurveError, CurveWarning, read_samples
from phodcos_core._files import text

from ..curves import real_file
from .files import horizons_json, oem_xml, read

POINTS = [[1.5, -2, 3], [4, 5.25, 6]]
ROWS = "1.5,-2,3\n4,5.25,6\n"
HORIZONS = """\
*******************************************************************************
 Revised: Jan 01, 2020          Test body          -1
  1 2 3
Center geodetic : 0.0, 0.0, 0.0   {E-lon(deg),Lat(deg),Alt(km)}
*******************************************************************************
      JDTDB,            Calendar Date (TDB), delta-T,        X,     Y,    Z,  VX, X_s,
*******************************************************************************
$$SOE
2460000.500, A.D. 2023-Feb-25 00:00:00.0000,    69.2,  1.5E+00, -2.00, 3.00, 0.1, 0.2,
2460000.750, A.D. 2023-Feb-25 06:00:00.0000,    69.2,  4.0E+00,  5.25, 6.00, 0.1, 0.2,
$$EOE
*******************************************************************************
 X      X-component of position vector (km)
 7, 8, 9
"""


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        ROWS.rstrip(),
        ROWS.replace("\n", "\r"),
        ROWS.replace("\n", "\r\n"),
        ROWS.replace("\n", "\r\r\n"),
        ROWS.replace("\n", ",\n"),
        ROWS.replace(",", ", "),
        ROWS.replace(",", " , "),
        ROWS.replace(",", "\t"),
        ROWS.replace("-", "−"),
        "  1.5   -2 3 \n  4\t5.25 6\n",
        "1,5;-2;3\n4;5,25;6\n",
        "1,5\t-2\t3\n4\t5,25\t6\n",
        "1,5 -2 3\n4 5,25 6\n",
        "0.15D+01 -2 3\n4 5.25 6\n",
        '"x","y","z"\n"1,5","-2","3"\n"4","5,25","6"\n',
        'x,y,z,note\n1.5,-2,3,"a, ""b""\nand c"\n4,5.25,6,\n',
        "name\tx\ty\tz\npoint 1\t1.5\t-2\t3\npoint 2\t4\t5.25\t6\n",
        "x,y,z,\n" + ROWS,
        ",x,y,z\n0,1.5,-2,3\n1,4,5.25,6\n",
        "Z,Y,X\n3,-2,1.5\n6,5.25,4\n",
        "# z y x\n3,-2,1.5\n6,5.25,4\n",
        "# columns: z, y, x\n# surveyed twice\n3 -2 1.5\n6 5.25 4\n",
        "# z y x in metres\n3 -2 1.5\n6 5.25 4\n",
        "# x and y\n1.5 -2 3\n4 5.25 6\n",
        "# x_m,y_m,z\nm,m,m\n" + ROWS,
        "x,y,z\n-,-,[m]\n" + ROWS,
        "x,y,z\n-,-,-\n" + ROWS,
        "x;y;z\n[-];–;—\n1,5;-2;3\n4;5,25;6\n",
        "x y z\n-- -- --\n1.5 -2 3\n4 5.25 6\n",
        "x,y,z\nm,m,m\n-,-,-\n" + ROWS,
        "x,y,z\n-----\nm,m,m\n" + ROWS,
        "X (m) Y (m) Z (m)\n1.5 -2 3\n4 5.25 6\n",
        "pos_x [m],Y_metres,z in m\n" + ROWS,
        "x,y,z\nm,m,m\n-----\n" + ROWS,
        "sep=,\nFlight 7,,\nRate,100\n,,\nx,y,z\n" + ROWS + ",,\n",
        "My flight path\n\n" + ROWS,
        "Date: 1/2/2024 Run 3\nx,y,z\n" + ROWS,
        "Survey of May 2024\n1.5 -2 3\n4 5.25 6\n",
        "# my flight path\n1.5 -2 3\n\n% 7 8 9\n// note\n4 5.25 6\n# end\n",
    ],
)
def test_layouts(content):
    samples = read(content)
    assert_array_equal(samples.points, POINTS)
    assert samples.xi is None


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("x (µm),y (µm),z (µm)\n" + ROWS, encoding=encoding)
    samples = read_samples(path)
    assert_array_equal(samples.points, POINTS)
    assert samples.columns == {"x": "x (µm)", "y": "y (µm)", "z": "z (µm)"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("title", ["", "Température °C\n", "Траектория полёта\n", "轨迹\n"])
def test_unicode_that_is_unlike_prose(encoding, title):
    content = f"{title}ξ;x;y\n0;1\xa0500;−2\n1;4;−5\n"
    samples = read_samples(io.BytesIO(content.encode(encoding)))
    assert_array_equal(samples.points, [[1500, -2, 0], [4, -5, 0]])
    assert samples.columns["xi"] == "ξ"


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Траектория полёта", "cp1251"), ("Ťažká dráha", "cp1250"), ("飛行経路", "shift_jis")],
)
@pytest.mark.parametrize("end", ["", "\n"])  # only an even number of bytes could be UTF-16
def test_other_code_pages_give_the_same_points(title, encoding, end):
    content = f"{title}\nx,y,z\n{ROWS}{end}".encode(encoding)
    assert_array_equal(read_samples(io.BytesIO(content)).points, POINTS)


def test_open_text_file_is_read_and_left_open():
    file = io.StringIO("\ufeff" + ROWS)
    assert_array_equal(read_samples(file).points, POINTS)
    assert not file.closed


def test_planar_data_shows_what_it_took():
    samples = read("# x_m,y_m,width_m\n1,2,7\n3,4,7\n")
    assert_array_equal(samples.points, [[1, 2, 0], [3, 4, 0]])
    assert repr(samples) == "Samples(2 rows, x='x_m', y='y_m', z=None, xi=None)"
    assert_array_equal(read("1,5 2,5\n3,5 4,5\n").points, [[1.5, 2.5, 0], [3.5, 4.5, 0]])


def test_repeated_and_backward_times_are_kept():
    assert_array_equal(read("t,x,y\n1,0,0\n1,0,0\n0,1,1\n").xi, [1, 1, 0])


@pytest.mark.parametrize("header", ["", "time,x,y,z\n", "when,x,y,z\n"])
@pytest.mark.parametrize(
    ("first", "second", "seconds"),
    [
        ("2024-02-28", "2024-03-01", 172800),
        ("2024-01-01 23:59:59", "2024-01-02 00:00:00.25", 1.25),
        ("2024-01-01T12:00:00Z", "2024-01-01T13:01:00+01:00", 60),
    ],
)
def test_dates_become_seconds(header, first, second, seconds):
    samples = read(f"{header}{first},1.5,-2,3\n{second},4,5.25,6\n")
    assert_array_equal(samples.points, POINTS)
    assert_array_equal(samples.xi, [0, seconds])


@pytest.mark.parametrize("header", ["", "# ground truth\n# timestamp tx ty tz qx qy qz qw\n"])
def test_tum(header):
    samples = read(header + "10.5 1.5 -2 3 0 0 0 1\n11 4 5.25 6 0.5 0.5 0.5 0.5\n")
    assert_array_equal(samples.points, POINTS)
    assert_array_equal(samples.xi, [10.5, 11])


def test_horizons():
    samples = read(HORIZONS)
    assert_array_equal(samples.points, POINTS)
    assert_array_equal(samples.xi, [2460000.5, 2460000.75])
    assert_array_equal(read(HORIZONS, ("calendar date", "x", "y", "z")).xi, [0, 21600])


@pytest.mark.parametrize(
    ("columns", "point", "xi"),
    [
        (("b", "A"), [2, 1, 0], None),
        (np.array([3, 2, 1]), [4, 3, 2], None),
        ((0, "B (m)", "c", 3), [2, 3, 4], [1]),
        ({"xi": "d", "y": 0, "x": 1}, [2, 1, 0], [4]),
    ],
)
def test_explicit_columns(columns, point, xi):
    samples = read("a,B (m),c_m,d\n1,2,3,4\n", columns)
    assert_array_equal(samples.points, [point])
    assert_array_equal(samples.xi, xi)


@pytest.mark.parametrize(
    "columns",
    [
        *["xy", [0], {0, 1}, {"x": 0}, (0, 1.0), (0, 0), (0, 3), (0, -1), ("x", "w"), 3, range(6)],
        {"x": 0, "y": 1, "vx": 2},
        {"x": 0, "y": 1, "vx": 2, "vy": 3},
        {"xi": 0, "x": 1, "y": 2, "z": 3, "vx": 4, "vy": 5},
    ],
)
def test_bad_columns_argument(columns):
    with pytest.raises(CurveError, match="columns="):
        read("x,y,z\n" + ROWS, columns)


@pytest.mark.parametrize(
    "content",
    [
        "1,2,3,4\n5,6,7,8\n",
        "1 2 3 4 5 6 7 8\n",
        "a,b,c\n" + ROWS,
        "# lat lon alt\n" + ROWS,
        "x,y,X\n" + ROWS,
        "x,y,altitude\n" + ROWS,
        "x,y,\n" + ROWS,
        "lap time,x,y\n" + ROWS,
        "t,time,x,y\n1,2,3,4\n",
    ],
)
def test_ambiguous_columns_are_listed(content):
    with pytest.raises(CurveError, match=r"(?s)Pass columns=.*\n  0: .*\n  2: "):
        read(content)


@pytest.mark.parametrize("cell", ["", "nan", "-inf", "1e999", "abc", "1_0", "2 m", "#N/A"])
def test_bad_cell_is_named(cell):
    with pytest.raises(CurveError, match=r"Line 5, column 2 \(y\)"):
        read(f"# note\nx,y,z\n\n1,2,3\n4,{cell},6\n7,8,9\n")


@pytest.mark.parametrize("header", ["", "x,y,z\n", "Title\nx,y,z\n", "# x,y,z\n"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "row",
    [
        "abc,2,3",
        "abc,def,3",
        "1.O,2.O,3.O",
        "1,2",
        "1",
        "1,2,3,4",
        ",2,3",
        "nan,nan,nan",
        "NA,NA,NA",
        "#N/A,2,3",
        "#VALUE!,#VALUE!,#VALUE!",
        "1|2|3",
        '"1,2,3',
    ],
)
def test_damaged_first_or_last_row_is_an_error(header, delimiter, row):
    first_line = header.count("\n") + 1
    for body, line in (f"{row}\n{ROWS * 2}", first_line), (f"{ROWS * 2}{row}\n", first_line + 4):
        with pytest.raises(CurveError, match=rf"Line {line}\b"):
            read((header + body).replace(",", delimiter))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data rows"),
        ("x,y,z\n", "no rows of two or more numbers"),
        ("PK\3\4\24\0\0\0", "binary"),
        ("x,y\n" + ROWS, "Line 2, column 3: expected 2 cells"),
        ("t,x,y,z\n" + ROWS, "Line 2, column 4: expected 4 cells"),
        ("# x,y,z\nabc,def,ghi\n" + ROWS, "Line 2, column 1"),
        ("x,y,z\nabc,def,ghi\n" + ROWS, "Line 2, column 1"),
        ("x,y,z\n" + ROWS + "x,y,z\n" + ROWS, "Line 4, column 1"),
        ("x,y,z\n" + ROWS + "-,-,-\n", "Line 4"),
        ("-,-,-\n" + ROWS, "Line 1"),
        ("x,y,w,\n1,2,3,\n1,2,3,\n2,3,\n1,2,3,\n", "Line 4"),
        ('x,y,note\n1,2,"\n3,4,"\n5,6,a\n', "Line 2.*quot"),
        ("x (km),y (km),z (m)\n" + ROWS, "different units"),
        ("x,y,z\nkm,km,m\n" + ROWS, "different units"),
        ("x;y\n1.234;2,5\n", "mixes decimal marks"),
        ('x,y\n"1,234",2\n', "Line 2, column 1.*thousands"),
        ("2024-02-28,1,2\n2024-02-30,1,2\n", "Line 2, column 1.*ISO"),
        ("2024-01-01T00:00Z,1,2\n2024-01-01T01:00,1,2\n", "Line 2.*time zone"),
        (HORIZONS.partition("$$EOE")[0], "cut short"),
        (HORIZONS * 2, "several tables"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(CurveError, match=message):
        read(content)


def test_long_table_is_exact_and_keeps_line_numbers():
    points = np.random.default_rng(0).normal(size=(10_000, 3))
    file = io.StringIO()
    np.savetxt(file, points)
    assert_array_equal(read(file.getvalue()).points, points)
    with pytest.raises(CurveError, match="Line 10001, column 3"):
        read(file.getvalue() + "1 2 ?\n")


@pytest.mark.parametrize("line", ["1,", "1 ", "{", "[1,", "<"])
def test_line_past_the_limit(line):
    for above in "", "x,y\n1,2\n":
        with pytest.raises(CurveError, match=r"Line \d has more than 250,000 characters|JSON"):
            read(above + line * 1_000_000)


def test_documents_and_comments_may_have_longer_lines():
    filler = "a" * 2_000_000
    xml = oem_xml().replace("\n", "").replace("<body>", f"<!-- {filler} --><body>")
    reply = horizons_json().replace("1.2", filler, 1)
    assert len(read(xml).points) == len(read(reply).points) == 12
    assert_array_equal(read(f"# {filler}\n{ROWS}").points, POINTS)


@pytest.mark.parametrize("gap", [",", ";", "\t", " "])
@pytest.mark.parametrize("header", ["0,1,2\n", '"0","1","2"\n'])
@pytest.mark.parametrize(
    ("rows", "doubt", "skipped"),
    [(ROWS * 2, "read as a point", 0), ("9,0,0\n8,3,1\n6,5,2\n", "taken for a header", 1)],
)
def test_unclear_header_of_numbers_has_remedies(rows, doubt, skipped, header, gap):
    content = (header + rows).replace(",", gap)
    with pytest.warns(CurveWarning, match=f"Line 1, .* {doubt}"):
        points = read(content).points
    every_line = np.loadtxt(io.StringIO("0,1,2\n" + rows), delimiter=",")
    assert_array_equal(points, every_line[skipped:])
    assert_array_equal(read("#" + content).points, every_line[1:])
    assert_array_equal(read("x,y,z\n".replace(",", gap) + content).points, every_line)


@pytest.mark.parametrize(
    "content",
    [
        "0,1,2\n3,4,5\n6,7,8\n",
        "0.0,1.0,2.0\n" + ROWS,
        "0,1,2\n0.1,0.995,2.05\n0.2,0.98,2.1\n0.3,0.955,2.15\n",
    ],
)
def test_first_point_that_only_resembles_a_header(content):
    assert_array_equal(read(content).points[0], [0, 1, 2])


@pytest.mark.parametrize("title", ["A title\n", "Note 7\n", "A title, with, three cells\n"])
@pytest.mark.parametrize("header", ["", "x,y,z\n"])
@pytest.mark.parametrize("rows", [ROWS, ROWS * 2000])
def test_too_many_titles(title, header, rows):
    with pytest.raises(CurveError, match="more than 1,000 lines above"):
        read(title * 1001 + header + rows)
    assert_array_equal(read(f"# {title}" * 1001 + header + rows).points[-2:], POINTS)
    assert_array_equal(read(title * 999 + "x,y,z\n" + rows).points[-2:], POINTS)


def test_too_long_a_footer():
    with pytest.raises(CurveError, match="more than 1,000 lines below"):
        read(ROWS * 100 + "Some note\n" * 1001)


def test_header_below_many_comments():
    assert_array_equal(read("# A note\n" * 1500 + "# z y x\n3,-2,1.5\n6,5.25,4\n").points, POINTS)


def test_limits(monkeypatch):
    monkeypatch.setattr(text, "MAX_ROWS", 4)
    assert len(read("x,y,z\n" + ROWS * 2).points) == 4
    for repeats in 3, 3000:
        with pytest.raises(CurveError, match="more than 4 rows"):
            read(ROWS * repeats)
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    for file in io.BytesIO(ROWS.encode()), io.StringIO(ROWS):
        with pytest.raises(CurveError, match="more than 10 bytes"):
            read_samples(file)


@pytest.mark.parametrize(
    ("name", "count", "options", "xi_column", "axes"),
    [
        ("jpl_nrho.csv", 926, {"delimiter": ",", "skiprows": 1}, 0, (1, 2, 3)),
        ("suzuka.csv", 1161, {"delimiter": ","}, None, (0, 1)),
        ("euroc_v102_estimate.txt", 807, {}, 0, (1, 2, 3)),
        ("horizons_artemis1.csv", 305, {"delimiter": ",", "skiprows": 1}, 0, (2, 3, 4)),
    ],
)
def test_real_files(name, count, options, xi_column, axes):
    path = real_file(name)
    samples = read_samples(path)
    expected = np.zeros((count, 3))
    expected[:, : len(axes)] = np.loadtxt(path, usecols=axes, **options)
    assert_array_equal(samples.points, expected)
    xi = None if xi_column is None else np.loadtxt(path, usecols=xi_column, **options)
    assert_array_equal(samples.xi, xi)
