// Approximation order: the error of each method against the number of segments.

import { measure } from "../../math/error.js";
import { fit, METHODS, pieceAt, positionAt } from "../../math/path.js";
import { steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { axis, color, dots, INK, line, METHOD_COLORS, METHOD_MENU, polygon } from "../marks.js";
import { LAMBDA, LAMBDA_LINE, LAMBDA_VIEW } from "../paper.js";
import { remembered } from "../remember.js";

const MOST = 64; // segments: with twice as many, the twist-free error is close to rounding
const DRAWN = 600; // samples of the distance, which is two for each pixel
const COUNTS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];

const measured = remembered(
  (/** @type {string} */ method, /** @type {number} */ count) => {
    const path = fit(LAMBDA, steps([0, 1], count), method);
    const { error, samples } = measure(path, LAMBDA);
    const stride = Math.ceil(samples.length / DRAWN);
    return { path, error, samples: samples.filter((_, k) => k % stride === 0) };
  },
  METHODS.size * (COUNTS.length + 4),
);

/** @type {(method: string, count: number) => number} */
const errorOf = (method, count) => measured(method, count).error;

/** @type {Figure} */
export const order = {
  controls: [
    { key: "segments", label: "segments", range: [1, MOST, 1] },
    METHOD_MENU,
    { key: "place", label: "polygon at ξ", range: [0, 1] },
  ],
  draw({ segments, method, place }) {
    const { path, error } = measured(method, segments);
    const gain = error / errorOf(method, 2 * segments);
    /** @param {(method: string) => Vec[]} graph */
    const forEachMethod = (graph) =>
      [...METHODS].map(([other, { name }]) =>
        line(graph(other), METHOD_COLORS[other], { name, width: other === method ? 2.5 : 1 }),
      );
    return {
      note:
        path.fault ??
        `Error ${digits(error)} m. Twice the segments divide it by ${digits(gain)}, ` +
          `as for order ${Math.log2(gain).toFixed(1)}.`,
      panels: [
        {
          ...LAMBDA_VIEW,
          marks: [
            LAMBDA_LINE,
            line(
              steps([0, 1], 300).map((xi) => positionAt(path, xi)),
              INK,
              { name: "path" },
            ),
            dots(path.knots.map(LAMBDA.position), INK, { width: 5, name: "knot" }),
            ...polygon(pieceAt(path, place).points, color("pink")),
          ],
        },
        {
          x: axis("segments", 0.9, 2 * MOST, true),
          y: axis("error (m)", 1e-13, 10, true),
          marks: forEachMethod((other) => COUNTS.map((count) => [count, errorOf(other, count)])),
          handles: [{ key: "segments", label: "The number of segments", along: (n) => [n, error] }],
        },
        {
          x: axis("ξ", 0, 1),
          y: axis("distance (m)", 1e-13, 10, true),
          marks: forEachMethod((other) => measured(other, segments).samples),
        },
      ],
      layout: ["ab ab ab ac ac", "a a a b b b c c"],
    };
  },
};
