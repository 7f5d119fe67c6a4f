// Interpolation: one segment, from its end data and its nine free parameters.

import { tidy } from "../../draw/values.js";
import { interpolate } from "../../kernel.js";
import { framedPath, Strip } from "../../math/framed.js";
import { twistAt } from "../../math/path.js";
import { lengthOf, outlineOf, pieceOf, stalls } from "../../math/piece.js";
import { add, distance, largest, scale, steps, subtract } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { arrow, axis, choice, GREY, INK, line, PURPLE, polygon, RING } from "../marks.js";
import { DATA, PARAMETERS } from "../paper.js";

const ARROWS = [0, 0.4, 0.15, 0.06, 0.025]; // metres for each unit, since the data grow with order

const WIDTH = 0.2; // metres
const ZEROS = PARAMETERS.map(() => 0);
const GHOST = { dash: "dash", width: 1.2, name: "all parameters zero", over: true };

/** @param {Values} values @param {Vec} parameters */
function solved({ start, end }, parameters) {
  const [preimage, exists] = interpolate(start, end, parameters);
  const piece = pieceOf(preimage, start[0]);
  const path = { knots: [0, 1], pieces: [piece] };
  const twists = steps([0, 1], 100).map((u) => [u, twistAt(path, u)]);
  return { exists, piece, twists, strip: new Strip(framedPath(path)) };
}

/** The outline of its ribbon. @param {Strip} strip */
function outline({ samples }) {
  const [right, left] = [-0.5, 0.5].map((side) =>
    samples.map(({ pose }) => add(pose[0], pose[2], side * WIDTH)),
  );
  return [...right, ...left.reverse(), right[0]];
}

/** @type {Figure} */
export const segment = {
  defaults: { at: 0.5 },
  controls: [
    ...PARAMETERS.map((label, k) => ({ key: `parameters.${k}`, label, range: [-1, 1] })),
    choice(
      "order",
      "arrows",
      DATA.slice(1).map((name, k) => [name, k + 1]),
    ),
    ride({ seconds: 5 }),
  ],
  draw(values, first) {
    const { end, parameters, order, at } = values;
    const { exists, piece, twists, strip } = solved(values, parameters);
    const ghost = parameters.some(Boolean) ? solved(values, ZEROS) : undefined;
    const subject = [
      ...outlineOf(pieceOf(interpolate(first.start, first.end, ZEROS)[0], first.start[0]), 20),
      // A little past each arrow, for its label.
      ...[first.start, first.end].map((data) => add(data[0], data[order], 1.25 * ARROWS[order])),
    ];
    const twist = largest(twists.map(([, value]) => Math.abs(value)));
    const reach = Math.max(6, twist);
    const ends = ["start", "end"].map((side) => {
      const data = values[side];
      const tip = add(data[0], data[order], ARROWS[order]);
      /** @type {(r: number, at: Vec) => FreeHandle} */
      const handle = (r, at) => ({
        key: `${side}.${r}`,
        label: `The ${DATA[r]} at the ${side}`,
        text: `${DATA[r][0]}_${side === "start" ? "b" : "e"}`,
        at,
      });
      /** @param {Vec} point */
      const set = (point) => ({
        [`${side}.${order}`]: scale(subtract(point, data[0]), 1 / ARROWS[order]).map(tidy),
      });
      return {
        mark: arrow([data[0], tip], INK, { name: DATA[order], gap: RING, over: true }),
        handles: [handle(0, data[0]), { ...handle(order, tip), set }],
      };
    });
    const miss = distance(piece.points[piece.points.length - 1], end[0]);
    let note = `Length ${digits(lengthOf(piece))} m, and largest twist ${digits(twist)} rad per unit of u. `;
    note += stalls(piece)
      ? "It stalls on the way."
      : `It arrives to within ${miss.toExponential(0)} m.`;
    return {
      note: exists ? note : "No interpolant exists for these data: the curve turns back on itself.",
      panels: [
        {
          ...portrait(subject, WIDTH / 2),
          unit: "m",
          azimuth: -138,
          elevation: 45,
          marks: [
            ...(exists ? [...polygon(piece.points), ...ridden(strip, WIDTH, at)] : []),
            ...(ghost?.exists ? [line(outline(ghost.strip), INK, GHOST)] : []),
            ...ends.map(({ mark }) => mark),
          ],
          handles: ends.flatMap(({ handles }) => handles),
        },
        {
          x: axis("u", 0, 1),
          y: axis("twist (rad per u)", -reach, reach),
          marks: [
            ...(ghost?.exists ? [line(ghost.twists, GREY, { dash: "dash" })] : []),
            ...(exists ? [line(twists, PURPLE)] : []),
          ],
        },
      ],
    };
  },
};
