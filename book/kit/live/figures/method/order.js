// Approximation order: the error of each method against the number of segments.

import { chebyshevCurve } from "../../math/chebyshev.js";
import { measure } from "../../math/error.js";
import { fit, METHODS, pieceAt, positionAt } from "../../math/path.js";
import { steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { portrait } from "../frames.js";
import { demand, givenLine, placeSlider, pointsOn, xiAt } from "../given.js";
import { axis, color, dots, INK, line, METHOD_COLORS, METHOD_MENU, polygon } from "../marks.js";
import { remembered } from "../remember.js";

const MOST = 64; // segments: with twice as many, the twist-free error is close to rounding
const DRAWN = 600; // samples of the distance, which is two for each pixel
const COUNTS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
const TRUSTED = 10; // margins of the curve: below that, not even an error's first digit is sure

/** @typedef {{path: Path, error: number, samples: Vec[]}} Measured */

/** @param {Measured} now @param {Measured} twice with twice the segments @param {number} floor */
function noteOf(now, twice, floor) {
  if (now.path.fault) return now.path.fault;
  if (now.error < floor) return `The error is below ${digits(floor)} m, too small to measure here.`;
  const error = `Error ${digits(now.error)} m.`;
  if (twice.path.fault) return `${error} Twice the segments give no path.`;
  if (twice.error < floor) return `${error} With twice the segments it is too small to measure.`;
  const gain = now.error / twice.error;
  const power = Math.log2(gain).toFixed(1);
  return `${error} Twice the segments divide it by ${digits(gain)}, as for order ${power}.`;
}

/** @param {Values} data a portable `curve`, the `camera`, and the `limits` of the error @returns {Figure} */
export function order(data) {
  const { camera, limits } = demand(data, ["curve", "camera", "limits"]);
  const curve = chebyshevCurve(data.curve);
  const { domain } = curve;
  const points = pointsOn(curve);

  const measured = remembered(
    (/** @type {string} */ method, /** @type {number} */ count) => {
      const path = fit(curve, steps(domain, count), method);
      const { error, samples } = measure(path, curve);
      const stride = Math.ceil(samples.length / DRAWN);
      return { path, error, samples: samples.filter((_, k) => k % stride === 0) };
    },
    METHODS.size * (COUNTS.length + 4),
  );
  /** A logarithmic axis has no place for zero. @param {Vec} point */
  const charted = ([x, error]) => [x, Math.max(error, limits[0] / 10)];
  /** It has a gap where there is no path. @param {string} method */
  const slope = (method) =>
    COUNTS.map((count) => {
      const { path, error } = measured(method, count);
      return path.fault ? null : charted([count, error]);
    });

  return {
    controls: [
      { key: "segments", label: "segments", range: [1, MOST, 1] },
      METHOD_MENU,
      placeSlider(domain, { key: "place", label: "polygon at ξ", range: [0, 1] }),
    ],
    draw({ segments, method, place }) {
      const now = measured(method, segments);
      const { path, error } = now;
      const onPath = pointsOn({ domain, position: (xi) => positionAt(path, xi) });
      /** @param {(method: string) => Mark["points"]} graph */
      const forEachMethod = (graph) =>
        [...METHODS].map(([other, { name }]) =>
          line(graph(other), METHOD_COLORS[other], { name, width: other === method ? 2.5 : 1 }),
        );
      const along = (/** @type {number} */ count) => charted([count, error]);
      return {
        note: noteOf(now, measured(method, 2 * segments), TRUSTED * data.curve.margin),
        panels: [
          {
            ...portrait([...points, ...onPath], 0),
            ...camera,
            unit: "m",
            marks: [
              givenLine(points),
              line(onPath, INK, { name: "path" }),
              dots(path.knots.map(curve.position), INK, { width: 5, name: "knot" }),
              ...polygon(pieceAt(path, xiAt(domain, place)).points, color("pink")),
            ],
          },
          {
            x: axis("segments", 0.9, 2 * MOST, true),
            y: { label: "error (m)", limits, log: true },
            marks: forEachMethod(slope),
            handles: [{ key: "segments", label: "The number of segments", along }],
          },
          {
            x: { label: "ξ", limits: domain },
            y: { label: "distance (m)", limits, log: true },
            marks: forEachMethod((other) => measured(other, segments).samples.map(charted)),
          },
        ],
        layout: ["ab ab ab ac ac", "a a a b b b c c"],
      };
    },
  };
}
