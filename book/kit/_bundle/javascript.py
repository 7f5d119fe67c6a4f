"""A CasADi function, written out as JavaScript."""

from collections import Counter
from typing import Any

import casadi as ca
import numpy as np

_SIGNS = {"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/", "LT": "<", "LE": "<=", "AND": "&&"}
_FORMS = {
    **{name: f"({{}}{sign}{{}})" for name, sign in _SIGNS.items()},
    **{name: f"Math.{name.lower()}({{}})" for name in ("SQRT", "SIN", "COS", "ATAN")},
    "ATAN2": "Math.atan2({},{})",
    "POW": "({}**{})",
    "CONSTPOW": "({}**{})",
    "SQ": "({}**2)",
    "TWICE": "(2*{})",
    "INV": "(1/{})",
    "NEG": "(-{})",
    "NOT": "(!{})",
    "IF_ELSE_ZERO": "({}?{}:0)",
}
_FORM_OF = {getattr(ca, f"OP_{name}"): form for name, form in _FORMS.items()}


def _nested(texts: Any) -> str:
    return texts if isinstance(texts, str) else f"[{','.join(map(_nested, texts))}]"


def _array(texts: list[str], shape: tuple[int, int]) -> str:
    """CasADi's entries, column by column, as a number, a vector or a list of rows."""
    return _nested(np.reshape(texts, shape, order="F").squeeze().tolist())


def javascript(function: ca.Function) -> str:
    """The function on nested arrays. Several results become one array."""
    inputs = [[f"x{i}_{k}" for k in range(function.nnz_in(i))] for i in range(function.n_in())]
    outputs = [[""] * function.nnz_out(i) for i in range(function.n_out())]
    # CasADi reuses its registers, so first find the step that made each operand.
    writer: dict[int, int] = {}
    operands: list[list[int]] = []
    for step in range(function.n_instructions()):
        code = function.instruction_id(step)
        registers = [] if code == ca.OP_INPUT else function.instruction_input(step)
        operands.append([writer[register] for register in registers])
        if code != ca.OP_OUTPUT:
            writer[function.instruction_output(step)[0]] = step
    uses = Counter(operand for used in operands for operand in used)

    texts: dict[int, str] = {}
    lines: list[str] = []
    for step, used in enumerate(operands):
        code = function.instruction_id(step)
        if code == ca.OP_INPUT:
            argument, entry = function.instruction_input(step)
            texts[step] = inputs[argument][entry]
        elif code == ca.OP_OUTPUT:
            result, entry = function.instruction_output(step)
            outputs[result][entry] = texts[used[0]]
        elif code == ca.OP_CONST:
            text = repr(function.instruction_constant(step)).removesuffix(".0")
            texts[step] = f"({text})" if text[0] == "-" else text
        else:
            texts[step] = _FORM_OF[code].format(*(texts[operand] for operand in used))
            if uses[step] > 1:  # a step that is used once stays inside its user
                lines.append(f"  const v{len(lines)}={texts[step]};\n")
                texts[step] = f"v{len(lines) - 1}"

    parameters = ", ".join(_array(names, function.size_in(i)) for i, names in enumerate(inputs))
    results = [_array(found, function.size_out(i)) for i, found in enumerate(outputs)]
    answer = results[0] if len(results) == 1 else _nested(results)
    body = f"{''.join(lines)}  return {answer};\n"
    return f"export function {function.name()}({parameters}) {{\n{body}}}\n"
