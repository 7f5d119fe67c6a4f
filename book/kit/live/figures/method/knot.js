// Continuity: two segments, and the jump of the frame where they meet.

import { framedPath, Strip } from "../../math/framed.js";
import { fit } from "../../math/path.js";
import { poseOn } from "../../math/piece.js";
import { angleBetween } from "../../math/rivals.js";
import { add, DEGREE, scale } from "../../math/vectors.js";
import { ribbon, ridden, ride, tipsOf } from "../frames.js";
import { axis, cursor, line, PURPLE } from "../marks.js";
import { LAMBDA, LAMBDA_LINE, LAMBDA_VIEW, LAMBDA_WIDTH } from "../paper.js";

const WIDTH = 1.3 * LAMBDA_WIDTH;
const NEAR = 0.025; // of xi on each side of the knot, in the inset

/** The knot from behind and above, as the craft comes up to it. @param {Path} path @param {number} xi @returns {Panel} */
function closeUp(path, xi) {
  const [position, e1, e2, e3] = poseOn(path.pieces[0], 1);
  const [x, y, z] = add(add(scale(e1, -0.8), e3, 0.52), e2, 0.3);
  const near = new Strip({ ...framedPath(path), knots: [xi - NEAR, xi, xi + NEAR] });
  return {
    title: "At the knot",
    inset: true,
    subject: tipsOf(position, 0.8 * WIDTH),
    azimuth: Math.atan2(y, x) / DEGREE,
    elevation: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
    marks: ribbon(near, WIDTH),
  };
}

/** @type {Figure} */
export const knot = {
  defaults: { at: 0.3 },
  controls: [
    { key: "knot", label: "knot at ξ", range: [0.25, 0.75] },
    { key: "correction", label: "roll correction", range: [0, 1] },
    ride(),
  ],
  draw({ knot: xi, correction, at }) {
    const path = fit(LAMBDA, [0, xi, 1], "paper", correction);
    const [before, after] = path.pieces.map((piece, k) => poseOn(piece, 1 - k).slice(1));
    const jump = angleBetween(before, after) / DEGREE;
    const strip = new Strip(framedPath(path));
    const heights = strip.segments.flatMap((samples) => [
      ...samples.map((sample) => [sample.xi, sample.pose[2][2]]),
      null,
    ]);
    const y = axis("z part of e2", -1.1, 1.1);
    return {
      note: path.fault ?? `The frame jumps by ${jump.toFixed(1)}° at the knot.`,
      panels: [
        {
          ...LAMBDA_VIEW,
          marks: [LAMBDA_LINE, ...ridden(strip, WIDTH, at)],
          handles: [{ key: "knot", label: "The knot", along: LAMBDA.position }],
        },
        closeUp(path, xi),
        {
          x: axis("ξ", 0, 1),
          y,
          marks: [cursor(xi, y), line(heights, PURPLE)],
          handles: [{ key: "knot", label: "The knot, on the chart", along: (x) => [x, -1.1] }],
        },
      ],
      layout: ["aaabb aaabb aaacc aaacc", "a a a a b b b c c"],
      rows: 96,
    };
  },
};
