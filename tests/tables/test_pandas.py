"""A DataFrame, its index and the file that it saves all give the same samples."""

import io
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phodcos_core as ph

from .files import read

T = np.arange(21) / 10
POINTS = np.c_[10 + 3 * np.cos(T), 5 + 3 * np.sin(T), 0 * T]
VELOCITIES = np.c_[-3 * np.sin(T), 3 * np.cos(T), 0 * T]
STATES = pd.DataFrame(np.c_[POINTS[:, :2], VELOCITIES[:, :2]], columns=["x", "y", "vx", "vy"])
DURATIONS = pd.to_timedelta(100 * np.arange(21), "ms")
DATES = pd.Timestamp("2024-03-31 00:59:59") + DURATIONS
TIMES = {
    "dates": DATES,
    "named dates": DATES.rename("logged"),
    "dates across a change of clocks": DATES.tz_localize("UTC").tz_convert("Europe/Berlin"),
    "dates as text": DATES.astype(str),
    "durations": DURATIONS,
    "Python's durations": pd.Index([timedelta(seconds=t) for t in T], dtype=object),
    "seconds": pd.Index(T, name="time"),
}


@pytest.mark.parametrize(
    "names", [["id", "east", "north"], ["x", "y", "altitude"], ["a", "b", "c"]]
)
def test_unclear_names_are_refused_as_their_file_is(names):
    frame = pd.DataFrame(POINTS, columns=names)
    with pytest.raises(ph.CurveError) as of_file:
        read(frame.to_csv(index=False))
    for take in ph.Curve.from_samples, ph.read_samples, lambda t: ph.Curve.from_polyline(t, 0.01):
        with pytest.raises(ph.CurveError, match=r"\.to_numpy\(\).*columns=") as of_frame:
            take(frame)
        assert str(of_frame.value).startswith(str(of_file.value).partition(". ")[0])
    assert_array_equal(ph.read_samples(frame, names).points, POINTS)
    assert_allclose(ph.Curve.from_samples(frame[names].to_numpy())(0), POINTS[0])


@pytest.mark.parametrize("kind", TIMES)
def test_index_of_times_is_a_column(kind):
    frame = STATES.set_index(TIMES[kind])
    for table in frame, frame.reset_index():
        samples = ph.read_samples(table)
        assert_allclose(samples.xi, T, atol=1e-15)
        assert_array_equal(samples.points, POINTS)
        assert_array_equal(samples.velocities, VELOCITIES)
        assert_allclose(ph.Curve.from_samples(table)(T, 1), VELOCITIES, atol=1e-12)


@pytest.mark.parametrize("kind", TIMES)
def test_unnamed_columns_under_an_index_of_times(kind):
    frame = pd.DataFrame(POINTS[:, :2], TIMES[kind])
    for table in frame, frame.reset_index():
        samples = ph.read_samples(table)
        assert_allclose(samples.xi, T, atol=1e-15)
        assert_array_equal(samples.points, POINTS)


@pytest.mark.parametrize("kind", TIMES)
@pytest.mark.parametrize("hold", [pd.Index, pd.Series, list, np.asarray])
def test_dates_and_durations_as_xi(kind, hold):
    curve = ph.Curve.from_samples(POINTS, xi=hold(TIMES[kind]))
    assert_allclose(curve.sample_xi, T, atol=1e-15)


def test_missing_date_is_named():
    dates = DATES.where(T != 1)
    with pytest.raises(ph.CurveError, match="Row 10 of xi: 'NaT'"):
        ph.Curve.from_samples(POINTS, xi=dates)
    with pytest.raises(ph.CurveError, match=r"Row 10, index.*NaT"):
        ph.Curve.from_samples(STATES.set_index(dates))


@pytest.mark.parametrize("index", [T + 5, pd.Index(T, name="id"), [f"P{k}" for k in range(21)]])
@pytest.mark.parametrize("names", [["x", "y"], [0, 1], [1, 2]])
def test_other_index_is_ignored(index, names):
    samples = ph.read_samples(pd.DataFrame(POINTS[:, :2], index, names))
    assert_array_equal(samples.points, POINTS)
    assert samples.xi is None


def test_dates_beside_another_index_are_xi():
    frame = STATES.assign(name="P", logged=DATES)[["name", "logged", *STATES]]
    for index in ["name"], ["name", "logged"]:
        assert_allclose(ph.read_samples(frame.set_index(index)).xi, T)


def test_indices_count_the_columns_and_a_column_outranks_the_index():
    frame = STATES.set_index(DATES.rename("date")).assign(t=T + 5)
    assert_array_equal(ph.read_samples(frame, (0, 1)).points, POINTS)
    assert_array_equal(ph.read_samples(frame).xi, T + 5)
    assert_allclose(ph.read_samples(frame, {"xi": "date", "x": 0, "y": 1}).xi, T)


