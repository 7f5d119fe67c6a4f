// Quaternions: a rotation, and the circle of square roots of a vector.

import { axes, rotate, solveQuadratic, star } from "../../kernel.js";
import {
  add,
  DEGREE,
  dot,
  norm,
  ORIGIN,
  scale,
  steps,
  subtract,
  turn,
  unit,
} from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { tuple } from "../../text.js";
import { craft, tipsOf } from "../frames.js";
import { arrow, axis, box, dots, GREY, INK, line, ORANGE, PURPLE, RING, SKY } from "../marks.js";

const CIRCLE = steps([0, 360], 90);
const TURN = { key: "degrees", range: [0, 360, 1], seconds: 8 };
const ARC = 0.55; // of the circle's radius, for the angle: its ring must not cover v's at 0°

/** @type {Figure} */
export const rotation = {
  controls: [{ ...TURN, label: "angle α (degrees)" }],
  draw({ axis: direction, degrees, vector }) {
    if (!norm(direction)) throw new Refusal("An axis of length zero has no direction. Move it.");
    const n = unit(direction);
    const turned = (/** @type {number} */ angle) => rotate(turn(n, angle * DEGREE), vector);
    const hub = scale(n, dot(n, vector));
    const onArc = (/** @type {number} */ angle) => add(hub, subtract(turned(angle), hub), ARC);
    return {
      note: `A = ${tuple(turn(n, degrees * DEGREE))} turns v = ${tuple(vector)} into ${tuple(turned(degrees))}.`,
      panels: [
        {
          box: box(-1.5, -1.5, -0.6, 1.5, 1.5, 1.9),
          unit: "",
          marks: [
            line([scale(n, -1), hub, direction], GREY, { dash: "dash", name: "axis" }),
            line(CIRCLE.map(turned), GREY, { width: 1 }),
            line([vector, hub, turned(degrees)], GREY, { width: 1 }),
            line(steps([0, degrees], 90).map(onArc), ORANGE, { width: 3, name: "angle α" }),
            arrow([ORIGIN, vector], SKY, { width: 3, name: "v", gap: RING }),
            arrow([ORIGIN, turned(degrees)], PURPLE, { width: 3, name: "A v A*" }),
            dots([ORIGIN], INK),
          ],
          handles: [
            { key: "axis", label: "The axis", text: "axis", at: direction },
            { key: "vector", label: "The vector", text: "v", at: vector },
            { key: "degrees", label: "The angle", text: "α", along: onArc },
          ],
        },
      ],
    };
  },
};

/** @type {Figure} */
export const roots = {
  controls: [{ ...TURN, label: "φ (degrees)" }],
  draw({ a, degrees }, start) {
    if (!norm(a)) throw new Refusal("The only root of zero is zero, which has no frame. Move a.");
    const root = (/** @type {number} */ angle) => solveQuadratic(a, angle * DEGREE);
    const X = root(degrees);
    // The roots lie in the plane of n and n i, which is seen face on.
    const plane = [unit(root(0)), unit(root(90))];
    const flat = (/** @type {number} */ angle) => plane.map((side) => dot(side, root(angle)));
    const reach = Math.max(2.2, 1.1 * norm(X));
    return {
      note: `X = ${tuple(X)}, and X ⋆ X = ${tuple(star(X, X))}.`,
      panels: [
        {
          title: "The frame of X",
          subject: [...tipsOf(ORIGIN, 1), scale(start.a, 1.1)],
          compass: true,
          marks: [
            line(
              CIRCLE.map((angle) => axes(root(angle / 2))[1]),
              GREY,
              { width: 1 },
            ),
            arrow([ORIGIN, [1, 0, 0]], INK, { text: "i", width: 1.5 }),
            arrow([ORIGIN, plane[0].slice(1)], ORANGE, { text: "n", width: 1.5 }),
            line([ORIGIN, a], PURPLE, { dash: "dash" }),
            ...craft([ORIGIN, ...axes(X)], 1 / 1.9),
          ],
          handles: [{ key: "a", label: "The vector a", text: "a", at: a }],
        },
        {
          title: "The circle of roots",
          x: axis("n", -reach, reach),
          y: axis("n i", -reach, reach),
          equal: true,
          marks: [
            line(CIRCLE.map(flat), PURPLE, { name: "roots of a" }),
            line([flat(degrees), flat(degrees + 180)], GREY, { width: 1 }),
            dots([add([0, 0], flat(degrees), -1)], GREY, { text: "−X" }),
          ],
          handles: [{ key: "degrees", label: "The root", text: "X", along: flat }],
        },
      ],
      layout: ["aaabb aaabb aaabb aaabb", "a a a a b b b"],
    };
  },
};
