"""Saved paths: one versioned .npz archive, with no pickle. Also the state that a pickle holds."""

import io
import os
import shutil
import uuid
from pathlib import Path as FilePath
from typing import Any

import numpy as np

from .._base import Array, CurveError
from .._pickling import State
from .geometry import Geometry
from .roll import Roll

File = str | os.PathLike[str]
_FORMAT = "phodcos path"
_PLAIN_VERSION = 1
_ROLL_VERSION = 2  # it adds a roll of the path's own, and is the newest
_ZIP_SIGNATURE = b"PK"


def path_state(path: Geometry, error: float) -> State:
    """A path as plain data. Unlike a file, it keeps the loop that a part was cut from."""
    roll = path.own_roll
    roll_state = None
    if roll is not None:
        roll_state = {
            "breaks": roll.breaks,
            "coefficients": roll.coefficients,
            "closure": float(roll.closure),
        }
    return {
        "knots": path.knots,
        "starts": path.starts,
        "preimage": path.points,
        "closed": path.closed,
        "error": error,
        "roll": roll_state,
        "loop": path.loop,
    }


def path_from_state(state: State) -> tuple[Geometry, float]:
    """The path's geometry and its error."""
    roll_state = state["roll"]
    roll = None
    if roll_state is not None:
        roll = Roll(roll_state["breaks"], roll_state["coefficients"], roll_state["closure"])
    path = Geometry(
        state["knots"], state["starts"], state["preimage"], state["closed"], roll, state["loop"]
    )
    return path, state["error"]


def write(file: File, path: Geometry, error: float) -> None:
    entries: dict[str, Any] = {
        "format": _FORMAT,
        "version": _PLAIN_VERSION,
        "knots": path.knots,
        "starts": path.starts,
        "preimage": path.points,
        "closed": path.closed,
        "error": error,
    }
    roll = path.own_roll
    if roll is not None:
        entries["version"] = _ROLL_VERSION
        entries["roll_breaks"] = roll.breaks
        entries["roll"] = roll.coefficients
        entries["closure_roll"] = roll.closure
    _write_archive(file, entries)


def _write_archive(file: File, entries: dict[str, Any]) -> None:
    """Write a draft beside the file and then rename it, so that a failure spoils nothing."""
    target = FilePath(file).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot save {file}: the folder {target.parent} does not exist.")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            np.savez(stream, **entries)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def read(file: File) -> tuple[Geometry, float]:
    """The saved path's geometry and its error. Raises `CurveError` if anything is amiss."""
    archive = _Archive(file)
    version = int(archive.entry("version", "i", ()))
    archive.require("version", version >= _PLAIN_VERSION)
    if version > _ROLL_VERSION:
        raise CurveError(
            f"{file} has format version {version}, which is newer than this library's "
            f"{_ROLL_VERSION}. Upgrade phodcos_core to open it."
        )

    knots = archive.increasing("knots")
    segments = len(knots) - 1
    starts = archive.entry("starts", "f", (segments, 3))
    preimage = archive.entry("preimage", "f", (segments, 9, 4), (segments, 5, 4))
    # Where the preimage is zero, there is no frame.
    nonzero_at_knots = preimage[:, [0, -1]].any(axis=-1)
    archive.require("preimage", nonzero_at_knots.all())
    closed = bool(archive.entry("closed", "b", ()))
    error = float(archive.entry("error", "f", ()))
    archive.require("error", error >= 0)
    roll = _read_roll(archive, knots) if version == _ROLL_VERSION else None
    return Geometry(knots, starts, preimage, closed, roll), error


def _read_roll(archive: "_Archive", knots: Array) -> Roll:
    breaks = archive.increasing("roll_breaks")
    archive.require("roll_breaks", breaks[0] == knots[0] and breaks[-1] == knots[-1])
    archive.require("roll_breaks", np.isin(knots, breaks).all())
    pieces = len(breaks) - 1
    powers = archive.size("roll") // pieces
    archive.require("roll", powers >= 2)
    coefficients = archive.entry("roll", "f", (pieces, powers))
    closure = float(archive.entry("closure_roll", "f", ()))
    return Roll(breaks, coefficients, closure)


class _Archive:
    """The entries of a saved path, each of which is checked as it is taken."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._entries = _read_entries(file)

    def require(self, name: str, holds: bool | np.bool_) -> None:
        """Refuse the file, and blame this entry, unless the condition holds."""
        if not holds:
            raise CurveError(
                f"{self._file} is damaged: its '{name}' is missing or invalid. Fit the path again."
            )

    def size(self, name: str) -> int:
        self.require(name, name in self._entries)
        return self._entries[name].size

    def entry(self, name: str, kind: str, *shapes: tuple[int, ...]) -> Array:
        """An entry with one of these shapes, of NumPy's kind "b", "i" or "f"."""
        self.require(name, name in self._entries)
        value = self._entries[name]
        self.require(name, value.dtype.kind == kind and value.shape in shapes)
        if kind == "f":
            is_float64 = value.itemsize == 8
            self.require(name, is_float64 and np.isfinite(value).all())
        native_type = value.dtype.newbyteorder("=")
        return value.astype(native_type)

    def increasing(self, name: str) -> Array:
        """An entry that is a row of two or more increasing floats."""
        values = self.entry(name, "f", (self.size(name),))
        self.require(name, len(values) >= 2 and (np.diff(values) > 0).all())
        return values


def _read_entries(file: File) -> dict[str, Array]:
    with open(file, "rb") as stream:
        content = stream.read(len(_ZIP_SIGNATURE))
        if content != _ZIP_SIGNATURE:
            raise CurveError(f"{file} is not a saved path: it is not an .npz archive.")
        content += stream.read()
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            if archive.zip.testzip() is not None:
                raise ValueError("a checksum is wrong")
            if "format" in archive and str(archive["format"]) == _FORMAT:
                return {name: np.asarray(archive[name]) for name in archive}
    except Exception as error:  # zipfile and NumPy raise many kinds on a broken archive
        raise CurveError(
            f"{file} is damaged ({error}). Restore it, or fit the path again."
        ) from error
    raise CurveError(f"{file} is not a saved path: Path.save did not write it, or it is damaged.")
