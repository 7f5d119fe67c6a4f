// Interpolation: one segment, from its end data and its nine free parameters.

import { interpolate } from "../../kernel.js";
import { framedPath, Strip } from "../../math/framed.js";
import { twistAt } from "../../math/path.js";
import { lengthOf, outlineOf, pieceOf, stalls } from "../../math/piece.js";
import { add, distance, largest, scale, steps, subtract } from "../../math/vectors.js";
import { digits, fixed, short } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { sizeOf, tidied } from "../given.js";
import { arrow, axis, choice, GREY, INK, line, PURPLE, polygon, RING } from "../marks.js";
import { DATA, isLength, PARAMETERS, ZEROS } from "../paper.js";

const ARROWS = [0, 0.4, 0.15, 0.06, 0.025]; // of each vector's length, since the data grow with order
const WIDTH = 0.1; // of the segment's size, for the ribbon
const GHOST = { dash: "dash", width: 1.2, name: "all parameters zero", over: true };

/** @param {Values} values @param {Vec} parameters */
function solved({ start, end }, parameters) {
  const [preimage, exists] = interpolate(start, end, parameters);
  const piece = pieceOf(preimage, start[0]);
  const path = { knots: [0, 1], pieces: [piece] };
  const twists = steps([0, 1], 100).map((u) => [u, twistAt(path, u)]);
  return { exists, piece, twists, strip: new Strip(framedPath(path)) };
}

/** The outline of its ribbon. @param {Strip} strip @param {number} width */
function outline({ samples }, width) {
  const [right, left] = [-0.5, 0.5].map((side) =>
    samples.map(({ pose }) => add(pose[0], pose[2], side * width)),
  );
  return [...right, ...left.reverse(), right[0]];
}

/** @param {number} k @param {number} reach @returns {Slider} */
function parameterSlider(k, reach) {
  const text = reach < 1 ? short : fixed;
  return { key: `parameters.${k}`, label: PARAMETERS[k], range: [-reach, reach], text };
}

/** @param {Values} data the `reach` of each τ's slider, which grows with the curve @returns {Figure} */
export function segment({ reach: tauReach = 1 }) {
  return {
    defaults: { at: 0.5 },
    controls: [
      ...PARAMETERS.map((_, k) => parameterSlider(k, isLength(k) ? tauReach : 1)),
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
      // The view follows the sliders but not the rings, so that it keeps still under a drag.
      const [original, bent] = [ZEROS, parameters].map((chosen) => {
        const [preimage] = interpolate(first.start, first.end, chosen);
        return outlineOf(pieceOf(preimage, first.start[0]), 20);
      });
      const width = WIDTH * sizeOf(original);
      const subject = [
        ...original,
        ...bent.filter((point) => point.every(Number.isFinite)),
        // A little past each arrow, for its label.
        ...[first.start, first.end].map((jet) => add(jet[0], jet[order], 1.25 * ARROWS[order])),
      ];
      const twist = largest(twists.map(([, value]) => Math.abs(value)));
      const reach = Math.max(6, twist);
      const ends = ["start", "end"].map((side) => {
        const jet = values[side];
        const tip = add(jet[0], jet[order], ARROWS[order]);
        /** @type {(r: number, at: Vec, rowAt: (point: Vec) => Vec) => FreeHandle} */
        const handle = (r, at, rowAt) => ({
          key: `${side}.${r}`,
          label: `The ${DATA[r]} at the ${side}`,
          text: `${DATA[r][0]}_${side === "start" ? "b" : "e"}`,
          at,
          set: (point) => ({ [`${side}.${r}`]: tidied(rowAt(point), width) }),
        });
        /** @param {Vec} point */
        const arrowTo = (point) => scale(subtract(point, jet[0]), 1 / ARROWS[order]);
        return {
          mark: arrow([jet[0], tip], INK, { name: DATA[order], gap: RING, over: true }),
          handles: [handle(0, jet[0], (point) => point), handle(order, tip, arrowTo)],
        };
      });
      const miss = distance(piece.points[piece.points.length - 1], end[0]);
      let note = `Length ${digits(lengthOf(piece))} m, and largest twist ${digits(twist)} rad per unit of u. `;
      note += stalls(piece)
        ? "It stalls on the way."
        : `It arrives to within ${miss.toExponential(0)} m.`;
      return {
        note: exists
          ? note
          : "No interpolant exists for these data: the curve turns back on itself.",
        panels: [
          {
            ...portrait(subject, width / 2),
            unit: "m",
            azimuth: -138,
            elevation: 45,
            marks: [
              ...(exists ? [...polygon(piece.points), ...ridden(strip, width, at)] : []),
              ...(ghost?.exists ? [line(outline(ghost.strip, width), INK, GHOST)] : []),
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
}
