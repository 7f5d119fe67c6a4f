// Approximation order: the error of each method against the number of segments.

import { measure } from "../math/error.js";
import { fit, METHODS, pieceAt, positionAt } from "../math/path.js";
import { steps } from "../math/vectors.js";
import { digits } from "../text.js";
import { axis, dots, GREY, INK, line, METHOD_MENU, PURPLE, polygon } from "./marks.js";
import { LAMBDA, LAMBDA_LINE, LAMBDA_SPACE } from "./paper.js";

const MOST = 64; // segments: with twice as many, the twist-free error is close to rounding
const COUNTS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];

/** @param {string} method @param {number} count */
function measured(method, count) {
  const path = fit(LAMBDA, steps([0, 1], count), method);
  return { path, ...measure(path, LAMBDA) };
}

/** @type {Map<string, number>} */
const errors = new Map();

/** @param {string} method @param {number} count */
function errorOf(method, count) {
  const key = `${method} ${count}`;
  const error = errors.get(key) ?? measured(method, count).error;
  errors.set(key, error);
  return error;
}

/** @type {Figure} */
export const order = {
  controls: [
    { key: "segments", label: "segments", range: [1, MOST, 1] },
    METHOD_MENU,
    { key: "place", label: "polygon at ξ", range: [0, 1] },
  ],
  draw({ segments, method, place }) {
    const { path, error, samples } = measured(method, segments);
    const gain = error / errorOf(method, 2 * segments);
    const slopes = [...METHODS].map(([other, { name }]) =>
      line(
        COUNTS.map((count) => [count, errorOf(other, count)]),
        other === method ? PURPLE : GREY,
        other === method ? { name } : { name: "other methods", width: 1 },
      ),
    );
    return {
      note:
        path.fault ??
        `Error ${digits(error)} m. Twice the segments divide it by ${digits(gain)}, ` +
          `as for order ${Math.log2(gain).toFixed(1)}.`,
      panels: [
        {
          ...LAMBDA_SPACE,
          marks: [
            LAMBDA_LINE,
            line(
              steps([0, 1], 300).map((xi) => positionAt(path, xi)),
              INK,
              { name: "path" },
            ),
            dots(path.knots.map(LAMBDA.position), INK, { width: 5 }),
            ...polygon(pieceAt(path, place).points),
          ],
        },
        {
          x: axis("segments", 0.9, 2 * MOST, true),
          y: axis("error (m)", 1e-13, 10, true),
          marks: slopes,
          handles: [{ key: "segments", label: "The number of segments", along: (n) => [n, error] }],
        },
        {
          x: axis("ξ", 0, 1),
          y: axis("distance (m)", 1e-13, 10, true),
          marks: [line(samples, PURPLE, { width: 1 })],
        },
      ],
      layout: ["ab ab ab ac ac", "a a a b b b c c"],
    };
  },
};
