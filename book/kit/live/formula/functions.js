// The functions that a formula may use, each with its first four derivatives. `Math` has them all.

/** x to a constant power. A zero coefficient ends the list, even at x = 0. */
export function power(/** @type {number} */ x, /** @type {number} */ exponent) {
  let coefficient = 1;
  return [0, 1, 2, 3, 4].map((r) => {
    const derivative = coefficient && coefficient * x ** (exponent - r);
    coefficient *= exponent - r;
    return derivative;
  });
}

/** Where f″ = sign f. @type {(f: number, slope: number, sign: number) => Vec} */
const wave = (f, slope, sign) => [f, slope, sign * f, sign * slope, f];

/** Where f′ = 1 + sign f². @param {number} f @param {number} sign */
function tangent(f, sign) {
  const slope = 1 + sign * f * f;
  const third = 2 * slope * (sign + 3 * f * f);
  return [f, slope, 2 * sign * f * slope, third, 8 * f * slope * (2 + 3 * sign * f * f)];
}

/** Where f′ = sign / √(1 − x²). @param {number} f @param {number} x @param {number} sign */
function arc(f, x, sign) {
  const tops = [1, x, 1 + 2 * x * x, 9 * x + 6 * x ** 3];
  return [f, ...tops.map((top, r) => (sign * top) / (1 - x * x) ** (r + 0.5))];
}

/** @param {number} x */
function atan(x) {
  const tops = [1, -2 * x, 6 * x * x - 2, 24 * x * (1 - x * x)];
  return [Math.atan(x), ...tops.map((top, r) => top / (1 + x * x) ** (r + 1))];
}

/** @type {Map<string, (x: number) => Vec>} */
export const FUNCTIONS = new Map([
  ["sin", (x) => wave(Math.sin(x), Math.cos(x), -1)],
  ["cos", (x) => wave(Math.cos(x), -Math.sin(x), -1)],
  ["tan", (x) => tangent(Math.tan(x), 1)],
  ["asin", (x) => arc(Math.asin(x), x, 1)],
  ["acos", (x) => arc(Math.acos(x), x, -1)],
  ["atan", atan],
  ["sinh", (x) => wave(Math.sinh(x), Math.cosh(x), 1)],
  ["cosh", (x) => wave(Math.cosh(x), Math.sinh(x), 1)],
  ["tanh", (x) => tangent(Math.tanh(x), -1)],
  ["exp", (x) => wave(Math.exp(x), Math.exp(x), 1)],
  ["log", (x) => [Math.log(x), 1 / x, -1 / x ** 2, 2 / x ** 3, -6 / x ** 4]],
  ["sqrt", (x) => power(x, 0.5)],
]);