def test_dates_in_utc_count_leap_seconds():
    dates = pd.to_datetime(["2016-12-31 23:59", "2017-01-01 00:01"])
    frame = pd.DataFrame({"utc": dates, "x": [0, 1], "y": [0, 1]})
    assert ph.read_samples(frame).xi[1] == read(frame.to_csv()).xi[1] == 121


def test_dates_of_digits_and_a_separate_clock():
    frame = pd.DataFrame({"date": [20240131, 20240201], "x": [0, 1], "y": [0, 1]})
    assert ph.read_samples(frame).xi[1] == 86400
    with pytest.warns(ph.CurveWarning, match="name the column 'date'"):
        ph.read_samples(frame.rename(columns={"date": "time"}))
    frame = STATES.assign(date=DATES.normalize(), time=DATES.time)
    assert_allclose(ph.read_samples(frame).xi, T, atol=1e-15)


class Unprintable(float):
    def __str__(self):
        return "1.0"


@pytest.mark.parametrize("kind", [Unprintable, Decimal])
def test_numbers_do_not_pass_through_text(kind):
    x = pd.Series([kind(value) for value in POINTS[:, 0]], dtype=object)
    assert_array_equal(ph.read_samples(pd.DataFrame({"x": x, "y": POINTS[:, 1]})).points, POINTS)


def test_text_in_a_frame_is_read_as_in_a_file():
    content = STATES.to_csv(index=False, sep=";", decimal=",")
    assert_array_equal(ph.read_samples(pd.read_csv(io.StringIO(content), sep=";")).points, POINTS)


ARRAYS = {
    "curve": POINTS,
    "planar": POINTS[:, :2],
    "scattered": np.random.default_rng(0).normal(size=(9, 2)),
    "in step with the header": np.array([[1.0, 2, 3], [2, 3, 4], [3, 4, 5], [4, 5, 6]]),
}


@pytest.mark.parametrize("kind", ARRAYS)
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize(
    "options",
    [{}, {"sep": "\t"}, {"sep": " "}, {"sep": ";", "decimal": ","}, {"index_label": "id"}],
)
def test_array_saved_by_pandas(kind, index, options):
    array = ARRAYS[kind]
    samples = read(pd.DataFrame(array).to_csv(index=index, **options))
    assert_array_equal(samples.points[:, : array.shape[1]], array)
    assert samples.xi is None and not samples.points[:, array.shape[1] :].any()


def test_arrays_of_integers_and_of_states_saved_by_pandas():
    corners = np.array([[9, 0, 0], [8, 3, 1], [6, 5, 2]])
    assert_array_equal(read(pd.DataFrame(corners).to_csv()).points, corners)
    assert_allclose(read(pd.DataFrame(POINTS, DATES).to_csv()).xi, T)
    states = pd.DataFrame(np.c_[T, POINTS, VELOCITIES])
    assert_array_equal(read(states.to_csv(index=False), range(7)).velocities, VELOCITIES)
    assert_array_equal(read(states.to_csv(), range(1, 8)).velocities, VELOCITIES)


def with_row(frame, label, values):
    return pd.concat([frame, values.to_frame(label).T])


PLAIN = STATES[["x", "y"]]
TIMED = STATES.assign(t=T)
DATED = STATES.assign(date=DATES)[["date", *STATES]]
ANGLES = np.linspace(0, 2 * np.pi, 21, endpoint=False)
CENTRED = pd.DataFrame({"x": np.cos(ANGLES), "y": np.sin(ANGLES)})
TOTALS = {
    "unlabelled": with_row(PLAIN, 21, PLAIN.sum()),
    "labelled": with_row(PLAIN, "Total", PLAIN.sum()),
    "of times too": with_row(TIMED, 21, TIMED.sum()),
    "but for the time": with_row(TIMED, 21, STATES.sum()),
    "under dates": with_row(DATED, 21, STATES.sum()),
    "under an index of dates": with_row(STATES.set_index(DATES), "Total", STATES.sum()),
    "under names": with_row(PLAIN.assign(name="P"), 21, PLAIN.sum()),
    "that cancel": with_row(CENTRED, 21, CENTRED.sum()),
}


@pytest.mark.parametrize("kind", TOTALS)
def test_last_row_of_totals_is_left_out(kind):
    frame = TOTALS[kind]
    for table in frame, io.StringIO(frame.to_csv(index=kind == "under an index of dates")):
        with pytest.warns(ph.CurveWarning, match="left out|skipped"):
            samples = ph.read_samples(table)
        assert_array_equal(samples.points[:, :2], frame[["x", "y"]][:-1])


def test_last_rows_of_statistics_are_left_out():
    frame = pd.concat([PLAIN, PLAIN.agg(["mean", "max"])])
    for table in frame, io.StringIO(frame.to_csv()):
        with pytest.warns(ph.CurveWarning, match="mean.*max"):
            assert_array_equal(ph.read_samples(table).points, POINTS)
