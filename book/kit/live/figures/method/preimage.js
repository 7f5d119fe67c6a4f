// PH curves: three quaternions, each seen in two planes, and the quintic that they make.

import { evaluate } from "../../math/bezier.js";
import { framedPath, Strip } from "../../math/framed.js";
import { CONTROL_POINTS, lengthOf, pieceOf, speedOn } from "../../math/piece.js";
import { distance, largest, ORIGIN, steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { digits } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { tidied } from "../given.js";
import { axis, dots, GREY, line, PURPLE, polygon } from "../marks.js";

const U = steps([0, 1], 60);
const ROOM = 4 / 3; // of the largest part that the chapter gave, to drag it further

/** Two parts of each control point. @param {Vec[]} points @param {Vec} parts @param {number} reach @returns {Panel} */
function plane(points, parts, reach) {
  const [x, y] = parts.map((part) => axis("1ijk"[part], -reach, reach));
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
        [`preimage.${k}`]: tidied(
          points[k].map((value, part) => moved[parts.indexOf(part)] ?? value),
          reach,
        ),
      }),
    })),
  };
}

/** @type {Figure} */
export const preimage = {
  defaults: { at: 0.6 },
  controls: [ride({ seconds: 5 })],
  draw({ preimage: points, at }, start) {
    if (!(points.length - 1 in CONTROL_POINTS)) {
      const degrees = Object.keys(CONTROL_POINTS).join(", ");
      throw new Refusal(`This figure draws a preimage of one of these degrees: ${degrees}.`);
    }
    const reach = ROOM * largest(start.preimage.flat().map(Math.abs)) || 1;
    const piece = pieceOf(points, ORIGIN);
    const strip = new Strip(framedPath({ knots: [0, 1], pieces: [piece] }));
    const width = 0.16 * largest(piece.points.map((point) => distance(point, ORIGIN))) || 1;
    const speeds = U.map((u) => [u, speedOn(piece, u)]);
    return {
      note: `The path is ${digits(lengthOf(piece))} m long.`,
      panels: [
        plane(points, [0, 3], reach),
        plane(points, [1, 2], reach),
        {
          ...portrait([...piece.points, ...strip.points], width),
          unit: "m",
          marks: [...polygon(piece.points), ...ridden(strip, width, at)],
        },
        {
          x: axis("u", 0, 1),
          y: axis(
            "speed |A|² (m)",
            0,
            Math.max(1.5 * reach ** 2, largest(speeds.map(([, speed]) => speed))),
          ),
          marks: [line(speeds, PURPLE)],
        },
      ],
      layout: ["aabbccc aabbccc aabbccc ddddccc ddddccc", "ab ab ab cc cc cc cc dd dd"],
    };
  },
};
