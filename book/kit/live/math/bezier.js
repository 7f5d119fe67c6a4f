// Polynomials on 0 ≤ u ≤ 1, by their control points.

import { add, locate, scale, subtract } from "./vectors.js";

/** Horner's rule for the Bernstein form. @param {Vec[]} points @param {number} u */
export function evaluate(points, u) {
  const value = [...points[0]];
  for (let k = 1, weight = 1; k < points.length; k++) {
    weight *= (u * (points.length - k)) / k;
    for (let c = 0; c < value.length; c++) value[c] = value[c] * (1 - u) + weight * points[k][c];
  }
  return value;
}

/** @param {Vec[]} points */
export function derivative(points) {
  if (points.length === 1) return [scale(points[0], 0)];
  return points.slice(1).map((point, k) => scale(subtract(point, points[k]), points.length - 1));
}

/** The left and right halves, by de Casteljau's algorithm. @param {Vec[]} points */
export function halve(points) {
  const rows = [points];
  for (let row = points; row.length > 1; rows.push(row)) {
    const above = row;
    row = above.slice(1).map((point, k) => scale(add(point, above[k]), 0.5));
  }
  return [rows.map((row) => row[0]), rows.map((row) => row[row.length - 1]).reverse()];
}

/** @param {Vec[]} points @returns {Curve} */
export function bezierCurve(points) {
  const orders = [points];
  for (let r = 0; r < 4; r++) orders.push(derivative(orders[r]));
  return {
    domain: [0, 1],
    position: (u) => evaluate(points, u),
    jet: (u) => orders.map((order) => evaluate(order, u)),
  };
}

/** One Bézier curve from each knot to the next. @param {Vec} knots @param {Vec[][]} points @returns {Curve} */
export function bezierSpline(knots, points) {
  const pieces = points.map(bezierCurve);
  return {
    domain: [knots[0], knots[knots.length - 1]],
    position(xi) {
      const [k, u] = locate(knots, xi);
      return pieces[k].position(u);
    },
    jet(xi) {
      const [k, u] = locate(knots, xi);
      return pieces[k].jet(u).map((row, r) => scale(row, (knots[k + 1] - knots[k]) ** -r));
    },
  };
}

/** The control values of the polynomial that is 1 at u = k / degree, and 0 at the other such u. */
export function cardinal(/** @type {number} */ degree, /** @type {number} */ k) {
  let values = [1];
  for (let node = 0; node <= degree; node++) {
    if (node === k) continue;
    // Multiply by the line that is 0 at this node, and 1 at node k.
    const [first, last] = [0, degree].map((end) => (end - node) / (k - node));
    const [before, n] = [values, values.length];
    values = [...before, 0].map(
      (x, i) => ((n - i) * x * first + i * (before[i - 1] ?? 0) * last) / n,
    );
  }
  return values;
}
