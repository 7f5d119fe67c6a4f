// PH curves: three quaternions, each seen in two planes, and the quintic that they make.

import { evaluate } from "../math/bezier.js";
import { lengthOf, outlineOf, pieceOf, poseOn, speedOn } from "../math/piece.js";
import { largest, ORIGIN, steps } from "../math/vectors.js";
import { digits } from "../text.js";
import { axis, box, dots, frames, GREY, INK, line, PURPLE, polygon } from "./marks.js";

const U = steps([0, 1], 60);

/** Two parts of each control point. @param {Vec[]} points @param {Vec} parts @returns {Panel} */
function plane(points, parts) {
  const [x, y] = parts.map((part) => axis("1ijk"[part], -2, 2));
  const flat = points.map((point) => parts.map((part) => point[part]));
  return {
    title: `A: its ${x.label} and ${y.label} parts`,
    x,
    y,
    equal: true,
    marks: [
      dots([[0, 0]], GREY),
      line(flat, GREY, { width: 1, dash: "dot" }),
      line(
        U.map((u) => evaluate(flat, u)),
        PURPLE,
      ),
    ],
    handles: flat.map((at, k) => ({
      key: `preimage.${k}`,
      label: `The ${x.label} and ${y.label} parts of A${k}`,
      text: `A${k}`,
      at,
      valueAt: (moved) => points[k].map((value, part) => moved[parts.indexOf(part)] ?? value),
    })),
  };
}

/** @type {Figure} */
export const preimage = {
  controls: [],
  draw({ preimage: points }) {
    const piece = pieceOf(points, ORIGIN);
    const speeds = U.map((u) => [u, speedOn(piece, u)]);
    return {
      note: `The path is ${digits(lengthOf(piece))} m long.`,
      panels: [
        plane(points, [0, 3]),
        plane(points, [1, 2]),
        {
          box: box(-1.4, -0.6, -0.6, 0.8, 1.5, 1.6),
          unit: "m",
          marks: [
            ...polygon(piece.points),
            line(outlineOf(piece), INK, { name: "path" }),
            ...frames(
              steps([0, 1], 12).map((u) => poseOn(piece, u)),
              0.3,
            ),
          ],
        },
        {
          x: axis("u", 0, 1),
          y: axis("speed |A|² (m)", 0, Math.max(6, largest(speeds.map(([, speed]) => speed)))),
          marks: [line(speeds, PURPLE)],
        },
      ],
      layout: ["aabbccc aabbccc aabbccc ddddccc ddddccc", "ab ab ab cc cc cc cc dd dd"],
    };
  },
};
