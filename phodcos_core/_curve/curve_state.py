"""A curve's view as plain data, for a pickle. What a fit has cached is left out."""

import pickle

import casadi as ca

from .._pickling import State, polynomials_from_state, polynomials_state
from .curve_view import CurveView, spline_view
from .distance import ArcLengthView, Ruler
from .supplied import Supplied
from .tracing import TracedFormula


def view_state(view: CurveView) -> State:
    if isinstance(view, ArcLengthView):
        return _arc_length_state(view)
    state: State = {"domain": view.domain, "closed": view.closed, "gap": view.gap}
    if view.spline is not None:
        state["kind"] = "spline"
        state["pieces"] = polynomials_state(view.spline)
        state["margin"] = view.margin
    elif isinstance(view.source, TracedFormula):
        state["kind"] = "formula"
        state["position"] = view.source.position.function.serialize()
        state["jet"] = view.source.jet.function.serialize()
    else:
        import cloudpickle  # unlike pickle, it takes lambdas, closures and a notebook's functions

        assert isinstance(view.source, Supplied)
        state["kind"] = "derivatives"
        state["function"] = cloudpickle.dumps(view.source.function)
    return state


def view_from_state(state: State) -> CurveView:
    """The view again. It was checked when it was made, so none of the user's code is called."""
    if state["kind"] == "arc length":
        return _arc_length_from_state(state)
    domain = state["domain"]
    closed = state["closed"]
    if state["kind"] == "spline":
        view = spline_view(polynomials_from_state(state["pieces"]), domain, closed)
        view.margin = state["margin"]
    elif state["kind"] == "formula":
        position = ca.Function.deserialize(state["position"])
        jet = ca.Function.deserialize(state["jet"])
        view = CurveView(TracedFormula(position, jet, domain), domain, closed, check_closure=False)
    else:
        source = Supplied(pickle.loads(state["function"]))
        view = CurveView(source, domain, closed, frozen=False, check_closure=False)
    view.gap = state["gap"]
    return view


def _arc_length_state(view: ArcLengthView) -> State:
    return {
        "kind": "arc length",
        "original": view_state(view.ruler.view),
        "edges": view.ruler.edges,
        "distances": view.ruler.distances,
        "doubt": float(view.ruler.doubt),
        "joints": view.joint_distances,
        "first spline": view_state(view.first_spline),
        "finest tol": float(view.finest_tol),
        "fingerprint": view.fingerprint,
    }


def _arc_length_from_state(state: State) -> ArcLengthView:
    ruler = object.__new__(Ruler)  # its constructor would measure the curve again
    ruler.view = view_from_state(state["original"])
    ruler.edges = state["edges"]
    ruler.distances = state["distances"]
    ruler.doubt = state["doubt"]
    return ArcLengthView(
        ruler,
        joint_distances=state["joints"],
        first_spline=view_from_state(state["first spline"]),
        finest_tol=state["finest tol"],
        fingerprint=state["fingerprint"],
    )
