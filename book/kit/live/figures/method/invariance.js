// Theorems: move the data and interpolate, or interpolate and move the result. Are they the same?

import { interpolate, rotate } from "../../kernel.js";
import { outlineOf, pieceOf } from "../../math/piece.js";
import { DEGREE, distance, largest, ORIGIN, scale, steps, turn } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { box, choice, dots, GREY, INK, line, SKY } from "../marks.js";
import { PARAMETERS, ROUNDING } from "../paper.js";

const AXIS = [0, 0, 1];

/** @param {number} size @param {string} holds @param {string} breaks */
const verdict = (size, holds, breaks) => (size < ROUNDING ? holds : `${breaks} ${digits(size)} m`);

/** @type {Figure} */
export const invariance = {
  controls: [
    { key: "degrees", label: "rotation (degrees)", range: [0, 360, 1] },
    { key: "size", label: "scale", range: [0.5, 1.5] },
    { key: "reverse", label: "reverse", type: "checkbox" },
    { key: "mirror", label: "mirror", type: "checkbox" },
    choice(
      "parameter",
      "parameter",
      PARAMETERS.map((name, k) => [name, k]),
    ),
    { key: "value", label: "its value", range: [-1, 1, 0.01] },
  ],
  draw({ data, degrees, size, reverse, mirror, parameter, value }) {
    const parameters = PARAMETERS.map((_, k) => (k === parameter ? value : 0));
    const through = (/** @type {Vec[][]} */ [start, end]) =>
      outlineOf(pieceOf(interpolate(start, end, parameters)[0], start[0]));
    /** @type {(point: Vec, angle?: number) => Vec} */
    const move = ([x, y, z], angle = degrees) =>
      rotate(turn(AXIS, angle * DEGREE), scale([x, mirror ? -y : y, z], size));

    const moved = /** @type {Vec[][]} */ (data).map((rows) =>
      rows.map((row, r) => scale(move(row), reverse ? (-1) ** r : 1)),
    );
    const original = through(data);
    const expected = original.map((point) => move(point));
    const found = reverse ? through(moved.reverse()).reverse() : through(moved);
    const gap = largest(found.map((point, k) => distance(point, expected[k])));
    const offPlane = largest(original.map(([, y]) => Math.abs(y)));
    const tip = (/** @type {number} */ angle) => move(data[1][0], angle);
    return {
      note:
        `Invariance ${verdict(gap, "holds to rounding", "breaks: the two are apart by")}. ` +
        `Planarity ${verdict(offPlane, "holds", "breaks: the original leaves its plane by")}.`,
      panels: [
        {
          box: box(-2, -2, 0.2, 2, 2, 3.4),
          unit: "m",
          marks: [
            line([ORIGIN, scale(AXIS, 4), null, ...steps([0, 360], 90).map(tip)], GREY, {
              width: 1,
              dash: "dot",
            }),
            line(original, GREY, { name: "original" }),
            line(expected, SKY, { width: 6, name: "interpolate, then move" }),
            line(found, INK, { dash: "dash", name: "move, then interpolate" }),
            dots([found[0]], INK),
          ],
          handles: [{ key: "degrees", label: "The rotation", along: tip }],
        },
      ],
      layout: ["a a a a a", "a a a a a"],
    };
  },
};
