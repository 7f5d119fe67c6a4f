"""Numbers that write down, as JavaScript, whatever is done to them."""

import math
import operator
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

_Step = tuple[str, tuple[int, ...]]  # a line of JavaScript with gaps, and the steps that fill them


def _method(form: str, fold: Any = None, reflected: bool = False) -> Callable[..., Any]:
    def method(self: "Symbol", *others: Any) -> Any:
        if any(isinstance(other, np.ndarray) for other in others):
            return NotImplemented
        operands = [self, *map(self.lift, others)][:: -1 if reflected else 1]
        values = [operand.value for operand in operands]
        if fold and None not in values:
            return self.lift(fold(*values))
        if (simpler := _shortcut(fold, *operands)) is not None:
            return simpler
        return Symbol(self.steps, form, *operands)

    return method


def _arithmetic(sign: str, fold: Any) -> list[Callable[..., Any]]:
    return [_method(f"({{}}{sign}{{}})", fold, reflected) for reflected in (False, True)]


def _shortcut(operation: Any, *operands: "Symbol") -> "Symbol | None":
    """The result of adding 0, or of multiplying by 0 or 1, which matrices of integers do a lot."""
    a, b = operands[0], operands[-1]
    if operation is operator.mul:
        return a if a.value == 0 or b.value == 1 else b if b.value == 0 or a.value == 1 else None
    if operation is operator.add:
        return a if b.value == 0 else b if a.value == 0 else None
    return a if operation is operator.sub and b.value == 0 else None


class Symbol:
    """One step of a calculation. `steps` numbers them all, so that a repeated step is shared."""

    def __init__(
        self, steps: dict[_Step, int], form: str, *operands: "Symbol", value: float | None = None
    ) -> None:
        self.steps, self.value = steps, value
        self.number: int = steps.setdefault((form, tuple(x.number for x in operands)), len(steps))

    def lift(self, other: Any) -> "Symbol":
        """A symbol of the same calculation, for a symbol or a constant."""
        if isinstance(other, Symbol):
            return other
        text = repr(float(other)).removesuffix(".0")
        return Symbol(self.steps, f"({text})" if text[0] == "-" else text, value=float(other))

    def __bool__(self) -> bool:
        raise TypeError("A symbol has no value to branch on. Use compare and select.")

    __add__, __radd__ = _arithmetic("+", operator.add)
    __sub__, __rsub__ = _arithmetic("-", operator.sub)
    __mul__, __rmul__ = _arithmetic("*", operator.mul)
    __truediv__, __rtruediv__ = _arithmetic("/", operator.truediv)
    __pow__, __neg__ = _method("({}**{})", operator.pow), _method("(-{})", operator.neg)
    __gt__, __ge__, __le__, __and__ = (_method(f"({{}}{s}{{}})") for s in (">", ">=", "<=", "&&"))
    __abs__ = _method("Math.abs({})", abs)
    sqrt, sin, cos, atan = (
        _method(f"Math.{name}({{}})", getattr(math, name))
        for name in ("sqrt", "sin", "cos", "atan")
    )
    arctan2, select = _method("Math.atan2({},{})"), _method("({}?{}:{})")


def javascript(name: str, function: Callable[..., Any], *shapes: tuple[int, ...]) -> str:
    """Run `function` on arrays of symbols, and return it as JavaScript on nested arrays.

    The arrays have one more leading axis, of length 1. A tuple of results becomes an array.
    """
    steps: dict[_Step, int] = {}
    arguments = [
        np.reshape([Symbol(steps, f"x{len(steps)}") for _ in np.ndindex(shape)], (1, *shape))
        for shape in shapes
    ]
    returned = function(*arguments)
    results = returned if isinstance(returned, tuple) else (returned,)

    uses = Counter(entry.number for result in results for entry in result.flat)
    for (_, operands), number in reversed(steps.items()):
        uses.update(operands if uses[number] else ())
    texts: list[str] = []
    lines: list[str] = []
    for (form, operands), number in steps.items():
        texts.append(form.format(*(texts[k] for k in operands)) if uses[number] else form)
        if operands and uses[number] > 1:  # a step that is used once stays inside its user
            lines.append(f"  const v{len(lines)}={texts[-1]};\n")
            texts[-1] = f"v{len(lines) - 1}"

    def nested(part: Any) -> str:
        return (
            texts[part.number] if isinstance(part, Symbol) else f"[{','.join(map(nested, part))}]"
        )

    answer = nested([result[0] for result in results] if returned is results else returned[0])
    parameters = ", ".join(nested(argument[0]) for argument in arguments)
    return f"export function {name}({parameters}) {{\n{''.join(lines)}  return {answer};\n}}\n"
