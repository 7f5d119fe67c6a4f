// The front page: a curve to pull about, and the frame that follows it.

import { bezierCurve } from "../math/bezier.js";
import { measure } from "../math/error.js";
import { fit, poseAt } from "../math/path.js";
import { lengthOf } from "../math/piece.js";
import { steps } from "../math/vectors.js";
import { digits } from "../text.js";
import { box, frames, GREY, INK, line } from "./marks.js";

/** @type {Figure} */
export const ribbon = {
  controls: [],
  draw({ points, segments }) {
    const curve = bezierCurve(points);
    const path = fit(curve, steps([0, 1], segments));
    const poses = steps([0, 1], 240).map((xi) => poseAt(path, xi));
    const length = path.pieces.reduce((sum, piece) => sum + lengthOf(piece), 0);
    const { error } = measure(path, curve);
    return {
      note:
        path.fault ??
        `${segments} PH segments, ${digits(length)} m long, within ${digits(error)} m of the curve.`,
      panels: [
        {
          box: box(-3, -2, -1, 3, 2, 1.5),
          marks: [
            line(points, GREY, { width: 1, dash: "dot" }),
            ...frames(
              poses.filter((_, k) => k % 4 === 0),
              0.45,
              1.6,
            ),
            line(
              poses.map(([position]) => position),
              INK,
              { width: 2.5, name: "path" },
            ),
          ],
          handles: /** @type {Vec[]} */ (points).map((at, k) => ({
            key: `points.${k}`,
            label: `Control point ${k}`,
            at,
          })),
        },
      ],
    };
  },
};
