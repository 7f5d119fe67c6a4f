// Interpolation: Algorithm 1 on planar data, one control point of the preimage at a time.

import { outlineOf, pieceOf } from "../../math/piece.js";
import { distance, lookUp } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { demand, roundingOf } from "../given.js";
import { dots, GREY, INK, line, ORANGE, PURPLE, square } from "../marks.js";
import { DATA } from "../paper.js";

const ROOM = 1.2; // a chart's side, in extents of its points
const ORDER = [0, 1, 2, 3, 8, 7, 6, 5, 4];

/** @param {number} k */
function reason(k) {
  if (k === 4) return "the end point, by a square root";
  const [r, side] = k < 4 ? [k, "start"] : [8 - k, "end"];
  return `the ${DATA[r + 1]} at the ${side}, by a ${r ? "division" : "square root"}`;
}

/** The points still to find lie evenly between their known neighbours. @param {Vec[]} points @param {number[]} known */
function guessed(points, known) {
  const places = [...known].sort();
  const rows = places.map((k) => points[k]);
  // With no known point beyond them, they repeat the last one.
  return points.map((_, k) =>
    lookUp([...places, points.length], [...rows, rows[rows.length - 1]], k),
  );
}

/** @param {Values} data a plane `preimage`, and points of the given `curve` @returns {Figure} */
export function stepwise(data) {
  const { preimage, curve } = demand(data, ["preimage", "curve"]);
  /** In the plane, a quaternion has only its 1 and k parts. @type {(point: Vec) => Vec} */
  const complex = (point) => [point[0], point[3]];
  const [start, end] = [curve[0], curve[curve.length - 1]];
  const points = preimage.map(complex);
  const paths = ORDER.map((_, n) => {
    const soFar = guessed(preimage, ORDER.slice(0, n + 1));
    return outlineOf(pieceOf(soFar, [...start, 0])).map((point) => point.slice(0, 2));
  });
  const left = square(points, ["scalar part", "k"], ROOM);
  const right = square([...curve, ...paths.flat()], ["x", "y"], ROOM);
  return {
    controls: [{ key: "found", label: "points found", range: [1, 9, 1], seconds: 12 }],
    draw({ found }) {
      const path = paths[found - 1];
      const [newest, next, tip] = [ORDER[found - 1], ORDER[found], path[path.length - 1]];
      const gap = distance(tip, end);
      const miss = gap < roundingOf(curve) ? "arrives" : `misses by ${digits(gap)} m`;
      const known = ORDER.slice(0, found).map((k) =>
        dots([points[k]], k === newest ? ORANGE : PURPLE, { width: 10, text: `A${k}` }),
      );
      return {
        note: `A${newest} is fixed by ${reason(newest)}. The path ${miss}.`,
        action:
          found < 9 ? [`Find A${next}`, { found: found + 1 }] : ["Step through", { found: 1 }],
        panels: [
          {
            ...left,
            title: "The control points of the preimage",
            marks: [line(points, GREY, { width: 1 }), dots(points, GREY, { width: 5 }), ...known],
          },
          {
            ...right,
            title: "The path that they give",
            marks: [
              line(path, PURPLE, { name: "path", width: 3 }),
              line(curve, INK, { name: "given curve", dash: "dash", width: 1.2 }),
              line([tip, end], ORANGE, { name: "miss" }),
              dots([start], INK, { text: "start" }),
              dots([end], INK, { text: "end" }),
            ],
          },
        ],
        layout: ["ab ab ab ab", "a a a a b b b b"],
      };
    },
  };
}
