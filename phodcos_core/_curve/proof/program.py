"""A traced formula as a list of steps, which any arithmetic can run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca

_NAMES = {getattr(ca, name): name[3:].lower() for name in dir(ca) if name.startswith("OP_")}


@dataclass(frozen=True)
class Step:
    name: str  # CasADi's, such as "sin", "input" or "const"
    operands: tuple[int, ...] = ()  # the numbers of earlier steps
    constant: float = 0.0


@dataclass(frozen=True)
class Program:
    steps: list[Step]
    outputs: list[int]  # the number of the step that gives each component

    def run(self, apply: Callable[[int, Step, list[Any]], Any]) -> list[Any]:
        """The value of every step, as `apply` makes it from its number, itself and its operands."""
        values: list[Any] = []
        for number, step in enumerate(self.steps):
            values.append(apply(number, step, [values[k] for k in step.operands]))
        return values


def read_program(function: ca.Function) -> Program | None:
    """The steps of a function of one number, or None if it calls an opaque function."""
    try:
        function = function.expand()
    except RuntimeError:
        return None
    steps: list[Step] = []
    outputs = [0] * function.numel_out(0)
    written_by: dict[int, int] = {}  # CasADi reuses its registers
    for k in range(function.n_instructions()):
        name = _NAMES[function.instruction_id(k)]
        sources, target = function.instruction_input(k), function.instruction_output(k)
        if name == "call":
            return None
        if name == "output":
            outputs[target[1]] = written_by[sources[0]]
            continue
        if name == "input":
            steps.append(Step(name))
        elif name == "const":
            steps.append(Step(name, constant=function.instruction_constant(k)))
        else:
            steps.append(Step(name, tuple(written_by[source] for source in sources)))
        written_by[target[0]] = len(steps) - 1
    return Program(steps, outputs)
