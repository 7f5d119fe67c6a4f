// Theorems: move the data and interpolate, or interpolate and move the result. Are they the same?

import { interpolate, rotate } from "../../kernel.js";
import { outlineOf, pieceOf } from "../../math/piece.js";
import { DEGREE, distance, largest, scale, steps, turn } from "../../math/vectors.js";
import { digits, short } from "../../text.js";
import { decadeOf, roundingOf } from "../given.js";
import { box, choice, dots, GREY, INK, line, SKY } from "../marks.js";
import { isLength, PARAMETERS, ZEROS } from "../paper.js";

const AXIS = [0, 0, 1];
const SIZES = [0.5, 1.5];

/** @param {Vec[][]} data @param {Vec} parameters */
const through = ([start, end], parameters) =>
  outlineOf(pieceOf(interpolate(start, end, parameters)[0], start[0]));

/** How far they reach from the axis, and along it. @param {Vec[]} points */
function extentOf(points) {
  const heights = points.map(([, , z]) => z);
  const radius = largest(points.map(([x, y]) => Math.hypot(x, y)));
  return { radius, low: Math.min(...heights), high: Math.max(...heights) };
}

/** The slider's value is an angle, or a length in a unit that suits the data. @param {Values} values */
function parameterOf({ data, parameter, value }) {
  const { radius, low, high } = extentOf(through(data, ZEROS));
  return isLength(parameter) ? value * decadeOf(Math.max(radius, high - low)) : value;
}

/** @type {Figure} */
export const invariance = {
  controls: [
    { key: "degrees", label: "rotation (degrees)", range: [0, 360, 1] },
    { key: "size", label: "scale", range: SIZES },
    { key: "reverse", label: "reverse", type: "checkbox" },
    { key: "mirror", label: "mirror", type: "checkbox" },
    choice(
      "parameter",
      "parameter",
      PARAMETERS.map((name, k) => [name, k]),
    ),
    {
      key: "value",
      label: "its value",
      range: [-1, 1, 0.01],
      text: (_, values) => short(parameterOf(values)),
    },
  ],
  draw({ data, degrees, size, reverse, mirror, parameter, value }) {
    const parameters = PARAMETERS.map((_, k) =>
      k === parameter ? parameterOf({ data, parameter, value }) : 0,
    );
    /** @type {(point: Vec, angle?: number) => Vec} */
    const move = ([x, y, z], angle = degrees) =>
      rotate(turn(AXIS, angle * DEGREE), scale([x, mirror ? -y : y, z], size));

    const moved = /** @type {Vec[][]} */ (data).map((rows) =>
      rows.map((row, r) => scale(move(row), reverse ? (-1) ** r : 1)),
    );
    const original = through(data, parameters);
    const expected = original.map((point) => move(point));
    const found = reverse
      ? through(moved.reverse(), parameters).reverse()
      : through(moved, parameters);
    const gap = largest(found.map((point, k) => distance(point, expected[k])));
    const offPlane = largest(original.map(([, y]) => Math.abs(y)));
    const tip = (/** @type {number} */ angle) => move(data[1][0], angle);
    const rounding = roundingOf(original);
    /** @type {(apart: number, holds: string, breaks: string) => string} */
    const verdict = (apart, holds, breaks) =>
      apart <= rounding ? holds : `${breaks} ${digits(apart)} m`;

    // Room for every turn and every scale, so that only a free parameter moves the view.
    const unscaled = [...original, ...found.map((point) => scale(point, 1 / size))];
    const scaled = SIZES.flatMap((factor) => unscaled.map((point) => scale(point, factor)));
    const { radius, low, high } = extentOf(scaled);
    const upright = [low, high].map((z) => scale(AXIS, z));
    return {
      note:
        `Invariance ${verdict(gap, "holds to rounding", "breaks: the two are apart by")}. ` +
        `Planarity ${verdict(offPlane, "holds", "breaks: the original leaves its plane by")}.`,
      panels: [
        {
          box: box(-radius, -radius, low, radius, radius, high),
          unit: "m",
          marks: [
            line([...upright, null, ...steps([0, 360], 90).map(tip)], GREY, {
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
