import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

import phodcos_core as ph

from ..curves import ROOT, distance, fit, paper_curve, trefoil_formula, values

FORMAT_1 = ROOT / "tests" / "fixtures" / "format-1.npz"  # a closed trefoil; never regenerate it
FORMAT_2 = FORMAT_1.with_name("format-2.npz")  # the same, upright and banked by xi; likewise
XI = np.linspace(0, 1, 101)


@pytest.mark.parametrize("kind", ["closed", "open", "predecessor", "oriented"])
def test_reloads_bit_for_bit(kind, tmp_path):
    path = ph.parameterize(paper_curve(), segments=9, continuity=2 if kind == "predecessor" else 4)
    if kind in ("closed", "oriented"):
        path = fit(trefoil_formula, (0, 2 * np.pi), closed=True, method="twist_free")
    if kind == "oriented":
        path = path.oriented(bank=np.sin)
    path.save(tmp_path / "name")
    with np.load(tmp_path / "name") as entries:  # older releases can open all but a chosen roll
        assert entries["version"] == (2 if kind == "oriented" else 1)
    loaded = ph.load(str(tmp_path / "name"))
    for name in "knots", "control_points", "error", "length", "closed", "closure_roll", "domain":
        assert np.array_equal(getattr(loaded, name), getattr(path, name))
    for name in "position", "frame", "angular_velocity", "preimage", "arc_length":
        assert getattr(loaded, name)(XI).tobytes() == getattr(path, name)(XI).tobytes()


def test_format_1_still_opens():
    path = ph.load(FORMAT_1)
    assert path.closed
    assert len(path.knots) == 13
    xi = np.linspace(0, 2 * np.pi, 20_000)
    assert distance(path.position(xi), values(trefoil_formula, xi)).max() == pytest.approx(
        path.error, rel=1e-3
    )
    fresh = fit(trefoil_formula, (0, 2 * np.pi), closed=True, segments=12)
    assert_allclose(path.frame(xi), fresh.frame(xi), atol=1e-11)


def test_format_1_gives_the_frames_that_its_page_describes():
    path, xi = ph.load(FORMAT_1), 2 * np.pi * XI
    with np.load(FORMAT_1) as saved:
        preimage = BPoly(saved["preimage"].swapaxes(0, 1), saved["knots"])(xi)
    x, y = ph.quaternion.multiply(ph.quaternion.conjugate(preimage[0]), preimage[-1])[:2]
    leftover = np.angle((x + 1j * y) ** 2)
    rolled = ph.quaternion.multiply(preimage, ph.quaternion.roll(-leftover * XI / 2))
    assert_allclose(path.preimage(xi), rolled, atol=1e-13)


def test_format_2_still_opens():
    path, xi = ph.load(FORMAT_2), 2 * np.pi * XI
    assert (path.position(xi) == ph.load(FORMAT_1).position(xi)).all()
    heights = path.frame(xi)[:, 2]
    assert_allclose(
        heights[:, 1:] / np.hypot(*heights[:, 1:].T)[:, None],
        np.c_[np.sin(xi), np.cos(xi)],
        atol=1e-6,
    )


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("roll", lambda roll: roll[1:]),
        ("roll", lambda roll: roll * np.nan),
        ("roll_breaks", lambda breaks: breaks[::-1]),
        ("roll_breaks", lambda breaks: np.linspace(breaks[0], breaks[-1], len(breaks))),
        ("closure_roll", str),
    ],
)
def test_an_altered_roll_is_refused(name, change, tmp_path):
    with np.load(FORMAT_2) as entries:
        np.savez(tmp_path / "altered.npz", **{**entries, name: change(entries[name])})
    with pytest.raises(ph.CurveError, match=f"'{name}'"):
        ph.load(tmp_path / "altered.npz")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(stream, **_):
        stream.write(b"half")
        raise OSError("disk full")

    file = tmp_path / "path.npz"
    file.write_bytes(b"old")
    monkeypatch.setattr(np, "savez", fail)
    with pytest.raises(OSError, match="disk full"):
        ph.load(FORMAT_1).save(file)
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_bytes() == b"old"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "version 3, which is newer"),
        ({"format": "other"}, "not a saved path"),
        ({"knots": np.zeros(13)}, "'knots'"),
        ({"starts": np.zeros((11, 3))}, "'starts'"),
        ({"preimage": np.full((12, 9, 4), np.nan)}, "'preimage'"),
        ({"error": np.array(None)}, "damaged"),
    ],
)
def test_altered_entries_are_refused(change, message, tmp_path):
    with np.load(FORMAT_1) as entries:
        np.savez(tmp_path / "altered.npz", **{**entries, **change})
    with pytest.raises(ph.CurveError, match=message):
        ph.load(tmp_path / "altered.npz")


def test_damage_is_refused_or_harmless(tmp_path):
    content, file, good = FORMAT_1.read_bytes(), tmp_path / "damaged.npz", ph.load(FORMAT_1)
    for broken in b"", b"x,y\n1,2\n", content[:100], content[:-30]:
        file.write_bytes(broken)
        with pytest.raises(ph.CurveError, match=r"damaged|not a saved path"):
            ph.load(file)
    for place in range(0, len(content), 11):
        file.write_bytes(content[:place] + bytes([content[place] ^ 0x10]) + content[place + 1 :])
        try:
            loaded = ph.load(file)
        except ph.CurveError:
            continue
        assert (loaded.control_points == good.control_points).all()
        assert (loaded.error, loaded.closed) == (good.error, good.closed)
