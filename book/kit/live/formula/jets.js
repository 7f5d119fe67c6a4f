// Exact derivatives of a formula. A jet is a value with its first four derivatives.

import { add, scale, subtract } from "../math/vectors.js";
import { FUNCTIONS, power } from "./functions.js";

/** Leibniz's rule. @type {(a: Vec, b: Vec) => Vec} */
const times = ([a0, a1, a2, a3, a4], [b0, b1, b2, b3, b4]) => [
  a0 * b0,
  a1 * b0 + a0 * b1,
  a2 * b0 + 2 * a1 * b1 + a0 * b2,
  a3 * b0 + 3 * (a2 * b1 + a1 * b2) + a0 * b3,
  a4 * b0 + 4 * (a3 * b1 + a1 * b3) + 6 * a2 * b2 + a0 * b4,
];

/** The chain rule for f(g), by Faà di Bruno's formula. @type {(f: Vec, g: Vec) => Vec} */
const chain = ([f0, f1, f2, f3, f4], [, g1, g2, g3, g4]) => [
  f0,
  f1 * g1,
  f2 * g1 * g1 + f1 * g2,
  (f3 * g1 * g1 + 3 * f2 * g2) * g1 + f1 * g3,
  (f4 * g1 * g1 + 6 * f3 * g2) * g1 * g1 + f2 * (3 * g2 * g2 + 4 * g1 * g3) + f1 * g4,
];

/** @param {string} name @param {Vec} a */
function call(name, a) {
  const derivatives = /** @type {(x: number) => Vec} */ (FUNCTIONS.get(name));
  return chain(derivatives(a[0]), a);
}

/** @param {Formula} formula @param {number} t @returns {Vec} */
export function jetOf({ symbol, operands, constant }, t) {
  if (constant !== undefined) return [constant, 0, 0, 0, 0];
  if (symbol === "t") return [t, 1, 0, 0, 0];
  const a = jetOf(operands[0], t);
  const b = operands[1] && jetOf(operands[1], t);
  switch (symbol) {
    case "+":
      return add(a, b);
    case "-":
      return b ? subtract(a, b) : scale(a, -1);
    case "*":
      return times(a, b);
    case "/":
      return times(a, chain(power(b[0], -1), b));
    case "^":
      if (operands[1].constant !== undefined) return chain(power(a[0], b[0]), a);
      return call("exp", times(b, call("log", a)));
    default:
      return call(symbol, a);
  }
}

/** The value alone, which is many times quicker. @param {Formula} formula @param {number} t @returns {number} */
function valueOn({ symbol, operands, constant }, t) {
  if (constant !== undefined) return constant;
  if (symbol === "t") return t;
  const a = valueOn(operands[0], t);
  if (operands.length === 1) return symbol === "-" ? -a : Math[/** @type {"sin"} */ (symbol)](a);
  const b = valueOn(operands[1], t);
  if (symbol === "+" || symbol === "-") return symbol === "+" ? a + b : a - b;
  return symbol === "*" ? a * b : symbol === "/" ? a / b : a ** b;
}

/** The operations in a formula. @type {(formula: Formula) => number} */
export const sizeOf = ({ operands, constant }) =>
  constant === undefined ? operands.reduce((sum, operand) => sum + sizeOf(operand), 1) : 0;

/** @param {Formula[]} coordinates @param {Vec} domain @returns {Curve} */
export function formulaCurve(coordinates, domain) {
  const jet = (/** @type {number} */ t) => {
    const columns = coordinates.map((formula) => jetOf(formula, t));
    return [0, 1, 2, 3, 4].map((r) => columns.map((column) => column[r]));
  };
  return { domain, jet, position: (t) => coordinates.map((formula) => valueOn(formula, t)) };
}
