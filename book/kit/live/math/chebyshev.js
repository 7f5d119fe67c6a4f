// A chapter's curve, from the Chebyshev series that `portable` makes of it in Python.

import { locate } from "./vectors.js";

/**
 * @typedef {object} Portable
 * @property {boolean} closed
 * @property {Vec} breaks
 * @property {Vec[][][]} cells from each break to the next, a series for each order of derivative
 * @property {number} margin how far the position may be from the chapter's
 */

/** Clenshaw's rule, on 0 ≤ u ≤ 1. @param {Vec[]} terms @param {number} u */
function sumOf(terms, u) {
  const x = 2 * u - 1;
  return terms[0].map((first, c) => {
    let next = 0;
    let afterNext = 0;
    for (let k = terms.length - 1; k > 0; k--) {
      const here = terms[k][c] + 2 * x * next - afterNext;
      afterNext = next;
      next = here;
    }
    return first + x * next - afterNext;
  });
}

/** @param {Portable} portable @returns {Curve} */
export function chebyshevCurve({ closed, breaks, cells }) {
  return {
    closed,
    domain: [breaks[0], breaks[breaks.length - 1]],
    position(xi) {
      const [k, u] = locate(breaks, xi);
      return sumOf(cells[k][0], u);
    },
    jet(xi) {
      const [k, u] = locate(breaks, xi);
      return cells[k].map((terms) => sumOf(terms, u));
    },
  };
}
