// Finds where a typed curve has no tangent, by the rules of the library's own search: halve each
// interval until the velocity changes little on it and its two ends agree with each other.

import { add, largest, norm, steps, subtract } from "../math/vectors.js";
import { Refusal } from "../refusal.js";
import { short } from "../text.js";

const INTERVALS = 2048; // the first grid
const MOST_POINTS = 20_000; // more would keep the reader waiting
const MOST_WORK = 4e5; // likewise for points times operations, so a long formula gets fewer
const NARROWEST = 1e-13; // of the domain: an interval this short that is still wild holds a fault
const ROUNDING = 64 * Number.EPSILON; // of a value, after a few dozen operations
const MISFITS = [1e-2, 1e-4]; // of the step and of the speed, beyond which each has jumped
const EXTREME = 1e4; // a speed this many times below or above the usual one has gone to 0 or ∞
const HUGE = 1e50; // the interpolation multiplies several such numbers, and must not overflow

/** @typedef {{t: number, jet: Vec[], sizes: Vec}} Sample */

/** @param {Sample} a @param {Sample} b */
function isTame(a, b) {
  const h = b.t - a.t;
  const size = a.sizes.map((value, r) => Math.max(value, b.sizes[r]));
  const speed = Math.min(a.sizes[1], b.sizes[1]);
  if (h * size[2] + h * h * size[3] >= speed / 2) return false;
  return MISFITS.every((share, r) => {
    // The corrected trapezoidal rule, which errs by O(h⁵) where the curve is smooth.
    const trapezoid = add(subtract(b.jet[r], a.jet[r]), add(a.jet[r + 1], b.jet[r + 1]), -h / 2);
    const misfit = norm(add(trapezoid, subtract(b.jet[r + 2], a.jet[r + 2]), (h * h) / 12));
    const rounding = ROUNDING * (size[r] + Math.abs(b.t) * size[r + 1]);
    return misfit - rounding <= share * speed * (r ? 1 : h);
  });
}

/** The coordinate in which a vector is largest. @param {Vec} vector */
const leading = (vector) => "xyz"[vector.map(Math.abs).indexOf(largest(vector.map(Math.abs)))];

/**
 * Values of t between which the curve is tame. Throws a `Refusal` if there are none.
 * @param {Curve} curve @param {number} operations in its formulas
 */
export function resolvedGrid(curve, operations) {
  const mostPoints = Math.min(MOST_POINTS, INTERVALS + MOST_WORK / operations);
  const [from, to] = curve.domain;
  const span = to - from;
  const narrowest = Math.max(NARROWEST * span, 4 * Number.EPSILON * Math.max(-from, to));
  const place = (/** @type {number} */ t) => `t = ${short(Math.abs(t) < 1e-6 * span ? 0 : t)}`;

  /** @param {number} t @returns {Sample} */
  function sample(t) {
    const jet = curve.jet(t);
    jet.forEach((row, r) => {
      const k = row.findIndex((value) => !(Math.abs(value) * span ** r < HUGE ** (r + 1)));
      if (k < 0) return;
      const what = Number.isFinite(row[k]) ? "too large" : "NaN or infinite";
      const remedy = "Mend it, or change the domain.";
      const subject = r ? `Derivative ${r} of this` : "This";
      throw new Refusal(`${subject} is ${what} at ${place(t)}. ${remedy}`, "xyz"[k]);
    });
    return { t, jet, sizes: jet.map(norm) };
  }

  const first = steps(curve.domain, INTERVALS).map(sample);
  const usual = first.map(({ sizes }) => sizes[1]).sort((a, b) => a - b)[INTERVALS / 2];

  /** @param {Sample} a @param {Sample} b */
  function diagnosis(a, b) {
    const where = `at ${place(a.t)}`;
    if (b.t - a.t > narrowest) {
      const fault = `The curve winds too fast for this page, which gave up ${where}.`;
      return new Refusal(`${fault} Take a shorter domain.`, leading(a.jet[3]));
    }
    const remedy = "Choose a domain that leaves it out.";
    const speeds = [a.sizes[1], b.sizes[1]];
    if (Math.min(...speeds) <= usual / EXTREME) {
      const fault = `The curve stops or has a cusp ${where}, so it has no tangent there.`;
      return new Refusal(`${fault} ${remedy}`, leading(a.jet[2]));
    }
    const [step, kink] = [0, 1].map((r) => subtract(b.jet[r], a.jet[r]));
    const jumps = Math.max(...speeds, norm(step) / (b.t - a.t)) > EXTREME * usual;
    const fault = jumps ? "jumps or runs to infinity" : "has a corner";
    return new Refusal(`This ${fault} ${where}. ${remedy}`, leading(jumps ? step : kink));
  }

  const grid = [from];
  /** @param {Sample} a @param {Sample} b */
  function resolve(a, b) {
    if (isTame(a, b)) return void grid.push(b.t);
    if (b.t - a.t <= narrowest || grid.length > mostPoints) throw diagnosis(a, b);
    const middle = sample((a.t + b.t) / 2);
    resolve(a, middle);
    resolve(middle, b);
  }
  for (let k = 0; k < INTERVALS; k++) resolve(first[k], first[k + 1]);
  return grid;
}
