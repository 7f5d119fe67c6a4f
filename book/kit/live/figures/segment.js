// Interpolation: one segment, from its end data and its nine free parameters.

import { interpolate } from "../kernel.js";
import { lengthOf, omegaOn, outlineOf, pieceOf, poseOn, stalls } from "../math/piece.js";
import { add, distance, dot, largest, scale, steps, subtract } from "../math/vectors.js";
import { digits } from "../text.js";
import { arrow, axis, box, choice, frames, INK, line, PURPLE, polygon, SKY } from "./marks.js";
import { PARAMETERS } from "./paper.js";

const DATA = ["position", "velocity", "acceleration", "jerk", "snap"];
const ARROWS = [0, 0.4, 0.15, 0.06, 0.025]; // metres for each unit, since the data grow with order

/** @type {Figure} */
export const segment = {
  controls: [
    ...PARAMETERS.map((label, k) => ({ key: `parameters.${k}`, label, range: [-1, 1] })),
    choice(
      "order",
      "arrows",
      DATA.slice(1).map((name, k) => [name, k + 1]),
    ),
  ],
  draw(values) {
    const { start, end, parameters, order } = values;
    const [preimage, exists] = interpolate(start, end, parameters);
    const piece = pieceOf(preimage, start[0]);
    const twists = steps([0, 1], 100).map((u) => [u, dot(omegaOn(piece, u), poseOn(piece, u)[1])]);
    const twist = largest(twists.map(([, value]) => Math.abs(value)));
    const reach = Math.max(6, twist);
    const ends = ["start", "end"].map((side) => {
      const data = values[side];
      const tip = add(data[0], data[order], ARROWS[order]);
      /** @type {(r: number, at: Vec) => FreeHandle} */
      const handle = (r, at) => ({
        key: `${side}.${r}`,
        label: `The ${DATA[r]} at the ${side}`,
        text: DATA[r][0],
        at,
      });
      const valueAt = (/** @type {Vec} */ p) => scale(subtract(p, data[0]), 1 / ARROWS[order]);
      return {
        mark: arrow([data[0], tip], SKY, { name: DATA[order] }),
        handles: [handle(0, data[0]), { ...handle(order, tip), valueAt }],
      };
    });
    const miss = distance(piece.points[piece.points.length - 1], end[0]);
    let note = `Length ${digits(lengthOf(piece))} m, and largest twist ${digits(twist)} rad. `;
    note += stalls(piece)
      ? "It stalls on the way."
      : `It arrives to within ${miss.toExponential(0)} m.`;
    return {
      note: exists ? note : "No interpolant exists for these data: the curve turns back on itself.",
      panels: [
        {
          box: box(-0.2, -1.3, 2, 1.8, 1.3, 3.2),
          unit: "m",
          elevation: 30,
          marks: [
            ...(exists
              ? [
                  ...polygon(piece.points),
                  line(outlineOf(piece), INK, { name: "segment" }),
                  ...frames(
                    steps([0, 1], 10).map((u) => poseOn(piece, u)),
                    0.22,
                  ),
                ]
              : []),
            ...ends.map(({ mark }) => mark),
          ],
          handles: ends.flatMap(({ handles }) => handles),
        },
        {
          x: axis("u", 0, 1),
          y: axis("twist (rad)", -reach, reach),
          marks: exists ? [line(twists, PURPLE)] : [],
        },
      ],
    };
  },
};
