// PH curves in the plane: two cubics share three control points. One is free to choose its fourth.

import { derivative, evaluate } from "../../math/bezier.js";
import { add, dot, largest, norm, scale, steps, subtract } from "../../math/vectors.js";
import { tuple } from "../../text.js";
import { axis, dots, GREY, line, ORANGE, PURPLE, polygon, square } from "../marks.js";

const U = steps([0, 1], 60);
const CORNERS = [
  [-0.75, -2.5],
  [5.25, 3.5],
];
const MARGIN = 0.05; // of the largest coordinate, as room for a point's dot

/** The usual square of the plane, or a larger one if the points need it. @param {Vec[]} points @returns {Chart} */
function planeAround(points) {
  const margin = MARGIN * largest(points.flat().map(Math.abs));
  const padded = points.flatMap((point) => [-margin, margin].map((by) => add(point, [by, by])));
  return square([...CORNERS, ...padded], ["x", "y"]);
}

/** As complex numbers, the third leg is the second squared, over the first. @param {Vec[]} points */
function fourthPoint([p0, p1, p2]) {
  const [first, [x, y]] = [subtract(p1, p0), subtract(p2, p1)];
  const square = [x * x - y * y, 2 * x * y];
  const product = [dot(square, first), dot(square, [-first[1], first[0]])];
  return add(p2, scale(product, 1 / dot(first, first)));
}

/** @param {string} name @param {Vec[]} points @param {string} color @param {number[]} free */
function cubic(name, points, color, free) {
  const velocity = derivative(points);
  const speeds = U.map((u) => [u, norm(evaluate(velocity, u))]);
  const outline = U.map((u) => evaluate(points, u));
  const handles = free.map((k) => ({
    key: `points.${k}`,
    label: `Control point ${k} of the ${name}`,
    text: `p_${k}`,
    at: points[k],
  }));
  const marks = [...polygon(points, GREY), line(outline, color, { width: 3 })];
  const panel = { ...planeAround(points), marks, handles };
  return { speeds, graph: line(speeds, color, { name }), panel };
}

/** @type {Figure} */
export const planar = {
  controls: [],
  draw({ points }) {
    const last = fourthPoint(points);
    const exists = last.every(Number.isFinite);
    const ordinary = cubic("ordinary cubic", points, ORANGE, [1, 2, 3]);
    const ph = cubic(
      "PH cubic",
      [...points.slice(0, 3), exists ? last : points[2]],
      PURPLE,
      [1, 2],
    );
    const found = [...ph.panel.marks, dots([last], PURPLE, { width: 9 })];
    const fastest = largest([...ordinary.speeds, ...ph.speeds].map(([, speed]) => speed));
    return {
      note: exists
        ? `The PH cubic must end at ${tuple(last)}. Its speed is a polynomial of degree 2.`
        : "No PH cubic has these points: its first leg needs a length.",
      panels: [
        { ...ordinary.panel, title: "An ordinary Bézier cubic" },
        { ...ph.panel, title: "A PH cubic", marks: exists ? found : polygon(points, GREY) },
        {
          title: "Their speeds",
          x: axis("u", 0, 1),
          y: axis("speed", 0, Math.max(7, 1.05 * fastest)),
          marks: exists ? [ordinary.graph, ph.graph] : [ordinary.graph],
        },
      ],
      layout: ["abc abc abc", "a a a a b b b b c c"],
      rows: 92,
    };
  },
};
