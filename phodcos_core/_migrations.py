"""Opens the pickles of releases 0.1 and 0.2, which name private modules, classes and attributes.

Each old name is given something to lead to. An object of a private class is loaded as a bag of
attributes. The public object that holds it is then translated to version 1 of the plain state that
`restore` takes. So nothing here depends on the names or the attributes of today's private code.
"""

import pickle
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from . import (
    Curve,
    CurveError,
    CurveWarning,
    Path,
    ProjectionWarning,
    Samples,
    load,
    parameterize,
    read_samples,
)
from ._path import Profile
from ._pickling import State, restore


class _Bag:
    """Stands in for a private class or function. Unpickling fills it with the old attributes."""


def _translate_curve(old: dict[str, Any]) -> Curve:
    attributes = dict(old)
    view = attributes.pop("_view")
    sample_xi = attributes.pop("_sample_xi", None)  # the first pickles of 0.2 lack it
    view_state = {"domain": view.domain, "closed": view.closed, "gap": view.gap}
    view_state.update(_source_state(view))
    state = {"view": view_state, "sample_xi": sample_xi, "subclass": None, "attributes": attributes}
    return restore("curve", 1, state)


def _source_state(view: Any) -> State:
    """What gave the view its values. A curve by arc length was a spline like any other."""
    if view.spline is not None:
        return {"kind": "spline", "pieces": _pieces_state(view.spline), "margin": 0.0}
    source = vars(view)["_source"]
    if isinstance(source, bytes):  # from `_supplied_function`
        return {"kind": "derivatives", "function": source}
    traced = vars(source)
    position = _serialized(traced["_position"])
    jet = _serialized(traced["_jet"])
    return {"kind": "formula", "position": position, "jet": jet}


def _pieces_state(pieces: Any) -> State:
    return {"coefficients": pieces.coefficients, "left": pieces.left, "width": pieces.width}


def _serialized(batched: _Bag) -> str:
    """The CasADi function of one row, out of its map over many rows."""
    return vars(batched)["_mapped"].get_function("f").serialize()


def _supplied_function(pickled: bytes) -> bytes:
    """The pickle of the user's function as it is, or that of a lunar orbit in today's form."""
    function = pickle.loads(pickled)
    # An orbit was partial(_derivatives, orbit, frame), and that name now leads to `_Bag`.
    if isinstance(function, partial) and function.func is _Bag:
        orbit, frame = function.args
        return pickle.dumps(restore("orbit", 1, {"orbit": orbit, "frame": frame}))
    return pickled


def _translate_profile(old: dict[str, Any]) -> Profile:
    state = {
        "breaks": old["_breaks"],
        "pieces": _pieces_state(old["_pieces"]),
        "shape": old["_shape"],
        "domain": old["_domain"],
        "rise": old["_rise"],
    }
    return restore("profile", 1, state)


def _translate_samples(old: dict[str, Any]) -> Samples:
    state = {
        "points": old["points"],
        "xi": old["xi"],
        "columns": old["columns"],
        # Release 0.1 had neither of these.
        "velocities": old.get("velocities"),
        "description": old.get("_found", ()),
    }
    return restore("samples", 1, state)


def _translate_path(
    knots: Any, starts: Any, preimage: Any, closed: bool, error: float, roll: Any = None
) -> Path:
    roll_state = None
    if roll is not None:
        breaks, coefficients, closure = roll
        roll_state = {"breaks": breaks, "coefficients": coefficients, "closure": closure}
    state = {
        "knots": knots,
        "starts": starts,
        "preimage": preimage,
        "closed": closed,
        "error": error,
        "roll": roll_state,
        "loop": None,
    }
    return restore("path", 1, state)


def _accept_old_attributes(cls: Any, translate: Callable[[dict[str, Any]], Any]) -> None:
    """An old pickle makes an empty object, and passes its attributes to ``__setstate__``.

    Today's pickles never call that method, so it is free to do the translation.
    """

    def set_state(self: Any, old: dict[str, Any]) -> None:
        vars(self).update(vars(translate(old)))

    cls.__setstate__ = set_state


def _accept_old_arguments(cls: Any, translate: Callable[..., Any]) -> None:
    """An old pickle calls the class with arrays, where today's code passes an object."""
    construct = cls.__init__

    def init(self: Any, *arguments: Any, **options: Any) -> None:
        if arguments and isinstance(arguments[0], np.ndarray):
            vars(self).update(vars(translate(*arguments)))
        else:
            construct(self, *arguments, **options)

    cls.__init__ = init


def _module(name: str) -> ModuleType:
    """The loaded module of this name. If there is none, an empty one takes its place."""
    if name not in sys.modules:
        parent, _, _ = name.rpartition(".")
        _module(parent)
        sys.modules[name] = ModuleType(name)
    return sys.modules[name]


def _answer_to(old_module: str, **old_names: Any) -> None:
    """Let pickle find these names in this module of the package.

    It does so in a new process too, since it imports the package before any module within it. A
    name that is still in use stays as it is, so today's code must not use the name of a bag.
    """
    contents = vars(_module(f"phodcos_core.{old_module}"))
    for name, meaning in old_names.items():
        contents.setdefault(name, meaning)


def answer_to_old_lunar_names(nrho: Any, units: Any, units_type: type, acceleration: Any) -> None:
    """`lunar` calls this as it is loaded, since the package does not load it."""
    _answer_to("lunar._orbit", nrho=nrho, units=units, Units=units_type, _derivatives=_Bag)
    _answer_to("lunar._orbit", acceleration=acceleration)  # where release 0.1 had it
    _answer_to("lunar._dynamics", acceleration=acceleration)


_accept_old_attributes(Curve, _translate_curve)
_accept_old_attributes(Profile, _translate_profile)
_accept_old_attributes(Samples, _translate_samples)
_accept_old_arguments(Path, _translate_path)

# Release 0.1
_answer_to("_curve", Curve=Curve)
_answer_to("_errors", CurveError=CurveError, ProjectionWarning=ProjectionWarning)
_answer_to("_fitting", parameterize=parameterize)
_answer_to("_path", Path=Path, load=load)

# Both releases
_answer_to("_tables.reader", Samples=Samples, read_samples=read_samples)

# Release 0.2
_answer_to("_base.errors", CurveError=CurveError)
_answer_to("_base.errors", CurveWarning=CurveWarning, ProjectionWarning=ProjectionWarning)
_answer_to("_base.polynomials", Polynomials=_Bag)
_answer_to("_curve.batched", Batched=_Bag)
_answer_to("_curve.curve", Curve=Curve)
_answer_to("_curve.supplied", _restore=_supplied_function)
_answer_to("_curve.tracing", Traced=_Bag)
_answer_to("_curve.view", CurveView=_Bag, _spline_derivatives=_Bag)
_answer_to("_fit.fitting", parameterize=parameterize)
_answer_to("_path.path", Path=Path, load=load)
_answer_to("_path.profiles.profile", Profile=Profile)

# Later releases name a private module only if a public class, function or exception is itself
# pickled. Its address is then listed here, unless it is one of those above.
_answer_to("_files.reader", read_samples=read_samples)
_answer_to("_tables.samples", Samples=Samples)
