"""A traced formula as a list of steps, which any arithmetic can run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca

# From the code of each of CasADi's operations to its name: ca.OP_SIN gives "sin".
_NAMES = {
    getattr(ca, name): name.removeprefix("OP_").lower()
    for name in dir(ca)
    if name.startswith("OP_")
}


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
        """The value of every step, which `apply(number, step, values of its operands)` gives."""
        values: list[Any] = []
        for number, step in enumerate(self.steps):
            operands = [values[k] for k in step.operands]
            values.append(apply(number, step, operands))
        return values


def read_program(function: ca.Function) -> Program | None:
    """The steps of a function of one number, or None if it calls an opaque function."""
    try:
        function = function.expand()
    except RuntimeError:
        return None
    steps: list[Step] = []
    outputs = [0] * function.numel_out(0)
    written_by: dict[int, int] = {}  # the step that last wrote each of CasADi's registers
    for k in range(function.n_instructions()):
        name = _NAMES[function.instruction_id(k)]
        sources = function.instruction_input(k)
        if name == "call":
            return None
        if name == "output":
            _, component = function.instruction_output(k)
            outputs[component] = written_by[sources[0]]
            continue
        if name == "input":
            step = Step(name)
        elif name == "const":
            step = Step(name, constant=function.instruction_constant(k))
        else:
            step = Step(name, tuple(written_by[source] for source in sources))
        register = function.instruction_output(k)[0]
        written_by[register] = len(steps)
        steps.append(step)
    return Program(steps, outputs)
