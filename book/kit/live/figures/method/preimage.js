// PH curves: three quaternions, each seen in two planes, and the quintic that they make.

import { tidy } from "../../draw/values.js";
import { evaluate } from "../../math/bezier.js";
import { framedPath, Strip } from "../../math/framed.js";
import { lengthOf, pieceOf, speedOn } from "../../math/piece.js";
import { distance, largest, ORIGIN, steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { axis, dots, GREY, line, PURPLE, polygon } from "../marks.js";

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
      set: (/** @type {Vec} */ moved) => ({
        [`preimage.${k}`]: points[k].map((value, part) =>
          tidy(moved[parts.indexOf(part)] ?? value),
        ),
      }),
    })),
  };
}

/** @type {Figure} */
export const preimage = {
  defaults: { at: 0.6 },
  controls: [ride({ seconds: 5 })],
  draw({ preimage: points, at }) {
    const piece = pieceOf(points, ORIGIN);
    const strip = new Strip(framedPath({ knots: [0, 1], pieces: [piece] }));
    const width = 0.16 * largest(piece.points.map((point) => distance(point, ORIGIN))) || 1;
    const speeds = U.map((u) => [u, speedOn(piece, u)]);
    return {
      note: `The path is ${digits(lengthOf(piece))} m long.`,
      panels: [
        plane(points, [0, 3]),
        plane(points, [1, 2]),
        {
          ...portrait([...piece.points, ...strip.points], width),
          unit: "m",
          marks: [...polygon(piece.points), ...ridden(strip, width, at)],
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
